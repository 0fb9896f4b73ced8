"""The choice among optimal duals."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.sparse import csr_array

from reserveflow.config.common import Solver
from reserveflow.solver import interior
from reserveflow.solver.builder import Builder, total
from reserveflow.solver.engine import Engine
from tests.solvers import SOLVERS, dual_objective, shuffled


def solve(problem, priced, name="highs"):
    engine = Engine(Solver(name=name, gap=0, time_limit=60, options={}))
    return engine.solve(problem, "Monday", priced=np.ravel(priced))


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize(("other", "prices"), [(99, [50, 50]), (30, [30, 70])])
def test_a_joint_cost_is_split_as_evenly_as_other_offers_allow(name, other, prices):
    lp = Builder()
    both, first = lp.variables(1, cost=100), lp.variables(1, cost=other)
    needs = [lp.rows((1, both), (1, first), equal=5), lp.rows((1, both), lower=5)]
    assert solve(lp.problem(), needs, name).duals == pytest.approx(prices)


@pytest.mark.parametrize(
    ("costs", "load", "price"),
    [([10, 30], 50, 10), ([-30, -10], 50, -10), ([-10, 30], 50, 0), ([10, 30], 100, 30)],
)
def test_between_two_offers_the_price_is_the_one_nearest_to_zero(costs, load, price):
    lp = Builder()
    balance = lp.rows(total(lp.variables(2, upper=50, cost=costs)), equal=load)
    assert solve(lp.problem(), balance).duals == pytest.approx([price], abs=1e-6)


def test_a_row_that_nothing_can_change_has_no_price():
    lp = Builder()
    row = lp.rows((1, lp.variables(1, upper=5, cost=7, integer=True)), equal=3)
    assert solve(lp.problem(), row).duals == pytest.approx([0])


def degenerate(random):
    """Small whole numbers, with far more limits met than a vertex needs."""
    lp, point = Builder(), random.integers(0, 3, 14)
    x = lp.variables(14, upper=2, cost=random.integers(-9, 10, 14))
    matrix = random.integers(-2, 3, (16, 14)) * (random.random((16, 14)) < 0.25)
    below, above = random.choice([0, 0, 1, np.inf], (2, 16))
    lp.rows((csr_array(matrix), x), lower=matrix @ point - below, upper=matrix @ point + above)
    return replace(lp.problem(), scale=random.choice([1.0, 40.0, 900.0], 14))


def least_along(problem, optimum, direction):
    """The least direction @ duals over all optimal duals, from the dual program written out."""
    rows = np.vstack([problem.matrix.toarray(), np.eye(len(problem.cost))])
    sides = np.r_[problem.row_lower, problem.lower, -problem.row_upper, -problem.upper]
    direction, finite = np.r_[direction, np.zeros(len(problem.cost))], np.isfinite(sides)
    return linprog(
        np.r_[direction, -direction][finite],
        A_eq=np.vstack([np.vstack([rows, -rows])[finite].T, sides[finite]]),
        b_eq=np.r_[problem.cost, optimum],
    ).fun


@settings(max_examples=50)
@given(seed=st.integers(0, 10**6))
def test_the_duals_are_optimal_least_and_the_same_in_any_order(seed):
    random = np.random.default_rng(seed)
    problem, priced = degenerate(random), np.arange(8)
    solution = solve(problem, priced)
    assert dual_objective(problem, solution.duals) == pytest.approx(solution.objective, abs=1e-5)
    # A point of a convex set is the shortest if no other lies less far in its direction.
    prices = np.r_[solution.duals[priced], np.zeros(8)]
    assert least_along(problem, solution.objective, prices) == pytest.approx(
        prices @ prices, rel=1e-6, abs=1e-5
    )
    other, position = shuffled(problem, random)
    again = solve(other, position[priced]).duals[position[priced]]
    assert again == pytest.approx(prices[priced], abs=1e-5)


def test_numerical_trouble_goes_to_the_other_method_and_then_warns(monkeypatch, caplog):
    def stalls(*_, **__):
        raise RuntimeError("Maximum number of iterations reached.")

    monkeypatch.setattr("reserveflow.solver.nearest.nnls", stalls)
    lp = Builder()
    needs = lp.rows((1, lp.variables(1, cost=100)), lower=[5, 5])
    assert solve(lp.problem(), needs).duals == pytest.approx([50, 50], abs=1e-4)
    assert not caplog.text
    monkeypatch.setattr("reserveflow.solver.interior._OPTIMAL", -1)
    assert solve(lp.problem(), needs).duals.sum() == pytest.approx(100)
    assert "prices for Monday" in caplog.text


def test_the_interior_point_method_tries_again_with_more_leeway(monkeypatch, caplog):
    within = interior._within
    monkeypatch.setattr("reserveflow.solver.duals._LARGE", 0)
    monkeypatch.setattr(
        interior, "_within", lambda leeway, *rest: within(leeway, *rest) if leeway > 1e-6 else None
    )
    lp = Builder()
    needs = lp.rows((1, lp.variables(1, cost=10_000)), lower=[5, 5])
    assert solve(lp.problem(), needs).duals == pytest.approx([5000, 5000], abs=1e-3)
    assert not caplog.text
