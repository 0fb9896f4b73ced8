"""Time series on a regular UTC index."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.reading.table import read_table


@dataclass(frozen=True)
class SeriesFile:
    """The series of one file."""

    values: pd.DataFrame
    """Floats on a regular naive-UTC index named `time`, which marks the start of each step."""
    notes: tuple[str, ...]
    """What was filled or left out."""


def read_series(
    path: str | Path,
    *,
    columns: Sequence[str] | None = None,
    step: str | None = "1h",
    start: str | dt.date | None = None,
    options: Reading | None = None,
) -> SeriesFile:
    """Read series. `start` is the first hour of a file that has no time stamps."""
    table = read_table(path, options=options)
    if start is None:
        stamps = pd.to_datetime(table.pop(table.columns[0]), utc=True)
        table.index = pd.DatetimeIndex(stamps).tz_localize(None)
    else:
        table.index = pd.date_range(start, periods=len(table), freq="h")
    values = (table if columns is None else table[list(columns)]).astype(float)
    if step is not None:
        values = values.resample(step).mean().ffill()
    return SeriesFile(values.rename_axis("time"), ())
