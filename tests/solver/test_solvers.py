"""What holds for every solver: options, limits and the objective's offset."""

from dataclasses import replace

import numpy as np
import pytest
import yaml
from scipy.sparse import csr_array

from reserveflow.config.common import Solver
from reserveflow.config.load import load_config
from reserveflow.errors import InputError, SolveError
from reserveflow.solver.builder import Builder, total
from reserveflow.solver.engine import Engine
from tests.solvers import SOLVERS, needs

TIME_TOLERANCE_COUNT = {
    "highs": ("time_limit", "dual_feasibility_tolerance", "mip_max_nodes"),
    "scip": ("limits/time", "numerics/dualfeastol", "limits/nodes"),
    "gurobi": ("TimeLimit", "OptimalityTol", "SolutionLimit"),
    "cplex": ("timelimit", "simplex.tolerances.optimality", "mip.limits.nodes"),
}
every_solver = pytest.mark.parametrize("name", SOLVERS)


def solve(problem, name, options=(), *, gap=0, time_limit=60):
    settings = Solver(name=name, gap=gap, time_limit=time_limit, options=dict(options))
    return Engine(settings).solve(problem, "Monday")


def three_units(integer=True, count=1):
    """90 MW from units of 40 MW that cost 100 each."""
    lp = Builder()
    lp.rows(total(lp.variables(count, upper=5, cost=100, integer=integer), 40), lower=90)
    return lp.problem()


def needle():
    """Eight equations in 60 binaries, whose one solution no solver finds soon."""
    random, lp = np.random.default_rng(0), Builder()
    x = lp.variables(60, upper=1, cost=random.uniform(1, 2, 60), integer=True)
    weights = random.integers(1, 99, (8, 60)) * 1.0
    lp.rows((csr_array(weights), x), equal=weights @ random.integers(0, 2, 60))
    return lp.problem()


@every_solver
def test_a_time_limit_without_a_solution_names_the_limit(name):
    with pytest.raises(SolveError, match=r"Monday.*limit.*Raise `solver\.time_limit`"):
        solve(needle(), name, time_limit=0.01)
    with pytest.raises(SolveError, match=r"Monday.*limit.*under `solver\.options`"):
        solve(replace(needle(), integers=None), name, {TIME_TOLERANCE_COUNT[name][0]: 0})


@every_solver
@pytest.mark.parametrize("integer", [False, True])
def test_an_infeasible_program_is_not_blamed_on_a_limit(name, integer):
    with pytest.raises(SolveError, match=r"infeasible.*operation\.look_ahead"):
        solve(replace(three_units(integer), upper=np.array([2.0])), name)


@every_solver
def test_unknown_options_and_bad_values_are_refused(name):
    tolerance = TIME_TOLERANCE_COUNT[name][1]
    for option, value in (("nope", 1), ("nope", True), (tolerance, "abc"), (tolerance, -5.0)):
        with pytest.raises(InputError, match=rf"solver\.options.*{option}: {value}"):
            solve(three_units(), name, {option: value})


@every_solver
def test_exponents_in_yaml_are_numbers(name):
    time, tolerance, count = TIME_TOLERANCE_COUNT[name]
    written = yaml.safe_load(f"{{{time}: 1e3, {tolerance}: 1e-5, {count}: 1e6}}")
    options = load_config({"solver": {"options": written}}).solver.options
    assert options == {time: 1000, tolerance: 0.00001, count: 1_000_000}
    assert solve(three_units(), name, options).objective == pytest.approx(300)


def test_highs_takes_the_on_and_off_of_yaml():
    options = yaml.safe_load("{presolve: off, parallel: on, mip_detect_symmetry: false}")
    assert solve(three_units(), "highs", options).objective == pytest.approx(300)


def test_the_number_of_threads_may_change_within_a_process():
    for threads in (1, 2, 1):
        assert solve(three_units(), "highs", {"threads": threads}).objective == pytest.approx(300)


@every_solver
@pytest.mark.parametrize(("integer", "cost"), [(False, 225), (True, 300)])
def test_objective_and_bound_include_the_offset(name, integer, cost):
    solution = solve(replace(three_units(integer), offset=-1000.0), name)
    assert (solution.objective, solution.bound) == pytest.approx((cost - 1000,) * 2)


@every_solver
def test_the_gap_is_a_share_of_the_objective_with_its_offset(name):
    """The offset cancels nearly all of the cost, so a gap of 10 % leaves little room."""
    random, lp = np.random.default_rng(1), Builder()
    sizes = random.integers(20, 99, (3, 16)) * 1.0
    x = lp.variables(16, upper=1, cost=sizes.sum(axis=0) + random.uniform(0, 9, 16), integer=True)
    lp.rows((csr_array(sizes), x), lower=sizes.sum(axis=1) / 2)
    optimum = solve(lp.problem(), "highs").objective
    solution = solve(replace(lp.problem(), offset=10 - optimum), name, gap=0.1)
    assert 10 - 1e-6 <= solution.objective <= 11.2
    assert solution.objective - solution.bound <= 1.2


@pytest.mark.parametrize("name", [needs("gurobi"), needs("cplex")])
def test_a_program_beyond_the_free_licence_names_the_licence(name):
    try:
        solution = solve(three_units(integer=False, count=2500), name)
    except SolveError as error:
        assert "licence" in str(error)
    else:  # a full licence
        assert solution.objective == pytest.approx(225)
