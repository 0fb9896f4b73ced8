"""Corridors with a PTDF row that are out of service."""

from dataclasses import replace

import pandas as pd
import pytest

from reserveflow.config.changes import Outage
from reserveflow.system.outages import apply_outages
from tests.market.test_delivery import GRID, OPEN, UNITS, weak_loop
from tests.small import audited, failed_checks, system, unit, water_for


@pytest.mark.parametrize(("market", "before", "during"), [(OPEN, 300, 600), (GRID, 240, 600)])
def test_the_other_lines_take_over_from_one_that_is_out(tmp_path, market, before, during):
    outage = Outage(corridor="A-C", start="2030-01-08T01:00", end="2030-01-08T03:00")
    grid = apply_outages(weak_loop(steps=48), {"repair": outage})
    schedule = audited(tmp_path, grid, market)
    expected = [during if hour in (25, 26) else before for hour in range(48)]
    assert schedule["output"]["A"].tolist() == pytest.approx(expected)
    assert schedule["flow"].iloc[25].tolist() == pytest.approx([600, 0, 0], abs=1e-6)
    assert "ptdf_flows" in failed_checks(tmp_path, weak_loop(steps=48), market)
    if market is GRID:
        assert schedule["room_forward"].iloc[25].tolist() == pytest.approx([60, 0, 0], abs=1e-6)


def test_water_values_pass_over_a_line_that_is_out():
    grid = weak_loop(steps=24, reservoirs=pd.DataFrame({"capacity": [1e4]}, ["A"]))
    grid = replace(grid, inflow=pd.DataFrame({"A": 500.0}, grid.times))
    out = apply_outages(grid, {"x": Outage(corridor="A-C", start="2030-01-07", end="2030-01-07")})
    values = [water_for(g).table["water_value"].mean() for g in (grid, out)]
    assert values == pytest.approx([0, 40], abs=0.1)


def with_a_spur(steps, lines, **tables):
    """`weak_loop` with a zone D that `lines` join to C.

    As in a PTDF reduced from a nodal grid, D's power enters the loop a little away from C's.
    """
    loop = weak_loop()
    spur = {"from_zone": "D", "to_zone": "C", "type": "AC", "ntc_forward": 50, "ntc_backward": 50}
    corridors = pd.concat([loop.corridors, pd.DataFrame([spur] * len(lines), lines)])
    ptdf = loop.ptdf.assign(D=[0.05, 0.05, -0.05])
    ptdf = pd.concat([ptdf, pd.DataFrame({"D": 1 / len(lines)}, lines)]).fillna(0.0)
    load = {zone: [mw] * steps for zone, mw in {"A": 0, "B": 600, "C": 0, "D": 10}.items()}
    units, columns = UNITS | {"D": unit("D", 10, 200)}, [*spur]
    grid = system(units, load, corridors=corridors[columns], ptdf=ptdf, **tables)
    return replace(grid, zones=grid.zones.assign(grid="one"))


@pytest.mark.parametrize("lines", [["spur"], ["left", "right"]])
def test_an_outage_that_splits_the_grid_leaves_the_loop_to_its_ptdfs(tmp_path, lines):
    """D supplies itself, and A-C still takes a third of what A sends to B."""
    span = {"start": "2030-01-08T01:00", "end": "2030-01-08T03:00"}
    grid = apply_outages(with_a_spur(48, lines), {n: Outage(corridor=n, **span) for n in lines})
    schedule = audited(tmp_path, grid)
    assert schedule["output"].iloc[25].tolist() == pytest.approx([300, 300, 10])
    assert schedule["output"]["D"].sum() == pytest.approx(20)


def test_one_of_two_lines_takes_over_until_it_is_out_too(tmp_path):
    outages = {
        "left": Outage(corridor="left", start="2030-01-07T01:00", end="2030-01-07T03:00"),
        "right": Outage(corridor="right", start="2030-01-07T02:00", end="2030-01-07T03:00"),
    }
    schedule = audited(tmp_path, apply_outages(with_a_spur(3, list(outages)), outages))
    assert schedule["flow"]["right"].tolist() == pytest.approx([-5, -10, 0], abs=1e-6)
    assert schedule["output"]["A"].iloc[2] == pytest.approx(300)


def test_water_values_keep_the_loop_when_a_spur_is_out():
    """A's water is still more than A-C lets it sell."""
    grid = with_a_spur(24, ["spur"], reservoirs=pd.DataFrame({"capacity": [1e4]}, ["A"]))
    grid = replace(grid, inflow=pd.DataFrame({"A": 500.0}, grid.times))
    out = apply_outages(grid, {"x": Outage(corridor="spur", start="2030-01-07", end="2030-01-07")})
    assert water_for(out).table["water_value"].mean() == pytest.approx(0, abs=0.1)


def test_an_area_that_an_outage_splits_has_no_deliverable_reserve(tmp_path):
    """A part of what any provider of the area gives would have to cross the open line."""
    grid = with_a_spur(2, ["spur"], requirements=[("B", 60, 0)])
    grid = replace(grid, zones=grid.zones.assign(area=["A", "B", "C", "B"], region="one"))
    outage = Outage(corridor="spur", start="2030-01-07T01:00", end="2030-01-07T02:00")
    schedule = audited(tmp_path, apply_outages(grid, {"x": outage}), GRID)
    assert schedule["shortfall_up"]["B"].tolist() == pytest.approx([0, 60])
