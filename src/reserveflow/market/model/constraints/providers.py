"""Output and reserve within the limits of the units that are online."""

import pandas as pd

from reserveflow.market.model.case_data import CaseData, Service, joint_share
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.names import ONLINE
from reserveflow.market.model.terms import Terms
from reserveflow.system.tables import DIRECTIONS


def add_unit_limits(f: Formulation, data: CaseData) -> None:
    units = data.system.units
    for service in data.services:
        offer_reserve(f, units, service)
    for direction in DIRECTIONS:
        if len(data.direction(direction)) > 1:
            share = joint_share(units, (s.unit_share for s in data.direction(direction)))
            held = all_products(f, data, "Generator", direction, share.index)
            limit_reserve(f, units, f"all-{direction}", held, share)
    keep_headroom(f, data)
    keep_footroom(f, data)
    keep_running(f, data)


def all_products(
    f: Formulation, data: CaseData, component: str, direction: str, names: pd.Index
) -> Terms:
    """The reserve that each provider holds in one direction."""
    services = data.direction(direction)
    return sum((f.of(f"{component}-reserve_{s.key}", names) for s in services), f.zero(names))


def _limited(data: CaseData, direction: str) -> pd.Index:
    """The clusters whose output PyPSA's own bounds do not limit enough."""
    limited = data.system.committed
    for service in data.direction(direction):
        limited = limited | limited.index.isin(service.unit_share.index)
    return limited.index[limited]


def offer_reserve(f: Formulation, units: pd.DataFrame, service: Service) -> None:
    """0 <= reserve <= count a p_max share

    `limit_reserve` implies this bound, but the dual simplex method is faster with it.
    """
    share, name = service.unit_share, f"Generator-reserve_{service.key}"
    at, most = (
        units.index.get_indexer(share.index),
        (share * units["count"][share.index]).to_numpy(),
    )
    cost = service.price + units["reserve_cost"][share.index]
    f.add_variable(name, share.index, upper=lambda w: w.p_max_available[:, at] * most, cost=cost)
    limit_reserve(f, units, service.key, f.of(name, share.index), share)


def limit_reserve(
    f: Formulation, units: pd.DataFrame, key: str, reserve: Terms, share: pd.Series
) -> None:
    """(4.1) reserve <= n a p_max share"""
    at, shares = units.index.get_indexer(share.index), share.to_numpy()
    most = f.of(ONLINE, share.index, lambda w: w.p_max_available[:, at] * shares)
    f.add_constraint(f"Generator-limit_{key}", reserve - most, "<=")


def keep_headroom(f: Formulation, data: CaseData) -> None:
    """(4.2) p + up <= n a p_max"""
    names = _limited(data, "up")
    at = data.system.units.index.get_indexer(names)
    lhs = f.of("Generator-p", names) + all_products(f, data, "Generator", "up", names)
    most = f.of(ONLINE, names, lambda w: w.p_max_available[:, at])
    f.add_constraint("Generator-headroom", lhs - most, "<=")


def keep_footroom(f: Formulation, data: CaseData) -> None:
    """(4.3) p - down >= n a p_min"""
    names = _limited(data, "down")
    at = data.system.units.index.get_indexer(names)
    lhs = f.of("Generator-p", names) - all_products(f, data, "Generator", "down", names)
    least = f.of(ONLINE, names, lambda w: w.p_min_available[:, at])
    f.add_constraint("Generator-footroom", lhs - least, ">=")


def keep_running(f: Formulation, data: CaseData) -> None:
    """(4.4) p - down >= must-run output, or the river's minimum flow"""
    system = data.system
    rivers = system.reservoirs.index[system.reservoirs["min_flow"] > 0]
    names = system.must_run.columns.append(rivers)
    at = system.units.index.get_indexer(names)
    lhs = f.of("Generator-p", names) - all_products(f, data, "Generator", "down", names)
    f.add_constraint("Generator-must_run", lhs, ">=", lambda w: w.must_run[:, at])
