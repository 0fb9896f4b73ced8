"""One trading hour: what is offered, where, and at what price."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from reserveflow.config.market_design import MarketRules, Offer
from reserveflow.solver.builder import membership
from reserveflow.solver.problem import Floats, Integers
from reserveflow.studies.market_design.grid import Grid
from reserveflow.system.tables import DIRECTIONS, System, serves


@dataclass(frozen=True)
class Plants:
    """Merged units: their zone's number, available MW and EUR/MWh."""

    zone: Integers
    capacity: Floats
    cost: Floats
    zones: int

    @cached_property
    def by_zone(self) -> csr_array:
        return membership(self.zone, range(self.zones))


@dataclass(frozen=True)
class Market:
    """An hour's market. Arrays of reserve have a row for up and a row for down."""

    grid: Grid
    load: Floats
    units: Plants
    offer: Floats
    offer_price: Floats
    wind: Plants
    """Wind sites, whose capacity is what is installed."""
    value_of_lost_load: float
    shortfall_price: float

    @property
    def gap_price(self) -> float:
        """The charge per MW by which a day-ahead schedule fails to balance: the dearest offer."""
        return float(self.offer_price[self.offer > 0].max(initial=0.0))


@dataclass(frozen=True)
class Schedule:
    """What a design settles before the wind is known, in MW."""

    output: Floats
    reserve: Floats
    gap: float
    """Load that the day-ahead market leaves unserved, plus output that it cannot place."""
    shortfall: float = 0.0
    room: float = 0.0
    """Corridor capacity kept for reserve, summed over corridors and both their directions."""


def _split_reservoirs(units: pd.DataFrame, river: pd.Series, values: pd.Series) -> pd.DataFrame:
    """Stored water costs its value. Inflow that cannot be stored is a row without offers."""
    stored = units.loc[river.index]
    free = stored.assign(capacity=np.minimum(river, stored["capacity"]), up=0.0, down=0.0)
    stored = stored.assign(
        capacity=stored["capacity"] - free["capacity"], cost=stored["cost"] + values[river.index]
    )
    return pd.concat([units.drop(index=river.index), stored, free])


def _offers(system: System, times: pd.DatetimeIndex, water_values: pd.Series) -> pd.DataFrame:
    """Every unit's capacity, cost at full load and reserve offers, averaged over `times`."""
    units = system.units
    available = units["count"] * system.available(times).mean()
    table = pd.DataFrame(
        {
            "zone": system.zones.index.get_indexer(units["zone"]),
            "carrier": units["carrier"],
            "capacity": available * units["p_max"],
            "cost": system.full_load_cost,
        }
    )
    for direction in DIRECTIONS:
        default = units["reserve_share"] * units["p_max"] * serves(units, direction)
        table[direction] = available * units[f"offer_{direction}"].fillna(default)
        table[f"{direction}_price"] = units[f"offer_{direction}_price"]
    if system.reservoirs.empty:
        return table
    river = system.inflow.loc[times].mean() * (1 - system.reservoirs["storable_share"])
    return _split_reservoirs(table, river.clip(lower=0), water_values)


def _replace_offer(units: pd.DataFrame, offer: Offer) -> None:
    chosen = units["carrier"] == offer.carrier
    for direction in DIRECTIONS:
        price = f"{direction}_price"
        units[direction] = units[direction].mask(chosen, offer.share * units["capacity"])
        units[price] = units[price].mask(chosen, offer.price * units["cost"].abs())


def _merge(units: pd.DataFrame, default_price: float) -> pd.DataFrame:
    """Join rows that differ in size alone, in an order that does not depend on units.csv."""
    units = units[units["capacity"] > 0]
    terms: dict[str, pd.Series] = {}
    for direction in DIRECTIONS:
        share = (units[direction] / units["capacity"]).clip(upper=1.0).round(12)
        price = units[f"{direction}_price"].fillna(default_price * units["cost"].abs())
        terms |= {direction: share, f"{direction}_price": price.where(share > 0, 0.0)}
    return units.assign(**terms).groupby(["zone", "cost", *terms])["capacity"].sum().reset_index()


def _plants(table: pd.DataFrame, zones: int) -> Plants:
    capacity, cost = (table[column].to_numpy(dtype=float) for column in ("capacity", "cost"))
    return Plants(table["zone"].to_numpy(dtype=np.int64), capacity, cost, zones)


def make_market(
    system: System,
    grid: Grid,
    times: pd.DatetimeIndex,
    *,
    settings: MarketRules,
    wind_carriers: list[str],
    water_values: pd.Series,
    offers: Sequence[Offer] = (),
) -> tuple[Market, Floats]:
    """The market of the average of `times`, and each wind site's availability then.

    `offers` replace the reserve offers of their carriers.
    """
    table = _offers(system, times, water_values)
    for offer in offers:
        _replace_offer(table, offer)
    windy = table["carrier"].isin(wind_carriers)
    units = _merge(table[~windy], settings.default_offer_price)
    wind = table[windy].rename(columns={"capacity": "expected"})
    wind["capacity"] = system.capacity[wind.index]
    wind = wind[wind["capacity"] > 0].groupby(["zone", "cost"])[["capacity", "expected"]].sum()
    market = Market(
        grid=grid,
        load=system.load.loc[times, system.zones.index].mean().to_numpy(),
        units=_plants(units, len(system.zones)),
        offer=units[list(DIRECTIONS)].to_numpy(dtype=float).T * units["capacity"].to_numpy(),
        offer_price=units[["up_price", "down_price"]].to_numpy(dtype=float).T,
        wind=_plants(wind.reset_index(), len(system.zones)),
        value_of_lost_load=settings.value_of_lost_load,
        shortfall_price=settings.shortfall_price,
    )
    return market, (wind["expected"] / wind["capacity"]).to_numpy(dtype=float)
