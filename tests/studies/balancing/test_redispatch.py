"""Procurement worked by hand."""

from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from reserveflow.studies.balancing.week import split_weeks
from tests.studies.balancing.small import link, rules_of, small_system, solve, unit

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


def test_the_areas_of_a_joint_country_hold_one_requirement_between_them():
    zones = {"A": {}, "B": {"country": "A", "region": "A"}, "C": {"region": "A"}}
    units = UNITS | {"spare": unit("C", "hydro", 1000, 30)}
    system = small_system(units, zones=zones, needs={"A": (80, 0), "B": (480, 0)})
    market = {"output": [500, 0, 500, 500], "price": [40, 30, 30]}
    apart, joint = (solve(system, rules=rules_of(joint_countries=c), **market) for c in ([], ["A"]))
    assert costs(apart) == approx([80 * PER_MW] * 3 + [60 * PER_MW] * 2)
    assert costs(joint) == approx([60 * PER_MW] * 3 + [0, 0], abs=1e-6)


FULL = {"full": unit("A", "hydro", 500, 30), "spare": unit("B", "hydro", 1000, 50)}


@pytest.mark.parametrize(
    ("within", "labels", "imported"),
    [
        ("region", {"region": "A"}, 60),
        ("region", {}, 0),
        ("area", {"region": "A"}, 0),
        ("zone", {"region": "A"}, 0),
    ],
)
def test_imports_from_within_the_region_take_the_place_of_rationing(within, labels, imported):
    cable = {"AB": link("A", "B", ntc_backward=70, loss=0.04)}
    system = small_system(
        FULL, cable, zones={"A": {}, "B": labels}, needs={"A": (80, 0)}, load=[510, 490]
    )
    week = solve(system, rules=rules_of(redispatch_within=within), output=500, flow=-10, price=50)
    assert week["procurement/I/flow"][0] == approx([-10 - imported])
    assert week["procurement/I/cost"] == approx(imported * 50 + (80 - imported) * 10_000 - 80 * 30)
    assert week["activation/I/flow"][0] == approx([-10 - imported])
    assert week["activation/III/cost"] == approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("flow_based", "ntc", "flows"),
    [(True, 100, [-40, 20, -20]), (True, 10, [-20, 10, -10]), (False, 10, [-60, 0, 0])],
)
def test_redispatch_obeys_the_ptdf_and_leaves_other_regions_their_net_position(
    flow_based, ntc, flows
):
    """C is cheaper than B, but in another region. A third of what B sends to A passes it."""
    corridors = {n: link(*n, type="AC") for n in ("AB", "BC")} | {"AC": link(*"AC", ntc, type="AC")}
    ptdf = pd.DataFrame([[1, -1, 0], [1, 2, 0], [2, 1, 0]], list(corridors), list("ABC")) / 3
    units = FULL | {"cheap": unit("C", "hydro", 1000, 40)}
    zones = {"A": {}, "B": {"region": "A"}, "C": {}}
    system = small_system(units, corridors, zones=zones, needs={"A": (60, 0)}, ptdf=ptdf)
    week = solve(system, output=500, price=40, flow_based=flow_based)
    assert week["procurement/I/flow"][0] == approx(flows)
    assert week["procurement/I/output"][0, 2] == approx(500)


def test_redispatched_flows_take_the_route_of_least_losses():
    losses = {"old": 0.05, "new": 0.01, "older": 0.06}
    cables = {name: link("A", "B", loss=loss) for name, loss in losses.items()}
    system = small_system(FULL, cables, zones={"A": {}, "B": {"region": "A"}}, needs={"A": (60, 0)})
    week = solve(system, output=500, price=50)
    assert week["procurement/I/flow"][0] == approx([0, -60, 0])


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
