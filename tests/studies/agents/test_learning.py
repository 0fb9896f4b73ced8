from dataclasses import replace

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from reserveflow.studies.agents.activation import Activated, Bids
from reserveflow.studies.agents.batch import Batch
from reserveflow.studies.agents.inputs import load_market
from reserveflow.studies.agents.ladders import split_national_share
from reserveflow.studies.agents.market import ARRANGEMENTS
from reserveflow.studies.agents.parties import Parties, choice_weight, draw, updated_expectation
from reserveflow.studies.agents.pricing import imbalance_cost
from reserveflow.studies.agents.simulate import play
from reserveflow.studies.agents.supply import Bidders, pool_markets
from reserveflow.studies.agents.variants import Variant


def bids(prices, homes, sign=1):
    price = np.array([prices], dtype=float)
    return Bids(sign, np.ones_like(price), price, np.array([homes]), np.arange(price.size)[None])


def test_imbalance_cost_is_positive_on_the_penalised_side():
    cost = imbalance_cost(np.array([-2, 3, 0]), penalty_short=10, penalty_long=-4)
    assert cost == approx([20, -12, 0])


def test_expectation_follows_equation_2():
    assert updated_expectation(100, 290, recency=0.9) == approx(200)


@given(st.floats(-1e9, 1e9), st.floats(1e-2, 1e9))
def test_a_dearer_option_is_always_less_likely(cost, more):
    cheap, dear = choice_weight(np.array([cost, cost + more]), 5.0)
    assert cheap > dear > 0


def test_large_costs_are_weighted_inversely():
    cheap, dear = choice_weight(np.array([1000.0, 3000.0]), 1.0)
    assert cheap / dear == approx(3, rel=1e-5)


def test_draws_follow_the_weights_and_never_take_a_zero():
    weights = np.array([0, 1, 0, 3, 0])[:, None].repeat(100, axis=1)
    assert list(np.bincount(draw(weights, np.arange(100) / 100), minlength=5)) == [0, 25, 0, 75, 0]


def test_parties_learn_to_be_long_when_being_short_is_dear(configure):
    settings = configure(rounds=60)
    market = load_market(settings)
    parties = Parties(Batch(market, settings, [Variant()]))
    penalty = np.tile([20.0, -20.0, 0.0], (2, 1))
    surplus = []
    for step in range(60):
        surplus.append(parties.deviate(step) / market.areas["portfolio"].to_numpy())
        parties.settle(penalty_short=penalty, penalty_long=-penalty)
    mean = np.mean(surplus[20:], axis=(0, 1))
    assert mean[0] > 0.005 and mean[1] < -0.005 and abs(mean[2]) < 0.003


def test_an_areas_forecast_error_is_as_stated_however_many_parties_share_it(configure):
    settings = configure(rounds=1500, runs=4, options=[0])
    parties = Parties(Batch(load_market(settings), settings, [Variant(), Variant("brps", 0.1)]))
    error = np.array([parties.deviate(step)[:, 1] for step in range(1500)])
    assert (error[:, :4].std(), error[:, 4:].std()) == approx((480, 480), rel=0.08)
    assert np.corrcoef(error[1:].ravel(), error[:-1].ravel())[0, 1] == approx(0.84, abs=0.02)


def test_bidders_start_at_home_and_explore_only_neighbours():
    chain = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]], dtype=bool)
    chances = Bidders(bids([30], [0]), neighbours=chain, exploration=0.1).chances()
    assert chances.ravel() == approx([0.95, 0.05, 0])


def test_bidders_choose_in_proportion_to_mean_profit():
    bidders = Bidders(bids([35], [0]), neighbours=~np.eye(2, dtype=bool), exploration=0.1)
    rules = {"pay_as_bid": np.array([False, True]), "day_ahead": np.array([30, 99])}
    # At home 10 MW earn 36 - 30. Abroad they earn 35 - 30 in one round of two.
    for uniform, expected, mw in [(0, 0, 10), (0.999, 1, 10), (0.999, 1, 0)]:
        market = bidders.choose(np.array([[uniform]]))[0]
        assert market == [expected]
        activated = Activated(np.array([0]), market, np.array([mw]))
        bidders.earn(activated, price=np.array([[36, 70]]), **rules)
    assert bidders.chances().ravel() == approx(0.9 * np.array([60, 25]) / 85 + 0.05)


def test_in_play_a_bidder_moves_to_the_market_that_pays(configure, two_areas):
    # Only NL uses the Nordic bid at a profit, so after one try there it goes with a chance of 95 %.
    # A bidder that learned nothing would go with 5 %.
    areas = two_areas.areas.assign(forecast_error=0, swing=0, day_ahead_price=[40, 35])
    settings = configure(runs=10, rounds=200, options=[-0.04])
    rounds = play(
        Batch(replace(two_areas, areas=areas), settings, [Variant()]), ARRANGEMENTS["bsp_tso"]
    )
    imported = np.array([played.cleared.regulation[0].delivered[:, 1, 0] for played in rounds])
    assert (imported[100:] > 0).mean() == approx(0.95, abs=0.02)


def test_in_play_parties_go_long_until_the_day_ahead_price_takes_the_gain(configure, two_areas):
    # Nordic imbalances are settled at 35 either way, against a day-ahead price of 30.
    areas = two_areas.areas.assign(forecast_error=0, brps=20)
    ladders = two_areas.ladders.assign(price=[60, 80, 20, 35, 35])
    variants = [Variant("price_response", 0), Variant(), Variant("learning", 0)]
    settings = configure(runs=4, rounds=150, options=[-0.01, 0, 0.01], price_response=20)
    batch = Batch(replace(two_areas, areas=areas, ladders=ladders), settings, variants)
    intended = np.array([played.intended[:, 1] for played in play(batch, ARRANGEMENTS["separate"])])
    fixed, responding, naive = intended[50:].reshape(-1, 3, 4).mean(axis=(0, 2))
    # At 1 EUR/MWh for each MW, the gain of 5 EUR/MWh is gone at 5 MW.
    assert fixed > 15 and responding == approx(5, abs=1.5) and naive == approx(0, abs=0.6)


def test_the_national_share_cuts_a_bid_in_two():
    ladder = pd.DataFrame({"area": "A", "direction": "up", "volume": [60, 60, 60], "price": 1})
    split = split_national_share(ladder, pd.Series({"A": 100}))
    assert list(split["volume"]) == [60, 40, 20, 60]
    assert list(split["shared"]) == [False, False, True, True]


def test_a_pooled_down_bid_goes_to_any_neighbour_that_it_beats():
    offers = bids([30, 25, 25, 20, 15, 10, 5], [0, 0, 0, 1, 0, 2, 0], sign=-1)
    markets = pool_markets(
        offers,
        shared=np.array([[0, 1, 1, 0, 1, 0, 1]], dtype=bool),
        neighbours=~np.eye(3, dtype=bool),
        uniform=np.array([[0, 0.4, 0.6, 0, 0, 0, 0]]),
    )
    assert list(markets[0]) == [0, 1, 2, 1, 2, 2, -1]


def test_variants_scale_one_input_each(configure):
    settings = configure(runs=1)
    market = replace(load_market(settings), flows=pd.DataFrame([[0, 0, 500]]))
    variants = [
        Variant(),
        Variant("border_room", 0.5),
        Variant("scheduled_flow", 2),
        Variant("ladder", 3, "Nordic"),
    ]
    batch = Batch(market, settings, variants)
    assert batch.room(0)[:, 2, 0] == approx([200, 100, 0, 200])
    assert batch.room(0)[:, 0, 2] == approx([1200, 600, 1400, 1200])
    up = batch.bids(market.ladders, "up")
    assert up.price[:, 0] == approx([36, 36, 36, 38])
    assert up.price[3, up.home[3] == 0] == approx(up.price[0, up.home[0] == 0])
