"""Duals that are moved into the costs change where a solve starts, and never where it ends."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reserveflow.solver.builder import Builder
from reserveflow.solver.problem import Steps
from reserveflow.solver.warm_start.shifted import Shifted
from tests.solvers import cover, degenerate, dual_objective, engine


def solve(problem, gap=0.0):
    return engine(gap).solve(problem, "Monday")


def from_any_start(problem, random, gap=0.0):
    height, width = problem.matrix.shape
    duals = random.choice([0, 0, -7.5, 3, 400], height).astype(float)
    shifted = Shifted(problem, duals, random.integers(0, 3, width + height).astype(np.int8))
    return shifted.restore(solve(shifted.problem, gap))


@settings(max_examples=100)
@given(seed=st.integers(0, 10**6))
def test_any_duals_lead_to_the_optimum_and_to_optimal_duals(seed):
    random = np.random.default_rng(seed)
    problem = replace(degenerate(random), offset=12.0)
    optimum = pytest.approx(solve(problem).objective, abs=1e-5)
    found = from_any_start(problem, random)
    activity = problem.matrix @ found.x
    assert (problem.row_lower - 1e-6 <= activity).all()
    assert (activity <= problem.row_upper + 1e-6).all()
    assert found.objective == optimum
    assert problem.offset + problem.cost @ found.x == optimum
    assert dual_objective(problem, found.duals) == optimum


@pytest.mark.parametrize("seed", range(5))
def test_whole_units_and_their_cuts_are_kept(seed):
    """90 MW take three units of 40, which the bound shows only with a cut."""
    found = from_any_start(cover([40], 5, 100, 90), np.random.default_rng(seed), gap=1.0)
    assert (found.objective, found.bound, found.x[0]) == pytest.approx((300, 300, 3))


@pytest.mark.parametrize("seed", range(20))
def test_branching_ends_at_the_same_whole_optimum(seed):
    random = np.random.default_rng(seed)
    problem = cover(random.uniform(5, 80, 4), 3, random.uniform(50, 900, 4), 170, imports=12)
    optimum, found = solve(problem).objective, from_any_start(problem, random)
    assert (found.objective, problem.cost @ found.x) == pytest.approx((optimum, optimum), abs=1e-3)


def test_steps_are_solved_where_their_hour_has_no_solution():
    """Each half of the hour has a row of its own, for 5 and then 9 MW."""
    lp = Builder()
    output = lp.variables(2, upper=10, cost=2)
    lp.rows((1, output[:1]), equal=5)
    lp.rows((1, output[1:]), equal=9)
    steps = Steps(columns=np.array([0, 1]), rows=np.array([2, 5]), length=2, per_hour=2)
    assert solve(replace(lp.problem(), steps=steps)).objective == pytest.approx(28)
