import numpy as np
import pytest
from scipy.sparse import csr_array

from reserveflow.config.load import load_config
from reserveflow.solver.builder import Builder, membership, total
from reserveflow.solver.engine import Engine


def test_a_dispatch_gives_its_merit_order_and_prices():
    lp = Builder()
    p = lp.variables((2, 3), upper=[50, 100, 100], cost=[10, 30, 20])
    balance = lp.rows((membership("aab", "ab"), p), equal=[[40, 5], [70, 5]])
    solution = Engine(load_config().solver).solve(lp.problem(), "dispatch")
    assert solution.x[p] == pytest.approx(np.array([[40, 0, 5], [50, 20, 5]]))
    assert solution.duals[balance] == pytest.approx(np.array([[10, 20], [30, 20]]))


def test_terms_broadcast_like_numpy():
    rng = np.random.default_rng(0)
    lp = Builder()
    x, y, z = lp.variables((4, 3)), lp.variables(2), lp.variables((4, 1))
    a, b, w = rng.normal(size=(2, 3)), rng.normal(size=(4, 1)), rng.normal(size=3)
    rows = lp.rows((csr_array(a), x), (b, y), (-1, z), total(x, w), (2, y), upper=0)
    lp.add(rows[1:, 0], (5, z[:-1, 0]))
    v = rng.normal(size=18)
    expected = v[x] @ a.T + b * v[y] - v[z] + (v[x] @ w)[:, None] + 2 * v[y]
    expected[1:, 0] += 5 * v[z][:-1, 0]
    assert (lp.problem().matrix @ v)[rows] == pytest.approx(expected)


def test_empty_blocks_and_integers():
    lp = Builder()
    none, n = lp.variables((3, 0)), lp.variables(2, integer=[False, True])
    lp.rows((membership([], "ab"), none), (1, n), lower=1)
    lp.rows((1, none), upper=0)
    problem = lp.problem()
    assert problem.matrix.shape == (6, 2)
    assert problem.integers.tolist() == [1]


def test_mistakes_are_refused():
    lp = Builder()
    x = lp.variables(3)
    with pytest.raises(ValueError, match="NaN"):
        lp.rows((1, x), upper=[1, np.nan, 1])
    with pytest.raises(ValueError, match="meets variables"):
        lp.rows((membership("ab", "ab"), x), upper=1)
    with pytest.raises(ValueError, match="meets rows"):
        lp.add(lp.rows(total(x), upper=1), (1, x))
