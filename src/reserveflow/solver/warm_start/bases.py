"""The simplex bases of a solved case, from which a similar case can start.

A basis is kept by the names of its variables and constraints, so it fits a case that has others.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reserveflow.solver.warm_start.statuses import ABSENT, Statuses
from reserveflow.workflow.output import atomic


@dataclass(frozen=True)
class Bases:
    starts: pd.DatetimeIndex
    labels: pd.Index
    statuses: NDArray[np.int8]
    """Windows x labels x steps."""

    def under(self, labels: pd.Index) -> dict[pd.Timestamp, Statuses]:
        """Each window's statuses for another case's `labels`."""
        at = self.labels.get_indexer(labels)
        statuses = np.where((at >= 0)[:, None], self.statuses[:, at], np.int8(ABSENT))
        return dict(zip(self.starts, statuses, strict=True))

    def of(self, start: pd.Timestamp, labels: pd.Index) -> Statuses | None:
        """The same for one window."""
        chosen = self.starts == start
        return (
            Bases(self.starts[chosen], self.labels, self.statuses[chosen]).under(labels).get(start)
        )


def write_bases(bases: Bases, path: str | Path) -> None:
    with atomic(path) as scratch, scratch.open("wb") as file:
        labels = bases.labels.to_numpy(str)
        np.savez_compressed(file, starts=bases.starts, labels=labels, statuses=bases.statuses)


def read_bases(path: str | Path) -> Bases:
    with np.load(path) as file:
        return Bases(pd.DatetimeIndex(file["starts"]), pd.Index(file["labels"]), file["statuses"])
