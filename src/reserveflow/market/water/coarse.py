"""A coarse market for valuing water: blocks of similar hours, and no commitment.

Units run at their full-load cost and a part of their start cost, and flows obey the grid.
Storage and losses are left out.
"""

import warnings
import zlib
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
from scipy.cluster.vq import kmeans2
from scipy.sparse import csr_array

from reserveflow.config.procurement import Water
from reserveflow.market.water.curves import worst_efficiency
from reserveflow.solver.builder import Builder, membership
from reserveflow.solver.problem import Floats, Integers
from reserveflow.system.domain import Domain, by_flow
from reserveflow.system.flows import incidence, loop_equations, out_of_service, splits
from reserveflow.system.tables import WAYS, System, per_mw, serves

_GOLDEN_RATIO = (1 + 5**0.5) / 2
"""The fractions of its multiples cover 0 to 1 evenly, however few of them are taken."""


@dataclass(frozen=True)
class Blocks:
    """Arrays of blocks x items, with the mean over each block's hours."""

    hours: Floats
    """One column: how many hours each block stands for."""
    load: Floats
    power: Floats
    must_run: Floats
    forward: Floats
    backward: Floats
    trade: Floats
    out: Floats
    """The share of the hours in which a corridor with a PTDF row is out of service."""
    cost: Floats
    """Full-load cost of the units, then the prices of the neighbours."""
    first: Integers
    """One column: the first of the block's hours, whose flow-based domain stands for all."""


def joined(parts: list[Blocks]) -> Blocks:
    return Blocks(*(np.vstack([getattr(p, f.name) for p in parts]) for f in fields(Blocks)))


def similar_hours(net_load: Floats, count: int) -> Integers:
    """The block of each hour, from hours x zones. Some numbers below `count` may be unused."""
    order = np.argsort(net_load.sum(axis=1), kind="stable")
    by_load = np.array_split(order, min(count, len(net_load)))
    seeds = np.array([net_load[part].mean(axis=0) for part in by_load])
    with warnings.catch_warnings(action="ignore"):  # a block may end up empty
        return kmeans2(net_load, seeds, minit="matrix")[1]


def seasonal_curve(inflow: Floats, demand: Floats, capacity: Floats, water: Water) -> Floats:
    """Levels if release followed demand, centred in the allowed band and shrunk to fit it."""
    net = inflow - np.outer(demand / demand.sum(), inflow.sum(axis=0))
    swing = net.cumsum(axis=0) - net
    swing -= (swing.max(axis=0) + swing.min(axis=0)) / 2
    room = (water.highest_guide - water.lowest_guide) * capacity
    fit = np.minimum(room / np.maximum(np.ptp(swing, axis=0), 1e-9), 1.0)
    return (water.highest_guide + water.lowest_guide) / 2 * capacity + swing * fit


def _run_for_reserve(system: System, share: float) -> Floats:
    """MW that committed rows must produce so that each area can hold `share` of its reserve.

    Hydro and rows that are always online go first, then the cheapest. Without this output,
    which displaces hydro, water would be valued too highly and pile up over the year.
    """
    units = system.units
    thermal = system.committed & ~units.index.isin(system.reservoirs.index)
    offered = units["reserve_share"] * system.capacity * system.available(system.times).mean()
    order = units.assign(thermal=thermal).sort_values(["thermal", "marginal_cost"]).index
    area = units["zone"].map(system.zones["area"])[order]
    needed = share * area.map(system.requirement("down"))
    offered = offered[order] * serves(units, "down")[order]
    held = (needed - offered.groupby(area).cumsum() + offered).clip(0, offered)[units.index]
    output = held * (1 + units["p_min"] / (units["reserve_share"] * units["p_max"]))
    return output.where(thermal & (held > 0), 0.0).to_numpy()


def _start_surcharge(units: pd.DataFrame, blocks: int, longest_run: float) -> Floats:
    """Blocks x units, EUR/MWh: start_cost / (p_max run), for runs from 1 to `longest_run` hours

    Each unit's runs are spread evenly over the blocks. Without them the supply curve would be a
    staircase, and slightly less inflow could lift the water value by a whole step.
    """
    offset = np.array([zlib.crc32(name.encode()) for name in units.index]) / 2**32
    spread = (offset + _GOLDEN_RATIO * np.arange(blocks)[:, None]) % 1
    return per_mw(units, "start_cost").to_numpy() / (1 + (longest_run - 1) * spread)


def _offers(system: System, paid: pd.Index) -> pd.DataFrame:
    """A row per unit that has a cost, or per step if it has a supply curve."""
    steps = system.hydro_steps
    whole = pd.DataFrame({"unit": paid.difference(steps["unit"], sort=False)})
    offers = pd.concat(
        [whole.assign(share=1.0, efficiency=1.0, cost=0.0, premium=0.0), steps], ignore_index=True
    )
    return offers.assign(
        below=offers.groupby("unit")["share"].cumsum() - offers["share"],
        at=system.units.index.get_indexer(offers["unit"]),
        reservoir=system.reservoirs.index.get_indexer(offers["unit"]),
    )


class Coarse:
    """A system's hours as arrays, and the dispatch of any blocks of them."""

    def __init__(self, system: System, water: Water, *, shedding_price: float) -> None:
        times, units, zones = system.times, system.units, system.zones.index
        self.system, self._water, self._shedding_price = system, water, shedding_price
        costs = system.costs(times) + per_mw(units, "fixed_cost") + units["markup"]
        out = out_of_service(system)
        out = out[system.corridors.index.intersection(out.columns, sort=False)]
        self.hourly = Blocks(
            hours=np.ones((len(times), 1)),
            load=system.demand(times).to_numpy(),
            power=(system.available(times) * system.capacity).to_numpy(),
            must_run=system.least_output(times).to_numpy(),
            **{way: system.limits(way, times).to_numpy() for way in WAYS},
            trade=system.fixed_trade(times).to_numpy(),
            out=out.to_numpy(float),
            cost=np.hstack([costs, system.trade_prices(times)]),
            first=np.arange(len(times))[:, None],
        )
        self.inflow = system.inflow[system.reservoirs.index].to_numpy()
        self.storable = system.reservoirs["storable_share"].to_numpy()
        self._efficiency = worst_efficiency(system).to_numpy()
        self._hydro = units.index.get_indexer(system.reservoirs.index)
        priced = units.index.isin([*system.reservoirs.index, *system.marginal_cost.columns])
        self._free = ((system.full_load_cost + units["markup"] <= 0) & ~priced).to_numpy()
        self._offers = _offers(system, units.index[~self._free])
        steps_of = membership(self._offers["unit"], system.reservoirs.index)
        self._premiums = steps_of.toarray() * self._offers["premium"].to_numpy()
        self._in_zone = membership(units["zone"], zones)
        self._abroad = membership(system.neighbours["zone"], zones)
        self._for_reserve = _run_for_reserve(system, water.local_reserve)
        self._exports = csr_array(-incidence(system).to_numpy())
        self._loops = csr_array(loop_equations(system).to_numpy())
        self._domain, self._positions = Domain(system), by_flow(system)
        self._can_open = system.corridors.index.isin(out.columns)
        self.net_load = (
            self.hourly.load
            - (self.hourly.power * self._free) @ self._in_zone.T
            - self.hourly.trade @ self._abroad.T
        )

    def blocks(self, block: Integers, rows: Integers | slice = slice(None)) -> Blocks:
        """The means of the hours `rows`, which `block` groups by consecutive numbers from 0."""
        hours = np.bincount(block)[:, None].astype(float)
        mean = membership(block, range(len(hours))) / hours

        def steady(name: str) -> Floats:
            """Exact for a column that never changes."""
            values = getattr(self.hourly, name)[rows]
            return values[0] + mean @ (values - values[0])

        return Blocks(
            hours=hours,
            load=mean @ self.hourly.load[rows],
            power=mean @ self.hourly.power[rows],
            out=mean @ self.hourly.out[rows],
            first=self.hourly.first[rows][np.unique(block, return_index=True)[1]],
            **{name: steady(name) for name in ("must_run", "forward", "backward", "trade", "cost")},
        )

    def dispatch(
        self, lp: Builder, blocks: Blocks, inflow: Floats, value: Floats
    ) -> tuple[Integers, Integers]:
        """Add the market of `blocks`. Return the offers' output and the zones' balances.

        `value` is the water value to which the steps' premiums refer.

        Non-storable inflow is free, and takes its part of the turbines first. A river's
        minimum flow is capped at its inflow, so that it can always be met.
        """
        system, offers, hydro = self.system, self._offers, self._hydro
        units, at = len(system.units), offers["at"].to_numpy()
        power, least = blocks.power.copy(), np.maximum(self._for_reserve, blocks.must_run)
        passing = np.minimum(inflow * (1 - self.storable), power[:, hydro])
        flow = np.minimum(power[:, hydro] * system.reservoirs["min_flow"].to_numpy(), inflow)
        spare = np.maximum(flow - passing, 0) * self._efficiency
        least[:, hydro] = np.maximum(least[:, hydro], spare)
        power[:, hydro] -= passing
        no_cost = (power * self._free) @ self._in_zone.T + passing @ self._in_zone[:, hydro].T
        size = power[:, at] * offers["share"].to_numpy()
        least = np.clip(least[:, at] - power[:, at] * offers["below"].to_numpy(), 0, size)
        starts = _start_surcharge(system.units, len(power), self._water.longest_run)
        price = (blocks.cost[:, :units] + starts)[:, at] + offers["cost"].to_numpy()
        price += value @ self._premiums

        in_zone, shape = self._in_zone[:, at], blocks.load.shape
        output = lp.variables(size.shape, lower=least, upper=size, cost=blocks.hours * price)
        shed = lp.variables(shape, cost=blocks.hours * self._shedding_price)
        forced = least @ in_zone.T + np.maximum(blocks.trade, 0) @ self._abroad.T
        renewable = lp.variables(shape, lower=-forced, upper=no_cost)
        flows = lp.variables(blocks.forward.shape, lower=-blocks.backward, upper=blocks.forward)
        trade = lp.variables(
            blocks.trade.shape,
            lower=blocks.trade - system.neighbours["export_max"].to_numpy(),
            upper=blocks.trade + system.neighbours["import_max"].to_numpy(),
            cost=blocks.hours * blocks.cost[:, units:],
        )
        balance = lp.rows(
            *((in_zone, output), (1, shed), (1, renewable)),
            *((self._exports, flows), (self._abroad, trade)),
            equal=blocks.load,
        )
        self._give_way(lp, blocks.hours, balance, blocks.load)
        self._obey_grid(lp, blocks, flows)
        return output, balance

    def _give_way(self, lp: Builder, hours: Floats, rows: Integers, limit: Floats) -> None:
        """A negative load or margin may be missed at the shedding price.

        So water always has a value, and it is the day's market that says what cannot hold.
        """
        cost = np.broadcast_to(hours * self._shedding_price, limit.shape)[limit < 0]
        lp.add(rows[limit < 0], (-1, lp.variables(len(cost), cost=cost)))

    def _obey_grid(self, lp: Builder, blocks: Blocks, flows: Integers) -> None:
        """The PTDFs, which pass over a corridor that is out in any hour of a block; the domain."""
        terms = [(self._loops, flows)]
        if (at := self._can_open).any():
            free = np.where(blocks.out > 0, np.inf, 0.0)
            offsets = lp.variables(free.shape, lower=-free, upper=free)
            terms.append((self._loops[:, at], offsets))
            for is_open in np.unique(free > 0, axis=0):
                split = splits(self.system, self.system.corridors.index[at][is_open])
                alike = offsets[((free > 0) == is_open).all(axis=1)][:, is_open]
                if len(split):
                    lp.rows((csr_array(split.to_numpy()), alike), equal=0.0)
        lp.rows(*terms, equal=0.0)
        if len(self._domain.slots):
            ptdfs, margins = self._domain.at(blocks.first[:, 0])
            rows = [
                lp.rows((csr_array(ptdf @ self._positions), own), upper=ram)
                for own, ptdf, ram in zip(flows, ptdfs, margins, strict=True)
            ]
            self._give_way(lp, blocks.hours, np.array(rows), margins)

    def release(self, lp: Builder, rows: Integers, blocks: Blocks, output: Integers) -> None:
        """Add the water that `output` takes to `rows`, which are blocks x reservoirs."""
        hydro = (self._offers["reservoir"] >= 0).to_numpy()
        steps = self._offers[hydro]
        water = blocks.hours / steps["efficiency"].to_numpy()
        lp.add(rows[:, steps["reservoir"]], (water, output[:, hydro]))
