"""Storage that would charge and discharge at once, and carried storage with a look-ahead."""

import pandas as pd
import pytest

from tests.small import audited, failed_checks, in_steps, system, tables_of, total, unit


def battery(zone="A", **more):
    row = {"zone": zone, "carrier": "battery", "p_max": 100, "capacity": 100, "efficiency": 0.81}
    return pd.DataFrame([row | more], ["battery"])


def paid_to_produce(**more):
    return system({"wind": unit("A", 500, -50)}, {"A": [100] * 24}, storage=battery(**more))


@pytest.mark.parametrize("backend", ["arrays", "pypsa"])
def test_charging_and_discharging_share_the_power(tmp_path, backend):
    """in + out = 2,400 MWh and 0.9 in - out / 0.9 = 500, as it fills from half."""
    grid = paid_to_produce(capacity=1000)
    schedule = audited(tmp_path, grid, solver={"backend": backend})
    into = (500 + 2400 / 0.9) / (0.9 + 1 / 0.9)
    assert (schedule["charge"] + schedule["discharge"]).max(axis=None) == pytest.approx(100)
    assert total(schedule) == pytest.approx(-50 * (2400 + into - (2400 - into)))


def test_a_small_store_cannot_pass_on_more_than_it_holds(tmp_path):
    """An hour fills or empties the 9 MWh. From half full, 12 fillings and 11.5 emptyings fit."""
    schedule = audited(tmp_path, paid_to_produce(capacity=9))
    assert (schedule["charge"] / 10 + schedule["discharge"] / 8.1).max(axis=None) <= 1 + 1e-9
    assert total(schedule) == pytest.approx(-50 * (2400 + 12 * 10 - 11.5 * 8.1))


def test_what_is_left_of_it_is_reported(tmp_path):
    grid = system({"wind": unit("A", 500, -50)}, {"A": [100]}, storage=battery(capacity=1000))
    schedule = audited(tmp_path, grid)
    assert tables_of(grid, schedule)["storage"].loc[0, ["hours_both_ways", "burnt"]].sum() == 0
    schedule["charge"].iloc[0], schedule["discharge"].iloc[0] = 80, 16.2
    row = tables_of(grid, schedule)["storage"].iloc[0]
    assert row[["charged", "discharged", "hours_both_ways"]].tolist() == [80, 16.2, 1]
    assert row["burnt"] == pytest.approx(20 - 16.2)


def test_a_battery_cannot_burn_enough_for_gas_to_hold_downward_reserve(tmp_path):
    gas = unit("A", 200, 50, 0.5, p_min=100, fixed_cost=1)
    grid = system({"gas": gas}, {"A": [100] * 24}, [("A", 0, 15)], storage=battery(reserve_share=0))
    assert audited(tmp_path, grid, commitment="integer")["shortfall_down"].sum(axis=None) > 20


def test_the_audit_refuses_storage_beyond_its_power(tmp_path, monkeypatch):
    monkeypatch.setattr("reserveflow.market.model.constraints.storage.take_turns", lambda *_: None)
    grid = paid_to_produce(capacity=1000)
    with pytest.raises(AssertionError):
        audited(tmp_path, grid)
    assert failed_checks(tmp_path, grid) == {"storage"}


def test_short_steps_share_the_power_too(tmp_path):
    grid = in_steps(paid_to_produce(), 15)
    schedule = audited(tmp_path, grid, period={"minutes": 15})
    assert (schedule["charge"] + schedule["discharge"]).max(axis=None) == pytest.approx(100)


def test_the_first_day_leaves_carried_storage_within_reach_of_its_end(tmp_path):
    """The second day may shift a quarter of 100 MW for 24 hours, so 600 MWh replace the peaker."""
    units = {"base": unit("A", 500, 10), "peak": unit("A", 500, 100)}
    grid = system(
        units, {"A": [50] * 24 + [800] * 24}, storage=battery(capacity=5000, efficiency=1)
    )
    schedule = audited(tmp_path, grid, operation={"carry_storage": True, "look_ahead": 24})
    assert schedule["stored"]["battery"].iloc[[23, 47]].tolist() == pytest.approx([3100, 2500])
    assert total(schedule) == pytest.approx(10 * (24 * 550 + 600) + 100 * (24 * 300 - 600))
