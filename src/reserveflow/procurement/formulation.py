"""Adding variables and constraints to a PyPSA model, noting which numbers change per window.

A bound, cost, right-hand side or coefficient is either a constant or a function of the
`Window`. Each function is evaluated for the model at hand and kept as a `Feed`, so that
`Template` can evaluate it again for the next window without a new model.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr
from linopy import LinearExpression, Model

from reserveflow.procurement.window import Window
from reserveflow.solver.problem import Floats, Integers

ONLINE = "Generator-online"
Given = Callable[[Window], Floats]
Value = Given | Floats | pd.Series | float


@dataclass(frozen=True)
class Feed:
    """Numbers of the variable or constraint `name`, for the items `names`."""

    kind: Literal["upper", "cost", "rhs", "online"]
    name: str
    names: pd.Index
    values: Given


@dataclass
class Formulation:
    """A linopy model whose variables and constraints all have the shape hours x items."""

    model: Model
    snapshots: pd.Index
    window: Window
    feeds: list[Feed] = field(default_factory=list)
    priced: set[str] = field(default_factory=set)
    """The constraints whose duals are read."""

    def grid(self, values: Value, names: pd.Index) -> xr.DataArray:
        """`values` spread over hours x `names`."""
        array = values(self.window) if callable(values) else values
        spread = np.broadcast_to(np.asarray(array, dtype=float), (len(self.snapshots), len(names)))
        return xr.DataArray(
            spread.copy(), {"snapshot": self.snapshots, "name": names.rename("name")}
        )

    def feed(self, kind: Any, name: str, names: pd.Index, values: Value) -> None:
        """Note `values` as changing per window, if it is a function."""
        if callable(values):
            self.feeds.append(Feed(kind, name, names, values))

    def add_variable(
        self,
        name: str,
        names: pd.Index,
        *,
        lower: Floats | pd.Series | float = 0.0,
        upper: Value = np.inf,
        cost: Value = 0.0,
        integer: bool = False,
    ) -> None:
        """A variable per hour and item; none if there are no items."""
        if names.empty:
            return
        variable = self.model.add_variables(
            self.grid(lower, names), self.grid(upper, names), name=name, integer=integer
        )
        self.model.objective = (
            self.model.objective.expression + (variable * self.grid(cost, names)).sum()
        )
        self.feed("upper", name, names, upper)
        self.feed("cost", name, names, cost)

    def add_constraint(
        self,
        name: str,
        lhs: LinearExpression,
        sign: str,
        rhs: Value = 0.0,
        *,
        per_online: Given | None = None,
        priced: bool = False,
    ) -> None:
        """lhs (sign) rhs + per_online n, where n is the number of units online."""
        names = lhs.indexes["name"]
        if names.empty:
            return
        if per_online:
            lhs = lhs - self.of(ONLINE, names, per_online)
            self.feed("online", name, names, per_online)
        self.model.add_constraints(lhs, sign, self.grid(rhs, names), name=name)
        self.feed("rhs", name, names, rhs)
        if priced:
            self.priced.add(name)

    def items(self, variable: str) -> pd.Index:
        """The items that `variable` exists for."""
        if variable not in self.model.variables:
            return pd.Index([], dtype="str")
        return self.model[variable].indexes["name"]

    def labels(self, variable: str) -> Integers:
        return self.model[variable].labels.transpose("snapshot", "name").to_numpy()

    def _expression(self, labels: Integers, weights: Floats, names: pd.Index) -> LinearExpression:
        dims = ("snapshot", "name", "_term")
        weights = np.broadcast_to(weights, labels.shape)
        data = xr.Dataset(
            {"coeffs": (dims, weights.copy()), "vars": (dims, np.where(weights != 0, labels, -1))},
            coords={"snapshot": self.snapshots, "name": names.rename("name")},
        )
        return LinearExpression(data, self.model)

    def zero(self, names: pd.Index) -> LinearExpression:
        labels = np.zeros((len(self.snapshots), len(names), 1), dtype=np.int64)
        return self._expression(labels, np.zeros(1), names)

    def of(
        self, variable: str, names: pd.Index, weight: Value = 1.0, *, lag: int = 0
    ) -> LinearExpression:
        """weight x variable, `lag` hours earlier; zero for other items and before the window."""
        at = self.items(variable).get_indexer(names)
        if (at < 0).all():
            return self.zero(names)
        weights = self.grid(weight, names).to_numpy() * (at >= 0)
        weights[:lag] = 0.0
        labels = np.roll(self.labels(variable)[:, at], lag, axis=0)
        return self._expression(labels[..., None], weights[..., None], names)

    def combine(self, variable: str, matrix: pd.DataFrame) -> LinearExpression:
        """matrix @ variable in each hour. The columns of `matrix` name the variable's items."""
        weights = matrix.reindex(columns=self.items(variable), fill_value=0.0).to_numpy(float)
        if not weights.any():
            return self.zero(matrix.index)
        order = np.argsort(weights == 0, axis=1, kind="stable")[:, : (weights != 0).sum(1).max()]
        terms = np.take_along_axis(weights, order, axis=1)
        return self._expression(self.labels(variable)[:, order], terms, matrix.index)

    def total(self, variable: str, group: pd.Series, groups: pd.Index) -> LinearExpression:
        """The sum of `variable` over the items that `group` puts in each of `groups`."""
        member = groups.to_numpy()[:, None] == group.to_numpy()
        return self.combine(variable, pd.DataFrame(member * 1.0, groups, group.index))
