"""The back-test's tables, on two days that can be worked by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.load import load_config
from reserveflow.errors import InputError
from reserveflow.figures.blocks import Chart, Table
from reserveflow.studies.backtest import report
from reserveflow.studies.backtest.audit import audit
from reserveflow.studies.backtest.observed import Observed, with_own_prices
from reserveflow.studies.backtest.tables import compare, comparison
from reserveflow.studies.common.run import Run
from tests.small import hours, solve, system, unit

TIMES = hours(48)


def by_day(first, second):
    return pd.Series(np.repeat([first, second], 24), TIMES, dtype=float)


GRID = system(
    {
        "lake": unit("NO2", 500, 0, carrier="hydro"),
        "gas": unit("DE", 100, 40),
        "chp": unit("DE", 20, -10, carrier="heat-led"),
        "oil": unit("DE", 100, 60, carrier="oil"),
    },
    {"NO2": by_day(50, 50), "DE": by_day(200, 250)},
    ntc=100,
    reservoirs=pd.DataFrame({"capacity": 1e5, "initial_level": 5e4, "water_value": 20}, ["lake"]),
    inflow=pd.DataFrame({"lake": 0.0}, TIMES),
)
GRID = replace(
    GRID,
    zones=GRID.zones.assign(country=["NO", "DE"]),
    corridors=GRID.corridors.rename({"link": "NO2-DE"}),
)
SEEN = Observed(
    prices=pd.DataFrame({"NO2": by_day(18, 26), "DE": by_day(30, 80)}),
    generation=pd.DataFrame({"DE gas": by_day(110, 130), "NO hydro": by_day(140, np.nan)}),
    flows=pd.DataFrame({"NO-DE": by_day(90, 100)}),
    levels=pd.DataFrame({"NO": [47_000, 44_000]}, TIMES[[0, 24]] + pd.Timedelta(days=1)),
)


@pytest.fixture(scope="module")
def tables():
    return compare(GRID, solve(GRID), SEEN)


def test_a_border_may_be_named_by_zones_or_countries_in_either_direction():
    flows = pd.DataFrame(dict.fromkeys(("NO2-DE", "NO-DE", "DE-NO"), by_day(0, 1)))
    table = compare(GRID, solve(GRID), replace(SEEN, flows=flows))["backtest"]
    found = table.loc[table["quantity"] == "flow", "model"]
    assert found.tolist() == pytest.approx([4800e-6, 4800e-6, -4800e-6])


def test_every_figure_is_the_one_worked_by_hand(tables):
    """The model has prices of 20 and of 40, then 60; 100 MW of flow; 100, then 150 MW of gas."""
    table = tables["backtest"].set_index(["quantity", "name"])
    step, nan = (48 / 47) ** 0.5, np.nan
    expected = {
        ("price", "NO2"): [22, 20, 4, nan, 4 * step, 0],
        ("price", "DE"): [55, 50, 15, 1, 25 * step, 10 * step],
        ("generation", "DE gas"): [48 * 120e-6, 48 * 125e-6, 15, 1, nan, nan],
        ("generation", "NO hydro"): [48 * 140e-6, 48 * 150e-6, *[nan] * 4],  # known by month
        ("flow", "NO-DE"): [48 * 95e-6, 48 * 100e-6, 5, nan, nan, nan],
        ("reservoir", "NO"): [0.044, 0.0428, 0.0009, 1, nan, nan],
    }
    assert list(table.index) == list(expected)
    for key, values in expected.items():
        found = table.drop(columns="unit").loc[key, :"model_std"]
        assert found.tolist() == approx(values, nan_ok=True), key
    assert table.loc["price", "mae_of_mean"].tolist() == [4, 25]
    assert tables["backtest_prices"].iloc[[0, -1]].to_numpy().tolist() == [
        [TIMES[0], 20, 40],
        [TIMES[-1], 20, 60],
    ]
    series = tables["backtest_series"].query("name == 'DE'")
    assert series[["observed", "model"]].to_numpy().tolist() == [[30, 40], [80, 60]]
    assert comparison(tables["backtest"], 2018)["ours"].tolist() == approx([15, 1])


def test_hours_below_zero_are_counted_on_both_sides():
    """Heat-led plant sets the German price on the first day. Less than half a cent is zero."""
    grid = replace(GRID, load=GRID.load.assign(NO2=0.0, DE=by_day(10, 250)))
    seen = pd.DataFrame({"DE": [-0.01] * 3 + [-0.004] * 45}, TIMES)
    row = compare(grid, solve(grid), replace(SEEN, prices=seen))["backtest"].iloc[0]
    assert row[["observed_negative_hours", "model_negative_hours"]].tolist() == [3, 24]


def test_the_report_gives_the_mean_error_or_says_that_there_are_no_prices(tables):
    run = Run(tables, {"backtest": {"year": 2018}}, GRID, frozenset(), [])
    assert (
        "off by 9.5 EUR/MWh on average over 2 zones, and by 15.0 in Germany"
        in report.headline(run)[0]
    )
    kinds = [type(block) for block in report.blocks(run)]
    assert (kinds.count(Chart), kinds.count(Table)) == (4, 1)

    blind = compare(GRID, solve(GRID), replace(SEEN, prices=pd.DataFrame(index=TIMES)))
    run = replace(run, tables=blind, config={"backtest": {"year": 2023}})
    assert "not at hand" in report.headline(run)[0]
    assert Table not in map(type, report.blocks(run))
    assert comparison(blind["backtest"], 2023)["ours"].isna().all()


def test_a_users_prices_take_the_place_of_those_on_record(tmp_path):
    file, reading = tmp_path / "prices.csv", load_config().reading
    by_day(45, 45).rename("DE").rename_axis("time").to_csv(file)
    table = compare(GRID, solve(GRID), with_own_prices(SEEN, GRID, file, reading))["backtest"]
    assert table.query("quantity == 'price'")[["name", "mae"]].to_numpy().tolist() == [["DE", 10]]
    by_day(45, 45).rename("Germany").rename_axis("time").to_csv(file)
    with pytest.raises(InputError, match="no price of 2030 for any zone"):
        with_own_prices(SEEN, GRID, file, reading)


def test_the_audit_fails_on_other_prices_or_a_missing_hour(tables):
    prices = tables["backtest_prices"]
    market = prices.assign(case="x")
    for own, passed in ((prices, True), (prices.assign(DE=1.0), False), (prices[1:], False)):
        assert audit(prices=own, market=market, case="x")["passed"].item() == passed
