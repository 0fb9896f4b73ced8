"""The comparison of reserve markets, on three weeks that can be worked by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.errors import InputError
from reserveflow.figures.blocks import Chart, Table
from reserveflow.studies.backtest import reserve_report
from reserveflow.studies.backtest.audit import audit
from reserveflow.studies.backtest.observed import Observed, with_reserves
from reserveflow.studies.backtest.reserves import SCORED, score
from reserveflow.studies.backtest.tables import compare
from reserveflow.studies.common.run import Run
from tests.small import hours, solve, system, tables_of, unit

TIMES = hours(3 * 168)


def by_week(*values):
    return pd.Series(np.repeat(values, 168), TIMES, dtype=float)


# Coal asks 4 for aFRR. It loses 6, 16 and 26 against gas, which sets the price.
GRID = system(
    {"coal": unit("DE", 100, 30, 0.5, reserve_cost=4), "gas": unit("DE", 500, 0)},
    {"DE": by_week(300, 300, 300)},
    [("DE", 20, 10, "afrr"), ("DE", 1, 0, "fcr")],
    marginal_cost=pd.DataFrame({"gas": by_week(36, 46, 56)}),
)
NOTHING = Observed(*[pd.DataFrame(index=TIMES[:0])] * 4)
SEEN = replace(
    NOTHING,
    reserve_prices=pd.DataFrame(
        {"DE afrr up": by_week(20, 60, 40), "DE afrr down": by_week(2, np.nan, np.nan)}
    ),
    reserve_volumes=pd.DataFrame({"DE afrr up": by_week(np.nan, 15, 19)}),
)


@pytest.fixture(scope="module")
def schedule():
    return solve(GRID, products={"frr": None, "afrr": {}, "fcr": {}})


@pytest.fixture(scope="module")
def tables(schedule):
    return compare(GRID, schedule, SEEN)


def test_prices_are_compared_over_the_hours_observed_and_split(tables):
    rows = tables["backtest"].set_index(["quantity", "name"])
    columns = ["observed", "model", "mae", "weekly_correlation", "offer_part", "lost_sales_part"]
    assert rows.loc[("reserve_price", "DE afrr up"), columns].tolist() == approx(
        [40, 20, 20, 0.5, 4, 16]
    )
    assert rows.loc[("reserve_price", "DE afrr down"), columns[:2]].tolist() == approx([2, 4])
    assert rows.loc["reserve_volume", columns[:2]].fillna(-1).to_numpy() == approx(
        np.array([[17, 20], [-1, 10]])
    )
    assert rows.loc["reserve_price", "share_at_penalty"].tolist() == [0, 0]


def test_too_high_and_too_low_do_not_cancel_and_a_flat_price_has_no_correlation(tables):
    assert len(set(SCORED)) == 20
    assert score(tables["backtest"]) == approx((2, 2, 0.25))


def test_hours_at_the_penalty_are_counted():
    needs = pd.DataFrame({"DE afrr up": by_week(20, 20, 90)[:360]})
    grid = replace(GRID, hourly_requirements=needs.reindex(TIMES, fill_value=20.0))
    table = compare(grid, solve(grid, products={"frr": None, "afrr": {}, "fcr": {}}), NOTHING)[
        "backtest"
    ]
    row = table[table["name"] == "DE afrr up"].iloc[0]
    assert row["share_at_penalty"] == approx(1 / 21)
    assert np.isnan(row["observed"])
    assert score(table).markets == 0


def test_the_tables_hold_frr_by_hour_by_week_and_by_duration(tables, schedule):
    prices = tables["backtest_reserve_prices"]
    assert list(prices) == ["time", "product", "direction", "DE"]
    assert prices.groupby(["product", "direction"])["DE"].mean().to_dict() == approx(
        {("afrr", "up"): 20, ("afrr", "down"): 4}
    )
    weeks = tables["backtest_series"].query("quantity == 'reserve_price' and name == 'DE afrr up'")
    assert weeks["model"].tolist() == approx([10, 20, 30])
    curve = tables["backtest_reserve_duration"].query("name == 'DE afrr up'")
    assert curve.iloc[[0, 50, 100], 1:].to_numpy() == approx(
        np.array([[0, 60, 30], [0.5, 40, 20], [1, 20, 10]])
    )
    market = {name: t.assign(case="c") for name, t in tables_of(GRID, schedule).items()}
    for change, passes in ((0, True), (0.01, False)):
        both = prices.assign(DE=prices["DE"] + change), market["reserve_prices"]
        found = audit(
            prices=tables["backtest_prices"], market=market["energy_prices"], case="c", reserve=both
        )
        assert found["passed"].tolist() == [True, passes]


def test_the_report_gives_the_score_and_three_charts(tables):
    run = Run(tables, {"backtest": {"reserve_markets": True}}, None, frozenset(), [])
    assert (
        "a factor of 2.00 over 2 markets, and their weekly means correlate by 0.25"
        in reserve_report.headline(run)[0]
    )
    blocks = list(reserve_report.blocks(run))
    assert [type(block) for block in blocks[1:]] == [Chart, Chart, Table, Chart]


FILE = "time,zone,product,direction,price,volume\n2030-01-07T00:00Z,DE,aFRR,Up,5,9\n"


def test_a_users_file_scores_a_year_and_a_price_of_zero_is_none(tmp_path):
    (file := tmp_path / "seen.csv").write_text(FILE + "2030-01-07T01:00Z,de,afrr,up,0,0\n")
    seen = with_reserves(NOTHING, GRID, file, None)
    assert seen.reserve_prices["DE afrr up"].dropna().tolist() == [5]
    assert seen.reserve_volumes["DE afrr up"].tolist() == [9, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FILE + FILE.partition("\n")[2], "unknown or repeated"),
        (FILE.replace("DE", "FR"), "'FR afrr up'"),
        (FILE.replace("2030", "2029"), "has no row of 2030 for afrr, fcr"),
        (FILE.replace("price,volume", "a,b"), "no price and no volume"),
    ],
)
def test_a_file_that_does_not_fit_is_refused(tmp_path, text, message):
    (file := tmp_path / "seen.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        with_reserves(NOTHING, GRID, file, None)
