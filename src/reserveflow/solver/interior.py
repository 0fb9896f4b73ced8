"""The least prices as one quadratic program, for the interior-point solver PIQP.

Its time grows gently with the size, but its prices are only good to about 0.001 EUR, and to
0.01 EUR on days of scarcity.
"""

import numpy as np
import piqp
from numpy.typing import NDArray
from scipy.sparse import csc_matrix, csr_array, diags_array

from reserveflow.solver.problem import Floats, Problem

_SETTINGS = {"eps_abs": 1e-6, "eps_rel": 0.0, "eps_duality_gap_rel": 1e-12}
_ITERATIONS = (60, 120, 250)
"""These programs are too degenerate for its own test to stop it, so we test the result."""
_LEEWAYS = (1e-6, 1e-5)
"""Opposite inequalities would otherwise leave no interior, and the method would not settle.
A day with many prices near the cost of load shedding can need the wider one."""
_OPTIMAL = 1e-3
"""EUR per MW by which the duals may miss a condition of optimality."""


def _within(
    leeway: float, moves: Problem, given: Floats, priced: NDArray[np.bool_]
) -> Floats | None:
    """The unknown is the change from `given`."""
    by_column = csr_array(moves.matrix.T)
    room, rises, falls = moves.cost - by_column @ given, moves.upper > 0, moves.lower < 0
    both = rises & falls
    one_way = (diags_array(np.where(rises, 1.0, -1.0)) @ by_column)[~both]
    solver = piqp.SparseSolver()
    for name, value in _SETTINGS.items():
        setattr(solver.settings, name, value)
    solver.setup(
        P=csc_matrix(diags_array(priced * 1.0)),
        c=priced * given,
        A=csc_matrix(by_column[both]),
        b=np.zeros(both.sum()),
        G=csc_matrix(one_way),
        h_u=abs(room[~both]) + leeway,
        x_l=np.where(np.isinf(moves.row_upper), -given - leeway, -np.inf),
        x_u=np.where(np.isinf(moves.row_lower), -given + leeway, np.inf),
    )
    for iterations in _ITERATIONS:
        solver.settings.max_iter = iterations
        solver.solve()
        change = solver.result.x
        missed = np.r_[abs(by_column[both] @ change), one_way @ change - abs(room[~both]), 0.0]
        if missed.max() < _OPTIMAL:
            return np.where(priced, (given + change).round(5) + 0.0, given + change)
    return None


def least_by_interior_point(
    moves: Problem, given: Floats, priced: NDArray[np.bool_]
) -> Floats | None:
    """The duals at which no move pays, with the least sum of squares on the rows `priced`.

    `given` are such duals but for the sum of squares.
    """
    for leeway in _LEEWAYS:
        if (duals := _within(leeway, moves, given, priced)) is not None:
            return duals
    return None
