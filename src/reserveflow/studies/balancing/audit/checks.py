"""Rechecks both stages of the balancing study from its saved weeks, with none of its code."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reserveflow.studies.balancing.audit.grid import closed_borders, corridor_limits, ptdf_flows
from reserveflow.studies.balancing.audit.platforms import MODES, benefits_add_up, platform_checks
from reserveflow.studies.balancing.audit.procurement import procurement_checks, procurement_totals
from reserveflow.studies.balancing.audit.week import SIGNS, Bid, Checks, SavedWeek, four, pools
from reserveflow.studies.common.verdict import verdicts, worst
from reserveflow.system.tables import System

TOLERANCES = {"MW": 0.01, "EUR/MWh": 0.05, "share": 1e-6}
_UNITS = {"merit_order": "EUR/MWh", "reported_totals": "share"}


def _day_ahead(w: SavedWeek) -> Checks:
    """The market balances, and rerouting its flows changes no zone's net export."""
    system = w.system
    made = w["market/output"] @ w.place(system.units)
    made += (w["market/discharge"] - w["market/charge"]) @ w.place(system.storage)
    made += w["market/trade"] @ w.place(system.neighbours)
    net = made + w["market/shed"] - w["market/load"]
    cleared, routed = w["market/flow"], w["routed/flow"]
    return {
        "energy_balance": worst(abs(net - cleared @ w.ends), abs(net - routed @ w.ends)),
        "ptdf_flows": ptdf_flows(w, routed - cleared),
        "corridor_limits": corridor_limits(w, routed),
    }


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
        "corridor_limits": corridor_limits(w, flow),
        "ptdf_flows": ptdf_flows(w, flow - before),
        "closed_borders": closed_borders(w, flow - before, pool),
    }


def _supplied(w: SavedWeek, stage: str, bids: dict[str, Bid]) -> Any:
    return sum(bid.sign * w[f"{stage}/{kind}"] @ bid.place for kind, bid in bids.items())


def _offer_limits(w: SavedWeek, stage: str, bids: dict[str, Bid]) -> float:
    return worst(
        *(np.maximum(-w[f"{stage}/{k}"], w[f"{stage}/{k}"] - b.limit) for k, b in bids.items())
    )


def _activation(
    w: SavedWeek, stage: str, bids: dict[str, Bid], *, before: np.ndarray, pool: np.ndarray
) -> Checks:
    net, loss = _supplied(w, stage, bids) - w["imbalance"], w.system.corridors["loss"].to_numpy()
    checks = _grid_checks(w, stage, net=net, before=before, pool=pool, loss=loss)
    return checks | {
        "offer_limits": _offer_limits(w, stage, bids),
        "merit_order": _merit_order(w, stage, bids),
    }


def _activation_totals(w: SavedWeek, stage: str, bids: dict[str, Bid]) -> tuple[Checks, Checks]:
    """MWh by kind and by direction, and EUR by kind."""
    mwh = {kind: w[f"{stage}/{kind}"].sum() / 4 for kind in bids}
    for way in SIGNS:
        mwh[way] = sum(
            mwh.get(f"{kind}_{way}", 0.0)
            for kind in ("spinning", "non_spinning", "storage", "bids")
        )
    return mwh, {k: b.sign * (w[f"{stage}/{k}"] * b.price).sum() / 4 for k, b in bids.items()}


def _case(w: SavedWeek, name: str, case: dict[str, Any]) -> tuple[Checks, Checks]:
    bought, used = f"procurement/{name}", f"activation/{name}"
    bids, pool = w.bids(bought), pools(w.system, w.settings, case)
    checks = procurement_checks(w, bought, case)
    checks |= _activation(w, used, bids, before=w[f"{bought}/flow"], pool=pool)
    mwh, eur = _activation_totals(w, used, bids)
    totals = {"balancing_cost": sum(eur.values()), **{n: mwh[n] for n in (*SIGNS, "surplus")}}
    totals |= {f"balancing_{kind}": mwh[kind] for kind in ("rationing", "shut_down")}
    earlier = four(w["settled/shut_down"] + w[f"{bought}/shut_down"])
    totals |= {
        "balancing_penalty": eur["rationing"],
        "balancing_fuel_saved": w.fuel_saved(earlier, w[f"{used}/shut_down"]),
        "non_spinning": mwh["non_spinning_up"] + mwh["non_spinning_down"],
        "imbalance": abs(w["imbalance"] @ w.in_area).sum() / 4,
    }
    return checks, totals | procurement_totals(w, bought)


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
    checks = _activation(w, "activation", bids, before=w["routed/flow"], pool=pool)
    return checks | {"delivery_test": violation}, totals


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
    platforms: Mapping[str, str | Path],
    tables: Mapping[str, pd.DataFrame],
) -> pd.DataFrame:
    """Rows of audit.csv, from folders of saved weeks and the tables that sum them up.

    `tables` has those of the `platforms`: activation, benefits, and savings if the run has them.
    """
    ledger = _Ledger()
    cases = {name: case for name, case in settings["cases"].items() if case is not None}
    for hydrology, folder in hydrologies.items():
        that_year = replace(system, inflow=system.hydrologies.get(hydrology, system.inflow))
        for w in _weeks(folder, that_year, settings, every_row=False):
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
    for name, folder in platforms.items():
        for w in _weeks(folder, system, settings, every_row=True):
            for mode in MODES:
                ledger.add(f"{mode} activation on {name}", len(w.times), *platform_checks(w, mode))
        own = tables["activation"][tables["activation"]["case"] == name]
        for mode, rows in own.groupby("mode"):
            sums = (
                rows.select_dtypes("number").sum().to_frame().T.assign(hours=rows["hours"].iloc[0])
            )
            ledger.compare(f"{mode} activation on {name}", sums)
    if platforms and len(tables["benefits"]):
        off = benefits_add_up(tables["benefits"], tables["activation"], tables.get("savings"))
        ledger.checks["benefits"]["reported_totals"] = off
    return verdicts(
        (label, check, violation, TOLERANCES[_UNITS.get(check, "MW")], _UNITS.get(check, "MW"))
        for label, checks in ledger.checks.items()
        for check, violation in checks.items()
    )
