"""Water values and guide curves from one coarse LP over all the hours that the series cover.

Each week's hours are grouped into a few blocks of similar net load. Units run at their
full-load cost and a part of their start cost, flows obey the grid, and reservoirs end where
they began. The dual of a week's water balance is that week's water value.
"""

import warnings
import zlib

import numpy as np
import pandas as pd
from scipy.cluster.vq import kmeans2
from scipy.sparse import csr_array

from reserveflow.config.common import Solver
from reserveflow.config.procurement import Water
from reserveflow.market.water.values import COLUMNS, LEAST_VALUE, WaterValues
from reserveflow.solver.builder import Builder, membership
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats, Integers
from reserveflow.system.flows import incidence, loop_equations
from reserveflow.system.period import WEEK
from reserveflow.system.tables import System, per_mw, serves

_STRAY = 0.02
"""EUR per MWh and week away from a reservoir's own seasonal curve. Reservoirs with equal
values could otherwise share the year's storage in any way, one full and the next empty."""
_GOLDEN_RATIO = (1 + 5**0.5) / 2
"""The fractions of its multiples cover 0 to 1 evenly, however few of them are taken."""

_SOLVER = Solver(
    name="highs", gap=0, time_limit=3600, options={"solver": "ipm", "run_crossover": "choose"}
)
"""Always this one, so that runs with different solvers value water alike. The reservoirs
tie all weeks together, which slows the simplex method far more than the interior point one."""


def _blocks(net_load: Floats, week: Integers, count: int) -> Integers:
    """The block of each hour, numbered through the weeks."""
    block = np.empty(len(week), dtype=np.int64)
    for number in np.unique(week):
        hours = net_load[week == number]
        by_load = np.array_split(
            np.argsort(hours.sum(axis=1), kind="stable"), min(count, len(hours))
        )
        seeds = np.array([hours[part].mean(axis=0) for part in by_load])
        with warnings.catch_warnings(action="ignore"):  # a block may end up empty
            block[week == number] = number * count + kmeans2(hours, seeds, minit="matrix")[1]
    return np.unique(block, return_inverse=True)[1]


def _seasonal_curve(inflow: Floats, demand: Floats, capacity: Floats, water: Water) -> Floats:
    """Levels if release followed demand, centred in the allowed band and shrunk to fit it."""
    net = inflow - np.outer(demand / demand.sum(), inflow.sum(axis=0))
    swing = net.cumsum(axis=0) - net
    swing -= (swing.max(axis=0) + swing.min(axis=0)) / 2
    room = (water.highest_guide - water.lowest_guide) * capacity
    fit = np.minimum(room / np.maximum(np.ptp(swing, axis=0), 1e-9), 1.0)
    return (water.highest_guide + water.lowest_guide) / 2 * capacity + swing * fit


def _run_for_reserve(system: System, share: float) -> Floats:
    """MW that committed rows must produce so that each area can hold `share` of its reserve.

    Rows that are always online go first, then the cheapest. Without this output, which
    displaces hydro, water would be valued too highly and pile up over the year.
    """
    units = system.units
    offered = units["reserve_share"] * system.capacity * system.available(system.times).mean()
    order = (
        units.assign(committed=system.committed).sort_values(["committed", "marginal_cost"]).index
    )
    area = units["zone"].map(system.zones["area"])[order]
    needed = share * area.map(system.requirement("down"))
    offered = offered[order] * serves(units, "down")[order]
    held = (needed - offered.groupby(area).cumsum() + offered).clip(0, offered)[units.index]
    output = held * (1 + units["p_min"] / (units["reserve_share"] * units["p_max"]))
    return output.where(system.committed & (held > 0), 0.0).to_numpy()


def _start_surcharge(units: pd.DataFrame, blocks: int, longest_run: float) -> Floats:
    """Blocks x units, EUR/MWh: start_cost / (p_max run), for runs from 1 to `longest_run` hours

    Each unit's runs are spread evenly over the blocks. Without them the supply curve would be a
    staircase, and slightly less inflow could lift the water value by a whole step.
    """
    offset = np.array([zlib.crc32(name.encode()) for name in units.index]) / 2**32
    spread = (offset + _GOLDEN_RATIO * np.arange(blocks)[:, None]) % 1
    return per_mw(units, "start_cost").to_numpy() / (1 + (longest_run - 1) * spread)


def compute_water_values(system: System, water: Water, *, shedding_price: float) -> WaterValues:
    """Weekly values and guide levels for every reservoir of `system`."""
    reservoirs, units, zones = system.reservoirs, system.units, system.zones.index
    if reservoirs.empty:
        return WaterValues(pd.DataFrame(columns=COLUMNS))
    times = system.times
    week = np.minimum(np.arange(len(times)) // WEEK, max(len(times) // WEEK - 1, 0))
    available = (system.available(times) * system.capacity).to_numpy()
    cost = system.full_load_cost.to_numpy()
    hydro = units.index.get_indexer(reservoirs.index)
    free = (cost <= 0) & ~units.index.isin(reservoirs.index)
    in_zone = membership(units["zone"], zones)
    load = system.load[zones].to_numpy()

    block = _blocks(load - (available * free) @ in_zone.T, week, water.blocks_per_week)
    hours = np.bincount(block)[:, None]
    mean = membership(block, range(len(hours))) / hours
    in_week = membership(np.rint(mean @ week), np.unique(week))
    inflow = system.inflow[reservoirs.index].to_numpy()
    storable = reservoirs["storable_share"].to_numpy()
    weekly = membership(week, np.unique(week))
    stored_inflow = weekly @ (inflow * storable)

    lp, blocks = Builder(), len(hours)
    power, corridors = mean @ available, system.corridors
    # Non-storable inflow is free, and takes its part of the turbines first.
    passing = np.minimum(mean @ inflow * (1 - storable), power[:, hydro])
    power[:, hydro] -= passing
    no_cost = (power * free) @ in_zone.T + passing @ in_zone[:, hydro].T
    paid = np.flatnonzero(~free)
    least = np.minimum(_run_for_reserve(system, water.local_reserve), power)[:, paid]
    price = (cost + _start_surcharge(units, blocks, water.longest_run))[:, paid]
    output = lp.variables(least.shape, lower=least, upper=power[:, paid], cost=hours * price)
    shed = lp.variables((blocks, len(zones)), cost=hours * shedding_price)
    renewable = lp.variables((blocks, len(zones)), lower=-least @ in_zone[:, paid].T, upper=no_cost)
    flow = lp.variables(
        (blocks, len(corridors)), lower=-corridors["ntc_backward"], upper=corridors["ntc_forward"]
    )
    exports = csr_array(-incidence(system).to_numpy())
    lp.rows(
        (in_zone[:, paid], output), (1, shed), (1, renewable), (exports, flow), equal=mean @ load
    )
    lp.rows((csr_array(loop_equations(system).to_numpy()), flow), equal=0.0)

    capacity = reservoirs["capacity"].to_numpy()
    initial = reservoirs["initial_level"].to_numpy()
    lowest = np.tile(np.fmin(water.lowest_guide * capacity, initial), (len(stored_inflow), 1))
    highest = np.tile(np.fmax(water.highest_guide * capacity, initial), (len(stored_inflow), 1))
    lowest[0], highest[0] = np.fmax(lowest[0], initial), np.fmin(highest[0], initial)
    level = lp.variables(lowest.shape, lower=lowest, upper=highest)
    spill = lp.variables(lowest.shape)
    release = output[:, np.searchsorted(paid, hydro)]
    balance = lp.rows(
        (1, np.roll(level, -1, axis=0).T),
        (-1, level.T),
        (1, spill.T),
        (csr_array(in_week * hours.T), release.T),
        equal=stored_inflow.T,
    )
    curve = _seasonal_curve(
        stored_inflow, weekly @ np.abs(load).sum(axis=1) + 1e-9, capacity, water
    )
    above, below = (lp.variables(lowest.shape, cost=_STRAY) for _ in range(2))
    lp.rows((1, level), (-1, above), (1, below), equal=curve)

    solution = Engine(_SOLVER).solve(lp.problem(), "the year-long water schedule")
    value = np.maximum(-solution.duals[balance].T, LEAST_VALUE)
    given = reservoirs["water_value"].to_numpy()
    value = np.where(np.isnan(given), value, given)
    starts = times[np.unique(week, return_index=True)[1]]
    marks = starts.append(times[-1:] + pd.Timedelta(hours=1))
    table = pd.MultiIndex.from_product([marks, reservoirs.index], names=COLUMNS[:2]).to_frame(
        index=False
    )
    cyclic = np.arange(len(marks)) % len(starts)
    return WaterValues(
        table.assign(
            water_value=value[cyclic].ravel(), guide_level=solution.x[level][cyclic].ravel()
        )
    )
