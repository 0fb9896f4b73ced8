"""Days that are cut into numbered periods, as British settlement data is."""

import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.formats.sheet import Sheet
from reserveflow.reading.problems import quoted
from reserveflow.reading.spelling.names import bare_key

_MINUTES = (60, 30, 15, 5)


def is_british(sheet: Sheet) -> bool:
    """Whether the header is that of Elexon and NESO, whose periods are British half-hours."""
    return {"settlementdate", "settlementperiod"} <= set(map(bare_key, sheet.header[:50]))


def is_change_day(times: pd.Series, month: int) -> pd.Series:
    """Which times are on the last Sunday of March or October, when Europe changes its clocks."""
    return (times.dt.month == month) & (times.dt.day >= 25) & (times.dt.day_of_week == 6)


def counts_hours(hours: pd.Series, dates: pd.Series) -> bool:
    """Whether hours from 1 are counted from midnight, so that a day can have 23 or 25."""
    days = hours.groupby(dates).agg(["min", "max", "size"])
    short = (
        is_change_day(days.index.to_series(), month=3) & (days["max"] == 23) & (days["size"] == 23)
    )
    return bool(days["min"].min() == 1 and (hours.max() == 25 or short.any()))


def period_minutes(sheet: Sheet, position: int, numbers: pd.Series, dates: pd.Series) -> int:
    """How long a period is, from the number of them in a day."""
    file, name, most = sheet.file, quoted(sheet.header[position]), numbers.max()
    if (zero := numbers == 0).any():
        raise InputError(
            f"{file.at(zero.idxmax())}: the column {name} has a period 0. Number each day's "
            "periods from 1, or give times."
        )
    if file.own.period_minutes:
        return file.own.period_minutes
    if is_british(sheet) and most <= 50 and (dates.nunique() == 1 or most > 25):
        return 30
    for minutes in _MINUTES:
        if most * minutes in (23 * 60, 24 * 60, 25 * 60):
            return minutes
    raise InputError(
        f"{file.path}: the periods in the column {name} run up to {most}, which does not tell "
        f"how long they are. Say so, as in {file.setting('period_minutes', 15)}."
    )
