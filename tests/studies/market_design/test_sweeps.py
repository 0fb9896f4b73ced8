from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.errors import InputError
from reserveflow.studies.market_design.sweeps import (
    make_case,
    penetration_sweep,
    read_sweep_system,
    surface_sweep,
    with_penetration,
)
from reserveflow.workflow.paths import WORKFLOW

RTS = WORKFLOW / "examples" / "two-area-rts"
EXPECTED = pd.read_csv(RTS / "expected.csv", index_col="penetration")
QUICK = {"penetrations": [0.3], "scenarios": 20, "fresh_scenarios": 50}


@pytest.fixture(scope="module")
def rts():
    return read_sweep_system(RTS)


@pytest.fixture(scope="module")
def tables(rts, configure, engine):
    surface = {"capacities": [0, 100, 400], "shares": [0, 0.25, 1]}
    settings = configure(
        scenarios_file=str(RTS / "wind_scenarios.csv"),
        sweep={"penetrations": list(EXPECTED.index), "fresh_scenarios": 200, "surface": surface},
    )
    case = make_case(rts, settings, wind=["wind"])
    return penetration_sweep(case, settings, engine), surface_sweep(case, settings, engine)


def test_costs_match_those_of_a_separate_program(tables):
    cost = tables[0].pivot(index="penetration", columns="design", values="expected_cost")
    assert list(tables[0].columns[:3]) == ["penetration", "design", "expected_cost"]
    assert list(cost["stochastic"]) == approx(list(EXPECTED["stochastic"]), rel=1e-6)
    # The areas are identical, so the deterministic designs depend on how ties are broken.
    assert list(cost["co_optimised"]) == approx(list(EXPECTED["co_optimised"]), rel=2e-3)
    feasible = EXPECTED["sequential"].dropna()
    assert list(cost["sequential"][feasible.index]) == approx(list(feasible), rel=1e-4)


def test_the_shortfall_appears_where_the_printed_model_is_infeasible(tables):
    short = tables[0].query("shortfall > 1e-6 and design != 'co_optimised_by_area'")
    assert list(short["penetration"]) == list(EXPECTED.index[EXPECTED["sequential"].isna()])
    assert set(short["design"]) == {"sequential"}
    assert list(short["shortfall_cost"]) == approx(list(500 * short["shortfall"]))


def test_fresh_scenarios_are_not_the_sample(tables):
    windy = tables[0].query("penetration > 0")
    assert ((windy["fresh_cost"] - windy["expected_cost"]).abs() > 1).all()
    assert (windy["fresh_cost_low"] < windy["fresh_cost"]).all()
    cost = windy.pivot(index="penetration", columns="design")
    extra = cost["fresh_cost", "sequential"] - cost["fresh_cost", "stochastic"]
    assert list(cost["fresh_extra_cost", "sequential"]) == approx(list(extra))


def test_the_surface_uses_the_penalising_offers_and_marks_its_least_cost_line(tables):
    surface = tables[1].set_index(["capacity", "reserved_share"])
    least = surface["expected_cost"].groupby("capacity").min()
    assert list(surface.query("least_cost")["expected_cost"]) == approx(list(least), abs=0.01)
    assert surface.loc[0, "expected_cost"].tolist() == approx([least[0]] * 3)
    # The average price lies between the cheapest penalising offers of OCGT and of CCGT.
    pooled = surface.loc[(400, 1)]
    price = pooled["reserve_cost"] / (pooled["reserve_up"] + pooled["reserve_down"])
    assert 0.15 * 29.339 < price < 0.3 * 17.768


def test_results_depend_on_the_seed_but_not_on_the_order_of_units(rts, configure, engine):
    def costs(system, seed):
        settings = configure(seed=seed, sweep=QUICK)
        table = penetration_sweep(make_case(system, settings, wind=["wind"]), settings, engine)
        return [*table["expected_cost"], *table["fresh_cost"]]

    assert costs(replace(rts, units=rts.units[::-1]), 1) == approx(costs(rts, 1), rel=1e-9)
    assert costs(rts, 2) != approx(costs(rts, 1), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("scenario,area_1\n0,0.5\n", "area_2"),
        ("scenario,area_1,area_2\n0,0.5,0.5\n1,700,0.5\n", "700 for area_1 in data row 2"),
        ("scenario,area_1,area_2\n0,0.5,\n", "area_2"),
        ("scenario,area_1,area_2,probability\n0,0.5,0.5,1\n", "equally likely"),
        ("scenario,area_1,area_2\n", "scenarios.csv"),
    ],
)
def test_a_bad_scenarios_file_is_refused(rts, configure, tmp_path, text, message):
    (tmp_path / "scenarios.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        make_case(rts, configure(scenarios_file=str(tmp_path / "scenarios.csv")), wind=["wind"])


def test_scenarios_go_by_column_name_and_warn_if_unlike_the_margin(
    rts, configure, tmp_path, caplog
):
    (tmp_path / "w.csv").write_text("area_2,area_1\n" + "0.45,0.2\n" * 30)
    case = make_case(rts, configure(scenarios_file=str(tmp_path / "w.csv")), wind=["wind"])
    assert case.scenarios[0] == approx([0.2, 0.45])
    assert [record.args[0] for record in caplog.records] == ["area_1"]


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({"margins": [{"area": "area_1", "alpha": 1, "beta": 1}]}, "wind are area_1, area_2"),
        ({"surface": {"corridor": "x"}}, "corridors.csv: tie-line"),
        ({"surface": {"offers": [{"carrier": "x", "share": 1, "price": 1}]}}, "names x, but"),
    ],
)
def test_settings_that_do_not_fit_the_system_are_refused(rts, configure, sweep, message):
    with pytest.raises(InputError, match=message):
        make_case(rts, configure(sweep=sweep), wind=["wind"])


def test_a_missing_system_names_its_config_key(tmp_path):
    with pytest.raises(InputError, match=r"market_design\.sweep\.system"):
        read_sweep_system(tmp_path / "none")


def test_a_system_without_wind_cannot_be_swept(example, configure):
    with pytest.raises(InputError, match="no wind to scale"):
        make_case(example("hydro-and-gas"), configure(), wind=["wind"])


def test_the_sweeps_take_any_system(example, configure, engine):
    system = example("meshed")
    margins = [{"area": area, "alpha": 2, "beta": 3} for area in system.areas]
    surface = {"corridor": "H1-P1", "capacities": [0, 500], "shares": [0], "offers": []}
    settings = configure(sweep=QUICK | {"margins": margins, "surface": surface})
    case = make_case(system, settings, wind=["wind"])
    assert penetration_sweep(case, settings, engine)["expected_cost"].idxmin() == 0
    closed, wide = surface_sweep(case, settings, engine)["energy_cost"]
    assert wide < closed


@pytest.mark.parametrize("correlation", [0.35, -0.6])
def test_scenarios_follow_the_configured_margins_and_correlation(rts, configure, correlation):
    settings = configure(sweep={"scenarios": 10_000, "correlation": correlation})
    scenarios = make_case(rts, settings, wind=["wind"]).scenarios
    assert np.corrcoef(scenarios.T)[0, 1] == approx(correlation, abs=0.04)
    assert scenarios.mean(axis=0) == approx([3.78 / 5.4, 5.67 / 12.15], abs=0.005)
    assert scenarios.std(axis=0) == approx([0.181, 0.138], abs=0.004)


def test_a_fresh_sample_of_the_same_size_is_another_one(rts, configure, engine):
    settings = configure(sweep=QUICK | {"fresh_scenarios": QUICK["scenarios"]})
    table = penetration_sweep(make_case(rts, settings, wind=["wind"]), settings, engine)
    assert ((table["fresh_cost"] - table["expected_cost"]).abs() > 1).all()


def test_penetration_is_of_the_whole_load_whatever_must_run(rts, configure):
    steady = rts.units.index[rts.units["carrier"] != "wind"][:3]
    system = replace(rts, must_run=pd.DataFrame(0.5, rts.times, steady))
    market = make_case(system, configure(sweep=QUICK), wind=["wind"]).market
    load = rts.load.sum(axis="columns").mean()
    assert market.load.sum() < load
    assert with_penetration(market, 0.3).wind.capacity.sum() == approx(0.3 * load)
