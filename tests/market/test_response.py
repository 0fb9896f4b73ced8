"""What demand response leaves as it was: shares by the mean load, and the case that defines it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reserveflow.market.model import extra_functionality
from reserveflow.market.results.export import write_schedule
from reserveflow.market.results.schedule import read_schedule
from reserveflow.market.simulation.reprice_after_demand_response import repriced
from reserveflow.market.simulation.response import after_response
from reserveflow.market.simulation.rolling import solve_case
from reserveflow.market.simulation.solve_case import solve_and_save
from reserveflow.studies.procurement.audit.case import audit_case
from tests.small import audit, settings, system, triangle, unit, water_for


def after_its_response(tmp_path, grid, market, responds):
    """B sheds, and that becomes demand response. The audit must pass."""
    case, water = settings(market), water_for(grid)
    response, after = (tmp_path / "before.nc", ["B"]), tmp_path / "after.nc"
    bases = solve_and_save(grid, water, case, response[0], label="before")
    solve_and_save(
        grid, water, case, after, label="after", response=response, responds=responds, bases=bases
    )
    schedule = read_schedule(after)
    checks = audit_case(
        after,
        case="after",
        system=grid,
        settings=schedule.settings,
        water=water.table,
        response=response,
    )
    assert checks["passed"].all(), checks
    assert schedule["load"]["B"].iloc[0] < grid.load["B"].iloc[0] - 100
    return schedule


@pytest.mark.parametrize("responds", [False, True])
def test_reserve_still_flows_to_where_the_load_was(tmp_path, responds):
    """B has three quarters of the area's load, so 45 of A's 60 MW go there, a third over A-C."""
    units, load = {"A": unit("A", 1000, 10, 0.5)}, {"A": 200, "B": 600, "C": 0}
    grid = triangle(units, load, [("A", 60, 0)], ntc=(1000, 1000, 100))
    grid = replace(grid, zones=grid.zones.assign(area=["A", "A", "C"], region="one"))
    schedule = after_its_response(tmp_path, grid, {"delivery": "grid"}, responds)
    assert schedule["room_forward"].iloc[0].tolist() == pytest.approx([30, 0, 15])
    assert schedule["load"]["B"].iloc[0] == pytest.approx(3 * (100 - 15))


@pytest.mark.parametrize("responds", [False, True])
def test_a_control_block_still_shares_its_requirement_by_that_load(tmp_path, responds):
    units = {"A": unit("A", 1000, 10, 0.5), "B": unit("B", 100, 50, 0.5)}
    grid = triangle(units, {"A": 200, "B": 600, "C": 0}, ntc=(1000, 1000, 100))
    market = {"control_blocks": {"both": {"areas": ["A", "B"], "up": 40}}}
    schedule = after_its_response(tmp_path, grid, market, responds)
    assert schedule["requirement_up"].iloc[0].tolist() == pytest.approx([10, 30, 0])


def repriced_after(tmp_path, **changes):
    """A sheds 30 and 10 MW on the second day, and so does B, which does not respond."""
    units = {
        "coal": unit("A", 50, 30, 0.2, count=2, p_min=20, fixed_cost=100, start_cost=500),
        "gas": unit("B", 100, 60, 0.2),
    }
    load = np.full(48, 45.0)
    load[[30, 31]] = 120, 100
    grid = system(units, {"A": load, "B": load + 10}, [("A", 10, 0)])
    water, case, file = water_for(grid), settings(**changes), tmp_path / "before.nc"
    first = solve_case(grid, water, case, case="a")
    write_schedule(first, grid, file)
    after, before = after_response(grid, file, ["A"]), read_schedule(file)
    derived = repriced(before, (grid, after), water, case, case="a", bases=first.bases)
    return grid, after, before, derived


@pytest.mark.parametrize("commitment", ["linear", "integer"])
def test_the_responding_case_needs_no_second_solve(tmp_path, commitment):
    grid, after, before, derived = repriced_after(tmp_path, commitment=commitment)
    water, case = water_for(grid), settings(commitment=commitment)
    assert (grid.load["A"] - after.load["A"]).sum() > 0
    solved = solve_case(after, water, case, case="a")

    assert derived["shed"].sum().to_dict() == pytest.approx({"A": 0, "B": 40})
    pd.testing.assert_frame_equal(derived.windows, solved.windows, check_dtype=False, atol=0.1)
    for name in ("load", "price", "price_up", "provider_price_up"):
        assert derived[name].to_numpy() == pytest.approx(solved[name].to_numpy(), abs=1e-2), name
    assert derived["price"]["A"].max() < before["price"]["A"].max() - 9000
    write_schedule(derived, after, tmp_path / "after.nc")
    assert audit(tmp_path / "after.nc", after, derived.settings)["passed"].all()


@pytest.mark.parametrize(
    "changes",
    [
        {"operation": {"look_ahead": 1}},
        {"market": {"clearing": "sequential"}},
        {"solver": {"backend": "pypsa"}},
    ],
)
def test_it_is_solved_again_where_other_solves_bear_on_a_day_and_in_pypsa(tmp_path, changes):
    assert repriced_after(tmp_path, **changes)[-1] is None


COAL = pd.Index(["coal"])


@pytest.mark.parametrize(
    ("sign", "rhs", "kept"),
    [
        ("<=", lambda w: 0.7 * w.load[:, :1], False),
        (">=", lambda w: 0.5 * w.load[:, :1], False),
        ("<=", lambda w: 200 + w.load[:, 1:], True),
        ("<=", 80, True),
    ],
    ids=["tighter with the load", "looser with the load", "other inputs", "constant"],
)
def test_it_is_solved_again_if_a_new_constraint_moves_with_the_load(
    tmp_path, monkeypatch, sign, rhs, kept
):
    def add(f, data):
        f.add_constraint("Generator-new", f.of("Generator-p", COAL), sign, rhs)

    monkeypatch.setattr(extra_functionality, "PARTS", (*extra_functionality.PARTS, add))
    assert (repriced_after(tmp_path)[-1] is not None) == kept
