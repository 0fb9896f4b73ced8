"""Rechecks of the three modes of activation on a schedule, and of the table of benefits."""

import numpy as np
import pandas as pd

from reserveflow.config.countries import EVERY_COUNTRY
from reserveflow.studies.balancing.audit.grid import closed_borders, corridor_limits, ptdf_flows
from reserveflow.studies.balancing.audit.week import SIGNS, Checks, SavedWeek, four, pools
from reserveflow.studies.common.verdict import worst

MODES = ("separate", "netting", "common")


def _pools(w: SavedWeek, *, joint: bool) -> np.ndarray:
    own, outside = (
        pools(w.system, w.settings, {"exchange": "area"}),
        w.settings["outside_platforms"],
    )
    if outside is None:
        usual = [name for name, row in EVERY_COUNTRY.items() if not row.on_platforms]
        outside = [] if w.settings["system"] else usual
    apart = np.isin(own, own[w.system.zones["country"].isin(outside)])
    return np.where(apart | (not joint), own, -1)


def platform_checks(w: SavedWeek, mode: str) -> tuple[Checks, Checks]:
    """The violations, and the mode's totals."""
    imbalance, left, price = w["imbalance"], w[f"{mode}/left"], four(w["market/price"])
    cleared, netted, flow = four(w["market/flow"]), w[f"{mode}/netted_flow"], w[f"{mode}/flow"]
    bids = {k: b for k, b in w.bids(None).items() if k not in ("rationing", "surplus")}
    supplied, cost = 0 * left, -(imbalance * price).sum()
    totals = {"imbalance": abs(imbalance @ w.in_area).sum()}
    totals["netted"] = totals["imbalance"] - abs(left @ w.in_area).sum()
    beyond, limits = [], []
    for way, sign in SIGNS.items():
        own = {kind: bid for kind, bid in bids.items() if bid.sign == sign}
        used = sum(w[f"{mode}/{kind}"] @ bid.place for kind, bid in own.items())
        uncovered, need = w[f"{mode}/uncovered_{way}"], (sign * left).clip(0)
        supplied += sign * (used + uncovered)
        beyond += [need - (sign * imbalance).clip(0), abs((used + uncovered - need).sum(axis=1))]
        limits += [-uncovered, uncovered - need]
        limits += [abs(w[f"{mode}/{k}"] - b.limit / 2) - b.limit / 2 for k, b in own.items()]
        dearest = sign * price + w.settings["voluntary_premium"]
        for kind, bid in own.items():
            cost += (w[f"{mode}/{kind}"] * (sign * bid.price).clip(max=dearest @ bid.place.T)).sum()
        cost += (uncovered * dearest).sum()
        totals |= {way: np.sum(used), f"uncovered_{way}": uncovered.sum()}
    checks = {
        "real_time_balance": worst(
            abs(left - imbalance - (netted - cleared) @ w.ends),
            abs(supplied - left - (flow - netted) @ w.ends),
        ),
        "no_counter_activation": worst(*beyond),
        "offer_limits": worst(*limits),
        "corridor_limits": max(corridor_limits(w, netted), corridor_limits(w, flow)),
        "ptdf_flows": max(ptdf_flows(w, netted - cleared), ptdf_flows(w, flow - netted)),
        "closed_borders": max(
            closed_borders(w, netted - cleared, _pools(w, joint=mode != "separate"), held=False),
            closed_borders(w, flow - netted, _pools(w, joint=mode == "common")),
        ),
    }
    return checks, {name: rate / 4 for name, rate in (totals | {"cost": cost}).items()}


def benefits_add_up(
    benefits: pd.DataFrame, activation: pd.DataFrame, savings: pd.DataFrame | None
) -> float:
    """The stages sum to the fall in the whole cost, as a share of that sum or of 1,000 EUR."""
    case, reference, hours = benefits.iloc[0][["case", "reference", "hours"]]
    cost = activation.groupby(["case", "mode"])["cost"].sum() * hours / activation["hours"].iloc[0]
    fall = cost[reference, "separate"] - cost[case, "common"]
    if savings is not None:
        fall += savings.set_index("case")["saving"].get(case, 0.0)
    return worst(abs(benefits["gain"].sum() - fall) / max(abs(fall), 1000))
