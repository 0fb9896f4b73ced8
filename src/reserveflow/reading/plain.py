"""The quick way through a series that is already in the form we write."""

import csv
import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from reserveflow.reading import limits
from reserveflow.reading.names import clean
from reserveflow.reading.settings import FileSettings
from reserveflow.reading.sheet import check_size

_FIRST_STAMP = re.compile(rb"\d{4}-\d\d-\d\dT\d\d:00Z,")


def read_plain(file: FileSettings) -> pd.DataFrame | None:
    """The series of a UTF-8 CSV file with a finite number for every hour; None for any other."""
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
    if not (np.isfinite(values).all() and (np.diff(times) == np.timedelta64(1, "h")).all()):
        return None
    index = pd.date_range(times[0], periods=len(times), freq="h", unit="us", name="time")
    return pd.DataFrame(values, index=index, columns=names, copy=False)
