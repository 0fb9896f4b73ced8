"""Refusing a key that a config file gives twice: YAML and JSON would keep only the last."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from reserveflow.errors import InputError

SAFE_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
"""Every job reads the defaults, and the compiled loader saves it a quarter of a second."""


def _in_yaml(node: yaml.Node | None, above: str, seen: set[int]) -> Iterator[str]:
    """Keys that `<<` merges in may be given again. `seen` holds nodes that an alias may repeat."""
    if id(node) in seen:
        return
    seen.add(id(node))
    if isinstance(node, yaml.SequenceNode):
        for position, item in enumerate(node.value):
            yield from _in_yaml(item, f"{above}{position}.", seen)
    elif isinstance(node, yaml.MappingNode):
        lines: dict[str, int] = {}
        for key, value in node.value:
            name, line = str(key.value), key.start_mark.line + 1
            if name in lines and name != "<<":
                where = f"line {line}" if lines[name] == line else f"lines {lines[name]} and {line}"
                yield f"`{above}{name}` ({where})"
            lines[name] = line
            yield from _in_yaml(value, f"{above}{name}.", seen)


def _in_json(text: bytes) -> list[str]:
    found: list[str] = []

    def note(pairs: list[tuple[str, Any]]) -> None:
        found.extend(f"`{key}`" for key, n in Counter(key for key, _ in pairs).items() if n > 1)

    with suppress(ValueError):
        json.loads(text, object_pairs_hook=note)
    return found


def refuse_duplicate_keys(path: Path) -> None:
    """Raise if the file gives a key twice. Whoever parses it reports other faults."""
    text = path.read_bytes()
    try:
        found = list(_in_yaml(yaml.compose(text, SAFE_LOADER), "", set()))
    except yaml.YAMLError:  # Snakemake also takes JSON, not all of which is YAML
        found = _in_json(text)
    if found:
        raise InputError(
            f"{path} gives a key twice, and only the last would count: {', '.join(found)}. "
            "Keep each key once, with all its settings under it."
        )
