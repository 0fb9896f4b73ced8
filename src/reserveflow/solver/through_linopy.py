"""Gurobi, CPLEX and SCIP, through linopy."""

import time

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from scipy.sparse import csr_array

from reserveflow.config.common import Solver
from reserveflow.errors import InputError
from reserveflow.solver.problem import Floats, Integers, Outcome, Problem, Search, Solution

_PACKAGES = {"gurobi": "gurobipy", "cplex": "cplex", "scip": "pyscipopt"}
_GAP_TIME_NODES = {
    "gurobi": ("MIPGap", "TimeLimit", "NodeLimit"),
    "cplex": ("mip.tolerances.mipgap", "timelimit", "mip.limits.nodes"),
    "scip": ("limits/gap", "limits/time", "limits/nodes"),
}
_ALWAYS: dict[str, dict[str, object]] = {
    "gurobi": {"Threads": 1, "OutputFlag": 0},
    "cplex": {"threads": 1},
    "scip": {"display/verblevel": 0},
}
# SCIP's duals are those of the presolved problem, so they need presolve switched off.
_FOR_DUALS: dict[str, dict[str, object]] = {
    "scip": {
        "presolving/maxrounds": 0,
        "propagating/maxrounds": 0,
        "propagating/maxroundsroot": 0,
        "misc/allowstrongdualreds": False,
        "misc/allowweakdualreds": False,
    }
}


def _expression(model: linopy.Model, rows: csr_array, labels: Integers) -> linopy.LinearExpression:
    counts = np.diff(rows.indptr)
    used = np.arange(max(counts.max(), 1)) < counts[:, None]
    weights, variables = np.zeros(used.shape), np.full(used.shape, -1)
    weights[used], variables[used] = rows.data, labels[rows.indices]
    dims = ("row", "_term")
    data = {"coeffs": (dims, weights), "vars": (dims, variables)}
    return linopy.LinearExpression(xr.Dataset(data, {"row": np.arange(len(counts))}), model)


class ThroughLinopy:
    """Builds a linopy model for every solve, so nothing carries over."""

    def __init__(self, settings: Solver) -> None:
        if settings.name not in linopy.available_solvers:
            raise InputError(
                f"Config key `solver.name`: {settings.name} is not installed. "
                f"Run `pip install {_PACKAGES[settings.name]}`, or use highs."
            )
        self._settings = settings
        self.seconds = 0.0

    def forget(self) -> None:
        """There is no basis to forget."""

    def linear(self, problem: Problem, series: str, *, remember: bool = True) -> Outcome:
        return self._solve(problem, _FOR_DUALS.get(self._settings.name, {}))

    def integer(self, problem: Problem, search: Search) -> Outcome:
        limits = zip(_GAP_TIME_NODES[self._settings.name], (search.gap, search.seconds, search.nodes), strict=True)
        return self._solve(problem, {key: value for key, value in limits if value is not None})

    def _solve(self, problem: Problem, options: dict[str, object]) -> Outcome:
        model, name = linopy.Model(), self._settings.name
        whole = np.isin(np.arange(len(problem.cost)), problem.integers)
        labels = np.empty(len(whole), dtype=np.int64)
        columns = {k: at for k, at in (("real", ~whole), ("whole", whole)) if at.any()}
        for kind, at in columns.items():
            bounds = (pd.Series(b[at]).rename_axis(kind) for b in (problem.lower, problem.upper))
            labels[at] = model.add_variables(*bounds, name=kind, integer=kind == "whole").labels

        matrix = csr_array(problem.matrix)
        matrix.eliminate_zeros()
        equal = problem.row_lower == problem.row_upper
        sides = {
            "=": (equal, problem.row_lower),
            ">=": (~equal & np.isfinite(problem.row_lower), problem.row_lower),
            "<=": (~equal & np.isfinite(problem.row_upper), problem.row_upper),
        }
        rows = {}
        for sign, (at, side) in sides.items():
            if at.any():
                lhs = _expression(model, matrix[at], labels)
                rhs = xr.DataArray(side[at], {"row": np.arange(at.sum())})
                rows[model.add_constraints(lhs, sign, rhs).name] = at
        model.objective = _expression(model, csr_array(problem.cost[None, :]), labels).sum()

        started = time.perf_counter()
        _, condition = model.solve(name, progress=False, **{**_ALWAYS[name], **options, **self._settings.options})
        self.seconds += time.perf_counter() - started
        value = model.objective.value
        if value is None or not np.isfinite(value) or not (whole.any() or condition == "optimal"):
            return str(condition).replace("_", " ")

        x: Floats = np.empty(len(whole))
        for kind, at in columns.items():
            x[at] = model.variables[kind].solution.fillna(0.0)
        objective = float(problem.cost @ x) + problem.offset
        if whole.any():
            bound = self._bound(model) + problem.offset
            return Solution(x, np.empty(0), objective, bound, timed_out=condition == "time_limit")
        duals = np.zeros(len(equal))
        for constraint, at in rows.items():
            duals[at] += model.constraints[constraint].dual.fillna(0.0).to_numpy()
        return Solution(x, duals, objective, objective)

    def _bound(self, model: linopy.Model) -> float:
        solver = model.solver_model
        if self._settings.name == "scip":
            return solver.getDualbound()
        if self._settings.name == "gurobi":
            return solver.ObjBound
        return solver.solution.MIP.get_best_objective()
