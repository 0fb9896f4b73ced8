"""The whole study on the meshed example, with losses, storage and a reservoir, and its audit."""

import logging
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from reserveflow.market.simulation.checkpoints import Checkpoints
from reserveflow.market.simulation.rolling import solve_case
from reserveflow.market.water.year import compute_water_values
from reserveflow.studies.balancing.audit.checks import audit_balancing
from reserveflow.studies.balancing.delivery import activate_weeks
from reserveflow.studies.balancing.imbalances import build_imbalances
from reserveflow.studies.balancing.scope import TABLES, day_ahead_settings
from reserveflow.studies.balancing.store import read_weeks, write_weeks
from reserveflow.studies.balancing.study import clear_day_ahead, in_hydrology, solve_weeks
from reserveflow.studies.balancing.summary import summarise
from reserveflow.system.io import read_system
from reserveflow.system.tables import complete
from reserveflow.workflow.paths import WORKFLOW
from tests.studies.balancing.small import (
    KEYS,
    configured,
    link,
    rules_of,
    small_system,
    solve,
    steady,
    table,
    unit,
)


def meshed():
    """The dry year's river is so small that the lake runs on its second step, at a dearer bid."""
    system = read_system(WORKFLOW / "examples" / "meshed")
    store = {"zone": "P2", "carrier": "battery", "p_max": 40, "capacity": 80, "efficiency": 0.81}
    inflow = pd.DataFrame({"H2 hydro": 900.0}, system.times)
    lake = {"capacity": 1e6, "storable_share": 0.5}
    curve = pd.DataFrame({"unit": "H2 hydro", "share": [0.02, 0.98], "efficiency": [1, 0.95]})
    return replace(
        system,
        corridors=system.corridors.assign(loss=0.02),
        storage=complete("storage", table({"battery": store})),
        reservoirs=complete("reservoirs", table({"H2 hydro": lake})),
        hydro_steps=complete("hydro_steps", curve),
        inflow=inflow,
        hydrologies={"dry": inflow / 9},
    )


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, system, rules = tmp_path_factory.mktemp("weeks"), meshed(), rules_of()
    config, own = configured()
    imbalances = build_imbalances(
        system, system.times, own.imbalance, carriers=config.carriers, built_in=False
    )
    dry = in_hydrology(system, "dry")
    day_ahead = clear_day_ahead(dry, "dry", day_ahead_settings(config, own))
    write_weeks(solve_weeks(dry, day_ahead, imbalances.by_zone, rules, label="dry"), folder / "dry")
    water = compute_water_values(system, config.water, shedding_price=1e4)
    schedule = solve_case(system, water, config.case("integrated"), case="integrated")
    weeks = activate_weeks(system, schedule, imbalances.by_zone, rules, label="integrated")
    write_weeks(weeks, folder / "integrated")
    tables = summarise(
        system,
        imbalances=imbalances,
        hydrologies={"dry": read_weeks(folder / "dry")},
        schedules={"integrated": read_weeks(folder / "integrated")},
        rules=rules,
        figures=own.figures,
        period=config.period,
    )
    plain = config.part(*KEYS, "operation.storage_backing")
    return SimpleNamespace(
        folder=folder, system=system, tables=tables, plain=plain, markets=(day_ahead, schedule)
    )


def failures(study, folder, cases, **tables):
    """The checks that fail, for some cases of the study and for the schedule if it is there."""
    tables, schedule = study.tables | tables, folder / "integrated"
    rows = audit_balancing(
        study.system,
        study.plain | {"cases": {name: study.plain["cases"][name] for name in cases}},
        hydrologies={"dry": folder / "dry"} if (folder / "dry").exists() else {},
        schedules={"integrated": schedule} if schedule.exists() else {},
        case_table=tables["balancing"],
        schedule_table=tables["balancing_schedules"],
        platforms={},
        tables={},
    )
    return set(rows.loc[~rows["passed"], "check"])


def test_the_audit_passes(study):
    assert failures(study, study.folder, study.plain["cases"]) == set()


@pytest.mark.parametrize(
    ("folder", "name", "change", "check"),
    [
        ("dry", "routed/flow", 1, "energy_balance"),
        ("dry", "settled/flow", 1, "zone_balance"),
        ("dry", "procurement/IV/flow", 1, "zone_balance"),
        ("dry", "procurement/IV/flow", 1, "redispatch_flows"),
        ("dry", "procurement/IV/flow", 1, "real_time_balance"),
        ("dry", "procurement/IV/output", 1, "zone_balance"),
        ("dry", "procurement/IV/online", 5, "unit_limits"),
        ("dry", "procurement/I/online", -0.2, "requirements"),
        ("dry", "activation/III/spinning_up", 1, "real_time_balance"),
        ("dry", "activation/III/non_spinning_up", 1, "offer_limits"),
        ("dry", "activation/III/flow", 1, "ptdf_flows"),
        ("dry", "activation/III/flow", 1000, "corridor_limits"),
        ("dry", "activation/I/flow", 1, "closed_borders"),
        ("dry", "activation/V/price", 1, "merit_order"),
        ("integrated", "market/held_forward", -1, "closed_borders"),
        ("integrated", "market/reserve_up", -1, "offer_limits"),
        ("integrated", "test/missed_up", 1, "delivery_test"),
    ],
)
def test_the_audit_finds_an_edit(study, tmp_path, folder, name, change, check):
    (week,) = read_weeks(study.folder / folder)
    write_weeks([week | {name: week[name] + change}], tmp_path / folder)
    cases = name.split("/")[1:-1] or (["I"] if folder == "dry" else [])
    assert check in failures(study, tmp_path, cases)


@pytest.mark.parametrize(
    "column", ["procurement_cost", "balancing_cost", "procurement_fuel_saved", "hours"]
)
def test_the_audit_finds_a_wrong_total(study, column):
    wrong = study.tables["balancing"].assign(**{column: lambda t: t[column] * 1.001 + 0.01})
    assert failures(study, study.folder, ["I"], balancing=wrong) == {"reported_totals"}


def test_a_killed_solve_resumes_with_the_same_result(study, tmp_path, caplog):
    system = in_hydrology(study.system, "dry")
    rules = rules_of(cases=dict.fromkeys(("II", "III", "IV")))
    imbalances = steady(system, 30.0).iloc[[*range(8), *range(40, 48)]]

    def weeks(key):
        days, solved = (Checkpoints(tmp_path / part, key) for part in ("days", "weeks"))
        schedule = clear_day_ahead(system, "dry", day_ahead_settings(*configured()), days)
        return solve_weeks(system, schedule, imbalances, rules, label="dry", checkpoints=solved)

    whole = list(solve_weeks(system, study.markets[0], imbalances, rules, label="dry"))
    next(weeks("key"))
    with caplog.at_level(logging.INFO, "reserveflow"):
        caplog.clear()
        np.testing.assert_equal(list(weeks("key")), whole)
    steps = ("resumed to day 1", "resumed week 1 of 2", "solved week 2 of 2")
    assert all(step in caplog.text for step in steps)


def test_a_dry_year_has_its_own_water_values(study):
    dry, normal = (market["water_value"].to_numpy().mean() for market in study.markets)
    assert dry > normal


def test_the_tables(study):
    assert {*study.tables, "activation", "coverage", "benefits"} == {*TABLES, "comparison"}
    cases = study.tables["balancing"].set_index("case")
    assert list(cases.index) == ["I", "II", "III", "IV", "V"]
    assert set(zip(cases["hours"], cases["sample"], strict=True)) == {(24, False)}
    assert cases["balancing_cost"][:3].is_monotonic_decreasing
    assert cases["procurement_cost"].round().is_monotonic_decreasing
    assert cases.loc["I", "gross_exchange"] == approx(0, abs=1e-6)
    change = study.tables["balancing_exchange"]["change"]
    assert change.abs().sum() / 4 == approx(cases.loc["V", "gross_exchange"], abs=0.1)
    curve = study.tables["balancing_duration"].query("case == 'V'").set_index("share")["change"]
    assert (curve[0], curve[1]) == (change.max(), change.min())


@settings(max_examples=10)
@given(
    imbalance=st.lists(st.integers(-900, 900), min_size=2, max_size=2),
    flow=st.integers(-100, 100),
    price=st.integers(-50, 200),
)
def test_energy_is_conserved_and_an_open_border_never_costs_more(imbalance, flow, price):
    units = {"hydro": unit("A", "hydro", 700, 30), "gas": unit("B", "gas", 700, 80)}
    system = small_system(units, {"AB": link("A", "B", loss=0.05)})
    week = solve(system, imbalance, output=[500 + flow, 500 - flow], flow=[flow], price=price)
    used = {
        kind: week[f"activation/III/{kind}"][0].sum()
        for kind in ("spinning_up", "rationing", "spinning_down", "surplus", "flow")
    }
    net = np.dot([1, 1, -1, -1, 0], list(used.values()))
    assert net == approx(sum(imbalance) + 0.05 * (abs(used["flow"]) - abs(flow)), abs=1e-5)
    assert week["activation/III/cost"] <= week["activation/I/cost"] + 1
