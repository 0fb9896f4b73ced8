"""Activation worked by hand. Case I closes the borders and case III opens them."""

import pandas as pd
import pytest
from pytest import approx

from tests.studies.balancing.small import link, small_system, solve, table, unit

HYDRO = unit("A", "hydro", 1000, 30)
GAS = unit("B", "gas", 1000, 80)


def two_areas(imbalance, *, flow=0, loss=0.0, price=(30, 80)):
    """Hydro offers at 33 and 30 / 1.1, gas at 120 and 80 / 1.5."""
    system = small_system({"hydro": HYDRO, "gas": GAS}, {"A-B": link("A", "B", loss=loss)})
    return solve(system, imbalance, output=[500 + flow, 500 - flow], flow=[flow], price=price)


def first(week, case, name):
    return week[f"activation/{case}/{name}"][0]


def test_opposite_imbalances_net_to_no_activation():
    week = two_areas([-40, 40], price=(50, 50))
    # Open, cheap hydro still displaces nothing: its 55 is above the 33.3 that gas would refund.
    assert first(week, "III", "spinning_up") == approx([0, 0])
    assert first(week, "III", "spinning_down") == approx([0, 0])
    assert first(week, "III", "flow") == approx([40])
    assert week["activation/III/cost"] == approx(0)
    assert week["activation/I/cost"] == approx(40 * 120 - 40 * 30 / 1.1)


def test_a_full_line_blocks_help_one_way():
    week = two_areas([0, 40], flow=100)
    assert first(week, "III", "spinning_up") == approx([0, 40])
    assert first(week, "III", "flow") == approx([100])
    assert first(week, "III", "price")[1] == approx(120, abs=0.01)


def test_a_full_line_allows_help_the_other_way():
    units = {"hydro": HYDRO | {"p_max": 600}, "gas": GAS}
    system = small_system(units, {"A-B": link("A", "B")})
    week = solve(system, [40, 0], output=[600, 400], flow=[100], price=[80, 80])
    assert first(week, "III", "spinning_up") == approx([0, 40])
    assert first(week, "III", "flow") == approx([60])
    assert first(week, "I", "rationing") == approx([40, 0])
    assert week["activation/I/cost"] == approx(400_000)
    assert first(week, "I", "price")[0] == approx(10_000)


def test_a_closed_border_does_not_move():
    week = two_areas([0, 40], flow=20, price=(50, 50))
    assert first(week, "I", "flow") == approx([20])
    assert first(week, "I", "spinning_up") == approx([0, 40])
    assert first(week, "III", "flow") == approx([60])


@pytest.mark.parametrize(
    ("flow", "sent"),
    [
        (20, 49 * 1.02 / 0.98),  # more flow loses more, half at each end
        (-80, 49 * 0.98 / 1.02),  # less flow loses less
        (-10, 10 * 0.98 + (49 - 10 * 1.02) * 1.02 / 0.98),  # less, and then the other way
    ],
)
def test_losses_are_paid_for(flow, sent):
    week = two_areas([0, 49], flow=flow, loss=0.04, price=(50, 50))
    assert first(week, "III", "spinning_up") == approx([sent, 0])
    assert week["activation/III/cost"] == approx(55 * sent)


def test_a_negative_price_burns_no_energy_in_made_up_losses():
    units = {"a": unit("A", "hydro", 1000, -20), "b": unit("B", "hydro", 1000, -20)}
    system = small_system(units, {"A-B": link("A", "B", loss=0.04)})
    week = solve(system, [-50, -50], output=[500, 500], price=[-20, -20])
    flow = first(week, "III", "flow")[0]
    assert first(week, "III", "spinning_down").sum() == approx(100 - 0.04 * abs(flow))


def test_flows_round_a_ring_of_cables_are_no_source_of_energy():
    corridors = {"one": link("A", "B", loss=0.04), "two": link("A", "B", loss=0.04)}
    system = small_system({"hydro": HYDRO, "gas": GAS}, corridors)
    week = solve(system, 0, output=[500, 500], flow=[100, -100], price=[50, 50])
    assert week["routed/flow"][0] == approx([0, 0])
    assert week["activation/III/cost"] == approx(0)


def test_non_spinning_reserve_follows_spinning_and_pays_for_its_start():
    gas = unit("A", "gas", 100, 80, count=3, p_min=40, start_cost=2000)
    system = small_system(
        {"gas": gas, "wind": unit("A", "wind", 50, 0, reserve_share=0)}, zones="A", load=190
    )
    market = {"output": [180, 10], "online": [1.8, 1], "price": [80]}
    up = solve(system, [50], **market)
    assert first(up, "I", "non_spinning_up") == approx([50])
    assert up["activation/I/cost"] == approx(50 * (120 + 20))
    down = solve(system, [-200], **market)
    used = [
        first(down, "I", kind)[0]
        for kind in ("spinning_down", "non_spinning_down", "shut_down", "surplus")
    ]
    assert used == approx([108, 72, 10, 10])
    assert down["activation/I/cost"] == approx(-108 * 80 / 1.5 - 72 * (80 / 1.5 - 20))


def test_reserve_comes_before_rationing_when_the_day_ahead_price_is_at_the_cap():
    week = two_areas([0, 40], price=(10_000, 10_000))
    assert first(week, "I", "spinning_up") == approx([0, 40])
    assert week["activation/I/cost"] == approx(40 * 9000)


def test_mark_ups_keep_their_sign_at_negative_prices():
    system = small_system({"gas": unit("A", "gas", 1000, -30)}, zones="A")
    costs = [
        solve(system, [mw], output=[500], price=[-30])["activation/I/cost"] for mw in (10, 0, -10)
    ]
    assert costs == approx([10 * -15, 0, 10 * 40])


def test_one_way_providers_and_storage():
    units = {"load": unit("A", "demand response", 30, 200, reserve_direction="up")}
    units["wind"] = unit("A", "wind", 900, 0, reserve_direction="down")
    store = {"zone": "A", "carrier": "battery", "p_max": 50, "capacity": 100}
    system = small_system(units, zones="A", storage=table({"battery": store}))
    week = solve(system, [60], output=[0, 500], price=[10], stored=[20])
    assert first(week, "I", "storage_up") == approx([20])  # an hour of what it holds
    assert first(week, "I", "spinning_up") == approx([30, 0])
    assert first(week, "I", "rationing") == approx([10])
    assert week["activation/I/cost"] == approx(20 * 11 + 30 * 300 + 10 * 10_000)


def triangle(ntc=100):
    """A and B are one area. A third of a transfer between two zones passes the other."""
    units = {"hydro": HYDRO, "gas": GAS, "cheap": unit("C", "hydro", 1000, 10)}
    corridors = {n: link(*n, type="AC") for n in ("AB", "BC")} | {"AC": link(*"AC", ntc, type="AC")}
    ptdf = pd.DataFrame([[1, -1, 0], [1, 2, 0], [2, 1, 0]], list(corridors), list("ABC")) / 3
    same = dict.fromkeys(("area", "country", "region"), "A")
    return small_system(units, corridors, zones={"A": {}, "B": same, "C": {}}, ptdf=ptdf)


def test_a_closed_border_on_a_meshed_grid_fixes_the_net_position():
    week = solve(triangle(), [0, 60, 0], output=500, price=50)
    assert first(week, "I", "spinning_up") == approx([60, 0, 0])
    assert first(week, "I", "flow") == approx([40, -20, 20])


def test_a_loop_flow_limits_activation():
    week = solve(triangle(ntc=10), [0, 60, 0], output=500, price=50)
    assert first(week, "I", "spinning_up") == approx([30, 30, 0])


def test_without_the_ptdf_each_closed_corridor_is_fixed():
    week = solve(triangle(), [0, 60, 0], output=500, price=50, flow_based=False)
    assert first(week, "I", "flow") == approx([60, 0, 0])
