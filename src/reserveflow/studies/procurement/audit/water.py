"""Checks of reservoirs: their water, their supply curves, their reserve and minimum flow."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reserveflow.studies.common.verdict import worst
from reserveflow.studies.procurement.audit.offers import largest_share, spinning_up, terms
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
        start = start.assign(**lakes.dropna(subset="water_value")["initial_level"].dropna())
    return e.previous(e.units("level")[lakes.index], start, "level")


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


def in_bands(e: Evidence) -> bool:
    along = e.settings["operation"]["reserve_along_curves"]
    return bool(along and e.products and len(e.system.hydro_steps))


def _bands(e: Evidence) -> Iterator[tuple[pd.DataFrame, pd.Series]]:
    """The output of each band, and its share of every step: least, down, up and the rest."""
    units = e.system.units.loc[e.system.hydro_steps["unit"].unique()]
    left, rest = e.units("curve_output")[units.index], pd.Series(1.0, units.index)
    if in_bands(e):
        shares = {}
        for way in ("down", "up"):
            may = sum(terms(units, product, way)["share"] for product in e.products.values()) > 0
            shares[way] = largest_share(e, units, way) * may
        least = (units["p_min"] / units["p_max"]).fillna(0.0) * (sum(shares.values()) > 0)
        for band, share in {"least": least, **shares}.items():
            output = e.units(f"curve_{band}")[units.index]
            yield output, share
            left, rest = left - output, rest - share
    yield left, rest


def _turbines(e: Evidence) -> pd.DataFrame:
    """Those that the river leaves."""
    units, river = e.system.units, _passing(e)
    return ((e.available * units["count"] * units["p_max"])[river.columns] - river).clip(lower=0)


def along_curves(e: Evidence) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The water, the cost and the MW out of range, when each band fills its steps in order."""
    steps, turbines, value = e.system.hydro_steps, _turbines(e), reference(e, "water_value")
    water, cost, beyond = (e.units("p")[steps["unit"].unique()] * 0.0 for _ in range(3))
    for output, share in _bands(e):
        left = output.copy()
        for step in steps.itertuples():
            taken = np.minimum(left[step.unit], step.share * share[step.unit] * turbines[step.unit])
            left[step.unit] -= taken
            water[step.unit] += taken / step.efficiency
            cost[step.unit] += taken * (step.cost + step.premium * value[step.unit])
        beyond += left + (-output).clip(lower=0)
    return water, cost, beyond


def reserve_along_curves(e: Evidence) -> float:
    """The stations of each step run at their minimum, and hold no more than their share."""
    (least, minimum), (down, _), (up, share), _ = _bands(e)
    river = e.units("p") - e.units("curve_output")
    online = e.units("online") * e.available * e.system.units["p_max"] - river
    excesses = (
        online * minimum - least,
        e.reserve("units", "down") - down,
        spinning_up(e) + up - online * share,
        e.reserve("units", "up") + up - _turbines(e) * share,
    )
    return worst(*(excess[least.columns] for excess in excesses))


def water_behind_reserve(e: Evidence) -> float:
    """Upward reserve can be delivered from the level at the hour's end, and from what is spilt."""
    names, hours = e.system.reservoirs.index, e.settings["operation"]["storage_backing"]
    level, release, spill, output = (e.units(a)[names] for a in ("level", "release", "spill", "p"))
    level = level.groupby((e.hour_of_day % 1 == 0).cumsum()).transform("last")
    curved = names.isin(e.system.hydro_steps["unit"])
    river = output - e.units("curve_output")[names] - release * ~curved
    efficiency = e.system.hydro_steps.groupby("unit")["efficiency"].min()
    needed = hours * e.reserve("units", "up")[names] / efficiency.reindex(names, fill_value=1.0)
    return worst(needed - level - min(hours, 1) * (spill + _passing(e) - river))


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
