"""Reservoirs. What leaves one, through the turbines or as spill, costs its water value."""

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.terms import Given
from reserveflow.market.water.curves import by_rank, with_curve
from reserveflow.system.tables import System

DRAW = "Generator-draw"
LEVEL = "Generator-level"


def step_name(rank: int) -> str:
    return f"Generator-step_{rank}"


def add_reservoirs(f: Formulation, data: CaseData) -> None:
    system, reservoirs = data.system, data.system.reservoirs
    f.add_variable(DRAW, reservoirs.index, cost=lambda w: w.water_value)
    f.add_variable(LEVEL, reservoirs.index, upper=reservoirs["capacity"])
    supply_turbines(f, system)
    offer_steps(f, system)
    follow_curve(f, system)
    balance_water(f, reservoirs, data.step)


def _passing(system: System, names: pd.Index) -> Given:
    """The inflow that cannot be stored."""
    at = system.reservoirs.index.get_indexer(names)
    share = 1 - system.reservoirs["storable_share"].to_numpy()[at]
    return lambda w: w.inflow[:, at] * share


def supply_turbines(f: Formulation, system: System) -> None:
    """(6.2) p <= draw + non-storable inflow, without a supply curve"""
    names = system.reservoirs.index.drop(with_curve(system))
    lhs = f.of("Generator-p", names) - f.of(DRAW, names)
    f.add_constraint("Generator-turbines", lhs, "<=", _passing(system, names))


def _step_size(system: System, share: pd.Series) -> Given:
    at, passing = system.units.index.get_indexer(share.index), _passing(system, share.index)
    count, part = system.units["count"].to_numpy()[at], share.to_numpy()
    return lambda w: part * np.maximum(count * w.p_max_available[:, at] - passing(w), 0.0)


def step_cost(system: System, steps: pd.DataFrame) -> Given:
    """cost + premium x reference water value, for one step of each reservoir"""
    at = system.reservoirs.index.get_indexer(steps.index)
    cost, premium = steps["cost"].to_numpy(), steps["premium"].to_numpy()
    return lambda w: cost + premium * w.reference_value[:, at]


def offer_steps(f: Formulation, system: System) -> None:
    """(6.3) 0 <= step <= share (available turbines - non-storable inflow), at its own cost"""
    for rank, steps in enumerate(by_rank(system)):
        size = _step_size(system, steps["share"])
        f.add_variable(step_name(rank), steps.index, upper=size, cost=step_cost(system, steps))


def follow_curve(f: Formulation, system: System) -> None:
    """(6.4) 0 <= p - sum of steps <= non-storable inflow,    sum of step / efficiency <= draw"""
    names = with_curve(system)
    river, water = f.of("Generator-p", names), -f.of(DRAW, names)
    for rank, steps in enumerate(by_rank(system)):
        river -= f.of(step_name(rank), names)
        water += f.of(step_name(rank), names, 1 / steps["efficiency"].reindex(names, fill_value=1))
    f.add_constraint("Generator-river_most", river, "<=", _passing(system, names))
    f.add_constraint("Generator-river_least", river, ">=")
    f.add_constraint("Generator-water_use", water, "<=")


def balance_water(f: Formulation, reservoirs: pd.DataFrame, hours: float) -> None:
    """(6.1) level(t) = level(t-1) + hours (storable inflow - draw)"""
    names, storable = reservoirs.index, reservoirs["storable_share"].to_numpy()
    f.add_constraint(
        "Generator-water_balance",
        f.of(LEVEL, names) - f.of(LEVEL, names, lag=1) + f.of(DRAW, names, hours),
        "=",
        lambda w: hours * w.inflow * storable + w.in_first_snapshot(w.level_before),
    )
