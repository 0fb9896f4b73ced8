"""The quick way through a series that is already in the form we write."""

import csv
import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from reserveflow.reading import limits
from reserveflow.reading.formats.sheet import check_size
from reserveflow.reading.settings import FileSettings
from reserveflow.reading.spelling.names import clean

_FIRST_STAMP = re.compile(rb"\d{4}-\d\d-\d\dT\d\d:00Z,")
_STEPS = np.array([60, 30, 15], dtype="timedelta64[m]")


def read_plain(file: FileSettings) -> pd.DataFrame | None:
    """The series of a UTF-8 CSV file with a finite number for every step; None for any other."""
    if file.own.decimal == "," or file.own.encoding:
        return None
    try:
        check_size(file)
        with file.path.open("rb") as stream:
            first, second = stream.readline(1_000_000), stream.readline(100)
        if not _FIRST_STAMP.match(second):
            return None
        time, *names = map(clean, next(csv.reader([first.decode()], skipinitialspace=True)))
        distinct = "" not in names and len(set(names)) == len(names) < limits.MAX_COLUMNS
        if time != "time" or not distinct:
            return None
        types = {"time": pa.timestamp("us", "UTC")} | {
            str(i): pa.float64() for i in range(len(names))
        }
        table = pyarrow.csv.read_csv(
            file.path,
            pyarrow.csv.ReadOptions(
                column_names=list(types), skip_rows=1, use_threads=False, block_size=1 << 24
            ),
            convert_options=pyarrow.csv.ConvertOptions(column_types=types),
        )
    except (OSError, ValueError, csv.Error, pa.ArrowException):
        return None
    times = table["time"].to_numpy()
    values = np.array([column.to_numpy() for column in table.columns[1:]]).T
    steps = np.unique(np.diff(times)) if len(times) > 1 else _STEPS[:1]
    if not (np.isfinite(values).all() and len(steps) == 1 and steps[0] in _STEPS):
        return None
    every = pd.Timedelta(steps[0])
    index = pd.date_range(times[0], periods=len(times), freq=every, unit="us", name="time")
    return pd.DataFrame(values, index=index, columns=names, copy=False)
