"""Cleaning users' text, and matching their column names to ours."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache

from reserveflow.reading import limits
from reserveflow.reading.spelling.units import parse_unit

_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\ufeff")) | dict.fromkeys(map(ord, "\xa0\u202f"), " ")
_GUARDED = re.compile(r"'+[=+\-@\t\r]")
_BRACKETS = re.compile(r"[\[(]([^\[\]()]*)[\])]")
_OUR_UNIT = re.compile(
    r"(?:mwh?|eur|€|h|hours?|p\.?u\.?|units?|start|utc|-)(?: ?/ ?(?:mwh?|h|units?|start))*",
    re.IGNORECASE,
)


def clean(text: str) -> str:
    """Trim, compose accents, and undo the apostrophe that guards against formulas."""
    if not text.isascii() or "\0" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = text.strip()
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


@lru_cache(maxsize=2 * limits.MAX_COLUMNS)
def bare_key(name: str) -> str:
    """The key of a name without anything in brackets."""
    return key(_BRACKETS.sub("", name))


def words(name: str) -> str:
    """A name in lower case, with spaces between its words: `HourUTC` is `hour utc`."""
    return re.sub(r"_|(?<=[a-z\d])(?=[A-Z])", " ", name).lower()


def _key_without_unit(name: str) -> str:
    return key(_BRACKETS.sub(lambda part: "" if is_our_unit(part[1]) else part[0], name))


def _key_without_any_unit(name: str) -> str:
    def kept(part: re.Match[str]) -> str:
        unit = parse_unit(part[1])
        return "" if unit and unit.kind in ("power", "energy", "share") else part[0]

    year = re.sub(r"^(?:[CW]Y[ _]?)?(\d{4})(?:[.,]0)?$", r"\1", name)
    return _key_without_unit(_BRACKETS.sub(kept, year))


def match(
    header: Sequence[str], wanted: Sequence[str], *, any_unit: bool = False
) -> dict[str, list[int]]:
    """The positions in `header` of each wanted name that it has.

    An exact match goes first, then one by `key`, then one that ignores a unit in brackets.
    That is a unit that needs no scaling or, with `any_unit`, any that can be converted.
    """
    forms: list[Callable[[str], str]] = [clean, key, _key_without_unit]
    found: dict[str, list[int]] = {}
    free = dict(enumerate(header))
    for form in [*forms, _key_without_any_unit] if any_unit else forms:
        if len(found) == len(wanted):
            break
        positions: dict[str, list[int]] = {}
        for position, name in free.items():
            positions.setdefault(form(name), []).append(position)
        for name in wanted:
            if name not in found and form(name) and (hits := positions.pop(form(name), None)):
                found[name] = hits
                for position in hits:
                    del free[position]
    return {name: found[name] for name in wanted if name in found}
