"""Gains where water and storage are left behind, the noise, and a project's life."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import reserveflow
from reserveflow.config.appraisal import Project
from reserveflow.market.results.schedule import read_schedule
from reserveflow.studies.appraisal.difference import Difference, difference
from reserveflow.studies.appraisal.findings import cell
from reserveflow.studies.appraisal.present_value import present_value
from reserveflow.studies.appraisal.solved import Files
from reserveflow.studies.appraisal.tables import noise_of
from reserveflow.system.tables import complete
from tests.small import hours, system, unit

HOURS = 14 * 24


def hydro_and_gas(ntc):
    """H has water for its own load and 60 MW more. T's price is 20 by night and 40 to 70 by day."""
    units = {"lake": unit("H", 400, 0, carrier="hydro"), "oil": unit("H", 100, 300)}
    units |= {"base": unit("T", 600, 20), "gas": unit("T", 1000, 0)}
    times = hours(HOURS)
    by_day = 1.0 * times.hour.isin(range(6, 22))
    return system(
        units,
        {"H": [100] * HOURS, "T": 400 + 600 * by_day},
        ntc=ntc,
        reservoirs=pd.DataFrame({"capacity": 200_000, "storable_share": 1}, ["lake"]),
        inflow=pd.DataFrame({"lake": 160.0}, times),
        marginal_cost=pd.DataFrame({"gas": 40.0 + 2 * (times.hour - 6) * by_day}, times),
    )


def solved(folder, grid, **config):
    cases = {"cases": {"regional": None, "integrated": None}, "reference_case": None}
    reserveflow.solve(grid, cases | {"cable_values": {"days": 0}} | config, folder=folder)
    files = [str(folder / name) for name in ("system", "tables", "networks/no_frr.nc")]
    return Files(2030, "", folder.name, *files[:2], ("no_frr",) * 2, (files[2],) * 2)


def gain(base, project):
    return difference(base, project, weather=[], tolerance=0).parties["gain"].sum()


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("hydro") / "base", hydro_and_gas(100))


def test_a_project_that_changes_nothing_gains_nothing(base, tmp_path):
    found = difference(base, solved(tmp_path / "same", hydro_and_gas(100)), weather=[], tolerance=0)
    assert found.parties.abs().max(axis=None) == 0


def test_a_small_cable_gains_the_price_spread_of_the_base(base, tmp_path):
    price = read_schedule(base.networks[0])["price"]
    spread = (price["T"] - price["H"]).abs().sum()
    assert spread > 1000
    assert gain(base, solved(tmp_path / "a", hydro_and_gas(101))) == pytest.approx(spread, rel=0.02)


def test_dearer_water_is_no_cost_and_what_is_left_has_one_value(base, tmp_path):
    project = solved(tmp_path / "large", hydro_and_gas(300))
    old, new = (read_schedule(files.networks[0]) for files in (base, project))
    values = [own["water_value_reference"]["lake"].iloc[-1] for own in (old, new)]
    assert values[1] > values[0] + 3
    gas = hydro_and_gas(0).marginal_cost["gas"]
    fuel = [(own["output"]["gas"] * gas + own["output"]["base"] * 20).sum() for own in (old, new)]
    used = [(own["release"] + own["spill"])["lake"].sum() for own in (old, new)]
    expected = fuel[0] - fuel[1] + (used[0] - used[1]) * np.mean(values)
    assert gain(base, project) == pytest.approx(expected, rel=1e-6)
    assert expected > 0 > old.windows["cost"].sum() - new.windows["cost"].sum()


def test_a_battery_gains_nothing_from_the_energy_that_it_starts_with(tmp_path):
    flat = system({"gas": unit("A", 500, 50)}, {"A": [100] * 48})
    battery = {"zone": "A", "carrier": "battery", "p_max": 10, "capacity": 40, "efficiency": 0.81}
    stored = replace(flat, storage=complete("storage", pd.DataFrame([battery], ["battery"])))
    config = {"operation": {"carry_storage": True, "look_ahead": 12}}
    runs = [solved(tmp_path / name, grid, **config) for name, grid in [("a", flat), ("b", stored)]]
    assert gain(*runs) == pytest.approx(0, abs=1e-3)


def test_the_noise_is_twice_the_placebos_gain_even_if_its_weeks_cancel():
    index = pd.MultiIndex.from_product(
        [["A", "B"], ["consumers", "producers"]], names=["country", "party"]
    )
    placebo = Difference(
        files=None,
        hours=876,
        parties=pd.DataFrame({"gain": [-90.0, 100, 20, -31]}, index),
        weeks=pd.DataFrame({"gain": [3.0, -4]}),
        unproven=None,
        effects=pd.DataFrame({"co2": [7.0, -5]}, pd.Index(["A", "B"], name="country")),
    )
    noise = noise_of(placebo) / (2 * 10)
    assert noise.loc["gain"].tolist() == pytest.approx([5, 11, 100])
    assert noise.loc["co2"].tolist() == pytest.approx([2, 7, 7])


def test_a_figure_has_no_more_digits_than_the_noise_leaves():
    cells = [cell(value, 1.2e6, 1e6) for value in (47.26e6, 1.1e6, -1.1e6)]
    assert cells == ["47", "within noise", "within noise"]


def test_the_gain_is_interpolated_between_the_years_and_level_beyond():
    project = Project(investment=100, first_year=2038, lifetime=4)
    gains = pd.DataFrame({"wet": [0.0, 100], "dry": [0.0, 200]}, [2030, 2040])
    value = present_value(project, gains, pd.Series([1.0, 1], [2030, 2040]), rate=1.0)
    wet = 80 / 2 + 90 / 4 + 100 / 8 + 100 / 16
    assert [value[key] for key in ("npv_low", "npv", "npv_high")] == pytest.approx(
        [wet - 100, 1.5 * wet - 100, 2 * wet - 100]
    )
    assert value["noise"] == pytest.approx(15 / 16)
