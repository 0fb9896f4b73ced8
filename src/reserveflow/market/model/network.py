"""The system tables as a PyPSA network."""

from copy import deepcopy

import numpy as np
import pandas as pd
import pypsa

from reserveflow.market.model.names import (
    BIDS,
    LARGEST_LOSS,
    LOSSES,
    NEIGHBOUR,
    SHEDDING,
    loss_names,
    shedding_names,
)
from reserveflow.system.tables import WAYS, System

if pypsa.options.api.legacy_string_dtype is None:  # PyPSA warns until someone chooses
    pypsa.options.api.legacy_string_dtype = False

_EMPTY = pypsa.Network()
"""Copying it takes a tenth of the time of making another."""


def _add(n: pypsa.Network, component: str, names: pd.Index, **attributes: object) -> None:
    if len(names):
        plain = {k: v.to_numpy() if isinstance(v, pd.Series) else v for k, v in attributes.items()}
        n.add(component, names, **plain)


def add_series(n: pypsa.Network, component: str, attribute: str, table: pd.DataFrame) -> None:
    """Add the columns of `table` to those that the attribute has."""
    if not table.empty:
        series = n.components[component].dynamic
        both = pd.concat([series[attribute], table], axis="columns", sort=False)
        series[attribute] = both.rename_axis(index="snapshot", columns="name")


def _add_units(n: pypsa.Network, system: System, hours: pd.DatetimeIndex) -> None:
    units = system.units
    attributes = units[["carrier"]].assign(marginal_cost=units["marginal_cost"] + units["markup"])
    _add(n, "Generator", units.index, bus=units["zone"], p_nom=system.capacity, **attributes)
    add_series(n, "generators", "p_max_pu", system.availability.loc[hours])


def _add_load(n: pypsa.Network, system: System, hours: pd.DatetimeIndex, price: float) -> None:
    zones = system.zones.index
    demand = system.demand(system.times)
    load, peak = demand.loc[hours], demand.max().clip(lower=1.0)
    names = shedding_names(zones)
    _add(n, "Load", zones, bus=zones)
    _add(n, "Generator", names, bus=zones, carrier=SHEDDING, p_nom=peak, marginal_cost=price)
    add_series(n, "loads", "p_set", load)
    add_series(n, "generators", "p_max_pu", (load.clip(lower=0.0) / peak).set_axis(names, axis=1))


def _add_neighbours(n: pypsa.Network, system: System, hours: pd.DatetimeIndex) -> None:
    """A neighbour is a generator, whose output is negative when the system exports."""
    table, fixed = system.neighbours, system.fixed_trade(hours)
    most, least = fixed + table["import_max"], fixed - table["export_max"]
    size = np.maximum(most.abs().max(), least.abs().max()).clip(lower=1.0)
    attributes = {"bus": table["zone"], "carrier": NEIGHBOUR, "marginal_cost": table["price"]}
    _add(n, "Generator", table.index, p_nom=size, **attributes)
    add_series(n, "generators", "p_max_pu", most / size)
    add_series(n, "generators", "p_min_pu", least / size)


def _add_corridors(n: pypsa.Network, system: System, hours: pd.DatetimeIndex) -> None:
    corridors = system.corridors
    forward, backward = (system.limits(way, hours) for way in WAYS)
    size = np.maximum(forward.max(), backward.max())
    _add(
        n,
        "Link",
        corridors.index,
        bus0=corridors["from_zone"],
        bus1=corridors["to_zone"],
        carrier=corridors["type"],
        p_nom=size,
        p_max_pu=(forward.max() / size).fillna(0.0),
        p_min_pu=-(backward.max() / size).fillna(0.0),
    )
    if len(system.ntc.columns):
        add_series(n, "links", "p_max_pu", (forward / size).fillna(0.0))
        add_series(n, "links", "p_min_pu", -(backward / size).fillna(0.0))


def _add_storage(n: pypsa.Network, storage: pd.DataFrame) -> None:
    _add(
        n,
        "StorageUnit",
        storage.index,
        bus=storage["zone"],
        p_nom=storage["p_max"],
        max_hours=(storage["capacity"] / storage["p_max"]).where(storage["p_max"] > 0, 0.0),
        efficiency_store=np.sqrt(storage["efficiency"]),
        efficiency_dispatch=np.sqrt(storage["efficiency"]),
        **storage[["carrier", "marginal_cost"]],
    )


def build_network(
    system: System,
    hours: pd.DatetimeIndex,
    *,
    shedding_price: float,
    zones_with_losses: pd.Index | None = None,
) -> pypsa.Network:
    """A bus and a load per zone, a generator per row of units, and a link per corridor.

    Commitment, reservoirs, PTDFs and reserves are not PyPSA's own here: they enter through
    `extra_functionality`, which keeps the matrix small.
    """
    zones = system.zones
    zones_with_losses = zones.index[:0] if zones_with_losses is None else zones_with_losses
    n = deepcopy(_EMPTY)
    n.set_snapshots(hours.rename("snapshot"))
    n.snapshot_weightings = n.snapshot_weightings / system.per_hour
    carriers = {"AC", SHEDDING, *system.units["carrier"], *system.storage["carrier"]}
    carriers |= {*system.corridors["type"]}
    optional = {NEIGHBOUR: system.neighbours, LOSSES: zones_with_losses, BIDS: system.free_bids}
    carriers |= {carrier for carrier, rows in optional.items() if len(rows)}
    n.add("Carrier", sorted(carriers))
    place = {"x": zones["lon"].fillna(0.0), "y": zones["lat"].fillna(0.0)}
    _add(n, "Bus", zones.index, **place, **zones[["country", "area", "region"]])
    _add_units(n, system, hours)
    _add_load(n, system, hours, shedding_price)
    _add_neighbours(n, system, hours)
    add_series(n, "generators", "marginal_cost", system.hourly_offers.reindex(hours))
    _add_corridors(n, system, hours)
    sink = {"carrier": LOSSES, "p_nom": LARGEST_LOSS, "p_min_pu": -1.0, "p_max_pu": 0.0}
    _add(n, "Generator", loss_names(zones_with_losses), bus=zones_with_losses, **sink)
    _add(n, "Generator", system.free_bids.index, bus=system.free_bids, carrier=BIDS, p_nom=0.0)
    _add_storage(n, system.storage)
    return n
