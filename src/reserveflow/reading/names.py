"""Cleaning users' text, and matching their column names to ours."""

import re
import unicodedata
from collections.abc import Sequence

_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\ufeff")) | dict.fromkeys(map(ord, "\xa0\u202f"), " ")
_GUARDED = re.compile(r"'+[=+\-@\t\r]")
_BRACKETS = re.compile(r"[\[(]([^\[\]()]*)[\])]")
_OUR_UNIT = re.compile(
    r"(?:mwh?|eur|€|h|hours?|p\.?u\.?|units?|start|utc|-)(?: ?/ ?(?:mwh?|h|units?|start))*",
    re.IGNORECASE,
)


def clean(text: str) -> str:
    """Trim, compose accents, and undo the apostrophe that guards against formulas."""
    text = unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()
    return text[1:] if _GUARDED.match(text) else text


def is_our_unit(text: str) -> bool:
    """Whether `text` is a unit that needs no scaling, such as MW or [EUR/MWh], but not GW."""
    return bool(_OUR_UNIT.fullmatch(text.strip("[]() ")))


def bracketed(name: str) -> list[str]:
    """The parts of `name` that stand in brackets."""
    return _BRACKETS.findall(name)


def key(name: str) -> str:
    """What is left of a name without case, spaces, underscores and hyphens."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold())


def bare_key(name: str) -> str:
    """The key of a name without anything in brackets."""
    return key(_BRACKETS.sub("", name))


def _key_without_unit(name: str) -> str:
    return key(_BRACKETS.sub(lambda part: "" if is_our_unit(part[1]) else part[0], name))


def match(header: Sequence[str], wanted: Sequence[str]) -> dict[str, list[int]]:
    """The positions in `header` of each wanted name that it has.

    An exact match goes first, then one by `key`, then one that ignores a unit in brackets.
    """
    found: dict[str, list[int]] = {}
    free = dict(enumerate(header))
    for form in (clean, key, _key_without_unit):
        positions: dict[str, list[int]] = {}
        for position, name in free.items():
            positions.setdefault(form(name), []).append(position)
        for name in wanted:
            if name not in found and form(name) and (hits := positions.pop(form(name), None)):
                found[name] = hits
                for position in hits:
                    del free[position]
    return {name: found[name] for name in wanted if name in found}
