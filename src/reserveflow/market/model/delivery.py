"""Where activated reserve flows, by the PTDFs.

An area's imbalance is spread over its zones as its load is. Reserve flows from its zone to that
spread, and reserve that crosses a border flows on from one area's spread to the next one's. The
room that an element needs is the sum of all the legs that load it, so any mix of them fits.
"""

from functools import cache

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.solver.problem import Floats
from reserveflow.system.domain import by_flow, places
from reserveflow.system.flows import incidence, ptdf_without
from reserveflow.system.tables import DIRECTIONS, WAYS

_NOTHING = 1e-9


class Legs:
    """The net positions that one MW makes on each leg."""

    def __init__(self, data: CaseData) -> None:
        system = data.system
        zones, self._data = system.zones, data
        part = zones.groupby(["area", "grid"]).ngroup().to_numpy()
        load = system.mean_load[zones.index].to_numpy() + _NOTHING
        spread = (part[:, None] == part) * load[:, None]
        inner = np.zeros((len(places(system)), len(zones)))
        inner[: len(zones)] = np.eye(len(zones)) - spread / spread.sum(axis=0)
        across = by_flow(system) - inner @ incidence(system).to_numpy()
        self.zones = zones.index[np.bincount(part)[part] > 1]
        """Those that share an area with others."""
        inner = inner[:, zones.index.get_indexer(self.zones)]
        across = across[:, system.corridors.index.get_indexer(data.borders.index)]
        self._legs = {
            **{name: sign * inner for name, sign in DIRECTIONS.items()},
            **{way: sign * across for way, sign in zip(WAYS, (1, -1), strict=True)},
        }
        self._ptdf = cache(self._corridor_ptdf)

    @property
    def items(self) -> dict[str, pd.Index]:
        """The zones with upward and downward reserve, and the borders that hold room each way."""
        borders = self._data.borders.index
        return dict.fromkeys(DIRECTIONS, self.zones) | dict.fromkeys(WAYS, borders)

    def loading(self, ptdf: Floats, leg: str) -> Floats:
        """... x elements x items: the MW that one MW adds. Relief counts for nothing."""
        added = ptdf @ self._legs[leg]
        return np.where(added > _NOTHING, added, 0.0)

    def _corridor_ptdf(self, out: tuple[bool, ...]) -> Floats:
        data = self._data
        ptdf = ptdf_without(data.system, data.out_of_service.columns[list(out)])
        return np.pad(ptdf, ((0, 0), (0, data.system.hubs.index.nunique())))

    def corridor_ptdf(self, out: np.ndarray, way: str) -> Floats:
        """Of the corridors with a PTDF row; by step too, if any of them can be out of service."""
        ptdf = np.array([self._ptdf(tuple(row)) for row in out]) if out.size else self._ptdf(())
        return ptdf if way == "forward" else -ptdf
