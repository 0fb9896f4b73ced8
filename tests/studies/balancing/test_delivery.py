"""Activation on a schedule in which A holds 30 of B's 50 MW."""

import pandas as pd
from pytest import approx

from reserveflow.studies.balancing.delivery import activate_weeks
from reserveflow.studies.balancing.tables import schedule_tables
from tests.studies.balancing.small import link, rules_of, schedule_of, small_system, steady, unit

UNITS = {"hydro": unit("A", "hydro", 1000, 30), "gas": unit("B", "gas", 1000, 80)}


def activated(system, imbalance, direction="up", **market):
    reserve = {
        f"reserve_{direction}": [40, 20],
        f"requirement_{direction}": [10, 50, 0][: len(system.areas)],
    }
    services = {direction: ("frr", direction)}
    schedule = schedule_of(system, services=services, output=500, price=50, **reserve, **market)
    weeks = activate_weeks(system, schedule, steady(system, imbalance), rules_of(), label="test")
    table = schedule_tables(system, {"test": weeks})["balancing_delivery"]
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


def test_a_loop_flow_can_block_reserve_that_has_its_corridor():
    corridors = {n: link(*n, type="AC") for n in ("AB", "BC")} | {"AC": link(*"AC", 4, type="AC")}
    ptdf = pd.DataFrame([[1, -1, 0], [1, 2, 0], [2, 1, 0]], list(corridors), list("ABC")) / 3
    row = activated(
        small_system(UNITS, corridors, zones="ABC", ptdf=ptdf), [0, 50, 0], held_forward=[30, 0, 0]
    )
    assert list(row[["called", "delivered", "uncovered"]]) == approx([30, 12, 18])
    assert list(row[["times_called", "times_delivered"]]) == [4, 0]
