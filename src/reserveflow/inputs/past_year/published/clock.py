"""The clocks of the back-test's files, and the hours of its year."""

import pandas as pd

from reserveflow.errors import InputError
from reserveflow.inputs.series.profile import hours_of

CET = "Europe/Oslo"
LONGEST_GAP = 7 * 24


def in_row_order(table: pd.DataFrame, year: int, *, per_hour: int = 1) -> pd.DataFrame:
    """A year of rows on the Central European clock, with a filler for the skipped spring hour."""
    start, end = (pd.Timestamp(y, 1, 1, tz=CET) for y in (year, year + 1))
    times = pd.date_range(start, end, freq=f"{60 // per_hour}min", inclusive="left")
    if len(table) != len(times) + per_hour:
        raise InputError(f"A file of {year} has {len(table):,} rows. Fetch it again.")
    spring = int((times.tz_localize(None) - times.tz_convert(None)).argmax())
    kept = pd.concat([table.iloc[:spring], table.iloc[spring + per_hour :]])
    return kept.set_axis(times.tz_convert(None)).astype(float).resample("h").mean()


def from_wall_clock(table: pd.DataFrame, zone: str = CET) -> pd.DataFrame:
    """Hourly means in UTC. The hours around a change of the clock are left open."""
    times = table.index.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").tz_convert(None)
    return table.set_axis(times)[times.notna()].astype(float).resample("h").mean()


def whole_year(table: pd.DataFrame, year: int) -> pd.DataFrame:
    """Every hour of the UTC year. Gaps of up to a week are interpolated."""
    table = table.reindex(hours_of(year))
    filled = table.interpolate(limit=LONGEST_GAP // 2, limit_direction="both")
    if lacking := list(filled.columns[filled.isna().any()]):
        raise InputError(f"The series {lacking[0]} lacks over a week of {year}. Fetch it again.")
    return filled
