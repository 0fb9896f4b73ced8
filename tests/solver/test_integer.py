from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, milp

from reserveflow.errors import InputError, SolveError
from reserveflow.solver.builder import Builder
from tests.solvers import cover, engine


def test_cuts_see_that_90_mw_take_three_units_of_40():
    solution = engine(gap=1.0).solve(cover([40], 5, 100, 90), "a test")
    assert (solution.objective, solution.bound) == pytest.approx((300, 300))


@settings(max_examples=150)
@given(seed=st.integers(0, 10**6))
def test_the_bound_never_passes_the_optimum(seed):
    random = np.random.default_rng(seed)
    rows = random.integers(1, 5)
    size, count = random.uniform(5, 80, rows), random.integers(1, 4, rows)
    problem = cover(
        size, count, random.uniform(50, 900, rows), random.uniform(5, 200), random.uniform(0, 30)
    )
    optimum = milp(
        problem.cost,
        integrality=problem.is_integer,
        bounds=Bounds(problem.lower, problem.upper),
        constraints=LinearConstraint(problem.matrix, problem.row_lower, problem.row_upper),
        options={"mip_rel_gap": 0},
    ).fun
    rough = engine(gap=1.0).solve(problem, "a test")
    assert rough.bound - 1e-3 <= optimum <= rough.objective + 1e-3
    assert engine().solve(problem, "a test").objective == pytest.approx(optimum, abs=1e-3)


@pytest.mark.parametrize("name", ["highs", "scip"])
def test_no_whole_solution_is_an_error(name):
    if name == "scip":
        pytest.importorskip("pyscipopt")
    lp = Builder()
    lp.rows((2, lp.variables(1, upper=5, cost=1, integer=True)), equal=3)
    assert engine().solve(replace(lp.problem(), integers=None), "Monday").objective == 1.5
    with pytest.raises(SolveError, match=r"No solution for Monday.*infeasible"):
        engine(name=name).solve(lp.problem(), "Monday")


def test_a_misspelt_solver_option_is_refused():
    with pytest.raises(InputError, match=r"solver\.options.*presolv"):
        engine(presolv="off").solve(cover([40], 5, 100, 90), "a test")


def test_a_missing_solver_names_its_package(monkeypatch):
    monkeypatch.setattr("reserveflow.solver.solver_quirks.find_spec", lambda _: None)
    with pytest.raises(InputError, match="pip install gurobipy"):
        engine(name="gurobi").solve(cover([40], 5, 100, 90), "a test")
