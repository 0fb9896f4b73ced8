"""Reading observed reserve prices and volumes. They are compared with, and never an input."""

from math import nan
from pathlib import Path

import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.inputs.past_year.record import read_zones
from reserveflow.reading import read_table
from reserveflow.reading.settings import file_settings
from reserveflow.reading.time.moments import parse_moments
from reserveflow.system.tables import DIRECTIONS

_KEYS = ["zone", "product", "direction"]


def read_reserves(file: str | Path, reading: Reading | None) -> dict[str, pd.DataFrame]:
    """The `price` and the `volume` by hour, in columns such as `DE afrr up`.

    A price of zero means that nothing was bought, and so is none. Shorter steps are averaged.
    """
    values = {"price": nan, "volume": nan}
    table = read_table(file, text=["time", *_KEYS], optional=values, options=reading, numbered=True)
    if table[list(values)].isna().all(axis=None):
        raise InputError(f"{file} has no price and no volume. Add a column of either name.")
    time = parse_moments(table["time"], file_settings(file, reading))
    zone, product, way = table["zone"].str.upper(), *(table[k].str.lower() for k in _KEYS[1:])
    name = zone + " " + product + " " + way
    wrong = ~zone.isin(read_zones().index) | ~way.isin(list(DIRECTIONS))
    if (wrong := wrong | pd.DataFrame({"name": name, "time": time}).duplicated()).any():
        raise InputError(
            f"{file}: {name[wrong].iloc[0]!r} at {time[wrong].iloc[0]} UTC is unknown or repeated. "
            "Give one row for each time, bidding zone, product and direction, up or down."
        )
    table["price"] = table["price"].where(table["price"] > 0)
    hourly = table[list(values)].groupby([time.dt.floor("h"), name]).mean()
    return {column: hourly[column].unstack().dropna(axis=1, how="all") for column in values}
