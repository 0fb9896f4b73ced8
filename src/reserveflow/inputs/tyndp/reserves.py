"""ERAA's requirements: FRR for the market to buy, and FCR held back from it."""

from dataclasses import replace

import pandas as pd

from reserveflow.config.plan import Plan
from reserveflow.inputs.common.tables import read_data
from reserveflow.system.names import require_known
from reserveflow.system.tables import System


def by_zone(zones: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """`fcr` and `frr` in MW. NO1, NO2 and NO5 have equal parts, as in the later editions."""
    table = read_data("plan/requirements", index="node")
    table = table.loc[table["edition"] == plan.requirements, ["fcr", "frr"]]
    parts = zones["node"].map(zones["node"].value_counts())
    return table.loc[zones["node"]].set_axis(zones.index).div(parts, axis="index").round(1)


def both_ways(frr: pd.Series, plan: Plan) -> pd.DataFrame:
    """`up` and `down`, from the one figure that ERAA has for a zone."""
    require_known(plan.downward_share, frr.index, "zone", "plan.downward_share")
    down = frr * pd.Series(plan.downward_share, dtype=float).reindex(frr.index, fill_value=1.0)
    return pd.DataFrame({"up": frr, "down": down.round(1)})


def requirements(zones: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    return both_ways(by_zone(zones, plan)["frr"], plan).reset_index(names="area")


def hold_fcr_back(system: System, fcr: pd.Series) -> System:
    """Take each zone's FCR off its reservoirs' turbines, else its batteries, else its gas plant."""
    units, storage = system.units.copy(), system.storage.copy()
    for zone, mw in fcr.items():
        battery = f"{zone} battery"
        if (name := f"{zone} hydro") in system.reservoirs.index:
            units.loc[name, "p_max"] -= mw / system.availability[name].min()
        elif battery in storage.index:
            storage.loc[battery, ["p_max", "capacity"]] *= 1 - mw / storage.at[battery, "p_max"]
        else:
            name = next(
                n for kind in ("turbine", "new") if (n := f"{zone} gas {kind}") in units.index
            )
            units.loc[name, "p_max"] -= mw / system.availability[name].mean() / units["count"][name]
    return replace(system, units=units.round(4), storage=storage.round(4))
