"""Adding variables and constraints to a program, whichever back end holds it.

Any bound, cost, weight or right-hand side is either a constant or a function of the `Window`.
A constraint sees the window in no other way, so no day's number can be frozen into the model.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias

import numpy as np
import pandas as pd

from reserveflow.market.model.names import BALANCE
from reserveflow.market.model.terms import Given, Numbers, Part, Terms, mapped
from reserveflow.market.model.window import Window
from reserveflow.solver.problem import Flags, Floats, Integers

Value: TypeAlias = Given | Floats | pd.Series | float


class Program(Protocol):
    """Where a `Formulation` writes. All numbers have the shape snapshots x items."""

    snapshots: pd.Index
    columns: dict[str, pd.DataFrame]
    """The labels of each variable."""

    def add_variable(
        self,
        name: str,
        names: pd.Index,
        lower: Numbers,
        upper: Numbers,
        cost: Numbers,
        integer: bool,
    ) -> None: ...

    def add_constraint(self, name: str, lhs: Terms, sign: str, rhs: Numbers) -> None: ...


@dataclass
class Formulation:
    """A program whose variables and constraints all have the shape snapshots x items."""

    program: Program
    priced: set[str] = field(default_factory=lambda: {BALANCE})
    """The constraints whose duals are read."""
    lazy: dict[str, Callable[[Window], Flags]] = field(default_factory=dict)
    """For a constraint, the items that will hardly bind in a window. It is only a hint: a back end
    may solve without their rows first, and keep that solution if it leaves them slack."""

    @property
    def length(self) -> int:
        """The number of snapshots."""
        return len(self.program.snapshots)

    def _spread(self, values: Value, *shape: int) -> Numbers:
        whole = (self.length, *shape)
        return mapped(values, lambda given: np.broadcast_to(np.asarray(given, dtype=float), whole))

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
        """A variable per snapshot and item; none if there are no items. `cost` is per hour."""
        if len(names):
            lower, upper, cost = (self._spread(v, len(names)) for v in (lower, upper, cost))
            self.program.add_variable(name, names, lower, upper, cost, integer)

    def add_constraint(
        self, name: str, lhs: Terms, sign: str, rhs: Value = 0.0, *, priced: bool = False
    ) -> None:
        """lhs (sign) rhs, for each snapshot and each item of `lhs`."""
        if len(lhs.names):
            self.program.add_constraint(name, lhs, sign, self._spread(rhs, len(lhs.names)))
            if priced:
                self.priced.add(name)

    def _labels(self, variable: str, names: pd.Index) -> Integers:
        """Snapshots x names, with -1 for those that `variable` does not exist for."""
        if (table := self.program.columns.get(variable)) is None:
            return np.full((self.length, len(names)), -1)
        at = table.columns.get_indexer(names)
        return np.where(at >= 0, table.to_numpy(np.int64)[:, at], -1)

    def zero(self, names: pd.Index) -> Terms:
        return Terms(names)

    def of(
        self, variable: str, names: pd.Index, weight: Value = 1.0, *, lag: int | Integers = 0
    ) -> Terms:
        """weight x variable, `lag` snapshots earlier; zero for other items or before the window."""
        then = np.arange(self.length) - lag
        labels = np.where(then[:, None] >= 0, self._labels(variable, names)[then.clip(min=0)], -1)
        weights = mapped(self._spread(weight, len(names)), lambda w: w[..., None])
        return Terms(names, (Part(labels[..., None], weights),))

    def weighted(self, variable: str, items: pd.Index, weights: Numbers, names: pd.Index) -> Terms:
        """weights @ variable, with weights of names x items, or of snapshots x those."""
        shape = len(names), len(items)
        labels = np.broadcast_to(self._labels(variable, items)[:, None], (self.length, *shape))
        return Terms(names, (Part(labels, self._spread(weights, *shape)),))

    def combine(self, variable: str, matrix: pd.DataFrame) -> Terms:
        """matrix @ variable, for a constant, sparse `matrix` whose columns name the items."""
        weights = matrix.to_numpy(float)
        most = (weights != 0).sum(axis=1).max(initial=0)
        order = np.argsort(weights == 0, axis=1, kind="stable")[:, :most]
        terms = self._spread(np.take_along_axis(weights, order, axis=1), *order.shape)
        return Terms(matrix.index, (Part(self._labels(variable, matrix.columns)[:, order], terms),))

    def total(self, variable: str, group: pd.Series, groups: pd.Index) -> Terms:
        """The sum of `variable` over the items that `group` puts in each of `groups`."""
        member = groups.to_numpy()[:, None] == group.to_numpy()
        return self.combine(variable, pd.DataFrame(member * 1.0, groups, group.index))
