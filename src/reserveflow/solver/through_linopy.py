"""Gurobi, CPLEX and SCIP, through linopy."""

import time
from dataclasses import replace

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from scipy.sparse import csr_array

from reserveflow.config.common import Solver
from reserveflow.errors import InputError
from reserveflow.solver import solver_quirks
from reserveflow.solver.highs import Clock
from reserveflow.solver.problem import Integers, Outcome, Problem, Solution

_LIMITS = {
    "gurobi": ("MIPGap", "MIPGapAbs", "TimeLimit"),
    "cplex": ("mip.tolerances.mipgap", "mip.tolerances.absmipgap", "timelimit"),
    "scip": ("limits/gap", "limits/absgap", "limits/time"),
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


def _run(model: linopy.Model, name: str, options: dict[str, object], clock: Clock) -> str:
    """linopy's word for how the solve ended, or ours if it raised an error."""
    started = time.perf_counter()
    try:
        return str(model.solve(name, progress=False, **{**_ALWAYS[name], **options})[1])
    except Exception as error:
        return solver_quirks.explain_error(name, error)
    finally:
        clock.seconds += time.perf_counter() - started


def _solve(problem: Problem, name: str, options: dict[str, object], clock: Clock) -> Outcome:
    model, whole = linopy.Model(), problem.is_integer
    labels = np.empty(len(whole), dtype=np.int64)
    columns = {kind: at for kind, at in (("real", ~whole), ("whole", whole)) if at.any()}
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
            rhs = xr.DataArray(side[at], {"row": np.arange(at.sum())})
            rows[model.add_constraints(_expression(model, matrix[at], labels), sign, rhs).name] = at
    # The solver must know the offset, since its gap is a share of the whole objective.
    offset = problem.offset * model.add_variables(1, 1, name="offset")
    model.objective = _expression(model, csr_array(problem.cost[None, :]), labels).sum() + offset

    condition = _run(model, name, options, clock)
    value = model.objective.value
    if value is None or not np.isfinite(value) or not (whole.any() or condition == "optimal"):
        return solver_quirks.explain_stop(name, model.solver_model, condition)

    x, duals = np.empty(len(whole)), np.zeros(len(equal))
    for kind, at in columns.items():  # linopy gives no value to a variable that nothing uses
        found = model.variables[kind].solution.to_numpy()
        x[at] = np.where(np.isnan(found), np.clip(0, problem.lower[at], problem.upper[at]), found)
    objective = float(problem.cost @ x) + problem.offset
    if whole.any():
        bound = solver_quirks.best_bound(name, model.solver_model)
        return Solution(x, duals, objective, bound, timed_out=condition == "time_limit")
    for constraint, at in rows.items():
        duals[at] += model.constraints[constraint].dual.fillna(0.0).to_numpy()
    return Solution(x, duals, objective, objective)


def solve_with_linopy(
    problem: Problem, settings: Solver, clock: Clock, unused_gap: float
) -> Outcome:
    """A MIP goes to the solver whole, and is solved again with its counts fixed for the duals."""
    name = settings.name
    if name not in linopy.available_solvers:
        raise InputError(
            f"Config key `solver.name`: {name} is not installed. "
            f"Run `pip install {solver_quirks.PACKAGES[name]}`, or use highs."
        )
    solver_quirks.check_options(name, settings.options)
    linear = {**_FOR_DUALS.get(name, {}), **settings.options}
    if problem.integers is None:
        return _solve(problem, name, linear, clock)
    limits = zip(_LIMITS[name], (settings.gap, unused_gap, settings.time_limit), strict=True)
    found = _solve(problem, name, {**dict(limits), **settings.options}, clock)
    if not isinstance(found, Solution):
        return found
    lower, upper = (
        np.where(problem.is_integer, found.x.round(), b) for b in (problem.lower, problem.upper)
    )
    priced = _solve(replace(problem, lower=lower, upper=upper, integers=None), name, linear, clock)
    if not isinstance(priced, Solution):
        return priced
    return replace(priced, bound=found.bound, timed_out=found.timed_out)
