"""Gurobi, CPLEX and SCIP, through linopy."""

import time
from dataclasses import replace

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from scipy.sparse import csr_array

from reserveflow.config.common import Solver
from reserveflow.solver import solver_quirks
from reserveflow.solver.highs import Clock
from reserveflow.solver.problem import Integers, Outcome, Problem, Solution


def _expression(model: linopy.Model, rows: csr_array, labels: Integers) -> linopy.LinearExpression:
    counts = np.diff(rows.indptr)
    used = np.arange(max(counts.max(), 1)) < counts[:, None]
    weights, variables = np.zeros(used.shape), np.full(used.shape, -1)
    weights[used], variables[used] = rows.data, labels[rows.indices]
    dims = ("row", "_term")
    data = {"coeffs": (dims, weights), "vars": (dims, variables)}
    return linopy.LinearExpression(xr.Dataset(data, {"row": np.arange(len(counts))}), model)


def why_unsolved(model: linopy.Model, name: str, condition: str) -> str:
    """Empty if `model` has a solution: the optimum of an LP, or any solution of a MIP."""
    value, integer = model.objective.value, model.type != "LP"
    if value is not None and np.isfinite(value) and (integer or condition == "optimal"):
        return ""
    return solver_quirks.explain_stop(name, model.solver_model, condition)


def _run(model: linopy.Model, name: str, options: dict[str, object], clock: Clock) -> str:
    """linopy's word for how the solve ended, or ours if it raised an error."""
    started = time.perf_counter()
    try:
        return str(model.solve(name, progress=False, **options)[1])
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
    if why := why_unsolved(model, name, condition):
        return why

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
    integer = problem.integers is not None
    options = solver_quirks.linopy_options(settings, integer=integer, unused_gap=unused_gap)
    found = _solve(problem, settings.name, options, clock)
    if not (integer and isinstance(found, Solution)):
        return found
    priced = solve_with_linopy(problem.fixed_at(found.x), settings, clock, 0.0)
    if not isinstance(priced, Solution):
        return priced
    return replace(priced, bound=found.bound, timed_out=found.timed_out)
