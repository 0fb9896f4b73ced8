"""Water and stored energy at one value in both runs.

Each run bids its water at its own value, and counts that value as a cost. A project that makes
water dearer would then seem to raise the cost of all hydro output. So both totals are corrected
to what the runs leave behind at the end of each stretch, at the mean of their two values.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from reserveflow.market.results.schedule import Schedule, read_schedule
from reserveflow.system.period import DAY
from reserveflow.workflow.output import read_result

_SERIES = ("release", "spill", "water_value_reference", "curve_premium", "stored", "price")


class Stocks(NamedTuple):
    """One case of one run."""

    schedule: Schedule
    storage: pd.DataFrame
    country: pd.Series
    """Of each row of units and storage."""


def read_stocks(network: str, system: str) -> Stocks:
    files = {name: Path(system, f"{name}.csv") for name in ("zones", "units", "storage")}
    tables = {name: read_result(file) for name, file in files.items() if file.exists()}
    columns = ["unit", "zone", "p_max", "capacity", "efficiency"]
    storage = tables.get("storage", pd.DataFrame(columns=columns)).set_index("unit")
    zone = pd.concat([tables["units"].set_index("unit")["zone"], storage["zone"]])
    country = zone.map(tables["zones"].set_index("zone")["country"])
    return Stocks(read_schedule(network, *_SERIES), storage, country)


def _stretches(schedule: Schedule) -> np.ndarray:
    jumps = schedule.times.to_series().diff() != pd.Timedelta(hours=schedule.step)
    return jumps.cumsum().to_numpy()


def _water(own: Schedule, other: Schedule) -> pd.DataFrame:
    """draw x (the common value at the end - its own) + the steps' premium x (common - own value)"""
    value = own["water_value_reference"]
    common = (value + other["water_value_reference"]) / 2
    at_end = common.groupby(_stretches(own)).transform("last")
    premium = own["curve_premium"].reindex_like(value).fillna(0.0)
    return own.step * (
        (own["release"] + own["spill"]) * (at_end - value) + premium * (common - value)
    )


def _storage(own: Stocks, other: Schedule) -> pd.DataFrame:
    """What a stretch ends with less than it began, as power at the last day's median price."""
    schedule, table, stretch = own.schedule, own.storage, _stretches(own.schedule)
    price = ((schedule["price"] + other["price"]) / 2).groupby(stretch)
    last_day = price.apply(lambda prices: prices.tail(round(DAY / schedule.step)).median())
    level = schedule.settings["operation"]["storage_level"]
    start = (level * table["capacity"] * (table["p_max"] > 0)).to_numpy(float)
    left = schedule["stored"][table.index].groupby(stretch).tail(1)
    worth = last_day[table["zone"]].to_numpy() * np.sqrt(table["efficiency"].to_numpy(float))
    return ((start - left) * worth).reindex(schedule.times, fill_value=0.0)


def correction(own: Stocks, other: Stocks) -> pd.DataFrame:
    """Steps x reservoirs and storage: the EUR to add to the cost of `own`."""
    parts = [_water(own.schedule, other.schedule), _storage(own, other.schedule)]
    return pd.concat(parts, axis="columns", sort=False)
