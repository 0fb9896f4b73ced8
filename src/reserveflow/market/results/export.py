"""Saving a solved case as a network that plain PyPSA opens."""

from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

from reserveflow.market.model.network import add_series, build_network
from reserveflow.market.results.schedule import (
    AS_GENERATORS,
    FORMAT_VERSION,
    Schedule,
    is_by_area,
    place,
)
from reserveflow.system.tables import System
from reserveflow.workflow.output import atomic


def _price_water(n: pypsa.Network, schedule: Schedule, system: System) -> None:
    """Reservoirs in PyPSA's own terms, so that a plain `n.optimize` finds no free water.

    Each bids the water value of the run, and can make no more than the water that the period had.
    What the river made without drawing on it must run, since that water costs nothing.
    """
    lakes, times, step = system.reservoirs.index, schedule.times, schedule.step
    bids = (system.costs(times) + system.units["markup"])[lakes] + schedule["water_value"]
    inflow, drawn = system.inflow.loc[times, lakes], schedule["release"] + schedule["spill"]
    storable = inflow * system.reservoirs["storable_share"]
    first = times.to_series().diff() != pd.Timedelta(hours=step)
    initial = (schedule["level"] + step * (drawn - storable))[first].sum()
    if schedule.joins:
        initial += (schedule.joins["level"] - schedule["level"].shift()).sum()
    river = np.minimum(schedule["output"][lakes], inflow - storable) / system.capacity[lakes]
    series = n.c.generators.dynamic
    others = series["marginal_cost"].columns.difference(lakes, sort=False)
    series["marginal_cost"] = series["marginal_cost"][others]
    add_series(n, "generators", "marginal_cost", bids)
    add_series(
        n, "generators", "p_min_pu", river.fillna(0.0).clip(0, system.available(times)[lakes])
    )
    n.generators.loc[lakes, "e_sum_max"] = initial.clip(lower=0.0) + step * inflow.sum()


def write_schedule(schedule: Schedule, system: System, path: str | Path) -> None:
    """Write the network with its results. An area's series stand at its first zone."""
    price = schedule.settings["penalties"]["load_shedding"]
    n = build_network(
        system, schedule.times, shedding_price=price, zones_with_losses=schedule["loss"].columns
    )
    _price_water(n, schedule, system)
    first_zone = system.zones.reset_index().groupby("area")["zone"].first()

    def store(component: str, attribute: str, table: pd.DataFrame) -> None:
        if not table.empty:
            table = table.rename_axis(index="snapshot", columns="name")
            n.components[component].dynamic[attribute] = table

    for name, table in schedule.series.items():
        if name == "output":
            others = [
                sign * schedule[other].set_axis(names_of(schedule[other].columns), axis="columns")
                for other, (names_of, sign) in AS_GENERATORS.items()
            ]
            table = pd.concat([table, *others], axis="columns", sort=False)
        elif name in (*AS_GENERATORS, "element_price"):
            continue
        elif is_by_area(name):
            table = table.rename(columns=first_zone)
        store(*place(name), table)
    store("loads", "p", schedule["load"])
    store("links", "p1", -schedule["flow"])
    store("storage_units", "p", schedule["discharge"] - schedule["charge"])
    for static in (n.generators, n.links, n.storage_units):
        static["p_nom_opt"] = static["p_nom"]

    n._objective = float(schedule.windows["cost"].sum())  # PyPSA's mark of a solved network
    n.name = "reserveflow (synthetic weather)" if system.synthetic else "reserveflow"
    shadow = schedule["element_price"].to_numpy()
    binding = np.nonzero(shadow)
    windows = schedule.windows.astype({"time": "str"})
    n.meta = {
        "reserveflow": {
            "format": FORMAT_VERSION,
            "synthetic_weather": system.synthetic,
            "settings": schedule.settings,
            "services": schedule.services,
            "flexible": list(system.units.index[system.units["role"] == "load"]),
            "columns": {name: list(table.columns) for name, table in schedule.series.items()},
            "element_price": [part.tolist() for part in (*binding, shadow[binding])],
            "windows": windows.astype(object).where(windows.notna(), None).to_dict("list"),
        }
    }
    if schedule.joins:
        joins = {name: table.rename(str).to_dict("split") for name, table in schedule.joins.items()}
        n.meta["reserveflow"]["joins"] = joins
    with atomic(path) as scratch:
        n.export_to_netcdf(scratch, compression={"zlib": True, "complevel": 1, "shuffle": False})
