"""Putting the rows of a series in order of time, and noticing why they were not."""

from collections.abc import Collection

import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.formats.sheet import Sheet
from reserveflow.reading.problems import first_few, quoted
from reserveflow.reading.spelling.notation import is_number

_LATE = pd.Timedelta(minutes=1)
_FEW = 0.1


def _swapped(dates: pd.Series) -> pd.Series:
    parts = {"year": dates.dt.year, "month": dates.dt.day, "day": dates.dt.month}
    return pd.to_datetime(pd.DataFrame(parts), errors="coerce").fillna(dates)


def refuse_swapped_dates(sheet: Sheet, dates: pd.Series) -> None:
    """A spreadsheet in another language swaps day and month in the dates where it can."""
    days = dates[dates != dates.shift()]
    if days.is_monotonic_increasing or days.is_monotonic_decreasing:
        return
    other = _swapped(days)
    wrong = other != days
    if not (other.is_monotonic_increasing or other.is_monotonic_decreasing):
        before, after = (other - days.shift()).dt.days, (days.shift(-1) - other).dt.days
        wrong &= (before.abs() == 1) & (before == after)
    if wrong.any():
        row = wrong.idxmax()
        raise InputError(
            f"{sheet.file.at(row)}: {days[row].day} {days[row]:%B} is out of order, but "
            f"{other[row].day} {other[row]:%B} would fit. A spreadsheet may have swapped day and "
            "month in some dates. Download the file again, or correct them."
        )


def _repeat_remedy(sheet: Sheet, rows: tuple[int, int], unhelpful: Collection[int]) -> str:
    """Name a column that tells the two rows apart, if there is one."""
    file = sheet.file
    one, other = (sheet.cells.row(sheet.cells.index.get_loc(row)) for row in rows)
    differing = [p for p in range(len(one)) if one[p] != other[p] and p not in unhelpful]
    for p in differing:
        code = not is_number(one[p]) or sheet.cells[p].nunique() <= len(sheet.cells) / 10
        if sheet.header[p] and one[p] and code:
            return (
                f"They differ in the column {quoted(sheet.header[p])}. Choose the rows, as in "
                f"{file.setting('rows', {sheet.header[p]: one[p]})}."
            )
    return (
        "Give each time one row and each series a column. If this is local time, name its zone, "
        f"as in {file.setting('timezone', 'Europe/Oslo')}."
    )


def on_their_steps(sheet: Sheet, times: pd.Series) -> pd.Series:
    """Move the few times that are up to a minute off steps which all others keep."""
    step = times.drop_duplicates().sort_values().diff().mode().max()
    if not _LATE * 2 < step <= pd.Timedelta(hours=1):
        return times
    rounded = times.dt.round(step)
    if (
        not (off := rounded != times).any()
        or off.mean() > _FEW
        or (rounded - times).abs().max() > _LATE
    ):
        return times
    sheet.notes.append(f"moved the time of row {first_few(times.index[off])} onto its step")
    return rounded


def in_order(sheet: Sheet, times: pd.Series, series: Collection[int]) -> pd.Series:
    """The times in rising order. None may occur twice. `series` holds the values that are read."""
    if (again := times.duplicated()).any():
        row = again.idxmax()
        first = (times == times[row]).idxmax()
        raise InputError(
            f"{sheet.file.at(row)}: {quoted(f'{times[row]:%Y-%m-%d %H:%M}')} is also the time of "
            f"row {first}. {_repeat_remedy(sheet, (first, row), series)}"
        )
    if (back := times.diff() < pd.Timedelta(0)).any():
        sheet.notes.append(
            "sorted the rows, which are out of order, first at row "
            f"{back.idxmax()}; check that their times are right"
        )
    return times.sort_values()
