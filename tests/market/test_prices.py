"""Prices against finite differences of the objective, with commitment fixed."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from reserveflow.market.simulation.clearing import clear
from reserveflow.market.simulation.horizon import Horizon
from tests.small import example, settings, water_for

STEP = 1e-2
both = pytest.mark.parametrize(
    ("name", "commitment"), [("meshed", "integer"), ("scarce", "linear")]
)


class Probe:
    """Six hours of an example, solved, and solved again with one number nudged."""

    def __init__(self, name, commitment):
        grid = example(name)
        self.horizon = Horizon(grid, water_for(grid), settings(commitment=commitment), "test")
        self.window = self.horizon.window(grid.times[14:20], {})
        backend, readout = self.horizon.model(self.window)
        clearing = clear(self.horizon.data, backend, self.window)
        self.model, self.solution = backend.model, clearing.market.solution
        self.results = readout.results(self.window, clearing)

    def objective(self, problem):
        return self.horizon.engine.solve(problem.fixed_at(self.solution.x), "a probe").objective

    def brackets(self, price, nudged):
        """At a kink the two one-sided differences differ, and a dual lies between them."""
        base = self.objective(nudged(0))
        left, right = ((self.objective(nudged(step)) - base) / step for step in (-STEP, STEP))
        assert left - 0.02 <= price <= right + 0.02
        return right - left < 0.02


probe = cache(Probe)


def nudge(array, at, step):
    array = array.copy()
    array[at] += step
    return array


@both
def test_energy_prices(name, commitment):
    p = probe(name, commitment)
    smooth = [
        p.brackets(
            price,
            lambda s, z=zone: p.model.problem(
                replace(p.window, load=nudge(p.window.load, (3, z), s))
            ),
        )
        for zone, price in enumerate(p.results["price"][3])
    ]
    assert sum(smooth) >= 3


@both
@pytest.mark.parametrize("direction", ["up", "down"])
def test_reserve_prices(name, commitment, direction):
    p = probe(name, commitment)

    def nudged(area, step):
        needs = p.window.requirement | {
            direction: nudge(p.window.requirement[direction], (3, area), step)
        }
        return p.model.problem(replace(p.window, requirement=needs))

    prices = p.results[f"price_{direction}"][3]
    smooth = [
        p.brackets(price, lambda s, a=area: nudged(a, s)) for area, price in enumerate(prices)
    ]
    assert sum(smooth) >= 3
    assert p.results["price_up"].max() > 1


@both
def test_the_value_of_a_mw_for_reserve_alone(name, commitment):
    p = probe(name, commitment)
    problem, values = p.model.problem(p.window), []
    for way, back in (("forward", "backward"), ("backward", "forward")):
        for at in zip(*np.nonzero(p.results[f"held_{way}"] > 1), strict=True):
            if at[0] % 3:
                continue
            rows = [p.model.positions.at(f"Link-{limit}_{way}")[at] for limit in ("room", "cap")]
            columns = [
                p.model.positions.at(f"Link-export_{n}")[at] for n in (f"up_{way}", f"down_{back}")
            ]

            def nudged(step, rows=rows, columns=columns):
                upper = nudge(problem.upper, columns, step)
                return replace(problem, upper=upper, row_upper=nudge(problem.row_upper, rows, step))

            values.append(p.results[f"reservation_value_{way}"][at])
            p.brackets(-values[-1], nudged)
    assert max(values) > (1 if commitment == "linear" else 0)
