"""Which `reading` settings hold for one file."""

import json
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

from reserveflow.config.load import load_config
from reserveflow.config.reading import FileReading, Reading


@cache
def default_reading() -> Reading:
    """The `reading` section of config/config.yaml."""
    return Reading.model_validate(load_config().part("reading")["reading"])


def with_file_settings(options: Reading | None, path: str | Path, **known: Any) -> Reading:
    """Add what is known of one file, such as its time zone. The user's own entries still win."""
    options = options or default_reading()
    name = Path(path).as_posix()
    files = dict(options.files)
    own = files.pop(name).model_dump(exclude_none=True) if name in files else {}
    return options.model_copy(update={"files": {name: FileReading(**(known | own)), **files}})


def _matches(path: Path, pattern: str) -> bool:
    whole = "/" + path.absolute().as_posix().casefold()
    tail = "/" + Path(pattern).as_posix().casefold().lstrip("/")
    return whole.endswith(tail) or fnmatchcase(whole, "*" + tail.replace("[", "[[]"))


@dataclass(frozen=True)
class FileSettings:
    """A file and its settings.

    A general setting settles only what the file leaves open. One made for this file binds.
    """

    path: Path
    general: Reading
    own: FileReading

    def value(self, key: str) -> Any:
        """The file's own setting, or else the general one."""
        own = getattr(self.own, key)
        return getattr(self.general, key) if own is None else own

    def setting(self, key: str, value: object) -> str:
        """The config text that sets `key` for this file."""
        name = json.dumps(self.path.name, ensure_ascii=False)
        return (
            f"`reading: {{files: {{{name}: {{{key}: {json.dumps(value, ensure_ascii=False)}}}}}}}`"
        )

    def at(self, row: object) -> str:
        """The start of a message about a row."""
        return f"{self.path}, row {row}"


def file_settings(path: str | Path, options: Reading | None) -> FileSettings:
    """The settings for `path`. Where several patterns match, later ones win."""
    options = options or default_reading()
    own: dict[str, Any] = {}
    for pattern, settings in options.files.items():
        if _matches(Path(path), pattern):
            own |= settings.model_dump(exclude_none=True)
    return FileSettings(Path(path), options, FileReading(**own))
