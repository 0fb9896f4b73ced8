"""Reserve procurement by redispatch, a week at a time (equations 1 to 14)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from reserveflow.solver.builder import Builder, Term, membership, total
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats, Integers, Problem
from reserveflow.studies.balancing.prices import TIE_BREAK, offer_price, shut_down_price
from reserveflow.studies.balancing.rules import Pricing
from reserveflow.studies.balancing.transmission import least_loss_flows, room_within
from reserveflow.studies.balancing.week import Dispatch, Week
from reserveflow.system.tables import DIRECTIONS


@dataclass(frozen=True)
class Shares:
    """Of the requirement, what must be held in each control area, each region and the system."""

    area: float
    region: float
    system: float = 1.0


NO_REQUIREMENT = Shares(0.0, 0.0, 0.0)
_ALL = slice(None)


@dataclass(frozen=True)
class Geography:
    """Labels by zone."""

    control_areas: pd.Series
    regions: pd.Series
    pools: pd.Series
    """Flows may change between the zones of a pool."""


@dataclass(frozen=True)
class Procurement:
    """The dispatch afterwards, what was given up to reach it, and the cost in EUR."""

    dispatch: Dispatch
    rationing: Floats
    shut_down: Floats
    shortfall: dict[str, Floats]
    cost: float


def commitment_cost(units: pd.DataFrame, online: Floats) -> float:
    """Fixed costs and starts, where the week's last hour precedes its first."""
    starts = (online - np.roll(online, 1, axis=0)).clip(min=0)
    return float((online @ units["fixed_cost"] + starts @ units["start_cost"]).sum())


def _offer_trade(lp: Builder, week: Week, before: Dispatch, pricing: Pricing) -> list[Integers]:
    """More and less import from the outside neighbours, who bid like thermal units."""
    found = []
    for (way, sign), end in zip(DIRECTIONS.items(), week.trade_range[::-1], strict=True):
        price = offer_price(
            way,
            cost=week.system.trade_prices(week.times).to_numpy(),
            price=week.price_at(week.system.neighbours),
            mark_up=pricing.mark_ups.redispatch,
            rationing=pricing.penalties.load_shedding,
        )
        room = (sign * (end - before.trade)).clip(min=0)
        found.append(lp.variables(room.shape, upper=room, cost=sign * price))
    return found


class _Program:
    """The variables of one week: hours x units, zones or corridors."""

    def __init__(self, week: Week, before: Dispatch, where: Geography, pricing: Pricing) -> None:
        self.week, self.before, self.where, self.lp = week, before, where, Builder()
        units, lp = week.units, self.lp
        self.committed = units["committed"].to_numpy()
        mark_up = np.where(units["thermal"], pricing.mark_ups.redispatch, 1.0)
        rationing = pricing.penalties.load_shedding
        up, down = (
            offer_price(
                way,
                cost=week.cost,
                price=week.price_at(units),
                mark_up=mark_up,
                rationing=rationing,
            )
            for way in DIRECTIONS
        )
        room = (units["count"].to_numpy() * week.ceiling - before.output).clip(min=0)
        self.raised = lp.variables(room.shape, upper=room, cost=up)
        self.lowered = lp.variables(
            room.shape, upper=(before.output - week.least).clip(min=0), cost=-down
        )
        self.rationing = lp.variables(week.price.shape, upper=before.served, cost=rationing)
        self.shut_down = lp.variables(
            week.price.shape, upper=before.inflexible, cost=-shut_down_price(week.price)
        )
        self.online = lp.variables(
            (len(week.times), self.committed.sum()),
            upper=units["count"][self.committed],
            cost=units["fixed_cost"][self.committed],
        )
        self.imported, self.exported = _offer_trade(lp, week, before, pricing)
        free = room_within(week.grid, before.flow, where.pools)
        self.forward = lp.variables(before.flow.shape, upper=free[:, 0])
        self.backward = lp.variables(before.flow.shape, upper=free[:, 1])

    def of_flows(self, matrix: Floats, hours: Integers | slice = _ALL) -> tuple[Term, Term]:
        """The terms of `matrix` times the change in flow."""
        return (csr_array(matrix), self.forward[hours]), (csr_array(-matrix), self.backward[hours])


def _balance_zones(p: _Program) -> None:
    """raised - lowered + rationing - shut_down + change in trade = change in exports, by zone"""
    in_zone = membership(p.week.units["zone"], p.week.system.zones.index)
    changes = (in_zone, p.raised), (-in_zone, p.lowered), (1, p.rationing), (-1, p.shut_down)
    abroad = membership(p.week.system.neighbours["zone"], p.week.system.zones.index)
    traded = (abroad, p.imported), (-abroad, p.exported)
    p.lp.rows(*changes, *traded, *p.of_flows(-p.week.grid.exports), equal=0.0)


def _follow_grid(p: _Program) -> None:
    """change in flow = PTDF x change in net AC exports, and no pool's net position changes"""
    pools = p.week.grid.pool_exports(p.where.pools)
    for hours, loops in p.week.grid.topologies():
        p.lp.rows(*p.of_flows(np.vstack([loops, pools]), hours), equal=0.0)


def _limit_output(p: _Program) -> None:
    """online a p_min <= output + raised - lowered <= online a p_max"""
    at = p.committed
    change, output = ((1, p.raised[:, at]), (-1, p.lowered[:, at])), p.before.output[:, at]
    p.lp.rows(*change, (-p.week.ceiling[:, at], p.online), upper=-output)
    p.lp.rows(*change, (-p.week.floor[:, at], p.online), lower=-output)


def _count_starts(p: _Program) -> None:
    """start(t) >= online(t) - online(t-1), where the last hour precedes the first"""
    starts = p.lp.variables(p.online.shape, cost=p.week.units["start_cost"][p.committed])
    p.lp.rows((1, starts), (-1, p.online), (1, np.roll(p.online, 1, axis=0)), lower=0.0)


def _count_reserve(p: _Program, direction: str, held: Integers, shortfall: Integers) -> None:
    """held <= shortfall + storage + the sum of (online a p_max - output) in each area

    Downward, the sum is of (output - the larger of online a p_min and must-run).
    """
    week, at, sign = p.week, p.committed, DIRECTIONS[direction]
    area, areas = week.system.zones["area"], week.system.areas
    of_unit = week.units["zone"].map(area)
    weight = sign * week.serves(direction)
    limit = weight * (week.ceiling if direction == "up" else week.floor)
    fixed = limit * np.where(at, 0.0, week.units["count"]) - weight * p.before.output
    stored = week.storage_room[direction] @ membership(week.storage["zone"].map(area), areas).T
    rows = p.lp.rows(
        (1, held), (-1, shortfall), upper=fixed @ membership(of_unit, areas).T + stored
    )
    rows = rows[:, areas.get_indexer(of_unit)]
    p.lp.add(rows, (weight, p.raised), (-weight, p.lowered))
    p.lp.add(rows[:, at], (-limit[:, at], p.online))
    if direction == "down":
        _keep_must_run(p, rows)


def _keep_must_run(p: _Program, rows: Integers) -> None:
    """beyond >= must-run - online a p_min, which `rows` do not count as reserve"""
    week = p.week
    bound = week.least.any(axis=0) & (week.serves("down") > 0)
    beyond = p.lp.variables((len(rows), bound.sum()))
    least = p.lp.rows((1, beyond), lower=week.least[:, bound])
    online = p.online[:, bound[p.committed]]
    p.lp.add(least[:, p.committed[bound]], (week.floor[:, bound & p.committed], online))
    p.lp.add(rows[:, bound], (1, beyond))


def _meet_requirements(p: _Program, needed: Floats, shares: Shares) -> Integers:
    """held >= share x requirement, for each control area, each region and the system"""
    held, system = p.lp.variables(needed.shape), p.week.system
    for labels, share in ((p.where.control_areas, shares.area), (p.where.regions, shares.region)):
        of_area = labels.groupby(system.zones["area"]).first()[system.areas]
        within = membership(of_area, of_area.unique())
        p.lp.rows((within, held), lower=share * needed @ within.T)
    p.lp.rows(total(held), lower=shares.system * needed.sum(axis=1, keepdims=True))
    return held


def _in_mw(p: _Program, problem: Problem) -> Floats:
    """The MW that each column stands for. The week is solved in half the time that way."""
    scale = np.ones(len(problem.cost))
    scale[p.online] = p.week.units["p_max"][p.committed].clip(lower=1.0)
    return scale


def _flows_after(p: _Program, x: Floats, engine: Engine) -> Floats:
    """The program ignores losses, as the market does, so its flows are rerouted likewise."""
    grid, flow = p.week.grid, p.before.flow + x[p.forward] - x[p.backward]
    return least_loss_flows(grid, flow, room_within(grid, flow, p.where.pools), engine)


def procure(
    week: Week,
    before: Dispatch,
    *,
    shares: Shares,
    where: Geography,
    pricing: Pricing,
    engine: Engine,
) -> Procurement:
    """The cheapest change to `before` that holds the reserve. Its cost is net of `before`'s own."""
    p = _Program(week, before, where, pricing)
    _balance_zones(p)
    _follow_grid(p)
    _limit_output(p)
    _count_starts(p)
    shortfall = {}
    for direction in DIRECTIONS:
        needed = week.system.required(direction).loc[week.times].to_numpy()
        penalty = pricing.penalties.unprovided_frr
        shortfall[direction] = p.lp.variables(needed.shape, upper=needed, cost=penalty)
        held = _meet_requirements(p, needed, shares)
        _count_reserve(p, direction, held, shortfall[direction])

    problem = p.lp.problem()
    true_cost = problem.cost.copy()
    for columns in (p.raised, p.shut_down, p.online, p.forward, p.backward, p.imported, p.exported):
        problem.cost[columns] += TIE_BREAK
    what = f"reserve procurement in the week from {week.times[0]:%Y-%m-%d}"
    x = engine.solve(replace(problem, scale=_in_mw(p, problem)), what, series="redispatch").x
    online = before.online.copy()
    online[:, p.committed] = x[p.online]
    paid = commitment_cost(week.units, before.online)
    return Procurement(
        dispatch=Dispatch(
            output=before.output + x[p.raised] - x[p.lowered],
            online=online,
            served=(before.served - x[p.rationing]).clip(min=0),
            inflexible=(before.inflexible - x[p.shut_down]).clip(min=0),
            flow=_flows_after(p, x, engine),
            trade=before.trade + x[p.imported] - x[p.exported],
        ),
        rationing=x[p.rationing],
        shut_down=x[p.shut_down],
        shortfall={direction: x[columns] for direction, columns in shortfall.items()},
        cost=float(true_cost @ x) - paid,
    )
