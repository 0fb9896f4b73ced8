"""What can cover an imbalance, how much of it, and at what price (equations 19 to 24)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reserveflow.solver.problem import Floats, Integers
from reserveflow.studies.balancing.prices import CEILING, TIE_BREAK, offer_price, shut_down_price
from reserveflow.studies.balancing.rules import Pricing
from reserveflow.studies.balancing.week import Dispatch, Week, by_quarter
from reserveflow.system.period import QUARTERS
from reserveflow.system.tables import DIRECTIONS, per_mw


@dataclass(frozen=True)
class Offers:
    """Offers of one kind. `volume` (MW) and `price` (EUR/MWh) are quarter-hours x offers."""

    sign: float
    """1 for more generation or less load, which is paid; -1 for the reverse, which refunds."""
    zone: Integers
    volume: Floats
    price: Floats
    reluctance: float = TIE_BREAK
    """Orders the kinds at equal prices."""

    def at(self, rows: Integers | slice) -> "Offers":
        return replace(self, volume=self.volume[rows], price=self.price[rows])

    def hourly(self) -> "Offers":
        """With a row for the first quarter of each hour."""
        return self.at(slice(None, None, QUARTERS))


def _price(week: Week, direction: str, pricing: Pricing) -> Floats:
    mark_ups = pricing.mark_ups
    return offer_price(
        direction,
        cost=week.cost,
        price=week.price_at(week.units),
        mark_up=np.where(week.units["thermal"], mark_ups.thermal, mark_ups.hydro),
        rationing=pricing.penalties.load_shedding,
    )


def _offers(
    week: Week,
    providers: pd.DataFrame,
    direction: str,
    volume: Floats,
    price: Floats,
    reluctance: float = TIE_BREAK,
) -> Offers:
    zone = week.system.zones.index.get_indexer(providers["zone"])
    volume, price = by_quarter(volume.clip(min=0)), by_quarter(price)
    return Offers(DIRECTIONS[direction], zone, volume, price, reluctance)


def spinning(week: Week, direction: str, volume: Floats, pricing: Pricing) -> Offers:
    """Units that are online, or need no start."""
    return _offers(week, week.units, direction, volume, _price(week, direction, pricing))


def stored(week: Week, direction: str, volume: Floats, pricing: Pricing) -> Offers:
    """Storage bids like hydro, with the zone's price for its water value."""
    price = week.price_at(week.storage)
    price = offer_price(
        direction,
        cost=price + week.storage["marginal_cost"].to_numpy(),
        price=price,
        mark_up=pricing.mark_ups.hydro,
        rationing=pricing.penalties.load_shedding,
    )
    return _offers(week, week.storage, direction, volume, price)


def free_bids(week: Week, direction: str, volume: Floats, pricing: Pricing) -> Offers:
    """A free-standing bid has no plant, and bids like a thermal unit at the zone's price."""
    bids = week.system.free_bids.to_frame("zone")
    price = offer_price(
        direction,
        cost=week.price_at(bids),
        price=week.price_at(bids),
        mark_up=pricing.mark_ups.thermal,
        rationing=pricing.penalties.load_shedding,
    )
    return _offers(week, bids, direction, volume, price)


def non_spinning(week: Week, direction: str, volume: Floats, pricing: Pricing) -> Offers:
    """The spinning price, plus or minus start_cost / p_max."""
    start = per_mw(week.units, "start_cost")
    price = _price(week, direction, pricing) + DIRECTIONS[direction] * start.to_numpy()
    price = np.minimum(price, CEILING * pricing.penalties.load_shedding)
    return _offers(week, week.units, direction, volume, price, 10 * TIE_BREAK)


def all_headroom(week: Week, dispatch: Dispatch, pricing: Pricing) -> dict[str, Offers]:
    """Everything that the regulating units can give, and shut-down of the others."""
    top, bottom = (
        dispatch.online * week.ceiling,
        np.maximum(dispatch.online * week.floor, week.least),
    )
    online = {"up": top - dispatch.output, "down": dispatch.output - bottom}
    offline = {
        "up": week.units["count"].to_numpy() * week.ceiling - top,
        "down": bottom - week.least,
    }
    offers = {}
    for way in DIRECTIONS:
        serves = week.serves(way)
        offers[f"spinning_{way}"] = spinning(week, way, online[way] * serves, pricing)
        offers[f"non_spinning_{way}"] = non_spinning(week, way, offline[way] * serves, pricing)
        offers[f"storage_{way}"] = stored(week, way, week.storage_room[way], pricing)
    zones = pd.DataFrame({"zone": week.system.zones.index})
    price = shut_down_price(week.price)
    offers["shut_down"] = _offers(week, zones, "down", dispatch.inflexible, price, 15 * TIE_BREAK)
    return offers


def with_last_resort(
    offers: dict[str, Offers], imbalance: Floats, rationing: float
) -> dict[str, Offers]:
    """Add `rationing`, up to a zone's own shortage, and a `surplus` that nothing absorbs.

    The surplus is priced at zero, or at the lowest downward offer if that is below zero.
    """
    zones, ones = np.arange(imbalance.shape[1]), np.ones_like(imbalance)
    prices = [np.where(o.volume > 1e-6, o.price, 0.0) for o in offers.values() if o.sign < 0]
    lowest = np.hstack([0 * ones, *prices]).min(axis=1, keepdims=True)
    return offers | {
        "rationing": Offers(1.0, zones, imbalance.clip(min=0), rationing * ones),
        "surplus": Offers(-1.0, zones, np.inf * ones, lowest * ones, 25 * TIE_BREAK),
    }
