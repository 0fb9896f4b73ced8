"""The solvers as test parameters, and what tests of duals share."""

from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import pytest
from scipy.sparse import csc_array

from reserveflow.solver.natives import PACKAGES


def needs(name):
    missing = find_spec(PACKAGES[name]) is None
    return pytest.param(
        name, marks=pytest.mark.skipif(missing, reason=f"needs `pip install {PACKAGES[name]}`")
    )


SOLVERS = ["highs", *map(needs, PACKAGES)]


def dual_objective(problem, duals):
    """The bound that `duals` prove. It equals the optimum only if they are optimal."""
    values = np.r_[duals, problem.cost - problem.matrix.T @ duals]
    lower, upper = np.r_[problem.row_lower, problem.lower], np.r_[problem.row_upper, problem.upper]
    side = np.where(values > 0, lower, upper)
    counts = np.isfinite(side) | (abs(values) > 1e-4)
    return problem.offset + values[counts] @ side[counts]


def shuffled(problem, random):
    """The same LP with its rows and columns in another order, and where each row went."""
    rows, columns = map(random.permutation, problem.matrix.shape)
    other = replace(
        problem,
        matrix=csc_array(problem.matrix[rows][:, columns]),
        **{name: getattr(problem, name)[columns] for name in ("cost", "lower", "upper", "scale")},
        **{name: getattr(problem, name)[rows] for name in ("row_lower", "row_upper")},
    )
    return other, np.argsort(rows)
