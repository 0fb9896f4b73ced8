"""A program and its solution, as plain arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Basis = NDArray[np.int8]
"""HiGHS's status of every column, and then of every row."""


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
    offset: float = 0.0
    scale: Floats | None = None
    """How many MW one of each column stands for. With it, HiGHS solves an LP in MW from a
    cold start, without its own scaling and presolve; for a day's market that is faster."""
    basis: Basis | None = None
    """Where to start: the basis of a nearly equal program. Ignored if its size differs."""

    @property
    def is_whole(self) -> NDArray[np.bool_]:
        return np.isin(np.arange(len(self.cost)), [] if self.integers is None else self.integers)


@dataclass(frozen=True)
class Solution:
    """A feasible point. `duals` are d objective / d row bound, with any integers fixed."""

    x: Floats
    duals: Floats
    objective: float
    bound: float
    timed_out: bool = False
    basis: Basis | None = None
    """That of the LP, or of a MIP's relaxation, where the solver gives one."""


Outcome = Solution | str
"""A solution, or the solver's words for why there is none."""
