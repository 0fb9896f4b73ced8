"""The compact form and warm starts leave the optimum as it is."""

from dataclasses import replace

import numpy as np
import pytest

from reserveflow.market.simulation.horizon import Horizon
from reserveflow.market.simulation.rolling import solve_case
from reserveflow.solver.warm_start import row_staging
from reserveflow.solver.warm_start.bases import read_bases, write_bases
from tests.small import (
    audited,
    cleared,
    in_steps,
    reduced,
    rich_system,
    settings,
    solve,
    system,
    unit,
    water_for,
)
from tests.solvers import with_prices


def random_system(seed):
    """Any minimum load and reserve share, a river, and a lake that may be near its limits."""
    grid, random = rich_system(days=1), np.random.default_rng(seed)
    units, committed = grid.units.copy(), grid.committed
    count = len(units)
    units["p_min"] = committed * units["p_max"] * random.choice([0, 0.3, 0.7, 0.95, 1], count)
    units["reserve_share"] = random.choice([0, 0.1, 0.4, 0.8, 1], count)
    units["reserve_direction"] = random.choice(["both", "both", "up", "down"], count)
    units["reserve_cost"] = random.choice([0, 0, 0, 3.0], count)
    capacity = random.choice([4e3, 6e4, 1e6])
    lakes = grid.reservoirs.assign(
        capacity=capacity, initial_level=capacity * random.uniform(), water_value=30.0
    )
    return replace(grid, units=units, reservoirs=lakes.assign(storable_share=random.uniform()))


def assert_as_written(grid, seed, steps, iterations, **changes):
    """The compact form has fewer rows, and the same optimum and prices."""
    market, whole = {"reserves": seed != 0, "local_share": 0.2 * (seed % 5)}, seed % 4 == 3
    case = settings(market, commitment="integer" if whole else "linear", **changes)
    horizon = Horizon(grid, water_for(grid), case, "test")
    window = horizon.window(grid.times[:steps], {})
    iterations.clear()
    market, backend = cleared(horizon, window)
    problem, compact, compact_rows = (
        market.problem,
        market.solution,
        max(rows for rows, _ in iterations),
    )
    smaller, priced = reduced(backend, problem)
    plain = with_prices(horizon.engine, smaller, priced)

    assert compact_rows < iterations[-1][0]
    assert problem.cost @ compact.x == pytest.approx(plain.objective, rel=1e-8)
    assert compact.objective == pytest.approx(plain.objective, rel=1e-8)
    rows = problem.matrix @ compact.x
    assert np.all((problem.row_lower - 1e-5 <= rows) & (rows <= problem.row_upper + 1e-5))
    assert np.all((problem.lower - 1e-5 <= compact.x) & (compact.x <= problem.upper + 1e-5))
    if not whole:
        assert compact.duals[backend.positions.priced] == pytest.approx(
            plain.duals[priced], abs=1e-3
        )


@pytest.mark.parametrize(
    ("seed", "block_hours"), [*((seed, None) for seed in range(12)), (1, 2), (2, 4), (7, 2)]
)
def test_it_has_the_optimum_and_prices_of_the_constraints_as_written(seed, block_hours, iterations):
    """The window of five hours ends within a block."""
    products = {"frr": {"block_hours": block_hours}}
    assert_as_written(random_system(seed), seed, 5, iterations, products=products)


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 6])
def test_in_short_steps_it_holds_with_minimum_times_and_ramps_too(seed, iterations):
    grid = random_system(seed)
    grid = in_steps(replace(grid, units=grid.units.assign(ramp_limit=0.1)), 30)
    operation = {"min_times": True, "ramps": True}
    assert_as_written(grid, seed, 16, iterations, period={"minutes": 30}, operation=operation)


def test_units_with_spare_reserve_share_the_requirement_by_their_offers(tmp_path):
    units = {
        "small": unit("A", 100, 10, 0.2, p_min=80, reserve_direction="down"),
        "large": unit("A", 300, 20, 0.2, p_min=240, reserve_direction="down"),
    }
    day = audited(tmp_path, system(units, {"A": [400]}, [("A", 0, 40)]))
    assert day["reserve_down"].iloc[0].to_dict() == pytest.approx({"small": 10, "large": 30})


def test_another_cases_bases_save_iterations_and_keep_the_optimum(tmp_path, iterations):
    grid = rich_system(days=1)
    water, regional = water_for(grid), solve(grid, {"cap_between_regions": 0})
    write_bases(regional.bases, tmp_path / "bases.npz")
    found = []
    for bases in (None, read_bases(tmp_path / "bases.npz")):
        schedule = solve_case(grid, water, settings(), case="test", bases=bases)
        found.append((schedule.windows["objective"][0], iterations[-1][1]))
    (cold, cold_iterations), (warm, warm_iterations) = found
    assert len(schedule.bases.labels) > len(regional.bases.labels)
    assert warm == pytest.approx(cold, rel=1e-9)
    assert warm_iterations < 0.7 * cold_iterations


@pytest.mark.parametrize(
    "other", [{"operation": {"look_ahead": 3}}, {"market": {"reserves": False}}]
)
def test_bases_of_other_windows_or_variables_do_no_harm(other):
    grid = rich_system(days=2)
    ours, theirs = solve(grid), solve(grid, **other)
    for given, changes, cold in ((theirs, {}, ours), (ours, other, theirs)):
        warm = solve_case(grid, water_for(grid), settings(**changes), case="a", bases=given.bases)
        assert warm.windows["objective"][0] == pytest.approx(cold.windows["objective"][0], rel=1e-9)


@pytest.mark.parametrize("commitment", ["linear", "integer"])
def test_rows_that_join_late_leave_the_optimum_and_the_prices(monkeypatch, iterations, commitment):
    grid = rich_system(days=1)
    at_once = solve(grid, commitment=commitment)
    rows, cold = iterations[-1]
    iterations.clear()
    monkeypatch.setattr(row_staging, "FEWEST_ROWS", 0)
    staged = solve(grid, commitment=commitment)
    sizes = [size for size, _ in iterations[-3:]]
    assert sizes[0] < sizes[1] < sizes[2] == rows
    assert iterations[-1][1] < cold / 2
    bounds = [day.windows.eval("objective - gap")[0] for day in (staged, at_once)]
    assert bounds[0] == pytest.approx(bounds[1], rel=1e-9 if commitment == "linear" else 1e-3)
    if commitment == "linear":
        assert staged["price"].to_numpy() == pytest.approx(at_once["price"].to_numpy(), abs=1e-3)


@pytest.mark.parametrize("reserves", [True, False])
def test_a_day_leads_the_next_to_its_own_optimum_but_not_across_checkpoints(
    monkeypatch, iterations, reserves
):
    monkeypatch.setattr(row_staging, "FEWEST_ROWS", 0)
    grid = rich_system(days=2)
    horizon = Horizon(grid, water_for(grid), settings(market={"reserves": reserves}), "test")
    first, second = grid.times[:24], grid.times[24:]
    past = horizon.after({}, horizon.solve_days(first, {}, {}))

    def counted(solve_it):
        iterations.clear()
        return solve_it(), [(rows, count) for rows, count in iterations if count]

    led, after_a_day = counted(lambda: horizon.solve_day(second, past))
    fresh, in_a_new_batch = counted(lambda: horizon.solve_days(second, past, {}))
    assert len(after_a_day) == len(in_a_new_batch) - 1 == 1 + reserves
    assert sum(count for _, count in after_a_day) < sum(count for _, count in in_a_new_batch)
    assert led["windows"][0, 1] == pytest.approx(fresh["windows"][0, 1], rel=1e-9)
    assert led["price"] == pytest.approx(fresh["price"], abs=1e-3)
