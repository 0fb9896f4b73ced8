"""Checks of reservoirs: their water, their supply curves and the rivers' minimum flow."""

import numpy as np
import pandas as pd

from reserveflow.studies.common.verdict import worst
from reserveflow.studies.procurement.audit.saved import HOUR, Evidence


def reference(e: Evidence, column: str) -> pd.DataFrame:
    """A column of the water values for each hour and reservoir."""
    if e.water.empty:
        return pd.DataFrame(index=e.saved.times)
    table = e.water.pivot(index="time", columns="unit", values=column).asfreq(e.step * HOUR)
    hourly = table.ffill() if column == "water_value" else table.interpolate()
    return hourly.loc[e.saved.times, e.system.reservoirs.index]


def _passing(e: Evidence) -> pd.DataFrame:
    lakes = e.system.reservoirs
    return e.system.inflow.loc[e.saved.times, lakes.index] * (1 - lakes["storable_share"])


def _level_before(e: Evidence) -> pd.DataFrame:
    lakes = e.system.reservoirs
    start = reference(e, "guide_level")
    if e.settings["water"]["method"] == "foresight":
        start = start.assign(**lakes["initial_level"].dropna())
    return e.previous(e.units("level")[lakes.index], start)


def reservoir_balance(e: Evidence) -> float:
    lakes = e.system.reservoirs
    level, release, spill, output = (
        e.units(a)[lakes.index] for a in ("level", "release", "spill", "p")
    )
    stored = e.system.inflow.loc[e.saved.times, lakes.index] * lakes["storable_share"]
    return worst(
        abs(level - (_level_before(e) + e.step * (stored - release - spill))),
        -level,
        level - lakes["capacity"],
        -release,
        -spill,
        output - release - _passing(e),
    )


def along_curves(e: Evidence) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The water, the cost and the MW beyond the last step, when output fills the steps in order."""
    units, steps = e.system.units, e.system.hydro_steps
    left = e.units("curve_output")[steps["unit"].unique()].copy()
    water, cost, value = left * 0.0, left * 0.0, reference(e, "water_value")
    for step in steps.itertuples():
        turbines = (
            e.available[step.unit] * units.at[step.unit, "count"] * units.at[step.unit, "p_max"]
        )
        taken = np.minimum(
            left[step.unit], step.share * (turbines - _passing(e)[step.unit]).clip(lower=0)
        )
        left[step.unit] -= taken
        water[step.unit] += taken / step.efficiency
        cost[step.unit] += taken * (step.cost + step.premium * value[step.unit])
    return water, cost, left


def supply_curves(e: Evidence) -> float:
    """Output from storage takes the water that its steps need, and the rest is the river's."""
    water, _, beyond = along_curves(e)
    made = e.units("curve_output")[water.columns]
    river = e.units("p")[water.columns] - made
    lacking = water - e.units("release")[water.columns]
    return worst(-made, beyond, lacking, -river, river - _passing(e)[water.columns])


def minimum_flow(e: Evidence) -> float:
    """It holds on every day that begins with enough water for the day and its look-ahead."""
    lakes, units = e.system.reservoirs, e.system.units
    turbines = (units["count"] * units["p_max"])[lakes.index]
    least = e.system.availability.reindex(e.system.times, columns=lakes.index, fill_value=1.0)
    least = least * turbines * lakes["min_flow"]
    window = round((24 + e.settings["operation"]["look_ahead"]) / e.step)
    needed = e.step * least[::-1].rolling(window, min_periods=1).sum()[::-1].loc[e.saved.times]
    efficiency = e.system.hydro_steps.groupby("unit")["efficiency"].min()
    spare = _level_before(e) * efficiency.reindex(lakes.index, fill_value=1.0) - needed
    holds = spare.where(e.hour_of_day == 0, axis="index").ffill() > 1e-6
    firm = (e.units("p") - e.reserve("units", "down"))[lakes.index]
    return worst(least.loc[e.saved.times] * holds - firm)
