"""The result tables on one hour worked by hand.

A's hydro (10) sends 80 MW to B, where gas sets the price at 50, and holds 20 MW for B.
That reserve costs the spread of 40. B's other 10 MW must be local: `mid` loses 45 on each.
"""

import math
from dataclasses import replace

import pandas as pd
import pytest

from reserveflow.config.load import load_config
from reserveflow.market.results.export import write_schedule
from reserveflow.market.simulation.response import after_response
from reserveflow.studies.procurement.tables.collect import collect_tables
from reserveflow.studies.procurement.tables.costs import savings
from reserveflow.studies.procurement.tables.names import TABLES
from reserveflow.studies.procurement.tables.published import compare_with_thesis
from reserveflow.studies.procurement.tables.settlement import response_prices, settled
from reserveflow.workflow.output import read_result, write_table
from tests.small import solve, system, unit, water_for

UNITS = {
    "hydro": unit("A", 500, 10, 0.5, carrier="hydro"),
    "mid": unit("B", 50, 5, 0.5, carrier="coal"),
    "dear": unit("B", 200, 50),
}
GRID = system(UNITS, {"A": 0, "B": 200}, [("B", 30, 0)], ntc=100)
MARKETS = {
    "no_frr": {"reserves": False},
    "regional": {"cap_between_regions": 0},
    "integrated": {"local_share": 1 / 3},
}


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    networks = {case: tmp_path_factory.mktemp("tables") / f"{case}.nc" for case in MARKETS}
    for case, market in MARKETS.items():
        write_schedule(solve(GRID, market), GRID, networks[case])
    carriers = load_config().carriers
    return collect_tables(
        GRID,
        water_for(GRID),
        networks=networks,
        before_response={},
        carriers=carriers,
        reference="regional",
    )


def rows(table, case, *index):
    return table[table["case"] == case].set_index(list(index))


def test_costs_split_as_in_the_thesis(tables):
    assert set(tables) == set(TABLES)
    costs = tables["costs"].set_index("case")
    assert costs["day_ahead"].tolist() == pytest.approx([3750] * 3)
    assert costs["frr_procurement"].tolist() == pytest.approx([0, 25 * 45, 20 * 40 + 10 * 45])
    assert costs["unprovided_frr"].tolist() == pytest.approx([0, 5 * 10_000, 0])
    assert tables["savings"]["saving"].tolist() == pytest.approx([51_125 - 1250])


def test_the_bounds_give_the_savings_range():
    costs = pd.DataFrame({"case": ["a", "b"], "total": [100.0, 90], "lower_bound": [97.0, 88]})
    costs = costs.assign(load_shedding=0, unprovided_frr=0, frr_procurement=0, offer_cost=0)
    row = savings(costs, "a", ["a", "b"]).iloc[0]
    assert row[["saving_low", "saving", "saving_high"]].tolist() == [7, 10, 12]


def test_who_pays_and_who_earns(tables):
    welfare = rows(tables["welfare"], "integrated", "country")
    assert welfare["consumers"].tolist() == pytest.approx([0, -200 * 50], abs=0.5)
    assert welfare["producers"].tolist() == pytest.approx([0, 50 * 45], abs=0.5)
    assert welfare["congestion_rent"].tolist() == pytest.approx([100 * 40 / 2] * 2, abs=0.5)
    assert welfare["tso"].tolist() == pytest.approx([0, -20 * 40 - 10 * 45], abs=0.5)
    assert rows(tables["welfare"], "regional", "country").at["B", "penalty"] == pytest.approx(
        -50_000
    )
    revenue = rows(tables["reserve_revenue"], "integrated", "carrier", "direction")["revenue"]
    assert revenue["coal", "up"] == pytest.approx(450, abs=0.5)


def test_exchange_shortfall_and_reservation(tables):
    exchange = rows(tables["reserve_exchange"], "integrated", "from_region", "direction")
    assert exchange.loc[[("A", "up"), ("B", "up")], "net"].tolist() == pytest.approx([20, -20])
    short = rows(tables["unprovided_frr"], "regional", "country", "direction").loc["B", "up"]
    assert short[["share", "share_times_24"]].tolist() == pytest.approx([1 / 6, 4])
    link = rows(tables["corridors"], "integrated", "corridor").loc["link"]
    assert link[["mean_flow", "held_forward", "share_of_hours_full"]].tolist() == pytest.approx(
        [80, 20, 1]
    )
    assert link["value_forward"] == pytest.approx(40, abs=0.01)
    assert rows(tables["daily_reservation"], "integrated", "corridor").at[
        "link", "reserved_share"
    ] == pytest.approx(0.2)


def test_the_thesis_is_compared_only_with_its_own_system(tables):
    ours = compare_with_thesis(tables, own_system=False).set_index("metric")
    assert ours.at["saving from integration", "ours"] == pytest.approx(49_875e-9)
    assert "not a year" in ours.at["saving from integration", "note"]
    assert compare_with_thesis(tables, own_system=True)["ours"].map(math.isnan).all()


def test_demand_response_removes_the_shedding_of_its_countries_alone(tmp_path):
    grid = system(UNITS, {"A": 520, "B": 280}, ntc=0)
    write_schedule(solve(grid), grid, tmp_path / "before.nc")
    assert after_response(grid, tmp_path / "before.nc", ["B"]).load.iloc[
        0
    ].tolist() == pytest.approx([520, 250])


def test_names_stay_text_in_a_spreadsheet_and_come_back_as_given(tmp_path):
    table = pd.DataFrame({"zone": ["=1+1", "NA", "007", "'=x"], "@sum": [-1.0, 2, 3, 4]})
    write_table(table, tmp_path / "t.csv", synthetic=True)
    lines = (tmp_path / "t.csv").read_text().splitlines()
    assert lines[:2] == ["zone,'@sum,weather", "'=1+1,-1,synthetic"]
    pd.testing.assert_frame_equal(read_result(tmp_path / "t.csv"), table, check_dtype=False)


def test_demand_response_sets_the_price_of_its_hours_in_every_case_with_reserves():
    short = solve(system(UNITS, {"A": [0, 0], "B": [280, 30]}, ntc=0))
    relieved = solve(system(UNITS, {"A": [0, 0], "B": [249, 100]}, ntc=0))
    prices = response_prices(short, pd.Index(["B"]))
    assert relieved["price"]["B"].tolist() == pytest.approx([50, 50])
    assert settled(relieved, prices)["price"]["B"].tolist() == pytest.approx([10_000, 50], abs=0.01)
    assert settled(replace(relieved, services={}), prices)["price"].equals(relieved["price"])
