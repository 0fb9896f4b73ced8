"""Activation on a schedule in which A holds 30 of B's 50 MW."""

import numpy as np
import pandas as pd
from pytest import approx

from reserveflow.studies.balancing.delivery import activate_weeks
from reserveflow.studies.balancing.tables import schedule_tables
from tests.studies.balancing.small import link, rules_of, schedule_of, small_system, steady, unit

UNITS = {"hydro": unit("A", "hydro", 1000, 30), "gas": unit("B", "gas", 1000, 80)}


def tables_of(system, imbalance, direction="up", **market):
    reserve = {
        f"reserve_{direction}": [40, 20],
        f"requirement_{direction}": [10, 50, 0][: len(system.areas)],
    }
    services = {direction: ("frr", direction)}
    schedule = schedule_of(system, services=services, output=500, price=50, **reserve, **market)
    weeks = activate_weeks(system, schedule, steady(system, imbalance), rules_of(), label="test")
    return schedule_tables(system, {"test": weeks})


def activated(system, imbalance, direction="up", **market):
    table = tables_of(system, imbalance, direction, **market)["balancing_delivery"]
    return table.set_index(["area", "direction"]).loc["B", direction]


def cable(**more):
    return small_system(UNITS, {"AB": link("A", "B", **more)})


def test_own_reserve_that_suffices_makes_no_call():
    row = activated(cable(), [0, 15], held_forward=30)
    assert list(row[["times_bought", "times_called", "uncovered"]]) == approx([4, 0, 0])


def test_only_held_capacity_carries_help():
    row = activated(cable(), [0, 70], held_forward=30)
    assert list(row[["called", "delivered", "uncovered", "beyond_secured"]]) == approx(
        [30, 30, 20, 20]
    )
    assert row["times_delivered"] == 4


def test_downward_reserve_flows_the_other_way():
    row = activated(cable(), [0, -45], "down", held_backward=30)
    assert list(row[["called", "delivered", "uncovered"]]) == approx([25, 25, 0])


def test_losses_and_the_sellers_own_excess_are_no_failure_to_deliver():
    row = activated(cable(loss=0.04), [100, 50], held_forward=30)
    assert row["delivered"] == approx(30)
    assert row["uncovered"] > 0


def test_every_column_when_the_cable_is_too_small():
    """Two weeks of an hour each. In each, B calls on 0, 5 and 30 MW, and 12 MW can pass.

    A's last 7 MW stay uncovered, since nobody holds downward reserve.
    """
    system = small_system(UNITS, {"AB": link("A", "B", 12)}, hours=3)
    imbalance = steady(system, np.tile([[0, 8], [0, 25], [0, 70], [-7, 0]], (3, 1)))
    schedule = schedule_of(
        system,
        services={"up": ("frr", "up")},
        output=500,
        price=50,
        reserve_up=[40, 20],
        requirement_up=[10, 50],
        held_forward=30,
    )
    two_hours = imbalance[imbalance.index.hour != 1]
    weeks = activate_weeks(system, schedule, two_hours, rules_of(), label="test")
    tables = schedule_tables(system, {"test": weeks})
    rows = tables["balancing_delivery"].set_index(["case", "area", "direction"]).loc["test"]
    calls = {"called": 35 / 2, "delivered": 17 / 2}
    calls |= {"times_bought": 8, "times_called": 4, "times_delivered": 2}
    expected = {
        ("A", "up"): {"activated": (8 + 12 + 12) / 2},
        ("A", "down"): {"imbalance": 3.5, "uncovered": 3.5, "beyond_secured": 3.5},
        ("B", "up"): {"imbalance": 103 / 2, "activated": (13 + 20) / 2, "uncovered": 38 / 2},
        ("B", "down"): {},
    }
    expected["A", "down"] |= {"times_uncovered": 2}
    expected["B", "up"] |= calls | {"beyond_secured": 20 / 2, "times_uncovered": 2}
    for key, figures in expected.items():
        assert rows.loc[key].to_dict() == approx(dict.fromkeys(rows, 0) | figures), key
    totals = {"case": "test", "activation_cost": (32 * 55 + 33 * 120) / 2, "up": 65 / 2, "down": 0}
    totals |= {"uncovered_up": 38 / 2, "uncovered_down": 3.5}
    assert tables["balancing_schedules"].to_dict("records") == [approx(totals | calls)]


def test_downward_activation_is_refunded():
    totals = tables_of(cable(), [0, -45], "down", held_backward=30)["balancing_schedules"].iloc[0]
    assert list(totals[["up", "down"]]) == approx([0, 45])
    assert totals["activation_cost"] == approx(-20 * 50 / 1.5 - 25 * 30 / 1.1)


def test_own_reserve_behind_a_full_corridor_is_blocked_and_a_shortfall_is_not_secured():
    units = {"gas": unit("B", "gas", 1000, 80)}
    zones = {"B": {}, "C": dict.fromkeys(("area", "country", "region"), "B")}
    system = small_system(units, {"BC": link("B", "C", 15)}, zones=zones)
    services = {"up": ("frr", "up")}
    schedule = schedule_of(system, services=services, reserve_up=40, requirement_up=50, price=80)
    schedule.series["shortfall_up"] = schedule["requirement_up"] - 40
    weeks = activate_weeks(system, schedule, steady(system, [0, 44]), rules_of(), label="test")
    row = schedule_tables(system, {"test": weeks})["balancing_delivery"].iloc[0]
    assert list(row[["blocked", "uncovered", "beyond_secured", "called"]]) == approx([25, 29, 4, 0])


def test_a_loop_flow_can_block_reserve_that_has_its_corridor():
    corridors = {n: link(*n, type="AC") for n in ("AB", "BC")} | {"AC": link(*"AC", 4, type="AC")}
    ptdf = pd.DataFrame([[1, -1, 0], [1, 2, 0], [2, 1, 0]], list(corridors), list("ABC")) / 3
    row = activated(
        small_system(UNITS, corridors, zones="ABC", ptdf=ptdf), [0, 50, 0], held_forward=[30, 0, 0]
    )
    assert list(row[["called", "delivered", "uncovered"]]) == approx([30, 12, 18])
    assert list(row[["times_called", "times_delivered"]]) == [4, 0]
