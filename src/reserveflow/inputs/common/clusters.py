"""Clusters of units with their series, and what the back-test and the plan both assume of plant."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

UNIT_SIZE = 400
BID = -10.0
"""Assumption: EUR/MWh at which subsidised and heat-led plant gives way."""
HEAT_LED_EFFICIENCY = 0.5
"""Assumption: power over the part of the fuel that is not charged to heat. It only sets the CO2."""
PUMPED_EFFICIENCY = 0.75
_ALWAYS_ONLINE = {"count": 1, "p_min": 0, "fixed_cost": 0, "start_cost": 0, "reserve_share": 0}


class Cluster(NamedTuple):
    """A row of units.csv with its series, each None if the row has none."""

    name: str
    unit: dict[str, Any]
    available: pd.Series | None = None
    cost: pd.Series | None = None
    must_run: pd.Series | None = None


def units_table(rows: Sequence[Cluster]) -> pd.DataFrame:
    """A row is always online and gives no reserve, unless it says otherwise."""
    units = [_ALWAYS_ONLINE | row.unit for row in rows]
    return pd.DataFrame(units, [row.name for row in rows]).round(4)


def series_table(rows: Sequence[Cluster], field: str, decimals: int) -> pd.DataFrame:
    found = {row.name: getattr(row, field) for row in rows}
    return pd.DataFrame({k: v for k, v in found.items() if v is not None}).round(decimals)
