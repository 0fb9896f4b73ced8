"""Questions to a program's own numbers, by which a faster form finds out whether it applies.

Positions come as arrays of any shape, in which -1 stands for no row or no column.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from reserveflow.solver.problem import Flags, Floats, Integers, Problem


class Columns(NamedTuple):
    """A column that does not exist is one that costs nothing and is fixed at zero."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Flags


def same(found: Floats, expected: Floats | float) -> Flags:
    """But for rounding. Infinities are the same as themselves."""
    with np.errstate(invalid="ignore"):
        return (found == expected) | (
            abs(found - expected) <= 1e-13 * (1e3 + abs(found)).clip(max=1e9)
        )


class Inspection:
    """No row of `priced` is ever recognised, since its dual is wanted."""

    def __init__(self, problem: Problem, priced: Integers) -> None:
        self.problem, self.matrix = problem, csr_array(problem.matrix)
        self.matrix.eliminate_zeros()
        self._terms = np.diff(self.matrix.indptr)
        self._terms[priced] = -1
        values = problem.cost, problem.lower, problem.upper, problem.is_integer
        self._columns: list[np.ndarray] = [np.append(v, np.zeros(1, v.dtype)) for v in values]
        signs, pattern = problem.matrix.data, (problem.matrix.indices, problem.matrix.indptr)
        self._positive, self._negative = (
            csr_array(((way * signs > 0) * 1.0, *pattern), shape=problem.matrix.shape[::-1])
            for way in (1, -1)
        )

    def columns(self, at: Integers) -> Columns:
        return Columns(*(values[at] for values in self._columns))

    def reads(
        self,
        rows: Integers,
        *terms: tuple[Floats | float, Integers],
        lower: Floats | float = -np.inf,
        upper: Floats | float = np.inf,
    ) -> Flags:
        """Whether each row is lower <= the sum of weight x column <= upper, and nothing else."""
        problem, there = self.problem, rows >= 0
        reads = there & same(problem.row_lower[rows], lower) & same(problem.row_upper[rows], upper)
        count = np.zeros(rows.shape, dtype=int)
        for weight, at in terms:
            columns, found = np.broadcast_to(at, rows.shape), np.zeros(rows.shape)
            if (both := there & (columns >= 0)).any():
                found[both] = self.matrix[rows[both], columns[both]]
            reads &= same(found, np.where(both, weight, 0.0))
            count += found != 0
        return reads & (self._terms[rows] == count)

    def free_to(self, way: int, *, but_for: Integers) -> Flags:
        """By column, with one more for -1: whether no row could break as it moves.

        `way` is 1 for a rise and -1 for a fall. The rows `but_for` do not count.
        """
        problem, counts = self.problem, np.ones(len(self._terms) + 1, dtype=bool)
        counts[but_for] = False
        sides = problem.row_upper, problem.row_lower
        first, second = (np.isfinite(side) & counts[:-1] for side in sides[::way])
        return np.append(self._positive @ first + self._negative @ second == 0, True)
