"""One round: netting, activation and prices."""

from typing import NamedTuple

import numpy as np

from reserveflow.studies.agents.activation import Activated, Bids, CommonList, NationalLists
from reserveflow.studies.agents.market import Arrangement
from reserveflow.studies.agents.netting import need_after_netting
from reserveflow.studies.agents.pricing import (
    Regulation,
    as_one_region,
    imbalance_prices,
    regulation_price,
    sum_up,
)


class Rules(NamedTuple):
    """What the areas keep from round to round. Arrays are [area] or [row, area]."""

    day_ahead: np.ndarray
    """The price without intentional imbalance."""
    day_ahead_slope: np.ndarray
    """EUR/MWh by which it rises for each MW that the area's BRPs choose to be long."""
    pay_as_bid: np.ndarray
    imbalance_pricing: np.ndarray
    swing: np.ndarray
    """MW by which the imbalance moves either way within a round."""
    net_swing: bool
    region: np.ndarray
    """[area, area]: whether borders join the two, however indirectly."""


class Side(NamedTuple):
    """The supply of one direction."""

    bids: Bids
    lists: NationalLists | CommonList
    last_resort: np.ndarray
    """[row, area]: the price of need that no bid covers."""


class Cleared(NamedTuple):
    """The outcome of a round. Pairs are up, then down."""

    netted: np.ndarray
    """MW as [row, from, to]."""
    room_left: np.ndarray
    activated: tuple[Activated, Activated]
    regulation: tuple[Regulation, Regulation]
    prices: tuple[np.ndarray, np.ndarray]
    day_ahead: np.ndarray
    penalty_short: np.ndarray
    penalty_long: np.ndarray


def reverse(flow: np.ndarray) -> np.ndarray:
    """[row, from, to] as [row, to, from]."""
    return flow.transpose(0, 2, 1)


def _regulate(side: Side, need: np.ndarray, room: np.ndarray) -> tuple[Activated, Regulation]:
    at_home = np.eye(need.shape[1], dtype=bool)
    activated = side.lists.activate(need, np.where(at_home, np.inf, room))
    return activated, sum_up(side.bids, activated, need=need, last_resort=side.last_resort)


def clear_round(
    arrangement: Arrangement,
    rules: Rules,
    *,
    imbalance: np.ndarray,
    intended: np.ndarray,
    room: np.ndarray,
    up: Side,
    down: Side,
) -> Cleared:
    """Balance `imbalance` [row, area] within the `room` [row, from, to] that schedules leave.

    `intended` is the part of the imbalance that BRPs chose, and so traded day-ahead.
    Netting lasts all round, so it frees room in the other direction. Up and down regulation
    do not coincide, so neither frees room for the other. Up regulation is served first.
    """
    day_ahead = rules.day_ahead + rules.day_ahead_slope * intended
    netted, up_need, down_need = need_after_netting(
        imbalance, rules.swing, room * arrangement.netting, net_swing=rules.net_swing
    )
    room = room - netted + reverse(netted)

    abroad = ~np.eye(imbalance.shape[1], dtype=bool)
    up_bids, upward = _regulate(up, up_need, room)
    room = room - abroad * upward.delivered
    down_bids, downward = _regulate(down, down_need, reverse(room))
    room = room - abroad * reverse(downward.delivered)

    priced = upward, downward
    pay_as_bid, rule = rules.pay_as_bid, rules.imbalance_pricing
    if arrangement.regional_price:
        priced = (
            as_one_region(upward, sign=1, region=rules.region),
            as_one_region(downward, sign=-1, region=rules.region),
        )
        pay_as_bid, rule = np.array(False), np.array("single")
    up_price, down_price = (
        regulation_price(one, pay_as_bid=pay_as_bid, day_ahead=day_ahead) for one in priced
    )
    short, long = imbalance_prices(
        up=priced[0].need,
        down=priced[1].need,
        up_price=up_price,
        down_price=down_price,
        day_ahead=day_ahead,
        rule=rule,
    )
    return Cleared(
        netted=netted,
        room_left=room,
        activated=(up_bids, down_bids),
        regulation=(upward, downward),
        prices=(up_price, down_price),
        day_ahead=day_ahead,
        penalty_short=short - day_ahead,
        penalty_long=day_ahead - long,
    )
