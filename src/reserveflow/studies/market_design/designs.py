"""The ways to schedule energy and reserve before the wind is known."""

from dataclasses import dataclass

import numpy as np

from reserveflow.solver.builder import Builder, membership, total
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats, Integers
from reserveflow.studies.market_design.balancing import real_time
from reserveflow.studies.market_design.grid import flows
from reserveflow.studies.market_design.market import Market, Schedule
from reserveflow.studies.market_design.repeatable import TIE, ranked
from reserveflow.studies.market_design.wind import Outlook

EXCHANGE = 0.01
"""EUR per MW of reserve or energy sent elsewhere, so that of equal offers the one at home wins.
Otherwise a tie could fill a corridor that balancing needs. No reported cost includes it."""


@dataclass(frozen=True)
class _DayAhead:
    output: Integers
    flow: Integers
    gap: Integers

    def schedule(
        self, x: Floats, reserve: Floats, shortfall: float = 0.0, room: float = 0.0
    ) -> Schedule:
        gap = float(x[self.gap].sum())
        return Schedule(x[self.output], reserve.clip(min=0), gap, shortfall, room)


def _solve(lp: Builder, stage: str, engine: Engine) -> Floats:
    return engine.solve(lp.problem(), f"the {stage}", series=stage).x


def _day_ahead(
    lp: Builder,
    market: Market,
    *,
    wind: Floats,
    wind_cost: Floats | float,
    gap_price: float,
    lower: Floats | float = 0.0,
    withheld: Floats | float = 0.0,
    usable: Floats | float = 1.0,
) -> _DayAhead:
    """Schedule energy (8b, 9b, 12b).

    p + wind scheduled + net import + unserved - unplaced = load
    lower <= p <= capacity - withheld        wind scheduled <= wind
    """
    units = market.units
    upper = np.maximum(units.capacity - withheld, lower)
    output = lp.variables(len(upper), lower=lower, upper=upper, cost=ranked(units.cost))
    scheduled = lp.variables(len(wind), upper=wind, cost=wind_cost)
    limit = np.stack([market.load.clip(min=0), np.full(len(market.load), np.inf)])
    gap = lp.variables(limit.shape, upper=limit, cost=gap_price)
    flow = flows(lp, market.grid, usable=usable)
    lp.rows(
        (units.by_zone, output),
        (market.wind.by_zone, scheduled),
        (1, gap[0]),
        (-1, gap[1]),
        (market.grid.imports, flow),
        equal=market.load,
    )
    return _DayAhead(output, flow, gap)


def _for_expected_wind(
    lp: Builder, market: Market, outlook: Outlook, **limits: Floats
) -> _DayAhead:
    """The energy market of the deterministic designs, within the `limits` of `_day_ahead`.

    Ties go to small flows: flow = forward - backward, each at a token charge.
    """
    ahead = _day_ahead(
        lp,
        market,
        wind=outlook.expected,
        wind_cost=market.wind.cost,
        gap_price=market.value_of_lost_load,
        **limits,
    )
    forward, backward = lp.variables((2, len(ahead.flow)), cost=EXCHANGE)
    lp.rows((1, ahead.flow), (-1, forward), (1, backward), equal=0)
    return ahead


def _reserves(lp: Builder, market: Market, *, credit: Floats | float = 0.0) -> Integers:
    """Up and down reserve within each unit's offer (8g, 8h): 0 <= R <= offer."""
    up, down = market.offer_price
    prices = np.stack([ranked(up, power=0.9), ranked(down, power=0.8) - credit])
    return lp.variables(market.offer.shape, upper=market.offer, cost=prices)


def _headroom(lp: Builder, market: Market, output: Integers, reserve: Integers) -> None:
    """p + up <= capacity, and p - down >= 0 (8e, 8f)."""
    lp.rows((1, output), (1, reserve[0]), upper=market.units.capacity)
    lp.rows((1, output), (-1, reserve[1]), lower=0)


def stochastic(market: Market, wind: Floats, engine: Engine) -> Schedule:
    """Model 8: least expected cost over the equally likely scenarios of `wind`, in MW.

    Real-time output is p - down + raised, with raised <= up + down. That is 8i and 8j in
    half the rows, and it makes down reserve earn the energy cost that `raised` pays back.
    """
    lp = Builder()
    ahead = _day_ahead(
        lp, market, wind=market.wind.capacity, wind_cost=0.0, gap_price=market.gap_price
    )
    reserve = _reserves(lp, market, credit=market.units.cost)
    _headroom(lp, market, ahead.output, reserve)
    zones = len(market.load)
    floor = lp.variables(zones, lower=-np.inf)
    by_zone = market.units.by_zone
    lp.rows((by_zone, ahead.output), (-by_zone, reserve[1]), (-1, floor), equal=0)
    units = np.flatnonzero(market.offer.any(axis=0))
    stage = real_time(lp, market, wind, units=units, demand=market.load, weight=1 / len(wind))
    lp.add(stage.balance, (1, floor))
    lp.rows((1, stage.raised), (-1, reserve[0, units]), (-1, reserve[1, units]), upper=0)
    x = _solve(lp, "stochastic clearing", engine)
    return ahead.schedule(x, x[reserve])


def co_optimised(market: Market, outlook: Outlook, engine: Engine) -> Schedule:
    """Model 9: energy and reserve together, for the expected wind.

    sum of R + shortfall = requirement of the whole portfolio, up and down (9h, 9i)
    """
    lp = Builder()
    ahead = _for_expected_wind(lp, market, outlook)
    reserve = _reserves(lp, market)
    _headroom(lp, market, ahead.output, reserve)
    shortfall = lp.variables((2, 1), cost=market.shortfall_price)
    lp.rows(total(reserve), (1, shortfall), equal=outlook.portfolio[:, None])
    x = _solve(lp, "co-optimised clearing", engine)
    return ahead.schedule(x, x[reserve], float(x[shortfall].sum()))


def _area_requirements(
    lp: Builder, market: Market, outlook: Outlook, reserve: Integers, room: Integers
) -> Integers:
    """Meet each area's requirement at home or from a neighbour, and return the shortfall.

    sum of R in an area = kept + sold
    kept + bought + shortfall = requirement (11e, 11f)
    sold to a neighbour <= `room` on the ways that its activation would flow (11g, 11h)
    """
    grid, areas = market.grid, range(len(market.grid.areas))
    seller, buyer = grid.neighbours()
    sold = lp.variables((2, len(seller)), cost=EXCHANGE)
    kept = lp.variables(outlook.by_area.shape)
    penalty = ranked(np.full(len(areas), market.shortfall_price))
    shortfall = lp.variables(kept.shape, cost=penalty)
    at_home = membership(grid.area[market.units.zone], areas)
    lp.rows((at_home, reserve), (-1, kept), (-membership(seller, areas), sold), equal=0)
    lp.rows((1, kept), (membership(buyer, areas), sold), (1, shortfall), equal=outlook.by_area)
    lp.rows((1, sold[0]), (-grid.ways(seller, buyer), room), upper=0)
    lp.rows((1, sold[1]), (-grid.ways(buyer, seller), room), upper=0)
    return shortfall


def co_optimised_by_area(market: Market, outlook: Outlook, engine: Engine) -> Schedule:
    """Model 9 with the area requirements of model 11, which the paper leaves as future work.

    The market chooses the room for reserve, in place of a share X:
    flow + room forward <= forward NTC        -flow + room backward <= backward NTC
    """
    lp = Builder()
    ahead = _for_expected_wind(lp, market, outlook)
    reserve = _reserves(lp, market)
    _headroom(lp, market, ahead.output, reserve)
    room = lp.variables((2, len(ahead.flow)), cost=TIE)
    lp.rows((1, ahead.flow), (1, room[0]), upper=market.grid.forward)
    lp.rows((-1, ahead.flow), (1, room[1]), upper=market.grid.backward)
    shortfall = _area_requirements(lp, market, outlook, reserve, room.ravel())
    x = _solve(lp, "co-optimised clearing by area", engine)
    return ahead.schedule(x, x[reserve], float(x[shortfall].sum()), float(x[room].sum()))


def _reserve_market(
    market: Market, outlook: Outlook, room: Floats, engine: Engine
) -> tuple[Floats, float]:
    """Model 11: each area's requirement at the least price. Returns reserves and shortfall.

    up + down <= capacity (11d)
    """
    lp = Builder()
    reserve = _reserves(lp, market)
    lp.rows((1, reserve[0]), (1, reserve[1]), upper=market.units.capacity)
    fixed = lp.variables(len(room), lower=room, upper=room)
    shortfall = _area_requirements(lp, market, outlook, reserve, fixed)
    x = _solve(lp, "reserve market", engine)
    return x[reserve].clip(min=0), float(x[shortfall].sum())


def sequential(market: Market, outlook: Outlook, share: Floats, engine: Engine) -> Schedule:
    """Models 11 and 12: reserve on `share` of each corridor, then energy on the rest."""
    room = np.tile(share, 2) * market.grid.ntc
    reserve, shortfall = _reserve_market(market, outlook, room, engine)
    lp = Builder()
    ahead = _for_expected_wind(
        lp, market, outlook, lower=reserve[1], withheld=reserve[0], usable=1 - share
    )
    x = _solve(lp, "energy market", engine)
    return ahead.schedule(x, reserve, shortfall, float(room.sum()))
