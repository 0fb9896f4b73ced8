"""Checks of reserve: who holds it, whether it suffices, and the corridors kept for it."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from reserveflow.studies.common.verdict import worst
from reserveflow.studies.procurement.audit.saved import Evidence, service

_WAYS = {"forward": ("from_zone", "to_zone"), "backward": ("to_zone", "from_zone")}


def services(e: Evidence) -> Iterator[tuple[str, dict[str, Any], str, str]]:
    """Product name, its settings, direction and the name that results use."""
    for name, product in e.products.items():
        for direction in ("up", "down"):
            yield name, product, direction, service(name, direction)


def _required(e: Evidence, name: str, product: dict[str, Any], direction: str) -> pd.DataFrame:
    share = product["requirement_share"]
    source = name if share is None else "frr"
    required = pd.DataFrame(0.0, e.saved.times, e.system.areas)
    for row in e.system.requirements.itertuples():
        if row.product == source:
            required[row.area] = getattr(row, direction)
    for area in required:
        column = f"{area} {direction}" if source == "frr" else f"{area} {source} {direction}"
        if column in e.system.hourly_requirements:
            required[area] = e.system.hourly_requirements[column]
    for block in filter(None, e.settings["market"]["control_blocks"].values()):
        if source == "frr" and block[direction] is not None:
            weights = required[block["areas"]]
            load = e.in_areas(e.system.load.abs(), e.system.zones.index.to_series()).mean()
            weights.loc[weights.sum(axis=1) == 0] = load[block["areas"]].to_numpy() + 1e-9
            required[block["areas"]] = block[direction] * weights.div(weights.sum(axis=1), axis=0)
    if hours := block_hours(e, product):
        required = required.groupby(_blocks(e, hours)).transform("max")
    return required if share is None else required * share


def block_hours(e: Evidence, product: dict[str, Any]) -> float | None:
    return product["block_hours"] if e.settings["market"]["reserve_blocks"] else None


def _blocks(e: Evidence, hours: float) -> pd.Series:
    """The number of each step's reserve block."""
    return (e.hour_of_day % hours == 0).cumsum()


def reserve_blocks(e: Evidence) -> float:
    """No provider's reserve changes within a block."""
    excesses = []
    for _, product, _, key in services(e):
        if hours := block_hours(e, product):
            for held in (e.units(f"reserve_{key}"), e.stores(f"reserve_{key}")):
                excesses.append(abs(held - held.groupby(_blocks(e, hours)).transform("first")))
    return worst(*excesses)


def control_blocks(e: Evidence) -> float:
    """Each control block has its share of its requirement on its own providers."""
    excesses = []
    for name, product, direction, key in services(e):
        required, covered = _required(e, name, product, direction), _own(e, key) + e.shortfall(key)
        for block in filter(None, e.settings["market"]["control_blocks"].values()):
            lacking = block["local_share"] * required - covered
            excesses.append(lacking[block["areas"]].sum(axis="columns"))
    return worst(*excesses)


def _own(e: Evidence, key: str) -> pd.DataFrame:
    units = e.in_areas(e.units(f"reserve_{key}"), e.system.units["zone"])
    return units + e.in_areas(e.stores(f"reserve_{key}"), e.system.storage["zone"])


def _given_and_received(e: Evidence, name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    given, received = (
        sum(
            e.in_areas(e.links(f"{name}_{way}"), e.system.corridors[ends[side]])
            for way, ends in _WAYS.items()
        )
        for side in (0, 1)
    )
    return given, received


def _share(providers: pd.DataFrame, product: dict[str, Any], direction: str) -> pd.Series:
    own, carriers = providers["reserve_share"], product["carriers"]
    allowed = own > 0 if carriers is None else providers["carrier"].isin(carriers)
    if "reserve_direction" in providers:
        allowed &= providers["reserve_direction"] != {"up": "down", "down": "up"}[direction]
    return allowed * (own if product["unit_share"] is None else product["unit_share"])


def reserve_limits(e: Evidence) -> float:
    running = e.units("online") * e.available * e.system.units["p_max"]
    kinds = (
        ("units", e.system.units, running),
        ("stores", e.system.storage, e.system.storage["p_max"]),
    )
    excesses = []
    for component, providers, size in kinds:
        for direction in ("up", "down"):
            largest = providers["reserve_share"]
            for name, product in e.products.items():
                share = _share(providers, product, direction)
                held = getattr(e, component)(f"reserve_{service(name, direction)}")
                excesses.append(worst(-held, held - size * share))
                largest = largest.clip(lower=share)
            excesses.append(worst(e.reserve(component, direction) - size * largest))
    return worst(excesses)


def requirements(e: Evidence) -> float:
    excesses = []
    for name, product, direction, key in services(e):
        required, short = _required(e, name, product, direction), e.shortfall(key)
        exported, imported = _given_and_received(e, f"export_{key}")
        covered = _own(e, key) + imported - exported + _given_and_received(e, f"shared_{key}")[1]
        excesses += [abs(covered + short - required), -short, short - required]
    return worst(*excesses)


def local_share(e: Evidence) -> float:
    excesses = []
    for name, product, direction, key in services(e):
        share = product["local_share"]
        share = e.settings["market"]["local_share"] if share is None else share
        excesses.append(
            share * _required(e, name, product, direction) - _own(e, key) - e.shortfall(key)
        )
    return worst(*excesses)


def sharing(e: Evidence) -> float:
    """Only listed pairs share, within their limit, and only reserve that the giver has."""
    area = e.system.zones["area"]
    limits = {frozenset(pair["areas"]): pair["limit"] for pair in e.settings["market"]["sharing"]}
    excesses = []
    for direction in ("up", "down"):
        counted: dict[tuple[str, str], Any] = {}
        for name in e.products:
            key = service(name, direction)
            exported, imported = _given_and_received(e, f"export_{key}")
            excesses.append(
                _given_and_received(e, f"shared_{key}")[0] - _own(e, key) - imported + exported
            )
            for way, ends in _WAYS.items():
                for corridor, shared in e.links(f"shared_{key}_{way}").items():
                    giver, taker = (area[e.system.corridors.at[corridor, end]] for end in ends)
                    counted[giver, taker] = counted.get((giver, taker), 0.0) + shared
        excesses += [total - limits.get(frozenset(pair), 0.0) for pair, total in counted.items()]
    return worst(*excesses)


def held_for(e: Evidence, products: Iterable[str], way: str) -> list[pd.DataFrame]:
    """Upward reserve flows from its holder when called; downward reserve flows to its holder."""
    back = "backward" if way == "forward" else "forward"
    return [
        e.links(f"{kind}_{service(name, direction)}_{holder}")
        for name in products
        for kind in ("export", "shared")
        for direction, holder in (("up", way), ("down", back))
    ]


def ntc_with_reservations(e: Evidence) -> float:
    corridors, zones, market = e.system.corridors, e.system.zones, e.settings["market"]
    one, other = (zones.loc[corridors[end]].set_axis(corridors.index) for end in _WAYS["forward"])
    within = one["region"] == other["region"]
    cap = within * market["cap_within_region"] + ~within * market["cap_between_regions"]
    aside = cap * 0.0
    if market["reserves"]:
        aside.update(pd.Series(market["fixed_reservation"], dtype=float))
        cap.update(pd.Series(market["corridor_caps"] | market["fixed_reservation"], dtype=float))
    cap = cap * (one["area"] != other["area"])
    excesses = []
    for way, flow in (("forward", e.links("p0")), ("backward", -e.links("p0"))):
        ntc = e.hourly(corridors[f"ntc_{way}"], e.system.ntc, f" {way}")
        parts = held_for(e, e.products, way)
        held = sum(parts, flow * 0)
        by_ptdf = corridors.index.isin(e.system.ptdf.index) & (market["delivery"] == "grid")
        excesses += [flow + held * ~by_ptdf - ntc, held - cap * ntc, flow - (1 - aside) * ntc]
        excesses += [abs(held - e.links(f"held_{way}")), *(-part for part in parts)]
        for name, product in e.products.items():
            if product["corridor_cap"] is not None:
                excesses.append(sum(held_for(e, [name], way)) - product["corridor_cap"] * ntc)
    return worst(*excesses)
