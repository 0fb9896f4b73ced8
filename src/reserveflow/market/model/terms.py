"""Linear expressions over snapshots x items, whose weights may be functions of the window.

Adding two linopy expressions aligns their labels, which takes most of a model's build time.
Ours are aligned by construction, and become linopy's only when a constraint is added.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from reserveflow.market.model.window import Window
from reserveflow.solver.problem import Floats, Integers

Given = Callable[[Window], Floats]
Numbers: TypeAlias = Given | Floats
"""The same in every window, or a function of the window."""


def evaluated(numbers: Numbers, window: Window) -> Floats:
    return numbers(window) if callable(numbers) else numbers


def mapped(numbers: Given | Any, change: Callable[[Any], Floats]) -> Numbers:
    """`change` of the numbers, at once or in each window."""
    return (lambda w: change(numbers(w))) if callable(numbers) else change(numbers)


def refuse_gaps(name: str, *arrays: Floats) -> None:
    """linopy would leave out a row with a missing number, and a solver may take it for zero."""
    if any(np.isnan(array).any() for array in arrays):
        raise ValueError(f"a number in {name} is missing")


class Part(NamedTuple):
    """Snapshots x items x terms: weight x the variable with this label. -1 labels none."""

    labels: Integers
    weights: Numbers


@dataclass(frozen=True)
class Terms:
    """For each snapshot and item, the sum of all terms of all parts."""

    names: pd.Index
    parts: tuple[Part, ...] = ()

    def __add__(self, other: "Terms") -> "Terms":
        if not self.names.equals(other.names):
            raise ValueError("only terms over the same items can be added")
        return Terms(self.names, self.parts + other.parts)

    def __mul__(self, per_item: Floats | float) -> "Terms":
        factor = np.asarray(per_item)[..., None]
        parts = (Part(at, mapped(weights, lambda w: w * factor)) for at, weights in self.parts)
        return Terms(self.names, tuple(parts))

    def __neg__(self) -> "Terms":
        return self * -1.0

    def __sub__(self, other: "Terms") -> "Terms":
        return self + -other

    def summed(self, member: pd.DataFrame) -> "Terms":
        """Over the items that each row of `member` marks."""
        marked = member[self.names].to_numpy(bool)[None, :, :, None]

        def gathered(array: np.ndarray, otherwise: int = 0) -> np.ndarray:
            shape = len(array), len(member), array[0].size
            return np.where(marked, array[:, None], otherwise).reshape(shape)

        parts = (Part(gathered(at, -1), mapped(weights, gathered)) for at, weights in self.parts)
        return Terms(member.index, tuple(parts))
