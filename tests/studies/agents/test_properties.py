"""Random markets of one to five areas, against plain loops over the bids."""

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from reserveflow.studies.agents.activation import Bids, CommonList, NationalLists
from reserveflow.studies.agents.batch import Batch
from reserveflow.studies.agents.ladders import in_merit_order, merge_bids
from reserveflow.studies.agents.market import ARRANGEMENTS, IMBALANCE_PRICING, SIGNS, Market
from reserveflow.studies.agents.netting import net_imbalances
from reserveflow.studies.agents.simulate import play
from reserveflow.studies.agents.variants import Variant

SEEDS, AREAS = st.integers(0, 10**6), st.integers(1, 5)


def random_market(rng, count):
    names = [f"area {i}" for i in range(count)]
    areas = pd.DataFrame(
        {
            "portfolio": rng.uniform(2000, 20000, count),
            "day_ahead_price": rng.uniform(-10, 60, count),
            "regulation_pricing": rng.choice(["marginal", "pay_as_bid"], count),
            "imbalance_pricing": rng.choice(IMBALANCE_PRICING, count),
            "brps": rng.integers(1, 5, count),
            "forecast_error": 0.01,
            "autocorrelation": 0.5,
            "swing": rng.choice([0, 0.01], count),
        },
        index=names,
    )
    pairs = [(a, b) for a in names for b in names if a < b and rng.random() < 0.7]
    borders = pd.DataFrame(pairs, columns=["from_area", "to_area"])
    borders[["ntc_forward", "ntc_backward"]] = rng.uniform(0, 120, (len(pairs), 2))
    bids = [
        (area, direction, rng.uniform(1, 120), rng.integers(-3, 9) * 10.0)
        for area in names
        for direction in SIGNS
        for _ in range(rng.integers(1, 7))
    ]
    ladders = in_merit_order(pd.DataFrame(bids, columns=["area", "direction", "volume", "price"]))
    return Market(areas, borders, ladders, pd.DataFrame(rng.uniform(-80, 80, (8, len(pairs)))))


@given(SEEDS, AREAS, st.booleans())
def test_every_round_conserves_energy_and_respects_borders_and_bids(configure, seed, count, net):
    market = random_market(np.random.default_rng(seed), count)
    batch = Batch(market, configure(runs=1, rounds=8, net_swing=net), [Variant()])
    offered = market.ladders.groupby(["direction", "area"])["volume"].sum()
    forward, backward = market.borders[["ntc_forward", "ntc_backward"]].to_numpy(float).T
    a, b = (market.areas.index.get_indexer(market.borders[c]) for c in ("from_area", "to_area"))
    joined = np.eye(count, dtype=bool)
    joined[a, b] = joined[b, a] = True
    for name, arrangement in ARRANGEMENTS.items():
        for step, played in enumerate(play(batch, arrangement)):
            up, down = played.cleared.regulation
            sent = played.cleared.netted[0] + up.delivered[0] + down.delivered[0].T
            regulated = (up.delivered - down.delivered)[0].sum(axis=1)
            surplus = (played.imbalance + up.uncovered - down.uncovered)[0] + regulated
            assert surplus == approx(sent.sum(axis=1) - sent.sum(axis=0), abs=1e-4)

            flow = market.flows.iloc[step].to_numpy().clip(-backward, forward)
            flow = flow + sent[a, b] - sent[b, a]
            assert (flow <= forward + 1e-6).all() and (-flow <= backward + 1e-6).all()
            assert not sent[~joined].any()
            assert name != "separate" or not sent[a, b].any()
            assert (up.delivered[0].sum(axis=1) <= offered["up"] + 1e-6).all()
            assert (down.delivered[0].sum(axis=1) <= offered["down"] + 1e-6).all()
            assert np.isfinite(played.imbalance_cost).all()


def one_by_one(bids, row, need, room, markets):
    need, room, taken = need[row].copy(), room[row].copy(), {}
    for bid, (home, left) in enumerate(zip(bids.home[row], bids.volume[row], strict=True)):
        by_need = sorted(range(len(need)), key=lambda m: (m != home, -need[m]))
        for market in by_need if markets is None else {markets[row, bid]} - {-1}:
            if (mw := min(left, need[market], room[home, market])) > 1e-7:
                taken[row * bids.home.shape[1] + bid, market] = mw
                left, need[market] = left - mw, need[market] - mw
                room[home, market] -= mw
    return taken


@given(SEEDS, AREAS, st.booleans(), st.sampled_from([1, -1]))
def test_activation_matches_a_plain_loop(seed, count, common, sign):
    rng, shape = np.random.default_rng(seed), (6, 20)
    price = sign * np.sort(rng.uniform(-50, 90, shape))
    bids = Bids(sign, rng.uniform(1, 50, shape), price, rng.integers(0, count, shape), None)
    need = rng.uniform(-30, 200, (6, count)).clip(0)
    room = np.where(np.eye(count), np.inf, rng.uniform(-30, 60, (6, count, count)).clip(0))
    markets = None if common else rng.integers(-1, count, shape)
    lists = CommonList(bids, count) if common else NationalLists(bids, markets, count)
    expected = {}
    for row in range(6):
        expected |= one_by_one(bids, row, need, room, markets)
    found = {(bid, market): mw for bid, market, mw in zip(*lists.activate(need, room), strict=True)}
    assert found == approx(expected)


@given(SEEDS, AREAS)
def test_netting_stops_only_at_full_borders_and_never_overshoots(seed, count):
    rng = np.random.default_rng(seed)
    imbalance, room = rng.normal(0, 80, (9, count)), rng.uniform(-30, 90, (9, count, count)).clip(0)
    flow = net_imbalances(surplus=imbalance.clip(0), deficit=(-imbalance).clip(0), room=room)
    left = imbalance - flow.sum(axis=2) + flow.sum(axis=1)
    assert (left * np.sign(imbalance) > -1e-6).all()
    assert not ((left[:, :, None] > 1e-6) & (left[:, None] < -1e-6) & (room - flow > 1e-6)).any()


@given(SEEDS)
def test_merging_bids_keeps_volume_value_and_order(seed):
    rng = np.random.default_rng(seed)
    bids = {"volume": rng.uniform(1, 40, 50), "price": rng.normal(0, 99, 50)}
    ladder = in_merit_order(pd.DataFrame({"area": "A", "direction": "down", **bids}))
    merged = merge_bids(ladder, max_bids=7)
    assert len(merged) == 7 and merged["price"].is_monotonic_decreasing
    assert merged["volume"].sum() == approx(ladder["volume"].sum())
    value = ladder["volume"] @ ladder["price"]
    assert merged["volume"] @ merged["price"] == approx(value, abs=0.01)
