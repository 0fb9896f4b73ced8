import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reserveflow.errors import InputError
from reserveflow.studies.market_design.outcome import estimate
from reserveflow.studies.market_design.wind import Forecast, concentration_of, make_outlook

SHAPES = np.array([[3.78, 1.62], [5.67, 6.48]])
MARGINS = [stats.beta(*shape) for shape in SHAPES]
CAPACITY = np.array([2000.0, 1000.0])


def forecast(correlation):
    total = SHAPES.sum(axis=1)
    matrix = np.array([[1, correlation], [correlation, 1]])
    return Forecast(SHAPES[:, 0] / total, total, np.arange(2), matrix)


def test_scenarios_have_beta_margins_and_a_gaussian_copula():
    sample = forecast(0.35).sample(20_000, np.random.default_rng(0))
    levels = [margin.cdf(column) for margin, column in zip(MARGINS, sample.T, strict=True)]
    assert all(stats.kstest(level, "uniform").pvalue > 0.01 for level in levels)
    assert np.corrcoef(stats.norm.ppf(levels))[0, 1] == approx(0.35, abs=0.02)


def test_requirements_are_quantiles_of_each_area_and_of_the_portfolio():
    outlook = make_outlook(forecast(0.35), CAPACITY, 0.99)
    up = [margin.mean() - margin.ppf(0.005) for margin in MARGINS]
    down = [margin.ppf(0.995) - margin.mean() for margin in MARGINS]
    assert outlook.by_area == approx(np.array([up, down]) * CAPACITY)
    total = forecast(0.35).sample(200_000, np.random.default_rng(1)) @ CAPACITY
    low, high = np.quantile(total, [0.005, 0.995])
    assert outlook.portfolio == approx([total.mean() - low, high - total.mean()], rel=0.01)


def test_areas_that_move_together_gain_nothing_from_pooling():
    outlook = make_outlook(forecast(1.0), CAPACITY, 0.99)
    assert outlook.portfolio == approx(outlook.by_area.sum(axis=1), rel=2e-3)


def test_the_error_peaks_at_half_output_and_vanishes_at_the_ends():
    mean, size = np.array([0, 0.1, 0.5, 1]), np.full(4, concentration_of(0.05))
    sites = Forecast(mean, size, np.zeros(4, dtype=int), np.eye(1))
    sample = sites.sample(20_000, np.random.default_rng(0))
    assert sample.mean(axis=0) == approx(mean, abs=2e-3)
    assert sample.std(axis=0) == approx([0, 0.03, 0.05, 0], rel=0.02)


def test_an_impossible_correlation_is_refused():
    matrix = np.where(np.eye(3), 1, -0.9)
    with pytest.raises(InputError, match=r"at least -0\.500"):
        make_outlook(Forecast(np.full(3, 0.5), np.ones(3), np.arange(3), matrix), np.ones(3), 0.9)


def test_the_interval_is_students():
    values = [3.0, 5.0, 10.0, 4.0]
    low, high = stats.ttest_1samp(values, 0).confidence_interval(0.95)
    assert estimate("x", values) == approx({"x": 5.5, "x_low": low, "x_high": high})
