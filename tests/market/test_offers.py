"""Offers and prequalification, worked by hand. Gas has room to spare unless a test takes it."""

import pandas as pd
import pytest
from pytest import approx

from reserveflow.errors import InputError
from reserveflow.market.simulation.preflight import preflight
from tests.small import (
    audited,
    failed_checks,
    hours,
    in_steps,
    settings,
    solve,
    system,
    tables_of,
    total,
    unit,
)

GAS = unit("A", 500, 50, 0.5, reserve_cost=7)
BATTERY = pd.DataFrame({"zone": "A", "carrier": "battery", "p_max": 40, "capacity": 400}, ["cell"])
ENERGY = 100 * 50


def step(provider, volume, price, **more):
    owner = "zone" if provider in "AB" else "unit"
    return {owner: provider, "direction": "up", "volume": volume, "price": price} | more


def market(*steps, up=30, down=0, length=1, units=None, **tables):
    return system(
        units or {"gas": GAS},
        {"A": [100] * length},
        [("A", up, down)],
        reserve_offers=pd.DataFrame(steps) if steps else None,
        **tables,
    )


def test_a_ladder_is_climbed_from_its_cheapest_step_and_replaces_reserve_cost(tmp_path):
    """20 MW at 2 and 10 at 5. Downward reserve has no steps, and keeps its cost of 7."""
    grid = market(step("gas", 20, 5), step("gas", 20, 2), step("gas", 20, 9), down=10)
    day = audited(tmp_path, grid)
    assert [day[f"price_{way}"].iloc[0, 0] for way in ("up", "down")] == approx([5, 7])
    assert total(day) == approx(ENERGY + 90 + 70)
    assert tables_of(grid, day)["costs"]["offer_cost"].item() == approx(90 + 70)
    assert failed_checks(tmp_path, market(step("gas", 60, 2), down=10)) == {"total_cost"}


def test_a_unit_holds_no_more_than_its_steps_nor_than_its_share(tmp_path):
    day = audited(tmp_path, market(step("gas", 12, 1)))
    assert day["shortfall_up"].iloc[0, 0] == approx(18)
    assert "offered_volumes" in failed_checks(tmp_path, market(step("gas", 11, 1)))
    assert solve(market(step("gas", 400, 1), up=300))["reserve_up"].iloc[0, 0] == approx(250)


def test_a_free_standing_bid_makes_no_energy_and_is_paid_like_any_provider(tmp_path):
    """The zone's bids of 25 MW at 3 come before gas at 7, which sets the price."""
    grid = market(step("A", 25, 3), step("A", 25, 8))
    day = audited(tmp_path, grid)
    assert day["reserve_up"].iloc[0].to_dict() == approx({"gas": 5, "A bids": 25})
    assert day["output"].iloc[0].to_dict() == approx({"gas": 100})
    tables = tables_of(grid, day)
    revenue = tables["reserve_revenue"].query("direction == 'up'").set_index("carrier")["revenue"]
    assert revenue.to_dict() == approx({"gas": 35, "free-standing bids": 175})
    assert tables["welfare"]["producers"].item() == approx(25 * (7 - 3))
    assert tables["generation"]["carrier"].tolist() == ["gas"]
    assert tables["reserves"]["procured"].tolist() == approx([30, 0])
    assert {"offered_volumes"} <= failed_checks(
        tmp_path, market(step("A", 24, 3), step("gas", 9, 7))
    )


def test_a_bid_is_exported_and_counts_towards_the_local_share(tmp_path):
    """B must hold two thirds of its 30 MW, from its own bids at 20. A's at 1 bring the rest."""
    bids = pd.DataFrame([step("A", 99, 1), step("B", 99, 20)])
    units = {"gas": unit("A", 500, 50), "oil": unit("B", 500, 50)}
    grid = system(units, {"A": 100, "B": 100}, [("B", 30, 0)], ntc=100, reserve_offers=bids)
    day = audited(tmp_path, grid)
    assert day["reserve_up"].iloc[0].to_dict() == approx({"A bids": 10, "B bids": 20})


def test_storage_offers_too(tmp_path):
    day = audited(tmp_path, market(step("cell", 10, 4), storage=BATTERY))
    assert day["storage_reserve_up"].iloc[0, 0] == approx(10)
    assert total(day) == approx(ENERGY + 10 * 4 + 20 * 7)


def test_a_timed_offer_holds_in_its_step_on_top_of_those_without_a_time(tmp_path):
    steps = step("gas", 30, 6), step("gas", 30, 1, time=hours(30)[25])
    day = audited(tmp_path, market(*steps, length=30))
    assert day["price_up"]["A"].tolist() == approx([6] * 25 + [1] + [6] * 4)


@pytest.mark.parametrize("obeyed", [True, False])
def test_a_timed_offer_holds_through_its_block(tmp_path, obeyed):
    grid = market(step("A", 40, 1, time=hours(8)[4]), length=12)
    day = audited(tmp_path, grid, {"reserve_blocks": obeyed}, products={"frr": {"block_hours": 4}})
    assert day["price_up"]["A"].tolist() == approx([7] * 4 + [1] * 4 + [7] * 4)


def test_offers_for_each_step_of_a_block_do_not_add_up(tmp_path):
    """A block takes the least that its hours offer, 5 MW, at their mean price."""
    steps = [step("A", 5 + n, n, time=time) for n, time in enumerate(hours(4))]
    day = audited(tmp_path, market(*steps, length=4), products={"frr": {"block_hours": 4}})
    assert day["reserve_up"]["A bids"].tolist() == approx([5] * 4)


def test_hours_give_an_offer_its_own_length_in_any_step(tmp_path):
    grid = in_steps(market(step("A", 40, 1, time=hours(2)[1], hours=1.5), length=3), 30)
    day = audited(tmp_path, grid, period={"minutes": 30})
    assert day["price_up"]["A"].tolist() == approx([7, 7, 1, 1, 1, 7])


@pytest.mark.parametrize(
    ("offer", "message"),
    [
        (step("A", 5, 1, time=hours(4)[3]), "within a reserve block"),
        (step("A", 5, 1, product="afrr"), "offers afrr, which is not among `products`"),
    ],
)
def test_an_offer_that_fits_no_product_or_block_is_refused(offer, message):
    with pytest.raises(InputError, match=message):
        solve(market(offer, length=4), products={"frr": {"block_hours": 4}})


def test_offers_that_cannot_count_are_pointed_out():
    units = {"gas": GAS, "coal": unit("A", 100, 60)}
    barred, sparse = (
        preflight(market(offer, units=units, length=4), {"case": settings()}, [])
        for offer in (step("coal", 5, 1), step("A", 5, 1, time=hours(1)[0]))
    )
    assert "'coal' may hold no upward frr" in barred[-1]
    assert "cover 1 of the period's 4 steps" in sparse[-1]


def listed(**providers):
    return {"products": {"frr": {"providers": providers}}}


def test_a_product_admits_providers_by_carrier_row_and_direction(tmp_path):
    """The row's own entry closes it to upward reserve, and coal is not listed at all."""
    units = {"gas": GAS, "old": GAS | {"marginal_cost": 49}, "coal": GAS | {"carrier": "coal"}}
    grid = market(units=units, up=80, down=10)
    rules = listed(gas={"up": {"share": 0.1}}, old={"down": {"share": 0.1, "price": 2}})
    day = audited(tmp_path, grid, **rules)
    assert day["reserve_up"].iloc[0].to_dict() == approx({"gas": 50})
    assert day["reserve_down"].iloc[0].to_dict() == approx({"old": 10})
    assert total(day) == approx(100 * 49 + 50 * 7 + 10 * 2 + 30 * 10_000)
    rules["products"]["frr"]["providers"]["gas"]["up"]["share"] = 0.09
    assert failed_checks(tmp_path, grid, **rules) == {"reserve_limits"}


def test_a_kind_that_the_system_lacks_is_pointed_out():
    rules = listed(gas={"up": {"share": 0.1}}, batery={"up": {"share": 1}})
    (warning,) = preflight(market(), {"case": settings(**rules)}, [])
    assert "no carrier or unit named 'batery'" in warning


def test_a_kind_of_provider_offers_a_ladder_unless_the_table_has_its_own(tmp_path):
    """50 MW in five steps at 2, 4, 6, 8 and 10."""
    rules = listed(gas={"up": {"share": 0.1, "price": 2, "last_price": 10}})
    day = audited(tmp_path, market(up=25), **rules)
    assert (total(day), day["price_up"].iloc[0, 0]) == approx((ENERGY + 20 + 40 + 30, 6))
    assert total(audited(tmp_path, market(step("gas", 40, 1), up=25), **rules)) == approx(
        ENERGY + 25
    )


TURBINES = unit("A", 50, 90, 1.0, count=4, p_min=20, carrier="turbine")


@pytest.mark.parametrize(("standstill", "online", "cost"), [(True, 0, 0), (False, 2, 40 * 40)])
def test_only_reserve_at_standstill_needs_no_plant_online(tmp_path, standstill, online, cost):
    """To spin, 60 MW take two turbines, whose minimum of 40 MW displaces gas that is 40 cheaper."""
    grid = market(up=60, units={"gas": GAS, "turbines": TURBINES})
    day = audited(tmp_path, grid, **listed(turbine={"up": {"share": 1, "standstill": standstill}}))
    assert (day["online"].iloc[0]["turbines"], total(day)) == approx((online, ENERGY + cost))
    spinning = failed_checks(tmp_path, grid, **listed(turbine={"up": {"share": 1}}))
    assert spinning == ({"unit_limits", "reserve_limits"} if standstill else set())


def test_spinning_and_standing_reserve_share_one_cluster(tmp_path):
    """aFRR keeps one turbine online, and fills it. The other three hold 150 of 160 MW of mFRR."""
    needs = [("A", 30, 0, "afrr"), ("A", 160, 0, "mfrr")]
    grid = system({"gas": GAS, "turbines": TURBINES}, {"A": 100}, needs)
    products = {
        name: {"providers": {"turbine": {"up": {"share": 1, "standstill": name == "mfrr"}}}}
        for name in ("afrr", "mfrr")
    }
    products["mfrr"]["penalty"] = 500
    day = audited(tmp_path, grid, products=products | {"frr": None})
    held = [day[f"reserve_{name}_up"].iloc[0, 0] for name in products]
    assert (day["online"].iloc[0]["turbines"], *held) == approx((1, 30, 150))


@pytest.mark.parametrize(
    ("product", "message"),
    [
        ({"providers": {"gaz": None}}, "no carrier or unit named 'gaz'"),
        ({"providers": {}, "carriers": ["gas"]}, "takes the place of `carriers`"),
        ({"providers": {"gas": {"down": {"share": 1, "standstill": True}}}}, "cannot go down"),
        ({"providers": {"gas": {"up": {"share": 1, "price": 3, "last_price": 2}}}}, "no higher"),
    ],
)
def test_a_wrong_prequalification_is_refused(product, message):
    with pytest.raises(InputError, match=message):
        solve(market(), products={"frr": product})
