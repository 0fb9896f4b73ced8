"""Demand response leaves the shares that go by the mean load as they were."""

from dataclasses import replace

import pytest

from reserveflow.market.results.schedule import read_schedule
from reserveflow.market.simulation.solve_case import solve_and_save
from reserveflow.studies.procurement.audit.case import audit_case
from tests.small import settings, triangle, unit, water_for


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
