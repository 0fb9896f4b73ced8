"""A program and its solution, as plain arrays."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Basis = NDArray[np.int8]
"""HiGHS's status of every column, and then of every row."""
LOWER, BASIC, UPPER, ZERO = range(4)


def row_sizes(rows: Integers, entries: Floats, height: int) -> Floats:
    """The largest entry of each row."""
    sizes = np.zeros(height)
    np.maximum.at(sizes, rows, np.abs(entries))
    return np.where(sizes > 0, sizes, 1.0)


class Steps(NamedTuple):
    """Where a program stands in time: item x `length` + step, for each column and each row.

    No item is both a column and a row.
    """

    columns: Integers
    rows: Integers
    length: int
    per_hour: int

    @property
    def tags(self) -> Integers:
        """In the order of a basis."""
        return np.concatenate([self.columns, self.rows])

    def of(self, columns: Integers, rows: Integers) -> "Steps":
        return self._replace(columns=self.columns[columns], rows=self.rows[rows])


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
    """How many MW one of each column stands for. With it, HiGHS solves an LP in MW,
    without its own scaling and presolve; for a market that is faster."""
    basis: Basis | None = None
    """Where to start: the basis of a nearly equal program. Ignored if its size differs."""
    cuts: Callable[[Floats], tuple[csr_array, Floats]] | None = None
    """The rounding cuts that a point violates, where the matrix itself does not show them."""
    steps: Steps | None = None
    """With steps under an hour, the hours' solution leads the way."""
    stages: Integers | None = None
    """For each row, the stage of a cold solve at which it joins the program."""
    rounded_last: Integers | None = None
    """Columns that normally become whole once the others are."""

    @property
    def in_mw(self) -> Floats:
        """`scale`, or ones."""
        return np.ones(len(self.cost)) if self.scale is None else self.scale

    @property
    def entries_in_mw(self) -> Floats:
        """`matrix.data`, per MW of each column if there is a `scale`."""
        if self.scale is None:
            return self.matrix.data
        return self.matrix.data / np.repeat(self.scale, np.diff(self.matrix.indptr))

    @property
    def is_integer(self) -> Flags:
        integer = np.zeros(len(self.cost), dtype=bool)
        integer[[] if self.integers is None else self.integers] = True
        return integer

    def fixed_at(self, x: Floats) -> "Problem":
        """The LP with the integer columns where `x` has them."""
        lower, upper = (np.where(self.is_integer, x.round(), b) for b in (self.lower, self.upper))
        return replace(self, lower=lower, upper=upper, integers=None)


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
