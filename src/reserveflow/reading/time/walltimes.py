"""What the time columns say, before any time zone applies."""

import calendar
import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.formats.sheet import Sheet
from reserveflow.reading.problems import listed, quoted
from reserveflow.reading.spelling.notation import is_missing
from reserveflow.reading.spelling.stamps import (
    CLOCK,
    STAMP,
    ZONE_MINUTES,
    parse_clock,
    parse_dates,
    parse_offsets,
    split,
)
from reserveflow.reading.time.periods import counts_hours, period_minutes
from reserveflow.reading.time.timecolumns import TimeColumns, marks_end, without_point
from reserveflow.reading.time.zonenames import fixed_minutes, is_zone

_AFTER_PERIOD = (
    r"(?:\(([^()]+)\)|\d ?(?:[ap]m )?([a-z][a-z/_]*(?:[+-][\d:]+)?)|:\d\d ?([+-]\d\d:?\d\d))$"
)


@dataclass(frozen=True)
class WallTimes:
    """The times as written, by row number."""

    times: pd.Series
    dates: pd.Series
    offsets: pd.Series
    """Minutes ahead of UTC, NaN where a row does not say."""
    headers: list[str]
    """Of the time columns."""
    zones: list[str]
    """The names of zones in the rows."""
    mark_ends: bool
    elapsed: pd.Series | None = None
    """For numbered periods, the time since midnight, which is then all that `times` holds."""


def _whole_numbers(sheet: Sheet, position: int) -> pd.Series:
    cells = sheet.cells[position].str.replace(r"[.,]0+$", "", regex=True)
    if not (whole := cells.str.fullmatch(r"\d{1,4}")).all():
        row = whole.idxmin()
        raise InputError(
            f"{sheet.file.at(row)}: {quoted(cells[row])} in column "
            f"{quoted(sheet.header[position])} is not a whole number. Correct it."
        )
    return cells


def _stamps(sheet: Sheet, columns: TimeColumns, year: int | None) -> pd.Series:
    if columns.stamp is None:
        years = str(year) if year else _whole_numbers(sheet, columns.parts["year"])
        month, day = (_whole_numbers(sheet, columns.parts[part]) for part in ("month", "day"))
        return years + "-" + month + "-" + day
    cells = sheet.cells[columns.stamp]
    if not year:
        return cells
    return cells.str.replace(r"^(\d\d?([./-])(?:\d\d?|[^\W\d]+))\.?", rf"\1\g<2>{year}", regex=True)


def without_leap_day(sheet: Sheet, columns: TimeColumns, year: int) -> Sheet:
    """Of dates without a year, those that `year` has."""
    leap = _stamps(sheet, columns, year).str.match(r"(?i)29\W(?:0?2|feb)|(?:\d{4}-)?0?2\W29")
    if calendar.isleap(year) or not leap.any() or leap.all():
        return sheet
    sheet.notes.append(f"left out 29 February, which {year} does not have")
    return replace(sheet, cells=sheet.cells.where(~leap))


def _in_zone_column(sheet: Sheet, position: int) -> pd.Series:
    cells, file = sheet.cells[position], sheet.file
    cells = cells.mask(is_missing(cells))
    texts = cells.dropna().unique()
    unknown = [text for text in texts if fixed_minutes(text) is None and not is_zone(text)]
    places = [text for text in texts if "/" in text]
    if (unknown or len(places) > 1) and not file.own.timezone:
        raise InputError(
            f"{file.path}: the column {quoted(sheet.header[position])} holds "
            f"{listed(unknown or places)}, which is not one known time zone. Name the zone of the "
            f"file, as in {file.setting('timezone', 'Europe/Oslo')}."
        )
    return cells


def _zones(sheet: Sheet, groups: pd.DataFrame, column: int | None) -> tuple[pd.Series, list[str]]:
    """The offset of each row that gives one, and the names of zones in the rows.

    CET is a fixed offset only where other rows say CEST, since many write it all year.
    """
    names = groups["zone"].str.upper()
    if column is not None:
        names = names.fillna(_in_zone_column(sheet, column))
    ends = groups["end"].dropna()
    ends = ends[ends.str.contains(r"[A-Za-z)]$|[+-]\d\d?(?::?\d\d)?$")]
    after = ends.str.extract(_AFTER_PERIOD, flags=re.IGNORECASE)
    after = after[0].fillna(after[1]).fillna(after[2]).dropna()
    after = after[~after.str.lower().isin(["am", "pm"])]
    given, late = names.dropna().unique().tolist(), after.unique().tolist()
    minutes = {text: fixed_minutes(text) for text in given}
    if len(given) > 1:
        minutes = {text: ZONE_MINUTES.get(text.lower(), fixed) for text, fixed in minutes.items()}
    offsets = parse_offsets(groups).fillna(names.map(minutes).astype(float))
    at_end = after.map({text: fixed_minutes(text) for text in late}).astype(float)
    return offsets.fillna(at_end.where(names.isna())), [f"({text})" for text in (*given, *late)]


def _day_first(headers: list[str]) -> bool | None:
    """The order of day and month, if the header spells it out or is ENTSO-E's."""
    text = " ".join(headers)
    if spelt := re.search(r"(dd|tt)\Wmm|mm\Wdd\Wyy", text, re.IGNORECASE):
        return bool(spelt[1])
    return True if re.match(r"MTU|ISP", text) else None


def _elapsed(sheet: Sheet, columns: TimeColumns, dates: pd.Series) -> pd.Series | None:
    """The time since midnight, if the rows number their periods."""
    position = columns.clock if columns.period is None else columns.period
    if position is None:
        return None
    whole = without_point(sheet.cells[position]).str.fullmatch(r"\d\d?").all()
    if columns.period is None and not whole:
        return None
    numbers = _whole_numbers(sheet, position).astype(int)
    if columns.period is None and ("minute" in columns.parts or not counts_hours(numbers, dates)):
        return None
    minutes = period_minutes(sheet, position, numbers, dates)
    sheet.facts.append(f"Periods: {minutes} min each, numbered from 1 at midnight")
    return pd.to_timedelta((numbers - 1) * minutes, unit="min")


def _clock(sheet: Sheet, columns: TimeColumns, groups: pd.DataFrame) -> tuple[np.ndarray, bool]:
    """The time of day, and whether its hours run from 1 to 24."""
    file, clock = sheet.file, groups
    if columns.clock is not None:
        clock = split(without_point(sheet.cells[columns.clock]), CLOCK, file)
    seconds = parse_clock(clock, file)
    if "minute" in columns.parts and not (seconds % 3600).any():
        seconds += 60 * _whole_numbers(sheet, columns.parts["minute"]).astype(float)
    off_minute = (seconds + 30) % 60 - 30
    seconds -= off_minute.where(off_minute.abs() <= 1, 0)  # spreadsheets drift to 00:59:59
    up_to_24 = clock["hour"].eq("24").any() and not seconds.eq(0).any()
    return seconds.to_numpy().round().astype(np.int64).astype("timedelta64[s]"), bool(up_to_24)


def wall_times(
    sheet: Sheet, columns: TimeColumns, *, zone_column: int | None, year: int | None
) -> WallTimes:
    """Read the time columns. Hours that run from 1 to 24 mark the end of their step."""
    groups = split(_stamps(sheet, columns, year), STAMP, sheet.file)
    used = [p for p in (columns.stamp, columns.clock, columns.period) if p is not None]
    headers = [f"{sheet.header[p]} {sheet.units[p]}".strip() for p in used]
    shown = (sheet.header[p] or f"column {p + 1}" for p in sorted({*used, *columns.parts.values()}))
    sheet.facts.append(f"Time: from {listed(shown)}")
    dates = parse_dates(groups["date"], sheet.file, _day_first(headers))
    offsets, zones = _zones(sheet, groups, zone_column)
    if (elapsed := _elapsed(sheet, columns, dates)) is not None:
        at_midnight = offsets[elapsed.groupby(dates).transform("idxmin")].set_axis(dates.index)
        return WallTimes(dates, dates, at_midnight, headers, zones, False, elapsed)
    clock, up_to_24 = _clock(sheet, columns, groups)
    ends = up_to_24 or bool(headers and marks_end(headers[-1]))
    return WallTimes(dates + clock, dates, offsets, headers, zones, ends)
