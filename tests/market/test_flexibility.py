"""Flexible load, providers' own reserve costs and storage across days, worked by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.load import merge
from reserveflow.studies.procurement.tables import costs, energy, welfare
from reserveflow.studies.procurement.tables.case import Solved
from tests.small import audit, audited, hours, solve, system, total, unit


def with_electrolyser(requirements=()):
    units = {"wind": unit("A", 100, 0), "gas": unit("A", 200, 90)}
    units["hydrogen"] = unit("A", 40, 50, 1.0, role="load", carrier="electrolysis", reserve_cost=2)
    return system(units, {"A": [30, 80, 150]}, requirements)


def test_a_flexible_load_consumes_below_its_price_and_is_no_part_of_the_load(tmp_path):
    grid = with_electrolyser()
    schedule = audited(tmp_path, grid)
    solved, expected = Solved(grid, schedule), 50 * 90 + (20 + 40) * 50
    assert solved.output["hydrogen"].tolist() == approx([-40, -20, 0])
    assert schedule["price"]["A"].tolist() == approx([0, 50, 90])
    assert total(schedule) == costs.case_costs(solved)["total"][0] == approx(expected)
    zone = energy.zones(solved).iloc[0]
    balance = ["load", "flexible_load", "generation", "net_export"]
    assert zone[balance].tolist() == approx([260, 60, 320, 0])
    row = energy.generation(solved).set_index("carrier").loc["electrolysis"]
    assert row[["generation", "available"]].tolist() == approx([-60, -120])
    gains = welfare.welfare(solved).iloc[0]
    assert gains["consumers"] == approx(-80 * 50 - 150 * 90)
    assert gains["consumers"] + gains["producers"] == approx(-expected)


def test_it_must_consume_to_give_upward_reserve_and_charges_its_own_cost(tmp_path):
    grid = with_electrolyser([("A", 10, 0)])
    schedule = audited(tmp_path, grid)
    solved = Solved(grid, schedule)
    assert solved.output["hydrogen"].tolist() == approx([-40, -20, -10])
    assert schedule["price_up"]["A"].tolist() == approx([2, 2, 90 - 50 + 2])
    assert total(schedule) == costs.case_costs(solved)["total"][0] == approx(7500 + 400 + 60)


def test_storage_charges_its_own_reserve_cost(tmp_path):
    battery = {"zone": "A", "carrier": "battery", "p_max": 20, "capacity": 80, "reserve_cost": 3}
    grid = system(
        {"gas": unit("A", 200, 90)},
        {"A": [50]},
        [("A", 10, 5)],
        storage=pd.DataFrame(battery, ["b"]),
    )
    schedule = audited(tmp_path, grid)
    assert total(schedule) == costs.case_costs(Solved(grid, schedule))["total"][0] == approx(4545)


def week_of(prices, hours_of_energy=100):
    cost = pd.DataFrame({"gas": np.repeat(prices, 24).astype(float)}, hours(24 * len(prices)))
    store = {"zone": "A", "carrier": "pumped", "p_max": 10, "capacity": 10 * hours_of_energy}
    return system(
        {"gas": unit("A", 500, 0)},
        {"A": [100] * len(cost)},
        marginal_cost=cost,
        storage=pd.DataFrame(store, ["store"]),
    )


@pytest.mark.parametrize("look_ahead", [0, 12])
def test_long_storage_takes_a_cheap_days_energy_to_a_dear_day(tmp_path, look_ahead):
    grid = week_of([50, 50, 10, 90, *[50] * 12])
    carry = {"carry_storage": True, "look_ahead": look_ahead}
    schedule = audited(tmp_path, grid, operation=carry)
    net = (schedule["discharge"] - schedule["charge"])["store"].resample("D").sum()
    assert net.iloc[2:4].tolist() == approx([-240, 240])
    assert total(solve(grid)) - total(schedule) == approx(240 * (90 - 10))


def test_short_storage_still_refills_and_the_audit_holds_long_storage_to_its_end(tmp_path):
    carry = {"carry_storage": True}
    short = week_of([50, 10, 90], hours_of_energy=24)
    assert total(solve(short, operation=carry)) == approx(total(solve(short)))

    grid = week_of([50, 50, -10])  # at a negative price, a store that may end full does so
    schedule = audited(tmp_path, grid)
    checks = audit(tmp_path / "case.nc", grid, merge(schedule.settings, {"operation": carry}))
    assert not checks.loc["storage", "passed"]
    assert audited(tmp_path, grid, operation=carry)["stored"].iloc[-1, 0] == approx(500)
