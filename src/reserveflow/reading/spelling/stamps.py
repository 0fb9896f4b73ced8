"""Time stamps in their many spellings."""

import re

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.problems import quoted
from reserveflow.reading.settings import FileSettings

PARTS = {
    "year": {"year", "jahr", "år"},
    "month": {"month", "monat", "måned", "månad"},
    "day": {"day", "tag", "dag"},
    "hour": {"hour", "hours", "stunde", "timme"},
    "minute": {"minute", "minutes"},
}
PERIOD_WORDS = {"settlementperiod", "period", "periode", "isp", "ptu", "pte", "mtu", "sp"}
PERIOD_WORDS |= {"interval", "halfhour", "quarterhour", "viertelstunde", "tradingperiod"}
"""The keys of columns that may number the periods of a day."""
TIME_WORDS = set().union(
    *PARTS.values(),
    {"time", "timestamp", "utctimestamp", "datetime", "date", "snapshot", "timestep", "mtu"},
    {"datum", "datumvon", "startdate", "zeit", "uhrzeit", "dato", "tid", "settlementdate"},
)
"""The keys of column names that speak of time."""

_MONTHS = ["jan", "feb", "mar|mär|mrz", "apr", "may|mai|maj", "jun"]
_MONTHS += ["jul", "aug", "sep", "oct|okt", "nov", "dec|dez|des"]
_MONTH_NUMBERS = {name: i + 1 for i, names in enumerate(_MONTHS) for name in names.split("|")}
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?[/.]\d\d?[/.]\d\d"
    rf"|(?:19|20)\d{{6}}|\d\d?\.?[ -]?{_MONTH}[ -]?(?:\d{{4}}|\d\d)|{_MONTH} \d\d?,? \d{{4}}"
)
_CLOCK = (
    r"(?P<hour>\d\d?)(?:[:.]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:\.\d+)?))?)?"
    r" ?(?P<half>[ap]m)?"
)
_OFFSET = (
    r" ?\(?(?P<zone>z|(?:utc|gmt|bst|[ce]es?t|mes?z)(?:/(?:bst|[ce]est|mesz))?)? ?"
    r"(?P<offset>(?:\+(?:0?\d|1[0-4])|-[012]?\d)(?::?[0-5]\d)?)?\)?"
    r"(?P<end>(?: [-\u2013] |\u2013| to |/)\w.*)?"
)
STAMP = re.compile(
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<date>{_DATE})"
    rf"(?:(?:[t_:]|,? +|/(?=\d\d?:)){_CLOCK})?{_OFFSET}",
    re.IGNORECASE,
)
"""A date with an optional time and offset, or a period that starts with one."""
CLOCK = re.compile(rf"{_CLOCK}(?: ?[-\u2013] ?\d\d?(?:[:.]\d\d){{0,2}})?", re.IGNORECASE)
"""A time of day, or a period such as `00 - 01`."""
YEARLESS = re.compile(rf"\d\d?(?:[./]\d\d?\.?|[-.]{_MONTH})(?: \d\d?:\d\d)?", re.IGNORECASE)
"""A day and a month without a year, such as `01.01.`."""

ZONE_MINUTES = {"z": 0.0, "utc": 0.0, "gmt": 0.0, "bst": 60.0, "cet": 60.0, "mez": 60.0}
ZONE_MINUTES |= {"cest": 120.0, "mesz": 120.0, "eet": 120.0, "eest": 180.0}
_FIXED_ZONES = {"z": 0.0, "utc": 0.0, "gmt": 0.0, "bst": 60.0}


def split(cells: pd.Series, pattern: re.Pattern[str], file: FileSettings) -> pd.DataFrame:
    """The named groups of `pattern` for every cell, each of which must match."""
    groups = []
    for row, cell in zip(cells.index, cells.tolist(), strict=True):
        found = pattern.fullmatch(" ".join(cell.split()))
        if not found:
            raise InputError(
                f"{file.at(row)}: {quoted(cell)} is not a date or time that can be read. Write "
                "times like 2030-01-07T00:00Z, and delete rows that are not data, such as units."
            )
        groups.append(found.groups())
    return pd.DataFrame(groups, index=cells.index, columns=list(pattern.groupindex), dtype="str")


def _dates(texts: pd.Series, day_first: bool) -> np.ndarray:
    """NaT where there is no such day. A year of two digits is from 1969 to 2068."""
    spaced = texts.str.lower().str.replace(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", regex=True)
    one, two, three = (spaced.str.findall(r"\d+|[^\W\d]+").str[at] for at in range(3))
    year_first = one.str.fullmatch(r"\d{4}")
    day_leads = two.str.isalpha() | (one.str.isdigit() & day_first)
    year = three.mask(year_first, one)
    month = two.where(year_first | day_leads, one)
    parts = {
        "year": pd.to_datetime(year, format="%y", errors="coerce").dt.year.fillna(year.astype(int)),
        "month": month.str[:3].map(_MONTH_NUMBERS).fillna(pd.to_numeric(month, errors="coerce")),
        "day": one.where(day_leads, two).mask(year_first, three).astype(int),
    }
    return pd.to_datetime(pd.DataFrame(parts), errors="coerce").to_numpy("datetime64[us]")


def _are_consecutive(days: np.ndarray) -> bool:
    return len(days) > 1 and bool((np.diff(np.sort(days)) == np.timedelta64(1, "D")).all())


def parse_dates(cells: pd.Series, file: FileSettings, usual_day_first: bool | None) -> pd.Series:
    """The dates, with day and month in the only order that makes sense of all of them."""
    codes, texts = pd.factorize(cells)
    read = {first: _dates(pd.Series(texts), first) for first in (True, False)}
    orders = [file.own.day_first] if file.own.day_first is not None else [True, False]
    fewest = min(np.isnat(read[first]).sum() for first in orders)
    orders = [first for first in orders if np.isnat(read[first]).sum() == fewest]
    if fewest:
        row = cells.index[np.isnat(read[orders[0]])[codes].argmax()]
        remedy = ". Correct it."
        if not np.isnat(read[not orders[0]][texts.get_loc(cells[row])]):
            first = "day" if orders[0] else "month"
            remedy = f" when the {first} comes first. Use one order, and check `day_first`."
        raise InputError(f"{file.at(row)}: {quoted(cells[row])} is not a date{remedy}")
    differs = read[True] != read[False]
    if len(orders) == 2 and differs.any():
        hourly = len(cells) > len(texts)
        orders = [first for first in orders if hourly and _are_consecutive(read[first])]
        row = cells.index[differs[codes].argmax()]
        dotted = True if "." in cells[row] else None  # nobody writes month.day.year
        choices = (*orders, usual_day_first, dotted, file.general.day_first)
        orders = [first for first in choices if first is not None]
        if not orders:
            one, other = (pd.Timestamp(read[first][differs.argmax()]) for first in (True, False))
            raise InputError(
                f"{file.at(row)}: {quoted(cells[row])} can mean {one.day} {one:%B} or "
                f"{other.day} {other:%B}. For the first, set {file.setting('day_first', True)}; "
                "for the second, set it to false."
            )
    return pd.Series(read[orders[0]][codes], index=cells.index)


def parse_clock(groups: pd.DataFrame, file: FileSettings) -> pd.Series:
    """Seconds since midnight, from the groups of `CLOCK` or `STAMP`."""
    hour, minute, second = (groups[n].astype(float).fillna(0) for n in ("hour", "minute", "second"))
    half = groups["half"].str.lower()
    hour = hour.where(half.isna(), hour % 12 + 12 * (half == "pm"))
    seconds = 3600 * hour + 60 * minute + second
    if (bad := (seconds > 86400) | (minute > 59) | (second > 60)).any():
        row = bad.idxmax()
        raise InputError(
            f"{file.at(row)}: {hour[row]:02.0f}:{minute[row]:02.0f} is not a time of day. "
            "Write times from 00:00 to 23:59."
        )
    return seconds


def offset_minutes(text: str) -> float:
    """The minutes of an offset such as +1, +0100 or -05:30."""
    digits = text[1:].replace(":", "")
    hours, minutes = (digits, "0") if len(digits) <= 2 else (digits[:-2], digits[-2:])
    return (60.0 * int(hours) + int(minutes)) * (-1 if text[0] == "-" else 1)


def parse_offsets(groups: pd.DataFrame) -> pd.Series:
    """Minutes ahead of UTC, NaN where a stamp does not say."""
    given = groups["offset"].dropna()
    if given.nunique() > 2 and not given.str.startswith("+").any():
        given = given[:0]  # these are the ends of periods, as in 00:00-01:00
    offsets = given.map({text: offset_minutes(text) for text in given.unique()}).astype(float)
    return offsets.reindex(groups.index).fillna(groups["zone"].str.lower().map(_FIXED_ZONES))
