"""Units of measure, as they are written in cells, column names and titles."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

Kind = Literal["power", "energy", "share", "money", "other"]


@dataclass(frozen=True)
class Unit:
    """A unit as written, and what turns it into MW, MWh or a share from 0 to 1."""

    text: str
    kind: Kind
    scale: float = 1.0


_PREFIXES = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}
_HOURS = {"h|hr|hour": 1, "d|day|tag|dag": 24, "w|wk|week|woche|uke|vecka": 168}
_HOURS |= {"a|y|yr|year|jahr|år": 8760}
_PER = r"(?: ?/ ?|[ _]p(?:er|ro)[ _])"
_STEP = "mtu|isp|period|step|month"
_WATT = (
    r"(?P<prefix>[kmgt]|kilo|mega|giga|tera|)w(?:atts?)?(?P<energy>h|[ -]?hours?)?(?:_?el?|p)?"
    rf"(?:{_PER}(?P<per>{'|'.join(_HOURS)}|\d+ ?min|{_STEP}|[km]wp?))?"
)
_CURRENCY = r"(?:[km]?(?:euros?|eur|€)|nok|sek|dkk|gbp|£|usd|\$|currency|(?:ct|[øö]re)(?=/))"
_MONEY = rf"{_CURRENCY}(?:(?:{_PER}|_)(?:[km]wh?|h))*"
_PERCENT = r"%|pct|per ?cent|prozent|pro[cs]ent"
_SHARE = r"p\.u\.?|pu|share|capacity[ _]?factors?"
_OTHER = (
    r"[gtp]j|k?toe|mcm|mmbtu|m?m[3³](?:/s)?|m/s|°c|deg c|[km]var?h?|therms?|hz|k?w/m[2²]"
    r"|(?:t|kg|g)(?: ?co2)?/[km]wh|(?:thousand|million|'000) [kmgt]wh?|[kmgt]wh? ?[x*] ?10+"
)
_ANY = f"{_MONEY}|{_OTHER}|{_WATT}|{_PERCENT}"
_MENTION = re.compile(
    rf"(?:(?<![^\W\d_])|(?-i:(?<=[a-z])(?=[kMGT]W|EUR|DKK|NOK|SEK)))(?:{_ANY})(?![^\W\d_])",
    re.IGNORECASE,
)
_AMOUNT_BEFORE = re.compile(r"(?<![\w.,-])(\d[\d.,]*) ?$")
_AMOUNT_AFTER = re.compile(r"[\])]?[\s:=,;]+(\d[\d.,]*)[\s,;]*$")
_MULTIPLE = re.compile(r"(?:\bin |[\[(])1[ ,.]?0+ ?$", re.IGNORECASE)


def _of_watts(text: str, found: re.Match[str]) -> Unit:
    scale, per = _PREFIXES[found["prefix"][:1].lower()], (found["per"] or "").lower()
    if re.fullmatch("[km]wp?", per):
        return Unit(text, "other" if found["energy"] else "share", scale / _PREFIXES[per[0]])
    if not found["energy"]:
        return Unit(text, "power", scale)
    if minutes := re.match(r"[1-9]\d*", per):
        return Unit(text, "power", scale * 60 / int(minutes[0]))
    hours = next((hours for words, hours in _HOURS.items() if re.fullmatch(words, per)), None)
    return Unit(text, "power", scale / hours) if hours else Unit(text, "energy", scale)


def parse_unit(text: str) -> Unit | None:
    """The unit that all of `text` is, such as kWh, [MW] or GWh/week."""
    text = text.strip("[]() ")
    if found := re.fullmatch(_WATT, "MW" if text == "MAW" else text, re.IGNORECASE):
        return _of_watts(text, found)
    kinds: dict[str, tuple[Kind, float]] = {
        _PERCENT: ("share", 0.01),
        _SHARE: ("share", 1.0),
        _MONEY: ("money", 1.0),
        _OTHER: ("other", 1.0),
    }
    fitting = (kind for words, kind in kinds.items() if re.fullmatch(words, text, re.IGNORECASE))
    return next((Unit(text, *kind) for kind in fitting), None)


def _is_amount(unit: Unit, amount: re.Match[str] | None) -> bool:
    """`800 kW` is a figure, whereas `2018 GWh` is a year and a unit."""
    if amount is None:
        return False
    return not (unit.kind == "energy" and re.fullmatch(r"(?:19|20)\d\d", amount[1]))


def mentions(line: str) -> Iterator[tuple[str, Unit]]:
    """Each unit that a line gives for some values, with the text before it."""
    line = re.sub(r"https?://\S+|(?<=[\[(][kKmMgGtT]) (?=[wW][hH]?[\])])", "", line)
    for found in _MENTION.finditer(line):
        before, after, unit = line[: found.start()], line[found.end() :], parse_unit(found[0])
        marked = re.search(r"(?:\bin |[\[(]|units?\W+)$", before, re.IGNORECASE)
        if unit is None or (re.fullmatch("KW|[wW](?!h).*", unit.text) and not marked):
            continue  # KW is also a power station or a week, and W is the west
        if re.search(r"\bp(?:er|ro) $", before, re.IGNORECASE):
            yield before, Unit(f"a price per {unit.text}", "money")
        elif _MULTIPLE.search(before):
            yield before, replace(unit, kind="other", text=f"multiples of {unit.text}")
        elif not (
            _is_amount(unit, _AMOUNT_BEFORE.search(before))
            or _is_amount(unit, _AMOUNT_AFTER.match(after))
            or before.lower().endswith("from ")
        ):
            yield before, unit


def speaks_of_money(name: str) -> bool:
    """Whether a column's name is that of a price or a cost."""
    return bool(
        re.search("(?i:price|preis|prijs|kosten)|(?i:(?:pris|cost)(?:s|er)?)(?![a-z])", name)
    )


def units_in_name(name: str) -> list[Unit]:
    """The units in a column's name, as in `Net (kWh)`, `ACE_MW` or `ConsumptionMWh`."""
    units = [unit for _, unit in mentions(name)]
    if units and speaks_of_money(name):
        return [Unit(unit.text, "money") for unit in units]
    if not units and (share := re.search(rf"(?<![a-z])(?:{_SHARE})(?![a-z])", name, re.I)):
        return [Unit(share[0], "share")]
    return units
