"""Time series on a regular UTC index."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.reading.formats.plain import read_plain
from reserveflow.reading.formats.sheet import Sheet, read_sheet
from reserveflow.reading.layouts import in_general_form
from reserveflow.reading.meaning.labels import SeveralAreasError, may_be_label
from reserveflow.reading.problems import listed
from reserveflow.reading.rows import Moment, Request, read_rows, seconds, utc
from reserveflow.reading.settings import FileSettings, file_settings
from reserveflow.reading.spelling.names import bare_key, match
from reserveflow.reading.spelling.stamps import TIME_WORDS
from reserveflow.reading.spelling.units import Unit, units_in_name
from reserveflow.reading.time.steps import HOUR, regular, span

logger = logging.getLogger(__name__)

Span = tuple[Moment, Moment]
_PLAIN_FACTS = (
    "Format: plain CSV, with a number for every step",
    "Time zone: given in each row",
    "Unit and sign: none is given, so the values stay as they are",
)


class NoValuesError(InputError):
    """A file has no value at all in the times that were asked for."""


@dataclass(frozen=True)
class SeriesFile:
    """The series of one file."""

    values: pd.DataFrame
    """Floats on a regular naive-UTC index named `time`, which marks the start of each step."""
    notes: tuple[str, ...]
    """What was filled, left out or assumed. Each starts with the name of the file."""
    facts: tuple[str, ...] = ()
    """What was understood of the file's form, time zone, unit, sign and area."""
    units: Mapping[str, Unit] = field(default_factory=dict)
    """The unit that the file gives for a column, before any conversion."""
    signed: frozenset[str] = frozenset()
    """The columns in which, by the file's own word, a shortage is now positive."""
    area: str | None = None
    """The area whose rows were read."""


def _needed_rows(
    values: pd.DataFrame,
    starts: np.ndarray,
    lasts: np.ndarray,
    between: Span | None,
    file: FileSettings,
) -> tuple[slice, list[str]]:
    """The rows within `between`, less a long stretch without any value at either end."""
    first, stop = 0, len(values)
    if between:
        begin, end = seconds(pd.Series([utc(moment) for moment in between]))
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


def _as_asked(file: FileSettings, request: Request) -> pd.DataFrame | None:
    """The series of a file in the form that we write, if nothing in it needs interpretation."""
    own = file.own
    if request.area or own.area or own.rows or own.unit or own.signs or own.ignore:
        return None
    if (plain := read_plain(file)) is None:
        return None
    known = set(request.names)
    strange = [name for name in plain if name not in known]
    if any(units_in_name(name) or may_be_label(name) or "(" in name for name in strange):
        return None
    if request.columns is not None:
        return plain[list(request.columns)] if set(request.columns) <= set(plain) else None
    return None if strange and (known or TIME_WORDS & set(map(bare_key, plain))) else plain


def _one_area(sheet: Sheet, request: Request, step: int | None, between: Span | None) -> SeriesFile:
    sheet, file = replace(sheet, facts=list(sheet.facts), notes=list(sheet.notes)), sheet.file
    rows = read_rows(sheet, request)
    kept, cut = _needed_rows(rows.values, rows.starts, rows.lasts, between, file)
    values, changes = regular(
        rows.values.iloc[kept], rows.starts[kept], rows.lasts[kept], step, file
    )
    if step and (finest := rows.lasts[kept].min()) < step:
        sheet.notes.insert(0, f"averaged steps of {span(finest)} to {span(step)}")
    notes = tuple(f"{file.path.name}: {note}" for note in (*sheet.notes, *cut, *changes))
    facts = tuple(dict.fromkeys(sheet.facts))
    return SeriesFile(values, notes, facts, rows.units, frozenset(rows.signed), rows.area)


def side_by_side(parts: Mapping[str, tuple[SeriesFile, str]], path: str | Path) -> SeriesFile:
    """One column of each part, under a new name. All parts must have the same times."""
    (first, (model, _)), *others = parts.items()
    for name, (part, _) in others:
        if not part.values.index.equals(model.values.index):
            raise InputError(
                f"{path}: the rows of {listed([first, name])} differ in their times or steps. "
                "Give every area the same."
            )
    return SeriesFile(
        pd.DataFrame({name: part.values[column] for name, (part, column) in parts.items()}),
        tuple(dict.fromkeys(note for part, _ in parts.values() for note in part.notes)),
        tuple(dict.fromkeys(fact for part, _ in parts.values() for fact in part.facts)),
        {name: part.units[old] for name, (part, old) in parts.items() if old in part.units},
        frozenset(name for name, (part, old) in parts.items() if old in part.signed),
    )


def _every_area(
    sheet: Sheet, request: Request, step: int | None, between: Span | None
) -> SeriesFile:
    """As `_one_area`, but where no column is asked for, each area becomes one."""
    try:
        return _one_area(sheet, request, step, between)
    except SeveralAreasError as error:
        ours = {name: error.areas[at[0]] for name, at in match(error.areas, request.names).items()}
        if request.columns is not None or not ours:
            raise
        others = [area for area in error.areas if area not in ours.values()]
    parts = {}
    for name, area in ours.items():
        part = _one_area(sheet, replace(request, area=area), step, between)
        if len(columns := part.values.columns) > 1:
            raise InputError(
                f"{sheet.file.path} has rows for each area, and the columns {listed(columns)}. "
                "Choose one with `columns`, or leave out the others, as in "
                f"{sheet.file.setting('ignore', list(columns[1:4]))}."
            )
        parts[name] = part, columns[0]
    series = side_by_side(parts, sheet.file.path)
    left = [f"{sheet.file.path.name}: left out the rows of {listed(others)}"] if others else []
    return replace(series, notes=(*series.notes, *left))


def read_series(
    path: str | Path,
    *,
    columns: Sequence[str] | None = None,
    names: Sequence[str] = (),
    step: str | None = "1h",
    start: Moment | None = None,
    between: Span | None = None,
    as_power: bool = False,
    area: str | None = None,
    year: int | None = None,
    options: Reading | None = None,
) -> SeriesFile:
    """Read series from a text file or a workbook. The notes are also logged as warnings.

    columns: The columns to read, all required. By default, every column that holds numbers.
    names: Without `columns`, names that may occur. These are read whatever they hold. Both
        match regardless of case and spacing, and the result has our spelling. They may also
        be the areas of a file that has a row for each time and area.
    step: Finer steps are averaged and coarser ones held. None keeps the file's own.
    start: The first hour, in UTC, if the file has no times.
    between: Keep only the rows from one UTC time up to another, so that gaps elsewhere do no harm.
    as_power: Convert other units of power, and energy per step, to MW. Percent always becomes
        a share.
    area: Whose rows to read, in place of the setting `area`.
    year: The calendar for dates without a year, if their column is not named for one.
    """
    file = file_settings(path, options)
    request = Request(columns, names, start, as_power, area, year)
    length = None if step is None else int(pd.Timedelta(step).total_seconds())
    if between is None and (plain := _as_asked(file, request)) is not None:
        own = pd.Timedelta(plain.index.freq)
        parts = own / pd.Timedelta(step or own)
        if parts == 1:
            return SeriesFile(plain, (), _PLAIN_FACTS)
        if parts.is_integer():
            times = pd.date_range(plain.index[0], periods=len(plain) * int(parts), freq=step)
            return SeriesFile(plain.reindex(times.rename("time"), method="ffill"), (), _PLAIN_FACTS)
    sheet = read_sheet(file, expected=columns or names, series=True)
    sheet = in_general_form(sheet, columns or names)
    series = _every_area(sheet, request, length, between)
    for note in series.notes:
        logger.warning("%s: %s.", file.path, note.removeprefix(f"{file.path.name}: "))
    return series
