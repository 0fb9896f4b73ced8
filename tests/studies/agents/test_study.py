from math import nan

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.load import load_config, merge, read_yaml
from reserveflow.studies.agents import simulate
from reserveflow.studies.agents.inputs import load_market
from reserveflow.studies.agents.market import ARRANGEMENTS
from reserveflow.studies.agents.measures import ratio, ratio_by_run
from reserveflow.studies.agents.study import run_study
from reserveflow.studies.common.confidence import half_width
from reserveflow.workflow.output import read_result
from reserveflow.workflow.paths import DATA, WORKFLOW


def run(settings):
    return run_study(load_market(settings), settings)


@pytest.fixture(scope="module")
def results(configure):
    return run(configure(varied=True, runs=3))


def test_agents_has_a_row_per_arrangement_and_area(results):
    agents = results["agents"]
    assert list(agents)[:5] == [
        "arrangement",
        "area",
        "imbalance_cost",
        "activated",
        "import_share",
    ]
    pairs = [[name, area] for name in ARRANGEMENTS for area in ("NL", "DE", "Nordic")]
    assert agents[["arrangement", "area"]].to_numpy().tolist() == pairs
    assert agents.notna().all(axis=None)
    assert results["audit"]["passed"].all() and len(results["audit"]) == 18


def test_the_tables_agree_with_each_other(results):
    agents = results["agents"].set_index(["arrangement", "area"]).sort_index()
    exchange = results["agents_exchange"].groupby(["arrangement", "area"]).sum()
    pd.testing.assert_series_equal(exchange["activated"], agents["activated"])
    assert list(exchange["imported"] / exchange["activated"]) == approx(
        list(agents["import_share"])
    )
    totals = exchange.groupby("arrangement").sum()
    crossed = results["agents_borders"].groupby("arrangement")["balancing_energy"].sum()
    assert list(totals["imported"]) == approx(list(totals["exported"]))
    assert list(totals["imported"]) == approx(list(crossed))
    assert set(crossed.index[crossed == 0]) == {"separate", "netting"}


def test_less_room_means_more_congestion(results):
    table = results["agents_sensitivity"].query("arrangement == 'energy_trading' and area == 'DE'")
    congested = table.set_index(["parameter", "factor"])["congested_share"].to_dict()
    assert congested["base", 1] < congested["border_room", 0.1] <= 1


def test_every_published_finding_is_compared(results):
    comparison = results["comparison"].set_index("metric")
    assert len(comparison) == len(pd.read_csv(DATA / "agents" / "published.csv"))
    cost = results["agents"].set_index(["arrangement", "area"])["imbalance_cost"]
    change = 100 * (cost["netting", "NL"] / cost["separate", "NL"] - 1)
    row = comparison.loc["cost_change, netting, NL"]
    assert (row["published"], row["ours"]) == approx((-25, change))
    assert comparison["note"].str.contains("Our 95 % interval").all()


def test_results_depend_on_the_seed_but_not_on_the_sensitivities(results, configure):
    pd.testing.assert_frame_equal(run(configure(runs=3))["agents"], results["agents"])
    other = run(configure(runs=3, seed=2))["agents"]
    assert (other["imbalance_cost"] != results["agents"]["imbalance_cost"]).all()


def test_every_sensitivity_moves_the_results(results):
    table = results["agents_sensitivity"]
    costs = table.groupby(["parameter", "factor", "changed_area"])["imbalance_cost"].sum()
    assert costs.nunique() == len(costs) > 10


def test_one_area_worked_by_hand(configure, write):
    # Always 1 % of 1000 MW short: 2.5 MWh a round, for 20 rounds, at 8 EUR/MWh over day-ahead.
    results = run(
        configure(
            runs=1,
            options=[-0.01],
            exploration=0.5,
            price_response=0,
            areas_file=write(
                "areas.csv",
                "area,portfolio,day_ahead_price,regulation_pricing,imbalance_pricing,"
                "brps,forecast_error,autocorrelation,swing",
                "NO,1000,40,marginal,single,4,0,0,0",
            ),
            borders_file=write("borders.csv", "from_area,to_area,ntc_forward,ntc_backward"),
            ladders_file=write(
                "ladders.csv",
                "area,direction,volume,price",
                *("NO,up,15,48", "NO,up,5,44", "NO,down,5,30"),
            ),
        )
    )
    expected = {
        "imbalance_cost": 400,
        "activated": 50,
        "activation_cost": 300,
        "penalty_short": 8,
        "penalty_long": -8,
        "shortage_share": 1,
        "import_share": 0,
    }
    assert results["agents"][list(expected)].to_dict("records") == [approx(expected)] * 6
    assert results["agents"]["imbalance_cost_ci"].isna().all()
    assert results["comparison"]["note"].str.contains("Not comparable").all()


def test_confidence_interval_is_students():
    assert half_width(np.array([[1.0, 2, 3]]), axis=1) == approx([4.30265 / 3**0.5], rel=1e-5)


def test_a_ratio_is_paired_by_run_and_needs_a_positive_base():
    base = np.array([[10.0, 20, 60], [-1, -2, -3]])
    samples = ratio(base / 2, base)
    assert samples[0] == approx(0.5) and np.isnan(samples[1]).all()
    assert ratio_by_run(np.ones(3), np.array([4, 0, -2])) == approx([0.25, nan, nan], nan_ok=True)


def test_the_old_settings_give_the_first_releases_results():
    folder = WORKFLOW / "tests/released/e79be4d/results"
    old = {"net_swing": False, "price_response": 0, "default_tables": "assumed"}
    results = run(load_config(merge(read_yaml(folder / "config.yaml"), {"agents": old})).agents)
    for name in ("agents", "agents_exchange", "agents_borders", "agents_ladders"):
        stored = read_result(folder / f"tables/{name}.csv")
        now = results[name].iloc[:, : stored.shape[1]].reset_index(drop=True)
        pd.testing.assert_frame_equal(now, stored, check_dtype=False, atol=1e-4)


def test_a_failed_check_in_any_round_reaches_the_audit(configure, monkeypatch):
    worst = iter([0, 3, 0] + [0] * 15)
    monkeypatch.setattr(simulate, "violations", lambda *_, **__: {"check": next(worst)})
    audit = run(configure(rounds=3))["audit"]
    assert audit.loc[~audit["passed"], ["case", "worst_violation"]].to_numpy().tolist() == [
        ["agents/separate", 3]
    ]
