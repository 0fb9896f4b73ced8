"""A table's column of times, which may repeat, be in any order, or be empty."""

import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.problems import quoted
from reserveflow.reading.settings import FileSettings
from reserveflow.reading.spelling.stamps import (
    STAMP,
    parse_clock,
    parse_dates,
    parse_offsets,
    split,
)

IN_UTC = "in UTC"
"""In a table's `attrs`, the columns whose header said so before they took our names."""


def parse_moments(cells: pd.Series, file: FileSettings) -> pd.Series:
    """Naive UTC. A time without an offset is in the configured zone, unless its column says UTC."""
    given = cells.dropna().drop_duplicates()
    if given.empty:
        return pd.Series(pd.NaT, cells.index, dtype="datetime64[us]")
    groups = split(given, STAMP, file)
    wall = parse_dates(groups["date"], file, None) + pd.to_timedelta(parse_clock(groups, file), "s")
    offsets = parse_offsets(groups)
    zone = None if cells.name in cells.attrs.get(IN_UTC, ()) else file.value("timezone")
    local = wall.dt.tz_localize(zone or "UTC", ambiguous="NaT", nonexistent="NaT")
    times = (wall - pd.to_timedelta(offsets, "min")).fillna(local.dt.tz_convert(None))
    if (unclear := times.isna() | (groups["zone"].notna() & offsets.isna())).any():
        row = unclear.idxmax()
        raise InputError(
            f"{file.at(row)}: {quoted(given[row])} is not a clear time. Write it with its "
            "offset, as in 2030-01-07T00:00Z."
        )
    return cells.map(times.set_axis(given)).astype("datetime64[us]")


def refuse_unread_times(others: pd.DataFrame, file: FileSettings) -> None:
    """For a table without its optional `time`, whose rows would then all hold at once."""
    for name, cells in others.items():
        distinct = cells.dropna().drop_duplicates()
        if len(distinct) > 1 and distinct.str.fullmatch(STAMP).all():
            raise InputError(
                f"{file.path}: the column {quoted(name)} holds times, and is not read. Name it "
                "time if each row holds only then, or delete it if all rows always hold."
            )
