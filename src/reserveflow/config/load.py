"""Merging a user's settings over the defaults, with errors that name the key."""

import difflib
from collections.abc import Mapping
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from reserveflow.config.base import SLUG
from reserveflow.config.dates import on_the_weather_calendar
from reserveflow.config.duplicates import refuse_duplicate_keys
from reserveflow.config.products import PRODUCT_NAME
from reserveflow.config.schema import Config
from reserveflow.errors import InputError
from reserveflow.workflow.paths import WORKFLOW

SHIPPED = WORKFLOW / "config"
_DEFAULTS = SHIPPED / "config.yaml"
_PATTERNS = {
    SLUG: "use up to 80 letters, digits, `_`, `-` and `.`, and start with no `.` or `-`",
    PRODUCT_NAME: "use up to 20 letters, digits and `_`, and start with a letter",
}
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
"""Every job reads the defaults, and the compiled loader saves it a quarter of a second."""


def read_yaml(path: Path) -> dict[str, Any]:
    """A YAML file that holds a mapping, with no key twice."""
    try:
        if path != _DEFAULTS:
            refuse_duplicate_keys(path)
        content = yaml.load(path.read_bytes(), _LOADER) or {}
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except (yaml.YAMLError, ValueError) as error:  # the latter for a date such as 30 February
        raise InputError(f"{path} is not valid YAML: {error}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold keys with values, such as `name: my-run`.")
    return content


def merge(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key; any other value replaces the one in `base`."""
    merged = dict(base)
    for key, value in overrides.items():
        both = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
        merged[key] = merge(merged[key], value) if both else value
    return merged


def _explain(error: ErrorDetails, defaults: Mapping[str, Any]) -> str:
    location = [str(part) for part in error["loc"] if part != "[key]"]
    key = ".".join(location)
    if error["type"] == "extra_forbidden":
        known: Any = defaults
        for part in ["market"] if location[0] == "cases" else location[:-1]:
            known = known.get(part, {}) if isinstance(known, Mapping) else {}
        close = difflib.get_close_matches(location[-1], list(known or {}), n=1)
        hint = f"Did you mean `{close[0]}`?" if close else "config/config.yaml lists the keys."
        return f"{key}: unknown key. {hint}"
    message = error["msg"].removeprefix("Value error, ")
    if error["type"] == "string_pattern_mismatch":
        message = _PATTERNS[error["ctx"]["pattern"]]
    if isinstance(error["input"], bool) and error["type"] == "string_type":
        return f'{key}: YAML reads a bare NO, no, on or off as true or false. Quote it: "NO".'
    if not isinstance(error["input"], Mapping):
        message += f" (got {error['input']!r})"
    return f"{key}: {message}" if key else message


def extended(overrides: Mapping[str, Any]) -> dict[str, Any]:
    """`overrides` merged over the shipped config that its key `extends` names, if any."""
    own = dict(overrides)
    if (name := own.pop("extends", None)) is None:
        return own
    shipped = {file.stem: file for file in sorted(SHIPPED.glob("*.yaml")) if file.stem != "config"}
    if str(name) not in shipped:
        raise InputError(
            f"Config key `extends`: no shipped config is called {name!r}. "
            f"Use one of {', '.join(shipped)}."
        )
    if "name" not in own:
        raise InputError(
            f"Config key `extends`: also set a `name`, or this run would replace that of {name}."
        )
    base = extended(read_yaml(shipped[name]))
    if own.get("sweep") or own.get("cable_values") == {"days": 0}:  # or they would be warned of
        base.pop("cable_values", None)
    return merge(base, own)


@cache
def _defaults() -> dict[str, Any]:
    return read_yaml(_DEFAULTS)


def load_config(overrides: Mapping[str, Any] | None = None) -> Config:
    """The defaults of config/config.yaml with `overrides` merged over them, validated."""
    defaults = deepcopy(_defaults())
    try:
        values = merge(defaults, extended(overrides or {}))
        return on_the_weather_calendar(Config.model_validate(values))
    except ValidationError as error:
        # A case inherits `market`, and with it that section's mistakes.
        inherited = {e["loc"][1:] for e in error.errors() if e["loc"][:1] == ("market",)}
        own = [
            e for e in error.errors() if e["loc"][:1] != ("cases",) or e["loc"][2:] not in inherited
        ]
        problems = "\n".join(f"  - {_explain(e, defaults)}" for e in own)
        raise InputError(f"The config is not valid:\n{problems}") from None
