"""The solvers as test parameters, and the programs and checks that their tests share."""

from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import pytest
from scipy.sparse import csc_array, csr_array

from reserveflow.config.common import Solver
from reserveflow.solver.builder import Builder, total
from reserveflow.solver.engine import Engine
from reserveflow.solver.solver_quirks import PACKAGES


def needs(name):
    missing = find_spec(PACKAGES[name]) is None
    return pytest.param(
        name, marks=pytest.mark.skipif(missing, reason=f"needs `pip install {PACKAGES[name]}`")
    )


SOLVERS = ["highs", *map(needs, PACKAGES)]


def engine(gap=0.0, name="highs", **options):
    return Engine(Solver(name=name, gap=gap, time_limit=60, options=options))


def with_prices(engine, problem, rows):
    """The solution, with the least of the optimal duals on `rows`."""
    solution = engine.solve(problem, "Monday")
    return replace(solution, duals=engine.choose_prices(problem, solution, rows, "Monday"))


def degenerate(random):
    """Small whole numbers, with far more limits met than a vertex needs."""
    lp, point = Builder(), random.integers(0, 3, 14)
    x = lp.variables(14, upper=2, cost=random.integers(-9, 10, 14))
    matrix = random.integers(-2, 3, (16, 14)) * (random.random((16, 14)) < 0.25)
    below, above = random.choice([0, 0, 1, np.inf], (2, 16))
    lp.rows((csr_array(matrix), x), lower=matrix @ point - below, upper=matrix @ point + above)
    return replace(lp.problem(), scale=random.choice([1.0, 40.0, 900.0], 14))


def cover(size, count, cost, need, imports=0.0):
    """Whole units, each good for `size` MW, with imports and a shortfall, cover `need`."""
    lp = Builder()
    online = lp.variables(len(size), upper=count, cost=cost, integer=True)
    reserve = lp.variables(len(size), upper=np.multiply(size, count))
    other = lp.variables(2, upper=[imports, need], cost=[1.0, 1000.0])
    lp.rows((1, reserve), (-np.asarray(size), online), upper=0)
    lp.rows(total(reserve), total(other), equal=need)
    return lp.problem()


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
