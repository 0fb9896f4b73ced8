"""A program and its solution, as plain arrays."""

from dataclasses import dataclass
from typing import Protocol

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
    offset: float = 0.0


@dataclass(frozen=True)
class Solution:
    """A feasible point. `duals` are d objective / d row bound, with any integers fixed."""

    x: Floats
    duals: Floats
    objective: float
    bound: float
    timed_out: bool = False


Outcome = Solution | str
"""A solution, or the solver's words for why there is none."""


@dataclass(frozen=True)
class Search:
    """Where a branch-and-bound search starts, and when it may stop."""

    gap: float
    seconds: float
    target: float = -np.inf
    """Stop at any solution this cheap."""
    nodes: int | None = None
    start: Floats | None = None


class Backend(Protocol):
    """What `Engine` needs of a solver."""

    seconds: float

    def forget(self) -> None: ...

    def linear(self, problem: Problem, series: str, *, remember: bool = True) -> Outcome: ...

    def integer(self, problem: Problem, search: Search) -> Outcome: ...
