"""Balance responsible parties (BRPs), which learn what intentional imbalance pays."""

import numpy as np

from reserveflow.studies.agents.batch import Batch
from reserveflow.studies.agents.pricing import imbalance_cost
from reserveflow.studies.common.noise import persist


def choice_weight(expected: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """How attractive an option with expected cost E is, up to a factor.

        weight = 2 scale / (E + sqrt(E^2 + 4 scale^2))

    This tends to scale / E for large costs, and stays positive and falling at zero and below.
    """
    ratio = expected / (2 * scale)
    size = np.abs(ratio) + np.sqrt(ratio * ratio + 1)
    return np.where(ratio > 0, 1 / size, size)


def updated_expectation(expected: np.ndarray, cost: np.ndarray, *, recency: float) -> np.ndarray:
    """E = (E recency + cost) / (recency + 1)"""
    return (expected * recency + cost) / (recency + 1)


def draw(weights: np.ndarray, uniform: np.ndarray) -> np.ndarray:
    """An index along the first axis of `weights`, with chances in proportion to them."""
    threshold = uniform * weights.sum(axis=0)
    passed, index = np.zeros(uniform.shape), np.zeros(uniform.shape, dtype=int)
    for weight in weights[:-1]:
        passed += weight
        index += passed <= threshold
    return index


class Parties:
    """All BRPs of all rows, on one axis. The BRPs of an area are equal in size."""

    def __init__(self, batch: Batch) -> None:
        settings = batch.settings
        count = np.maximum(batch.column("brps").round(), 1).astype(int)
        self.shape, self.hours, self.recency = count.shape, batch.hours, settings.recency
        self.market = np.repeat(np.arange(count.size), count.ravel())
        row, area = np.divmod(self.market, count.shape[1])

        self.size = (batch.column("portfolio") / count).take(self.market)
        self.error_std = (batch.column("forecast_error") * np.sqrt(count)).take(self.market)
        self.autocorrelation = batch.column("autocorrelation").take(self.market)
        per_mwh = settings.choice_scale * batch.factor("choice_scale")[row]
        self.scale = per_mwh * self.size * self.hours
        self.learning = batch.factor("learning")[row]
        self.options = np.array(settings.options)

        # Each BRP of a run has its own streams, however many others there are.
        most = count.max(axis=0)
        self.shocks, self.uniforms = (
            np.concatenate(
                [
                    getattr(generator, method)((n, settings.rounds))
                    for name, n in zip(batch.areas, most, strict=True)
                    for generator in batch.generators(f"{method} {name}")
                ]
            ).T.copy()
            for method in ("standard_normal", "random")
        )
        rank = np.arange(len(row)) - np.searchsorted(self.market, self.market)
        self.stream = (most.cumsum() - most)[area] * settings.runs + batch.run[row] * most[area]
        self.stream += rank

        self.expected = np.zeros((len(self.options), len(row)))
        self.weights = np.ones_like(self.expected)
        self.error, self.imbalance = np.zeros((2, len(row)))
        self.chosen = np.zeros(len(row), dtype=int)

    def _by_area(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.market, values).reshape(self.shape)

    def deviate(self, step: int) -> np.ndarray:
        """Choose options and meet forecast errors. Returns the surplus MW as [row, area]."""
        shock = self.shocks[step].take(self.stream)
        self.error = persist(self.error, shock, self.autocorrelation) if step else shock
        self.chosen = draw(self.weights, self.uniforms[step].take(self.stream))
        self.imbalance = self.size * (self.options.take(self.chosen) + self.error_std * self.error)
        return self._by_area(self.imbalance)

    @property
    def intended(self) -> np.ndarray:
        """The chosen part of this round's surplus, in MW as [row, area]."""
        return self._by_area(self.size * self.options.take(self.chosen))

    def _cost(self, mw: np.ndarray, short: np.ndarray, long: np.ndarray) -> np.ndarray:
        own = {"penalty_short": short.take(self.market), "penalty_long": long.take(self.market)}
        return imbalance_cost(mw * self.hours, **own)

    def cost_of_errors(self, *, penalty_short: np.ndarray, penalty_long: np.ndarray) -> np.ndarray:
        """What the forecast errors alone would pay at these prices, as [row, area]."""
        errors = self.size * self.error_std * self.error
        return self._by_area(self._cost(errors, penalty_short, penalty_long))

    def settle(self, *, penalty_short: np.ndarray, penalty_long: np.ndarray) -> np.ndarray:
        """Pay for the round and learn from it. Returns the EUR paid as [row, area]."""
        cost = self._cost(self.imbalance, penalty_short, penalty_long)
        tried = self.chosen * len(cost) + np.arange(len(cost))
        expected = updated_expectation(self.expected.take(tried), cost, recency=self.recency)
        self.expected.ravel()[tried] = expected
        self.weights.ravel()[tried] = choice_weight(expected * self.learning, self.scale)
        return self._by_area(cost)
