"""The point nearest to zero that meets a growing set of inequalities.

HiGHS's quadratic solver stalls on these programs, which are highly degenerate. As a
non-negative least-squares problem (Lawson and Hanson's least distance programming) they
are solved exactly.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls
from scipy.sparse import csr_array, vstack
from scipy.sparse.csgraph import connected_components

from reserveflow.solver.problem import Floats, Integers

_MET = 1e-7
_LEEWAY = 1e-9
"""Two opposite inequalities form an equation, which rounding must not make impossible."""


def linked(matrix: csr_array) -> tuple[Integers, Integers]:
    """A label for each row and each column, the same for all that entries link."""
    height, width = matrix.shape
    starts = np.concatenate([matrix.indptr, np.full(width, matrix.nnz)])
    graph = csr_array((matrix.data, matrix.indices + height, starts), shape=(height + width,) * 2)
    labels = connected_components(graph, directed=False)[1]
    return labels[:height], labels[height:]


def _least_distance(rows: Floats, sides: Floats, size: float) -> Floats:
    """The shortest x with rows @ x <= sides, which is known to be no longer than `size`."""
    system = -np.vstack([rows.T, sides / size])
    target = np.zeros(len(system))
    target[-1] = 1.0
    residual = system @ nnls(system, target, maxiter=100 * sum(system.shape))[0] - target
    return -size * residual[:-1] / residual[-1]


class Nearest:
    """`point` is the shortest that meets all inequalities so far. `inside` meets them too."""

    def __init__(self, inside: Floats) -> None:
        self.point = np.zeros(len(inside))
        self._inside = inside
        self._rows, self._sides = csr_array((0, len(inside))), np.empty(0)

    def require(self, rows: csr_array, room: Floats) -> bool:
        """Add rows @ (x - inside) <= room, with room >= 0. False if rounding errors prevail."""
        self._rows = vstack([self._rows, rows], format="csr")
        self._sides = np.concatenate([self._sides, rows @ self._inside + room + _LEEWAY])
        used = np.zeros(len(self._sides), dtype=bool)
        while (excess := self._rows @ self.point - self._sides).max() > _MET:
            if used[excess > _MET].any():
                return False
            used |= excess > -_MET
            try:
                self._meet(np.flatnonzero(used), excess[used] > _MET)
            except RuntimeError:  # `nnls` ran out of iterations
                return False
        return True

    def _meet(self, at: Integers, broken: NDArray[np.bool_]) -> None:
        """Solve for the rows `at`, in each linked group of them that has a broken one."""
        rows = self._rows[at]
        row_group, column_group = linked(rows)
        dense = rows.toarray()
        for group in np.unique(row_group[broken]):
            i, j = np.flatnonzero(row_group == group), np.flatnonzero(column_group == group)
            size = max(float(np.linalg.norm(self._inside[j])), 1.0)
            self.point[j] = _least_distance(dense[i[:, None], j], self._sides[at[i]], size)
