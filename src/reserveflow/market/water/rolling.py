"""Water values without foresight: a coarse market runs day by day, on a weekly outlook.

Its values and levels are the reference for every case, which keeps the cases comparable.
"""

import logging

import numpy as np

from reserveflow.config.procurement import Water
from reserveflow.market.water.coarse import Coarse
from reserveflow.market.water.curves import rounds
from reserveflow.market.water.outlook import SOLVER, Outlook
from reserveflow.market.water.values import Course, value_at_level
from reserveflow.solver.builder import Builder
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats
from reserveflow.system.period import DAY, WEEK
from reserveflow.workflow.progress import Progress

logger = logging.getLogger(__name__)


def _fuel_index(coarse: Coarse, hour: int, since: int) -> float:
    """How the costs that vary have moved since the hour `since`, weighted by capacity."""
    system = coarse.system
    then, now = (
        coarse.hourly.cost[first : first + DAY, : len(system.units)].mean(axis=0)
        for first in (since, hour)
    )
    varies = system.units.index.isin(system.marginal_cost.columns) & (then > 0)
    weight = system.capacity.to_numpy() * varies
    return float(weight @ now / (weight @ then)) if weight.any() else 1.0


def _run_days(
    coarse: Coarse, engine: Engine, hour: int, days: int, level: Floats, value: Floats
) -> Floats:
    """The levels after `days` of the coarse market, in blocks of as many hours."""
    rows = slice(hour, hour + days * DAY)
    inflow, lp = coarse.inflow[rows], Builder()
    blocks = coarse.blocks(np.arange(len(inflow)) // days, rows)
    mean_inflow = np.add.reduceat(inflow, np.arange(0, len(inflow), days)) / blocks.hours
    output, _ = coarse.dispatch(lp, blocks, mean_inflow, value)
    capacity = coarse.system.reservoirs["capacity"].to_numpy()
    after = lp.variables(len(level), upper=capacity, cost=-value)
    stored = level + inflow.sum(axis=0) * coarse.storable
    balance = lp.rows((1, after), upper=stored)
    coarse.release(lp, np.tile(balance, (len(blocks.hours), 1)), blocks, output)
    day = coarse.system.times[hour]
    return engine.solve(lp.problem(), f"the coarse market on {day:%Y-%m-%d}").x[after]


def day_by_day(coarse: Coarse, water: Water, threads: int = 1) -> Course:
    """value = the week's value x fuel index x exp(slope (expected level - level) / capacity)"""
    reservoirs, engine = coarse.system.reservoirs, Engine(SOLVER)
    outlook = Outlook(coarse, water, threads)
    capacity, initial, given = (
        reservoirs[name].to_numpy() for name in ("capacity", "initial_level", "water_value")
    )
    starts = np.arange(0, len(coarse.inflow), water.interval * DAY)
    days = -(-len(coarse.inflow) // DAY)
    levels, values = [np.where(np.isnan(initial), outlook.normal_level(0), initial)], []
    weekly, length = np.zeros(len(capacity)), water.interval * WEEK
    for hour in starts.tolist():
        level, elapsed = levels[-1], hour % length
        if not elapsed:
            for _ in range(1 if hour else rounds(coarse.system)):
                (weekly, expected), first = outlook.look(hour, level, weekly), level
            if hour % (13 * WEEK) == 0:
                logger.info("Water values: day %d of %d", hour // DAY + 1, days)
        Progress("Water values", "days", min(hour // DAY + water.interval, days), days).send()
        guide = first + (expected - first) * elapsed / length
        today = weekly * _fuel_index(coarse, hour, hour - elapsed)
        value = value_at_level(today, level, guide, capacity, np.asarray(water.slope))
        values.append(np.where(np.isnan(given), value, given))
        levels.append(_run_days(coarse, engine, hour, water.interval, level, values[-1]))
    return Course(starts, np.array([*values, values[-1]]), np.array(levels))
