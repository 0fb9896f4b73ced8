"""Every column of the daily and zonal tables, on three days worked by hand.

A's hydro (water at 10) serves its own 10 MW, sends 80 MW to B and holds 20 MW for it. B holds
its other 10 MW on `mid`. On two days gas sets B's price at 50. On the third, B sheds 80 MW.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.load import load_config
from reserveflow.studies.procurement.tables.case import Solved
from reserveflow.studies.procurement.tables.collect import case_tables
from reserveflow.studies.procurement.tables.costs import Stock, savings, stock, with_daily_saving
from reserveflow.studies.procurement.tables.energy import beyond_the_plain_case
from reserveflow.system.tables import complete
from tests.small import hours, solve, system, tables_of, unit, water_for

TIMES = hours(72)
GRID = system(
    {
        "lake": unit("A", 500, 0, 0.5, carrier="hydro"),
        "mid": unit("B", 50, 5, 0.5, carrier="coal", co2=1.0),
        "dear": unit("B", 200, 50, co2=0.5),
        "wind": unit("B", 40, 0, carrier="wind"),
    },
    {"A": [10] * 72, "B": np.repeat([220, 220, 420], 24)},
    [("B", 30, 0)],
    ntc=100,
    availability=pd.DataFrame({"wind": 0.5}, TIMES),
    reservoirs=pd.DataFrame({"capacity": 1e4, "initial_level": 8000, "water_value": 10}, ["lake"]),
    inflow=pd.DataFrame({"lake": 20.0}, TIMES),
)
USUAL, SCARCE = 90 * 10 + 40 * 5 + 80 * 50, 90 * 10 + 40 * 5 + 200 * 50 + 80 * 10_000
SPREAD = (2 * 40 + 9990) / 3
B_UP = "area == 'B' and direction == 'up'"
EXPECTED = [
    ("daily_costs", "", "cost", [24 * USUAL, 24 * USUAL, 24 * SCARCE]),
    ("daily_costs", "", "net_load", [210, 210, 410]),
    ("shedding", "", "shed", [0, 24 * 80]),
    ("shedding", "", "holding_reserve", [0, 24 * 30]),
    ("generation", "", "capacity", [500, 50, 200, 40]),
    ("generation", "", "generation", [72 * 90, 72 * 40, 24 * 360, 72 * 20]),
    ("generation", "", "available", [72 * 500, 72 * 50, 72 * 200, 72 * 20]),
    ("emissions", "", "co2", [0, 72 * 40 + 24 * 180]),
    ("zones", "", "load", [720, 24 * 860]),
    ("zones", "", "generation", [72 * 90, 72 * 60 + 24 * 360]),
    ("zones", "", "shed", [0, 24 * 80]),
    ("zones", "", "net_export", [72 * 80, -72 * 80]),
    ("zones", "", "hours_with_shedding", [0, 24]),
    ("zones", "", "mean_price", [10, 10_100 / 3]),
    ("zones", "", "median_price", [10, 50]),
    ("reservoirs", "", "level", [8000 - 24 * 70 * day for day in (1, 2, 3)]),
    ("reservoirs", "", "guide_level", [8000] * 3),
    ("reservoirs", "", "capacity", [1e4] * 3),
    ("reservoirs", "", "spill", [0] * 3),
    ("reservoirs", "", "water_value", [10] * 3),
    ("reserves", "direction == 'up'", "requirement", [0, 30]),
    ("reserves", "direction == 'up'", "procured", [20, 10]),
    ("reserves", "direction == 'up'", "hours_short", [0, 0]),
    ("reserves", B_UP, "mean_price", [SPREAD + 5 / 3]),
    ("reserves", B_UP, "median_price", [40 + 5 / 3]),
    ("daily_reserves", "direction == 'up'", "requirement", [0, 30] * 3),
    ("daily_reserves", "direction == 'up'", "procured", [20, 10] * 3),
    ("reserve_exchange", "direction == 'up'", "exported", [20, 0]),
    ("corridors", "", "held_backward", [0]),
    ("corridors", "", "value_forward", [SPREAD]),
    ("corridors", "", "share_of_hours_reserved", [1]),
    ("welfare", "", "reserve_part_of_rent", [72 * 20 * SPREAD / 2] * 2),
    ("reserve_revenue", "direction == 'up'", "procured", [20, 10]),
    ("reserve_revenue", "direction == 'up'", "revenue", [0, 72 * 10 * (SPREAD + 5)]),
    ("energy_prices", "time.dt.hour == 0", "B", [50, 50, 10_000]),
    ("reserve_prices", "time.dt.hour == 0 and direction == 'up'", "B", [41.667, 41.667, 9991.667]),
    ("reservation_values", "time.dt.hour == 0 and way == 'forward'", "link", [40, 40, 9990]),
]


@pytest.fixture(scope="module")
def solved():
    return Solved(GRID, solve(GRID, {"local_share": 1 / 3}, penalties={"unprovided_frr": 20_000}))


@pytest.fixture(scope="module")
def tables(solved):
    return case_tables(solved, water_for(GRID), load_config().carriers)


@pytest.mark.parametrize(("table", "rows", "column", "values"), EXPECTED)
def test_a_column(tables, table, rows, column, values):
    found = tables[table].query(rows) if rows else tables[table]
    assert found[column].tolist() == approx(values, rel=1e-5, abs=0.01)


def test_the_duration_curve_falls_from_the_largest_reservation():
    units = {"a": unit("A", 500, 10, 0.5), "b": unit("B", 500, 10)}
    needs = pd.DataFrame({"B up": [5, 30, 0, 10, 20]}, hours(5))
    grid = system(units, {"A": [50] * 5, "B": [50] * 5}, ntc=100, hourly_requirements=needs)
    solved = Solved(grid, solve(grid, {"local_share": 0}))
    tables = case_tables(solved, water_for(grid), load_config().carriers)
    curve = tables["reservation_duration"]["reserved_share"]
    assert curve.iloc[::50].tolist() == approx([0.3, 0.2, 0.1, 0.05, 0])
    assert tables["corridors"]["share_of_hours_reserved"].tolist() == [0.8]


def test_savings_are_measured_from_the_reference():
    costs = pd.DataFrame({"case": ["a", "b"], "total": [100.0, 80], "lower_bound": 0.0})
    costs = costs.assign(load_shedding=[9, 4], unprovided_frr=[3, 1], frr_procurement=[20, 7])
    row = savings(costs.assign(offer_cost=[8, 2]), "a", ["a", "b"]).iloc[0]
    assert row["share_of_total":].tolist() == [0.2, 5, 2, 13, 20 - 6]


def test_energy_left_in_storage_is_credited_to_the_day_that_paid_for_it():
    """Case b buys 10 MWh more on the first day, at 30, and sells them on the second."""
    days = hours(49)[::24]
    daily = pd.DataFrame({"case": list("aaabbb"), "time": [*days] * 2})
    daily["cost"] = [600, 400, 100, 600 - 15 + 300, 400 - 5 - 300, 100]
    value = pd.DataFrame({"battery": [30, 50, 0]}, days)
    stocks = {
        "a": Stock(value * 0 + 5, value),
        "b": Stock(value.assign(battery=[15, 5, 9]), 2 * value),
    }
    table = with_daily_saving(daily, "a", stocks)
    assert table["saving"].tolist() == [0, 0, 0, 15, 5, 0]
    assert table["storage_credit"].tolist() == [0, 0, 0, 300, -300, 0]


def test_stored_energy_is_worth_the_price_around_midnight_while_a_day_follows():
    battery = {"zone": "B", "carrier": "battery", "p_max": 1, "capacity": 4, "efficiency": 0.81}
    grid = replace(GRID, storage=complete("storage", pd.DataFrame([battery], ["battery"])))
    found = stock(Solved(grid, solve(grid)))
    assert found.value["battery"].tolist() == approx([50, (25 * 50 + 23 * 10_000) / 48, 0])
    assert found.stored["battery"].tolist() == approx([2, 2, 2])


def test_load_that_is_shed_anyway_is_not_shed_for_reserve():
    table = pd.DataFrame({"case": list("ppaabb"), "country": list("XY" * 3)})
    table = table.assign(shed=[50, 0, 50, 9, 70, 0], holding_reserve=[0, 0, 50, 8, 30, 0])
    assert beyond_the_plain_case(table, ["p"])["holding_reserve"].tolist() == [0, 0, 0, 8, 20, 0]
    assert beyond_the_plain_case(table, []).equals(table)


def test_flexible_load_is_not_netted_off_generation():
    units = {"gas": unit("A", 100, 20), "hydrogen": unit("A", 30, 40, role="load")}
    grid = system(units, {"A": 50})
    row = tables_of(grid, solve(grid))["zones"].iloc[0]
    assert row[["load", "flexible_load", "generation", "net_export"]].tolist() == [50, 30, 80, 0]


def test_a_blocks_share_is_also_given_with_its_shortfall():
    """B needs 100 MW and can hold 40, so 10 are short of its half."""
    units = {"hydro": unit("A", 900, 10, 0.5), "gas": unit("B", 200, 10, 0.2)}
    grid = system(units, {"A": 0, "B": 10}, [("B", 100, 0)], ntc=900)
    market = {"local_share": 0, "control_blocks": {"south": {"areas": ["B"]}}}
    row = tables_of(grid, solve(grid, market))["control_blocks"].iloc[0]
    assert row[["lowest_share", "lowest_with_shortfall"]].tolist() == approx([0.4, 0.5])
