from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from reserveflow.market.water.values import COLUMNS, WaterValues
from reserveflow.studies.market_design.hours import (
    designs_by_hour,
    make_hours,
    sample_hours,
    summarise,
)
from reserveflow.studies.market_design.links import best_shares, search_links
from reserveflow.workflow.output import read_result, write_table

NO_WATER = WaterValues(pd.DataFrame(columns=COLUMNS))
QUICK = {"count": 3, "scenarios": 10, "fresh_scenarios": 20, "link_scenarios": 5}


def study(system, settings, engine, folder):
    """Both rules' work, with the table of links passed through its file."""
    compared, searched = (
        make_hours(system, times, settings, wind=["wind"], water=NO_WATER)
        for times in sample_hours(system.times, settings)
    )
    links = system.corridors.index[system.corridors["type"] == "DC"]
    write_table(search_links(searched, links, settings, engine), folder / "links.csv")
    table = read_result(folder / "links.csv")
    return table, designs_by_hour(compared, settings, best_shares(table), engine)


@pytest.mark.parametrize(("length", "count"), [(8760, 16), (24, 12), (3, 1)])
def test_hours_are_seeded_spread_and_kept_apart_from_those_of_the_search(configure, length, count):
    times = pd.date_range("2030-01-01", periods=length, freq="h")
    compared, searched = sample_hours(times, configure(hours={"count": 16}))
    assert len(compared) == len(searched) == count
    assert compared.intersection(searched).empty
    assert compared.equals(sample_hours(times, configure(hours={"count": 16}))[0])
    assert abs(times.get_indexer(compared) * count / length - range(count)).max() < 1.1


def test_a_meshed_system(example, configure, engine, tmp_path):
    links, hours = study(example("meshed"), configure(hours=QUICK), engine, tmp_path)
    cost = hours.pivot(index="time", columns="design", values="expected_cost")
    assert cost.shape == (3, 4)
    assert (cost.idxmin(axis="columns") == "stochastic").all()
    assert links.groupby("corridor")["best"].sum().tolist() == [1, 1, 1]
    assert links.query("best")["saving"].tolist() == approx(
        links.groupby("corridor", sort=False)["saving"].max().tolist(), abs=0.01
    )
    assert (links.query("reserved_share == 0.15")["saving"] == 0).all()
    summary = summarise(hours).set_index("design")
    assert summary["expected_cost"].to_dict() == approx(cost.mean().to_dict())
    saving = summary.loc["sequential", "fresh_cost"] - summary["fresh_cost"]
    assert summary["fresh_saving"].tolist() == approx(saving.tolist())


def test_without_wind_a_reserved_share_only_costs(example, configure, engine, tmp_path, caplog):
    links, hours = study(example("hydro-and-gas"), configure(hours=QUICK), engine, tmp_path)
    cost = summarise(hours).set_index("design")["fresh_cost"]
    assert best_shares(links).tolist() == [0]
    assert cost.drop("sequential").tolist() == approx([31_000] * 3)
    assert (hours[["reserve_up", "reserve_down"]] == 0).all(axis=None)
    assert "no design needs reserve" in caplog.text


def test_the_search_finds_the_share_that_covers_the_requirement(
    small_system, configure, engine, tmp_path
):
    # A needs 130 MW each way and has no offers. Less than that on the link is a shortfall,
    # and more displaces energy.
    units = [
        {"zone": "A", "p_max": 1020, "carrier": "wind"},
        {"zone": "A", "p_max": 2000, "marginal_cost": 80},
        {"zone": "B", "p_max": 3000, "marginal_cost": 20, "reserve_share": 0.5},
    ]
    times = pd.date_range("2030-01-07", periods=6, freq="h")
    system = small_system({"A": 1500, "B": 500}, units, [("A", "B", "DC", 500, 500)])
    half = pd.DataFrame({"u0": 0.5}, index=times)
    system = replace(system, load=system.load.reindex(times).ffill(), availability=half)
    hours = QUICK | {"forecast_error": 0.05, "link_shares": [0, 0.3, 0.6]}
    links, by_hour = study(system, configure(hours=hours), engine, tmp_path)
    assert best_shares(links).to_dict() == {"c0": 0.3}
    assert not links["rival"].any()
    shortfall = by_hour.groupby("design")["shortfall"].mean()
    assert shortfall["sequential"] == approx(2 * (130 - 75), abs=2)
    assert shortfall["sequential_best_shares"] == 0


def test_the_search_can_be_skipped(example, configure, engine, tmp_path):
    settings = configure(hours=QUICK | {"link_shares": []})
    links, hours = study(example("meshed"), settings, engine, tmp_path)
    assert links.empty
    assert list(summarise(hours)["design"]) == ["stochastic", "co_optimised", "sequential"]
