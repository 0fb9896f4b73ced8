"""What one day hands to the next, worked by hand."""

import numpy as np
import pandas as pd
import pytest

from reserveflow.market.simulation.checkpoints import Checkpoints
from reserveflow.market.simulation.horizon import Horizon
from reserveflow.market.simulation.rolling import solve_case
from tests.small import audited, hours, rich_system, settings, solve, system, total, unit, water_for

INTEGER = {"commitment": "integer"}


def coal_and_peaker(load, **coal):
    """Coal costs 10 a MWh, 100 an hour and 500 a start; the peaker costs 100 a MWh."""
    units = {
        "coal": unit("A", 100, 10, fixed_cost=100, start_cost=500, **coal),
        "peaker": unit("A", 200, 100),
    }
    return system(units, {"A": load})


def test_the_first_hour_starts_free_and_midnight_does_not(tmp_path):
    grid = coal_and_peaker([100] * 12 + [0] * 12 + [100] * 24 + [100] * 24, count=1)
    costs = audited(tmp_path, grid, **INTEGER).windows["cost"].tolist()
    assert costs == pytest.approx([12 * 1100, 24 * 1100 + 500, 24 * 1100])


def test_several_units_stay_online_over_midnight_without_new_starts():
    grid = system(
        {"coal": unit("A", 100, 10, count=3, p_min=50, start_cost=500)}, {"A": [300] * 48}
    )
    assert solve(grid, **INTEGER)["start"].to_numpy().sum() == 0


def test_look_ahead_keeps_a_unit_warm_through_midnight(tmp_path):
    grid = coal_and_peaker([100] * 22 + [0] * 2 + [100] * 24)
    ahead = audited(tmp_path, grid, operation={"look_ahead": 6}, **INTEGER)
    assert total(ahead) == pytest.approx(46 * 1100 + 2 * 100)  # not a start at 500
    assert len(ahead.times) == 48


def test_minimum_up_time_reaches_into_the_next_day(tmp_path):
    grid = coal_and_peaker([0] * 22 + [100] * 2 + [0] * 24, min_up_time=30)
    schedule = audited(tmp_path, grid, operation={"min_times": True}, **INTEGER)
    # Online from the first hour would cost 2,200 for the day; a start at hour 22 costs 500.
    assert schedule["online"]["coal"].tolist() == pytest.approx([0] * 22 + [1] * 26)


def test_minimum_down_time_reaches_into_the_next_day(tmp_path):
    grid = coal_and_peaker([100] * 22 + [0] * 2 + [100] * 24, min_down_time=5)
    schedule = audited(tmp_path, grid, operation={"min_times": True}, **INTEGER)
    assert schedule["output"]["peaker"].tolist() == pytest.approx([0] * 24 + [100] * 3 + [0] * 21)


def test_ramps_bind_across_midnight_and_give_way_to_an_outage(tmp_path):
    units = {"slow": unit("A", 100, 10, ramp_limit=0.25), "peaker": unit("A", 200, 100)}
    available = pd.DataFrame({"slow": [1.0] * 47 + [0.0]}, hours(48))
    grid = system(units, {"A": [20] * 24 + [100] * 24}, availability=available)
    output = audited(tmp_path, grid, operation={"ramps": True})["output"]["slow"]
    assert output.iloc[23:29].tolist() == pytest.approx([20, 45, 70, 95, 100, 100])
    assert output.iloc[-2:].tolist() == pytest.approx([100, 0])


def lake(load, inflow, **reservoir):
    units = {"lake": unit("A", 100, 0, carrier="hydro"), "gas": unit("A", 200, 50)}
    return system(
        units,
        {"A": load},
        reservoirs=pd.DataFrame([reservoir], ["lake"]),
        inflow=pd.DataFrame({"lake": inflow}, hours(len(load))),
    )


def test_a_reservoir_runs_dry_on_the_second_day(tmp_path):
    grid = lake([100] * 48, 0.0, capacity=5000, initial_level=3000, water_value=20)
    schedule = audited(tmp_path, grid)
    assert schedule["level"]["lake"].iloc[[23, 47]].tolist() == pytest.approx([600, 0])
    assert total(schedule) == pytest.approx(3000 * 20 + 1800 * 50)


def test_non_storable_inflow_is_free_and_spill_is_paid(tmp_path):
    grid = lake([30] * 2, 80.0, capacity=100, initial_level=90, water_value=20, storable_share=0.5)
    schedule = audited(tmp_path, grid)
    assert schedule["release"].to_numpy().sum() == pytest.approx(0)
    assert schedule["spill"].to_numpy().sum() == pytest.approx(70)
    assert total(schedule) == pytest.approx(70 * 20)


def test_water_is_worth_the_fuel_it_displaces_and_is_costed_at_that_value():
    week = 7 * 24
    grid = lake([150] * 2 * week, [80.0] * week + [0.0] * week, capacity=50_000)
    water = water_for(grid)
    assert water.table["water_value"].to_numpy() == pytest.approx(50, abs=0.1)
    assert water.table["guide_level"].iloc[-1] == water.table["guide_level"].iloc[0]

    schedule = solve_case(grid, water, settings(), case="test")
    level, bid = schedule["level"]["lake"], schedule["water_value"]["lake"]
    below = water.guide_at(grid.times)["lake"] - level.shift()
    assert (np.sign(bid - 50) == np.sign(below))[24::24][below[24::24].abs() > 100].all()
    assert bid.max() > 50.5 > 49.5 > bid.min()
    assert total(schedule) == pytest.approx(150 * 2 * week * 50, rel=1e-3)


@pytest.mark.parametrize("spare", [3, 10, 30])
def test_water_is_worth_the_dearest_starts_that_it_avoids(spare):
    """With `spare` MW to spare, water replaces that per cent of the biofuel: its shortest runs."""
    load = np.tile(np.linspace(150, 250, 168), 52)
    units = {
        "lake": unit("A", 300, 0, carrier="hydro"),
        "biofuel": unit("A", 100, 30, start_cost=100 * 100),
        "gas": unit("A", 200, 75),
    }
    grid = system(
        units,
        {"A": load},
        reservoirs=pd.DataFrame({"capacity": [1e6]}, ["lake"]),
        inflow=pd.DataFrame({"lake": 100.0 + spare}, hours(len(load))),
    )
    surcharge = water_for(grid).table["water_value"].mean() - 30
    assert surcharge == pytest.approx(100 / (1 + 167 * spare / 100), rel=0.1)


def test_sample_weeks_each_start_afresh(tmp_path):
    grid = lake([100] * 24 * 28, 0.0, capacity=5000, initial_level=3000, water_value=20)
    schedule = audited(tmp_path, grid, period={"sample_weeks": 2})
    assert [t.day for t in schedule.windows["time"][::7]] == [10, 24]
    assert schedule["release"].to_numpy().sum() == pytest.approx(2 * 3000)


def test_a_later_start_finds_the_reservoir_on_its_guide_and_not_at_the_initial_level(tmp_path):
    """All inflow comes in the second week, so the guide falls through the first."""
    inflow = np.repeat([0.0, 100.0], 168)
    grid = lake([100] * 336, inflow, capacity=1e5, initial_level=5e4)
    schedule = audited(tmp_path, grid, period={"start": "2030-01-14", "days": 1})
    assert water_for(grid).guide_at(schedule.times).iloc[0].item() < 49_000
    assert schedule["water_value"].to_numpy() == pytest.approx(schedule["water_value_reference"])


def test_a_killed_solve_resumes_to_the_same_result(tmp_path, monkeypatch):
    monkeypatch.setattr("reserveflow.market.simulation.rolling.BATCH", 1)
    grid, case = rich_system(days=3), settings(operation={"min_times": True})
    water, solve_days, solved, die_at = water_for(grid), Horizon.solve_days, [], [9]

    def watched(self, hours, *rest):
        if hours[0].day in die_at:
            raise KeyboardInterrupt
        solved.append(hours[0].day)
        return solve_days(self, hours, *rest)

    whole = solve_case(grid, water, case, case="test")
    monkeypatch.setattr(Horizon, "solve_days", watched)
    with pytest.raises(KeyboardInterrupt):
        solve_case(grid, water, case, case="test", checkpoints=Checkpoints(tmp_path, "inputs"))
    die_at.clear()
    resumed = solve_case(
        grid, water, case, case="test", checkpoints=Checkpoints(tmp_path, "inputs")
    )
    assert solved == [7, 8, 9]
    for name, table in whole.series.items():
        pd.testing.assert_frame_equal(resumed[name], table, check_exact=True)
    assert Checkpoints(tmp_path, "other inputs").load(0) is None

    warm = solve_case(grid, water, case, case="test", bases=whole.bases)
    assert warm.windows["objective"][0] == pytest.approx(whole.windows["objective"][0], rel=1e-9)


def test_whole_units_with_all_dynamics_pass_the_audit(tmp_path):
    operation = {"min_times": True, "ramps": True, "look_ahead": 4}
    schedule = audited(
        tmp_path, rich_system(days=2), operation=operation, solver={"gap": 0.5}, **INTEGER
    )
    assert schedule["start"].to_numpy().sum() >= 1
