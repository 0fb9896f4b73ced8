"""Taking constants and plain bounds out of a matrix whose pattern never changes.

The limits of units that are always online are such rows. A solver's presolve would remove them,
but it would have to find out anew each day what we know once and for all.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csc_array

from reserveflow.solver.problem import Flags, Floats, Integers, Problem, Solution


class Reduction:
    """Drops the columns `fixed`, and turns rows that are then left with one entry into bounds.

    `steady` marks the entries of the matrix that are the same in every program. Any other may be
    zero one day, and so makes no bound. Positions of -1 stand for none, and stay so.
    """

    def __init__(
        self, example: Problem, *, keep_rows: Integers, fixed: Flags, steady: Flags | None = None
    ) -> None:
        height, width = example.matrix.shape
        row = example.matrix.indices
        column = np.repeat(np.arange(width), np.diff(example.matrix.indptr))
        self._is_fixed, free = fixed, ~fixed[column]
        single = np.bincount(row[free], minlength=height) == 1
        single[keep_rows] = False
        single[row[free & (example.matrix.data == 0 if steady is None else ~steady)]] = False

        self._columns, self._rows = np.flatnonzero(~fixed), np.flatnonzero(~single)
        self._column_at, self._row_at = (
            np.append(np.where(gone, -1, np.cumsum(~gone) - 1), -1) for gone in (fixed, single)
        )
        self._bounds = np.flatnonzero(free & single[row])
        self._bound_row, self._bound_column = row[self._bounds], column[self._bounds]
        self._entries = np.flatnonzero(free & ~single[row])
        self._indices = self._row_at[row[self._entries]].astype(np.int32)
        per_column = np.bincount(column[self._entries], minlength=width)[self._columns]
        self._starts = np.concatenate([[0], np.cumsum(per_column)]).astype(np.int32)

    def rows(self, rows: Integers) -> Integers:
        """Where rows stand in the reduced problem, or -1 if they became bounds."""
        return self._row_at[rows]

    def columns(self, columns: Integers) -> Integers:
        """Where columns stand in the reduced problem, or -1 if they are fixed."""
        return self._column_at[columns]

    def _tightened(self, problem: Problem) -> tuple[Problem, Floats]:
        """With the fixed columns moved to the right-hand side, and the bounds that rows make.

        The second value has those bounds, lower and upper, for each row that makes any.
        """
        shift = problem.matrix @ np.where(self._is_fixed, problem.lower, 0.0)
        row_lower, row_upper = problem.row_lower - shift, problem.row_upper - shift
        ends = np.stack([row_lower[self._bound_row], row_upper[self._bound_row]])
        ends /= problem.matrix.data[self._bounds]
        ends = np.stack([ends.min(axis=0), ends.max(axis=0)])
        lower, upper = problem.lower.copy(), problem.upper.copy()
        np.maximum.at(lower, self._bound_column, ends[0])
        np.minimum.at(upper, self._bound_column, ends[1])
        sides = {"row_lower": row_lower, "row_upper": row_upper}
        return replace(problem, lower=lower, upper=upper, **sides), ends

    def reduce(self, problem: Problem) -> Problem:
        tight, fixed = self._tightened(problem)[0], self._is_fixed
        integers, last = problem.integers, problem.rounded_last
        return Problem(
            cost=problem.cost[self._columns],
            lower=tight.lower[self._columns],
            upper=tight.upper[self._columns],
            matrix=csc_array(
                (problem.matrix.data[self._entries], self._indices, self._starts),
                shape=(len(self._rows), len(self._columns)),
            ),
            row_lower=tight.row_lower[self._rows],
            row_upper=tight.row_upper[self._rows],
            integers=None if integers is None else self.columns(integers[~fixed[integers]]),
            offset=problem.offset + float(problem.cost[fixed] @ problem.lower[fixed]),
            basis=problem.basis,
            scale=None if problem.scale is None else problem.scale[self._columns],
            steps=problem.steps and problem.steps.of(self._columns, self._rows),
            rounded_last=None if last is None else self.columns(last[~fixed[last]]),
        )

    def project(self, solution: Solution) -> Solution:
        """A solution of the whole problem, as one of the reduced problem."""
        return replace(solution, x=solution.x[self._columns], duals=solution.duals[self._rows])

    def restore(self, problem: Problem, solution: Solution) -> Solution:
        """The solution of `problem` itself.

        A row that became its column's tightest bound takes over that column's reduced cost.
        """
        x, duals = problem.lower.copy(), np.zeros(len(problem.row_lower))
        x[self._columns], duals[self._rows] = solution.x, solution.duals
        (tight, ends), column = self._tightened(problem), self._bound_column
        cost = np.where(problem.is_integer, 0.0, problem.cost - problem.matrix.T @ duals)[column]
        end = np.where(cost > 0, ends[0], ends[1])
        binds = np.isfinite(end) & (
            end == np.where(cost > 0, tight.lower[column], tight.upper[column])
        )
        taker = np.flatnonzero(binds)[np.unique(column[binds], return_index=True)[1]]
        duals[self._bound_row[taker]] = cost[taker] / problem.matrix.data[self._bounds[taker]]
        return replace(solution, x=x, duals=duals)
