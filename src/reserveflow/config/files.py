"""The files and folders that a config names."""

from collections.abc import Iterator

from pydantic import BaseModel

from reserveflow.config.schema import Config

_FOLDER_KEYS = ("system", "pecd_folder")
_FILE_KEYS = ("file", "path", "cutout")
"""A key with one of these names, or one that ends in `_file`, names a file."""


def _paths(value: object, key: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, BaseModel):
        for name, part in value:
            if not isinstance(part, str):
                yield from _paths(part, f"{key}{name}.")
            elif part and (name in (*_FOLDER_KEYS, *_FILE_KEYS) or name.endswith("_file")):
                yield f"{key}{name}", part
    elif isinstance(value, dict | list):
        for entry, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _paths(part, f"{key}{entry}.")


def named_paths(config: Config) -> dict[str, str]:
    """Each path by its dotted key, whether or not the run reads it."""
    return dict(_paths(config, ""))


def is_folder_key(key: str) -> bool:
    return key.rpartition(".")[2] in _FOLDER_KEYS
