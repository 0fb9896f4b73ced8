"""Where each bid is offered: at home, where its bidder chooses, in the pool, or everywhere."""

import numpy as np

from reserveflow.studies.agents.activation import Activated, Bids, CommonList, NationalLists
from reserveflow.studies.agents.batch import Batch
from reserveflow.studies.agents.clearing import Side
from reserveflow.studies.agents.ladders import split_national_share
from reserveflow.studies.agents.market import Arrangement
from reserveflow.studies.agents.parties import draw


def worst_price(bids: Bids, areas: int, among: np.ndarray | bool = True) -> np.ndarray:
    """[row, area]: the price of each area's last bid, of those marked by `among` [row, bid]."""
    cost = np.where(among, bids.sign * bids.price, -np.inf)
    worst = [np.where(bids.home == area, cost, -np.inf).max(axis=1) for area in range(areas)]
    return bids.sign * np.stack(worst, axis=1)


def pool_markets(
    bids: Bids, *, shared: np.ndarray, neighbours: np.ndarray, uniform: np.ndarray
) -> np.ndarray:
    """[row, bid]: the area whose list each bid joins under the voluntary pool, or -1 for none.

    A shared bid is offered to the neighbours in random order. The first whose national share
    ends in a worse price takes it.
    """
    to_beat = bids.sign * worst_price(bids, len(neighbours), among=~shared)
    takers = neighbours.T[:, bids.home] & (bids.sign * bids.price < to_beat.T[:, :, None])
    abroad = np.where(takers.any(axis=0), draw(takers, uniform), -1)
    return np.where(shared, abroad, bids.home)


class Bidders:
    """A bidder for each bid, which learns in which market to offer it. Arrays lead with market."""

    def __init__(self, bids: Bids, *, neighbours: np.ndarray, exploration: float) -> None:
        own = np.eye(len(neighbours), dtype=bool)
        reach = (neighbours | own).T[:, bids.home]
        self.bids, self.exploration = bids, exploration
        self.at_home = np.ascontiguousarray(own[:, bids.home])
        self.at_random = np.ascontiguousarray(exploration * reach / reach.sum(axis=0))
        self.profit, self.tries = np.zeros((2, *reach.shape))

    def chances(self) -> np.ndarray:
        """(1 - exploration) mean profit / sum of mean profits + exploration / markets in reach

        A mean loss counts as no profit. With no profit anywhere, the first part goes to home.
        """
        mean = np.maximum(self.profit, 0) / np.maximum(self.tries, 1)
        total = mean.sum(axis=0)
        mean += self.at_home & (total == 0)
        return mean * ((1 - self.exploration) / (total + (total == 0))) + self.at_random

    def choose(self, uniform: np.ndarray) -> np.ndarray:
        """[row, bid]: this round's markets."""
        market = draw(self.chances(), uniform)
        self.tries.ravel()[market.ravel() * market.size + np.arange(market.size)] += 1
        return market

    def earn(
        self,
        activated: Activated,
        *,
        price: np.ndarray,
        pay_as_bid: np.ndarray,
        day_ahead: np.ndarray,
    ) -> None:
        """profit = sign (price received - day-ahead price at home) MW activated"""
        bids, (bid, market, volume) = self.bids, activated
        regulation_price = price[bid // bids.price.shape[1], market]
        received = np.where(pay_as_bid[market], bids.price.take(bid), regulation_price)
        margin = bids.sign * (received - day_ahead[bids.home.take(bid)])
        self.profit.ravel()[market * bids.price.size + bid] += margin * volume


class Supply:
    """One direction's merit order lists under one arrangement, round after round."""

    def __init__(self, batch: Batch, arrangement: Arrangement, direction: str) -> None:
        self.batch, self.bidders = batch, None
        self.generators = batch.generators(f"bids {direction}")
        ladders, areas = batch.market.ladders, len(batch.areas)
        if arrangement.bids == "pooled":
            national = batch.settings.national_share * batch.market.areas["portfolio"]
            ladders = split_national_share(ladders, national)
        self.bids = bids = batch.bids(ladders, direction)

        market = bids.home
        if arrangement.bids == "pooled":
            shared = ladders.loc[ladders["direction"] == direction, "shared"].to_numpy()
            market = pool_markets(
                bids,
                shared=shared[bids.number],
                neighbours=batch.neighbours,
                uniform=self._uniform(),
            )
        elif arrangement.bids == "chosen":
            exploration = batch.settings.exploration
            self.bidders = Bidders(bids, neighbours=batch.neighbours, exploration=exploration)
        common = arrangement.bids == "common"
        lists = CommonList(bids, areas) if common else NationalLists(bids, market, areas)
        self.side = Side(bids, lists, last_resort=worst_price(bids, areas))

    def _uniform(self) -> np.ndarray:
        length = self.bids.number.shape[1]
        drawn = np.stack([generator.random(length) for generator in self.generators])
        return drawn.take(self.batch.run[:, None] * length + self.bids.number)

    def offer(self) -> Side:
        """The lists of the next round."""
        if self.bidders is None:
            return self.side
        market = self.bidders.choose(self._uniform())
        return self.side._replace(lists=NationalLists(self.bids, market, len(self.batch.areas)))

    def learn(self, activated: Activated, price: np.ndarray) -> None:
        """Pay the bidders at the regulation `price` [row, area] of the round."""
        if self.bidders is not None:
            rules = self.batch.rules
            self.bidders.earn(
                activated, price=price, pay_as_bid=rules.pay_as_bid, day_ahead=rules.day_ahead
            )
