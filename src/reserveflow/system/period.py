"""Which hours of a system's series a run covers."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from reserveflow.config.common import Period
from reserveflow.errors import InputError

HOUR = pd.Timedelta(hours=1)
QUARTERS = 4
DAY = 24
WEEK = 7 * DAY
WEEKS = 52
RUN_IN = 2
"""The days that are solved, and dropped, before a part that begins within a stretch."""


class Piece(NamedTuple):
    """Consecutive steps, and those before them that settle commitment and storage."""

    steps: pd.DatetimeIndex
    run_in: pd.DatetimeIndex


def steps_per_hour(times: pd.DatetimeIndex) -> int:
    """Of consecutive times: 1, 2 or 4."""
    return max(HOUR // (times[1] - times[0]), 1) if len(times) > 1 else 1


def spans(times: pd.DatetimeIndex, period: Period) -> list[pd.DatetimeIndex]:
    """The period as stretches of consecutive steps: one, or one per sample week.

    Sample weeks lie in the middle of equal parts of the period, so four weeks of a
    year fall in February, May, August and November.
    """
    start = pd.Timestamp(period.start) if period.start else times[0]
    per_hour = steps_per_hour(times)
    end = start + HOUR * DAY * period.days - HOUR / per_hour if period.days else times[-1]
    if not times[0] <= start <= end <= times[-1]:
        raise InputError(
            f"The series (load.csv) cover {times[0]:%Y-%m-%d %H:%M} to {times[-1]:%Y-%m-%d %H:%M} "
            f"UTC, but the period runs from {start:%Y-%m-%d} to {max(start, end):%Y-%m-%d}. "
            "Change `period.start` or `period.days`, or extend the series."
        )
    hours = times[(times >= start) & (times <= end)]
    weeks, day, week = period.sample_weeks, DAY * per_hour, WEEK * per_hour
    if weeks is None or weeks * week >= len(hours):
        return [hours]
    first_days = np.floor((np.arange(weeks) + 0.5) * (len(hours) // day) / weeks - 3.5).astype(int)
    return [hours[first * day : first * day + week] for first in first_days]


def parts(times: pd.DatetimeIndex, period: Period) -> list[list[Piece]]:
    """What each job solves: whole sample weeks, or a share of the days."""
    stretches, day = spans(times, period), DAY * steps_per_hour(times)
    if len(stretches) > 1:
        groups = np.array_split(np.arange(len(stretches)), period.jobs)
        return [[Piece(stretches[at], times[:0]) for at in group] for group in groups]
    steps, days = stretches[0], -(-len(stretches[0]) // day)
    if days < period.jobs:
        raise InputError(
            f"Config key `period.parts`: a part needs at least a day. Use at most {days}."
        )
    cuts = day * (np.arange(period.jobs + 1) * days // period.jobs)
    return [
        [Piece(steps[first:end], steps[max(first - RUN_IN * day, 0) : first])]
        for first, end in pairwise(cuts)
    ]


def period_hours(times: pd.DatetimeIndex, period: Period) -> pd.DatetimeIndex:
    """All steps of the period."""
    first, *others = spans(times, period)
    return first.append(others)


def week_of_year(times: pd.DatetimeIndex) -> np.ndarray:
    """From 1 to 52. Weeks count from 1 January, and the last has the spare days."""
    return np.minimum((times.day_of_year.to_numpy() - 1) // 7 + 1, WEEKS)
