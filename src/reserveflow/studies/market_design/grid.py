"""Zones and corridors as the matrices that every market stage uses."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from reserveflow.market.model.capability import Capability
from reserveflow.solver.builder import Builder
from reserveflow.solver.problem import Floats, Integers
from reserveflow.system.flows import incidence, loops_by_step
from reserveflow.system.tables import System


@dataclass(frozen=True)
class Grid:
    """The network. Zones, areas and corridors are numbered in the order of their tables."""

    areas: pd.Index
    corridors: pd.Index
    area: Integers
    """The area of each zone."""
    start: Integers
    end: Integers
    forward: Floats
    backward: Floats
    imports: csr_array
    """Zones by corridors: flows to net imports."""
    loops: csr_array
    """DC power flow holds where `loops @ flow = 0`."""
    loading: csr_array
    """The elements of a domain by corridors."""
    ram: Floats

    @property
    def crosses(self) -> Floats:
        """1 for each corridor that joins two areas, 0 for the others."""
        return (self.area[self.start] != self.area[self.end]).astype(float)

    def with_capacity(self, corridor: int, capacity: float) -> Self:
        """The same grid with one corridor's capacity replaced, in both directions."""
        chosen = np.arange(len(self.corridors)) == corridor
        return replace(
            self,
            forward=np.where(chosen, capacity, self.forward),
            backward=np.where(chosen, capacity, self.backward),
        )

    @property
    def ntc(self) -> Floats:
        """The capacity of each way: all corridors forward, then all backward."""
        return np.concatenate([self.forward, self.backward])

    def _ends(self) -> tuple[Integers, Integers]:
        """The area that each way leaves, and the area that it enters."""
        start, end = self.area[self.start], self.area[self.end]
        return np.concatenate([start, end]), np.concatenate([end, start])

    def neighbours(self) -> tuple[Integers, Integers]:
        """Each pair of areas that a corridor joins, in both orders."""
        ends = np.stack(self._ends())
        first, second = np.unique(ends[:, ends[0] != ends[1]], axis=1)
        return first, second

    def ways(self, source: Integers, sink: Integers) -> csr_array:
        """Pairs of areas by ways: 1 where the way leads from the pair's `source` to its `sink`."""
        leaves, enters = self._ends()
        return csr_array((source[:, None] == leaves) & (sink[:, None] == enters), dtype=float)


def make_grid(system: System, times: pd.DatetimeIndex | None = None) -> Grid:
    """The network at its mean NTCs over `times`, with the outages and the domain of the first."""
    zones, corridors = system.zones.index, system.corridors
    able = Capability(system, system.times if times is None else times)
    (loading, ram), (state, loops) = able.elements(), loops_by_step(system, able.times)
    return Grid(
        areas=system.areas,
        corridors=corridors.index,
        area=system.areas.get_indexer(system.zones["area"]),
        start=zones.get_indexer(corridors["from_zone"]),
        end=zones.get_indexer(corridors["to_zone"]),
        forward=able.ntc["forward"].mean(axis=0),
        backward=able.ntc["backward"].mean(axis=0),
        imports=csr_array(-incidence(system).to_numpy()),
        loops=csr_array(loops[state[0]]),
        loading=csr_array(loading[0]),
        ram=ram[0],
    )


def flows(
    lp: Builder, grid: Grid, *, copies: tuple[int, ...] = (), usable: Floats | float = 1.0
) -> Integers:
    """Add a flow for each corridor, in each of `copies` of the grid (8k to 8p, 12g, 12h).

    -usable x backward <= flow <= usable x forward
    flow = PTDF @ net AC exports, on corridors with a PTDF row
    loading @ flow <= ram, for the elements of a domain
    """
    shape = (*copies, len(grid.corridors))
    flow = lp.variables(shape, lower=-usable * grid.backward, upper=usable * grid.forward)
    lp.rows((grid.loops, flow), equal=0)
    lp.rows((grid.loading, flow), upper=grid.ram)
    return flow
