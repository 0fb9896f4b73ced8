"""Water values and guide curves from one coarse LP over all the hours that the series cover.

Reservoirs end where they began. The dual of a week's water balance is that week's water value.
"""

import numpy as np

from reserveflow.config.common import Solver
from reserveflow.config.procurement import Water
from reserveflow.market.water.coarse import Coarse, seasonal_curve, similar_hours
from reserveflow.market.water.curves import rounds
from reserveflow.market.water.values import STRAY, Course
from reserveflow.solver.builder import Builder, membership
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats, Integers
from reserveflow.system.period import WEEK

_SOLVER = Solver(
    name="highs", gap=0, time_limit=3600, options={"solver": "ipm", "run_crossover": "choose"}
)
"""Always this one, so that runs with different solvers value water alike. The reservoirs
tie all weeks together, which slows the simplex method far more than the interior point one."""


def _blocks(net_load: Floats, week: Integers, count: int) -> Integers:
    """The block of each hour, numbered through the weeks."""
    block = np.empty(len(week), dtype=np.int64)
    for number in np.unique(week):
        block[week == number] = number * count + similar_hours(net_load[week == number], count)
    return np.unique(block, return_inverse=True)[1]


def with_foresight(coarse: Coarse, water: Water) -> Course:
    """A value and a guide level for each week. The steps' premiums refer to the round before."""
    course = _schedule(coarse, water, None)
    for _ in range(rounds(coarse.system) - 1):
        course = _schedule(coarse, water, course)
    return course


def _schedule(coarse: Coarse, water: Water, before: Course | None) -> Course:
    reservoirs, count = coarse.system.reservoirs, len(coarse.inflow)
    length = water.interval * WEEK
    week = np.minimum(np.arange(count) // length, max(count // length - 1, 0))
    block = _blocks(coarse.net_load, week, water.blocks_per_week)
    blocks = coarse.blocks(block)
    mean = membership(block, range(len(blocks.hours))) / blocks.hours
    weekly = membership(week, np.unique(week))
    stored_inflow = weekly @ (coarse.inflow * coarse.storable)

    lp = Builder()
    its_week = np.rint(mean @ week).astype(int)
    value = before.value[its_week] if before else np.zeros(len(reservoirs))
    output, _ = coarse.dispatch(lp, blocks, mean @ coarse.inflow, value)
    capacity = reservoirs["capacity"].to_numpy()
    initial = reservoirs["initial_level"].to_numpy()
    lowest = np.tile(np.fmin(water.lowest_guide * capacity, initial), (len(stored_inflow), 1))
    highest = np.tile(np.fmax(water.highest_guide * capacity, initial), (len(stored_inflow), 1))
    lowest[0], highest[0] = np.fmax(lowest[0], initial), np.fmin(highest[0], initial)
    level = lp.variables(lowest.shape, lower=lowest, upper=highest)
    spill = lp.variables(lowest.shape)
    after = np.roll(level, -1, axis=0)
    balance = lp.rows((1, after.T), (-1, level.T), (1, spill.T), equal=stored_inflow.T).T
    coarse.release(lp, balance[its_week], blocks, output)
    demand = weekly @ np.abs(coarse.hourly.load).sum(axis=1) + 1e-9
    above, below = (lp.variables(lowest.shape, cost=STRAY * water.interval) for _ in range(2))
    curve = seasonal_curve(stored_inflow, demand, capacity, water)
    lp.rows((1, level), (-1, above), (1, below), equal=curve)

    solution = Engine(_SOLVER).solve(lp.problem(), "the year-long water schedule")
    starts = np.unique(week, return_index=True)[1]
    cyclic = np.arange(len(starts) + 1) % len(starts)
    return Course(starts, -solution.duals[balance][cyclic], solution.x[level][cyclic])
