"""Reservoirs. What leaves one, through the turbines or as spill, costs its water value."""

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.terms import Given, Terms
from reserveflow.market.water.curves import with_curve
from reserveflow.system.tables import System

DRAW = "Generator-draw"
LEVEL = "Generator-level"


def add_reservoirs(f: Formulation, data: CaseData) -> None:
    system, reservoirs = data.system, data.system.reservoirs
    f.add_variable(DRAW, reservoirs.index, cost=lambda w: w.water_value)
    f.add_variable(LEVEL, reservoirs.index, upper=reservoirs["capacity"])
    supply_turbines(f, system)
    offer_steps(f, data)
    follow_curve(f, data)
    balance_water(f, reservoirs, data.step)


def passing(system: System, names: pd.Index) -> Given:
    """The inflow that cannot be stored."""
    at = system.reservoirs.index.get_indexer(names)
    share = 1 - system.reservoirs["storable_share"].to_numpy()[at]
    return lambda w: w.inflow[:, at] * share


def supply_turbines(f: Formulation, system: System) -> None:
    """(6.2) p <= draw + non-storable inflow, without a supply curve"""
    names = system.reservoirs.index.drop(with_curve(system))
    lhs = f.of("Generator-p", names) - f.of(DRAW, names)
    f.add_constraint("Generator-turbines", lhs, "<=", passing(system, names))


def storage_turbines(system: System, share: pd.Series) -> Given:
    """A share of the available turbines that the river leaves."""
    at, river = system.units.index.get_indexer(share.index), passing(system, share.index)
    count, part = system.units["count"].to_numpy()[at], share.to_numpy()
    return lambda w: part * np.maximum(count * w.p_max_available[:, at] - river(w), 0.0)


def step_cost(system: System, steps: pd.DataFrame) -> Given:
    """cost + premium x reference water value, for one step of each reservoir"""
    at = system.reservoirs.index.get_indexer(steps.index)
    cost, premium = steps["cost"].to_numpy(), steps["premium"].to_numpy()
    return lambda w: cost + premium * w.reference_value[:, at]


def offer_steps(f: Formulation, data: CaseData) -> None:
    """(6.3) 0 <= step <= share (available turbines - non-storable inflow), at its own cost"""
    for name, _, steps in data.curve_parts:
        size = storage_turbines(data.system, steps["share"])
        f.add_variable(name, steps.index, upper=size, cost=step_cost(data.system, steps))


def from_storage(f: Formulation, data: CaseData, names: pd.Index, band: str | None = None) -> Terms:
    """The output of all steps, or of one band of them."""
    parts = (f.of(name, names) for name, own, _ in data.curve_parts if band in (None, own))
    return sum(parts, f.zero(names))


def water_used(f: Formulation, data: CaseData, names: pd.Index) -> Terms:
    """By all steps."""
    parts = (
        f.of(name, names, 1 / steps["efficiency"].reindex(names, fill_value=1))
        for name, _, steps in data.curve_parts
    )
    return sum(parts, f.zero(names))


def follow_curve(f: Formulation, data: CaseData) -> None:
    """(6.4) 0 <= p - sum of steps <= non-storable inflow,    sum of step / efficiency <= draw"""
    names = with_curve(data.system)
    river = f.of("Generator-p", names) - from_storage(f, data, names)
    f.add_constraint("Generator-river_most", river, "<=", passing(data.system, names))
    f.add_constraint("Generator-river_least", river, ">=")
    f.add_constraint("Generator-water_use", water_used(f, data, names) - f.of(DRAW, names), "<=")


def balance_water(f: Formulation, reservoirs: pd.DataFrame, hours: float) -> None:
    """(6.1) level(t) = level(t-1) + hours (storable inflow - draw)"""
    names, storable = reservoirs.index, reservoirs["storable_share"].to_numpy()
    f.add_constraint(
        "Generator-water_balance",
        f.of(LEVEL, names) - f.of(LEVEL, names, lag=1) + f.of(DRAW, names, hours),
        "=",
        lambda w: hours * w.inflow * storable + w.in_first_snapshot(w.level_before),
    )
