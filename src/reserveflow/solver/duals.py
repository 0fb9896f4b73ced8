"""Of all optimal duals, those whose prices have the least sum of squares.

The optimal duals form a convex set that is the same for every optimal solution, so exactly one
set of prices is least. It depends neither on the solver nor on the order of rows and columns,
and rows that the program treats alike get the same price.

Prices are optimal if no move away from the solution pays at them, where a move may break the
priced rows but no other limit. So:

1. Set aside the duals that complementary slackness determines, which are most.
2. Try the least prices that the moves found so far allow, at first zero.
3. Let an LP find the best move at those prices. Each independent part of it that pays is one
   more inequality for step 2. If none pays, the LP's duals complete the prices.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array, diags_array, eye_array
from scipy.sparse.linalg import splu

from reserveflow.solver.highs import Clock, HighsModel
from reserveflow.solver.nearest import Nearest, linked
from reserveflow.solver.problem import Floats, Integers, Problem, Solution

Flags = NDArray[np.bool_]

_PAYS = 1e-6
"""EUR for a move of up to 1 MW: ten times the solvers' tolerance."""
_ROUNDS = 500


@dataclass(frozen=True)
class _Moves:
    """Changes to a solution of up to 1 MW a column, as limited by the rows that bind."""

    problem: Problem
    rows: Integers
    """Where its rows stand in the whole program."""
    duals: Floats
    """The solver's. They are optimal for `problem` exactly, whose costs absorb their errors."""


def _at_bounds(value: Floats, size: Floats, lower: Floats, upper: Floats) -> tuple[Flags, Flags]:
    near = 1e-6 + 1e-10 * size
    return value - lower < near, upper - value < near


def _signed(duals: Floats, at_lower: Flags, at_upper: Flags) -> Floats:
    """`duals` without the rounding errors that have the wrong sign."""
    return np.clip(duals, np.where(at_upper, -np.inf, 0.0), np.where(at_lower, np.inf, 0.0))


def _undetermined(equations: csr_array, unknown: Flags) -> Flags:
    """Which of the `unknown` can be other than zero, given equations @ x = 0.

    An equation with one unknown left settles it. Of the rest, a random solution shows which.
    """
    pattern, unknown = (equations != 0).astype(float), unknown.copy()
    transposed = pattern.T
    while (single := pattern @ unknown == 1).any():
        unknown &= transposed @ single == 0
    rest = equations[pattern @ unknown > 0][:, unknown]
    if rest.shape[0]:
        rest = diags_array(1 / abs(rest).sum(axis=1)) @ rest
        x = np.random.default_rng(0).normal(size=rest.shape[1])
        factors = splu(csc_array(rest @ rest.T + 1e-13 * eye_array(rest.shape[0])))
        for _ in range(5):
            x -= rest.T @ factors.solve(rest @ x)
        unknown[np.flatnonzero(unknown)] = abs(x) > 1e-9
    return unknown


def _moves(problem: Problem, solution: Solution, priced: Flags) -> _Moves:
    """The part of the program that bears on undetermined prices. Whole columns cannot move."""
    x, scale = solution.x, np.ones(len(solution.x)) if problem.scale is None else problem.scale
    low, high = (
        at | problem.is_whole for at in _at_bounds(x, abs(x), problem.lower, problem.upper)
    )
    row_low, row_high = _at_bounds(
        problem.matrix @ x, abs(problem.matrix) @ abs(x), problem.row_lower, problem.row_upper
    )
    by_column = csr_array(diags_array(1 / scale) @ problem.matrix.T)
    rows = np.flatnonzero(_undetermined(by_column[~low & ~high], row_low | row_high))
    columns = np.flatnonzero(~(low & high))
    column_group, row_group = linked(by_column[columns][:, rows])
    groups = row_group[priced[rows]]
    rows, columns = rows[np.isin(row_group, groups)], columns[np.isin(column_group, groups)]

    matrix = csc_array(by_column[columns][:, rows].T)
    duals = _signed(solution.duals, row_low, row_high)[rows]
    reduced_cost = _signed(problem.cost / scale - by_column @ solution.duals, low, high)[columns]
    moves = Problem(
        cost=reduced_cost + matrix.T @ duals,
        lower=np.where(low[columns], 0.0, -1.0),
        upper=np.where(high[columns], 0.0, 1.0),
        matrix=matrix,
        row_lower=np.where(row_low[rows], 0.0, -np.inf),
        row_upper=np.where(row_high[rows], 0.0, np.inf),
        scale=np.ones(len(columns)),
    )
    return _Moves(moves, rows, duals)


def _parts(move: Floats, limits: csc_array) -> csr_array:
    """`move` as a sum of rows that share no limit, so that each is a move by itself."""
    at = np.flatnonzero(abs(move) > 1e-9)
    groups, part = np.unique(linked(csr_array(limits[:, at].T))[0], return_inverse=True)
    return csr_array((move[at], (part, at)), shape=(len(groups), len(move)))


def _least(moves: _Moves, priced: Flags, clock: Clock) -> Floats | None:
    """The duals of the rows of `moves`."""
    problem, given = moves.problem, moves.duals[priced]
    traded, limits = csr_array(problem.matrix[priced].T), problem.matrix[~priced]
    lower, upper = problem.row_lower, problem.row_upper
    unpriced = replace(problem, matrix=limits, row_lower=lower[~priced], row_upper=upper[~priced])
    lp, prices = HighsModel(unpriced, {}, clock), Nearest(given)
    sign = np.isinf(lower[priced]) * 1.0 - np.isinf(upper[priced])
    prices.require(csr_array(diags_array(sign)), abs(given))
    for _ in range(_ROUNDS):
        cost = problem.cost - traded @ prices.point
        lp.change_costs(cost)
        if not isinstance(best := lp.solve(), Solution):
            break
        parts = _parts(best.x, limits)
        paying = parts[parts @ cost < -_PAYS]
        if not paying.shape[0]:
            duals = np.empty(len(priced))
            duals[priced] = prices.point.round(7) + 0.0  # so that a zero is not shown as -0
            duals[~priced] = best.duals
            return duals
        room = np.maximum(paying @ (problem.cost - traded @ given), 0.0)
        if not prices.require(paying @ traded, room):
            break
    return None


def least_duals(
    problem: Problem, solution: Solution, rows: Integers, clock: Clock
) -> Floats | None:
    """Optimal duals with the least sum of squares on `rows`, or None after numerical trouble."""
    priced = np.zeros(len(solution.duals), dtype=bool)
    priced[rows] = True
    moves, duals = _moves(problem, solution, priced), solution.duals.copy()
    if not len(moves.problem.cost):  # nothing can move, so any price is optimal
        duals[moves.rows] = 0.0
        return duals
    least = _least(moves, priced[moves.rows], clock)
    if least is None:
        return None
    duals[moves.rows] = least
    return duals
