"""Borders, caps, clearing and blocks that differ by product and place, worked by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.errors import InputError
from reserveflow.market.simulation.checkpoints import Checkpoints
from reserveflow.market.simulation.rolling import solve_case
from reserveflow.studies.procurement.tables.rules import rule_costs
from reserveflow.system.steps import with_series
from tests.small import (
    audited,
    failed_checks,
    hours,
    settings,
    solve,
    system,
    tables_of,
    total,
    unit,
    water_for,
)

OPEN = {"local_share": 0, "cap_between_regions": 0.1, "cap_within_region": 0.1}
TWO = {"products": {"frr": None, "afrr": {}, "mfrr": {}}}


def chain(needs, *, shares=(0.5, 0.5, 0.5), costs=(1, 20, 20), energy=(50, 50, 50), length=1):
    """A, B and C in a line, with 1,000 MW between them and 2,000 MW of plant in each."""
    units = {
        zone.lower(): unit(zone, 2000, price, share, reserve_cost=cost)
        for zone, price, share, cost in zip("ABC", energy, shares, costs, strict=True)
    }
    lines = pd.DataFrame({"from_zone": list("AB"), "to_zone": list("BC")}, ["A-B", "B-C"])
    lines = lines.assign(type="DC", ntc_forward=1000, ntc_backward=1000)
    return system(units, dict.fromkeys("ABC", [500] * length), needs, corridors=lines)


def exported(day, key="up"):
    return day[f"export_{key}_forward"].reindex(columns=["A-B", "B-C"], fill_value=0.0)


def test_each_product_has_its_own_borders_and_caps(tmp_path):
    grid = chain([("B", 90, 0, "afrr"), ("C", 90, 0, "afrr"), ("C", 90, 0, "mfrr")])
    exchange = {
        "afrr": [{"areas": ["A", "B"], "cap": 0.03}],
        "mfrr": [{"areas": ["A", "B", "C"]}, {"corridors": ["B-C"], "cap": 0.05}],
    }
    day = audited(tmp_path, grid, OPEN | {"exchange": exchange}, **TWO)
    assert exported(day, "afrr_up").iloc[0].tolist() == approx([30, 0])
    assert exported(day, "mfrr_up").iloc[0].tolist() == approx([50, 50])
    for product in exchange:
        closed = OPEN | {"exchange": exchange | {product: []}}
        assert failed_checks(tmp_path, grid, closed, **TWO) == {"ntc_with_reservations"}


def test_a_border_opens_at_its_start(tmp_path):
    grid = chain([("B", 40, 0)], length=30)
    entry = {"areas": ["A", "B"], "start": "2030-01-08T03:00+01:00"}
    day = audited(tmp_path, grid, OPEN | {"exchange": {"frr": [entry]}})
    assert exported(day)["A-B"].tolist() == approx([0] * 26 + [40] * 4)
    later = {"exchange": {"frr": [entry | {"start": "2030-01-08T03:00Z"}]}}
    assert failed_checks(tmp_path, grid, OPEN | later) == {"ntc_with_reservations"}


def test_caps_may_be_shares_of_the_rating(tmp_path):
    ntc = pd.DataFrame({"A-B forward": 400.0}, hours(1))
    grid = replace(chain([("B", 150, 0)]), ntc=ntc)
    held = [
        exported(audited(tmp_path, grid, OPEN | {"cap_basis": basis})).iloc[0, 0]
        for basis in ("ntc", "rating")
    ]
    assert held == approx([40, 100])
    assert failed_checks(tmp_path, grid, OPEN) == {"ntc_with_reservations"}


def test_one_setting_closes_every_border_between_countries(tmp_path):
    """A and B are one country. C pays 19 more for each of 60 MW, all of it in offers."""
    grid = chain([("B", 30, 0), ("C", 60, 0)])
    grid = replace(grid, zones=grid.zones.assign(country=["X", "X", "Y"]))
    market = OPEN | {
        "fixed_reservation": {"B-C": 0.1},
        "sharing": [{"areas": ["B", "C"], "limit": 0}],
    }
    days = {n: audited(tmp_path, grid, market | {"national": n == "own"}) for n in ("own", "open")}
    assert exported(days["own"]).iloc[0].tolist() == approx([30, 0])
    assert failed_checks(tmp_path, grid, market | {"national": True}) == {"ntc_with_reservations"}
    costs = pd.concat([tables_of(grid, day)["costs"].assign(case=n) for n, day in days.items()])
    table = rule_costs(costs, {name: day.settings for name, day in days.items()})
    assert table.iloc[0].tolist() == ["own", "open", "national", approx(60 * 19), 0, approx(0)]


SCARCE = OPEN | {"scarcity_cap": 0.2}


@pytest.mark.parametrize("clearing", ["co_optimised", "market_based"])
@pytest.mark.parametrize(
    ("need", "imported", "short", "price"),
    [(170, 100, 0, 20), (210, 130, 0, 20), (300, 200, 20, 10_000)],
)
def test_scarcity_raises_a_cap_only_as_far_as_reserve_would_fall_short(
    tmp_path, clearing, need, imported, short, price
):
    """B has 80 MW of its own at 20, and uses all of it before its cap of 100 MW rises."""
    grid = chain([("B", need, 0)], shares=(0.5, 0.04, 0))
    market = SCARCE | {"clearing": clearing}
    day = audited(tmp_path, grid, market)
    found = exported(day).iloc[0, 0], day["shortfall_up"]["B"].iloc[0], day["price_up"]["B"].iloc[0]
    assert found == approx((imported, short, price), abs=0.01)
    assert day["scarcity_up"]["B"].iloc[0] == approx(max(need - 180, 0))
    assert total(day) == approx(1500 * 50 + imported + (need - imported - short) * 20 + short * 1e4)
    assert bool(failed_checks(tmp_path, grid, market | {"scarcity_cap": None})) == (imported > 100)


def test_scarcity_opens_a_chain_of_borders_for_one_hour_and_no_closed_one(tmp_path):
    grid = chain([("C", 50, 0)], shares=(0.5, 0, 0), length=2)
    grid = replace(grid, hourly_requirements=pd.DataFrame({"C up": [50.0, 140]}, hours(2)))
    assert exported(audited(tmp_path, grid, SCARCE)).to_numpy() == approx(
        np.array([[50] * 2, [140] * 2])
    )
    own_cap = SCARCE | {"exchange": {"frr": [{"areas": list("ABC"), "cap": 0.01}]}}
    assert exported(audited(tmp_path, grid, own_cap))["B-C"].tolist() == approx([50, 140])
    closed = SCARCE | {"exchange": {"frr": [{"areas": ["A", "B"]}]}}
    assert audited(tmp_path, grid, closed)["shortfall_up"]["C"].tolist() == approx([50, 140])


@pytest.mark.parametrize("rest", ["co_optimised", "sequential"])
def test_market_based_allocation_applies_in_its_region_alone(tmp_path, rest):
    """Two pairs of zones import reserve at 1. Only the northern border costs the mark-up of 3."""
    zones = list("ABCD")
    units = {
        z.lower(): unit(z, 2000, 50, 0.5, reserve_cost=c)
        for z, c in zip(zones, (1, 20) * 2, strict=True)
    }
    lines = pd.DataFrame({"from_zone": list("AC"), "to_zone": list("BD")}, ["north", "south"])
    lines = lines.assign(type="DC", ntc_forward=1000, ntc_backward=1000)
    grid = system(units, dict.fromkeys(zones, 500), [("B", 40, 0), ("D", 40, 0)], corridors=lines)
    grid = replace(grid, zones=grid.zones.assign(region=list("NNSS")))
    market = OPEN | {"clearing": rest, "clearing_in": {"N": "market_based"}, "mark_up": 3}
    day = audited(tmp_path, grid, market)
    assert day["price_up"].iloc[0].tolist() == approx([1, 4, 1, 1], abs=0.01)
    assert day["export_up_forward"].iloc[0].tolist() == approx([40, 40])


def test_a_region_that_co_optimises_is_not_bound_by_the_auction(tmp_path):
    """An auction gives B's border away for nothing, though a MW of it saves 30 in energy."""
    grid = chain([("B", 40, 0)], energy=(20, 50, 50), shares=(0.5, 0.5, 0))
    market = OPEN | {"corridor_caps": {"B-C": 0}}
    grid = replace(grid, zones=grid.zones.assign(region=list("NNS")))
    held = [
        exported(audited(tmp_path, grid, market | {"clearing_in": {r: "sequential"}})).iloc[0, 0]
        for r in "NS"
    ]
    assert held == approx([40, 0])


@pytest.mark.parametrize(
    ("market", "message"),
    [
        ({"exchange": {"afrr": []}}, "`exchange.afrr` is not among `products`"),
        ({"exchange": {"frr": [{"areas": ["A", "C"]}]}}, "no corridor joins two areas of A, C"),
        ({"exchange": {"frr": [{"areas": ["A", "Z"]}]}}, "no area or country named 'Z'"),
        ({"exchange": {"frr": [{"cap": 0.1}]}}, "either `areas` or `corridors`"),
        ({"clearing_in": {"Nordic": "sequential"}}, "no region named 'Nordic'"),
    ],
)
def test_a_rule_for_no_place_is_refused(market, message):
    with pytest.raises(InputError, match=message):
        solve(chain([("B", 40, 0)]), market)


def by_hour(start, days=2):
    """A's two plants take turns at being cheaper for reserve, at random. B is on its own."""
    times = pd.date_range(start, periods=24 * days, freq="h", name="time")
    random = np.random.default_rng(3)
    offers = [
        {"unit": name, "direction": "up", "volume": 50, "price": price, "time": time, "hours": 1}
        for name in ("one", "two", "three", "four")
        for time, price in zip(times, random.uniform(1, 9, len(times)), strict=True)
    ]
    units = {
        n: unit(z, 300, 50, 0.5)
        for n, z in zip(("one", "two", "three", "four"), "AABB", strict=True)
    }
    grid = system(
        units,
        dict.fromkeys("AB", [100] * len(times)),
        [("A", 30, 0), ("B", 30, 0)],
        reserve_offers=pd.DataFrame(offers),
    )
    return with_series(grid, lambda table: table.set_axis(times))


BERLIN = {"products": {"frr": {"block_hours_in": {"A": 4}, "timezone": "Europe/Berlin"}}}
BERLIN |= {"operation": {"look_ahead": 3}}


@pytest.mark.parametrize("clearing", ["co_optimised", "sequential"])
@pytest.mark.parametrize("start", ["2030-01-07", "2030-03-30", "2030-10-26"])
def test_blocks_follow_the_local_clock_across_midnight_and_its_changes(tmp_path, start, clearing):
    """Each block goes to the plant whose offers are lower on average, and that is its price."""
    grid = by_hour(start)
    day = audited(tmp_path, grid, {"clearing": clearing}, **BERLIN)
    offers = grid.reserve_offers.pivot(index="time", columns="unit", values="price")
    local = grid.times.tz_localize("UTC").tz_convert("Europe/Berlin")
    means = offers[["one", "two"]].groupby([local.day, local.hour // 4]).transform("mean")
    assert day["price_up"]["A"].tolist() == approx(means.min(axis="columns").tolist())
    assert day["reserve_up"]["one"].tolist() == approx(
        (30 * (means["one"] < means["two"])).tolist()
    )
    assert day["price_up"]["B"].tolist() == approx(offers[["three", "four"]].min(axis=1).tolist())
    in_utc = {"frr": {"block_hours_in": {"A": 4}}}
    assert failed_checks(tmp_path, grid, products=in_utc) == {"reserve_blocks"}


def test_an_award_across_midnight_survives_a_resume(tmp_path, monkeypatch):
    monkeypatch.setattr("reserveflow.market.simulation.rolling.BATCH", 1)
    grid = by_hour("2030-01-07", days=3)
    arguments = grid, water_for(grid), settings(**BERLIN)
    whole = solve_case(*arguments, case="test", checkpoints=Checkpoints(tmp_path, "key"))
    max(tmp_path.rglob("*.npz")).unlink()
    again = solve_case(*arguments, case="test", checkpoints=Checkpoints(tmp_path, "key"))
    for name in ("reserve_up", "price_up"):
        pd.testing.assert_frame_equal(again[name], whole[name])


def test_a_block_that_outlasts_the_look_ahead_is_refused():
    with pytest.raises(InputError, match=r"Set `operation\.look_ahead` to at least 3"):
        solve(by_hour("2030-01-07"), products=BERLIN["products"])
