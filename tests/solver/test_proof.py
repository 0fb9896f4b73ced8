"""The proof accepts an optimum, and names what is wrong with anything else."""

from dataclasses import replace

import numpy as np
import pytest

from reserveflow.errors import SolveError
from reserveflow.solver.builder import Builder, total
from reserveflow.solver.presolve.reduction import Reduction
from reserveflow.solver.problem import Solution
from reserveflow.solver.proof import prove, residuals
from tests.solvers import degenerate, engine


def two_units(**more):
    """150 MW from 100 at 10 EUR and 100 at 30, with a row that never binds."""
    lp = Builder()
    p = lp.variables(2, upper=100, cost=[10, 30], **more)
    lp.rows(total(p), equal=150)
    lp.rows(total(p), upper=500)
    return lp.problem()


def point(x=(100, 50), duals=(30, 0), objective=None):
    cost = np.dot(x, [10, 30]) if objective is None else objective
    return Solution(np.array(x, float), np.array(duals, float), cost, cost)


def test_the_optimum_has_no_residual():
    assert prove(two_units(), point(), "Monday") == (0, 0, 0)


@pytest.mark.parametrize(
    ("solution", "name", "value"),
    [
        (point(x=(110, 40), duals=(30, 0)), "primal_feasibility", 10 / 111),
        (point(x=(100, 40)), "primal_feasibility", 10 / 141),
        (point(x=(90, 60)), "duality_gap", 20 * 10 / 2701),
        (point(duals=(20, 0)), "duality_gap", 10 * 50 / 2501),
        (point(duals=(31, -1)), "duality_gap", 350 / 2501),
        (point(duals=(29, 1)), "dual_feasibility", 1),
        (point(objective=2400), "duality_gap", 100 / 2501),
    ],
)
def test_each_fault_is_measured_and_stops_the_run(solution, name, value):
    assert getattr(residuals(two_units(), solution), name) == pytest.approx(value)
    with pytest.raises(SolveError, match=f"Monday fails its proof.*{name.replace('_', ' ')}"):
        prove(two_units(), solution, "Monday")


@pytest.mark.parametrize("solution", [point(x=(np.nan, 50)), point(duals=(np.nan, 0))])
def test_a_missing_number_proves_nothing(solution):
    assert residuals(two_units(), solution).failed


def test_integer_columns_must_be_whole_and_count_as_fixed():
    problem = two_units(integer=[True, False])
    assert not residuals(problem, point(x=(90, 60))).failed
    assert residuals(problem, point(x=(89.75, 60.25))).primal_feasibility == 0.25


@pytest.mark.parametrize("seed", range(20))
def test_rows_that_became_bounds_get_their_duals_back(seed):
    random = np.random.default_rng(seed)
    problem = degenerate(random)
    x = engine().solve(problem, "a test").x
    fixed = random.random(len(x)) < 0.4
    lower, upper = (np.where(fixed, x, bound) for bound in (problem.lower, problem.upper))
    problem = replace(problem, lower=lower, upper=upper, cost=random.permutation(problem.cost))
    reduction = Reduction(problem, keep_rows=np.array([0]), fixed=fixed)
    smaller = reduction.reduce(problem)
    assert len(smaller.row_lower) < len(problem.row_lower)
    assert (reduction.columns(np.flatnonzero(fixed)) == -1).all()
    assert not residuals(problem, reduction.restore(problem, engine().solve(smaller, "it"))).failed
