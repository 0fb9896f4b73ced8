"""One trading hour: what is offered, where, and at what price."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from reserveflow.config.market_design import MarketRules, Offer
from reserveflow.market.model.capability import Capability
from reserveflow.market.results.schedule import Schedule as Solved
from reserveflow.market.results.storage_headroom import storage_room
from reserveflow.solver.builder import membership
from reserveflow.solver.problem import Floats, Integers
from reserveflow.studies.market_design.grid import Grid
from reserveflow.system.tables import DIRECTIONS, System, per_mw, serves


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
    demand: float
    """MW in all zones, before the output and trade that no design can change are taken off."""
    load: Floats
    units: Plants
    offer: Floats
    offer_price: Floats
    wind: Plants
    """Wind sites, whose capacity is what is installed."""
    value_of_lost_load: float
    shortfall_price: float
    given_cost: float = 0.0
    """Of the output and trade that are taken off the load."""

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


def _split_reservoirs(units: pd.DataFrame, able: Capability, values: pd.Series) -> pd.DataFrame:
    """Stored water costs its value, on each step of a curve. The river is a row without offers.

    The minimum flow falls on the river first, and then on the steps in turn.
    """
    lakes = able.system.reservoirs.index
    whole, river = units.loc[lakes], pd.Series(able.river.mean(axis=0), lakes)
    free = whole.assign(capacity=river, up=0.0, down=0.0, below=0.0)
    stored = whole.assign(
        capacity=whole["capacity"] - river, cost=whole["cost"] + values[lakes], below=river
    )
    value = np.tile(values[lakes].to_numpy(float), (len(able.times), 1))
    curves, share = able.curves(value, value), able.system.hydro_steps["share"].to_numpy()
    steps = units.iloc[curves.unit].assign(
        capacity=curves.size.mean(axis=0), below=curves.below.mean(axis=0)
    )
    steps["cost"] += (curves.bid - able.cost[:, curves.unit]).mean(axis=0)
    steps[list(DIRECTIONS)] *= share[:, None]
    parts = pd.concat([stored.drop(index=steps.index), steps, free])
    parts["least"] = np.clip(parts["least"] - parts.pop("below"), 0, parts["capacity"])
    return pd.concat([units.drop(index=lakes), parts])


def _offers(able: Capability, water_values: pd.Series) -> pd.DataFrame:
    """Every unit's capacity, must-run, cost at full load and reserve offers, as means."""
    system, units = able.system, able.system.units
    available = units["count"] * system.available(able.times).mean()
    table = pd.DataFrame(
        {
            "zone": system.zones.index.get_indexer(units["zone"]),
            "carrier": units["carrier"],
            "capacity": available * units["p_max"],
            "least": able.least.mean(axis=0),
            "cost": able.cost.mean(axis=0) + per_mw(units, "fixed_cost"),
        }
    )
    for direction in DIRECTIONS:
        default = units["reserve_share"] * units["p_max"] * serves(units, direction)
        table[direction] = available * units[f"offer_{direction}"].fillna(default)
        table[f"{direction}_price"] = units[f"offer_{direction}_price"]
    return table if system.reservoirs.empty else _split_reservoirs(table, able, water_values)


def _two_way(able: Capability, solved: Solved | None) -> pd.DataFrame:
    """Neighbours, and the storage of `solved`, as units whose output starts from `lowest`."""
    system, times = able.system, able.times
    lowest, highest = (end.mean(axis=0) for end in able.trade_range)
    table = system.neighbours[["zone"]].assign(
        lowest=lowest,
        capacity=highest - lowest,
        cost=system.trade_prices(times).mean(),
        **dict.fromkeys(DIRECTIONS, 0.0),
    )
    if solved is not None:
        stores, backing = system.storage, solved.settings["operation"]["storage_backing"]
        room = storage_room(solved, stores, times, backing=max(backing, 1))
        up, down = (room[direction].mean(axis=0) for direction in DIRECTIONS)
        asked = stores["reserve_cost"].where(stores["reserve_cost"] > 0)
        stored = stores[["zone"]].assign(
            lowest=(solved["discharge"] - solved["charge"]).loc[times].mean() - down,
            capacity=up + down,
            cost=solved["price"].loc[times, stores["zone"]].mean().to_numpy(),
            **dict.fromkeys(DIRECTIONS, stores["reserve_share"] * stores["p_max"]),
            **dict.fromkeys(("up_price", "down_price"), asked),
        )
        table = pd.concat([table, stored])
    return table.assign(zone=system.zones.index.get_indexer(table["zone"]))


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
    solved: Solved | None = None,
) -> tuple[Market, Floats]:
    """The market of the average of `times`, and each wind site's availability then.

    `offers` replace the reserve offers of their carriers. Output that no design can change is
    taken off the load. Storage takes part if a `solved` case says how full it is.
    """
    able = Capability(system, times)
    table = _offers(able, water_values)
    for offer in offers:
        _replace_offer(table, offer)
    windy = table["carrier"].isin(wind_carriers)
    plant = table[~windy].rename(columns={"least": "lowest"})
    plant["capacity"] -= plant["lowest"]
    if len(further := _two_way(able, solved)):
        plant = pd.concat([plant, further])
    given = np.bincount(plant["zone"], plant["lowest"], len(system.zones))
    units = _merge(plant.reset_index(drop=True), settings.default_offer_price)
    wind = table[windy].rename(columns={"capacity": "expected"})
    wind["capacity"] = system.capacity[wind.index]
    wind = wind[wind["capacity"] > 0].groupby(["zone", "cost"])[["capacity", "expected"]].sum()
    market = Market(
        grid=grid,
        demand=float(able.load.mean(axis=0).sum()),
        load=able.load.mean(axis=0) - given,
        units=_plants(units, len(system.zones)),
        offer=units[list(DIRECTIONS)].to_numpy(dtype=float).T * units["capacity"].to_numpy(),
        offer_price=units[["up_price", "down_price"]].to_numpy(dtype=float).T,
        wind=_plants(wind.reset_index(), len(system.zones)),
        value_of_lost_load=settings.value_of_lost_load,
        shortfall_price=settings.shortfall_price,
        given_cost=float(plant["lowest"] @ plant["cost"]),
    )
    return market, (wind["expected"] / wind["capacity"]).to_numpy(dtype=float)
