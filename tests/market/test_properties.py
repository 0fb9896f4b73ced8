"""Seeded draws of small systems. Every solve here also proves itself, or the test fails."""

import os
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reserveflow.errors import SolveError
from reserveflow.market.fast.parametric import ParametricModel
from reserveflow.market.model import extra_functionality
from reserveflow.market.simulation.clearing import clear
from reserveflow.market.simulation.horizon import Horizon
from tests.drawn import WITH_RULES, drawn, scaled, shuffled
from tests.small import audited, settings, water_for

MORE = int(os.environ.get("RESERVEFLOW_DRAWS", "1"))
ONE_SOLVE = {"clearing_in": {}, "scarcity_cap": None}


def seeds(count, first=0):
    plain = range(first, first + count * MORE)
    return pytest.mark.parametrize("seed", [*plain, *(WITH_RULES + seed for seed in plain[::3])])


def horizon(grid, changes, backend="arrays"):
    return Horizon(grid, water_for(grid), settings(**changes, solver={"backend": backend}), "test")


def cleared(h, window):
    backend, readout = h.model(window)
    clearing = clear(h.data, backend, window)
    return clearing, readout.results(window, clearing)


def second_window(h):
    """The later half of the series, in the state that the first half leaves."""
    first, second = np.split(np.arange(len(h.inputs.times)), 2)
    past = h.after({}, h.solve_day(h.inputs.times[first], {}))
    return h.window(h.inputs.times[second], past)


def as_written(h, window):
    """The optimum with no reduction, no other form and no start, or None if there is none."""
    problem = ParametricModel(h.data, window).problem(window)
    try:
        return h.engine.solve(replace(problem, steps=None, scale=None), "a test").objective
    except SolveError:
        return None


def together(changes):
    return changes | {"market": changes["market"] | {"clearing": "co_optimised"} | ONE_SOLVE}


@seeds(2, first=1000)
def test_both_back_ends_have_the_same_optimum_and_prices(seed):
    grid, changes = drawn(seed)
    factor = [1, 0.01, 100][seed % 3]
    grid = scaled(shuffled(grid, seed), factor)
    arrays, pypsa = horizon(grid, changes), horizon(grid, changes, "pypsa")
    window = second_window(arrays)
    if as_written(arrays, window) is None:
        with pytest.raises(SolveError, match="infeasible"):
            cleared(pypsa, window)
        return
    (ours, prices), (theirs, their_prices) = cleared(arrays, window), cleared(pypsa, window)
    # With reserve first, equally cheap awards may leave different energy markets.
    objectives = [clearing.auction.solution.objective for clearing in (ours, theirs)]
    assert objectives[0] == pytest.approx(objectives[1], rel=1e-7, abs=1e-4 * factor)
    if changes["commitment"] == "linear":
        for name in prices:
            if ("price_" in name and "offer" not in name) or (name == "price" and not ours.earlier):
                assert prices[name] == pytest.approx(their_prices[name], abs=0.01), name


@seeds(12)
def test_the_fast_path_has_the_optimum_as_written(seed):
    grid, changes = drawn(seed)
    h = horizon(grid, together(changes))
    window = second_window(h)
    if (expected := as_written(h, window)) is None:
        with pytest.raises(SolveError, match="infeasible"):
            cleared(h, window)
    else:
        found = cleared(h, window)[0].market.solution.objective
        assert found == pytest.approx(expected, rel=1e-7, abs=1e-4)


@seeds(3, first=2000)
def test_the_order_of_rows_idle_plant_and_the_unit_of_power_change_nothing(seed, tmp_path):
    grid, changes = drawn(seed)
    changes, factor = together(changes), [0.01, 100][seed % 2]
    changes["market"]["sharing"] = []  # its limit is in MW
    idle = (grid.units["count"] == 0) & (grid.units["carrier"] != "hydro")
    idle &= ~grid.units.index.isin([*grid.availability, *grid.marginal_cost])
    idle &= seed < WITH_RULES  # its carrier may be named in the products
    other = scaled(shuffled(replace(grid, units=grid.units[~idle]), seed), factor)
    first, second = (audited(tmp_path, g, **changes).windows["objective"][0] for g in (grid, other))
    assert second == pytest.approx(factor * first, rel=1e-7)


def random_constraint(random, model, window, engine):
    """A row on one to three variables, which cuts off the optimum but not every other point.

    It has each form's columns alone or together, on either side, or gives one of them a cost.
    """
    at, problem = model.positions, replace(model.problem(window), steps=None)
    best = engine.solve(problem, "a test").x
    finite = np.isfinite(problem.upper)
    cost = np.where(finite, random.normal(size=len(finite)), abs(problem.cost))
    other = engine.solve(replace(problem, cost=cost), "a test").x
    component = random.choice(["Generator-"] * 3 + ["Link-", "Bus-"])
    known = [name for name in at.variables if name.startswith(component)]
    chosen = random.choice(known, random.integers(1, 4))
    names = at.items(chosen[0])[random.random(len(at.items(chosen[0]))) < 0.7]
    weights, lag = random.choice([-2, -1, 1, 1], len(chosen)), random.random() < 0.2

    def activity(x):
        terms = [
            w * np.append(x, 0)[at.find(v, names)] for v, w in zip(chosen, weights, strict=True)
        ]
        terms[-1] = pd.DataFrame(terms[-1]).shift(int(lag), fill_value=0).to_numpy()
        return sum(terms)

    sign, price = random.choice(["<=", ">=", "=", "cost"]), random.choice([-3, 3])
    rhs = activity(other) if problem.integers is not None else activity((best + other) / 2)

    def add(f, data):
        terms = [f.of(v, names, w) for v, w in zip(chosen[:-1], weights, strict=False)]
        lhs = sum(terms, f.of(chosen[-1], names, weights[-1], lag=int(lag)))
        if sign == "cost":
            f.add_variable("Generator-charged", names, lower=-1e6, upper=1e6, cost=price)
            f.add_constraint("Generator-new", lhs - f.of("Generator-charged", names), "=")
        else:
            f.add_constraint("Generator-new", lhs, sign, rhs)

    return add


@seeds(12, first=3000)
def test_any_further_constraint_holds_without_the_shortcuts_knowing_of_it(seed, monkeypatch):
    grid, changes = drawn(seed)
    if seed % 4 and seed < WITH_RULES:  # the settings under which most shortcuts apply
        changes = {"market": {}, "period": changes["period"], "commitment": changes["commitment"]}
    changes = together(changes)
    plain = horizon(grid, changes)
    window = plain.window(grid.times, {})
    model, random = ParametricModel(plain.data, window), np.random.default_rng(seed)
    parts = (*extra_functionality.PARTS, random_constraint(random, model, window, plain.engine))
    monkeypatch.setattr(extra_functionality, "PARTS", parts)
    monkeypatch.setattr(
        "reserveflow.market.simulation.horizon.is_constant_within_hour", lambda *_: False
    )
    h = horizon(grid, changes)
    found = cleared(h, window)[0].market.solution.objective
    assert found == pytest.approx(as_written(h, window), rel=1e-7, abs=1e-4)
