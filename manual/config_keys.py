"""The reference of config keys.

The schema gives each key and the values that it takes. config/config.yaml gives its default, and
its meaning as the comment above or beside it. A key of an entry, which has no default there, has
its meaning as a docstring in the schema.
"""

import ast
import inspect
import itertools
import json
import re
import textwrap
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple, get_args, get_origin

import yaml
from pydantic import BaseModel, TypeAdapter
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from reserveflow.config.load import SHIPPED
from reserveflow.config.schema import Config

_TEXT = (SHIPPED / "config.yaml").read_text(encoding="utf-8")
_WORDS = {"integer": "whole number", "string": "text", "boolean": "true or false"}
_WORDS |= {"array": "list", "object": "mapping"}
_LIMITS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


class Key(NamedTuple):
    name: str
    values: str
    default: str
    meaning: str


def _comments(node: yaml.Node | None, path: str = "") -> Iterator[tuple[str, str]]:
    lines = _TEXT.splitlines()
    if not isinstance(node, yaml.MappingNode) or node.flow_style:
        return
    for key, value in node.value:
        at = key.start_mark.line
        above = itertools.takewhile(lambda line: line.lstrip()[:1] == "#", reversed(lines[:at]))
        words = [line.partition("# ")[2] for line in (*reversed(list(above)), lines[at])]
        yield path + key.value, " ".join(words).strip()
        yield from _comments(value, f"{path}{key.value}.")


@cache
def _docstrings(model: type[BaseModel]) -> dict[str, str]:
    found = {}
    for base in reversed([own for own in model.__mro__ if own.__module__.startswith("reserve")]):
        (node,) = ast.parse(textwrap.dedent(inspect.getsource(base))).body
        for field, after in itertools.pairwise(getattr(node, "body", [])):
            if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr):
                found[ast.unparse(field.target)] = " ".join(ast.literal_eval(after.value).split())
    return found


def _values(schema: dict[str, Any]) -> str:
    if "anyOf" in schema:
        return ", or ".join(dict.fromkeys(map(_values, schema["anyOf"])))
    if choices := schema.get("enum", [schema["const"]] if "const" in schema else None):
        return ", ".join(f"`{choice}`" for choice in choices)
    kind = schema["format"] if "date" in schema.get("format", "") else schema.get("type", "any")
    limits = [f"{sign} {schema[name]:g}" for name, sign in _LIMITS.items() if name in schema]
    return (
        f"{'mapping' if '$ref' in schema else _WORDS.get(kind, kind)} {', '.join(limits)}".strip()
    )


def _section(annotation: Any, step: str = "") -> tuple[type[BaseModel], str] | None:
    """The model within a type, and what leads to it in a key."""
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        return annotation, step
    step += {dict: ".<name>", list: "[]"}.get(get_origin(annotation), "")
    return next(filter(None, (_section(part, step) for part in get_args(annotation))), None)


def _default(field: FieldInfo, given: dict[str, Any], name: str) -> str:
    if name not in given and field.is_required():
        return "required"
    value = given[name] if name in given else field.get_default(call_default_factory=True)
    return f"`{json.dumps(to_jsonable_python(value))}`"


def every_key() -> list[Key]:
    """In the order of config/config.yaml. A section that occurs again only refers to the first."""
    comments, seen = dict(_comments(yaml.compose(_TEXT))), dict[type[BaseModel], str]()

    def walk(model: type[BaseModel], given: dict[str, Any], path: str) -> Iterator[Key]:
        for name in dict.fromkeys([*given, *model.model_fields]):
            field, key = model.model_fields[name], path + name
            meaning = comments.get(key) or _docstrings(model).get(name, "")
            values = _values(TypeAdapter(field.rebuild_annotation()).json_schema())
            inner, step = _section(field.annotation) or (None, "")
            own = given.get(name) if inner and not step else None
            if inner and seen.setdefault(inner, key + step) != key + step:
                meaning, inner = f"{meaning}. It has the keys of `{seen[inner]}`".lstrip(". "), None
            yield Key(key, values, "" if inner and own else _default(field, given, name), meaning)
            if inner:
                yield from walk(inner, own or {}, f"{key}{step}.")

    return list(walk(Config, yaml.safe_load(_TEXT), ""))


def _sentence(text: str) -> str:
    text = re.sub(r"docs/([\w-]+)\.md(#[\w-]+)?", r"[\1.md](\1.md\2)", text)
    text = re.sub(r"(?<!`)(\{[^`]*\}|<\w+>)(?![^`]*`(?:[^`]*`[^`]*`)*[^`]*$)", r"`\1`", text)
    return text.replace("|", r"\|")


def page() -> str:
    """Markdown, with a table for each section."""
    found, parts = every_key(), []
    sections = {re.split(r"[.\[]", key.name)[0] for key in found if "." in key.name}
    groups: dict[str, list[Key]] = {}
    for key in found:
        top = re.split(r"[.\[]", key.name)[0]
        groups.setdefault(top if top in sections else "General", []).append(key)
    for title, rows in groups.items():
        parts += ["", f"## {title}", "", "| Key | Meaning | Takes | Default |", "|---|---|---|---|"]
        parts += [
            f"| `{k.name}` | {_sentence(k.meaning)} | {k.values} | {k.default} |" for k in rows
        ]
    return "\n".join(parts)
