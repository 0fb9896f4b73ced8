"""The coarse market that values water, worked by hand."""

import numpy as np
import pandas as pd
import pytest

from reserveflow.config.load import load_config
from reserveflow.market.water.coarse import Coarse
from reserveflow.solver.builder import Builder
from tests.small import hours, system, triangle, unit
from tests.solvers import engine


def output_by_hour(grid):
    coarse, lp = Coarse(grid, load_config().water, shedding_price=10_000), Builder()
    blocks = coarse.blocks(np.arange(len(grid.times)))
    output, _ = coarse.dispatch(lp, blocks, coarse.inflow, np.zeros(len(grid.reservoirs)))
    return engine().solve(lp.problem(), "a test").x[output]


def test_a_derated_corridor_obeys_its_ptdf_and_one_that_is_out_does_not():
    """A-B takes a third of what A sends to C. While it is out, A-C takes all."""
    limits = pd.DataFrame(dict.fromkeys(("A-B forward", "A-B backward"), (20, 10, 0)), hours(3))
    units = {"coal": unit("A", 500, 10), "gas": unit("C", 500, 50)}
    grid = triangle(units, {"A": [0] * 3, "B": [0] * 3, "C": [100] * 3}, ntc_table=limits)
    assert output_by_hour(grid)[:, 0] == pytest.approx([60, 30, 100])


def test_a_minimum_flow_counts_at_the_efficiency_of_its_own_reservoir():
    units = {name: unit("A", 100, 90) for name in ("plain", "curved")} | {"gas": unit("A", 500, 5)}
    lakes = pd.DataFrame({"capacity": 1e4, "min_flow": 0.4}, ["plain", "curved"])
    steps = pd.DataFrame({"unit": ["curved"], "share": 1.0, "efficiency": 0.5})
    inflow = pd.DataFrame(100.0, hours(1), lakes.index)
    grid = system(units, {"A": 300}, reservoirs=lakes, hydro_steps=steps, inflow=inflow)
    assert output_by_hour(grid)[0] == pytest.approx([40, 240, 20])
