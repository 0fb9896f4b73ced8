"""Rechecks both stages of the balancing study from its saved weeks, with none of its code."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reserveflow.studies.balancing.audit.week import (
    SIGNS,
    Bid,
    SavedWeek,
    four,
    indicator,
    pools,
    regions,
)
from reserveflow.studies.common.verdict import verdicts, worst
from reserveflow.system.tables import System

Checks = dict[str, float]
TOLERANCES = {"MW": 0.01, "EUR/MWh": 0.05, "share": 1e-6}
_UNITS = {"merit_order": "EUR/MWh", "reported_totals": "share"}


def _day_ahead(w: SavedWeek) -> Checks:
    """The market balances, and rerouting its flows changes no zone's net export."""
    system = w.system
    made = w["market/output"] @ w.place(system.units)
    made += (w["market/discharge"] - w["market/charge"]) @ w.place(system.storage)
    net = made + w["market/shed"] - w["market/load"]
    cleared, settled = w["market/flow"], w["settled/flow"]
    return {
        "energy_balance": worst(abs(net - cleared @ w.ends), abs(net - settled @ w.ends)),
        "ptdf_flows": _ptdf_flows(w, settled - cleared),
        "corridor_limits": _corridor_limits(w, settled),
    }


def _zone_balance(w: SavedWeek, stage: str, before: np.ndarray) -> float:
    rationing, shut_down = w[f"{stage}/rationing"], w[f"{stage}/shut_down"]
    change = (w[f"{stage}/output"] - before) @ w.place(w.units)
    stages = {"settled", stage}
    served = (w["market/load"] - w["market/shed"]).clip(0) - sum(
        w[f"{s}/rationing"] for s in stages
    )
    return worst(
        abs(change + rationing - shut_down), -rationing, -shut_down, -served, -w.inflexible(*stages)
    )


def _unit_limits(w: SavedWeek, stage: str) -> float:
    output, online = w[f"{stage}/output"], w[f"{stage}/online"]
    most, least = (online * w.available * w.unit(limit) for limit in ("p_max", "p_min"))
    return worst(output - most, least - output, -online, online - w.unit("count"))


def _requirements(w: SavedWeek, stage: str, case: dict[str, Any]) -> float:
    region = regions(w.system, w.settings).groupby(w.system.zones["area"]).first()[w.system.areas]
    levels = [
        (np.eye(len(region)), case.get("area_share", 1.0)),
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


def _procurement_totals(w: SavedWeek, stage: str) -> Checks:
    def committed(online: np.ndarray) -> float:
        starts = np.diff(online, axis=0, prepend=online[-1:]).clip(0)
        return (online * w.unit("fixed_cost") + starts * w.unit("start_cost")).sum()

    change = w[f"{stage}/output"] - w["settled/output"]
    rationing, shut_down = w[f"{stage}/rationing"].sum(), w[f"{stage}/shut_down"]
    short = sum(w[f"{stage}/shortfall_{way}"].sum() for way in SIGNS)
    cost = w.rationing * rationing + w.settings["penalties"]["unprovided_frr"] * short
    cost += committed(w[f"{stage}/online"]) - committed(w["settled/online"])
    cost -= (shut_down * w["market/price"].clip(max=0)).sum()
    for way, sign in SIGNS.items():
        price = w.unit_price(way, thermal=w.settings["mark_ups"]["redispatch"], hydro=1.0)
        cost += sign * ((sign * change).clip(0) * price).sum()
    return {
        "procurement_cost": cost,
        "redispatch": change.clip(0).sum(),
        "procurement_rationing": rationing,
        "procurement_shut_down": shut_down.sum(),
        "shortfall": short,
    }


def _corridor_limits(w: SavedWeek, flow: np.ndarray) -> float:
    forward, backward = w.system.corridors[["ntc_forward", "ntc_backward"]].to_numpy().T
    return worst(flow - forward, -flow - backward)


def _ptdf_flows(w: SavedWeek, change: np.ndarray) -> float:
    """Beyond what the table's own rounding explains."""
    ptdf, corridors = w.system.ptdf[w.system.zones.index], w.system.corridors
    if ptdf.empty or not w["market/flow_based"]:
        return 0.0
    exports = (change * (corridors["type"] == "AC").to_numpy()) @ w.ends
    digits = next((d for d in range(2, 13) if np.allclose(ptdf, ptdf.round(d), 0, 1e-13)), 12)
    rounding = 0.5 * 10.0**-digits * len(ptdf) * abs(exports).sum(axis=1, keepdims=True)
    own = change[:, corridors.index.get_indexer(ptdf.index)]
    return worst(abs(exports @ ptdf.to_numpy().T - own) - rounding)


def _closed_borders(w: SavedWeek, change: np.ndarray, pool: np.ndarray) -> float:
    """Exchange between pools is within held capacity: by corridor, or by net position if meshed."""
    forward, backward = (
        four(w.arrays.get(f"market/held_{way}", 0 * w["market/flow"]))
        for way in ("forward", "backward")
    )
    closed = w.ends @ pool != 0
    meshed = w.system.corridors.index.isin(w.system.ptdf.index) & bool(w["market/flow_based"])
    excesses = [np.maximum(change - forward, -change - backward)[:, closed & ~meshed]]
    grids = w.system.zones["grid"].to_numpy()
    for number, grid in set(zip(pool, grids, strict=True)):
        out = (w.ends @ ((pool == number) & (grids == grid))) * (closed & meshed)
        leaving, entering = out.clip(0), (-out).clip(0)
        excesses.append(change @ out - forward @ leaving - backward @ entering)
        excesses.append(-change @ out - backward @ leaving - forward @ entering)
    return worst(*excesses)


def _merit_order(w: SavedWeek, stage: str, bids: dict[str, Bid]) -> float:
    """No offer is used that is worse than its zone's price, and none is left that is better."""
    excesses = []
    for kind, bid in bids.items():
        used = w[f"{stage}/{kind}"]
        gain = bid.sign * (w[f"{stage}/price"] @ bid.place.T - bid.price)
        excesses += [-gain[used > TOLERANCES["MW"]], gain[used < bid.limit - TOLERANCES["MW"]]]
    return worst(*excesses)


def _grid_checks(
    w: SavedWeek, stage: str, *, net: np.ndarray, before: np.ndarray, pool: np.ndarray, loss: Any
) -> Checks:
    """`net` is what each zone has left over, before flows and their losses change."""
    flow, before = w[f"{stage}/flow"], four(before)
    losses = (abs(flow) - abs(before)) * loss
    return {
        "real_time_balance": worst(abs(net - (flow - before) @ w.ends - losses @ abs(w.ends) / 2)),
        "corridor_limits": _corridor_limits(w, flow),
        "ptdf_flows": _ptdf_flows(w, flow - before),
        "closed_borders": _closed_borders(w, flow - before, pool),
    }


def _supplied(w: SavedWeek, stage: str, bids: dict[str, Bid]) -> Any:
    return sum(bid.sign * w[f"{stage}/{kind}"] @ bid.place for kind, bid in bids.items())


def _offer_limits(w: SavedWeek, stage: str, bids: dict[str, Bid]) -> float:
    return worst(
        *(np.maximum(-w[f"{stage}/{k}"], w[f"{stage}/{k}"] - b.limit) for k, b in bids.items())
    )


def _activation(w: SavedWeek, stage: str, bids: dict[str, Bid], pool: np.ndarray) -> Checks:
    net, loss = _supplied(w, stage, bids) - w["imbalance"], w.system.corridors["loss"].to_numpy()
    checks = _grid_checks(w, stage, net=net, before=w["settled/flow"], pool=pool, loss=loss)
    return checks | {
        "offer_limits": _offer_limits(w, stage, bids),
        "merit_order": _merit_order(w, stage, bids),
    }


def _activation_totals(w: SavedWeek, stage: str, bids: dict[str, Bid]) -> tuple[Checks, Checks]:
    """MWh by kind and by direction, and EUR by kind."""
    mwh = {kind: w[f"{stage}/{kind}"].sum() / 4 for kind in bids}
    for way in SIGNS:
        mwh[way] = sum(
            mwh.get(f"{kind}_{way}", 0.0) for kind in ("spinning", "non_spinning", "storage")
        )
    return mwh, {k: b.sign * (w[f"{stage}/{k}"] * b.price).sum() / 4 for k, b in bids.items()}


def _case(w: SavedWeek, name: str, case: dict[str, Any]) -> tuple[Checks, Checks]:
    bought, used = f"procurement/{name}", f"activation/{name}"
    cleared, bids = w["market/output"][:, w.listed], w.bids(bought)
    checks = {
        "zone_balance": max(
            _zone_balance(w, "settled", cleared), _zone_balance(w, bought, w["settled/output"])
        ),
        "unit_limits": max(_unit_limits(w, stage) for stage in ("settled", bought)),
        "requirements": _requirements(w, bought, case),
    }
    mwh, eur = _activation_totals(w, used, bids)
    totals = {"balancing_cost": sum(eur.values()), **{n: mwh[n] for n in (*SIGNS, "surplus")}}
    totals |= {f"balancing_{kind}": mwh[kind] for kind in ("rationing", "shut_down")}
    checks |= _activation(w, used, bids, pools(w.system, w.settings, case))
    return checks, totals | _procurement_totals(w, bought)


def _delivery_test(w: SavedWeek, bids: dict[str, Bid], pool: np.ndarray) -> tuple[float, Checks]:
    """What counts as delivered is a feasible activation, for imbalances within the reserve."""
    reserve = {kind: bid for kind, bid in bids.items() if kind not in ("rationing", "surplus")}
    need = w["imbalance"] @ w.in_area
    within = need.clip(-four(w["market/secured_down"]), four(w["market/secured_up"]))
    kept = np.divide(within, need, out=np.ones_like(need), where=need != 0)
    net = _supplied(w, "test", bids) - w["imbalance"] * (kept @ w.in_area.T)
    totals, excesses = {"called": 0.0, "delivered": 0.0}, []
    for way, sign in SIGNS.items():
        own = sum(bid.limit @ bid.place for bid in reserve.values() if bid.sign == sign) @ w.in_area
        called, missed = (sign * within - own).clip(0), w[f"test/missed_{way}"]
        net += sign * missed
        excesses += [-missed, missed @ w.in_area - called]
        totals["called"] += called.sum() / 4
        totals["delivered"] += (called.sum() - missed.sum()) / 4
    checks = _grid_checks(w, "test", net=net, before=w["market/flow"], pool=pool, loss=0.0)
    return worst(*excesses, *checks.values(), _offer_limits(w, "test", reserve)), totals


def _schedule(w: SavedWeek) -> tuple[Checks, Checks]:
    bids, pool = w.bids(None), w.system.zones["area"].factorize()[0]
    mwh, eur = _activation_totals(w, "activation", bids)
    violation, totals = _delivery_test(w, bids, pool)
    totals |= {way: mwh[way] for way in SIGNS}
    totals |= {"uncovered_up": mwh["rationing"], "uncovered_down": mwh["surplus"]}
    totals["activation_cost"] = sum(eur.values()) - eur["rationing"] - eur["surplus"]
    return _activation(w, "activation", bids, pool) | {"delivery_test": violation}, totals


class _Ledger:
    """The worst violations over the weeks, and the totals that they add up to."""

    def __init__(self) -> None:
        self.checks: dict[str, Checks] = defaultdict(lambda: defaultdict(float))
        self._totals: dict[str, Checks] = defaultdict(lambda: defaultdict(float))

    def add(self, label: str, hours: int, checks: Checks, totals: Checks) -> None:
        for name, violation in checks.items():
            self.checks[label][name] = worst(self.checks[label][name], violation)
        for name, amount in (totals | {"hours": hours}).items():
            self._totals[label][name] += amount

    def compare(self, label: str, rows: pd.DataFrame) -> None:
        """Differences count as shares of the total, or of 1,000 if that is more."""
        ours = pd.Series(self._totals[label])
        off = np.inf
        if len(rows) == 1 and len(ours):
            off = worst(abs(rows[ours.index].iloc[0] - ours) / ours.abs().clip(lower=1000))
        self.checks[label]["reported_totals"] = off


def _weeks(
    folder: str | Path, system: System, settings: dict[str, Any], *, every_row: bool
) -> Iterator[SavedWeek]:
    units, storage = (
        t[(t["reserve_share"] > 0) | every_row] for t in (system.units, system.storage)
    )
    for path in sorted(Path(folder).glob("week_*.npz")):
        with np.load(path) as arrays:
            yield SavedWeek(dict(arrays), system, settings, units, storage)


def audit_balancing(
    system: System,
    settings: dict[str, Any],
    *,
    hydrologies: Mapping[str, str | Path],
    schedules: Mapping[str, str | Path],
    case_table: pd.DataFrame,
    schedule_table: pd.DataFrame,
) -> pd.DataFrame:
    """Rows of audit.csv, from folders of saved weeks and the two tables that sum them up."""
    ledger = _Ledger()
    cases = {name: case for name, case in settings["cases"].items() if case is not None}
    for hydrology, folder in hydrologies.items():
        for w in _weeks(folder, system, settings, every_row=False):
            ledger.add(f"balancing {hydrology} day-ahead", len(w.times), _day_ahead(w), {})
            for name, case in cases.items():
                ledger.add(f"balancing {hydrology} {name}", len(w.times), *_case(w, name, case))
        rows = case_table[case_table["hydrology"].astype(str) == hydrology]
        for name in cases:
            ledger.compare(f"balancing {hydrology} {name}", rows[rows["case"] == name])
    for name, folder in schedules.items():
        label = f"activation on {name}"
        for w in _weeks(folder, system, settings, every_row=True):
            ledger.add(label, len(w.times), _day_ahead(w), {})
            ledger.add(label, 0, *_schedule(w))
        ledger.compare(label, schedule_table[schedule_table["case"] == name])
    return verdicts(
        (label, check, violation, TOLERANCES[_UNITS.get(check, "MW")], _UNITS.get(check, "MW"))
        for label, checks in ledger.checks.items()
        for check, violation in checks.items()
    )
