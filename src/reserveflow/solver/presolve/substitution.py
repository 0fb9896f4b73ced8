"""The same program in other variables: x = matrix @ z + constant.

Where the new variables meet some rows by their very form, those rows can go.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array, csr_array, vstack

from reserveflow.solver.builder import Builder, Term
from reserveflow.solver.integer.cuts import rounding_cuts
from reserveflow.solver.problem import Floats, Integers, Problem, Solution, Steps


class Substitution:
    """Collects new columns for `original`. A column that none of them stands for stays as it is.

    The bounds of a replaced column are dropped, so the new ones must imply them. Callers
    check that, through `Inspection`.
    """

    def __init__(self, original: Problem) -> None:
        height, width = original.matrix.shape
        self._original = original
        self._new = Builder()
        self._items: tuple[list[Integers], list[Integers]] = [], []
        self.constant = np.zeros(width)
        self._stays, self._kept_rows = np.ones(width, dtype=bool), np.ones(height, dtype=bool)
        self._equals = np.arange(width)
        self._entries: list[tuple[Integers, Integers, Floats]] = []
        self._sizes: list[tuple[Integers, Floats]] = []

    def add(
        self,
        *parts: tuple[ArrayLike, Integers],
        items: Integers,
        upper: ArrayLike,
        integer: bool = False,
        scale: ArrayLike = 1.0,
    ) -> Integers:
        """Columns from 0 to `upper`, each adding its weight to the old columns of every part.

        They are steps x `items`, as numbered for `Steps`. An old column of -1 stands for none.
        """
        new = self._new.variables(parts[0][1].shape, upper=upper, integer=integer)
        self._items[0].append(items)
        self._sizes.append((new, np.asarray(scale, dtype=float)))
        for weight, old in parts:
            at = old >= 0
            self._entries.append((old[at], new[at], np.broadcast_to(weight, old.shape)[at]))
            self._stays[old[at]] = False
        return new

    def add_rows(self, *terms: Term, items: Integers, **sides: ArrayLike) -> None:
        """Rows on the new columns alone, as `Builder.rows` takes them."""
        self._new.rows(*terms, **sides)
        self._items[1].append(items)

    def equate(self, columns: Integers, others: Integers) -> None:
        """Each of `columns` becomes the one of `others` in its place, which takes on its bounds."""
        self._equals[columns] = others

    def drop_columns(self, columns: Integers) -> None:
        """They become their constant."""
        self._stays[columns] = False

    def drop_rows(self, rows: Integers) -> None:
        """A row of -1 stands for none."""
        self._kept_rows[rows[rows >= 0]] = False

    def locate(self, rows: Integers) -> Integers:
        """Where rows that are kept stand in `problem`."""
        return (np.cumsum(self._kept_rows) - 1)[rows]

    @cached_property
    def _staying(self) -> Integers:
        return np.flatnonzero(self._stays & (self._equals == np.arange(len(self._equals))))

    @cached_property
    def _own(self) -> Problem:
        """The new columns, followed by those that stay."""
        old, members, stays = self._original, np.flatnonzero(self._stays), self._staying
        lower, upper = old.lower.copy(), old.upper.copy()
        np.maximum.at(lower, self._equals, old.lower)
        np.minimum.at(upper, self._equals, old.upper)
        bounds = {"lower": lower[stays], "upper": upper[stays]}
        same = self._new.variables(len(stays), **bounds, integer=old.is_integer[stays])
        new = same[np.searchsorted(stays, self._equals[members])]
        self._entries.append((members, new, np.ones(len(members))))
        self._sizes.append((same, old.in_mw[stays]))
        return self._new.problem()

    @cached_property
    def _matrix(self) -> csc_array:
        shape = len(self.constant), len(self._own.cost)
        old, new, weights = map(np.concatenate, zip(*self._entries, strict=True))
        return csc_array((weights, (old, new)), shape=shape)

    def _steps(self, old: Steps) -> Steps:
        def tags(parts: list[Integers]) -> list[Integers]:
            return [
                (items * old.length + np.arange(old.length)[:, None]).ravel() for items in parts
            ]

        columns = np.concatenate([*tags(self._items[0]), old.columns[self._staying]])
        rows = np.concatenate([old.rows[self._kept_rows], *tags(self._items[1])])
        return old._replace(columns=columns, rows=rows)

    def _cuts(self, point: Floats) -> tuple[csr_array, Floats]:
        rows, sides = rounding_cuts(self._original, self._matrix @ point + self.constant)
        return csr_array(rows @ self._matrix), sides - rows @ self.constant

    @cached_property
    def problem(self) -> Problem:
        """Read it once all columns are added."""
        old, own, kept = self._original, self._own, self._kept_rows
        rows = csr_array(old.matrix)[kept]
        matrix = csc_array(vstack([rows @ self._matrix, csr_array(own.matrix)], format="csr"))
        matrix.eliminate_zeros()
        shift, scale = rows @ self.constant, np.ones(len(own.cost))
        for columns, sizes in self._sizes:
            scale[columns] = sizes
        last = old.rounded_last
        return replace(
            own,
            cost=self._matrix.T @ old.cost,
            matrix=matrix,
            row_lower=np.concatenate([old.row_lower[kept] - shift, own.row_lower]),
            row_upper=np.concatenate([old.row_upper[kept] - shift, own.row_upper]),
            offset=old.offset + float(old.cost @ self.constant),
            scale=scale,
            cuts=self._cuts,
            steps=old.steps and self._steps(old.steps),
            rounded_last=None if last is None else self._matrix[last].nonzero()[1],
        )

    def restore(self, solution: Solution) -> Solution:
        """The solution in the old columns. Rows that were dropped get a dual of zero."""
        duals = np.zeros(len(self._kept_rows))
        duals[self._kept_rows] = solution.duals[: self._kept_rows.sum()]
        return replace(solution, x=self._matrix @ solution.x + self.constant, duals=duals)
