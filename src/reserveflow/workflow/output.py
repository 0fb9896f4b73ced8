"""Writing results: whole or not at all, safe in spreadsheets, and labelled when synthetic."""

import csv
import errno
import io
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from reserveflow.errors import InputError, ReserveflowError

TIME_FORMAT = "%Y-%m-%dT%H:%MZ"
SYNTHETIC_COLUMN = "weather"
_NAMES = (
    *("case", "reference", "scenario", "hydrology", "product", "unit", "carrier", "corridor"),
    *("zone", "area", "country", "region", "from_zone", "to_zone", "from_region", "to_region"),
    *("lowest_in", "highest_in", "element", "block", "project", "climate"),
)
"""Columns that hold a user's names, which stay text even if they look like numbers."""
_BY_PLACE = {
    **{"energy_prices": 2, "reserve_prices": 4, "reservation_values": 3},
    **{"backtest_prices": 1, "backtest_reserve_prices": 3},
}
"""Tables whose columns after the first so many have users' names, and hold numbers."""
_LEAST_ROOM = 1_000_000
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path for a file or folder, which becomes `path` only on success."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        yield scratch
        if scratch.is_dir():
            _remove(target)
        scratch.replace(target)
    except (OSError, RuntimeError) as error:  # netCDF does not say why it could not write
        is_full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        if is_full or shutil.disk_usage(target.parent).free < _LEAST_ROOM:
            raise ReserveflowError(
                f"The disk is full, so {target} was not written. Free some space and run again."
            ) from error
        raise
    finally:
        _remove(scratch)


def as_text(value: object) -> object:
    if isinstance(value, str) and value.lstrip("'").startswith(_FORMULA_STARTS):
        return "'" + value
    return value


def _from_text(value: object) -> object:
    if isinstance(value, str) and value[:1] == "'" and as_text(value[1:]) == value:
        return value[1:]
    return value


def write_table(table: pd.DataFrame, path: str | Path, *, synthetic: bool = False) -> None:
    """Write a result table as CSV, without its index.

    Text that a spreadsheet would run as a formula gets a leading apostrophe. With
    `synthetic`, a last column says that the weather was not measured.
    """
    table = table.rename(columns=as_text)
    for column in table.columns:
        if pd.api.types.is_float_dtype(table[column]):
            table[column] = table[column].round(9) + 0.0
        elif table[column].dtype.kind == "O":
            table[column] = table[column].map(as_text)
    if synthetic:
        table.insert(len(table.columns), SYNTHETIC_COLUMN, "synthetic", allow_duplicates=True)
    with atomic(path) as scratch:
        table.to_csv(scratch, index=False, date_format=TIME_FORMAT, float_format="%.14g")


def write_hourly(series: pd.DataFrame, path: str | Path) -> None:
    """Write numbers on an index of times as CSV, with every digit.

    Arrow does that several times as fast as pandas, but would quote the whole header.
    """
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(["time", *map(as_text, series.columns)])
    columns = [series.index.strftime(TIME_FORMAT), *series.to_numpy(float).T]
    table = pa.table(
        [pa.array(column, from_pandas=True) for column in columns],
        names=[str(number) for number in range(len(columns))],
    )
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    with atomic(path) as scratch, scratch.open("wb") as file:
        file.write(header.getvalue().encode())
        pyarrow.csv.write_csv(table, file, options)


def _parsed(path: str | Path, **how: Any) -> pd.DataFrame:
    try:
        table = pd.read_csv(path, keep_default_na=False, na_values=[""], **how)
    except ValueError as error:
        raise damaged(path, str(error).strip()) from None
    if len(table.columns) == 1 and re.search("[;\t]", table.columns[0]):
        raise damaged(path, "its columns are not separated by commas")
    return table


def damaged(path: str | Path, why: str) -> InputError:
    return InputError(
        f"{path} is not as the run wrote it ({why}). Restore it, or delete it and run again."
    )


def read_result(path: str | Path) -> pd.DataFrame:
    """Read back what `write_table` wrote, with `time` parsed and names as they were given."""
    ours = _parsed(path, nrows=0).columns[: _BY_PLACE.get(Path(path).stem)]
    table = _parsed(path, dtype=dict.fromkeys(ours.intersection(_NAMES), "str"))
    table = table.iloc[:, :-1] if is_synthetic(path) else table
    for column in table.columns:
        if column == "time":
            table[column] = pd.to_datetime(table[column], format=TIME_FORMAT, errors="coerce")
        elif table[column].dtype.kind == "O":
            table[column] = table[column].map(_from_text)
    if "time" in table and table["time"].hasnans:
        raise damaged(path, "its times have another form")
    return table.rename(columns=_from_text)


def is_synthetic(path: str | Path) -> bool:
    """Whether a result table is labelled as resting on synthetic weather."""
    last = _parsed(path, nrows=1).iloc[:, -1]
    return str(last.name).partition(".")[0] == SYNTHETIC_COLUMN and set(last) <= {"synthetic"}
