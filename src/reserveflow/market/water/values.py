"""Water values and guide levels, read at any hour."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from reserveflow.solver.problem import Floats, Integers
from reserveflow.workflow.output import read_result

COLUMNS = ["time", "unit", "water_value", "guide_level"]
LEAST_VALUE = 0.01
"""EUR/MWh. At zero, a window could spill a reservoir at no cost."""
STRAY = 0.02
"""EUR per MWh and week away from a reservoir's own seasonal curve. Reservoirs with equal
values could otherwise share the year's storage in any way, one full and the next empty."""


class Course(NamedTuple):
    """Values and levels by reservoir, at the hours `starts` and after the last hour."""

    starts: Integers
    value: Floats
    level: Floats


@dataclass(frozen=True)
class WaterValues:
    """`table` has a row per reservoir for the start of each week or day, and for the last end."""

    table: pd.DataFrame

    def _wide(self, column: str) -> pd.DataFrame:
        return self.table.pivot(index="time", columns="unit", values=column)

    def value_at(self, times: pd.DatetimeIndex) -> pd.DataFrame:
        """The reference value of each reservoir's water, in EUR/MWh."""
        if self.table.empty:
            return pd.DataFrame(index=times)
        return self._wide("water_value").reindex(times, method="ffill")

    def guide_at(self, times: pd.DatetimeIndex) -> pd.DataFrame:
        """The guide level at the start of each hour, in MWh."""
        if self.table.empty:
            return pd.DataFrame(index=times)
        guide = self._wide("guide_level")
        return guide.reindex(guide.index.union(times)).interpolate("time").reindex(times)


def read_water_values(path: str | Path) -> WaterValues:
    return WaterValues(read_result(path))


def value_at_level(
    reference: Floats, level: Floats, guide: Floats, capacity: Floats, slope: Floats
) -> Floats:
    """value = reference exp(slope (guide - level) / capacity)"""
    below = np.divide(guide - level, capacity, out=np.zeros_like(capacity), where=capacity > 0)
    return np.maximum(reference * np.exp(slope * below), LEAST_VALUE)
