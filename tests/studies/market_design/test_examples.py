"""The shipped two-area cases, and which of them the settings choose."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from reserveflow.studies.market_design.examples import is_own_case, sweep_folder
from reserveflow.studies.market_design.sweeps import (
    make_case,
    penetration_sweep,
    read_sweep_system,
    surface_sweep,
)
from reserveflow.studies.market_design.wind import make_outlook
from reserveflow.workflow.paths import WORKFLOW


@pytest.fixture(scope="module")
def default():
    return read_sweep_system(sweep_folder(None, None))


@pytest.mark.parametrize(
    ("system", "scenarios_file", "folder", "own"),
    [
        (None, None, WORKFLOW / "examples/two-area-unequal", False),
        (None, "wind.csv", WORKFLOW / "examples/two-area-rts", False),
        ("examples/two-area-rts/", None, WORKFLOW / "examples/two-area-rts", False),
        ("examples/two-area-unequal", "wind.csv", WORKFLOW / "examples/two-area-unequal", False),
        ("mine", "wind.csv", Path("mine"), True),
    ],
)
def test_the_settings_choose_a_system(tmp_path, monkeypatch, system, scenarios_file, folder, own):
    monkeypatch.chdir(tmp_path)
    assert sweep_folder(system, scenarios_file) == folder
    assert is_own_case(system) == own


def test_a_users_folder_goes_before_the_shipped_one_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("examples/two-area-rts").mkdir(parents=True)
    assert sweep_folder("examples/two-area-rts", None) == Path("examples/two-area-rts")
    assert is_own_case("examples/two-area-rts")


def test_the_default_differs_from_the_identical_areas_in_costs_and_load(default, example):
    units, twins = (s.units.query("carrier != 'wind'") for s in (default, example("two-area-rts")))
    cost = twins["marginal_cost"] + twins["zone"].map({"zone_1": -0.05, "zone_2": 0.05})
    price = cost * twins["carrier"].map({"ocgt": 0.25, "igcc": 0.1, "ccgt": 0.05}).fillna(0)
    expected = twins.assign(marginal_cost=cost, offer_up_price=price, offer_down_price=price)
    pd.testing.assert_frame_equal(units, expected)
    assert (default.load == 2513).all(axis=None)


def test_its_wind_and_requirements_are_those_of_the_surface(default, configure):
    case = make_case(default, configure(), wind=["wind"])
    assert case.market.wind.capacity == approx([0.16 * 5026, 0.08 * 5026])
    needed = make_outlook(case.forecast, case.market.wind.capacity, 0.99).by_area
    assert default.requirements[["up", "down"]].to_numpy() == approx(needed.T, abs=0.05)


def test_the_best_share_lies_inside_the_range(default, configure, engine):
    settings = configure(sweep={"surface": {"capacities": [100, 200]}})
    surface = surface_sweep(make_case(default, settings, wind=["wind"]), settings, engine)
    assert list(surface.query("least_cost")["reserved_share"]) == [0.1, 0.35]


def test_much_wind_raises_the_cost_of_the_papers_deterministic_designs(default, configure, engine):
    settings = configure(sweep={"penetrations": [0.7, 0.8], "fresh_scenarios": 2})
    table = penetration_sweep(make_case(default, settings, wind=["wind"]), settings, engine)
    cost = table.pivot(index="penetration", columns="design", values="expected_cost")
    rises = cost.loc[0.8] > cost.loc[0.7]
    assert list(rises[["stochastic", "co_optimised", "sequential"]]) == [False, True, True]
