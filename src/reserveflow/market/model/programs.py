"""Where a `Formulation` writes: into PyPSA's linopy model, or into arrays.

`n.optimize` needs the first. The second gives the same program in a fraction of the time.
"""

import numpy as np
import pandas as pd
import xarray as xr
from linopy import Model
from scipy.sparse import coo_array

from reserveflow.market.model.terms import Terms
from reserveflow.solver.problem import Floats, Integers


def _table(labels: xr.DataArray) -> pd.DataFrame:
    labels = labels.transpose("snapshot", "name")
    return pd.DataFrame(labels.to_numpy(), columns=labels.indexes["name"])


class InLinopy:
    """`columns` has the labels of each variable, as steps x items."""

    def __init__(self, model: Model, snapshots: pd.Index) -> None:
        self._model, self.snapshots = model, snapshots
        self.columns = {name: _table(variable.labels) for name, variable in model.variables.items()}

    def add_variable(
        self, name: str, names: pd.Index, lower: Floats, upper: Floats, *, integer: bool
    ) -> None:
        coords = {"snapshot": self.snapshots, "name": names.rename("name")}
        bounds = xr.DataArray(lower, coords), xr.DataArray(upper, coords)
        self.columns[name] = _table(
            self._model.add_variables(*bounds, name=name, integer=integer).labels
        )

    def add_constraint(self, name: str, lhs: Terms, sign: str, rhs: Floats) -> None:
        rows = lhs.to_constraint(self._model, self.snapshots, sign, rhs)
        self._model.add_constraints(rows, name=name)

    def add_costs(self, costs: Terms) -> None:
        added = costs.to_linopy(self._model, self.snapshots).sum()
        self._model.objective = self._model.objective.expression + added


class InArrays:
    """`columns` and `rows` say where each variable and constraint stands, as steps x items."""

    def __init__(self, snapshots: pd.Index) -> None:
        self.snapshots = snapshots
        self.columns: dict[str, pd.DataFrame] = {}
        self.rows: dict[str, pd.DataFrame] = {}
        self.lower, self.upper, self.cost, self.rhs = np.empty((4, 0))
        self.is_integer, self.sense = np.empty(0, dtype=bool), np.empty(0, dtype=str)
        self._entries: list[tuple[Floats, Integers, Integers]] = []

    def _after(self, count: int, names: pd.Index) -> pd.DataFrame:
        shape = len(self.snapshots), len(names)
        at = count + np.arange(shape[0] * shape[1]).reshape(shape)
        return pd.DataFrame(at, columns=names.rename("name"))

    def add_variable(
        self, name: str, names: pd.Index, lower: Floats, upper: Floats, *, integer: bool
    ) -> None:
        self.columns[name] = self._after(len(self.cost), names)
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self.cost = np.append(self.cost, np.zeros(lower.size))
        self.is_integer = np.append(self.is_integer, np.full(lower.size, integer))

    def add_constraint(self, name: str, lhs: Terms, sign: str, rhs: Floats) -> None:
        self.rows[name] = self._after(len(self.rhs), lhs.names)
        self.rhs = np.append(self.rhs, rhs)
        self.sense = np.append(self.sense, np.full(rhs.size, sign[0]))
        rows = np.broadcast_to(self.rows[name].to_numpy()[..., None], lhs.labels.shape)
        self._entries.append((lhs.weights[lhs.used], rows[lhs.used], lhs.labels[lhs.used]))

    def add_costs(self, costs: Terms) -> None:
        np.add.at(self.cost, costs.labels[costs.used], costs.weights[costs.used])

    def matrix(self) -> coo_array:
        weights, rows, columns = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = coo_array((weights, (rows, columns)), shape=(len(self.rhs), len(self.cost)))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix
