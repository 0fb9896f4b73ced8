"""Reservoirs. What leaves one, through the turbines or as spill, costs its water value."""

import pandas as pd

from reserveflow.market.design import Design
from reserveflow.market.formulation import Formulation

DRAW = "Generator-draw"
LEVEL = "Generator-level"


def add_reservoirs(f: Formulation, design: Design) -> None:
    reservoirs = design.system.reservoirs
    f.add_variable(DRAW, reservoirs.index, cost=lambda w: w.water_value)
    f.add_variable(LEVEL, reservoirs.index, upper=reservoirs["capacity"])
    supply_turbines(f, reservoirs)
    balance_water(f, reservoirs)


def supply_turbines(f: Formulation, reservoirs: pd.DataFrame) -> None:
    """p <= draw + non-storable inflow"""
    names, passing = reservoirs.index, 1 - reservoirs["storable_share"].to_numpy()
    lhs = f.of("Generator-p", names) - f.of(DRAW, names)
    f.add_constraint("Generator-turbines", lhs, "<=", lambda w: w.inflow * passing)


def balance_water(f: Formulation, reservoirs: pd.DataFrame) -> None:
    """level(t) = level(t-1) + storable inflow - draw"""
    names, storable = reservoirs.index, reservoirs["storable_share"].to_numpy()
    f.add_constraint(
        "Generator-water_balance",
        f.of(LEVEL, names) - f.of(LEVEL, names, lag=1) + f.of(DRAW, names),
        "=",
        lambda w: w.inflow * storable + w.in_first_hour(w.level_before),
    )
