"""A flow-based domain as arrays, and what loads an element that is given by its PTDFs."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from reserveflow.system.period import HOUR
from reserveflow.system.tables import System, exports


def moments(stamps: pd.DatetimeIndex, times: pd.DatetimeIndex) -> pd.Series:
    """For each of `times`, the latest of `stamps` within its hour; NaT if there is none."""
    latest = pd.Series(stamps, stamps).sort_index().reindex(times, method="ffill")
    return latest.where(latest >= times.floor(HOUR))


def places(system: System) -> pd.Index:
    """What a PTDF may be given for: the zones, then the virtual hubs."""
    return system.zones.index.append(system.hubs.index.unique())


def by_flow(system: System) -> np.ndarray:
    """Places x corridors: the net positions that one MW on each corridor makes.

    An AC corridor makes net AC exports, and its hub stands for the zone beyond it. A DC corridor
    with a hub moves its power from the zone's shift key to that hub.
    """
    names, corridors = places(system), system.corridors
    is_ac = (corridors["type"] == "AC").to_numpy()
    matrix = exports(names, corridors) * is_ac
    for hub, corridor, zone, sign in system.hubs.itertuples():
        at = corridors.index.get_loc(corridor)
        matrix[names.get_indexer([hub, zone]), at] += sign, -sign * (not is_ac[at])
    return matrix


class Elements(NamedTuple):
    """The elements of some steps. An unused slot has no PTDFs and a margin of 1 MW."""

    ptdf: np.ndarray
    """Steps x slots x places."""
    ram: np.ndarray


class Domain:
    """The rows that hold in each step stand side by side in slots, those without a time first."""

    def __init__(self, system: System) -> None:
        table, times = system.domain, system.times
        ptdf = table.reindex(columns=places(system), fill_value=0.0).to_numpy()
        self._ptdf = np.vstack([ptdf, np.zeros(ptdf.shape[1])])
        self._ram = np.append(table["ram"], 1.0)
        self.names = table.index.get_level_values("element")
        stamps = pd.DatetimeIndex(table.index.get_level_values("time"))
        always, timed = np.flatnonzero(stamps.isna()), np.flatnonzero(stamps.notna())
        group, distinct = pd.factorize(stamps[timed])
        slot = pd.Series(group).groupby(group).cumcount().to_numpy()
        by_stamp = np.full((len(distinct) + 1, slot.max(initial=-1) + 1), -1)
        by_stamp[group, slot] = timed
        at = (
            distinct.get_indexer(moments(distinct, times))
            if len(timed)
            else np.zeros(len(times), int)
        )
        self.rows = np.hstack([np.tile(always, (len(times), 1)), by_stamp[at]])
        """Steps x slots: the row of the system's table, or -1."""
        self.slots = pd.Index([f"slot {n}" for n in range(self.rows.shape[1])], dtype="str")

    def at(self, steps: slice | np.ndarray) -> Elements:
        return Elements(self._ptdf[self.rows[steps]], self._ram[self.rows[steps]])
