"""Letting an area be offered more reserve than it needs, and take its part afterwards."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from reserveflow.market.fast.compact.form import Lookup
from reserveflow.solver.presolve.inspection import Inspection
from reserveflow.solver.problem import Floats, Problem


class Excess:
    """own + trade = requirement becomes own + trade >= requirement, for one service.

    `own` are the columns that the local minimum counts too. Trade has a cost, so an area with an
    excess imports nothing at the optimum. Scaling its own columns down to the requirement then
    keeps the local minimum, and must harm no other row.
    """

    def __init__(self, lookup: Lookup, key: str) -> None:
        areas = lookup.model.positions.items(name := f"area-requirement_{key}")
        self._rows = lookup.rows(name, areas).ravel()
        self._local = lookup.rows(f"area-local_{key}", areas).ravel()

    def own_columns(self, seen: Inspection) -> csr_array | None:
        """Requirement rows x columns, or None if the form does not apply."""
        problem, rows, local = seen.problem, self._rows, self._local
        if (local < 0).any():
            return None
        own, need = seen.matrix[local], problem.row_lower[rows]
        trade = seen.matrix[rows] - own
        counted = np.concatenate([own.indices, trade.indices[trade.data > 0]])
        every = np.concatenate([own.indices, trade.indices])
        columns, may_fall = seen.columns(every), seen.free_to(-1, but_for=np.r_[rows, local])
        conditions = (
            (need == problem.row_upper[rows]) & (need >= 0),
            (problem.row_lower[local] <= need) & np.isinf(problem.row_upper[local]),
            own.data == 1,
            np.bincount(counted) <= 1,
            ~np.isin(trade.indices, own.indices, kind="table"),
            may_fall[every] & (columns.lower == 0) & (columns.cost >= 0) & ~columns.integer,
            problem.cost[trade.indices] > 0,
        )
        return own if all(condition.all() for condition in conditions) else None

    def allowed(self, problem: Problem) -> Problem:
        row_upper = problem.row_upper.copy()
        row_upper[self._rows] = np.inf
        return replace(problem, row_upper=row_upper)

    def share_out(self, problem: Problem, own: csr_array, x: Floats) -> None:
        """Each area takes the same share of all that it is offered."""
        excess = (problem.matrix @ x - problem.row_lower)[self._rows]
        spare = (excess / np.maximum(own @ x, 1e-9)).clip(0, 1)
        x[own.indices] *= 1 - np.repeat(spare, np.diff(own.indptr))
