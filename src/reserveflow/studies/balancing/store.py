"""Results between jobs: a file of named arrays for each week, in the order of the system tables."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reserveflow.studies.balancing.imbalances import Imbalances
from reserveflow.system.period import QUARTERS
from reserveflow.system.tables import System
from reserveflow.workflow.output import atomic

Arrays = dict[str, Any]


def under(prefix: str, arrays: Mapping[str, Any]) -> Arrays:
    return {f"{prefix}/{name}": array for name, array in arrays.items()}


def write_weeks(weeks: Iterable[Arrays], folder: str | Path) -> None:
    """Write each week as it comes, so that a year is never in memory."""
    with atomic(folder) as scratch:
        scratch.mkdir()
        for number, arrays in enumerate(weeks):
            np.savez_compressed(scratch / f"week_{number:04}.npz", **arrays)


def read_weeks(folder: str | Path) -> Iterator[Mapping[str, Any]]:
    for path in sorted(Path(folder).glob("week_*.npz")):
        with np.load(path) as arrays:
            yield dict(arrays)


def write_imbalances(imbalances: Imbalances, path: str | Path) -> None:
    table, sources = imbalances.by_zone, imbalances.sources.to_numpy(str)
    with atomic(path) as scratch, scratch.open("wb") as file:
        np.savez(file, time=table.index.to_numpy(), imbalance=table.to_numpy(), sources=sources)


def read_imbalances(path: str | Path, system: System) -> Imbalances:
    with np.load(path) as arrays:
        times = pd.DatetimeIndex(arrays["time"], name="time")
        return Imbalances(
            by_zone=pd.DataFrame(arrays["imbalance"], times, system.zones.index),
            sources=pd.Series(arrays["sources"], system.areas),
        )


def hours_of(imbalances: pd.DataFrame) -> pd.DatetimeIndex:
    return imbalances.index[::QUARTERS]
