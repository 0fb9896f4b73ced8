"""Outages, scaled storage, and a part of a system."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reserveflow.config.load import load_config
from reserveflow.errors import InputError
from reserveflow.market.water.neighbour_prices import coarse_prices
from reserveflow.system.changes import apply_overrides
from reserveflow.system.outages import apply_outages
from reserveflow.system.part import keep_countries
from reserveflow.system.validate import validate_system
from tests.small import audited, real_system, rich_system, system, total, triangle, unit


def out(grid, **outages):
    config = load_config({"system": "small", "overrides": {"outages": outages}})
    saved = load_config(config.model_dump(mode="json"))
    return apply_outages(grid, saved.overrides.outages)


def two_zones(days=3):
    units = {"cheap": unit("A", 200, 10), "dear": unit("B", 200, 50)}
    return system(units, {"A": [0] * 24 * days, "B": [100] * 24 * days}, ntc=100)


def test_a_cable_is_out_through_its_last_day(tmp_path):
    grid = out(two_zones(), cut={"corridor": "link", "start": "2030-01-08", "end": "2030-01-08"})
    schedule = audited(tmp_path, grid)
    assert schedule.windows["cost"].tolist() == pytest.approx([24_000, 120_000, 24_000])


def test_a_row_of_units_is_derated_until_the_moment_it_returns(tmp_path):
    span = {"unit": "cheap", "start": "2030-01-07T23:30+01:00", "end": "2030-01-08T00:00"}
    grid = out(two_zones(), half=span | {"available": 0.5}, again=span | {"available": 0.4})
    assert grid.availability["cheap"].iloc[21:25].tolist() == pytest.approx([1, 0.2, 0.2, 1])
    assert total(audited(tmp_path, grid)) == pytest.approx(72_000 + 2 * 60 * 40)


def test_an_outage_cuts_the_hourly_ntc_and_what_must_run():
    before, day = real_system(), {"start": "2030-01-08", "end": "2030-01-08"}
    after = out(before, a=day | {"corridor": "H1-P1", "available": 0.5}, b=day | {"unit": "P1 gas"})
    validate_system(after)
    assert (after.ntc / before.ntc).iloc[[23, 24, 47, 48]].mean(axis=1).tolist() == [1, 0.5, 0.5, 1]
    assert after.must_run["P1 gas"][24:48].max() == 0 < after.must_run["P1 gas"].iloc[48]


@pytest.mark.parametrize(
    ("outage", "message"),
    [
        ({"corridor": "lnk"}, "no corridor named 'lnk'"),
        ({"unit": "link"}, "no row of units named 'link'"),
        ({}, "either `corridor` or `unit`"),
        ({"unit": "dear", "end": "2030-01-01"}, "must come after"),
        ({"unit": "dear", "end": "soon"}, "use a date such as"),
        ({"unit": "dear", "start": "2031-01-01", "end": "2031-01-02"}, "cover 2030-01-07 to"),
    ],
)
def test_an_outage_that_cannot_be_meant_is_refused(outage, message):
    with pytest.raises(InputError, match=message):
        out(two_zones(), x={"start": "2030-01-07", "end": "2030-01-08"} | outage)


def test_scaling_a_carrier_of_storage_scales_power_and_energy():
    overrides = load_config({"overrides": {"scale_capacity": {"battery": 2}}}).overrides
    storage = apply_overrides(rich_system(1), overrides).storage
    assert storage[["p_max", "capacity"]].iloc[0].tolist() == [120, 240]


def test_a_country_left_out_trades_at_its_own_price(tmp_path):
    """B's price is 50, and then the dearest unit's 70 in place of the shedding price."""
    units = {"cheap": unit("A", 200, 10), "mid": unit("B", 200, 50), "dear": unit("B", 10, 70)}
    grid = system(units, {"A": [20, 20], "B": [150, 900]}, [("A", 0, 0), ("B", 5, 5)], ntc=100)
    grid = replace(grid, corridors=grid.corridors.assign(ntc_backward=30.0))
    prices = coarse_prices(grid, load_config().water, shedding_price=10_000)
    assert prices.to_dict("list") == {"A": [10, 10], "B": [50, 70]}
    for kept, limits in (("A", [30, 100]), ("B", [100, 30])):
        part = keep_countries(grid, [kept], prices)
        validate_system(part)
        assert part.neighbours.loc["link", ["import_max", "export_max"]].tolist() == limits
    schedule = audited(tmp_path, keep_countries(grid, ["A"], prices))
    assert total(schedule) == pytest.approx(2 * 120 * 10 - 100 * (50 + 70))


def test_flows_that_went_through_a_country_left_out_stay_inside():
    grid = triangle({"u": unit("A", 1, 1)}, dict.fromkeys("ABC", 0))
    ptdf = keep_countries(grid, ["A", "B"], 0 * grid.load).ptdf
    assert (ptdf["A"] - ptdf["B"]).to_dict() == pytest.approx({"A-B": 1})


@pytest.mark.parametrize("countries", [["AA", "BB"], ["AA", "CC", "EE"], ["DD"]])
def test_any_part_is_a_valid_system(countries):
    whole = replace(real_system(1), hourly_requirements=pd.DataFrame(), ntc=pd.DataFrame())
    part = keep_countries(whole, countries, 0 * whole.load + 30)
    validate_system(part)
    assert set(part.zones["country"]) == set(countries)
    if countries == ["AA", "BB"]:  # a whole grid keeps its transfers
        kept = whole.ptdf.loc[part.ptdf.index, part.ptdf.columns]
        assert np.diff(part.ptdf) == pytest.approx(np.diff(kept), abs=1e-8)
