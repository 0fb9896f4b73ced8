"""From a sheet to the rows of its series: which columns and rows, at what times, of what sign."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.formats.sheet import Sheet
from reserveflow.reading.meaning.labels import read_labels
from reserveflow.reading.meaning.numbers import parse_numbers
from reserveflow.reading.meaning.scaling import convert
from reserveflow.reading.meaning.signs import apply_signs
from reserveflow.reading.meaning.table import find_columns, is_total, keep_rows
from reserveflow.reading.problems import InputProblems, first_few, listed, quoted
from reserveflow.reading.spelling.notation import is_number
from reserveflow.reading.spelling.stamps import STAMP, YEARLESS
from reserveflow.reading.spelling.units import Unit
from reserveflow.reading.time.climate import calendar_year, with_leap_day
from reserveflow.reading.time.order import in_order, on_their_steps, refuse_swapped_dates
from reserveflow.reading.time.steps import durations
from reserveflow.reading.time.timecolumns import TimeColumns, find_time_columns, smard_decimal
from reserveflow.reading.time.timezones import to_utc
from reserveflow.reading.time.walltimes import WallTimes, wall_times, without_leap_day

Moment = str | dt.date


@dataclass(frozen=True)
class Request:
    """What to take from a file. `read_series` describes the fields."""

    columns: Sequence[str] | None
    names: Sequence[str]
    start: Moment | None
    as_power: bool
    area: str | None
    year: int | None


@dataclass(frozen=True)
class Rows:
    """Values by row number, in order of time."""

    values: pd.DataFrame
    starts: np.ndarray
    """Seconds since 1970, in UTC."""
    lasts: np.ndarray
    units: dict[str, Unit]
    signed: list[str]
    area: str | None


def utc(moment: Moment) -> pd.Timestamp:
    """A moment as naive UTC."""
    time = pd.Timestamp(moment)
    return time.tz_convert(None) if time.tz else time


def seconds(times: pd.Series) -> np.ndarray:
    """Seconds since 1970."""
    return times.to_numpy().astype("datetime64[s]").astype(np.int64)


def _is_footer(cells: list[str], position: int | None) -> bool:
    label = next(filter(None, cells), "")
    if is_total(label) and (position is None or not STAMP.match(cells[position])):
        return True
    if position is None:
        return False
    time = cells[position]
    if STAMP.match(time) or YEARLESS.fullmatch(time) or is_number(time):
        return False
    worded = (time or cells[0]) and not re.search(r"\d", time or cells[0])
    return bool(worded) or not any(map(is_number, cells))


def _without_footer(sheet: Sheet, position: int | None) -> Sheet:
    """Leave out totals and remarks below the last time. What the remarks say still counts."""
    count, remarks = len(sheet.cells), [sheet.remarks]
    while count and _is_footer(cells := sheet.cells.row(count - 1), position):
        remarks += [] if any(map(is_number, cells)) else [" ".join(cells)]
        count -= 1
    if not count:
        raise InputError(f"{sheet.file.path} has no rows with a time and values. Add them.")
    if len(rows := sheet.cells.index[count:]):
        sheet.notes.append(f"left out row {first_few(rows)}, below the series")
    return replace(keep_rows(sheet, count), remarks="\n".join(remarks))


def _other_series(sheet: Sheet, taken: set[int]) -> dict[str, int]:
    """Every further named column in which a cell starts like a number."""
    found: dict[str, int] = {}
    wordy, counts = [], Counter(sheet.header)
    numeric = sheet.cells.count("[-+\u2212.,]*[0-9]")
    for position, name in enumerate(sheet.header):
        if position in taken:
            continue
        if not numeric[position]:
            wordy += [name] if name else []
        elif counts[name] > 1 and name:
            raise InputError(f"{sheet.file.path}: the column {quoted(name)} repeats. Keep one.")
        elif name:
            found[name] = position
        elif position > 0:  # an unnamed first column numbers the rows
            sheet.notes.append(f"left out column {position + 1}, which has no name")
    if wordy:
        sheet.notes.append(f"left out {listed(wordy)}, for lack of numbers")
    return found


def _counted_times(sheet: Sheet, start: Moment | None) -> pd.Series:
    rows = sheet.cells.index
    if start is None and re.fullmatch(r"[2-7]\d{4}(?:[.,]\d+)?", first := sheet.cells.row(0)[0]):
        raise InputError(
            f"{sheet.file.at(rows[0])}: found no time, but {quoted(first)} may be a spreadsheet's "
            "number for one. Format the column as date and time, or add a column `time`."
        )
    if start is None:
        raise InputError(
            f"{sheet.file.at(rows[0])}: found no time among {listed(sheet.cells.row(0), 3)}. Add "
            "a column `time` with values like 2030-01-07T00:00Z, or the columns year, month, day "
            "and hour."
        )
    if inside := [row for row in sheet.empty_rows if rows[0] < row < rows[-1]]:
        raise InputError(
            f"{sheet.file.at(inside[0])}: in a file without times, an empty row may or may not "
            "be an hour. Delete it, or write n/a in its cells."
        )
    return pd.Series(pd.date_range(utc(start), periods=len(rows), freq="h"), index=rows)


def _numbers(sheet: Sheet, positions: dict[str, int], no_series: set[int]) -> pd.DataFrame:
    file = sheet.file
    if not positions:
        raise InputError(f"{file.path} has no column of numbers beside the time. Add one.")
    values, problems = parse_numbers(sheet, positions, smard_decimal(sheet), no_series)
    filled = values.index[values.notna().any(axis="columns")]
    if len(short := filled.intersection(sheet.short_rows)):
        problems.append(
            f"{file.at(first_few(short))}: fewer cells than the header, so values may be in the "
            "wrong columns. Add separators for the empty cells."
        )
    if problems:
        raise InputProblems(problems, f"{file.path} has")
    return values


def _starts_in_utc(sheet: Sheet, wall: WallTimes, values: pd.DataFrame) -> pd.Series:
    refuse_swapped_dates(sheet, wall.dates)
    written = wall.times
    counted = written if wall.elapsed is None else written + wall.elapsed
    if counted.iloc[0] > counted.iloc[-1]:
        written = written[::-1]  # so that a doubled hour is summer time first
    if wall.mark_ends:
        written = written - pd.Timedelta(seconds=durations(np.unique(seconds(written))).min())
        sheet.notes.append("the times were read as the ends of their steps")
    wall = replace(wall, times=written, offsets=wall.offsets[written.index])
    return to_utc(sheet, wall, values.notna().any(axis="columns")[written.index])


def _columns(sheet: Sheet, request: Request) -> tuple[dict[str, int], TimeColumns]:
    """The positions of the series that were asked for by name, and of the time."""
    if not len(sheet.cells):
        raise InputError(f"{sheet.file.path} has no rows below its header. Add the values.")
    required, others = request.columns or (), () if request.columns else request.names
    positions = find_columns(sheet, required=required, others=others, any_unit=True)
    return positions, find_time_columns(sheet, set(positions.values()))


def read_rows(sheet: Sheet, request: Request) -> Rows:
    """Interpret a sheet. What was found and changed joins its `facts` and `notes`."""
    positions, time = _columns(sheet, request)
    sheet = _without_footer(sheet, time.first)
    sheet, labels = read_labels(
        sheet, series=positions.values(), times=time.every, names=request.names, area=request.area
    )
    no_series = time.every | labels.understood
    if request.columns is None:
        others = _other_series(sheet, no_series | set(positions.values()))
        positions = dict(sorted((others | positions).items(), key=lambda item: item[1]))
    year = calendar_year(sheet, positions, request.year) if time.yearless else None
    if time.first is None:
        times = _counted_times(sheet, request.start)
        values = _numbers(sheet, positions, no_series)
    else:
        sheet = without_leap_day(sheet, time, year) if year else sheet
        wall = wall_times(sheet, time, zone_column=labels.zone, year=year)
        values = _numbers(sheet, positions, no_series)
        times = on_their_steps(sheet, _starts_in_utc(sheet, wall, values))
        times = in_order(sheet, times, set(positions.values()))
    values, starts = values.loc[times.index], seconds(times)
    signed = apply_signs(sheet, values, positions, column=labels.sign, others=no_series)
    if year:
        values, starts = with_leap_day(sheet, values, starts, year)
    lasts = durations(starts)
    values, units = convert(
        sheet,
        values,
        positions,
        lasts=lasts,
        column=labels.unit,
        names=request.names,
        as_power=request.as_power,
    )
    return Rows(values, starts, lasts, units, signed, labels.area)
