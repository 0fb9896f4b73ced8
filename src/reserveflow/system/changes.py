"""Overrides and new reserve providers from the config, applied to system tables."""

from dataclasses import replace

import pandas as pd

from reserveflow.config.changes import CorridorChange, NewUnit, Overrides, Providers
from reserveflow.errors import InputError
from reserveflow.system.names import require_known
from reserveflow.system.tables import WAYS, System, complete

DEMAND_RESPONSE = "demand response"
_SIZES = ["p_max", "p_min", "fixed_cost", "start_cost", "offer_up", "offer_down"]


def _append(name: str, table: pd.DataFrame, rows: dict[str, dict[str, object]]) -> pd.DataFrame:
    if not rows:
        return table
    return pd.concat([table, complete(name, pd.DataFrame.from_dict(rows, orient="index"))])


def noted(system: System, what: str, status: str, source: str, note: str) -> System:
    """`system` with one more row of provenance."""
    row = pd.DataFrame([{"input": what, "status": status, "source": source, "note": note}])
    table = pd.concat([system.provenance, complete("provenance", row)], ignore_index=True)
    return replace(system, provenance=table)


def _change_corridors(system: System, changes: dict[str, CorridorChange]) -> pd.DataFrame:
    corridors, new = system.corridors.copy(), {}
    for name, change in changes.items():
        given, key = change.model_dump(exclude_none=True), f"overrides.corridors.{name}"
        ends = [given[end] for end in ("from_zone", "to_zone") if end in given]
        require_known(ends, system.zones.index, "zone", key)
        if not ends:
            require_known([name], corridors.index, "corridor", key)
            corridors.loc[name, list(given)] = list(given.values())
        elif name in corridors.index or len(given) < len(CorridorChange.model_fields):
            raise InputError(
                f"Config key `{key}`: to resize a corridor give only its limits; to add one give "
                "a new name, from_zone, to_zone, ntc_forward and ntc_backward."
            )
        else:
            new[name] = given | {"type": "DC"}
    return _append("corridors", corridors, new)


def add_units(system: System, new: dict[str, NewUnit | None]) -> System:
    rows, availability = {name: row for name, row in new.items() if row}, system.availability.copy()
    for name, row in rows.items():
        require_known([row.zone], system.zones.index, "zone", f"overrides.units.{name}.zone")
        if name in system.units.index:
            raise InputError(f"Config key `overrides.units`: {name!r} exists. Choose a new name.")
        if like := row.available_as:
            key = f"overrides.units.{name}.available_as"
            require_known([like], system.units.index, "row of units", key)
            availability[name] = availability.get(like, 1.0)
    units = _append("units", system.units, {name: row.model_dump() for name, row in rows.items()})
    return replace(system, units=units, availability=availability)


def remove_assets(system: System, names: list[str]) -> System:
    """Each keeps its row, without any size, so that settings which name it still hold."""
    units, storage, corridors = (t.copy() for t in (system.units, system.storage, system.corridors))
    known = [*corridors.index, *units.index, *storage.index]
    require_known(names, known, "corridor, row of units or storage", "overrides.remove")
    units.loc[units.index.isin(names), _SIZES] *= 0.0
    storage.loc[storage.index.isin(names), ["p_max", "capacity"]] = 0.0
    cut = corridors.index[corridors.index.isin(names)]
    corridors.loc[cut, [f"ntc_{way}" for way in WAYS]] = 0.0
    offers = system.reserve_offers
    return replace(
        system,
        units=units,
        storage=storage,
        corridors=corridors,
        ntc=system.ntc.assign(**{f"{name} {way}": 0.0 for name in cut for way in WAYS}),
        reserve_offers=offers.assign(volume=offers["volume"] * ~offers["unit"].isin(names)),
    )


def _emission_factors(units: pd.DataFrame) -> pd.Series:
    if units["co2"].isna().all():
        raise InputError(
            "Config key `overrides.co2_price`: no unit has an emission factor. "
            "Add the column co2, in t/MWh, to units.csv."
        )
    return units["co2"].fillna(0.0)


def apply_overrides(system: System, overrides: Overrides) -> System:
    """Scaling a carrier scales the size of its units, as the thesis does, and keeps their count.

    A carrier that only storage has scales its power and energy. Offers scale with their units.
    A cost or NTC that is set here holds in every hour, in place of an hourly series too.
    """
    units = system.units.copy()
    carrier = units["carrier"]
    storage = system.storage.copy()
    known = [*carrier, *storage["carrier"]]
    require_known(overrides.scale_capacity, known, "carrier", "overrides.scale_capacity")
    stores = {name: x for name, x in overrides.scale_capacity.items() if name not in set(carrier)}
    factor = storage["carrier"].map(stores).astype(float).fillna(1.0)
    storage[["p_max", "capacity"]] = storage[["p_max", "capacity"]].mul(factor, axis="index")
    factor = carrier.map(overrides.scale_capacity).astype(float).fillna(1.0)
    units[_SIZES] = units[_SIZES].mul(factor, axis="index")
    prices = overrides.marginal_cost
    require_known(prices, [*carrier, *units.index], "carrier or unit", "overrides.marginal_cost")
    for names in (carrier, units.index.to_series()):
        units["marginal_cost"] = names.map(prices).astype(float).fillna(units["marginal_cost"])
    priced = units.index[carrier.isin(prices) | units.index.isin(prices)]
    hourly_costs = system.marginal_cost.drop(columns=priced, errors="ignore")
    if overrides.co2_price:
        charge = overrides.co2_price * _emission_factors(units)
        units["marginal_cost"] += charge
        hourly_costs = hourly_costs + charge.reindex(hourly_costs.columns, fill_value=0.0)
    resized = [
        f"{name} {way}"
        for name, change in overrides.corridors.items()
        for way in WAYS
        if getattr(change, f"ntc_{way}") is not None
    ]
    offers = system.reserve_offers
    kinds = offers["unit"].map(
        {**carrier, **storage.loc[storage["carrier"].isin(stores), "carrier"]}
    )
    scaled = offers["volume"] * kinds.map(overrides.scale_capacity).astype(float).fillna(1.0)
    requirements = system.requirements.copy()
    requirements[["up", "down"]] *= overrides.scale_requirements
    return replace(
        system,
        units=units,
        storage=storage,
        reserve_offers=offers.assign(volume=scaled),
        corridors=_change_corridors(system, overrides.corridors),
        ntc=system.ntc.drop(columns=resized, errors="ignore"),
        marginal_cost=hourly_costs,
        load=system.load * overrides.scale_load,
        requirements=requirements,
        hourly_requirements=system.hourly_requirements * overrides.scale_requirements,
    )


def add_providers(system: System, providers: Providers, wind: list[str]) -> System:
    """Demand response is a unit that gives upward reserve alone; wind gives downward alone."""
    for key in ("storage", "demand_response"):
        zones = (provider.zone for provider in getattr(providers, key).values())
        require_known(zones, system.zones.index, "zone", f"providers.{key}")
    units = system.units.copy()
    if providers.wind_down_share > 0:
        turbines = units["carrier"].isin(wind)
        if not turbines.any():
            raise InputError(
                "Config key `providers.wind_down_share`: no unit is wind. "
                "List your wind carriers under `carriers.wind`."
            )
        units.loc[turbines, ["reserve_share", "reserve_direction"]] = (
            providers.wind_down_share,
            "down",
        )
    always_online = {"count": 1, "p_min": 0, "fixed_cost": 0, "start_cost": 0}
    loads = {
        name: {"zone": load.zone, "p_max": load.p_max, "marginal_cost": load.price}
        | {"carrier": DEMAND_RESPONSE, "reserve_share": 1, "reserve_direction": "up"}
        | always_online
        for name, load in providers.demand_response.items()
    }
    stores = {
        name: store.model_dump() | {"capacity": store.p_max * store.hours}
        for name, store in providers.storage.items()
    }
    return replace(
        system,
        units=_append("units", units, loads),
        storage=_append("storage", system.storage, stores),
    )
