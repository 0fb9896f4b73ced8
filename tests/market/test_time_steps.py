"""Steps of 15 and 30 minutes."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pypsa
import pytest

from reserveflow.errors import InputError
from reserveflow.market.results.schedule import read_schedule
from reserveflow.market.simulation.constant_within_hour import is_constant_within_hour
from reserveflow.solver.highs import HighsModel
from reserveflow.system.io import read_prepared, read_system, write_system
from reserveflow.system.period import spans
from reserveflow.system.steps import in_hours, interpolated
from tests.small import (
    audited,
    failed_checks,
    in_steps,
    real_system,
    settings,
    solve,
    system,
    tables_of,
    total,
    unit,
)

QUARTERS = {"period": {"minutes": 15}}
DYNAMICS = ("min_times", "ramps")


def by_quarter(units, load, requirements=(), **tables):
    grid = in_steps(system(units, {"A": load[::4]}, requirements, **tables), 15)
    return replace(grid, load=grid.load.assign(A=np.array(load, dtype=float)))


@pytest.mark.parametrize(("minutes", "shortcut"), [(15, False), (30, False), (15, True)])
def test_series_that_are_constant_in_the_hour_give_the_hourly_totals(
    tmp_path, monkeypatch, caplog, minutes, shortcut
):
    caplog.set_level("INFO")
    if not shortcut:
        monkeypatch.setattr(
            "reserveflow.market.simulation.horizon.is_constant_within_hour", lambda *_: False
        )
    hourly, operation = real_system(days=2), {"losses": True, "look_ahead": 2}
    fine = in_steps(hourly, minutes)
    coarse = solve(hourly, operation=operation)
    schedule = audited(tmp_path, fine, operation=operation, period={"minutes": minutes})
    assert "its steps are solved" not in caplog.text
    numbers = ["cost", "objective"]
    assert schedule.windows[numbers].to_numpy() == pytest.approx(coarse.windows[numbers].to_numpy())
    ours, theirs = tables_of(fine, read_schedule(tmp_path / "case.nc")), tables_of(hourly, coarse)
    for name in ("costs", "daily_costs", "emissions", "reservoirs", "shedding"):
        pd.testing.assert_frame_equal(ours[name], theirs[name], check_dtype=False, atol=1e-3)
    assert ours["welfare"].iloc[:, 1:6].sum(axis=None) == pytest.approx(-total(coarse))
    weights = pypsa.Network(tmp_path / "case.nc").snapshot_weightings
    assert (weights == minutes / 60).all(axis=None)


def test_only_a_linear_market_of_held_inputs_is_left_to_the_hours():
    grid = in_steps(real_system(days=1), 15)
    assert is_constant_within_hour(grid, settings(**QUARTERS))
    for more in ({"commitment": "integer"}, *({"operation": {k: True}} for k in DYNAMICS)):
        assert not is_constant_within_hour(grid, settings(**QUARTERS, **more))
    for name in ("load", "ntc", "inflow", "hourly_requirements"):
        table = getattr(grid, name).copy()
        table.iloc[5, 0] += 1
        assert not is_constant_within_hour(replace(grid, **{name: table}), settings(**QUARTERS))


def test_every_table_counts_a_quarter_of_an_hour(tmp_path):
    units = {"gas": unit("A", 100, 40, 0.2, co2=0.5, reserve_cost=2)}
    grid = by_quarter(units, [60, 60, 60, 130], [("A", 10, 0)])
    schedule = audited(tmp_path, grid, **QUARTERS, penalties={"unprovided_frr": 1000})
    tables = {name: table.iloc[:1].squeeze() for name, table in tables_of(grid, schedule).items()}
    costs, zone, reserve = tables["costs"], tables["zones"], tables["reserves"]
    assert (costs["hours"], costs["load_shedding"], costs["unprovided_frr"]) == (1, 75_000, 2_500)
    assert costs["total"] == pytest.approx(70 * 40 + 7.5 * 2 + 75_000 + 2_500)
    assert zone[["load", "generation", "shed", "hours_with_shedding"]].tolist() == [
        77.5,
        70,
        7.5,
        0.25,
    ]
    assert schedule["price"]["A"].tolist() == pytest.approx([40, 40, 40, 10_000])
    assert reserve[["procured", "shortfall", "hours_short"]].tolist() == [7.5, 2.5, 0.25]
    assert tables["generation"][["generation", "available"]].tolist() == [70, 100]
    assert (tables["emissions"]["co2"], tables["shedding"]["shed"]) == (35, 7.5)
    assert tables["reserve_revenue"]["revenue"] == pytest.approx(7.5 * 2)
    assert tables["welfare"]["consumers"] == pytest.approx(-45 * 40 - 25 * 10_000 - 75_000)


def test_a_start_costs_the_same_and_a_minimum_time_is_in_hours(tmp_path):
    peaker = unit("A", 50, 60, p_min=20, start_cost=300, min_up_time=1)
    grid = by_quarter({"base": unit("A", 100, 10), "peak": peaker}, [50] * 7 + [150] + [50] * 4)
    plain = audited(tmp_path, grid, **QUARTERS)
    assert total(plain) == pytest.approx(162.5 * 10 + 12.5 * 60 + 300)
    assert failed_checks(tmp_path, grid, **QUARTERS, operation={"min_times": True}) == {
        "minimum_times"
    }
    held = audited(tmp_path, grid, **QUARTERS, operation={"min_times": True})
    assert total(held) - total(plain) == pytest.approx(0.75 * 20 * (60 - 10))


def test_a_ramp_limit_is_per_hour(tmp_path):
    units = {"slow": unit("A", 100, 10, ramp_limit=0.4), "quick": unit("A", 100, 50)}
    grid = by_quarter(units, [20, 60, 60, 60])
    schedule = audited(tmp_path, grid, **QUARTERS, operation={"ramps": True})
    assert schedule["output"]["slow"].tolist() == pytest.approx([20, 30, 40, 50])
    audited(tmp_path, grid, **QUARTERS)
    assert failed_checks(tmp_path, grid, **QUARTERS, operation={"ramps": True}) == {"ramps"}


@pytest.mark.parametrize("clearing", ["co_optimised", "sequential"])
def test_a_start_that_the_lp_spreads_over_an_hour_is_rounded_to_one(
    tmp_path, monkeypatch, clearing
):
    """The LP starts a twentieth of the peaker in each of the last quarters. Rounding those up
    would take four starts of one unit, and leave the day to branching, which is too slow at scale.
    """

    def without_branching(*arguments, integer=False):
        assert not integer
        return HighsModel(*arguments)

    monkeypatch.setattr("reserveflow.solver.integer.rounding.HighsModel", without_branching)
    peaker = unit("A", 100, 60, fixed_cost=100, start_cost=300, min_up_time=1, ramp_limit=0.8)
    units = {"base": unit("A", 100, 10), "peak": peaker}
    grid = by_quarter(units, [100] * 16 + [101, 103, 106, 110])
    how = {"operation": dict.fromkeys(DYNAMICS, True), "solver": {"gap": 0.1}}
    market = {"clearing": clearing}
    schedule = audited(tmp_path, grid, market, **QUARTERS, commitment="integer", **how)
    assert schedule["online"]["peak"].tolist() == [0] * 16 + [1] * 4
    assert total(schedule) == pytest.approx(500 * 10 + 5 * 60 + 100 + 300)


def test_storage_holds_energy_not_steps(tmp_path):
    battery = pd.DataFrame(
        [{"zone": "A", "carrier": "battery", "p_max": 50, "capacity": 10}], ["b"]
    )
    units = {"base": unit("A", 100, 10), "peak": unit("A", 100, 90)}
    schedule = audited(tmp_path, by_quarter(units, [50, 150, 50, 50], storage=battery), **QUARTERS)
    assert schedule["output"]["peak"].tolist() == pytest.approx([0, 10, 0, 0])


def test_periods_and_sample_weeks_cover_the_same_hours():
    hours = pd.date_range("2030-01-01", periods=24 * 60, freq="h")
    quarters = pd.date_range("2030-01-01", periods=96 * 60, freq="15min")
    period = settings(period={"start": "2030-01-03", "days": 50, "sample_weeks": 2}).period
    for fine, coarse in zip(spans(quarters, period), spans(hours, period), strict=True):
        assert len(fine) == 672
        assert fine[::4].equals(coarse)


def test_files_are_held_or_averaged_to_the_step(tmp_path):
    grid = by_quarter({"gas": unit("A", 100, 40)}, [10, 20, 30, 40, 0, 0, 0, 8])
    write_system(grid, tmp_path / "fine")
    assert read_prepared(tmp_path / "fine").load["A"].tolist() == grid.load["A"].tolist()
    assert read_system(tmp_path / "fine", minutes=30).load["A"].tolist() == [15, 35, 0, 4]
    assert read_system(tmp_path / "fine").load["A"].tolist() == [25, 2]
    write_system(in_hours(grid), tmp_path / "hourly")
    assert read_system(tmp_path / "hourly", minutes=30).load["A"].tolist() == [25, 25, 2, 2]
    with pytest.raises(InputError, match=r"steps of 15 minutes, but `period\.minutes` is 60"):
        solve(grid)


def test_interpolation_keeps_each_hours_mean_and_the_limits():
    units = {"sun": unit("A", 100, 0, carrier="solar"), "gas": unit("A", 100, 40)}
    hourly = system(units, {"A": [0, 40, 80, 80]})
    shares = pd.DataFrame(dict.fromkeys(units, (0, 0.1, 1, 0.5)), hourly.times)
    grid = in_steps(replace(hourly, availability=shares), 15)
    shaped = interpolated(grid, ["solar"])
    assert shaped.load["A"][4:8].tolist() == pytest.approx([25, 35, 45, 55])
    assert shaped.availability["sun"][4:8].is_monotonic_increasing
    assert shaped.availability["sun"].iloc[7] > 0.15
    assert shaped.availability["gas"].equals(grid.availability["gas"])
    assert in_hours(shaped).availability.to_numpy() == pytest.approx(shares.to_numpy())
    assert in_hours(shaped).load.to_numpy() == pytest.approx(hourly.load.to_numpy())
    assert interpolated(shaped, ["solar"]).load.equals(shaped.load)
