"""The system tables as a PyPSA network."""

import numpy as np
import pandas as pd
import pypsa

from reserveflow.market.schedule import SHEDDING, shedding_names
from reserveflow.system.tables import System

if pypsa.options.api.legacy_string_dtype is None:  # PyPSA warns until someone chooses
    pypsa.options.api.legacy_string_dtype = False


def build_network(
    system: System, hours: pd.DatetimeIndex, *, shedding_price: float
) -> pypsa.Network:
    """A bus and a load per zone, a generator per row of units, and a link per corridor.

    Commitment, reservoirs, PTDFs and reserves are not PyPSA's own here: they enter through
    `extra_functionality`, which keeps the matrix small.
    """
    zones, units, corridors, storage = system.zones, system.units, system.corridors, system.storage
    n = pypsa.Network()
    n.set_snapshots(hours.rename("snapshot"))
    carriers = {"AC", SHEDDING, *units["carrier"], *storage["carrier"], *corridors["type"]}
    n.add("Carrier", sorted(carriers))

    def add(component: str, names: pd.Index, **attributes: object) -> None:
        if len(names):
            plain = {
                k: v.to_numpy() if isinstance(v, pd.Series) else v for k, v in attributes.items()
            }
            n.add(component, names, **plain)

    add(
        "Bus",
        zones.index,
        x=zones["lon"].fillna(0.0),
        y=zones["lat"].fillna(0.0),
        **zones[["country", "area", "region"]],
    )
    add("Load", zones.index, bus=zones.index)
    add(
        "Generator",
        units.index,
        bus=units["zone"],
        p_nom=system.capacity,
        **units[["carrier", "marginal_cost"]],
    )
    peak = system.load[zones.index].max().clip(lower=1.0)
    add(
        "Generator",
        shedding_names(zones.index),
        bus=zones.index,
        carrier=SHEDDING,
        p_nom=peak,
        marginal_cost=shedding_price,
    )
    size = corridors[["ntc_forward", "ntc_backward"]].max(axis="columns")
    add(
        "Link",
        corridors.index,
        bus0=corridors["from_zone"],
        bus1=corridors["to_zone"],
        carrier=corridors["type"],
        p_nom=size,
        p_max_pu=(corridors["ntc_forward"] / size).fillna(0.0),
        p_min_pu=-(corridors["ntc_backward"] / size).fillna(0.0),
    )
    add(
        "StorageUnit",
        storage.index,
        bus=storage["zone"],
        p_nom=storage["p_max"],
        max_hours=(storage["capacity"] / storage["p_max"]).where(storage["p_max"] > 0, 0.0),
        efficiency_store=np.sqrt(storage["efficiency"]),
        efficiency_dispatch=np.sqrt(storage["efficiency"]),
        **storage[["carrier", "marginal_cost"]],
    )

    load = system.load.loc[hours, zones.index]
    sheddable = (load.clip(lower=0.0) / peak).set_axis(shedding_names(zones.index), axis="columns")
    available = pd.concat([system.availability.loc[hours], sheddable], axis="columns", sort=False)
    n.loads_t["p_set"] = load.rename_axis(index="snapshot", columns="name")
    n.generators_t["p_max_pu"] = available.rename_axis(index="snapshot", columns="name")
    return n
