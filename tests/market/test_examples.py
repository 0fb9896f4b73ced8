"""The example systems, whose optimal totals come from a separate program."""

import pandas as pd
import pytest

from reserveflow.config.load import load_config
from reserveflow.market.simulation.rolling import solve_case
from tests.small import EXAMPLES, example, total, water_for


def expected(name, commitment, case):
    table = pd.read_csv(EXAMPLES / name / "expected.csv", index_col=[0, 1])
    return table.at[(commitment, case), "total"]


def solved(name, case, **overrides):
    grid = example(name)
    return solve_case(grid, water_for(grid), load_config(overrides).case(case), case=case)


@pytest.mark.parametrize("case", ["no_frr", "regional", "integrated"])
@pytest.mark.parametrize("name", ["hydro-and-gas", "meshed", "scarce"])
def test_a_gap_of_zero_gives_the_integer_optimum(name, case):
    schedule = solved(name, case, commitment="integer", solver={"gap": 0, "time_limit": 600})
    assert total(schedule) == pytest.approx(expected(name, "integer", case), rel=1e-5)
    assert schedule.windows["gap"].sum() < 1e-6 * total(schedule)


def test_a_loose_gap_brackets_the_optimum_and_beats_the_plain_lp_bound():
    schedule = solved("meshed", "integrated", commitment="integer", solver={"gap": 0.5})
    bound = total(schedule) - schedule.windows["gap"].sum()
    optimum = expected("meshed", "integer", "integrated")
    assert (
        expected("meshed", "linear", "integrated") * 1.01 < bound < optimum <= total(schedule) + 1
    )
    assert not schedule.windows["timed_out"].any()


def test_a_time_limit_is_reported_with_the_gap_that_it_leaves():
    schedule = solved(
        "meshed", "integrated", commitment="integer", solver={"gap": 0, "time_limit": 1e-6}
    )
    assert schedule.windows["timed_out"].all()
    assert total(schedule) - schedule.windows["gap"].sum() < expected(
        "meshed", "integer", "integrated"
    )


@pytest.mark.parametrize("commitment", ["linear", "integer"])
def test_scip_finds_the_same_totals_and_prices(commitment):
    pytest.importorskip("pyscipopt")
    schedule = solved("meshed", "no_frr", commitment=commitment, solver={"name": "scip", "gap": 0})
    assert total(schedule) == pytest.approx(expected("meshed", commitment, "no_frr"), rel=1e-5)
    cost = example("meshed").units.at["H2 hydro", "marginal_cost"]
    between = schedule["output"]["H2 hydro"].between(1, 1783)
    assert between.any()
    assert schedule["price"]["H2"][between].to_numpy() == pytest.approx(cost)
