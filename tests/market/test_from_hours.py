"""Steps under an hour start from their hours, and end at their own optimum and prices."""

from dataclasses import replace

import pytest

from reserveflow.market.fast.parametric import ParametricModel
from reserveflow.market.simulation.horizon import Horizon
from reserveflow.solver.warm_start import subhourly_warm_start
from reserveflow.solver.warm_start.subhourly_warm_start import Hours
from reserveflow.system.steps import interpolated
from tests.small import cleared, in_steps, reduced, rich_system, settings, water_for
from tests.solvers import dual_objective, with_prices


def shaped():
    return interpolated(in_steps(rich_system(days=1), 15), ["wind"])


def quarter_hour_day(grid, **changes):
    horizon = Horizon(grid, water_for(grid), settings(period={"minutes": 15}, **changes), "test")
    window = horizon.window(grid.times, {})
    return horizon, window


@pytest.mark.parametrize(
    ("changes", "share"),
    [
        ({}, 0.1),
        ({"products": {"frr": {"block_hours": 4}}}, 0.3),
        ({"operation": {"min_times": True, "ramps": True}}, 0.3),
    ],
)
def test_the_hours_lead_the_quarters_to_their_own_optimum(iterations, changes, share):
    horizon, window = quarter_hour_day(shaped(), **changes)
    iterations.clear()
    market, backend = cleared(horizon, window)
    problem, led = market.problem, market.solution
    smaller, priced = reduced(backend, problem)
    cold = with_prices(horizon.engine, replace(smaller, steps=None), priced)
    assert led.objective == pytest.approx(cold.objective, rel=1e-9)
    assert problem.cost @ led.x == pytest.approx(cold.objective, rel=1e-9)
    assert led.duals[backend.positions.priced] == pytest.approx(cold.duals[priced], abs=1e-2)
    (fewer_rows, first), (rows, then), (_, from_nothing) = iterations[-3:]
    assert fewer_rows < 0.8 * rows
    assert first + then < share * from_nothing


def test_a_large_program_takes_one_more_solve_to_the_same_optimum(iterations, monkeypatch):
    rules = {"products": {"frr": {"block_hours": 4}}, "operation": {"min_times": True}}
    horizon, window = quarter_hour_day(shaped(), **rules)
    small = cleared(horizon, window)[0].solution
    monkeypatch.setattr(subhourly_warm_start, "MANY_ROWS", 0)
    iterations.clear()
    large = cleared(horizon, window, small.basis)[0].solution
    assert large.objective == pytest.approx(small.objective, rel=1e-9)
    prices = horizon.model(window)[0].positions.priced
    assert large.duals[prices] == pytest.approx(small.duals[prices], abs=1e-2)
    _, (fewest, first), (fewer, then), (rows, last) = iterations
    assert fewest < 0.7 * fewer < 0.7 * rows
    assert then + last < first


def test_the_hours_duals_are_optimal_for_quarters_that_repeat_them():
    """Not so with storage, whose limits the hours apply to the mean level."""
    grid = in_steps(rich_system(days=1), 15)
    horizon, window = quarter_hour_day(replace(grid, storage=grid.storage.iloc[:0]))
    model = ParametricModel(horizon.data, window)
    problem = model.reduction.reduce(model.problem(window))
    hours = Hours(problem, problem.steps)
    duals = hours.duals(horizon.engine.solve(hours.problem, "the hours").duals)
    optimum = horizon.engine.solve(replace(problem, steps=None), "the quarters").objective
    assert dual_objective(problem, duals) == pytest.approx(optimum, rel=1e-9)


def test_quarters_that_were_solved_before_need_not_solve_their_hours_again(iterations):
    horizon, window = quarter_hour_day(shaped())
    first = cleared(horizon, window)[0].solution
    iterations.clear()
    again = cleared(horizon, window, first.basis)[0].solution
    assert again.objective == pytest.approx(first.objective, rel=1e-9)
    assert len(iterations) == 3
    assert iterations[0][1] == 0
