"""A smallest set of rows and bounds of an infeasible program that cannot hold together."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array, hstack, vstack

from reserveflow.solver.highs import Clock, HighsModel
from reserveflow.solver.problem import Floats, Problem, Solution

_NEGLIGIBLE = 1e-7


class Conflict(NamedTuple):
    """The limit that takes part, for each row and each column. It is NaN where none does."""

    rows: Floats
    columns: Floats


def find_conflict(problem: Problem) -> Conflict | None:
    """Minimise the largest violation of any row. None if the linear program has a solution.

    The duals of a basic solution prove that no smaller violation exists, and none of the rows
    and bounds that they rest on can be spared (Gleeson and Ryan, 1990).
    """
    low, high = (np.flatnonzero(np.isfinite(b)) for b in (problem.row_lower, problem.row_upper))
    matrix, rows = csr_array(problem.matrix), np.concatenate([low, high])
    signed = vstack([matrix[low], -matrix[high]])
    elastic = Problem(
        cost=np.append(np.zeros(len(problem.cost)), 1.0),
        lower=np.append(problem.lower, 0.0),
        upper=np.append(problem.upper, np.inf),
        matrix=csc_array(hstack([signed, np.ones((len(rows), 1))])),
        row_lower=np.concatenate([problem.row_lower[low], -problem.row_upper[high]]),
        row_upper=np.full(len(rows), np.inf),
    )
    found = HighsModel(elastic, {"solver": "simplex"}, Clock()).solve()
    if not isinstance(found, Solution) or found.objective < _NEGLIGIBLE:
        return None
    limits, used = np.full(matrix.shape[0], np.nan), found.duals > _NEGLIGIBLE
    limits[rows[used]] = np.concatenate([problem.row_lower[low], problem.row_upper[high]])[used]
    pull = signed.T @ found.duals
    sides = [pull > _NEGLIGIBLE, pull < -_NEGLIGIBLE]
    return Conflict(limits, np.select(sides, [problem.upper, problem.lower], np.nan))
