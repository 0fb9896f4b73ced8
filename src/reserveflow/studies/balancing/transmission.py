"""Changes to scheduled flows: the room for them, their losses and the borders they may cross."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from reserveflow.market.model.capability import Capability
from reserveflow.solver.builder import Builder, Term, membership
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats, Integers
from reserveflow.system.flows import incidence, loops_by_step
from reserveflow.system.period import DAY, QUARTERS

FLOW = np.array([1.0, 1.0, -1.0, -1.0])
LOAD = np.array([-1.0, 1.0, -1.0, 1.0])
"""A change has four parts: less backward, more forward, less forward and more backward flow.
These are the effects of each on the flow, and on its absolute value."""
_STAY = 1e-5
"""MW of loss that it must save to reroute one MW."""


@dataclass(frozen=True)
class Grid:
    """Matrices with a column per corridor, and vectors by corridor."""

    exports: Floats
    loops: list[Floats]
    state: Integers
    """By step, which of `loops` holds."""
    loss: Floats
    limits: Floats
    """Steps x (forward, backward) x corridors."""
    meshed: np.ndarray
    """Whether a PTDF row sets the flow."""
    grids: pd.Series
    """Each zone's synchronous grid."""

    def at(self, steps: Integers) -> "Grid":
        return replace(self, state=self.state[steps], limits=self.limits[steps])

    def by_quarter(self) -> "Grid":
        return self.at(np.arange(len(self.state)).repeat(QUARTERS))

    def topologies(self) -> Iterator[tuple[Integers, Floats]]:
        """The steps that have the same corridors out, and their loop equations."""
        for state in np.unique(self.state):
            yield np.flatnonzero(self.state == state), self.loops[state]

    def closed(self, pools: pd.Series) -> np.ndarray:
        """Whether a corridor joins two pools."""
        return pools.factorize()[0] @ self.exports != 0

    def pool_exports(self, pools: pd.Series) -> Floats:
        """A row for each pool and synchronous grid: its exports over meshed, closed corridors."""
        parts = pd.MultiIndex.from_arrays([pools, self.grids]).factorize()[0]
        rows = membership(parts, np.unique(parts)) @ self.exports
        rows = rows * (self.meshed & self.closed(pools))
        return rows[rows.any(axis=1)]


def make_grid(able: Capability, flow: Floats, *, flow_based: bool) -> Grid:
    """The grid in the hours of `able`, after a market that set `flow`."""
    system, corridors = able.system, able.system.corridors
    state, loops = loops_by_step(system, able.times)
    return Grid(
        exports=incidence(system).to_numpy(),
        loops=[rows[: None if flow_based else 0] for rows in loops],
        state=state,
        loss=corridors["loss"].to_numpy(),
        limits=able.limits(flow, flow_based=flow_based),
        meshed=corridors.index.isin(system.ptdf.index) & flow_based,
        grids=system.zones["grid"],
    )


def room(grid: Grid, flow: Floats) -> Floats:
    """Steps x (forward, backward) x corridors: how far each flow may move."""
    return (grid.limits - np.stack([flow, -flow], axis=1)).clip(min=0)


def room_within(grid: Grid, flow: Floats, pools: pd.Series) -> Floats:
    """`room`, with none between `pools` but for the loop flows of a meshed grid."""
    closed = grid.closed(pools)
    return room(grid, flow) * (~closed | (grid.meshed & ~closed.all()))


def part_limits(flow: Floats, free: Floats) -> Floats:
    """Steps x parts x corridors, for flows that may move by `free`."""
    less = np.minimum(np.stack([-flow, flow], axis=1).clip(min=0), free)
    more = free - less
    return np.stack([less[:, 0], more[:, 0], less[:, 1], more[:, 1]], axis=1)


def of_parts(matrix: Floats, effect: Floats, parts: Integers) -> list[Term]:
    """The terms of `matrix` times the change in flow (`FLOW`) or in absolute flow (`LOAD`)."""
    return [(csr_array(matrix * sign), parts[:, i]) for i, sign in enumerate(effect)]


def least_loss_flows(grid: Grid, flow: Floats, free: Floats, engine: Engine) -> Floats:
    """The flows with the least losses that leave every zone's net export as it is.

    A market without losses is indifferent to routes, and may send power round a ring of
    cables. Activation would take the losses saved by undoing that for free energy.
    """
    if not grid.loss.any():
        return flow
    limits, after = part_limits(flow, free), flow.copy()
    for steps, loops in grid.topologies():
        for day in np.split(steps, range(DAY, len(steps), DAY)):
            lp, upper = Builder(), limits[day]
            parts = lp.variables(upper.shape, upper=upper, cost=np.outer(LOAD, grid.loss) + _STAY)
            lp.rows(*of_parts(np.vstack([grid.exports, loops]), FLOW, parts), equal=0.0)
            after[day] += FLOW @ engine.solve(lp.problem(), "the flows with least losses").x[parts]
    return after
