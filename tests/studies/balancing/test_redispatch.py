"""Procurement worked by hand."""

from dataclasses import replace

import pandas as pd
from pytest import approx

from reserveflow.studies.balancing.week import split_weeks
from tests.studies.balancing.small import rules_of, small_system, solve, unit

UNITS = {
    "coal": unit("A", "coal", 500, 40),
    "gas": unit("A", "gas", 100, 80, p_min=40, fixed_cost=500, start_cost=2000),
    "hydro": unit("B", "hydro", 1000, 30),
}
MARKET = {"output": [500, 0, 500], "price": [40, 30]}
PER_MW = (40 * (80 * 1.05 - 40 / 1.05) + 500) / 100
"""A gas unit at its minimum frees 100 MW in all: 60 of its own and 40 of coal."""


def costs(week):
    return [week[f"procurement/{case}/cost"] for case in ("I", "II", "III", "IV", "V")]


def test_upward_reserve_starts_a_unit_and_a_quarter_may_come_from_outside():
    week = solve(small_system(UNITS, needs={"A": (80, 0)}), rules=rules_of(), **MARKET)
    assert week["procurement/I/output"][0] == approx([468, 32, 500])
    assert costs(week) == approx([80 * PER_MW] * 4 + [60 * PER_MW])


def test_case_iv_buys_within_the_region():
    system = small_system(UNITS, needs={"A": (80, 0)})
    week = solve(system, rules=rules_of(regions={"B": "A"}), **MARKET)
    assert costs(week) == approx([80 * PER_MW] * 3 + [60 * PER_MW] * 2)


def test_the_system_holds_the_whole_requirement_in_case_v():
    week = solve(
        small_system(UNITS, needs={"A": (80, 0), "B": (495, 0)}), rules=rules_of(), **MARKET
    )
    assert week["procurement/V/cost"] == approx(75 * PER_MW)


def test_the_last_hour_precedes_the_first():
    system = small_system(UNITS, hours=12)
    hourly = pd.DataFrame({"A up": [100] + [0] * 10 + [100]}, system.times)
    week = solve(replace(system, hourly_requirements=hourly), **MARKET)
    assert week["procurement/I/cost"] == approx(2 * 100 * PER_MW + 2000)


def test_downward_reserve_shuts_down_base_load():
    units = {"nuclear": unit("A", "nuclear", 500, 10, reserve_share=0), "gas": UNITS["gas"]}
    week = solve(small_system(units, zones="A", needs={"A": (0, 60)}), output=[500, 0], price=10)
    assert week["procurement/I/shut_down"][0] == approx([100])
    assert week["procurement/I/cost"] == approx(100 * 84 + 500)


def test_rationing_frees_what_it_can_and_the_rest_is_shortfall():
    system = small_system({"hydro": unit("A", "hydro", 500, 30)}, zones="A", needs={"A": (600, 0)})
    week = solve(system, output=[500], price=50)
    assert week["procurement/I/rationing"][0] == approx([500])
    assert week["procurement/I/shortfall_up"][0] == approx([100])
    assert week["procurement/I/cost"] == approx(600 * 10_000 - 500 * 30)


def test_starts_that_a_weekly_view_saves_are_not_an_effect_of_reserve():
    units = UNITS | {"gas": UNITS["gas"] | {"start_cost": 20_000}}
    system = small_system(units, hours=2, load=[[600, 500], [500, 500]])
    output, online = [[500, 100, 500], [500, 0, 500]], [[1, 1, 1], [1, 0, 1]]
    week = solve(system, output=output, online=online, price=[[80, 30], [40, 30]])
    assert week["settled/online"][:, 1] == approx([1, 1])
    assert week["settled/cost"] == approx(100 * PER_MW - 20_000)
    assert week["procurement/I/cost"] == approx(0, abs=1e-6)
    assert week["procurement/I/output"] == approx(week["settled/output"])


def test_weeks_keep_every_hour_and_never_span_a_gap():
    year = pd.date_range("2030-01-01", periods=8760, freq="h")
    assert [len(week) for week in split_weeks(year)] == [168] * 51 + [192]
    assert [len(week) for week in split_weeks(year[:24].append(year[48:312]))] == [24, 168, 96]
