"""Output and reserve within the limits of the units that are online."""

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.names import ONLINE
from reserveflow.market.model.prequalification import joint_share
from reserveflow.market.model.services import Service
from reserveflow.market.model.terms import Terms
from reserveflow.market.model.window import Window
from reserveflow.solver.problem import Floats
from reserveflow.system.tables import DIRECTIONS


def add_unit_limits(f: Formulation, data: CaseData) -> None:
    units = data.system.units
    for service in data.services:
        offer_reserve(f, units, service)
    for direction in DIRECTIONS:
        if len(data.direction(direction)) > 1:
            share = joint_share(units, (s.unit_share for s in data.direction(direction)))
            held = spinning(f, data, direction, share.index)
            limit_reserve(f, units, f"all-{direction}", held, share)
    keep_headroom(f, data)
    stand_by(f, data)
    keep_footroom(f, data)
    keep_running(f, data)


def all_products(
    f: Formulation, data: CaseData, component: str, direction: str, names: pd.Index
) -> Terms:
    """The reserve that each provider holds in one direction."""
    services = data.direction(direction)
    return sum((f.of(f"{component}-reserve_{s.key}", names) for s in services), f.zero(names))


def spinning(f: Formulation, data: CaseData, direction: str, names: pd.Index) -> Terms:
    """The part of it that only units online may hold."""
    total = f.zero(names)
    for service in data.direction(direction):
        standstill = service.providers["standstill"].reindex(names, fill_value=False)
        total += f.of(f"Generator-reserve_{service.key}", names, 1.0 - standstill)
    return total


def _limited(data: CaseData, direction: str) -> pd.Index:
    """The clusters whose output PyPSA's own bounds do not limit enough."""
    limited = data.system.committed
    for service in data.direction(direction):
        limited = limited | limited.index.isin(service.unit_share.index)
    return limited.index[limited]


def offer_reserve(f: Formulation, units: pd.DataFrame, service: Service) -> None:
    """0 <= reserve <= count a p_max share

    For spinning reserve, `limit_reserve` implies this bound, but the dual simplex method is faster
    with it. Free-standing bids are bound by their ladders alone.
    """
    providers, name = service.of("Generator"), f"Generator-reserve_{service.key}"
    share = service.unit_share
    at, most = units.index.get_indexer(share.index), share * units["count"][share.index]
    size, bids = most.to_numpy(float), ((0, 0), (0, len(providers) - len(share)))
    f.add_variable(
        name,
        providers.index,
        upper=lambda w: np.pad(w.p_max_available[:, at] * size, bids, constant_values=np.inf),
        cost=service.price + providers["cost"],
    )
    share = share[~providers["standstill"][share.index]]
    limit_reserve(f, units, service.key, f.of(name, share.index), share)


def limit_reserve(
    f: Formulation, units: pd.DataFrame, key: str, reserve: Terms, share: pd.Series
) -> None:
    """(4.1) reserve <= n a p_max share"""
    at, shares = units.index.get_indexer(share.index), share.to_numpy()
    most = f.of(ONLINE, share.index, lambda w: w.p_max_available[:, at] * shares)
    f.add_constraint(f"Generator-limit_{key}", reserve - most, "<=")


def keep_headroom(f: Formulation, data: CaseData) -> None:
    """(4.2) p + spinning up <= n a p_max"""
    names = _limited(data, "up")
    at = data.system.units.index.get_indexer(names)
    lhs = f.of("Generator-p", names) + spinning(f, data, "up", names)
    most = f.of(ONLINE, names, lambda w: w.p_max_available[:, at])
    f.add_constraint("Generator-headroom", lhs - most, "<=")


def stand_by(f: Formulation, data: CaseData) -> None:
    """(4.5) p + up <= (n + share (count - n)) a p_max,    up <= share count a p_max

    for the clusters that may give some of it from standstill.
    """
    units, services = data.system.units, data.direction("up")
    share = joint_share(units, (s.unit_share for s in services), least=1)
    resting = [name for s in services for name in s.providers.index[s.providers["standstill"]]]
    names = share.index[share.index.isin(resting)]
    at, part = units.index.get_indexer(names), share[names].to_numpy(float)
    count, held = units["count"].to_numpy()[at], all_products(f, data, "Generator", "up", names)

    def most(w: Window) -> Floats:
        return w.p_max_available[:, at] * part * count

    online = f.of(ONLINE, names, lambda w: w.p_max_available[:, at] * (1 - part))
    f.add_constraint("Generator-standstill", f.of("Generator-p", names) + held - online, "<=", most)
    f.add_constraint("Generator-limit_standstill", held, "<=", most)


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
