"""Saving a solved case as a network that plain PyPSA opens."""

from pathlib import Path

import numpy as np
import pandas as pd

from reserveflow.market.model.network import build_network
from reserveflow.market.results.schedule import AS_GENERATORS, FORMAT_VERSION, Schedule, place
from reserveflow.system.tables import System
from reserveflow.workflow.output import atomic


def write_schedule(schedule: Schedule, system: System, path: str | Path) -> None:
    """Write the network with its results. An area's series stand at its first zone."""
    price = schedule.settings["penalties"]["load_shedding"]
    n = build_network(
        system, schedule.times, shedding_price=price, zones_with_losses=schedule["loss"].columns
    )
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
        elif place(name)[0] == "buses" and name != "price":
            table = table.rename(columns=first_zone)
        store(*place(name), table)
    store("loads", "p", schedule["load"])
    store("links", "p1", -schedule["flow"])
    store("storage_units", "p", schedule["discharge"] - schedule["charge"])
    for static in (n.generators, n.links, n.storage_units):
        static["p_nom_opt"] = static["p_nom"]

    n.name = "reserveflow (synthetic weather)" if system.synthetic else "reserveflow"
    shadow = schedule["element_price"].to_numpy()
    binding = np.nonzero(shadow)
    n.meta = {
        "reserveflow": {
            "format": FORMAT_VERSION,
            "synthetic_weather": system.synthetic,
            "settings": schedule.settings,
            "services": schedule.services,
            "flexible": list(system.units.index[system.units["role"] == "load"]),
            "columns": {name: list(table.columns) for name, table in schedule.series.items()},
            "element_price": [part.tolist() for part in (*binding, shadow[binding])],
            "windows": schedule.windows.astype({"time": "str"}).to_dict("list"),
        }
    }
    with atomic(path) as scratch:
        n.export_to_netcdf(scratch, compression={"zlib": True, "complevel": 1, "shuffle": False})
