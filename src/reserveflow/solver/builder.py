"""Lays out a linear program in arrays, so that a constraint reads like its equation.

Variables come as an array of column numbers, to be sliced like any array. An array
of rows is a sum of terms, each a pair of a coefficient and variables:

    lp = Builder()
    p = lp.variables((hours, units), cost=marginal_cost)
    up = lp.variables((hours, units), upper=offer)
    lp.rows((1, p), (1, up), upper=capacity)                       # p + up <= capacity
    lp.rows((1, p[1:]), (-1, p[:-1]), lower=-ramp, upper=ramp)
    balance = lp.rows((membership(zone_of_unit, zones), p), equal=load)
    solution = engine.solve(lp.problem(), "the dispatch")
    output, price = solution.x[p], solution.duals[balance]

A number or an array multiplies element by element. A sparse matrix of shape (m, n) maps
the last axis of the variables from n to m; transpose the variables to sum over another.
Terms and bounds broadcast against each other by NumPy's rules, and labels are ignored.
"""

from collections.abc import Iterable
from math import inf, prod
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csc_array, csr_array, issparse, sparray

from reserveflow.solver.problem import Floats, Integers, Problem

Shape = tuple[int, ...]
Term = tuple[ArrayLike | sparray, Integers]


def membership(labels: Iterable[Any], groups: Iterable[Any]) -> csr_array:
    """The matrix that sums items by group: 1 where `labels[item] == groups[row]`.

    An item whose label is not among `groups` counts nowhere.
    """
    index = pd.Index(list(groups))
    rows = index.get_indexer(pd.Index(list(labels)))
    items = np.flatnonzero(rows >= 0)
    return csr_array((np.ones(len(items)), (rows[items], items)), shape=(len(index), len(rows)))


def total(variables: Integers, weights: ArrayLike = 1.0) -> Term:
    """The weighted sum over the last axis, which keeps a length of 1."""
    return csr_array(_flat(weights, variables.shape[-1:])[None, :]), variables


def _flat(values: ArrayLike, shape: Shape) -> Floats:
    flat = np.broadcast_to(np.asarray(values, dtype=float), shape).flatten()
    if np.isnan(flat).any():
        raise ValueError("a bound, cost or coefficient is NaN")
    return flat


def _shape(term: Term) -> Shape:
    coefficient: Any = term[0]
    shape = np.shape(term[1])
    if not issparse(coefficient):
        return np.broadcast_shapes(np.shape(coefficient), shape)
    if shape[-1:] != coefficient.shape[1:]:
        raise ValueError(f"a matrix of shape {coefficient.shape} meets variables of shape {shape}")
    return (*shape[:-1], coefficient.shape[0])


def _entries(term: Term, rows: Integers) -> tuple[Integers, Integers, Floats]:
    """The row, column and value of each entry that `term` adds to `rows`."""
    coefficient: Any = term[0]
    columns = term[1]
    if issparse(coefficient):
        if coefficient.shape[0] != rows.shape[-1]:  # one row, broadcast along the last axis
            coefficient = csr_array(coefficient)[np.zeros(rows.shape[-1], dtype=int)]
        matrix = coefficient.tocoo()
        rows, columns, coefficient = rows[..., matrix.row], columns[..., matrix.col], matrix.data
    return (
        rows.ravel(),
        np.broadcast_to(columns, rows.shape).ravel(),
        _flat(coefficient, rows.shape),
    )


def _join(parts: list[tuple[NDArray[Any], ...]], *types: type) -> list[NDArray[Any]]:
    return [
        np.concatenate([np.empty(0, dtype=kind), *(part[i] for part in parts)])
        for i, kind in enumerate(types)
    ]


class Builder:
    """Collects arrays of variables and rows, and yields the `Problem`."""

    def __init__(self) -> None:
        self._columns: list[tuple[NDArray[Any], ...]] = []
        self._bounds: list[tuple[NDArray[Any], ...]] = []
        self._entries: list[tuple[NDArray[Any], ...]] = []
        self._width = 0
        self._height = 0

    def variables(
        self,
        shape: int | Shape,
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = inf,
        cost: ArrayLike = 0.0,
        integer: ArrayLike = False,
    ) -> Integers:
        """Add variables, non-negative unless told otherwise, and return their columns."""
        shape = shape if isinstance(shape, tuple) else (shape,)
        self._columns.append(tuple(_flat(v, shape) for v in (cost, lower, upper, integer)))
        first, self._width = self._width, self._width + prod(shape)
        return np.arange(first, self._width, dtype=np.int64).reshape(shape)

    def rows(
        self,
        *terms: Term,
        lower: ArrayLike = -inf,
        upper: ArrayLike = inf,
        equal: ArrayLike | None = None,
    ) -> Integers:
        """Add `lower <= sum of terms <= upper`, or `sum of terms = equal`; return the rows."""
        if equal is not None:
            lower = upper = equal
        shape = np.broadcast_shapes(np.shape(lower), np.shape(upper), *map(_shape, terms))
        self._bounds.append((_flat(lower, shape), _flat(upper, shape)))
        first, self._height = self._height, self._height + prod(shape)
        rows = np.arange(first, self._height, dtype=np.int64).reshape(shape)
        self.add(rows, *terms)
        return rows

    def add(self, rows: Integers, *terms: Term) -> None:
        """Add terms to existing rows, or to a selection of them. Repeated entries add up."""
        for term in terms:
            if np.broadcast_shapes(_shape(term), np.shape(rows)) != np.shape(rows):
                raise ValueError(f"a term of shape {_shape(term)} meets rows of {np.shape(rows)}")
            self._entries.append(_entries(term, np.asarray(rows)))

    def problem(self) -> Problem:
        """The program so far, in new arrays that the caller may patch by column or row."""
        cost, lower, upper, integer = _join(self._columns, float, float, float, float)
        row_lower, row_upper = _join(self._bounds, float, float)
        rows, columns, values = _join(self._entries, np.int64, np.int64, float)
        position = (rows.astype(np.int32), columns.astype(np.int32))
        matrix = csc_array((values, position), shape=(self._height, self._width))
        matrix.eliminate_zeros()
        integers = np.flatnonzero(integer) if integer.any() else None
        return Problem(cost, lower, upper, matrix, row_lower, row_upper, integers)
