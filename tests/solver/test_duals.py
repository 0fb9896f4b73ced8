"""The choice among optimal duals."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog, nnls
from scipy.sparse import csr_array

from reserveflow.solver.builder import Builder, total
from reserveflow.solver.prices import interior, nearest
from tests.solvers import SOLVERS, degenerate, dual_objective, engine, shuffled, with_prices


def solve(problem, priced, name="highs"):
    return with_prices(engine(name=name), problem, np.ravel(priced))


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize(("other", "prices"), [(99, [50, 50]), (30, [30, 70])])
def test_a_joint_cost_is_split_as_evenly_as_other_offers_allow(name, other, prices):
    lp = Builder()
    both, first = lp.variables(1, cost=100), lp.variables(1, cost=other)
    needs = [lp.rows((1, both), (1, first), equal=5), lp.rows((1, both), lower=5)]
    assert solve(lp.problem(), needs, name).duals == pytest.approx(prices)


@pytest.mark.parametrize(
    ("costs", "load", "price"),
    [([10, 30], 50, 10), ([-30, -10], 50, -10), ([-10, 30], 50, 0), ([10, 30], 100, 30)],
)
def test_between_two_offers_the_price_is_the_one_nearest_to_zero(costs, load, price):
    lp = Builder()
    balance = lp.rows(total(lp.variables(2, upper=50, cost=costs)), equal=load)
    assert solve(lp.problem(), balance).duals == pytest.approx([price], abs=1e-6)


def test_a_row_that_nothing_can_change_has_no_price():
    lp = Builder()
    row = lp.rows((1, lp.variables(1, upper=5, cost=7, integer=True)), equal=3)
    assert solve(lp.problem(), row).duals == pytest.approx([0])


def least_along(problem, optimum, direction):
    """The least direction @ duals over all optimal duals, from the dual program written out."""
    rows = np.vstack([problem.matrix.toarray(), np.eye(len(problem.cost))])
    sides = np.r_[problem.row_lower, problem.lower, -problem.row_upper, -problem.upper]
    direction, finite = np.r_[direction, np.zeros(len(problem.cost))], np.isfinite(sides)
    return linprog(
        np.r_[direction, -direction][finite],
        A_eq=np.vstack([np.vstack([rows, -rows])[finite].T, sides[finite]]),
        b_eq=np.r_[problem.cost, optimum],
    ).fun


@settings(max_examples=50)
@given(seed=st.integers(0, 10**6))
def test_the_duals_are_optimal_least_and_the_same_in_any_order(seed):
    random = np.random.default_rng(seed)
    problem, priced = degenerate(random), np.arange(8)
    solution = solve(problem, priced)
    assert dual_objective(problem, solution.duals) == pytest.approx(solution.objective, abs=1e-5)
    # A point of a convex set is the shortest if no other lies less far in its direction.
    prices = np.r_[solution.duals[priced], np.zeros(8)]
    assert least_along(problem, solution.objective, prices) == pytest.approx(
        prices @ prices, rel=1e-6, abs=1e-5
    )
    other, position = shuffled(problem, random)
    again = solve(other, position[priced]).duals[position[priced]]
    assert again == pytest.approx(prices[priced], abs=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_both_methods_find_the_same_prices(seed, monkeypatch, caplog):
    """The columns are in MW, as the interior-point method's leeway assumes."""
    problem, priced = replace(degenerate(np.random.default_rng(seed)), scale=None), np.arange(8)
    exact = solve(problem, priced).duals[priced]
    monkeypatch.setattr("reserveflow.solver.prices.least_duals._LARGE", 0)
    assert solve(problem, priced).duals[priced] == pytest.approx(exact, abs=1e-3)
    assert not caplog.text


@pytest.mark.parametrize(("spare_cost", "prices"), [(99, [15, 15, 15, 15]), (10, [10, 10, 10, 30])])
def test_each_price_of_a_tied_group_counts(monkeypatch, caplog, spare_cost, prices):
    """One plant at 60 EUR serves four needs, of which three can trade. The first has a spare."""
    monkeypatch.setattr("reserveflow.solver.prices.least_duals._LARGE", 0)
    lp = Builder()
    plant, spare = lp.variables(1, cost=60), lp.variables(1, cost=spare_cost)
    trade, borders = lp.variables(2, lower=-9, upper=9), [[1, 0], [-1, 1], [0, -1], [0, 0]]
    first = np.array([1, 0, 0, 0])
    needs = lp.rows((1, plant), (first, spare), (csr_array(borders), trade), equal=[5] * 4)
    assert solve(lp.problem(), needs).duals == pytest.approx(prices, abs=1e-3)
    assert not caplog.text


@pytest.mark.parametrize("sign", [1, -1])
def test_terms_that_cancel_but_for_rounding_bound_no_price(monkeypatch, sign):
    """A free swap among needs that trade anyway changes nothing, though 0.1 + 0.2 != 0.3."""
    monkeypatch.setattr("reserveflow.solver.prices.least_duals._LARGE", 0)
    lp = Builder()
    plant, swap = lp.variables(1, cost=60), lp.variables(1, upper=1)
    trade, borders = lp.variables(2, lower=-9, upper=9), [[1, 0], [-1, 1], [0, -1], [0, 0]]
    swapped = sign * np.array([0.1, 0.2, -0.3, 0])
    needs = lp.rows((1, plant), (swapped, swap), (csr_array(borders), trade), equal=[5] * 4)
    assert solve(lp.problem(), needs).duals == pytest.approx([15] * 4, abs=1e-3)


def test_numerical_trouble_goes_to_the_other_method_and_then_warns(monkeypatch, caplog):
    def stalls(*_, **__):
        raise RuntimeError("Maximum number of iterations reached.")

    monkeypatch.setattr("reserveflow.solver.prices.nearest.nnls", stalls)
    lp = Builder()
    needs = lp.rows((1, lp.variables(1, cost=100)), lower=[5, 5])
    assert solve(lp.problem(), needs).duals == pytest.approx([50, 50], abs=1e-4)
    assert not caplog.text
    monkeypatch.setattr("reserveflow.solver.prices.interior._OPTIMAL", -1)
    assert solve(lp.problem(), needs).duals.sum() == pytest.approx(100)
    assert "prices for Monday" in caplog.text


@pytest.mark.parametrize("error", [0.8, 1.2])
def test_a_wrong_answer_of_nnls_is_noticed_and_asked_for_again(monkeypatch, error):
    """Too small a weight breaks the inequality, and too large a one meets it with room to spare."""
    factors = iter([error, 1.0])
    monkeypatch.setattr(nearest, "nnls", lambda *a, **k: (next(factors) * nnls(*a, **k)[0], 0.0))
    prices = nearest.Nearest(inside=np.array([100.0, 0.0]))
    their_sum = nearest.Entries(np.zeros(2, int), np.arange(2), -np.ones(2))
    assert prices.require(their_sum, room=np.zeros(1))
    assert prices.point == pytest.approx([50, 50])


@pytest.mark.parametrize(
    ("attempts", "share", "warns"),
    [
        ([(2.0, False), (1.0, True)], 1.0, False),
        ([(0.5, False), (0.9, False), (0.7, False), (np.nan, False)], 0.9, True),
        ([(-1.0, False)] * 4, 0.0, True),
    ],
    ids=["the first that settles", "else the best", "or none"],
)
def test_which_attempt_of_the_interior_point_method_counts(
    monkeypatch, caplog, attempts, share, warns
):
    """Each attempt goes a share of the way from the solver's 10,000 and 0 to 5,000 each."""
    attempt, outcomes = interior._attempt, iter(attempts)

    def spoilt(*arguments):
        part, settled = next(outcomes)
        return part * attempt(*arguments)[0], settled

    monkeypatch.setattr("reserveflow.solver.prices.least_duals._LARGE", 0)
    monkeypatch.setattr(interior, "_attempt", spoilt)
    lp = Builder()
    needs = lp.rows((1, lp.variables(1, cost=10_000)), lower=[5, 5])
    prices = sorted(solve(lp.problem(), needs).duals)
    assert prices == pytest.approx([5000 * share, 10_000 - 5000 * share], abs=1e-2)
    assert ("prices for Monday" in caplog.text) == warns


def test_prices_that_are_optimal_but_not_yet_least_are_not_passed_off_as_such(monkeypatch, caplog):
    monkeypatch.setattr("reserveflow.solver.prices.least_duals._LARGE", 0)
    monkeypatch.setattr(interior, "_ATTEMPTS", ((1, False), (1, True)))
    monkeypatch.setattr(interior, "_OPTIMAL", np.inf)
    lp = Builder()
    needs = lp.rows((1, lp.variables(1, cost=10_000)), lower=[5, 5])
    assert solve(lp.problem(), needs).duals.sum() == pytest.approx(10_000)
    assert "prices for Monday" in caplog.text
