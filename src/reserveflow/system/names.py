"""The names of a system's files, and checking a config's names. It needs no pandas."""

import difflib
from collections.abc import Iterable
from pathlib import Path

from reserveflow.errors import InputError

SUFFIXES = (".csv", ".xlsx", ".xls", ".ods")
HYDROLOGY = "inflow_"
"""What the file of a further inflow year starts with."""


def table_files(folder: str | Path) -> list[Path]:
    """The files in `folder` that may be system tables."""
    return sorted(file for file in Path(folder).glob("*") if file.suffix.lower() in SUFFIXES)


def require_known(names: Iterable[str], known: Iterable[str], kind: str, key: str) -> None:
    """Raise for the first of `names`, given under the config key `key`, that is not `known`."""
    options = list(dict.fromkeys(known))
    for name in names:
        if name not in options:
            close = difflib.get_close_matches(name, options, n=3) or options[:8]
            raise InputError(
                f"`{key}`: the system has no {kind} named {name!r}. "
                f"Use a name that it has, such as {', '.join(map(repr, close)) or '(none)'}."
            )
