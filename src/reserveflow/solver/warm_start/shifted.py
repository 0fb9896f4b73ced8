"""The same program with given duals moved into its costs, so that a solve starts from them.

HiGHS can start only from a basis, and works out its duals. But for any duals,

    cost @ x = (cost - matrix.T @ duals) @ x + duals @ activity,  where activity = matrix @ x

In that form, any basis of columns that cost nothing has the given duals. It need not be complete,
since HiGHS fills it up with rows, which cost nothing either.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csc_array, csr_array, eye_array, hstack

from reserveflow.solver.integer.cuts import violated_cuts
from reserveflow.solver.problem import LOWER, UPPER, Basis, Floats, Problem, Solution, row_sizes

_NOTHING = 1e-6
"""EUR per MW."""


class Shifted:
    """In `problem`, the activity of each inequality with a dual is a further column.

    `basis` places the columns and rows that `duals` leave undecided.
    """

    def __init__(self, original: Problem, duals: Floats, basis: Basis) -> None:
        self._original, self._duals = original, duals
        matrix, width = original.matrix, len(original.cost)
        rows = np.flatnonzero((duals != 0) & (original.row_lower < original.row_upper))
        row_lower, row_upper = original.row_lower.copy(), original.row_upper.copy()
        row_lower[rows] = row_upper[rows] = 0.0
        cost = np.concatenate([original.cost - matrix.T @ duals, duals[rows]])

        sizes = row_sizes(matrix.indices, original.entries_in_mw, len(duals))
        scale = np.concatenate([original.in_mw, 1 / sizes[rows]])
        start = np.concatenate([basis[:width], basis[width + rows], basis[width:]])
        start[np.flatnonzero(cost > _NOTHING * scale)] = LOWER
        start[np.flatnonzero(cost < -_NOTHING * scale)] = UPPER
        start[len(cost) + rows] = LOWER  # these rows' statuses have gone to their new columns
        self.problem = Problem(
            cost=cost,
            lower=np.concatenate([original.lower, original.row_lower[rows]]),
            upper=np.concatenate([original.upper, original.row_upper[rows]]),
            matrix=csc_array(hstack([matrix, -eye_array(len(duals), format="csc")[:, rows]])),
            row_lower=row_lower,
            row_upper=row_upper,
            integers=original.integers,
            offset=original.offset + float(duals[duals != 0] @ row_lower[duals != 0]),
            scale=scale,
            basis=start,
            cuts=self._cuts,
            rounded_last=original.rounded_last,
        )

    def _cuts(self, point: Floats) -> tuple[csr_array, Floats]:
        rows, sides = violated_cuts(self._original, point[: len(self._original.cost)])
        rows.resize(len(sides), len(point))
        return rows, sides

    def restore(self, solution: Solution) -> Solution:
        """The solution of the original. Its duals need not be those of any basis."""
        x, duals = solution.x[: len(self._original.cost)], self._duals + solution.duals
        return replace(solution, x=x, duals=duals, basis=None)
