"""Taking constants and plain bounds out of a matrix whose pattern never changes.

The limits of units that are always online are such rows. A solver's presolve would remove them,
but it would have to find out anew each day what we know once and for all.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csc_array

from reserveflow.solver.problem import Integers, Problem, Solution


class Reduction:
    """Drops the columns `fixed`, and turns rows that are then left with one entry into bounds."""

    def __init__(self, example: Problem, *, keep_rows: Integers, fixed: Integers) -> None:
        height, width = example.matrix.shape
        row = example.matrix.indices
        column = np.repeat(np.arange(width), np.diff(example.matrix.indptr))
        self._is_fixed = np.isin(np.arange(width), fixed)
        free = ~self._is_fixed[column]
        single = np.bincount(row[free], minlength=height) == 1
        single[keep_rows] = False
        self.keep_rows = keep_rows
        # A coefficient that is zero today cannot be divided by.
        single[row[free & (example.matrix.data == 0)]] = False

        self._columns, self._rows = np.flatnonzero(~self._is_fixed), np.flatnonzero(~single)
        self._position = np.cumsum(~self._is_fixed) - 1
        self._bounds = np.flatnonzero(free & single[row])
        self._bound_row, self._bound_column = row[self._bounds], column[self._bounds]
        self._entries = np.flatnonzero(free & ~single[row])
        self._indices = (np.cumsum(~single) - 1)[row[self._entries]].astype(np.int32)
        per_column = np.bincount(column[self._entries], minlength=width)[self._columns]
        self._starts = np.concatenate([[0], np.cumsum(per_column)]).astype(np.int32)

    def locate(self, rows: Integers) -> Integers:
        """Where some of `keep_rows` stand in the reduced problem."""
        return np.searchsorted(self._rows, rows.ravel())

    def rows(self, rows: Integers) -> Integers:
        """Where any rows stand in the reduced problem, or -1 if they became bounds."""
        at = np.searchsorted(self._rows, rows).clip(max=len(self._rows) - 1)
        return np.where(self._rows[at] == rows, at, -1)

    def columns(self, columns: Integers) -> Integers:
        """Where columns that are not fixed stand in the reduced problem. A -1 stays."""
        return np.where(columns >= 0, self._position[columns], -1)

    def reduce(self, problem: Problem) -> Problem:
        constant = np.where(self._is_fixed, problem.lower, 0.0)
        shift = problem.matrix @ constant
        row_lower, row_upper = problem.row_lower - shift, problem.row_upper - shift

        weight = problem.matrix.data[self._bounds]
        ends = np.stack([row_lower[self._bound_row], row_upper[self._bound_row]]) / weight
        lower, upper = problem.lower.copy(), problem.upper.copy()
        np.maximum.at(lower, self._bound_column, ends.min(axis=0))
        np.minimum.at(upper, self._bound_column, ends.max(axis=0))

        integers, last = problem.integers, problem.rounded_last
        if integers is not None:
            integers = self._position[integers[~self._is_fixed[integers]]]
        return Problem(
            cost=problem.cost[self._columns],
            lower=lower[self._columns],
            upper=upper[self._columns],
            matrix=csc_array(
                (problem.matrix.data[self._entries], self._indices, self._starts),
                shape=(len(self._rows), len(self._columns)),
            ),
            row_lower=row_lower[self._rows],
            row_upper=row_upper[self._rows],
            integers=integers,
            offset=problem.offset + float(problem.cost @ constant),
            basis=problem.basis,
            scale=None if problem.scale is None else problem.scale[self._columns],
            steps=problem.steps and problem.steps.of(self._columns, self._rows),
            rounded_last=None if last is None else self.columns(last),
        )

    def restore(self, problem: Problem, solution: Solution) -> Solution:
        """The solution of `problem` itself. Rows that became bounds get no dual."""
        x, duals = problem.lower.copy(), np.full(len(problem.row_lower), np.nan)
        x[self._columns] = solution.x
        duals[self._rows] = solution.duals
        return replace(solution, x=x, duals=duals)
