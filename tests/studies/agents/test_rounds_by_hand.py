"""Single rounds in three areas, with every expected figure worked by hand.

Day-ahead prices are 40 in A and B and 30 in C. Bids are (MW, EUR/MWh).
"""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.studies.agents.activation import NationalLists
from reserveflow.studies.agents.audit import violations
from reserveflow.studies.agents.batch import Batch
from reserveflow.studies.agents.clearing import clear_round
from reserveflow.studies.agents.market import ARRANGEMENTS, SIGNS, Market
from reserveflow.studies.agents.netting import net_imbalances, regulation_need
from reserveflow.studies.agents.supply import Supply
from reserveflow.studies.agents.variants import Variant

A, B, C = range(3)
LADDERS = {
    ("A", "up"): [(50, 50), (50, 90)],
    ("A", "down"): [(50, 20), (50, -10)],
    ("B", "up"): [(100, 60), (100, 80)],
    ("B", "down"): [(100, 10), (100, 0)],
    ("C", "up"): [(100, 32), (100, 36), (100, 85), (100, 95)],
    ("C", "down"): [(100, 28), (100, 24)],
}


@pytest.fixture
def clear(configure):
    def one_round(
        name, imbalance, *, swing=0, ab=500, ca=500, cb=500, up_markets=None, intended=0, **settings
    ):
        areas = pd.DataFrame(
            {
                "portfolio": [5000, 10000, 5000],  # national shares of 100, 200 and 100 MW
                "day_ahead_price": [40, 40, 30],
                "regulation_pricing": ["marginal", "pay_as_bid", "marginal"],
                "imbalance_pricing": ["dual", "average", "single"],
            },
            index=list("ABC"),
        )
        areas["swing"] = swing / areas["portfolio"]
        borders = pd.DataFrame(
            [(*ends, mw, mw) for ends, mw in {"AB": ab, "CA": ca, "CB": cb}.items() if mw],
            columns=["from_area", "to_area", "ntc_forward", "ntc_backward"],
        )
        ladders = pd.DataFrame(
            [(*ladder, *bid) for ladder, bids in LADDERS.items() for bid in bids],
            columns=["area", "direction", "volume", "price"],
        )
        market = Market(areas, borders, ladders, pd.DataFrame(np.zeros((1, len(borders)))))
        batch, arrangement = (
            Batch(market, configure(runs=1, **settings), [Variant()]),
            ARRANGEMENTS[name],
        )
        up, down = (Supply(batch, arrangement, direction).side for direction in SIGNS)
        if up_markets:
            chosen = [
                up_markets.get(*bid) for bid in zip(up.bids.price[0], up.bids.home[0], strict=True)
            ]
            up = up._replace(lists=NationalLists(up.bids, np.array([chosen]), 3))
        given = {"imbalance": np.array([imbalance], dtype=float), "room": batch.room(0)}
        cleared = clear_round(
            arrangement, batch.rules, intended=np.array([intended]), up=up, down=down, **given
        )
        assert max(violations(cleared, swing=batch.rules.swing, **given).values()) < 1e-9
        return cleared

    return one_round


def short_price(cleared):
    return cleared.penalty_short[0] + [40, 40, 30]


def long_price(cleared):
    return [40, 40, 30] - cleared.penalty_long[0]


def delivered(cleared, direction="up"):
    return cleared.regulation[direction == "down"].delivered[0]


def test_need_is_the_area_under_a_ramp():
    # -20 +- 60 is short for 2/3 of the round by 40 on average, and long for 1/3 by 20.
    up, down = regulation_need(np.array([-20.0, 0, 70, -5]), np.array([60.0, 60, 60, 0]))
    assert up == approx([80 / 3, 15, 0, 5])
    assert down == approx([20 / 3, 15, 70, 0])


def test_one_sided_regulation_gives_one_price(clear):
    cleared = clear("separate", [-60, -150, 120])
    assert short_price(cleared) == approx([90, (100 * 60 + 50 * 80) / 150, 24])
    assert long_price(cleared) == approx(short_price(cleared))
    assert delivered(cleared) == approx(np.diag([60, 150, 0]))
    assert delivered(cleared, "down") == approx(np.diag([0, 0, 120]))


def test_a_bid_that_is_not_touched_sets_no_price(clear):
    assert short_price(clear("separate", [-50, 0, 0])) == approx([50, 40, 30])


def test_two_sided_regulation_under_dual_average_and_single_pricing(clear):
    cleared = clear("separate", [-100, -100, -100], swing=200)  # 112.5 MW up and 12.5 MW down
    average = (100 * 60 + 12.5 * 80 + 12.5 * 10) / 125
    assert short_price(cleared) == approx([90, average, 36])
    assert long_price(cleared) == approx([20, average, 36])


def test_single_price_without_a_main_direction_is_the_day_ahead_price(clear):
    cleared = clear("separate", [0, 0, 0], swing=40)
    assert short_price(cleared) == approx([50, 35, 30])
    assert long_price(cleared) == approx([20, 35, 30])


def test_need_beyond_the_ladder_is_reported_and_priced_at_the_worst_bid(clear):
    cleared = clear("separate", [0, -250, 0])
    assert cleared.regulation[0].uncovered[0] == approx([0, 50, 0])
    assert short_price(cleared)[B] == approx((100 * 60 + 150 * 80) / 250)


def test_partial_netting_is_proportional(clear):
    cleared = clear("netting", [-60, -120, 90])
    assert cleared.netted[0, C] == approx([30, 60, 0])
    assert delivered(cleared) == approx(np.diag([30, 60, 0]))
    assert short_price(cleared) == approx([50, 60, 30])


def test_netting_shares_out_what_a_full_border_holds_back(clear):
    assert clear("netting", [-60, -120, 90], ca=10).netted[0, C] == approx([10, 80, 0])


def test_netting_needs_a_border():
    room = np.array([[[0, 99, 0], [99, 0, 99], [0, 99, 0]]], dtype=float)
    sides = {"surplus": np.array([[50.0, 0, 0]]), "deficit": np.array([[0, 0, 50.0]])}
    assert not net_imbalances(**sides, room=room).any()


def test_a_fully_netted_area_regulates_nothing_and_has_one_price(clear):
    # A would regulate 26 2/3 MW up and 6 2/3 down. B's deficit takes the down, and then C's
    # surplus the up.
    cleared = clear("netting", [-20, -100, 0], swing=np.array([60, 0, 0]), cb=0)
    assert cleared.netted[0, A] == approx([0, 20 / 3, 0])
    assert delivered(cleared) == approx(np.diag([80 / 3, 100 - 20 / 3, 0]))
    assert short_price(cleared)[A] == long_price(cleared)[A] == 50

    cleared = clear("netting", [-20, -100, 100], swing=np.array([60, 0, 0]), cb=0)
    assert cleared.netted[0, C] == approx([80 / 3, 0, 0])
    assert delivered(cleared)[A, A] == delivered(cleared, "down")[A, A] == 0
    assert short_price(cleared)[A] == long_price(cleared)[A] == 40


def test_netting_the_swing_needs_room_on_the_border(clear):
    cleared = clear("netting", [0, 0, 100], swing=np.array([60, 0, 0]), ca=4)
    assert (delivered(cleared)[A, A], delivered(cleared, "down")[A, A]) == approx((15 - 4, 15))


def test_without_net_swing_a_netted_area_keeps_its_swing_and_two_prices(clear):
    cleared = clear("netting", [-20, 0, 100], swing=np.array([60, 0, 0]), net_swing=False)
    assert (delivered(cleared)[A, A], delivered(cleared, "down")[A, A]) == approx((15, 15))
    assert (short_price(cleared)[A], long_price(cleared)[A]) == (50, 20)


def test_the_day_ahead_price_follows_what_parties_chose_and_not_their_errors(clear):
    # A chose to be 2 % long and B 0.5 % short. C chose 1 % long, which its error cancels.
    cleared = clear("separate", [30, -80, 0], intended=[100, -50, 50], price_response=3)
    assert cleared.day_ahead[0] == approx([46, 38.5, 33])
    assert cleared.penalty_long[0] == approx([46 - 20, 38.5 - 60, 0])
    assert cleared.penalty_short[0] == approx([20 - 46, 60 - 38.5, 0])


def test_bsp_tso_skips_what_the_border_cannot_carry(clear):
    cleared = clear("bsp_tso", [-70, 0, -50], ca=30, up_markets={32: A, 36: A})
    assert delivered(cleared)[:, A] == approx([40, 0, 30])
    assert short_price(cleared) == approx([50, 40, 85])  # C has lost its two best bids


def test_bsp_tso_leaves_an_area_without_bids_at_its_price_of_last_resort(clear):
    cleared = clear("bsp_tso", [-10, 0, 0], up_markets={50: B, 90: B})
    assert cleared.regulation[0].uncovered[0] == approx([10, 0, 0])
    assert short_price(cleared)[A] == 90


def test_pool_moves_only_bids_that_beat_a_national_share(clear):
    # C keeps 32. A's share ends at 90, so it takes 36 and 85. Nobody takes 95.
    cleared = clear("voluntary_pool", [-200, 0, -150], cb=0)
    assert delivered(cleared) == approx(np.array([[50, 0, 0], [0, 0, 0], [150, 0, 100]]))
    assert cleared.regulation[0].uncovered[0] == approx([0, 0, 50])
    assert short_price(cleared) == approx([85, 40, 95])


def test_energy_trading_prices_each_area_by_the_bids_used_for_it(clear):
    # 32 serves C (40), then B (60). 36 serves B (70), then A (30). A's own 50 does the rest.
    cleared = clear("energy_trading", [-50, -130, -40])
    assert delivered(cleared) == approx(np.array([[20, 0, 0], [0, 0, 0], [30, 130, 40]]))
    assert short_price(cleared) == approx([50, (60 * 32 + 70 * 36) / 130, 32])


def test_common_list_has_one_marginal_price(clear):
    cleared = clear("common_merit_order", [-50, -130, -40])
    assert delivered(cleared)[C] == approx([30, 130, 40])
    assert short_price(cleared) == approx([50, 50, 50])
    assert long_price(cleared) == approx([50, 50, 50])


def test_common_list_nets_first_and_within_the_same_border(clear):
    # Netting takes 20 of the 30 MW to A, C's bid at 32 the other 10, and A's own bid the rest.
    cleared = clear("common_merit_order", [-70, 0, 20], ca=30)
    assert cleared.netted[0, C, A] == approx(20)
    assert delivered(cleared)[:, A] == approx([40, 0, 10])
    assert cleared.room_left[0, C, A] == approx(0)
    assert cleared.room_left[0, A, C] == approx(50)


def test_down_regulation_abroad_flows_towards_the_bid(clear):
    cleared = clear("common_merit_order", [70, 0, 0], ca=30)
    assert delivered(cleared, "down")[:, A] == approx([40, 0, 30])
    assert (cleared.room_left[0, A, C], cleared.room_left[0, C, A]) == approx((0, 30))
    assert long_price(cleared) == approx([20, 20, 20])


def test_an_area_without_borders_keeps_its_own_price(clear):
    cleared = clear("common_merit_order", [-10, -10, -10], ab=0, cb=0)
    assert short_price(cleared) == approx([32, 60, 32])


def test_the_audit_catches_lost_energy_and_an_overloaded_border(clear):
    cleared = clear("netting", [-60, 0, 60])
    imbalance, room = np.array([[-65.0, 0, 60]]), np.full((1, 3, 3), 50)
    found = violations(cleared, imbalance=imbalance, swing=0, room=room)
    assert found == approx({"energy_balance": 5, "border_limits": 10, "netting_limits": 10})


@pytest.mark.parametrize("imbalance", [[0, 0, 99], [-99, 0, 0]])
def test_the_audit_catches_netting_of_more_than_the_ramp_holds(clear, imbalance):
    cleared, room = clear("netting", [-60, 0, 60]), np.full((1, 3, 3), 500)
    found = violations(cleared, imbalance=np.array([imbalance]), swing=80, room=room)
    assert found["netting_limits"] == approx(60 - 80 / 4)
