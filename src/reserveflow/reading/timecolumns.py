"""Which columns of a series hold the time, and what they say before any time zone applies."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.names import bare_key
from reserveflow.reading.problems import quoted
from reserveflow.reading.sheet import Sheet
from reserveflow.reading.stamps import (
    CLOCK,
    PARTS,
    STAMP,
    TIME_WORDS,
    parse_clock,
    parse_dates,
    parse_offsets,
    split,
)

_SAMPLE_ROWS = 30
_END = re.compile(r"(?<![a-z])(?:end|ending|ende|bis|to|until)(?![a-z])|endtime", re.IGNORECASE)
_START = re.compile(r"start|begin|from|von|anfang", re.IGNORECASE)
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

    @property
    def first(self) -> int | None:
        """A column that every row of data fills, or None for a file without times."""
        return self.parts.get("year", self.stamp)


@dataclass(frozen=True)
class WallTimes:
    """The times as written, by row number."""

    times: pd.Series
    offsets: pd.Series
    """Minutes ahead of UTC, NaN where a stamp does not say."""
    label: str
    """The headers of the time columns, and any zone names in their cells."""
    mark_ends: bool
    iso: bool


def smard_decimal(sheet: Sheet) -> str | None:
    """For an export of smard.de, the decimal mark of its language; otherwise None."""
    marks = [_SMARD[key] for key in map(bare_key, sheet.header[:2]) if key in _SMARD]
    has_units = any(re.search(r"\[(?:MWh?|€/MWh|€)\]", name) for name in sheet.header)
    return marks[0] if marks and has_units and sheet.separator in (";", None) else None


def _mostly(cells: list[str], pattern: re.Pattern[str]) -> bool:
    filled = [" ".join(cell.split()) for cell in cells if cell]
    return sum(bool(pattern.fullmatch(cell)) for cell in filled) > len(filled) / 2


def _marks_end(name: str) -> bool:
    return bool(_END.search(name)) and not _START.search(name)


def find_time_columns(sheet: Sheet, series: Collection[int]) -> TimeColumns:
    """Find time stamps, a date and a time of day, or year, month, day and hour.

    The columns in `series` are known to be none of these.
    """
    sample = sheet.cells.iloc[:_SAMPLE_ROWS]
    keys = {p: bare_key(name) for p, name in enumerate(sheet.header) if p not in series}
    named = {p for p, key in keys.items() if key in TIME_WORDS}
    stamps, clocks = [], []
    for position in keys:
        cells = sample[position].tolist()
        numeric = all(cell.isdigit() for cell in cells if cell)
        if _mostly(cells, STAMP) and (position in named or position == 0 or not numeric):
            stamps.append(position)
        elif _mostly(cells, CLOCK) and (
            _mostly(cells, _SURELY_CLOCK)
            or keys[position] in {*PARTS["hour"], "time", "tid", "zeit", "uhrzeit", "hourending"}
        ):
            clocks.append(position)
    parts = {part: p for part, words in PARTS.items() for p in keys if keys[p] in words}
    every = {*named, *stamps, *clocks}

    def rank(position: int) -> tuple[bool, bool]:
        text = f"{sheet.header[position]} {sample[position].iloc[0]}"
        exact = re.search(r"utc|\dz$|:\d\d ?[+-]\d\d:?\d\d$", text, re.IGNORECASE)
        return _marks_end(sheet.header[position]), not exact

    stamp = min(stamps, key=rank, default=None)
    written = [] if stamp is None else [STAMP.fullmatch(cell) for cell in sample[stamp]]
    has_clock = any(found and found["hour"] for found in written)
    year_first = any(found and found["date"][:4].isdigit() for found in written)
    stamp_is_better = has_clock and (year_first or "hour" not in parts)
    if {"year", "month", "day"} <= set(parts) and not stamp_is_better:
        return TimeColumns(None, parts.get("hour", min(clocks, default=None)), parts, every)
    midnights = all(not int(f["hour"] or 0) + int(f["minute"] or 0) for f in written if f)
    clock = min(clocks, key=rank, default=None) if stamp is not None and midnights else None
    minutes = {part: p for part, p in parts.items() if part == "minute" and clock is not None}
    return TimeColumns(stamp, clock, minutes, every)


def _whole_numbers(sheet: Sheet, position: int) -> pd.Series:
    cells = sheet.cells[position].str.replace(r"[.,]0+$", "", regex=True)
    if not (whole := cells.str.fullmatch(r"\d{1,4}")).all():
        row = whole.idxmin()
        raise InputError(
            f"{sheet.file.at(row)}: {quoted(cells[row])} in column "
            f"{quoted(sheet.header[position])} is not a whole number. Correct it."
        )
    return cells


def wall_times(sheet: Sheet, columns: TimeColumns) -> WallTimes:
    """Read the time columns. Hours that run from 1 to 24 mark the end of their step."""
    file = sheet.file
    if columns.stamp is None:
        year, month, day = (_whole_numbers(sheet, columns.parts[n]) for n in list(PARTS)[:3])
        cells = year + "-" + month + "-" + day
    else:
        cells = sheet.cells[columns.stamp]
    groups = split(cells, STAMP, file)
    names = [
        f"{sheet.header[p]} {sheet.units[p]}".strip()
        for p in (columns.stamp, columns.clock)
        if p is not None
    ]
    entsoe = bool(re.match(r"MTU|ISP", " ".join(names)))
    dates = parse_dates(groups["date"], file, True if entsoe else None)
    clock = groups if columns.clock is None else split(sheet.cells[columns.clock], CLOCK, file)
    seconds = parse_clock(clock, file)
    if "minute" in columns.parts and not (seconds % 3600).any():
        seconds += 60 * _whole_numbers(sheet, columns.parts["minute"]).astype(float)
    off_minute = (seconds + 30) % 60 - 30
    seconds -= off_minute.where(off_minute.abs() <= 1, 0)  # spreadsheets drift to 00:59:59
    up_to_24 = clock["hour"].eq("24").any() and not seconds.eq(0).any()
    return WallTimes(
        times=dates + seconds.to_numpy().round().astype(np.int64).astype("timedelta64[s]"),
        offsets=parse_offsets(groups),
        label=" ".join([*names, *groups["zone"].dropna().str.upper().unique()]),
        mark_ends=bool(up_to_24 or (names and _marks_end(names[-1]))),
        iso=bool(groups["date"].iloc[0][:4].isdigit()),
    )
