"""The wind forecast: Beta margins joined by a Gaussian copula, and the reserve it calls for."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import betaincinv, ndtr, ndtri
from scipy.stats.qmc import Sobol

from reserveflow.errors import InputError
from reserveflow.solver.problem import Floats, Integers

CERTAIN = 1e-6
"""A site whose mean is this close to 0 or 1 has no forecast error."""


@dataclass(frozen=True)
class Forecast:
    """Each wind site's output as a share of its capacity. The sites of an area move together."""

    mean: Floats
    concentration: Floats
    """alpha + beta of each site's Beta distribution."""
    area: Integers
    correlation: Floats
    """Areas by areas, of the Gaussian copula."""

    def quantile(self, level: Floats | float) -> Floats:
        """The inverse CDF, with sites along the last axis."""
        mean = self.mean.clip(CERTAIN, 1 - CERTAIN)
        value = betaincinv(mean * self.concentration, (1 - mean) * self.concentration, level)
        return np.where(mean == self.mean, value, self.mean)

    def correlate(self, normal: Floats) -> Floats:
        """Turn independent standard normals, one per area, into correlated ones per site."""
        values, vectors = np.linalg.eigh(self.correlation)
        if values.min() < -1e-9:
            raise InputError(
                f"No {len(values)} areas can all have so negative a correlation with each other. "
                f"Raise `market_design.sweep.correlation` to at least {-1 / (len(values) - 1):.3f}."
            )
        # The symmetric root is unique, so a seed gives the same scenarios on every machine.
        root = (vectors * np.sqrt(values.clip(min=0))) @ vectors.T
        return normal @ root[:, self.area]

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        """Scenarios by sites (7): W = F^-1(Phi(X)), X ~ N(0, correlation)."""
        return self.quantile(ndtr(self.correlate(rng.normal(size=(count, len(self.correlation))))))


@dataclass(frozen=True)
class Outlook:
    """What the deterministic designs know of the wind, in MW. Requirements are up, then down."""

    expected: Floats
    by_area: Floats
    portfolio: Floats


def concentration_of(error: float) -> float:
    """alpha + beta at which the standard deviation is `error` x 2 sqrt(mean (1 - mean))."""
    return 0.25 / error**2 - 1


@cache
def _even_normals(dimensions: int) -> Floats:
    points = Sobol(dimensions, seed=0).random_base2(15)
    return ndtri(points.clip(1e-9, 1 - 1e-9))


def _portfolio_quantiles(forecast: Forecast, capacity: Floats, levels: Floats) -> Floats:
    """Quantiles of total output. They have no closed form, so integrate on fixed Sobol points."""
    normal = forecast.correlate(_even_normals(len(forecast.correlation)))
    knots = np.linspace(-5, 5, 201)
    outputs = forecast.quantile(ndtr(knots)[:, None]) * capacity
    total = np.zeros(len(normal))
    for site, output in enumerate(outputs.T):
        total += np.interp(normal[:, site], knots, output)
    return np.quantile(total, levels)


def make_outlook(forecast: Forecast, capacity: Floats, reliability: float) -> Outlook:
    """Expected output, and the requirements of each area and of the whole portfolio (6).

    up = mean - quantile((1 - reliability) / 2)     down = quantile((1 + reliability) / 2) - mean
    """
    levels = np.array([1 - reliability, 1 + reliability]) / 2
    sign = np.array([-1.0, 1.0])
    expected = forecast.mean * capacity
    deviation = forecast.quantile(levels[:, None]) * capacity - expected
    by_area = deviation @ (forecast.area[:, None] == np.arange(len(forecast.correlation)))
    portfolio = _portfolio_quantiles(forecast, capacity, levels) - expected.sum()
    return Outlook(expected, (sign[:, None] * by_area).clip(min=0), (sign * portfolio).clip(min=0))
