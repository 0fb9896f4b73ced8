"""Rechecks of the redispatch that settles a week and procures its reserve."""

from typing import Any

import numpy as np

from reserveflow.studies.balancing.audit.grid import closed_borders, corridor_limits, ptdf_flows
from reserveflow.studies.balancing.audit.week import (
    SIGNS,
    Checks,
    SavedWeek,
    control_areas,
    four,
    indicator,
    regions,
)
from reserveflow.studies.common.verdict import worst


def _zone_balance(w: SavedWeek, stage: str, before: np.ndarray, moved: np.ndarray) -> float:
    rationing, shut_down = w[f"{stage}/rationing"], w[f"{stage}/shut_down"]
    change = (w[f"{stage}/output"] - before) @ w.place(w.units) - moved @ w.ends
    abroad, trade = w.system.neighbours, w[f"{stage}/trade"]
    change += (trade - w["market/trade" if stage == "settled" else "settled/trade"]) @ w.place(
        abroad
    )
    free = trade - w.hourly("trade", abroad["price"] * 0)
    limits = free - abroad["import_max"].to_numpy(), -free - abroad["export_max"].to_numpy()
    stages = {"settled", stage}
    served = (w["market/load"] - w["market/shed"]).clip(0) - sum(
        w[f"{s}/rationing"] for s in stages
    )
    return worst(
        abs(change + rationing - shut_down),
        -rationing,
        -shut_down,
        -served,
        -w.inflexible(*stages),
        *limits,
    )


def _unit_limits(w: SavedWeek, stage: str) -> float:
    output, online = w[f"{stage}/output"], w[f"{stage}/online"]
    most, least = (online * w.available * w.unit(limit) for limit in ("p_max", "p_min"))
    least = np.maximum(least, w.least[:, w.listed])
    return worst(output - most, least - output, -online, online - w.unit("count"))


def _pool_numbers(w: SavedWeek) -> np.ndarray:
    zones = w.system.zones.assign(region=regions(w.system, w.settings), zone=w.system.zones.index)
    return zones[w.settings["redispatch_within"]].factorize()[0]


def _redispatch(w: SavedWeek, stage: str, *, output: np.ndarray, flow: np.ndarray) -> Checks:
    """`stage` starts from `output` and `flow`."""
    moved = w[f"{stage}/flow"] - flow
    return {
        "zone_balance": _zone_balance(w, stage, output, moved),
        "unit_limits": _unit_limits(w, stage),
        "redispatch_flows": worst(
            corridor_limits(w, w[f"{stage}/flow"]),
            ptdf_flows(w, moved),
            closed_borders(w, moved, _pool_numbers(w)),
        ),
    }


def _requirements(w: SavedWeek, stage: str, case: dict[str, Any]) -> float:
    region = regions(w.system, w.settings).groupby(w.system.zones["area"]).first()[w.system.areas]
    control = control_areas(w.system, w.settings)
    levels = [
        (indicator(control, np.unique(control)), case.get("area_share", 1.0)),
        (indicator(region, region.unique()), case.get("region_share", 1.0)),
        (np.ones((len(region), 1)), 1.0),
    ]
    excesses = []
    for way in SIGNS:
        needed, short = w.requirement(way), w[f"{stage}/shortfall_{way}"]
        own = w.headroom(stage, way)[0] @ w.place(w.units) + w.storage_room(way) @ w.place(
            w.storage
        )
        held = own @ w.in_area + short
        excesses += [
            -short,
            short - needed,
            *((share * needed - held) @ to for to, share in levels),
        ]
    return worst(*excesses)


def procurement_checks(w: SavedWeek, stage: str, case: dict[str, Any]) -> Checks:
    """Of the settled week, and of `stage` after it."""
    first = _redispatch(w, "settled", output=w["market/output"][:, w.listed], flow=w["routed/flow"])
    second = _redispatch(w, stage, output=w["settled/output"], flow=w["settled/flow"])
    checks = {name: max(first[name], second[name]) for name in first}
    return checks | {"requirements": _requirements(w, stage, case)}


def procurement_totals(w: SavedWeek, stage: str) -> Checks:
    def committed(online: np.ndarray) -> float:
        starts = np.diff(online, axis=0, prepend=online[-1:]).clip(0)
        return (online * w.unit("fixed_cost") + starts * w.unit("start_cost")).sum()

    change = w[f"{stage}/output"] - w["settled/output"]
    rationing, shut_down = w[f"{stage}/rationing"].sum(), w[f"{stage}/shut_down"]
    short = sum(w[f"{stage}/shortfall_{way}"].sum() for way in SIGNS)
    penalty = w.rationing * rationing + w.settings["penalties"]["unprovided_frr"] * short
    cost = penalty + committed(w[f"{stage}/online"]) - committed(w["settled/online"])
    cost -= (shut_down * w["market/price"].clip(max=0)).sum()
    theirs = w.hourly("marginal_cost", w.system.neighbours["price"])
    ours = w["market/price"] @ w.place(w.system.neighbours).T
    for way, sign in SIGNS.items():
        price = w.unit_price(way, thermal=w.settings["mark_ups"]["redispatch"], hydro=1.0)
        cost += sign * ((sign * change).clip(0) * price).sum()
        price = w.marked_up(way, theirs, ours, w.settings["mark_ups"]["redispatch"])
        cost += sign * ((sign * (w[f"{stage}/trade"] - w["settled/trade"])).clip(0) * price).sum()
    return {
        "procurement_cost": cost,
        "redispatch": change.clip(0).sum(),
        "procurement_rationing": rationing,
        "procurement_shut_down": shut_down.sum(),
        "procurement_penalty": penalty,
        "procurement_fuel_saved": w.fuel_saved(four(w["settled/shut_down"]), four(shut_down)),
        "shortfall": short,
        "settling": (w["settled/output"] - w["market/output"][:, w.listed]).clip(0).sum(),
    }
