"""What water is worth today, seen over the weeks ahead and several futures.

Each future is one coarse LP from today's levels to the normal levels at the horizon, at today's
fuel prices. The value is the mean of the duals of their first week's water balance.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache, partial

import numpy as np

from reserveflow.config.common import Solver
from reserveflow.config.procurement import Water
from reserveflow.market.water.coarse import Blocks, Coarse, joined, seasonal_curve, similar_hours
from reserveflow.market.water.futures import RECENT, Futures
from reserveflow.market.water.values import STRAY
from reserveflow.solver.builder import Builder, membership
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats
from reserveflow.system.period import DAY, WEEK, WEEKS, week_of_year

SOLVER = Solver(name="highs", gap=0, time_limit=3600, options={})
"""Always this one, so that runs with different solvers value water alike."""
_SEASON = 2
"""Weeks on either side whose hours join those of a later stage, so that it has no exact weather."""


def stage_lengths(horizon: int) -> list[int]:
    """Weeks in each stage: short ones first, four through the first year, and then quarters."""
    ends = {1, 2, *range(4, WEEKS + 1, 4), *range(WEEKS, horizon, 13)}
    return np.diff([0, *sorted(end for end in ends if end < horizon), horizon]).tolist()


class Outlook:
    """Values water at the start of any week of the series.

    Each future starts from its own last basis, so `threads` changes no result.
    """

    def __init__(self, coarse: Coarse, water: Water, threads: int = 1) -> None:
        system = coarse.system
        self._coarse, self._water, self._threads = coarse, water, threads
        self._engines = [Engine(SOLVER) for _ in range(water.futures)]
        self._futures = Futures(system, water)
        self._capacity = system.reservoirs["capacity"].to_numpy()
        self._lengths = np.array(stage_lengths(water.horizon))
        self._stage = cache(self._blocks)
        by_week = membership(week_of_year(system.times) - 1, range(WEEKS))
        hours, total = by_week.sum(axis=1), np.abs(coarse.hourly.load).sum(axis=1) + 1e-9
        demand = np.where(hours > 0, by_week @ total / np.maximum(hours, 1), total.mean())
        stored = WEEK * self._futures.normal * coarse.storable
        self._normal = seasonal_curve(stored, demand, self._capacity, water)

    def normal_level(self, hour: int) -> Floats:
        return self._normal[self._futures.weeks(hour, 1)[0]]

    def _blocks(self, first: int, weeks: int, margin: int) -> Blocks:
        """The load, weather and outages of `weeks` from the week `first`, round the series' end."""
        count = len(self._coarse.inflow)
        whole = count // WEEK * WEEK or count
        rows = np.arange((first - margin) * WEEK, (first + weeks + margin) * WEEK) % whole
        block = similar_hours(self._coarse.net_load[rows], self._water.blocks_per_week)
        blocks = self._coarse.blocks(np.unique(block, return_inverse=True)[1], rows)
        return replace(blocks, hours=blocks.hours * weeks * WEEK / len(rows))

    def _prices(self, hour: int) -> Floats:
        """The day's fuel costs, and neighbours' prices of recent weeks, since those follow wind."""
        cost, units = self._coarse.hourly.cost, len(self._coarse.system.units)
        fuels = cost[hour : hour + DAY, :units]
        abroad = cost[max(hour - RECENT * WEEK, 0) : hour + DAY, units:]
        return np.append(fuels.mean(axis=0), abroad.mean(axis=0))

    def look(self, hour: int, level: Floats, before: Floats) -> tuple[Floats, Floats]:
        """The value at `hour`, and the level expected at the next valuation.

        The steps' premiums refer to the values `before`.
        """
        coarse, lengths = self._coarse, self._lengths
        firsts, in_series = lengths.cumsum() - lengths, max(len(coarse.inflow) // WEEK, 1)
        parts = [
            self._stage((hour // WEEK + first) % in_series, weeks, _SEASON * bool(first))
            for first, weeks in zip(firsts, lengths, strict=True)
        ]
        stage = np.repeat(np.arange(len(parts)), [len(part.hours) for part in parts])
        blocks = joined(parts)
        blocks = replace(blocks, cost=np.broadcast_to(self._prices(hour), blocks.cost.shape))
        normal = self._normal[self._futures.weeks(hour, lengths.sum() + 1)[lengths.cumsum()]]
        weekly = self._futures.ahead(hour, lengths.sum())
        inflows = np.add.reduceat(weekly, firsts, axis=1) / lengths[:, None]
        solve = partial(self._solve, blocks, stage, level, normal, before)
        with ThreadPoolExecutor(self._threads) as pool:
            found = list(pool.map(solve, inflows, self._engines))
        value, expected = np.mean(found, axis=0)
        return value, expected

    def _solve(
        self,
        blocks: Blocks,
        stage: np.ndarray,
        start: Floats,
        normal: Floats,
        before: Floats,
        inflow: Floats,
        engine: Engine,
    ) -> tuple[Floats, Floats]:
        """level = level before + storable inflow - release - spill,    last level >= normal

        Water that is missing at the end costs as much as the dearest unit.
        """
        coarse, weeks = self._coarse, self._lengths[:, None]
        lp = Builder()
        output, _ = coarse.dispatch(lp, blocks, inflow[stage], before)
        level, spill = lp.variables(inflow.shape, upper=self._capacity), lp.variables(inflow.shape)
        stored = WEEK * weeks * inflow * coarse.storable
        stored[0] += start
        balance = lp.rows((1, level), (1, spill), equal=stored)
        lp.add(balance[1:], (-1, level[:-1]))
        coarse.release(lp, balance[stage], blocks, output)
        if (safe := self._water.spill_above) < 1:
            lost = WEEK * weeks * inflow * coarse.storable / (1 - safe)
            lp.rows(
                (1, spill), (-lost / np.maximum(self._capacity, 1.0), level), lower=-safe * lost
            )
        missing = lp.variables(len(start), cost=blocks.cost.max())
        lp.rows((1, level[-1]), (1, missing), lower=normal[-1])
        above, below = (lp.variables(level.shape, cost=STRAY * weeks) for _ in range(2))
        lp.rows((1, level), (-1, above), (1, below), equal=normal)
        solution = engine.solve(lp.problem(), "the outlook for water")
        ends = self._lengths.cumsum()
        expected = [np.interp(self._water.interval, ends, own) for own in solution.x[level].T]
        return -solution.duals[balance[0]], np.array(expected)
