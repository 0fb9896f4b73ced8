"""A start for a program in steps under an hour, from the same program in hours.

A cold simplex solve takes about twenty times as long for four times the steps. The hours' basis,
repeated in each step, is a poor start too: its duals charge each start cost to a single step.
The hours' own duals are close to the steps', and need a third of the iterations.
"""

import numpy as np
from scipy.sparse import csc_array, csr_array

from reserveflow.solver.problem import Basis, Floats, Integers, Problem, Steps

_FAR_FROM_BINDING = 1.0
"""MW, or units."""
MANY_ROWS = 30_000
"""Binding rows. Northern Europe in quarter-hours has that many only under further rules."""


def first_rows(shifted: Problem, binding: Integers) -> list[Integers]:
    """The rows for each solve that goes before the one with all rows.

    About half of those that bind in the hours have a dual there, and so are equations in
    `shifted`. A solve with these alone adds iterations, and saves time only in a large program.
    """
    if len(binding) < MANY_ROWS:
        return [binding]
    equations = np.flatnonzero(shifted.row_lower == shifted.row_upper)
    return [equations, np.union1d(equations, binding)]


class _Groups:
    """Columns or rows, grouped by item and hour."""

    def __init__(self, tags: Integers, per_hour: int) -> None:
        self.tags, self.first, self.of, sizes = np.unique(
            tags // per_hour, return_index=True, return_inverse=True, return_counts=True
        )
        places = self.of, np.arange(len(tags))
        self.sum = csr_array((np.ones(len(tags)), places))
        self.mean = csr_array((1 / sizes[self.of], places))


class Hours:
    """`problem` is the LP with each hour's steps tied together."""

    def __init__(self, fine: Problem, steps: Steps) -> None:
        self._fine, self._steps = fine, steps
        self._columns = columns = _Groups(steps.columns, steps.per_hour)
        self._rows = rows = _Groups(steps.rows, steps.per_hour)
        matrix = csc_array(rows.mean @ fine.matrix @ columns.sum.T)
        matrix.eliminate_zeros()
        self._count = steps.length // steps.per_hour
        first = np.concatenate([columns.first, len(fine.cost) + rows.first])
        self.problem = Problem(
            cost=columns.sum @ fine.cost / steps.per_hour,
            lower=columns.mean @ fine.lower,
            upper=columns.mean @ fine.upper,
            matrix=matrix,
            row_lower=rows.mean @ fine.row_lower,
            row_upper=rows.mean @ fine.row_upper,
            scale=None if fine.scale is None else columns.mean @ fine.scale,
            basis=None if fine.basis is None else fine.basis[first],
            steps=Steps(columns.tags, rows.tags, self._count, per_hour=1),
            stages=None if fine.stages is None else fine.stages[rows.first],
        )

    def basis(self, hourly: Basis) -> Basis:
        """Each step with the statuses of its hour."""
        return hourly[np.concatenate([self._columns.of, len(self._columns.tags) + self._rows.of])]

    def binding(self, hourly: Floats) -> Integers:
        """The rows that bind at the hours' solution, in their own hour or one on either side."""
        problem = self.problem
        activity = problem.matrix @ hourly
        slack = np.minimum(activity - problem.row_lower, problem.row_upper - activity)
        near = slack < _FAR_FROM_BINDING
        return np.flatnonzero((near | np.roll(near, 1) | np.roll(near, -1))[self._rows.of])

    def duals(self, hourly: Floats) -> Floats:
        """Each step with the duals of its hour, except in rows that link it to earlier steps.

        Those move evenly to the next hour's, so that each step bears an equal part of the change.
        """
        steps, tags, entries = self._steps, self._rows.tags, self._fine.matrix.tocoo()
        item, step = np.divmod(steps.rows, steps.length)
        earlier = steps.columns[entries.col] % steps.length < step[entries.row]
        links = np.isin(item, item[entries.row[earlier]])
        goes_on = (np.diff(tags) == 1) & (tags[1:] % self._count > 0)
        change = np.append(hourly[1:] * goes_on, 0.0) - hourly
        passed = links * (step % steps.per_hour) / steps.per_hour
        return hourly[self._rows.of] + passed * change[self._rows.of]
