"""The point nearest to zero that meets a growing set of inequalities.

HiGHS's quadratic solver stalls on these programs, which are highly degenerate. As a
non-negative least-squares problem (Lawson and Hanson's least distance programming) they
are solved exactly.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from reserveflow.solver.problem import Floats, Integers

_MET = 5e-7
"""Prices near the cost of load shedding can be off by a third of this through rounding alone."""
_BINDS = 1e-5
_LEEWAY = 1e-9
"""Two opposite inequalities form an equation, which rounding must not make impossible."""
_NUDGES = (0.0, 5e-8, 1e-7, 2e-7)
"""On a few days of a year, SciPy's `nnls` misses the optimum of a degenerate program and
does not say so. It finds that of a slightly looser one."""


class Entries(NamedTuple):
    """A sparse matrix. These are small and many, and SciPy takes longer to make than to use one."""

    row: Integers
    column: Integers
    value: Floats

    def times(self, x: Floats, height: int) -> Floats:
        return np.bincount(self.row, self.value * x[self.column], height).astype(float)

    def where(self, chosen: NDArray[np.bool_]) -> "Entries":
        return Entries(self.row[chosen], self.column[chosen], self.value[chosen])


def rows_of(matrix: csr_array, rows: Integers) -> Entries:
    """`matrix[rows]`."""
    first, lengths = matrix.indptr[rows], matrix.indptr[rows + 1] - matrix.indptr[rows]
    at = np.repeat(first - lengths.cumsum() + lengths, lengths) + np.arange(lengths.sum())
    return Entries(np.repeat(np.arange(len(rows)), lengths), matrix.indices[at], matrix.data[at])


def linked(entries: Entries, height: int, width: int) -> tuple[Integers, Integers]:
    """A label for each row and each column, the same for all that entries link.

    The entries are in the order of their rows.
    """
    starts = np.searchsorted(entries.row, np.arange(height + width + 1)).astype(np.int32)
    ends = (entries.column + height).astype(np.int32)
    graph = csr_array((entries.value, ends, starts), shape=(height + width,) * 2)
    labels = connected_components(graph, directed=False)[1]
    return labels[:height], labels[height:]


def _least_distance(rows: Floats, sides: Floats, size: float) -> Floats:
    """The shortest x with rows @ x <= sides, which is known to be no longer than `size`."""
    target = np.zeros(rows.shape[1] + 1)
    target[-1] = 1.0
    for nudge in _NUDGES:
        system = -np.vstack([rows.T, (sides + nudge) / size])
        weights = nnls(system, target, maxiter=100 * sum(system.shape))[0]
        residual = system @ weights - target
        x = -size * residual[:-1] / residual[-1]
        excess = rows @ x - sides
        if excess.max() <= _MET and (excess[weights > 0] > -_BINDS).all():
            return x
    raise RuntimeError("`nnls` missed the optimum")


class Nearest:
    """`point` is the shortest that meets all inequalities so far. `inside` meets them too."""

    def __init__(self, inside: Floats) -> None:
        self.point = np.zeros(len(inside))
        self._inside = inside
        self._rows = Entries(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))
        self._sides = np.empty(0)

    def require(self, rows: Entries, room: Floats) -> bool:
        """Add rows @ (x - inside) <= room, with room >= 0. False if rounding errors prevail."""
        sides = rows.times(self._inside, len(room)) + room + _LEEWAY
        added = rows._replace(row=rows.row + len(self._sides))
        self._rows = Entries(*(np.r_[a, b] for a, b in zip(self._rows, added, strict=True)))
        self._sides = np.concatenate([self._sides, sides])
        used = np.zeros(len(self._sides), dtype=bool)
        while (excess := self._rows.times(self.point, len(used)) - self._sides).max() > _MET:
            if used[excess > _MET].any():
                return False
            used |= excess > -_MET
            try:
                self._meet(used, excess > _MET)
            except RuntimeError:  # `nnls` ran out of iterations, or missed the optimum
                return False
        return True

    def _meet(self, used: NDArray[np.bool_], broken: NDArray[np.bool_]) -> None:
        """Solve for the rows `used`, in each linked group of them that has a broken one."""
        rows = self._rows.where(used[self._rows.row])
        row_group, column_group = linked(rows, len(used), len(self.point))
        entry_group = row_group[rows.row]
        for group in np.unique(row_group[broken]):
            i, j = np.flatnonzero(row_group == group), np.flatnonzero(column_group == group)
            own, dense = rows.where(entry_group == group), np.zeros((len(i), len(j)))
            dense[np.searchsorted(i, own.row), np.searchsorted(j, own.column)] = own.value
            size = max(float(np.linalg.norm(self._inside[j])), 1.0)
            self.point[j] = _least_distance(dense, self._sides[i], size)
