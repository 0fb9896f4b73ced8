"""Activation in merit order, within the capacity left on corridors (equations 15 to 18).

Quarter-hours are independent. One program holds several of them side by side, in lanes, and
is solved again and again while each lane moves on by one, so that its basis stays useful.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from reserveflow.solver.builder import Builder, membership
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats, Integers, Solution
from reserveflow.studies.balancing.offers import Offers
from reserveflow.studies.balancing.prices import TIE_BREAK
from reserveflow.studies.balancing.transmission import FLOW, LOAD, Grid, of_parts, part_limits, room

LANES = 4
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Activation:
    """Arrays with a row per quarter-hour."""

    accepted: dict[str, Floats]
    """MW by kind of offer."""
    flow: Floats
    price: Floats
    """EUR/MWh by zone."""
    traded: Floats
    """The change in flow; between pools on a meshed grid, the part of the held capacity used."""


def cost_of(offers: dict[str, Offers], accepted: dict[str, Floats]) -> float:
    """EUR per hour, summed over the quarter-hours, for the kinds in `offers`."""
    return float(sum(o.sign * (o.price * accepted[kind]).sum() for kind, o in offers.items()))


class _Program:
    """Variables and rows for `lanes` quarter-hours; bounds and costs are patched in."""

    def __init__(
        self, grid: Grid, loops: Floats, pools: pd.Series, sign: Floats, zone: Integers, lanes: int
    ) -> None:
        self.grid, self.lp = grid, Builder()
        self.contracted = grid.meshed & grid.closed(pools)
        self.accepted = self.lp.variables((lanes, len(zone)))
        self.parts = self.lp.variables((lanes, len(FLOW), len(grid.loss)), cost=TIE_BREAK)
        self.traded = self.lp.variables((lanes, self.contracted.sum()))
        self.balance = self._balance_zones(sign, zone)
        self._follow_ptdf(loops)
        self._close_borders(pools)
        self.problem = self.lp.problem()

    def _balance_zones(self, sign: Floats, zone: Integers) -> Integers:
        """up - down - change in exports - half the change in its corridors' losses = imbalance"""
        exports = self.grid.exports
        return self.lp.rows(
            (csr_array(membership(zone, range(len(exports))) * sign), self.accepted),
            *of_parts(-exports, FLOW, self.parts),
            *of_parts(-np.abs(exports) * self.grid.loss / 2, LOAD, self.parts),
            equal=0.0,
        )

    def _follow_ptdf(self, loops: Floats) -> None:
        """change in flow = PTDF x change in net AC exports"""
        self.lp.rows(*of_parts(loops, FLOW, self.parts), equal=0.0)

    def _close_borders(self, pools: pd.Series) -> None:
        """change in a pool's exports over meshed corridors = what it trades on held capacity"""
        exports = self.grid.pool_exports(pools)
        traded = csr_array(-exports[:, self.contracted]), self.traded
        self.lp.rows(*of_parts(exports, FLOW, self.parts), traded, equal=0.0)

    def solve(self, flow: Floats, engine: Engine, what: str) -> Solution:
        """Solve with losses = loss x |flow| exactly.

        At a negative price the program would waste energy by running a corridor both ways at
        once. Such a corridor is held to the direction of its net flow, and solved again.
        """
        lower, upper = self.problem.lower, self.problem.upper
        lower[self.parts] = 0.0
        while True:
            solution = engine.solve(self.problem, what, series="activation")
            parts = solution.x[self.parts]
            after = flow + FLOW @ parts
            wasted = self.grid.loss * (LOAD @ parts - np.abs(after) + np.abs(flow)) > _TOLERANCE
            blocked = False
            for way, less, more in ((after >= 0, 0, 3), (after < 0, 2, 1)):
                undone, barred = (self.parts[:, part][wasted & way] for part in (less, more))
                blocked |= bool((lower[undone] < upper[undone]).any() or upper[barred].any())
                lower[undone], upper[barred] = upper[undone], 0.0
            if not blocked:
                return solution


def activate(
    grid: Grid,
    *,
    offers: dict[str, Offers],
    imbalance: Floats,
    flow: Floats,
    pools: pd.Series,
    engine: Engine,
    held: Floats | None = None,
    what: str = "activation",
) -> Activation:
    """Cover `imbalance`, which is quarter-hours x zones and positive for a shortage.

    Between `pools`, exchange moves only within `held`: quarter-hours x ways x corridors.
    """
    kinds = offers.values()
    volume = np.hstack([o.volume for o in kinds])
    cost = np.hstack([o.sign * o.price + o.reluctance for o in kinds])
    sign = np.concatenate([np.full(len(o.zone), o.sign) for o in kinds])
    offered = (volume > 0).any(axis=0)
    zone = np.concatenate([o.zone for o in kinds])
    volume, cost = volume[:, offered], cost[:, offered]
    free = room(grid, flow)
    held = np.zeros_like(free) if held is None else held
    limits = part_limits(
        flow, np.where(grid.closed(pools) & ~grid.meshed, np.minimum(free, held), free)
    )

    accepted, price = np.zeros((len(imbalance), len(sign))), np.zeros_like(imbalance)
    moved, traded = np.zeros((2, *flow.shape))
    for steps, loops in grid.topologies():
        lanes = min(LANES, len(steps))
        p = _Program(grid, loops, pools, sign[offered], zone[offered], lanes)
        problem, contracts = p.problem, held[:, :, p.contracted]
        engine.forget()
        for at in np.resize(steps, (lanes, -(-len(steps) // lanes))).T:
            problem.upper[p.accepted], problem.cost[p.accepted] = volume[at], cost[at]
            problem.upper[p.parts] = limits[at]
            problem.upper[p.traded], problem.lower[p.traded] = contracts[at, 0], -contracts[at, 1]
            problem.row_lower[p.balance] = problem.row_upper[p.balance] = imbalance[at]
            solution = p.solve(flow[at], engine, what)
            accepted[np.ix_(at, offered)] = solution.x[p.accepted]
            moved[at] = traded[at] = FLOW @ solution.x[p.parts]
            traded[np.ix_(at, p.contracted)] = solution.x[p.traded]
            price[at] = solution.duals[p.balance]
    by_kind = np.split(accepted, np.cumsum([len(o.zone) for o in kinds])[:-1], axis=1)
    if "rationing" in offers:  # a zone that rations all of its shortage would ration more too
        price = np.minimum(price, offers["rationing"].price)
    return Activation(dict(zip(offers, by_kind, strict=True)), flow + moved, price, traded)
