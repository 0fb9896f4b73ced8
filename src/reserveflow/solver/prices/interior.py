"""The least prices as one quadratic program, for the interior-point solver PIQP.

Its time grows gently with the size, but its prices are only good to about 0.001 EUR, and to
0.03 EUR on days of scarcity and in the largest programs.
"""

from typing import NamedTuple

import numpy as np
import piqp
from numpy.typing import NDArray
from scipy.sparse import csc_matrix, csr_array, diags_array

from reserveflow.solver.builder import membership
from reserveflow.solver.prices.nearest import linked, rows_of
from reserveflow.solver.problem import Floats, Integers, Problem, row_sizes

_SETTINGS = {
    "eps_abs": 1e-6,
    "eps_rel": 0.0,
    "eps_duality_gap_rel": 1e-12,
    # The given duals are a solution, so any finding that there is none would be mistaken.
    "eps_primal_inf": 1e-30,
    "eps_dual_inf": 1e-30,
}
_ATTEMPTS = ((60, False), (60, True), (120, False), (120, True))
"""Iterations, and whether to scale the objective, which helps where prices are in the thousands.
These programs are too degenerate for PIQP's own test to stop it, so we test the result."""
_LEEWAY = 1e-5
"""Opposite inequalities would otherwise leave no interior, and the method would not settle."""
_OPTIMAL = 1e-3
"""EUR per MW by which the duals may miss a condition of optimality."""
_USABLE = 0.01
"""The same where no attempt settles. The given duals can be thousands of EUR from the least."""
_SETTLED = {False: 1e-3, True: 1e-9}
"""The barrier parameter, by whether the objective is scaled. Above it, prices can be optimal and
still far from the least."""
_ANCHOR = 1e-8
"""The weight of a change in any other dual. Without one they drift off, and cost precision."""
_SLIGHT = 0.01
"""A smaller factor may be all that rounding left of terms that cancel, and so sets no bound."""


class _Conditions(NamedTuple):
    """On a change of the duals: equations @ x = 0, limits @ x <= room and lower <= x <= upper."""

    equations: csr_array
    limits: csr_array
    room: Floats
    lower: Floats
    upper: Floats

    def missed_by(self, x: Floats) -> float:
        excess = (
            abs(self.equations @ x),
            self.limits @ x - self.room,
            self.lower - x,
            x - self.upper,
        )
        return float(np.concatenate(excess).max())

    def tied(self) -> Integers:
        """A group for each dual, the same for all that have to change alike.

        Such are the reserve prices on both sides of a border with room to spare. Under reserve
        blocks, one unknown per group takes a third of the time.
        """
        equations = self.equations
        pairs = np.flatnonzero((np.diff(equations.indptr) == 2) & (equations.sum(axis=1) == 0))
        return linked(rows_of(equations, pairs), len(pairs), len(self.lower))[1]

    def by_group(self, group: Integers) -> "_Conditions":
        """With one unknown per group, and each limit on a single unknown as a bound."""
        members = membership(group, np.unique(group)).T
        equations, limits = self.equations @ members, self.limits @ members
        lower, upper = (np.full(members.shape[1], bound) for bound in (-np.inf, np.inf))
        np.maximum.at(lower, group, self.lower)
        np.minimum.at(upper, group, self.upper)
        is_bound = (np.diff(limits.indptr) == 1) & (abs(limits.sum(axis=1)) > _SLIGHT)
        single = limits[is_bound]
        bounds, above = self.room[is_bound] / single.data, single.data > 0
        np.minimum.at(upper, single.indices[above], bounds[above])
        np.maximum.at(lower, single.indices[~above], bounds[~above])
        equations = equations[np.diff(equations.indptr) > 0]
        return _Conditions(equations, limits[~is_bound], self.room[~is_bound], lower, upper)


def _optimality(moves: Problem, given: Floats, sizes: Floats) -> _Conditions:
    """That no move pays, for a change from `given` times `sizes`."""
    by_column = csr_array(moves.matrix.T @ diags_array(1 / sizes))
    rises, falls = moves.upper > 0, moves.lower < 0
    both = rises & falls
    return _Conditions(
        equations=by_column[both],
        limits=(diags_array(np.where(rises, 1.0, -1.0)) @ by_column)[~both],
        room=abs(moves.cost - moves.matrix.T @ given)[~both],
        lower=np.where(np.isinf(moves.row_upper), -given * sizes, -np.inf),
        upper=np.where(np.isinf(moves.row_lower), -given * sizes, np.inf),
    )


def _attempt(
    conditions: _Conditions, weight: Floats, slope: Floats, iterations: int, scaled: bool
) -> tuple[Floats, bool]:
    """An x with about the least sum of weight x^2 / 2 + slope x, and whether it has settled."""
    solver = piqp.SparseSolver()
    own = {"max_iter": iterations, "preconditioner_scale_cost": scaled}
    for name, value in (_SETTINGS | own).items():
        setattr(solver.settings, name, value)
    solver.setup(
        P=csc_matrix(diags_array(weight)),
        c=slope,
        A=csc_matrix(conditions.equations),
        b=np.zeros(conditions.equations.shape[0]),
        G=csc_matrix(conditions.limits),
        h_u=conditions.room + _LEEWAY,
        x_l=conditions.lower - _LEEWAY,
        x_u=conditions.upper + _LEEWAY,
    )
    solver.solve()
    return np.array(solver.result.x), solver.result.info.mu < _SETTLED[scaled]


def _least_change(conditions: _Conditions, weight: Floats, slope: Floats) -> tuple[Floats, bool]:
    """The first attempt that settles, or else the best one, which may be no change at all."""
    usable = [np.zeros(len(weight))]
    for attempt in _ATTEMPTS:
        x, settled = _attempt(conditions, weight, slope, *attempt)
        missed = conditions.missed_by(x)
        if settled and missed < _OPTIMAL:
            return x, True
        if missed < _USABLE:
            usable.append(x)
    return min(usable, key=lambda x: (weight * x / 2 + slope) @ x), False


def least_by_interior_point(
    moves: Problem, given: Floats, priced: NDArray[np.bool_]
) -> tuple[Floats, bool]:
    """The duals at which no move pays, with the least sum of squares on the rows `priced`.

    `given` are such duals but for the sum of squares. The second value says whether it settled.
    """
    # A row that counts units has a dual per unit, hundreds of times as large as one per MW.
    sizes = np.where(priced, 1.0, row_sizes(moves.matrix.indices, moves.matrix.data, len(given)))
    conditions = _optimality(moves, given, sizes)
    group = conditions.tied()
    weight = np.bincount(group, np.where(priced, 1.0, _ANCHOR)).astype(float)
    slope = np.bincount(group, priced * given).astype(float)
    change, settled = _least_change(conditions.by_group(group), weight, slope)
    duals = given + change[group] / sizes
    return np.where(priced, duals.round(5) + 0.0, duals), settled
