"""A program and its solution, as plain arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Problem:
    """Minimise cost @ x, with row_lower <= matrix @ x <= row_upper and lower <= x <= upper."""

    cost: Floats
    lower: Floats
    upper: Floats
    matrix: csc_array
    row_lower: Floats
    row_upper: Floats
    integers: Integers | None = None
    """The columns that must be whole."""


@dataclass(frozen=True)
class Solution:
    """A feasible point. `duals` are d objective / d row bound, and empty for a MIP."""

    x: Floats
    duals: Floats
    objective: float
    bound: float
    timed_out: bool = False
