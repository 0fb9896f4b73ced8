"""The balancing market (models 10 and 13), which all designs share."""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from reserveflow.solver.builder import Builder
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats, Integers
from reserveflow.studies.market_design.grid import flows
from reserveflow.studies.market_design.market import Market, Schedule

BATCH = 1500
"""Variables per program. Smaller batches of scenarios waste set-up time, larger ones pivots."""


@dataclass(frozen=True)
class RealTime:
    """Columns and rows of the balancing stage, with a row of each array per scenario."""

    raised: Integers
    """Output above the floor, which is the schedule less all down reserve."""
    wind: Integers
    shed: Integers
    dumped: Integers
    balance: Integers


@dataclass(frozen=True)
class Balanced:
    """For each scenario: EUR of regulation, wind and lost load; MW shed; MW of wind spilled."""

    cost: Floats
    shed: Floats
    spilled: Floats


def real_time(
    lp: Builder,
    market: Market,
    wind: Floats,
    *,
    units: Integers,
    demand: Floats,
    band: Floats | float = np.inf,
    weight: float = 1.0,
) -> RealTime:
    """Balance every zone in every scenario of `wind`, with the reserves of `units` (10b to 10i).

    raised + wind used + shed - dumped + net import = demand
    raised <= band        wind used <= wind        shed <= load
    """
    count, lost = len(wind), weight * market.value_of_lost_load
    raised = lp.variables((count, len(units)), upper=band, cost=weight * market.units.cost[units])
    used = lp.variables(wind.shape, upper=wind, cost=weight * market.wind.cost)
    shed = lp.variables((count, len(demand)), upper=market.load.clip(min=0), cost=lost)
    dumped = lp.variables(shed.shape, cost=lost)
    balance = lp.rows(
        (market.units.by_zone[:, units], raised),
        (market.wind.by_zone, used),
        (1, shed),
        (-1, dumped),
        (market.grid.imports, flows(lp, market.grid, copies=(count,))),
        equal=demand,
    )
    return RealTime(raised, used, shed, dumped, balance)


def balance(market: Market, schedule: Schedule, wind: Floats, engine: Engine) -> Balanced:
    """Clear the balancing market after `schedule`, for each scenario of `wind` in MW."""
    band, down = schedule.reserve.sum(axis=0), schedule.reserve[1]
    units = np.flatnonzero(band > 0)
    demand = market.load - market.units.by_zone @ (schedule.output - down)
    # Deal the scenarios out by total wind, so that one batch's basis nearly fits the next.
    width = len(units) + wind.shape[1] + 2 * len(demand) + len(market.grid.corridors)
    batches = min(ceil(len(wind) * width / BATCH), len(wind))
    size = ceil(len(wind) / batches)
    order = np.resize(np.argsort(wind.sum(axis=1)), (size, batches)).T
    lp = Builder()
    stage = real_time(lp, market, wind[order[0]], units=units, demand=demand, band=band[units])
    problem = lp.problem()
    cost, shed, spilled = np.empty((3, len(wind)))
    for batch in order:
        upper = problem.upper.copy()
        upper[stage.wind] = wind[batch]
        x = engine.solve(replace(problem, upper=upper), "the balancing market", series="balance").x
        paid = problem.cost * x
        priced = (stage.raised, stage.wind, stage.shed, stage.dumped)
        cost[batch] = sum(paid[columns].sum(axis=1) for columns in priced)
        shed[batch] = x[stage.shed].sum(axis=1)
        spilled[batch] = (wind[batch] - x[stage.wind]).sum(axis=1)
    return Balanced(cost - market.units.cost @ down, shed, spilled)
