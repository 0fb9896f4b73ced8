"""Who sets each area's reserve price, and how much of it is an offer, lost sales or a penalty."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from reserveflow.market.results.schedule import Schedule
from reserveflow.solver.problem import Flags, Floats, Integers
from reserveflow.system.tables import WAYS, sum_by

NOISE = 1e-3
"""MW. Less than this is the solver's tolerance."""
SAME_PRICE = 0.02
"""EUR/MW/h. Prices on both sides of a border that does not bind differ by the tie-break."""
PARTS = ("offer", "lost_sales", "penalty")
_SHORT, _MARGINAL, _NOBODY, _HOP = 2e9, 1e9, -1.0, 1e-3


class Setter(NamedTuple):
    """Steps x areas: the position of the area whose providers or shortfall set a price."""

    area: Integers
    offer: Floats
    short: Flags


class PriceSetters:
    """Of one service. `areas` is each provider's, and `borders` has from_area and to_area."""

    def __init__(
        self, schedule: Schedule, key: str, areas: pd.Series, borders: pd.DataFrame
    ) -> None:
        self._schedule, self._key, self._borders = schedule, key, borders
        self.price, self.exchange, self.provider = (
            schedule[f"{kind}_{key}"] for kind in ("price", "exchange_price", "provider_price")
        )
        names = self.price.columns
        held, offer = (
            schedule.of_providers(f"{kind}_{key}") for kind in ("reserve", "offer_price")
        )
        marginal = schedule.of_providers(f"marginal_{key}") > 0
        accepted, area = offer.where(held > NOISE), areas[held.columns]
        dearest = accepted.T.groupby(area).max().T.reindex(columns=names)
        has_any = sum_by(marginal, area, names) > 0
        last = accepted.to_numpy() == dearest[area].to_numpy()
        self.setting = marginal | (last & ~has_any[area].to_numpy(bool))
        """Steps x providers: the marginal ones, or in an area without any, the dearest accepted."""
        weight = held.clip(lower=NOISE).where(self.setting, 0.0)
        self._offer = (sum_by(weight * offer, area, names) / sum_by(weight, area, names)).to_numpy()
        dear = self.provider >= schedule.penalty(key) - SAME_PRICE
        self.short = dear & (schedule[f"shortfall_{key}"] > NOISE)
        """Where the penalty sets the price. An award given up after its auction does not."""
        self._claim = np.select(
            [self.short, has_any], [_SHORT, _MARGINAL], dearest.fillna(_NOBODY).to_numpy()
        )
        self._ends = [names.get_indexer(borders[f"{end}_area"]) for end in ("from", "to")]
        self.tied = (self.provider - self.exchange).to_numpy() > SAME_PRICE
        """Whether a local share binds."""

    def traded(self, way: str) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Steps x borders: the MW exported or shared that way, and what the caps leave for more."""
        schedule, names = self._schedule, self._borders.index
        product, direction = schedule.services[self._key]
        room = way if direction == "up" else WAYS[1 - WAYS.index(way)]
        export, shared, spare = (
            schedule[name].reindex(columns=names, fill_value=0.0)
            for name in (
                *(f"{kind}_{self._key}_{way}" for kind in ("export", "shared")),
                f"spare_{product}_{room}",
            )
        )
        return export + shared, spare

    def _level(self, price: pd.DataFrame) -> Flags:
        start, end = (price.to_numpy()[:, at] for at in self._ends)
        return abs(start - end) <= SAME_PRICE

    def _spread(self, claim: Floats, source: Integers, links: Flags, takes: Flags) -> None:
        """Each area that `takes` follows the neighbour with the strongest claim, in place."""
        pairs = [
            (own, other, links[:, border] & takes[:, own])
            for border, ends in enumerate(zip(*self._ends, strict=True))
            for own, other in (ends, ends[::-1])
        ]
        changed = True
        while changed:
            changed = False
            for own, other, linked in pairs:
                if (better := linked & (claim[:, other] - _HOP > claim[:, own])).any():
                    claim[better, own] = claim[better, other] - _HOP
                    source[better, own], changed = source[better, other], True

    def _setter(self, may_set: Flags, links: Flags, else_over: Flags) -> Setter:
        claim = np.where(may_set, self._claim, _NOBODY)
        source = np.tile(np.arange(claim.shape[1]), (len(claim), 1))
        self._spread(claim, source, links, np.full(claim.shape, True))
        self._spread(claim, source, else_over, claim == _NOBODY)
        offer, short = (
            np.take_along_axis(v, source, axis=1) for v in (self._offer, self.short.to_numpy())
        )
        return Setter(source, np.where(short, 0.0, np.nan_to_num(offer)), short)

    def of_exchange(self) -> Setter:
        """A price passes over a border that carries reserve and has room for more."""
        ways = [[table.to_numpy() > NOISE for table in self.traded(way)] for way in WAYS]
        used, free = (np.any(t, axis=0) for t in zip(*((u, u & s) for u, s in ways), strict=True))
        is_open = np.any(ways, axis=(0, 1))
        return self._setter(~self.tied, free | (is_open & self._level(self.exchange)), used)

    def of_local_share(self) -> Setter:
        """The areas of a control block have one provider price."""
        both = np.all([self.tied[:, at] for at in self._ends], axis=0)
        links = both & self._level(self.provider)
        return self._setter(self.tied, links, links)

    @property
    def local_weight(self) -> Floats:
        """The share of one more MW of requirement that would have to be bought at home."""
        above, gap = (p.to_numpy() - self.exchange.to_numpy() for p in (self.price, self.provider))
        return np.divide(above, gap, out=np.zeros_like(gap), where=self.tied).clip(0, 1)

    def parts(self) -> dict[str, pd.DataFrame]:
        """They add up to the price. Lost sales include the energy trade that a border gives up."""
        offer, penalty, weight = 0 * self.price, 0 * self.price, self.local_weight
        for share, price, setter in (
            (weight, self.provider, self.of_local_share()),
            (1 - weight, self.exchange, self.of_exchange()),
        ):
            offer += share * np.minimum(price.clip(lower=0.0), setter.offer)
            penalty += share * price * setter.short
        return dict(zip(PARTS, (offer, self.price - offer - penalty, penalty), strict=True))


def price_parts(
    schedule: Schedule, key: str, areas: pd.Series, borders: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Steps x areas. They are unknown for the network of an earlier release."""
    if not schedule.has_offers:
        return dict.fromkeys(PARTS, schedule[f"price_{key}"] * np.nan)
    return PriceSetters(schedule, key, areas, borders).parts()
