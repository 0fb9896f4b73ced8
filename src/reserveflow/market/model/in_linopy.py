"""Writing a `Formulation` into the linopy model of a PyPSA network, for one window."""

import numpy as np
import pandas as pd
import pypsa
import xarray as xr
from linopy import Constraint, LinearExpression

from reserveflow.market.model.terms import Numbers, Terms, evaluated, refuse_gaps
from reserveflow.market.model.window import Window
from reserveflow.solver.problem import Floats, Integers

DIMS = ("snapshot", "name")


def as_table(labels: xr.DataArray) -> pd.DataFrame:
    labels = labels.transpose(*DIMS)
    return pd.DataFrame(labels.to_numpy(), columns=labels.indexes["name"])


class InLinopy:
    """A `Program` that has PyPSA's own variables from the start."""

    def __init__(self, n: pypsa.Network, snapshots: pd.Index, window: Window) -> None:
        self._model, self.snapshots, self._window = n.model, snapshots, window
        self._hours = n.snapshot_weightings["objective"].loc[snapshots].to_numpy()[:, None]
        self._costs: list[tuple[Integers, Floats]] = []
        self.columns = {name: as_table(v.labels) for name, v in n.model.variables.items()}

    def _coords(self, names: pd.Index) -> dict[str, pd.Index]:
        return {"snapshot": self.snapshots, "name": names.rename("name")}

    def add_variable(
        self,
        name: str,
        names: pd.Index,
        lower: Numbers,
        upper: Numbers,
        cost: Numbers,
        integer: bool,
    ) -> None:
        *bounds, cost = numbers = [evaluated(v, self._window).copy() for v in (lower, upper, cost)]
        refuse_gaps(name, *numbers)
        lower, upper = (xr.DataArray(bound, self._coords(names)) for bound in bounds)
        variable = self._model.add_variables(lower, upper, name=name, integer=integer)
        self.columns[name] = as_table(variable.labels)
        self._costs.append((self.columns[name].to_numpy(), self._hours * cost))

    def add_constraint(self, name: str, lhs: Terms, sign: str, rhs: Numbers) -> None:
        rhs = evaluated(rhs, self._window).copy()
        labels = np.concatenate([part.labels for part in lhs.parts], axis=-1)
        weights = np.concatenate([evaluated(p.weights, self._window) for p in lhs.parts], axis=-1)
        refuse_gaps(name, rhs, weights[labels >= 0])
        used, dims = (weights != 0) & (labels >= 0), (*DIMS, "_term")
        rows = {
            "coeffs": (dims, np.where(used, weights, 0.0)),
            "vars": (dims, np.where(used, labels, -1)),
            "sign": (DIMS, np.full(rhs.shape, sign)),
            "rhs": (DIMS, rhs),
        }
        data = xr.Dataset(rows, self._coords(lhs.names))
        self._model.add_constraints(Constraint(data, self._model, skip_broadcast=True), name=name)

    def add_costs(self) -> None:
        """Add the costs of all new variables to the objective. Call it once, at the end."""
        labels, costs = (np.concatenate(part, axis=None) for part in zip(*self._costs, strict=True))
        added = cost_expression(self._model, labels, costs)
        self._model.objective = self._model.objective.expression + added


def cost_expression(model: object, labels: Integers, costs: Floats) -> LinearExpression:
    terms = {"coeffs": ("_term", costs[costs != 0]), "vars": ("_term", labels[costs != 0])}
    return LinearExpression(xr.Dataset(terms), model)
