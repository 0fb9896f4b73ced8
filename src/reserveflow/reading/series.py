"""Time series on a regular UTC index."""

import datetime as dt
import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.reading.names import bare_key, bracketed, key
from reserveflow.reading.notation import is_number
from reserveflow.reading.numbers import parse_numbers
from reserveflow.reading.plain import read_plain
from reserveflow.reading.problems import InputProblems, first_few, listed, quoted
from reserveflow.reading.settings import FileSettings, file_settings
from reserveflow.reading.sheet import Sheet, read_sheet
from reserveflow.reading.stamps import STAMP, TIME_WORDS
from reserveflow.reading.steps import HOUR, durations, in_order, regular
from reserveflow.reading.table import TOTALS, find_columns, keep_rows
from reserveflow.reading.timecolumns import WallTimes, find_time_columns, smard_decimal, wall_times
from reserveflow.reading.timezones import to_utc

logger = logging.getLogger(__name__)

Moment = str | dt.date


class NoValuesError(InputError):
    """A file has no value at all in the times that were asked for."""


@dataclass(frozen=True)
class SeriesFile:
    """The series of one file."""

    values: pd.DataFrame
    """Floats on a regular naive-UTC index named `time`, which marks the start of each step."""
    notes: tuple[str, ...]
    """What was filled, left out or assumed. Each starts with the name of the file."""


def _utc(moment: Moment) -> pd.Timestamp:
    time = pd.Timestamp(moment)
    return time.tz_convert(None) if time.tz else time


def _seconds(times: pd.Series) -> np.ndarray:
    return times.to_numpy().astype("datetime64[s]").astype(np.int64)


def _without_footer(sheet: Sheet, position: int | None) -> tuple[Sheet, list[str]]:
    """Leave out totals and remarks below the last time."""
    count = len(sheet.cells)
    while count:
        cells = sheet.cells.iloc[count - 1].tolist()
        label = next(cell for cell in cells if cell)
        timed = position is None or STAMP.match(cells[position]) or is_number(cells[position])
        remark = not timed and not any(map(is_number, cells))
        if not remark and key(label.rstrip(":")) not in TOTALS:
            break
        count -= 1
    rows = sheet.cells.index[count:]
    notes = [f"left out row {first_few(rows)}, below the series"] if len(rows) else []
    return keep_rows(sheet, count), notes


def _other_series(sheet: Sheet, taken: set[int]) -> tuple[dict[str, int], list[str]]:
    """Every further named column in which a cell starts like a number."""
    found: dict[str, int] = {}
    wordy, notes = [], []
    for position, name in enumerate(sheet.header):
        if position in taken:
            continue
        if not sheet.cells[position].str.match("[-+\u2212.,]*[0-9]").any():
            wordy += [name] if name else []
        elif sheet.header.count(name) > 1 and name:
            raise InputError(f"{sheet.file.path}: the column {quoted(name)} repeats. Keep one.")
        elif name:
            found[name] = position
        elif position > 0:  # an unnamed first column numbers the rows
            notes.append(f"left out column {position + 1}, which has no name")
    return found, notes + ([f"left out {listed(wordy)}, for lack of numbers"] if wordy else [])


def _counted_times(sheet: Sheet, start: Moment | None) -> pd.Series:
    if start is None:
        raise InputError(
            f"{sheet.file.at(sheet.cells.index[0])}: found no time among "
            f"{listed(sheet.cells.iloc[0], 3)}. Add a column `time` with values like "
            "2030-01-07T00:00Z, or the columns year, month, day and hour."
        )
    rows = sheet.cells.index
    if inside := [row for row in sheet.empty_rows if rows[0] < row < rows[-1]]:
        raise InputError(
            f"{sheet.file.at(inside[0])}: in a file without times, an empty row may or may not "
            "be an hour. Delete it, or write n/a in its cells."
        )
    return pd.Series(pd.date_range(_utc(start), periods=len(rows), freq="h"), index=rows)


def _needed_rows(
    values: pd.DataFrame,
    starts: np.ndarray,
    lasts: np.ndarray,
    between: tuple[Moment, Moment] | None,
    file: FileSettings,
) -> tuple[slice, list[str]]:
    """The rows within `between`, less a long stretch without any value at either end."""
    first, stop = 0, len(values)
    if between:
        begin, end = _seconds(pd.Series([_utc(moment) for moment in between]))
        first, stop = int((starts + lasts <= begin).sum()), int((starts < end).sum())
    filled = first + np.flatnonzero(values.iloc[first:stop].notna().any(axis="columns"))
    if not len(filled):
        when = f" from {between[0]} to {between[1]}" if between else ""
        raise NoValuesError(
            f"{file.path} has no value in {listed(values.columns)}{when}. Supply the values."
        )
    limit = file.value("max_gap_hours") * HOUR
    rows = slice(
        filled[0] if lasts[first : filled[0]].sum() > limit else first,
        filled[-1] + 1 if lasts[filled[-1] + 1 : stop].sum() > limit else stop,
    )
    cut = stop - first - (rows.stop - rows.start)
    return rows, [f"left out {cut} rows without values at the ends"] if cut else []


def _in_mwh(name: str) -> bool:
    return "mwh" in map(key, bracketed(name))


def _numbers(sheet: Sheet, positions: dict[str, int]) -> pd.DataFrame:
    file = sheet.file
    if not positions:
        raise InputError(f"{file.path} has no column of numbers beside the time. Add one.")
    values, problems = parse_numbers(sheet, positions, smard_decimal(sheet))
    filled = values.index[values.notna().any(axis="columns")]
    if len(short := filled.intersection(sheet.short_rows)):
        problems.append(
            f"{file.at(first_few(short))}: fewer cells than the header, so values may be in the "
            "wrong columns. Add separators for the empty cells."
        )
    if problems:
        raise InputProblems(problems, f"{file.path} has")
    return values


def _starts_in_utc(
    sheet: Sheet, wall: WallTimes, values: pd.DataFrame
) -> tuple[pd.Series, list[str]]:
    written, notes = wall.times, []
    if written.iloc[0] > written.iloc[-1]:
        written = written[::-1]  # so that a doubled hour is summer time first
    if wall.mark_ends:
        written = written - pd.Timedelta(seconds=durations(np.unique(_seconds(written))).min())
        notes.append("the times were read as the ends of their steps")
    wall = replace(wall, times=written, offsets=wall.offsets[written.index])
    times, assumed = to_utc(sheet, wall, values.notna().any(axis="columns")[written.index])
    return in_order(times, sheet.file), notes + assumed


def _rows(
    file: FileSettings, columns: Sequence[str] | None, names: Sequence[str], start: Moment | None
) -> tuple[pd.DataFrame, np.ndarray, list[str], list[str]]:
    """The rows in order of time, their starts in seconds, the columns in MWh, and notes."""
    sheet = read_sheet(file, expected=columns or names, series=True)
    if sheet.cells.empty:
        raise InputError(f"{file.path} has no rows below its header. Add the values.")
    positions = find_columns(sheet, required=columns or (), others=() if columns else names)
    time = find_time_columns(sheet, set(positions.values()))
    sheet, notes = _without_footer(sheet, time.first)
    if sheet.cells.empty:
        raise InputError(f"{file.path} has no rows with a time and values. Add them.")
    if columns is None:
        others, skipped = _other_series(sheet, time.every | set(positions.values()))
        positions = dict(sorted((others | positions).items(), key=lambda item: item[1]))
        notes += skipped
    if time.first is None:
        times = _counted_times(sheet, start)
        values = _numbers(sheet, positions)
    else:
        wall = wall_times(sheet, time)
        values = _numbers(sheet, positions)
        times, assumed = _starts_in_utc(sheet, wall, values)
        notes += assumed
    energy = [n for n, p in positions.items() if _in_mwh(f"{sheet.header[p]} [{sheet.units[p]}]")]
    return values.loc[times.index], _seconds(times), energy, notes


def _as_asked(
    plain: pd.DataFrame | None, columns: Sequence[str] | None, names: Sequence[str]
) -> pd.DataFrame | None:
    """The plain series, if its names need no interpretation."""
    if plain is None:
        return None
    if columns is not None:
        return plain[list(columns)] if set(columns) <= set(plain) else None
    if names:
        return plain if set(plain) <= set(names) else None
    return None if TIME_WORDS & set(map(bare_key, plain)) else plain


def read_series(
    path: str | Path,
    *,
    columns: Sequence[str] | None = None,
    names: Sequence[str] = (),
    step: str | None = "1h",
    start: Moment | None = None,
    between: tuple[Moment, Moment] | None = None,
    as_power: bool = False,
    options: Reading | None = None,
) -> SeriesFile:
    """Read series from a text file or a workbook. The notes are also logged as warnings.

    columns: The columns to read, all required. By default, every column that holds numbers.
    names: Without `columns`, names that may occur. These are read whatever they hold. Both
        match regardless of case and spacing, and the result has our spelling.
    step: Finer steps are averaged and coarser ones held. None keeps the file's own.
    start: The first hour, in UTC, if the file has no times.
    between: Keep only the rows from one UTC time up to another, so that gaps elsewhere do no harm.
    as_power: Convert columns marked [MWh] from energy per step to MW.
    """
    file = file_settings(path, options)
    seconds = None if step is None else int(pd.Timedelta(step).total_seconds())
    as_it_is = seconds in (None, HOUR) and between is None
    if as_it_is and (plain := _as_asked(read_plain(file), columns, names)) is not None:
        return SeriesFile(plain, ())
    values, starts, energy, notes = _rows(file, columns, names, start)
    lasts = durations(starts)
    if energy and (lasts != HOUR).any():
        if as_power:
            values[energy] = values[energy].mul(HOUR / lasts, axis="index")
            notes.append(f"converted {listed(energy)} from MWh per step to MW")
        elif seconds is not None and (lasts != seconds).any():
            notes.append(f"{listed(energy)} stays in MWh per step of the file, and is not summed")
    rows, cut = _needed_rows(values, starts, lasts, between, file)
    values, changes = regular(values.iloc[rows], starts[rows], lasts[rows], seconds, file)
    notes += cut + changes
    for note in notes:
        logger.warning("%s: %s.", file.path, note)
    return SeriesFile(values, tuple(f"{file.path.name}: {note}" for note in notes))
