"""Where several sets of prices are optimal, every solver reports the same one."""

from dataclasses import replace

import numpy as np
import pytest

from reserveflow.market.simulation.horizon import Horizon
from tests.small import (
    cleared,
    example,
    reduced,
    rich_system,
    settings,
    solve,
    system,
    total,
    unit,
    water_for,
)
from tests.solvers import SOLVERS, dual_objective, needs, shuffled, with_prices

REGIONAL = {"cap_between_regions": 0.0}


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize(
    ("commitment", "market", "up", "down"),
    [
        # A MW each way takes 1/20 of a gas unit at 500 EUR/h and 40 MW of minimum load, and
        # 1 MW more to turn down, all at 70 EUR/MWh above nuclear: 235 EUR/h for the two.
        ("linear", REGIONAL, 235 / 2, 235 / 2),
        ("linear", REGIONAL | {"clearing": "sequential"}, 235 / 2, 235 / 2),
        # A third is imported, and downward imports cost the spread of 20 EUR/MWh.
        ("linear", {}, 2 / 3 * 215 / 2, 20 + 2 / 3 * 215 / 2),
        # With the units online given, only the MW to turn down costs anything.
        ("integer", REGIONAL, 0, 70),
        ("integer", REGIONAL | {"clearing": "sequential"}, 0, 70),
    ],
)
def test_identical_hours_get_identical_prices(name, commitment, market, up, down):
    day = solve(example("hydro-and-gas"), market, commitment=commitment, solver={"name": name})
    for series, prices in {"price": (30, 10), "price_up": (0, up), "price_down": (0, down)}.items():
        assert day[series].to_numpy() == pytest.approx(np.tile(prices, (24, 1)), abs=2e-3)
        assert np.ptp(day[series].to_numpy(), axis=0).max() < 1e-6


def test_the_two_prices_add_up_to_the_cost_of_a_mw_more_each_way():
    grid = example("hydro-and-gas")
    day = solve(grid)

    def cost_of_more(*directions):
        needs = grid.requirements.astype({"up": float, "down": float})
        needs.loc[needs["area"] == "S", list(directions)] += 0.1
        return (total(solve(replace(grid, requirements=needs))) - total(day)) / 0.1 / 24

    up, down = day["price_up"]["S"].mean(), day["price_down"]["S"].mean()
    assert up < cost_of_more("up") == pytest.approx(110)
    assert down < cost_of_more("down") == pytest.approx(490 / 3)
    assert up + down == pytest.approx(cost_of_more("up", "down"), abs=2e-3)


@pytest.mark.parametrize("name", ["highs", needs("scip")])
def test_the_auction_bids_against_the_same_forecast_on_any_solver(name):
    """The load uses up the cheap unit exactly, so any forecast from 10 to 50 is a dual."""
    units = {"cheap": unit("A", 100, 10, 0.5), "dear": unit("A", 100, 50)}
    grid = system(units, {"A": [100] * 3}, [("A", 20, 0)])
    day = solve(grid, {"clearing": "sequential"}, solver={"name": name})
    assert day["price_up"]["A"].tolist() == pytest.approx([0] * 3, abs=1e-6)
    assert day["price"]["A"].tolist() == pytest.approx([50] * 3)


@pytest.mark.parametrize("name", ["highs", needs("scip")])
@pytest.mark.parametrize("operation", [{}, {"min_times": True, "ramps": True}])
def test_prices_are_optimal_duals_whatever_the_order_of_rows_and_columns(name, operation):
    grid = rich_system(days=1)
    ours, other = (
        Horizon(grid, water_for(grid), settings(operation=operation, solver={"name": n}), "test")
        for n in ("highs", name)
    )
    window = ours.window(grid.times[:10], {})
    market, backend = cleared(ours, window)
    smaller, priced = reduced(backend, market.problem)
    solution = with_prices(ours.engine, smaller, priced)
    duals = solution.duals
    assert dual_objective(smaller, duals) == pytest.approx(solution.objective, abs=0.01)
    assert market.solution.duals[backend.positions.priced] == pytest.approx(duals[priced], abs=1e-4)

    unchosen = ours.engine.solve(smaller, "a test")
    assert np.array_equal(unchosen.x, solution.x)
    assert np.linalg.norm(duals[priced]) < np.linalg.norm(unchosen.duals[priced]) - 1

    mixed, position = shuffled(smaller, np.random.default_rng(0))
    again = with_prices(other.engine, mixed, position[priced])
    assert again.duals[position[priced]] == pytest.approx(duals[priced], abs=1e-4)


def test_the_interior_point_method_finds_the_same_prices(monkeypatch):
    grid = rich_system(days=1)
    exact = solve(grid)
    monkeypatch.setattr("reserveflow.solver.prices.least_duals._LARGE", 0)
    close = solve(grid)
    for name in ("price", "price_up", "price_down", "exchange_price_up"):
        assert close[name].to_numpy() == pytest.approx(exact[name].to_numpy(), abs=2e-3)
