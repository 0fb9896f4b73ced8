"""Which columns of a series hold the time."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd

from reserveflow.reading.formats.sheet import Sheet
from reserveflow.reading.spelling.names import bare_key, words
from reserveflow.reading.spelling.notation import PATTERNS
from reserveflow.reading.spelling.stamps import (
    CLOCK,
    PARTS,
    PERIOD_WORDS,
    STAMP,
    TIME_WORDS,
    YEARLESS,
)

_SAMPLE_ROWS = 30
_END = re.compile(r"(?<![a-z])(?:end|ending|ende|bis|to|until)(?![a-z])|endtime", re.IGNORECASE)
_START = re.compile(r"start|begin|from|von|anfang", re.IGNORECASE)
_OF_THE_RECORD = re.compile(r"publi|updat|creat|modif|revis|issued|aktualis|erstellt", re.I)
_CLOCK_WORDS = {*PARTS["hour"], "time", "tid", "zeit", "uhrzeit", "hourending"}
_SURELY_CLOCK = re.compile(r"\d+(?::| ?[-\u2013] ?\d).*")
_SMARD = {"datumvon": ",", "anfang": ",", "uhrzeit": ",", "startdate": ".", "timeofday": "."}


@dataclass(frozen=True)
class TimeColumns:
    """The positions of the columns that hold the time."""

    stamp: int | None
    clock: int | None
    parts: dict[str, int]
    every: set[int]
    """These and all other columns about time, none of which is a series."""
    period: int | None = None
    """A column that numbers the periods of each day."""
    yearless: bool = False

    @property
    def first(self) -> int | None:
        """A column that every row of data fills, or None for a file without times."""
        return self.parts.get("year", self.parts.get("month", self.stamp))


def smard_decimal(sheet: Sheet) -> str | None:
    """For an export of smard.de, the decimal mark of its language; otherwise None."""
    marks = [_SMARD[key] for key in map(bare_key, sheet.header[:2]) if key in _SMARD]
    has_units = any(re.search(r"\[(?:MWh?|€/MWh|€)\]", name) for name in sheet.header)
    return marks[0] if marks and has_units and sheet.separator in (";", None) else None


def _mostly(cells: list[str], pattern: re.Pattern[str]) -> bool:
    filled = [" ".join(cell.split()) for cell in cells if cell]
    return sum(bool(pattern.fullmatch(cell)) for cell in filled) > len(filled) / 2


def marks_end(name: str) -> bool:
    """Whether a column of times is named for the ends of the steps."""
    return bool(_END.search(name) or _END.search(words(name))) and not _START.search(name)


def without_point(cells: pd.Series) -> pd.Series:
    """Hours and periods as whole numbers, where a program wrote 1 as 1.0."""
    return cells.str.replace(r"^(\d+)[.,]0$", r"\1", regex=True)


def _samples(sheet: Sheet, series: Collection[int]) -> dict[int, list[str]]:
    """The first cells of each column that may be about time: by its name, place or content."""
    head = sheet.cells.head(_SAMPLE_ROWS)
    numeric = head.count(f"(?:{'|'.join(PATTERNS.values())})$") >= head.count_filled()
    known = TIME_WORDS | PERIOD_WORDS | _CLOCK_WORDS
    return {
        p: without_point(head[p]).tolist()
        for p, name in enumerate(sheet.header)
        if p not in series and (p == 0 or not numeric[p] or bare_key(name) in known)
    }


def _rank(name: str, cells: list[str], *, has_clock_column: bool = True) -> tuple[bool, ...]:
    """Lowest for the best column: of the start of the step, in UTC, and with a time of day."""
    exact = re.search(r"utc|\dz$|:\d\d ?[+-]\d\d:?\d\d$", f"{name} {cells[0]}", re.IGNORECASE)
    too_coarse = not has_clock_column and ":" not in cells[0] and len(set(cells)) < len(cells)
    return bool(_OF_THE_RECORD.search(name)), marks_end(name), not exact, too_coarse


def find_time_columns(sheet: Sheet, series: Collection[int]) -> TimeColumns:
    """Find time stamps, a date and a time of day or a period, or year, month, day and hour.

    The columns in `series` are known to be none of these.
    """
    sample = _samples(sheet, series)
    keys = {p: bare_key(sheet.header[p]) for p in sample}
    named = {p for p, key in keys.items() if key in TIME_WORDS}
    stamps, clocks, periods, days = [], [], [], []
    for p, cells in sample.items():
        numeric = all(cell.isdigit() for cell in cells if cell)
        if _mostly(cells, STAMP) and (p in named or p == 0 or not numeric):
            stamps.append(p)
        elif keys[p] in PERIOD_WORDS and _mostly(cells, re.compile(r"\d{1,3}")):
            periods.append(p)
        elif _mostly(cells, CLOCK) and (_mostly(cells, _SURELY_CLOCK) or keys[p] in _CLOCK_WORDS):
            clocks.append(p)
        elif _mostly(cells, YEARLESS) and (p in named or cells[0].endswith(".")):
            days.append(p)
    parts = {part: p for part, choices in PARTS.items() for p in keys if keys[p] in choices}
    every = {*named, *stamps, *clocks, *days}
    stamp = min(
        stamps or days,
        key=lambda p: _rank(sheet.header[p], sample[p], has_clock_column=bool(clocks)),
        default=None,
    )
    written = [] if stamp is None else [STAMP.fullmatch(cell) for cell in sample[stamp]]
    has_clock = any(found and found["hour"] for found in written)
    year_first = any(found and found["date"][:4].isdigit() for found in written)
    stamp_is_better = has_clock and (year_first or "hour" not in parts)
    dated = {"month", "day"} <= set(parts) and ("year" in parts or not stamps)
    if dated and not stamp_is_better:
        clock = parts.get("hour", min(clocks, default=None))
        period = min(periods) if periods and clock is None else None
        return TimeColumns(None, clock, parts, every | set(periods), period, "year" not in parts)
    midnights = all(not int(f["hour"] or 0) + int(f["minute"] or 0) for f in written if f)
    clock = period = None
    if stamp is not None and midnights:
        clock = min(clocks, key=lambda p: _rank(sheet.header[p], sample[p]), default=None)
        period = min(periods) if periods and clock is None else None
    minutes = {part: p for part, p in parts.items() if part == "minute" and clock is not None}
    every |= {p for p in periods if p == period or len(keys[p]) > 2}  # SP may be a zone
    return TimeColumns(stamp, clock, minutes, every, period, bool(days and not stamps))
