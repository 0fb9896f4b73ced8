"""The inflow that an operator can expect, from past years and the last few weeks."""

import numpy as np
import pandas as pd

from reserveflow.config.procurement import Water
from reserveflow.errors import InputError
from reserveflow.solver.problem import Floats
from reserveflow.system.period import WEEK, WEEKS, week_of_year
from reserveflow.system.tables import System

RECENT = 4
"""The weeks of inflow that show whether the season is wet or dry."""
_MEMORY = 30
"""Weeks over which their bearing fades out, as the record says too little about longer lags."""
_NEARBY = np.arange(-2, 3)
"""Each week's regression also takes in these weeks around it."""


_MELT = range(15, 31)
"""Assumption: the Nordic snow runs off in these weeks of the year, counted from 0."""
_SNOWING = 24
"""Assumption: the weeks before them in which it falls, from early November on."""


def _sample(years: Floats, count: int) -> Floats:
    """Years at even steps from dry to wet, scaled so that each week keeps its mean of all years."""
    order = np.argsort(years.sum(axis=(1, 2)), kind="stable")
    count = min(count, len(order))
    chosen = years[order[((np.arange(count) + 0.5) * len(order) / count).astype(int)]]
    own, normal = chosen.mean(axis=0), years.mean(axis=0)
    return np.where(own > 0, chosen * normal / np.where(own > 0, own, 1.0), normal)


def bearing(excess: Floats) -> Floats:
    """Weeks of the year x weeks ahead: the excess inflow to expect per MW of recent excess.

    It is a regression over all past years and reservoirs. In the Nordic record a mild, wet winter
    announces a large spring flood, and an early flood a smaller rest of it.
    """
    series = excess.reshape(-1, excess.shape[-1])
    recent = np.mean([np.roll(series, back, axis=0) for back in range(1, RECENT + 1)], axis=0)
    products = [(recent * np.roll(series, -lag, axis=0)).sum(axis=1) for lag in range(_MEMORY)]
    by_week = np.stack([(recent**2).sum(axis=1), *products], axis=1)
    by_week = by_week.reshape(len(excess), WEEKS, -1).sum(axis=0)
    pooled = by_week[(np.arange(WEEKS)[:, None] + _NEARBY) % WEEKS].sum(axis=1)
    slopes = pooled[:, 1:] / np.maximum(pooled[:, :1], 1e-9)
    return slopes * np.minimum(2 - 2 * np.arange(_MEMORY) / _MEMORY, 1.0)


class Futures:
    """Equally likely inflows, in mean MW by week and reservoir."""

    def __init__(self, system: System, water: Water) -> None:
        if system.past_inflow.empty:
            raise InputError(
                "Config key `water.method`: rolling water values need the inflow of past years. "
                "Add past_inflow.csv to the system, or use `foresight`."
            )
        names = system.reservoirs.index
        years = system.past_inflow[names].sort_index().to_numpy().reshape(-1, WEEKS, len(names))
        self.normal = years.mean(axis=0)
        self._years = _sample(years, water.futures)
        self._bearing = water.inflow_signal * bearing(years - self.normal)
        self._times, self._snow_signal = system.times, water.snow_signal
        self._excess = system.inflow[names].to_numpy() - self.normal[week_of_year(self._times) - 1]

    def weeks(self, hour: int, count: int) -> np.ndarray:
        """The position in the year of each of `count` weeks from `hour` on."""
        middle = self._times[hour : hour + 1] + pd.Timedelta(hours=WEEK / 2)
        return (week_of_year(middle) - 1 + np.arange(count)) % WEEKS

    def ahead(self, hour: int, count: int) -> Floats:
        """Futures x weeks x reservoirs: a past year + bearing x (our recent excess - that year's)

        Only the inflow before `hour` counts, and the snow. Beyond a year, all futures have the
        normal inflow.
        """
        excess = self._excess[max(hour - RECENT * WEEK, 0) : hour].sum(axis=0) / (RECENT * WEEK)
        weeks = self.weeks(hour, count)
        before = weeks[0] - 1 - np.arange(RECENT)
        theirs = (self._years[:, before] - self.normal[before]).mean(axis=1, keepdims=True)
        slopes = np.pad(self._bearing[weeks[0]], (0, count))[:count, None]
        base = np.where(
            np.arange(count)[:, None] < WEEKS, self._years[:, weeks], self.normal[weeks]
        )
        futures = base + slopes * (excess - theirs)
        return np.maximum(futures + self._snow(hour, futures), 0.0)

    def _snow(self, hour: int, futures: Floats) -> Floats:
        """snow_signal x the share that has fallen x (the flood still to come - each future's)

        Operators measure the snow, of which we have no record, so the flood that it became stands
        in. They learn its volume and not its timing, and nothing of a flood beyond the series.
        """
        weeks = self.weeks(hour, futures.shape[1])
        ahead = np.arange(len(weeks))
        melts = np.isin(weeks, _MELT) & (ahead <= (_MELT[-1] - weeks[0]) % WEEKS)
        melts &= hour + WEEK * (ahead + 1) <= len(self._excess)
        normal = self.normal[weeks] * melts[:, None]
        if not (self._snow_signal and melts.any()):
            return 0 * normal
        first, last = ahead[melts][[0, -1]]
        excess = self._excess[hour + WEEK * first : hour + WEEK * (last + 1)].sum(axis=0) / WEEK
        lacking = excess + normal.sum(axis=0) - futures[:, melts].sum(axis=1, keepdims=True)
        fallen = max(1 - first / _SNOWING, 0.0)
        return self._snow_signal * fallen * lacking * normal / normal.sum(axis=0).clip(min=1e-9)
