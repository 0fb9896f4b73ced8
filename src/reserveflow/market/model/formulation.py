"""Adding variables and constraints to a program, noting which numbers change per window.

A bound, cost, right-hand side or coefficient is either a constant or a function of the
`Window`. Each function is evaluated for the model at hand and kept as a `Parameter`, so that
`ParametricModel` can evaluate it again for the next window without a new model.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from reserveflow.market.model.programs import InArrays, InLinopy
from reserveflow.market.model.terms import Terms
from reserveflow.market.model.window import Window
from reserveflow.solver.problem import Floats, Integers

ONLINE = "Generator-online"
Given = Callable[[Window], Floats]
Value: TypeAlias = Given | Floats | pd.Series | float
Kind = Literal["lower", "upper", "cost", "rhs", "online", "weight"]


@dataclass(frozen=True)
class Parameter:
    """Numbers of the variable or constraint `name`, for the items `names`."""

    kind: Kind
    name: str
    names: pd.Index
    values: Given
    of: tuple[str, pd.Index] | None = None
    """For weights, the variable and its items."""


class Weighted(NamedTuple):
    """A sum over the `items` of a variable, with weights of rows x items, or hours x those."""

    variable: str
    items: pd.Index
    weights: Given | Floats


def _refuse_gaps(name: str, *arrays: Floats) -> None:
    """linopy would leave out a row with a missing number, and a solver may take it for zero."""
    if any(np.isnan(array).any() for array in arrays):
        raise ValueError(f"a number in {name} is missing")


@dataclass
class Formulation:
    """A program whose variables and constraints all have the shape hours x items."""

    program: InLinopy | InArrays
    window: Window
    parameters: list[Parameter] = field(default_factory=list)
    priced: set[str] = field(default_factory=set)
    """The constraints whose duals are read."""
    _costs: list[Terms] = field(default_factory=list)

    @property
    def snapshots(self) -> pd.Index:
        return self.program.snapshots

    def _spread(self, values: Value, names: pd.Index) -> Floats:
        array = np.asarray(values(self.window) if callable(values) else values, dtype=float)
        return np.broadcast_to(array, (len(self.snapshots), len(names))).copy()

    def note(self, kind: Kind, name: str, names: pd.Index, values: Value) -> None:
        """Note `values` as changing per window, if it is a function."""
        if callable(values):
            self.parameters.append(Parameter(kind, name, names, values))

    def add_variable(
        self,
        name: str,
        names: pd.Index,
        *,
        lower: Value = 0.0,
        upper: Value = np.inf,
        cost: Value = 0.0,
        integer: bool = False,
    ) -> None:
        """A variable per hour and item; none if there are no items."""
        if names.empty:
            return
        bounds = self._spread(lower, names), self._spread(upper, names)
        _refuse_gaps(name, *bounds)
        self.program.add_variable(name, names, *bounds, integer=integer)
        self._costs.append(self.of(name, names, cost))
        self.note("lower", name, names, lower)
        self.note("upper", name, names, upper)
        self.note("cost", name, names, cost)

    def add_constraint(
        self,
        name: str,
        lhs: Terms,
        sign: str,
        rhs: Value = 0.0,
        *,
        per_online: Given | None = None,
        plus: Sequence[Weighted] = (),
        priced: bool = False,
    ) -> None:
        """lhs + plus (sign) rhs + per_online n, where n is the number of units online."""
        names = lhs.names
        if names.empty:
            return
        if per_online:
            lhs = lhs - self.of(ONLINE, names, per_online)
            self.note("online", name, names, per_online)
        for part in plus:
            lhs = lhs + self._weighted(name, names, part)
        sides = self._spread(rhs, names)
        _refuse_gaps(name, sides, lhs.weights)
        self.program.add_constraint(name, lhs, sign, sides)
        self.note("rhs", name, names, rhs)
        if priced:
            self.priced.add(name)

    def _weighted(self, constraint: str, names: pd.Index, part: Weighted) -> Terms:
        variable, items, weights = part
        if items.empty:
            return self.zero(names)
        if not callable(weights):
            return self.combine(variable, pd.DataFrame(weights, names, items))
        self.parameters.append(Parameter("weight", constraint, names, weights, (variable, items)))
        known, labels = self._find(variable)
        values = weights(self.window)
        return Terms(
            names, np.broadcast_to(labels[:, None, known.get_indexer(items)], values.shape), values
        )

    def add_costs(self) -> None:
        """Add the costs of all variables to the objective. Call it once, at the end."""
        labels = np.concatenate([terms.labels for terms in self._costs], axis=1)
        weights = np.concatenate([terms.weights for terms in self._costs], axis=1)
        _refuse_gaps("the objective", weights)
        self.program.add_costs(Terms(pd.RangeIndex(labels.shape[1]), labels, weights))

    def _find(self, variable: str) -> tuple[pd.Index, Integers]:
        """The items that `variable` exists for, and its labels."""
        if (table := self.program.columns.get(variable)) is None:
            return pd.Index([], dtype="str"), np.empty((len(self.snapshots), 0), dtype=np.int64)
        return table.columns, table.to_numpy(np.int64)

    def zero(self, names: pd.Index) -> Terms:
        shape = (len(self.snapshots), len(names), 0)
        return Terms(names, np.empty(shape, dtype=np.int64), np.empty(shape))

    def of(
        self, variable: str, names: pd.Index, weight: Value = 1.0, *, lag: int | Integers = 0
    ) -> Terms:
        """weight x variable, `lag` hours earlier; zero for other items and before the window."""
        items, labels = self._find(variable)
        at = items.get_indexer(names)
        if (at < 0).all():
            return self.zero(names)
        weights = self._spread(weight, names) * (at >= 0)
        steps = np.arange(len(labels)) - lag
        weights[steps < 0] = 0.0
        return Terms(names, labels[steps.clip(min=0)][:, at, None], weights[..., None])

    def combine(self, variable: str, matrix: pd.DataFrame) -> Terms:
        """matrix @ variable in each hour. The columns of `matrix` name the variable's items."""
        items, labels = self._find(variable)
        weights = matrix.reindex(columns=items, fill_value=0.0).to_numpy(float)
        most = (weights != 0).sum(axis=1).max(initial=0)
        order = np.argsort(weights == 0, axis=1, kind="stable")[:, :most]
        terms = np.take_along_axis(weights, order, axis=1)
        return Terms(matrix.index, labels[:, order], np.tile(terms, (len(labels), 1, 1)))

    def total(self, variable: str, group: pd.Series, groups: pd.Index) -> Terms:
        """The sum of `variable` over the items that `group` puts in each of `groups`."""
        member = groups.to_numpy()[:, None] == group.to_numpy()
        return self.combine(variable, pd.DataFrame(member * 1.0, groups, group.index))
