"""Small files in many forms."""

import pandas as pd

from reserveflow.reading import read_series

QUARTERS = [f"2030-01-13 00:{minute:02}" for minute in (0, 15, 30, 45)]


def lines(header, *columns, times=QUARTERS):
    """A file with the times and `columns`, in which a single cell stands for all of its column."""
    columns = [c if isinstance(c, list) else [c] * len(times) for c in columns]
    rows = (",".join(map(str, row)) for row in zip(times, *columns, strict=True))
    return "\n".join([header, *rows]) + "\n"


def power(path, column="A", **how):
    """One column in MW, at the file's own step."""
    return read_series(path, columns=[column], step=None, as_power=True, **how).values[column]


def span(start, count, step="h"):
    return pd.date_range(start, periods=count, freq=step)
