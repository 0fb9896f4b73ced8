"""Activating bids in merit order, within the room on the borders.

`need` is [row, area]. `room` is [row, home, market]: the MW that bids from `home` may deliver
to `market`, which is 0 without a border and infinite at home. Bids are divisible.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reserveflow.studies.agents.market import TINY

HOME_FIRST = 1e-9
"""EUR/MWh by which an export loses a tie against a bid that serves its own area."""


@dataclass(frozen=True)
class Bids:
    """All areas' bids in one direction, as [row, bid], each row in merit order."""

    sign: int
    volume: np.ndarray
    price: np.ndarray
    home: np.ndarray
    number: np.ndarray
    """The bid's place among the ladders' rows of this direction, the same in every variant."""


class Activated(NamedTuple):
    """A list of activations. `bid` indexes the flattened arrays of `Bids`."""

    bid: np.ndarray
    market: np.ndarray
    volume: np.ndarray


def _flat_order(key: np.ndarray) -> np.ndarray:
    """Flat indices that sort each row by `key` and keep the order among equals."""
    rows, length = key.shape
    small = key.astype(np.min_scalar_type(key.max()))
    return np.argsort(small, axis=1, kind="stable") + length * np.arange(rows)[:, None]


def _group_starts(key: np.ndarray) -> np.ndarray:
    """For rows sorted by `key`, the flat index of the first entry with the same key."""
    first = np.ones(key.shape, dtype=bool)
    first[:, 1:] = key[:, 1:] != key[:, :-1]
    return np.maximum.accumulate(first * np.arange(key.size).reshape(key.shape), axis=1)


def _ahead(volume: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The volume before each entry in its group."""
    before = volume.cumsum(axis=1) - volume
    return before - before.take(starts)


class NationalLists:
    """A merit order list per area. Each bid is on the list that `market` [row, bid] names.

    A negative `market` leaves a bid off all lists.
    """

    def __init__(self, bids: Bids, market: np.ndarray, areas: int) -> None:
        volume, market = bids.volume * (market >= 0), np.maximum(market, 0)
        route = bids.home * areas + market
        by_route = _flat_order(route)
        ahead = np.empty(volume.size)
        ahead[by_route] = _ahead(volume.take(by_route), _group_starts(route.take(by_route)))

        row = np.arange(len(market))[:, None]
        self.bid = _flat_order(market)
        self.volume = volume.take(self.bid)
        self.ahead_on_route = ahead.take(self.bid)
        self.market = market.take(self.bid)
        self.starts = _group_starts(self.market)
        self.in_room = row * areas**2 + route.take(self.bid)
        self.in_need = row * areas + self.market

    def activate(self, need: np.ndarray, room: np.ndarray) -> Activated:
        """Each area goes down its list, and skips what a border cannot carry."""
        deliverable = np.minimum(room.take(self.in_room) - self.ahead_on_route, self.volume)
        deliverable = np.maximum(deliverable, 0)
        still_needed = need.take(self.in_need) - _ahead(deliverable, self.starts)
        taken = np.minimum(still_needed, deliverable)
        used = np.flatnonzero(taken > TINY)
        return Activated(self.bid.take(used), self.market.take(used), taken.take(used))


class CommonList:
    """One merit order list for all areas."""

    def __init__(self, bids: Bids, areas: int) -> None:
        rows = len(bids.home)
        self.bid = _flat_order(bids.home).ravel()
        queue = (np.arange(rows)[:, None] * areas + bids.home).take(self.bid)
        # Each area's queue ends in an empty bid of infinite cost.
        ends = np.bincount(queue, minlength=rows * areas).cumsum()
        self.volume = np.insert(bids.volume.take(self.bid), ends, 0)
        self.cost = np.insert(bids.sign * bids.price.take(self.bid), ends, np.inf)
        self.bid = np.insert(self.bid, ends, 0)
        self.heads = np.r_[0, ends[:-1] + np.arange(1, len(ends))].reshape(rows, areas)

    def activate(self, need: np.ndarray, room: np.ndarray) -> Activated:
        """Bid by bid: serve its own area first, then the neighbour with the largest need."""
        need, room, head, left = need.copy(), room.copy(), self.heads.copy(), self.volume.copy()
        row = np.arange(len(need))
        steps = []
        while len(row):
            wanted = need[row]
            reachable = np.einsum("rhm,rm->rh", room[row] > TINY, wanted > TINY)
            cost = self.cost[head[row]] + HOME_FIRST * (wanted <= TINY)
            cost[~reachable] = np.inf
            home = cost.argmin(axis=1)
            going = np.isfinite(cost[np.arange(len(row)), home])
            row, home, wanted = row[going], home[going], wanted[going]

            neediest = (wanted * (room[row, home] > TINY)).argmax(axis=1)
            market = np.where(need[row, home] > TINY, home, neediest)
            bid = head[row, home]
            taken = np.minimum(left[bid], np.minimum(need[row, market], room[row, home, market]))
            left[bid] -= taken
            need[row, market] -= taken
            room[row, home, market] -= taken
            head[row, home] += left[bid] <= TINY
            steps.append((self.bid[bid], market, taken))
        return Activated(*map(np.concatenate, zip(*steps, strict=True)))
