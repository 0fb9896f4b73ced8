"""What a header, a cell or a title says about the time zone."""

import datetime as dt
import re
import zoneinfo
from collections.abc import Sequence
from functools import cache

from reserveflow.reading.spelling.names import bracketed, words
from reserveflow.reading.spelling.stamps import ZONE_MINUTES, offset_minutes

CENTRAL, EASTERN, BRITISH = "Europe/Berlin", "Europe/Helsinki", "Europe/London"
_WITH_SUMMER = {
    "cest|mesz|central european summer time|(?:hour|time|minutes ?5) dk"
    "|(?:norwegian|swedish|danish|german|dutch) (?:local )?time|(?:nor|sven|dan)sk tid": CENTRAL,
    "eest|finnish (?:local )?time": EASTERN,
    "wet/west|bst|(?:uk|british) (?:local |summer )?time": BRITISH,
}
_WINTER_ONLY = {"cet|mez|central european time": CENTRAL, "eet|eastern european time": EASTERN}
_LOCAL = "local|loc|lokal|lokaltid|lokalzeit|ortszeit"
_UNIVERSAL = "utc|gmt|zulu"
_UNKNOWN = (
    r"[ecmp][sdp]t|a[ecw][sd]t|jst|msk|normaltid|winterzeit"
    r"|(?:eastern|central|mountain|pacific|standard|winter|summer|daylight|prevailing) time"
)
_PLACE = re.compile(r"[A-Za-z]+(?:/[A-Za-z][\w+-]*){1,2}")
_CONTINENTS = "africa|america|asia|atlantic|australia|europe|pacific|etc|us|canada"
_OFFSET = r"[+-](?:0?\d|1[0-4])(?::?[0-5]\d)?"
_MOMENT = re.compile(r"\d:\d\d(?::\d\d)? ?(?:[ap]m )?\(?[a-z][\w/+:-]*", re.IGNORECASE)


def _says(text: str, choices: str) -> re.Match[str] | None:
    return re.search(rf"(?<![a-z])(?:{choices})(?![a-z])", words(text))


@cache
def _places() -> dict[str, str]:
    return {name.lower(): name for name in zoneinfo.available_timezones()}


def _named_places(text: str) -> list[str]:
    return [_places()[name] for name in map(str.lower, _PLACE.findall(text)) if name in _places()]


def stated_zone(label: str) -> dt.tzinfo | None:
    """The zone that `label` names beyond doubt."""
    if places := _named_places(label):
        return zoneinfo.ZoneInfo(places[0])
    for choices, name in _WITH_SUMMER.items():
        if _says(label, choices) and not _says(label, "normaltid|standard"):
            return zoneinfo.ZoneInfo(name)
    if winter_zone(label):
        return None
    label = label.replace("\u2212", "-")
    if fixed := re.search(rf"(?:UTC|GMT) ?([+-]) ?({_OFFSET[4:]})", label, re.IGNORECASE):
        return dt.timezone(dt.timedelta(minutes=offset_minutes(fixed[1] + fixed[2])))
    return dt.UTC if _says(label, _UNIVERSAL) or re.search("UTC(?![A-Z])", label) else None


def winter_zone(label: str) -> str | None:
    """The zone whose winter time `label` names, which leaves open whether summer time applies."""
    return next((name for choices, name in _WINTER_ONLY.items() if _says(label, choices)), None)


def unknown_zone(label: str) -> str | None:
    """What looks like the name of a zone, in a label that names no zone that we know."""
    if stated_zone(label) or winter_zone(label):
        return None
    short = [part for part in bracketed(label) if re.fullmatch("ET|[A-Z]{2,3}T", part)]
    found = _says(label, _UNKNOWN) or re.search(
        rf"\b(?:{_CONTINENTS})/[a-z]\S*|(?<=time zone)\W+(?!{_LOCAL})\w+", words(label)
    )
    return found[0].strip(" :=()[]") if found else next(iter(short), None)


def names_a_zone(label: str) -> bool:
    """Whether `label` names a zone, known or not."""
    return bool(stated_zone(label) or winter_zone(label) or unknown_zone(label))


def speaks_of_local_time(label: str, remarks: str) -> bool:
    """Whether the time's header or any remark hints that the times are not UTC."""
    hints = "|".join([*_WITH_SUMMER, *_WINTER_ONLY, "local time|lokal tid|lokalzeit|ortszeit"])
    return bool("local" in label.lower() or _says(label, _LOCAL) or _says(remarks, hints))


def fixed_minutes(text: str) -> float | None:
    """The offset of a cell such as +01:00, UTC+2, 1 or Z."""
    if text.lower() in ("z", "utc", "gmt"):
        return 0.0
    signed = re.sub(r"^(?:UTC|GMT) ?", "", text, flags=re.IGNORECASE)
    signed = "+" + signed if signed[:1].isdigit() and len(signed) != 3 else signed
    return offset_minutes(signed) if re.fullmatch(_OFFSET, signed) else None


def is_zone(text: str) -> bool:
    """Whether a cell is a time zone, whatever its column is called."""
    named = all(part in ZONE_MINUTES for part in text.lower().split("/")) and len(text) > 2
    offset = re.fullmatch(rf"(?:UTC|GMT) ?{_OFFSET}|[+-]\d\d:\d\d", text)
    return bool(named or offset or _named_places(text) == [text])


def _is_about_zone(clause: str) -> bool:
    """In prose, `est` or `(NET)` is taken for an unknown zone only beside a word for time."""
    timely = re.search(r"\btimes?\b(?! series)|\bhours\b|stamp|zeit\b|tid\b", clause, re.I)
    return names_a_zone(clause) if timely else bool(stated_zone(clause) or winter_zone(clause))


def zone_remarks(remarks: str, headers: Sequence[str], *, local: bool = False) -> list[str]:
    """The clauses that name a zone; only those about the time's own column, if there are any.

    A zone after a time of day, as in `updated 12:00 UTC`, is of that moment alone. A remark
    on UTC is not about a column of `local` time.
    """
    text = _MOMENT.sub("", re.sub(r"https?://\S+", "", remarks))
    text = re.sub(r"(?i)time[ _]?zone\W+", "time zone ", text)
    clauses = [clause.strip() for clause in re.split(r"[,;\n]", text) if _is_about_zone(clause)]
    own = "|".join(re.escape(header) for header in headers if header)
    tied = re.compile(rf"(?<!\w)(?:{own})(?:\"?:| in) ", re.IGNORECASE)
    if local:
        clauses = [clause for clause in clauses if stated_zone(clause) != dt.UTC]
    return [clause for clause in clauses if own and tied.search(clause)] or clauses


def contradict(clauses: Sequence[str]) -> bool:
    """Whether remarks name different zones. `CET (UTC+1)` and `GMT/BST` each name one."""
    text = " ".join(clauses)
    places = _named_places(text)
    text = _PLACE.sub(lambda found: "" if _named_places(found[0]) else found[0], text)
    zones = {
        name for choices, name in (_WITH_SUMMER | _WINTER_ONLY).items() if _says(text, choices)
    }
    zones = set(places) or zones
    universal = re.search(r"(?:UTC|GMT)(?![A-Z]| ?[+\u2212-] ?\d)", text) and zones != {BRITISH}
    offsets = {stated_zone(clause) for clause in clauses} if not zones else set()
    return len(zones) + bool(universal) > 1 or len(offsets) > 1
