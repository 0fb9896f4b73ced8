"""Rounding cuts, which raise an LP's bound without cutting off any whole-number solution.

If each online unit gives at most 40 MW and 90 MW are needed, the LP runs 2.25 units, but
every real schedule runs 3 or falls short. The mixed-integer rounding inequality (Nemhauser
and Wolsey) says so for any sum c n + s >= b, with n whole and n, s >= 0.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array

from reserveflow.solver.problem import Floats, Problem

_VIOLATION = 0.01
"""In units. A cut that is violated by less is not worth its row."""


def _per_unit_limits(problem: Problem, rows: csr_array, whole: np.ndarray) -> csr_array:
    """L, with x <= L x in each column that a row of the form x - c n <= 0 limits."""
    pairs = rows[(np.diff(rows.indptr) == 2) & (problem.row_upper == 0)]
    columns, weights = pairs.indices.reshape(-1, 2), pairs.data.reshape(-1, 2)
    order = np.argsort(-weights, axis=1)
    (x, n), (one, minus_c) = (np.take_along_axis(a, order, axis=1).T for a in (columns, weights))
    found = np.flatnonzero(~whole[x] & whole[n] & (one > 0) & (minus_c < 0))
    found = found[np.unique(x[found], return_index=True)[1]]
    return csr_array((-minus_c[found] / one[found], (x[found], n[found])), shape=(len(whole),) * 2)


def _rounded(c: Floats, b: float, size: float) -> tuple[Floats, float, float]:
    """The weights of n and of s, and the right-hand side, after dividing by `size`."""
    rest = b / size - np.floor(b / size)
    if not 0.01 < rest < 0.99:
        return c * 0, 0.0, 0.0
    weights = np.floor(c / size) + np.minimum((c / size) % 1 / rest, 1.0)
    return np.minimum(weights, np.ceil(b / size)), 1 / (size * rest), np.ceil(b / size)


def rounding_cuts(problem: Problem, point: Floats) -> tuple[csr_array, Floats]:
    """The cuts rows @ x >= sides that the LP solution `point` violates."""
    whole = problem.is_integer
    rows = csr_array(problem.matrix)
    limits = _per_unit_limits(problem, rows, whole)
    limited = np.diff(limits.indptr) > 0
    # Each x gives way to the limit that it is nearer to, or stays as part of s.
    to_units = limited & (2 * point > limits @ point)
    to_upper = ~limited & (2 * point > problem.upper)

    other = whole | (problem.lower < 0)
    usable = np.isfinite(problem.row_lower) & (abs(rows) @ other == 0)
    usable &= rows.maximum(0) @ to_units > 0
    gives = rows[usable].maximum(0)  # leaving out negative terms keeps >= true
    per_unit = csr_array(gives @ diags_array(to_units * 1.0) @ limits)
    slack = csr_array(gives @ diags_array((~to_units & ~to_upper) * 1.0))
    need = problem.row_lower[usable] - gives @ np.where(to_upper, problem.upper, 0.0)
    slack_now = slack @ point

    unit_weights, slack_weights, sides = per_unit.copy(), np.zeros(len(need)), np.zeros(len(need))
    for row in np.flatnonzero(need > 0):
        at = slice(*per_unit.indptr[row : row + 2])
        c, n, worst = per_unit.data[at], point[per_unit.indices[at]], _VIOLATION
        for size in np.unique(c[abs(n - n.round()) > 1e-6]):
            weights, slack_weight, side = _rounded(c, need[row], size)
            violation = side - weights @ n - slack_weight * slack_now[row]
            if violation > worst:
                worst, unit_weights.data[at] = violation, weights
                slack_weights[row], sides[row] = slack_weight, side
    cuts = csr_array(unit_weights + diags_array(slack_weights) @ slack)[sides > 0]
    return cuts, sides[sides > 0]


def violated_cuts(problem: Problem, point: Floats) -> tuple[csr_array, Floats]:
    """`rounding_cuts`, also for a problem that stands for another."""
    return problem.cuts(point) if problem.cuts else rounding_cuts(problem, point)
