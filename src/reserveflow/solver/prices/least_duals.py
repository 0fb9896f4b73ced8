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

That is exact, but slow where thousands of duals are linked. There, and where rounding errors defeat
it, an interior-point method takes the place of steps 2 and 3.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array, eye_array
from scipy.sparse.linalg import splu

from reserveflow.solver.highs import Clock, HighsModel
from reserveflow.solver.prices.interior import least_by_interior_point
from reserveflow.solver.prices.nearest import Entries, Nearest, linked, rows_of
from reserveflow.solver.problem import Flags, Floats, Integers, Problem, Solution

_PAYS = 1e-6
"""EUR for a move of up to 1 MW: ten times the solvers' tolerance."""
_ROUNDS = 500
_LARGE = 5000
"""Undetermined duals in one linked group, or twice as many in all. A day of the plan has up to
7,000 in all, and its exact prices take less than half the time of the interior-point method."""


@dataclass(frozen=True)
class _Moves:
    """Changes to a solution of up to 1 MW a column, as limited by the rows that bind."""

    problem: Problem
    rows: Integers
    """Where its rows stand in the whole program."""
    duals: Floats
    """The solver's. They are optimal for `problem` exactly, whose costs absorb their errors."""
    largest: int
    """The number of rows in its largest linked group."""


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
    x, scale = solution.x, problem.in_mw
    low, high = (
        at | problem.is_integer for at in _at_bounds(x, abs(x), problem.lower, problem.upper)
    )
    row_low, row_high = _at_bounds(
        problem.matrix @ x, abs(problem.matrix) @ abs(x), problem.row_lower, problem.row_upper
    )
    by_column = csr_array(diags_array(1 / scale) @ problem.matrix.T)
    rows = np.flatnonzero(_undetermined(by_column[~low & ~high], row_low | row_high))
    columns = np.flatnonzero(~(low & high))
    open_part = by_column[columns][:, rows]
    entries = rows_of(open_part, np.arange(len(columns)))
    column_group, row_group = linked(entries, *open_part.shape)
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
    return _Moves(moves, rows, duals, np.bincount(row_group)[groups].max(initial=0))


def _paying_parts(move: Floats, cost: Floats, limits: csr_array) -> Entries:
    """A row for each part of `move` that pays. Parts share no limit, so each is a move by itself.

    `limits` has a row for each column of the program.
    """
    at = np.flatnonzero(abs(move) > 1e-9)
    part = linked(rows_of(limits, at), len(at), limits.shape[1])[0]
    pays = np.bincount(part, move[at] * cost[at]) < -_PAYS
    return Entries(pays.cumsum()[part] - 1, at, move[at]).where(pays[part])


def _traded_by(parts: Entries, traded: csr_array) -> Entries:
    """parts @ traded"""
    each, width = rows_of(traded, parts.column), traded.shape[1]
    places, place = np.unique(parts.row[each.row] * width + each.column, return_inverse=True)
    sums = np.bincount(place, parts.value[each.row] * each.value, len(places))
    return Entries(places // width, places % width, sums.astype(float)).where(sums != 0)


class _Search:
    """The best move within the rows that are not priced.

    Those rows split the columns into small groups, such as one unit's day. A group whose last
    duals still show that no move pays needs no solve, and after two rounds most are like that.
    """

    def __init__(self, moves: _Moves, priced: Flags, clock: Clock) -> None:
        problem, self._clock = moves.problem, clock
        self.by_column, self.duals = csr_array(problem.matrix[~priced].T), moves.duals[~priced]
        self._columns = problem.lower, problem.upper
        self._rows = problem.row_lower[~priced], problem.row_upper[~priced]
        entries = rows_of(self.by_column, np.arange(len(problem.cost)))
        self._groups = linked(entries, *self.by_column.shape)

    def best(self, cost: Floats) -> Floats | None:
        (lower, upper), margin = self._columns, cost - self.by_column @ self.duals
        doubtful = np.minimum(margin * lower, margin * upper) < -_PAYS / 100
        is_open = np.zeros(sum(self.by_column.shape), dtype=bool)
        is_open[self._groups[0][doubtful]] = True
        columns, rows = (np.flatnonzero(is_open[group]) for group in self._groups)
        move = np.zeros(len(cost))
        if not len(columns):
            return move
        entries = rows_of(self.by_column, columns)
        starts = np.searchsorted(entries.row, np.arange(len(columns) + 1))
        matrix = entries.value, np.searchsorted(rows, entries.column), starts
        part = Problem(
            cost=cost[columns],
            lower=lower[columns],
            upper=upper[columns],
            matrix=csc_array(matrix, shape=(len(rows), len(columns))),
            row_lower=self._rows[0][rows],
            row_upper=self._rows[1][rows],
            scale=np.ones(len(columns)),
        )
        if not isinstance(found := HighsModel(part, {}, self._clock).solve(), Solution):
            return None
        move[columns], self.duals[rows] = found.x, found.duals
        return move


def _least(moves: _Moves, priced: Flags, clock: Clock) -> Floats | None:
    """The duals of the rows of `moves`."""
    problem, given = moves.problem, moves.duals[priced]
    traded = csr_array(problem.matrix[priced].T)
    lower, upper = problem.row_lower, problem.row_upper
    search, prices = _Search(moves, priced, clock), Nearest(given)
    sign, each = np.isinf(lower[priced]) * 1.0 - np.isinf(upper[priced]), np.arange(len(given))
    prices.require(Entries(each, each, sign).where(sign != 0), abs(given))
    cost_as_given = problem.cost - traded @ given
    for _ in range(_ROUNDS):
        cost = problem.cost - traded @ prices.point
        if (move := search.best(cost)) is None:
            break
        paying = _paying_parts(move, cost, search.by_column)
        if not len(paying.row):
            duals = np.empty(len(priced))
            duals[priced] = prices.point.round(7) + 0.0  # so that a zero is not shown as -0
            duals[~priced] = search.duals
            return duals
        room = np.maximum(paying.times(cost_as_given, 0), 0.0)
        if not prices.require(_traded_by(paying, traded), room):
            break
    return None


def least_duals(
    problem: Problem, solution: Solution, rows: Integers, clock: Clock
) -> tuple[Floats, bool]:
    """Optimal duals with the least sum of squares on `rows`, and whether they settled there."""
    priced = np.zeros(len(solution.duals), dtype=bool)
    priced[rows] = True
    moves, duals = _moves(problem, solution, priced), solution.duals.copy()
    if not len(moves.problem.cost):  # nothing can move, so any price is optimal
        duals[moves.rows] = 0.0
        return duals, True
    small = max(moves.largest, len(moves.rows) / 2) <= _LARGE
    least = _least(moves, priced[moves.rows], clock) if small else None
    settled = True
    if least is None:
        least, settled = least_by_interior_point(moves.problem, moves.duals, priced[moves.rows])
    duals[moves.rows] = least
    return duals, settled
