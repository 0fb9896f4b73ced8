"""Repairs to measured generation: spikes, drop-outs, wrong clocks, gaps and a growing fleet."""

import numpy as np
import pandas as pd

from reserveflow.inputs.series.profile import gap_lengths
from reserveflow.inputs.series.sun import solar_noon

HOUR = pd.Timedelta(hours=1)
LONGEST_DROP_OUT = 4 * HOUR

WINDY_DAYS = ((1, 90), (276, 366))
EQUAL_SUN_DAYS = ((50, 110), (236, 296))
"""Two stretches of the year in which a fleet of one size reaches about the same peak."""


def spikes(values: pd.Series) -> pd.Series:
    """Values that the fleet cannot reach: above 1.2 times the 99.8th percentile."""
    return values > 1.2 * values.quantile(0.998)


def drop_outs(values: pd.Series) -> pd.Series:
    """Brief values below 0.7 times those on both sides, by over 5 % of the 99th percentile."""
    steps = int(LONGEST_DROP_OUT / (values.index[1] - values.index[0])) // 2 * 2 + 1
    window = {"window": steps, "center": True, "min_periods": 1}
    ceiling = values.rolling(**window).max().rolling(**window).min()
    return (values < 0.7 * ceiling) & (ceiling - values > 0.05 * values.quantile(0.99))


def set_clock_by_the_sun(solar: pd.Series, *, lon: float) -> tuple[pd.Series, int]:
    """Move each day by whole hours until its daylight is centred as on most days.

    Returns the series and the number of days moved.
    """
    days = solar.index.normalize()
    lit = solar > 0.02 * solar.groupby(days).transform("max")
    clock = pd.Series((solar.index - days) / HOUR, index=solar.index)[lit].groupby(days[lit])
    middle = (clock.min() + clock.max()) / 2
    offset = middle - solar_noon(middle.index, lon=lon)
    late = (offset - offset.median()).round()
    taken_from = solar.index + pd.to_timedelta(late.reindex(days, fill_value=0).to_numpy(), "h")
    moved = solar.reindex(taken_from).set_axis(solar.index)
    return moved.where(taken_from.normalize() == days, 0.0), int((late != 0).sum())


def fill_from_neighbour(values: pd.Series, neighbour: pd.Series, *, longest: int) -> pd.Series:
    """Fill gaps of up to `longest` hours with a neighbour's series.

    It is scaled by the ratio of the two over the week before and the week after.
    """
    both = pd.DataFrame({"own": values, "other": neighbour}).where(
        values.notna() & neighbour.notna(), 0.0, axis="index"
    )
    sums = both.rolling(2 * 168 + 1, center=True, min_periods=1).sum()
    guess = neighbour * sums["own"] / sums["other"].where(sums["other"] > 0)
    return values.fillna(guess.where(gap_lengths(values) <= longest))


def fleet_size(values: pd.Series, *, carrier: str) -> pd.Series:
    """Installed capacity relative to its mean, growing at a constant rate and never shrinking.

    The rate is the one that joins the mean of the top 2 % of hours in the two stretches.
    """
    days = values.index.day_of_year
    stretches = EQUAL_SUN_DAYS if carrier == "solar" else WINDY_DAYS
    early, late = (values[(days >= first) & (days <= last)] for first, last in stretches)
    early, late = (part.nlargest(len(part) // 50) for part in (early, late))
    between = (late.index.mean() - early.index.mean()) / HOUR
    rate = max(np.log(late.mean() / early.mean()), 0.0) / between
    size = pd.Series(np.exp(rate * np.arange(len(values))), index=values.index)
    return size / size.mean()
