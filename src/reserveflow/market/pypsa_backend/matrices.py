"""A linopy model as a `Problem` and back. Its labels are the positions of columns and rows.

PyPSA's objective is in EUR. A `Problem` adds up each snapshot's EUR per hour, so that its duals are
prices at any length of step. `hours` is that length.
"""

from collections.abc import Iterable

import numpy as np
import xarray as xr
from linopy import Model
from scipy.sparse import csc_array

from reserveflow.market.model.in_linopy import cost_expression
from reserveflow.solver.problem import Floats, Problem


def _like(other: xr.DataArray, values: xr.DataArray) -> np.ndarray:
    """`values` on the dimensions of `other`. They share their coordinates, so none is aligned."""
    return values.variable.set_dims(other.sizes).to_numpy()


def by_label(parts: Iterable[tuple[xr.DataArray, xr.DataArray]], size: int, fill: float) -> Floats:
    """The values of pairs of labels and values. A label of -1 stands for none."""
    found = np.full(size + 1, fill)
    for labels, values in parts:
        found[labels.to_numpy()] = _like(labels, values)
    return found[:-1]


def _count(labels: Iterable[xr.DataArray]) -> int:
    return 1 + max(int(part.to_numpy().max(initial=-1)) for part in labels)


def read_cost(model: Model, hours: float) -> Floats:
    width = _count(variable.labels for variable in model.variables.data.values())
    labels, weights = model.objective.linear_terms()
    return np.bincount(labels, weights, width) / hours


def read_problem(model: Model, hours: float) -> Problem:
    """What linopy has masked is a column that is fixed at zero, or a row without limits."""
    variables, constraints = model.variables.data.values(), model.constraints.data.values()
    cost, height = read_cost(model, hours), _count(c.labels for c in constraints)
    entries = []
    for c in constraints:
        rows, columns, weights = (_like(c.vars, a) for a in (c.labels, c.vars, c.coeffs))
        used = (rows >= 0) & (columns >= 0) & (weights != 0)
        entries.append((weights[used], rows[used], columns[used]))
    weights, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    matrix = csc_array((weights, (rows, columns)), shape=(height, len(cost)))
    matrix.eliminate_zeros()

    rhs = by_label(((c.labels, c.rhs) for c in constraints), height, 0.0)

    def side(without: str, none: float) -> Floats:
        limited = by_label(((c.labels, c.sign != without) for c in constraints), height, 0.0)
        return np.where(limited, rhs, none)

    integer = [v.labels.to_numpy() for v in variables if v.attrs["integer"] or v.attrs["binary"]]
    integers = np.concatenate([np.empty(0, np.int64), *integer], axis=None)
    return Problem(
        cost=cost,
        lower=by_label(((v.labels, v.lower) for v in variables), len(cost), 0.0),
        upper=by_label(((v.labels, v.upper) for v in variables), len(cost), 0.0),
        matrix=matrix,
        row_lower=side("<=", -np.inf),
        row_upper=side(">=", np.inf),
        integers=integers[integers >= 0] if (integers >= 0).any() else None,
    )


def write_changes(model: Model, old: Problem, new: Problem, hours: float) -> None:
    """Make `model`, which reads as `old`, read as `new`. The two have the same matrix."""
    moved = (old.lower != new.lower) | (old.upper != new.upper)
    relaxed = old.is_integer & ~new.is_integer
    for variable in model.variables.data.values():
        at, like = variable.labels.to_numpy(), variable.labels.copy
        if relaxed[at[at >= 0]].any():
            variable.relax()
        if moved[at[at >= 0]].any():
            variable.update(lower=like(data=new.lower[at]), upper=like(data=new.upper[at]))
    moved = (old.row_lower != new.row_lower) | (old.row_upper != new.row_upper)
    for constraint in model.constraints.data.values():
        at, like = constraint.labels.to_numpy(), constraint.labels.copy
        if moved[at[at >= 0]].any():
            lower, upper = new.row_lower[at], new.row_upper[at]
            sign = np.select([lower == upper, np.isinf(lower)], ["=", "<="], ">=")
            rhs = np.where(sign == ">=", lower, upper)
            constraint.update(sign=like(data=sign), rhs=like(data=rhs))
    if new.offset or not np.array_equal(old.cost, new.cost):
        # The solver must know the offset, since its gap is a share of the whole objective.
        one = model.add_variables(1, 1, name="objective_constant")
        labels = np.append(np.arange(len(new.cost)), one.labels)
        model.objective = cost_expression(model, labels, hours * np.append(new.cost, new.offset))
