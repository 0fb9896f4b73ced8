"""The Nordic reservoirs of a past year, with the inflow that follows from their levels."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reserveflow.config.backtest import Calibration
from reserveflow.inputs.common.calibrated import (
    MIN_FLOW,
    hydro_steps,
    inflow_shares_in,
    storable_shares,
)
from reserveflow.inputs.common.clusters import Cluster
from reserveflow.inputs.common.tables import in_shares
from reserveflow.inputs.past_year.record import Record


def reservoir_levels(record: Record) -> pd.DataFrame:
    """MWh by zone at the year's start, at each week's end, and at the year's end."""
    levels, capacity = record.levels, 1e3 * record.zones["reservoir_gwh"].dropna()
    start, end = record.hours[0], record.hours[-1] + pd.Timedelta(hours=1)
    inside = levels.index[(levels.index > start + pd.Timedelta(days=3))]
    marks = inside[inside < end - pd.Timedelta(days=3)].union([start, end])
    levels = levels.reindex(levels.index.union(marks)).interpolate("time", limit_direction="both")
    return levels.loc[marks].clip(upper=capacity, axis="columns")


def derived_inflow(record: Record) -> pd.DataFrame:
    """inflow = the zone's hydro output + the rise of its reservoirs

    It is constant within each week, and leaves out spill. A week that comes out negative is set
    to zero, and the zone's year scaled back to its sum.
    """
    levels = reservoir_levels(record)
    week = levels.index.searchsorted(record.hours, side="right") - 1
    rise = np.diff(levels, axis=0) / np.bincount(week)[:, None]
    inflow = record.output("hydro")[levels.columns].groupby(week).transform("mean") + rise[week]
    possible = inflow.clip(lower=0.0)
    return possible * inflow.sum() / possible.sum()


def _past_inflow(record: Record, by_node: pd.DataFrame, calibration: Calibration) -> pd.DataFrame:
    """A zone has its share of its market node: the normal one by month, or that of its output."""
    node = record.zones["node"][record.levels.columns]
    share = in_shares(record.output("hydro").mean()[node.index], node).to_numpy()
    if calibration.zonal_hydro:
        share = inflow_shares_in(by_node.index.get_level_values("week"))[node.index].to_numpy()
    return by_node[node] * share * calibration.normal_inflow


def hydro_tables(
    record: Record, past_inflow: pd.DataFrame, calibration: Calibration
) -> dict[str, pd.DataFrame]:
    """`past_inflow` is by market node."""
    lakes = record.zones.dropna(subset="reservoir_gwh")
    names, capacity = pd.Index(lakes.index + " hydro"), 1e3 * lakes["reservoir_gwh"]
    past = _past_inflow(record, past_inflow, calibration)
    reservoirs = {
        "capacity": capacity,
        "storable_share": storable_shares(capacity, past.mean(), calibration),
        "initial_level": reservoir_levels(record).iloc[0],
        "min_flow": MIN_FLOW,
    }
    return {
        "reservoirs": pd.DataFrame(reservoirs).loc[lakes.index].set_axis(names),
        "hydro_steps": hydro_steps(lakes["country"].set_axis(names), calibration),
        "inflow": derived_inflow(record).set_axis(names, axis="columns").round(1),
        "past_inflow": past.set_axis(names, axis="columns").round(1),
    }


def hydro_rows(record: Record, required: pd.Series, calibration: Calibration) -> Iterator[Cluster]:
    """The turbines are the year's highest output, and the reserve that they held beside it."""
    area = record.zones.dropna(subset="reservoir_gwh")["area"]
    highest = pd.Series({zone: record.capacity(zone, "hydro") for zone in area.index})
    held = in_shares(highest, area) * area.map(required) * (area != "FI")
    for zone, size in (highest + held).items():
        unit = {"zone": zone, "carrier": "hydro", "p_max": size, "marginal_cost": 0.0}
        unit |= {"p_min": calibration.hydro_min_load * size, "co2": 0.0}
        yield Cluster(f"{zone} hydro", unit | {"reserve_share": calibration.hydro_reserve_share})
