"""The files and folders that a config names."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from reserveflow.config.schema import Config

_FOLDER_KEYS = ("system", "pecd_folder", "folder")
_FILE_KEYS = ("file", "path", "cutout", "extra_functionality")
"""A key with one of these names, or one that ends in `_file`, names a file."""


def _names_a_path(key: str) -> bool:
    return key.rpartition(".")[2] in (*_FOLDER_KEYS, *_FILE_KEYS) or key.endswith("_file")


def _paths(value: object, key: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, BaseModel):
        for name, part in value:
            if not isinstance(part, str):
                yield from _paths(part, f"{key}{name}.")
            elif part and _names_a_path(name):
                yield f"{key}{name}", part
    elif isinstance(value, dict | list):
        for entry, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _paths(part, f"{key}{entry}.")


def named_paths(config: Config) -> dict[str, str]:
    """Each path by its dotted key, whether or not the run reads it."""
    return dict(_paths(config, ""))


def is_folder_key(key: str) -> bool:
    return key.rpartition(".")[2] in _FOLDER_KEYS


def found_beside(settings: Any, config_files: list[Path], key: str = "") -> Any:
    """`settings` with each path that is not in the working folder looked up beside the files."""
    if isinstance(settings, Mapping):
        return {k: found_beside(v, config_files, str(k)) for k, v in settings.items()}
    if isinstance(settings, list):
        return [found_beside(value, config_files, key) for value in settings]
    if isinstance(settings, str) and _names_a_path(key) and not Path(settings).exists():
        for file in reversed(config_files):
            if (beside := file.parent / settings).exists():
                return os.path.relpath(beside)
    return settings
