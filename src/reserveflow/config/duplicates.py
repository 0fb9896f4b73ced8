"""Refusing a key that a config file gives twice: PyYAML and JSON would keep only the last."""

from pathlib import Path

from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.constructor import DuplicateKeyError

from reserveflow.errors import InputError


def refuse_duplicate_keys(path: Path) -> None:
    try:
        YAML().load(path.read_bytes())
    except DuplicateKeyError as error:
        key, line = error.problem.split('"')[1], error.problem_mark.line + 1
        if key != "<<":
            raise InputError(
                f"{path} gives a key twice, and only the last would count: `{key}` (line {line}). "
                "Keep each key once, with all its settings under it."
            ) from None
    except (YAMLError, ValueError):
        return  # whoever parses the file reports its other faults
