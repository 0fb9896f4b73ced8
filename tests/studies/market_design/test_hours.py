from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.load import load_config
from reserveflow.market.water.values import WaterValues
from reserveflow.studies.market_design.hours import (
    designs_by_hour,
    hours_of_period,
    make_hours,
    sample_hours,
    summarise,
)
from reserveflow.studies.market_design.links import best_shares, search_links
from reserveflow.studies.market_design.repeatable import Stream
from reserveflow.workflow.output import read_result, write_table

QUICK = {"count": 3, "scenarios": 10, "fresh_scenarios": 20, "link_scenarios": 5}


@pytest.fixture
def study(engine, no_water, tmp_path):
    """Both rules' work, with the table of links passed through its file."""

    def tables(system, settings):
        compared, searched = (
            make_hours(system, times, settings, wind=["wind"], water=no_water)
            for times in sample_hours(system.times, settings)
        )
        links = system.corridors.index[system.corridors["type"] == "DC"]
        write_table(search_links(searched, links, settings, engine), tmp_path / "links.csv")
        table = read_result(tmp_path / "links.csv")
        return table, designs_by_hour(compared, settings, best_shares(table), engine)

    return tables


@pytest.mark.parametrize(("length", "count"), [(8760, 16), (24, 12), (3, 1)])
def test_hours_are_seeded_spread_and_kept_apart_from_those_of_the_search(configure, length, count):
    times = pd.date_range("2030-01-01", periods=length, freq="h")
    compared, searched = sample_hours(times, configure(hours={"count": 16}))
    assert len(compared) == len(searched) == count
    assert compared.intersection(searched).empty
    assert compared.equals(sample_hours(times, configure(hours={"count": 16}))[0])
    assert abs(times.get_indexer(compared) * count / length - range(count)).max() < 1.1


def test_a_meshed_system(example, configure, study):
    links, hours = study(example("meshed"), configure(hours=QUICK))
    cost = hours.pivot(index="time", columns="design", values="expected_cost")
    assert cost.shape == (3, 5)
    assert list(cost["stochastic"]) == approx(list(cost.min(axis="columns")), abs=0.01)
    assert links.groupby("corridor")["best"].sum().tolist() == [1, 1, 1]
    assert links.query("best")["saving"].tolist() == approx(
        links.groupby("corridor", sort=False)["saving"].max().tolist(), abs=0.01
    )
    assert (links.query("reserved_share == 0.15")["saving"] == 0).all()
    summary = summarise(hours).set_index("design")
    assert summary["expected_cost"].to_dict() == approx(cost.mean().to_dict())
    saving = summary.loc["sequential", "fresh_cost"] - summary["fresh_cost"]
    assert summary["fresh_saving"].tolist() == approx(saving.tolist(), abs=1e-6)


def test_without_wind_a_reserved_share_only_costs(example, configure, study, caplog):
    links, hours = study(example("hydro-and-gas"), configure(hours=QUICK))
    cost = summarise(hours).set_index("design")["fresh_cost"]
    assert best_shares(links).tolist() == [0]
    assert cost.drop("sequential").tolist() == approx([31_000] * 4)
    assert (hours[["reserve_up", "reserve_down"]] == 0).all(axis=None)
    assert "no design needs reserve" in caplog.text


def test_the_search_finds_the_share_that_covers_the_requirement(small_system, configure, study):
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
    links, by_hour = study(system, configure(hours=hours))
    assert best_shares(links).to_dict() == {"c0": 0.3}
    assert not links["rival"].any()
    shortfall = by_hour.groupby("design")["shortfall"].mean()
    assert shortfall["sequential"] == approx(2 * (130 - 75), abs=2)
    assert shortfall["sequential_best_shares"] == 0


def test_the_search_can_be_skipped(example, configure, study):
    settings = configure(hours=QUICK | {"link_shares": []})
    links, hours = study(example("meshed"), settings)
    assert links.empty
    assert list(summarise(hours)["design"]) == [
        *("stochastic", "co_optimised", "sequential", "co_optimised_by_area")
    ]


def test_the_search_has_its_own_hours_of_the_period(example, configure, no_water):
    system, settings, period = example("meshed"), configure(hours=QUICK), load_config().period
    for searching, times in zip((False, True), sample_hours(system.times, settings), strict=True):
        hours = hours_of_period(
            system, period, settings, wind=["wind"], water=no_water, searching=searching
        )
        assert [hour.time for hour in hours] == list(times)


def test_wind_errors_are_correlated_within_a_country(small_system, configure, no_water):
    zones = ["A1", "A2", "B", "C"]
    units = [{"zone": zone, "p_max": 200, "carrier": "wind"} for zone in zones]
    system = small_system(dict.fromkeys(zones, 1), units)
    system = replace(
        system,
        zones=system.zones.assign(country=list("XXXY")),
        availability=pd.DataFrame(0.5, system.times, system.units.index),
    )
    settings = configure(hours={"correlation": 0.6, "forecast_error": 0.1})
    (hour,) = make_hours(system, system.times, settings, wind=["wind"], water=no_water)
    wind = hour.wind(10_000, 0, Stream.HOUR)
    assert np.corrcoef(wind.T)[0] == approx([1, 1, 0.6, 0], abs=0.03)
    assert wind.mean(axis=0) == approx(100, abs=1)
    assert wind.std(axis=0) == approx(20, rel=0.03)


def test_fresh_scenarios_are_new_in_each_hour(example, configure, study):
    settings = configure(hours=QUICK | {"scenarios": 20, "link_shares": []})
    hours = study(example("two-area-rts"), settings)[1]
    assert ((hours["fresh_cost"] - hours["expected_cost"]).abs() > 0.1).all()
    # All hours of this system are alike, so only their draws tell them apart.
    assert hours.query("design == 'sequential'")["fresh_cost"].round(2).is_unique


def test_each_hour_takes_the_water_value_of_its_week(small_system, configure):
    times = pd.date_range("2030-01-07", periods=2, freq="7D")
    system = small_system(
        {"A": 1},
        [{"zone": "A", "p_max": 100}],
        reservoirs=pd.DataFrame({"unit": ["u0"], "capacity": 1e4, "storable_share": 1}),
        inflow=pd.DataFrame({"u0": 0}, index=times[:1]),
    )
    series = ("load", "inflow", "availability")
    weekly = {name: getattr(system, name).reindex(times).ffill() for name in series}
    water = WaterValues(pd.DataFrame({"time": times, "unit": "u0", "water_value": [30, 45]}))
    hours = make_hours(replace(system, **weekly), times, configure(), wind=["wind"], water=water)
    assert [hour.market.units.cost.item() for hour in hours] == [30, 45]
