"""A starting basis for a program in steps under an hour, from the same program in hours.

A cold simplex solve takes about twenty times as long for four times the steps. So:

1. Solve the program with each hour's steps tied together.
2. Set aside the columns that were far from paying and the rows that were far from binding, in
   their own hour and those on either side. Solve the rest from the hours' basis.

The caller then solves the whole program, so nothing here can change the optimum.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.sparse import csc_array, csr_array

from reserveflow.solver.highs import Clock, HighsModel
from reserveflow.solver.problem import Basis, Floats, Integers, Problem, Solution, Steps

FROM_HOURS = {"dual_simplex_cost_perturbation_multiplier": 0.01}
"""Perturbing the costs as much as usual would throw away much of a start that is full of ties."""
_FAR_FROM_PAYING = 0.05
_LAST_RESORT = 500.0
"""EUR per MW and hour. Columns that cost as much as the second keep the rest feasible."""
_FAR_FROM_BINDING = 1.0
"""MW, or units."""


class _Hours:
    """Columns or rows, grouped by item and hour."""

    def __init__(self, tags: Integers, steps: Steps) -> None:
        self._keys, self.group, sizes = np.unique(
            tags // steps.per_hour, return_inverse=True, return_counts=True
        )
        self._count = steps.length // steps.per_hour
        self.sum = csr_array((np.ones(len(tags)), (self.group, np.arange(len(tags)))))
        self._sizes = sizes

    def mean(self, values: Floats) -> Floats:
        return self.sum @ values / self._sizes

    def throughout(self, flags: np.ndarray) -> np.ndarray:
        """For each step, whether its hour and those on either side all have the flag."""
        adjacent = (np.diff(self._keys) == 1) & (self._keys[1:] % self._count > 0)
        before, after = np.r_[True, flags[:-1] | ~adjacent], np.r_[flags[1:] | ~adjacent, True]
        return (flags & before & after)[self.group]


def _in_hours(problem: Problem, columns: _Hours, rows: _Hours) -> Problem:
    per_row = 1 / rows.sum.sum(axis=1)
    matrix = csc_array((rows.sum @ problem.matrix @ columns.sum.T) * per_row[:, None])
    matrix.eliminate_zeros()
    return Problem(
        cost=columns.mean(problem.cost),
        lower=columns.mean(problem.lower),
        upper=columns.mean(problem.upper),
        matrix=matrix,
        row_lower=rows.mean(problem.row_lower),
        row_upper=rows.mean(problem.row_upper),
        scale=None if problem.scale is None else columns.mean(problem.scale),
    )


def _part(problem: Problem, columns: Integers, rows: Integers, others: Floats) -> Problem:
    """Some columns and rows, with the other columns at the values `others`."""
    shift = problem.matrix @ others
    return Problem(
        cost=problem.cost[columns],
        lower=problem.lower[columns],
        upper=problem.upper[columns],
        matrix=csc_array(csr_array(problem.matrix[:, columns])[rows]),
        row_lower=(problem.row_lower - shift)[rows],
        row_upper=(problem.row_upper - shift)[rows],
        scale=None if problem.scale is None else problem.scale[columns],
    )


def basis_from_hours(
    problem: Problem, steps: Steps, options: Mapping[str, object], clock: Clock
) -> Basis | None:
    """None if the hours' program has no solution, which the steps' may still have."""
    columns, rows = _Hours(steps.columns, steps), _Hours(steps.rows, steps)
    hourly = _in_hours(problem, columns, rows)
    found = HighsModel(hourly, options, clock).solve_with_basis()
    if not isinstance(found, Solution) or found.basis is None:
        return None
    basis = found.basis[np.concatenate([columns.group, len(hourly.cost) + rows.group])]

    scale = 1.0 if hourly.scale is None else hourly.scale
    loss, activity = (hourly.cost - hourly.matrix.T @ found.duals) / scale, hourly.matrix @ found.x
    slack = np.minimum(activity - hourly.row_lower, hourly.row_upper - activity)
    low = columns.throughout((loss > _FAR_FROM_PAYING) & (hourly.cost / scale < _LAST_RESORT))
    high = columns.throughout(loss < -_FAR_FROM_PAYING)
    free, near = (
        np.flatnonzero(~low & ~high),
        np.flatnonzero(~rows.throughout(slack > _FAR_FROM_BINDING)),
    )
    at = np.concatenate([free, len(problem.cost) + near])
    part = _part(problem, free, near, np.select([low, high], [problem.lower, problem.upper]))
    closer = HighsModel(
        replace(part, basis=basis[at]), {**FROM_HOURS, **options}, clock
    ).solve_with_basis()
    if isinstance(closer, Solution) and closer.basis is not None:
        basis[at] = closer.basis
    return basis
