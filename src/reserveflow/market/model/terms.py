"""Linear expressions over hours x items, as arrays.

Adding two linopy expressions aligns their labels, which takes most of a model's build time.
Ours are aligned by construction, and become linopy's only when a constraint is added.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr
from linopy import Constraint, LinearExpression, Model
from numpy.typing import NDArray

from reserveflow.solver.problem import Floats, Integers

_DIMS = ("snapshot", "name")


@dataclass(frozen=True)
class Terms:
    """For each hour and item, the sum over the last axis of weight x the variable `label`."""

    names: pd.Index
    labels: Integers
    weights: Floats

    def __add__(self, other: "Terms") -> "Terms":
        if not self.names.equals(other.names):
            raise ValueError("only terms over the same items can be added")
        labels = np.concatenate([self.labels, other.labels], axis=-1)
        return Terms(self.names, labels, np.concatenate([self.weights, other.weights], axis=-1))

    def __neg__(self) -> "Terms":
        return replace(self, weights=-self.weights)

    def __sub__(self, other: "Terms") -> "Terms":
        return self + -other

    def __mul__(self, per_item: Floats) -> "Terms":
        return replace(self, weights=self.weights * per_item[:, None])

    def summed(self, member: pd.DataFrame) -> "Terms":
        """Over the items that each row of `member` marks."""
        shape = (len(self.labels), len(member), self.labels[0].size)
        weights = self.weights[:, None] * member[self.names].to_numpy()[None, :, :, None]
        labels = np.broadcast_to(self.labels[:, None], weights.shape)
        return Terms(member.index, labels.reshape(shape), weights.reshape(shape))

    @property
    def used(self) -> NDArray[np.bool_]:
        return (self.weights != 0) & (self.labels >= 0)

    def _data(self, snapshots: pd.Index, **more: object) -> xr.Dataset:
        dims = (*_DIMS, "_term")
        labels = np.where(self.used, self.labels, -1)
        coords = {"snapshot": snapshots, "name": self.names.rename("name")}
        return xr.Dataset({"coeffs": (dims, self.weights), "vars": (dims, labels)} | more, coords)

    def to_linopy(self, model: Model, snapshots: pd.Index) -> LinearExpression:
        return LinearExpression(self._data(snapshots), model)

    def to_constraint(
        self, model: Model, snapshots: pd.Index, sign: str, rhs: Floats
    ) -> Constraint:
        data = self._data(snapshots, sign=(_DIMS, np.full(rhs.shape, sign)), rhs=(_DIMS, rhs))
        return Constraint(data, model, skip_broadcast=True)
