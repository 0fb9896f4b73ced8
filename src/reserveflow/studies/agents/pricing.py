"""Regulation prices, imbalance prices and what an imbalance costs. Arrays are [row, area]."""

from typing import NamedTuple

import numpy as np

from reserveflow.studies.agents.activation import Activated, Bids
from reserveflow.studies.agents.market import TINY


class Regulation(NamedTuple):
    """One direction of one round, by the area that was served."""

    need: np.ndarray
    delivered: np.ndarray
    """MW as [row, home, market]."""
    uncovered: np.ndarray
    value: np.ndarray
    """Volume x bid price, with uncovered need at the price of last resort."""
    marginal: np.ndarray
    """The price of the last bid; infinitely good where there was no need."""


def sum_up(
    bids: Bids, activated: Activated, *, need: np.ndarray, last_resort: np.ndarray
) -> Regulation:
    """Total the activations. Need that no bid covers counts as a bid at `last_resort`."""
    rows, areas = need.shape
    row, price = activated.bid // bids.price.shape[1], bids.price.take(activated.bid)
    served = row * areas + activated.market
    route = (row * areas + bids.home.take(activated.bid)) * areas + activated.market
    delivered = np.bincount(route, activated.volume, rows * areas**2).reshape(rows, areas, areas)
    uncovered = need - delivered.sum(axis=1)
    uncovered[uncovered < 100 * TINY] = 0
    value = np.bincount(served, activated.volume * price, need.size).reshape(need.shape)
    cost = np.where(uncovered > 0, bids.sign * last_resort, -np.inf).ravel()
    np.maximum.at(cost, served, bids.sign * price)
    return Regulation(
        need=delivered.sum(axis=1) + uncovered,
        delivered=delivered.astype(float),
        uncovered=uncovered,
        value=value + uncovered * last_resort,
        marginal=bids.sign * cost.reshape(need.shape),
    )


def as_one_region(regulation: Regulation, *, sign: int, region: np.ndarray) -> Regulation:
    """Give each area the need and the last bid of its whole `region` [area, area]."""
    cost = np.where(region, sign * regulation.marginal[:, None, :], -np.inf)
    return regulation._replace(
        need=regulation.need @ region,
        value=regulation.value @ region,
        marginal=sign * cost.max(axis=2),
    )


def regulation_price(
    regulation: Regulation, *, pay_as_bid: np.ndarray, day_ahead: np.ndarray
) -> np.ndarray:
    """The last bid's price, or the bids' mean price by volume; `day_ahead` without regulation."""
    mean = regulation.value / np.maximum(regulation.need, TINY)
    return np.where(regulation.need > 0, np.where(pay_as_bid, mean, regulation.marginal), day_ahead)


def imbalance_prices(
    *,
    up: np.ndarray,
    down: np.ndarray,
    up_price: np.ndarray,
    down_price: np.ndarray,
    day_ahead: np.ndarray,
    rule: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The prices for being short and for being long, from the MW regulated each way.

    single:  both are the price of the larger direction, or `day_ahead` if neither is larger
    dual:    short = up_price and long = down_price if both directions are used, else single
    average: both are (up x up_price + down x down_price) / (up + down)
    """
    single = np.where(up > down, up_price, down_price)
    single = np.where(np.abs(up - down) > 100 * TINY, single, day_ahead)
    mean = (up * up_price + down * down_price) / np.maximum(up + down, TINY)
    one_price = np.where((rule == "average") & (up + down > 0), mean, single)
    two_prices = (rule == "dual") & (up > 0) & (down > 0)
    return np.where(two_prices, up_price, one_price), np.where(two_prices, down_price, one_price)


def imbalance_cost(
    energy: np.ndarray, *, penalty_short: np.ndarray, penalty_long: np.ndarray
) -> np.ndarray:
    """Actual imbalance cost in EUR of `energy` MWh of surplus; a profit is negative.

    short: (short price - day-ahead price) |energy|
    long:  (day-ahead price - long price) energy
    """
    return penalty_long * np.maximum(energy, 0) - penalty_short * np.minimum(energy, 0)
