"""What the forms have in common."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from reserveflow.market.fast.parametric import ParametricModel
from reserveflow.solver.problem import Flags, Floats, Integers

Restore = Callable[[Floats, Floats, Floats], None]
"""Takes x, the duals and the reduced costs that the rows which stayed leave. It fills in the
columns and the duals of the rows that its form dropped."""


@dataclass
class Lookup:
    """Positions in the reduced problem, as snapshots x items, with -1 for none."""

    model: ParametricModel
    labels: list[str] = field(default_factory=list)
    """Those of the forms' own columns and rows, which follow the model's."""

    def columns(self, variable: str, names: pd.Index) -> Integers:
        return self.model.reduction.columns(self.model.positions.find(variable, names))

    def rows(self, constraint: str, names: pd.Index) -> Integers:
        return self.model.reduction.rows(self.model.positions.find(constraint, names))

    def number(self, form: str, kinds: int, names: pd.Index) -> Integers:
        """Kinds x names: new items, by which a basis finds a form's columns and rows again."""
        first = len(self.model.labels) + len(self.labels)
        self.labels += [f"{form} {kind} {name}" for kind in range(kinds) for name in names]
        return first + np.arange(kinds * len(names)).reshape(kinds, len(names))


def always(*conditions: Flags) -> Flags:
    """By item, the last axis: whether all conditions hold along all other axes."""
    return np.all([c.all(axis=tuple(range(c.ndim - 1))) for c in conditions], axis=0)


def put(array: Floats, at: Integers, values: Floats) -> None:
    array[at[at >= 0]] = values[at >= 0]
