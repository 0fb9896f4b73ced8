"""The designs on systems small enough to clear by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.load import load_config
from reserveflow.studies.market_design.balancing import balance
from reserveflow.studies.market_design.designs import (
    co_optimised,
    co_optimised_by_area,
    sequential,
    stochastic,
)
from reserveflow.studies.market_design.engine import make_engine
from reserveflow.studies.market_design.outcome import outcome
from reserveflow.studies.market_design.wind import Outlook


def unit(zone, p_max, cost, offer=0, price=0, **more):
    offers = {"offer_up": offer, "offer_down": offer}
    prices = {"offer_up_price": price, "offer_down_price": price}
    return {"zone": zone, "p_max": p_max, "marginal_cost": cost, **offers, **prices, **more}


def wind(zone, p_max):
    return {"zone": zone, "p_max": p_max, "carrier": "wind"}


def outlook(expected, up, down):
    by_area = np.array([up, down], dtype=float)
    return Outlook(np.array(expected, dtype=float), by_area, by_area.sum(axis=1))


def test_three_designs_by_hand(small_system, market_of, engine):
    units = [unit("A", 60, 10, 60, 1), unit("A", 100, 30, 100, 2), wind("A", 50)]
    market = market_of(small_system({"A": 100}, units))
    scenarios, known = np.array([[10.0], [30.0]]), outlook([20], [10], [10])
    plans = [
        stochastic(market, scenarios, engine),
        co_optimised(market, known, engine),
        sequential(market, known, np.empty(0), engine),
    ]
    costs = [outcome(market, plan, scenarios, engine)["expected_cost"] for plan in plans]
    # Stochastic: the dear unit follows the wind. Co-optimised: the cheap one offers down
    # reserve for less, and saves less when called. Sequential: it is also held back by 10 MW.
    assert costs == approx([1200 + 40, 1200 + 30 + (300 - 100) / 2, 1400 + 20])


@pytest.mark.parametrize(("share", "abroad"), [(0, [0, 0]), (0.1, [10, 4]), (1, [30, 30])])
def test_reserve_crosses_on_the_capacity_of_its_own_direction(
    small_system, market_of, engine, share, abroad
):
    units = [unit("A", 200, 10, 50, 5), unit("B", 200, 10, 50, 1)]
    market = market_of(small_system({"A": 100, "B": 100}, units, [("A", "B", "DC", 40, 100)]))
    plan = sequential(market, outlook([], [30, 0], [30, 0]), np.array([share]), engine)
    assert plan.reserve[:, 1] == approx(abroad)
    assert plan.reserve.sum(axis=1) == approx([30, 30])


def test_energy_gets_the_rest_of_a_corridor(small_system, market_of, engine):
    units = [unit("A", 200, 10), unit("B", 200, 20)]
    market = market_of(small_system({"A": 0, "B": 150}, units, [("A", "B", "DC", 100, 10)]))
    plan = sequential(market, outlook([], [0, 0], [0, 0]), np.array([0.15]), engine)
    assert plan.output == approx([85, 65])


@pytest.mark.parametrize(
    "link", [("A", "B", "DC", 40, 100), ("B", "A", "DC", 100, 40)], ids=["backward", "forward"]
)
@pytest.mark.parametrize(("cost", "bought", "flow"), [(12, 30, 70), (15, 0, 100)])
def test_the_market_gives_reserve_the_room_that_is_worth_more_than_energy(
    small_system, market_of, engine, link, cost, bought, flow
):
    # A MW of up reserve from B saves 4 EUR, and displaces energy that saves 2 or 5 EUR.
    # Down reserve from B is called against the flow, so it displaces none, even beyond 40 MW.
    units = [unit("A", 300, cost, 60, 5), unit("B", 300, 10, 60, 1)]
    market = market_of(small_system({"A": 150, "B": 0}, units, [link]))
    plan = co_optimised_by_area(market, outlook([], [30, 0], [50, 0]), engine)
    assert plan.output == approx([150 - flow, flow])
    assert plan.reserve == approx(np.array([[30 - bought, bought], [0, 50]]))
    assert plan.room == approx(bought + 50)


def test_reserve_comes_from_direct_neighbours_over_all_their_corridors(
    small_system, market_of, engine
):
    units = [unit("A", 200, 10, 90, 9), unit("B1", 200, 10, 90, 5), unit("C", 200, 10, 90, 1)]
    lines = [("A", "B1", 0, 10), ("B2", "A", 15, 0), ("B1", "B2", 99, 99), ("C", "B1", 99, 99)]
    links = [(start, end, "DC", *ntc) for start, end, *ntc in lines]
    market = market_of(small_system(dict.fromkeys(["A", "B1", "B2", "C"], 0), units, links))
    known = outlook([], [40, 0, 0], [0, 0, 0])
    assert co_optimised_by_area(market, known, engine).reserve[0] == approx([15, 25, 0])
    assert sequential(market, known, market.grid.crosses, engine).reserve[0] == approx([15, 25, 0])


def test_an_unreachable_requirement_is_priced_and_reported(small_system, market_of, engine):
    market = market_of(small_system({"A": 100}, [unit("A", 200, 10, 15, 1), wind("A", 50)]))
    known, calm = outlook([40], [40], [0]), np.zeros((1, 1))
    for plan in (
        co_optimised(market, known, engine),
        co_optimised_by_area(market, known, engine),
        sequential(market, known, np.empty(0), engine),
    ):
        result = outcome(market, plan, calm, engine)
        assert (result["shortfall"], result["shortfall_cost"]) == approx((25, 25 * 500))
        assert result["load_shed"] == approx(25)
        assert result["expected_cost"] == approx(75 * 10 + 15 + 25 * 1000)


@pytest.mark.parametrize(("up", "down", "gap"), [(50, 0, 30), (0, 100, 20)])
def test_reserve_that_unbalances_the_energy_market_is_released_in_real_time(
    small_system, market_of, engine, up, down, gap
):
    market = market_of(small_system({"A": 80}, [unit("A", 100, 10, 100, 2)]))
    plan = sequential(market, outlook([], [up], [down]), np.empty(0), engine)
    result = outcome(market, plan, np.empty((1, 0)), engine)
    assert (result["day_ahead_gap"], result["load_shed"]) == approx((gap, 0))
    assert result["expected_cost"] == approx(800 + 2 * (up + down + gap))


def test_of_equal_offers_the_one_at_home_wins(small_system, market_of, engine):
    units = [unit("A", 200, 10, 50, 1), unit("B", 200, 10, 50, 1)]
    market = market_of(small_system({"A": 70, "B": 90}, units, [("A", "B", "DC", 100, 100)]))
    plan = sequential(market, outlook([], [5, 20], [0, 0]), np.array([0.5]), engine)
    assert plan.output == approx([70, 90])
    assert plan.reserve[0] == approx([5, 20])


@pytest.mark.parametrize("digits", [12, 3])
def test_a_loop_follows_its_ptdf_even_if_rounded(small_system, market_of, engine, digits):
    lines = [("A", "B", "AC", 500, 500), ("B", "C", "AC", 500, 500), ("A", "C", "AC", 60, 60)]
    factors = np.array([[1, -1, 0], [1, 2, 0], [2, 1, 0]]) / 3
    ptdf = pd.DataFrame(factors.round(digits), index=["c0", "c1", "c2"], columns=list("ABC"))
    units = [unit("A", 200, 10), unit("C", 200, 50)]
    market = market_of(small_system({"A": 0, "B": 0, "C": 150}, units, lines, ptdf=ptdf))
    plan = co_optimised(market, outlook([], [0] * 3, [0] * 3), engine)
    assert plan.output == approx([90, 60], abs=0.2)


def test_batches_keep_each_scenario_in_its_place(small_system, market_of, engine):
    market = market_of(small_system({"A": 100}, [unit("A", 200, 10, 15, 1), wind("A", 80)]))
    plan = co_optimised(market, outlook([40], [15], [15]), engine)
    blown = np.random.default_rng(0).uniform(0, 80, 1001)
    result = balance(market, plan, blown[:, None], engine)
    shed = (25 - blown).clip(min=0)
    assert result.cost == approx(10 * (40 - blown).clip(-15, 15) + 1000 * shed)
    assert result.spilled == approx((blown - 55).clip(min=0))


def test_another_solver_and_its_options_are_left_to_the_other_studies(small_system, market_of):
    solver = load_config({"solver": {"name": "gurobi", "options": {"Method": 2}}}).solver
    market = market_of(small_system({"A": 80}, [unit("A", 100, 10)]))
    assert co_optimised(market, outlook([], [0], [0]), make_engine(solver)).output == approx([80])


def test_offers_come_from_the_tables_or_their_defaults(small_system, market_of):
    gas = {"zone": "A", "p_max": 100, "marginal_cost": 45, "fixed_cost": 500, "reserve_share": 0.2}
    units = [
        gas | {"count": 2, "reserve_direction": "up"},
        gas | {"reserve_direction": "up"},
        gas | {"marginal_cost": 65, "offer_down": 70, "offer_down_price": 3},
    ]
    half = pd.DataFrame({"u0": 0.5}, index=pd.DatetimeIndex(["2030-01-07"]))
    market = market_of(small_system({"A": 1}, units, availability=half))
    assert market.units.capacity == approx([200, 100])
    assert market.units.cost == approx([50, 70])
    assert market.offer == approx(np.array([[40, 20], [0, 70]]))
    assert market.offer_price == approx(np.array([[5, 7], [0, 3]]))


def test_only_stored_water_costs_its_value(small_system, market_of):
    system = small_system(
        {"A": 1},
        [{"zone": "A", "p_max": 100, "marginal_cost": 1, "reserve_share": 0.2}],
        reservoirs=pd.DataFrame({"unit": ["u0"], "capacity": 1e4, "storable_share": 0.75}),
        inflow=pd.DataFrame({"u0": 120}, index=pd.DatetimeIndex(["2030-01-07"])),
    )
    market = market_of(system, u0=39.0)
    assert market.units.capacity == approx([30, 70])
    assert market.units.cost == approx([1, 40])
    assert market.offer[0] == approx([0, 20])
