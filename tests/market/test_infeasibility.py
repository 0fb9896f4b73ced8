"""A day without a solution names the limits that conflict, their tables and the hour."""

import re

import pandas as pd
import pytest

from reserveflow.errors import SolveError
from tests.small import hours, solve, system, triangle, unit

DIP = [150] * 30 + [60] + [150] * 17
LAKE = {
    "reservoirs": pd.DataFrame({"capacity": 50000, "min_flow": 0.4}, ["lake"]),
    "inflow": pd.DataFrame({"lake": 100.0}, hours(48)),
}


def conflict(grid, **overrides):
    with pytest.raises(SolveError) as error:
        solve(grid, **overrides)
    first, *lines, _ = str(error.value).splitlines()
    return re.search(r"hold (.*) UTC", first)[1], [line.removeprefix("  - ") for line in lines]


@pytest.mark.parametrize("backend", ["arrays", "pypsa"])
def test_a_minimum_flow_above_the_load(backend):
    grid = system({"lake": unit("A", 200, 0), "gas": unit("A", 500, 50)}, {"A": DIP}, **LAKE)
    assert conflict(grid, solver={"backend": backend}) == (
        "at 2030-01-08 06:00",
        [
            "the minimum flow of 'lake', 80 MW (min_flow in reservoirs.csv)",
            "the load of zone 'A', 60 MW (load.csv)",
        ],
    )


def test_must_run_behind_a_full_corridor():
    must_run = pd.DataFrame({"chp": 0.5}, hours(48))
    grid = system({"chp": unit("A", 200, 5)}, {"A": DIP, "B": [90] * 48}, ntc=30, must_run=must_run)
    assert conflict(grid)[1] == [
        "the must-run output of 'chp', 100 MW (must_run.csv)",
        "the load of zone 'A', 60 MW (load.csv)",
        "the limit of corridor 'link', 30 MW (corridors.csv or ntc.csv)",
    ]


def test_a_negative_load_is_named_though_water_is_valued_first():
    grid = system({"lake": unit("A", 200, 0)}, {"A": [150] * 47 + [-50]}, **LAKE)
    when, lines = conflict(grid)
    assert when == "at 2030-01-08 23:00"
    assert "the load of zone 'A', \N{MINUS SIGN}50 MW (load.csv)" in lines


def test_a_negative_margin_that_no_trade_can_meet():
    rows = {"time": hours(48), "element": "Line X", "ram": 500.0, "A": 0.5, "B": -0.5, "C": 0.0}
    domain = pd.DataFrame(rows)
    domain.loc[5, "ram"] = -400
    units = {"lake": unit("A", 200, 0), "gas": unit("B", 500, 50)}
    load = {"A": [150] * 48, "B": [100] * 48, "C": [0] * 48}
    when, lines = conflict(triangle(units, load, domain=domain, **LAKE))
    assert when == "at 2030-01-07 05:00"
    assert "the margin of 'Line X', \N{MINUS SIGN}400 MW (ram in domain.csv)" in lines


def test_a_ramp_that_cannot_follow_the_load_spans_two_hours():
    must_run = pd.DataFrame({"slow": [0.0] * 29 + [0.7] + [0.0] * 18}, hours(48))
    grid = system({"slow": unit("A", 200, 5, ramp_limit=0.1)}, {"A": DIP}, must_run=must_run)
    when, lines = conflict(grid, operation={"ramps": True})
    assert when == "from 2030-01-08 05:00 to 2030-01-08 06:00"
    assert "the ramp limit of 'slow' (ramp_limit in units.csv)" in lines


def test_output_that_the_ptdfs_trap_names_them():
    """A third of what A sends to C must pass B, where there is room for 10 MW."""
    must_run = pd.DataFrame({"coal": [1.0]}, hours(1))
    load = {"A": 0, "B": 0, "C": 90}
    grid = triangle({"coal": unit("A", 90, 5)}, load, ntc=(10, 1000, 1000), must_run=must_run)
    lines = conflict(grid)[1]
    assert any(re.fullmatch(r"the PTDFs of corridor '.-.' \(ptdf.csv\)", line) for line in lines)
    assert not any("corridor" in line and ", 0 MW" in line for line in lines)
