"""A country's load by season, day type and hour: fitted to one year, laid on any calendar.

    load / mean load = mean + cos1 cos(a) + sin1 sin(a) + cos2 cos(2a) + sin2 sin(2a)

where a is the time of year, with one set of coefficients per day type and local hour.
"""

import numpy as np
import pandas as pd

from reserveflow.config.countries import EVERY_COUNTRY
from reserveflow.inputs.series.profile import year_angle

TERMS = ["mean", "cos1", "sin1", "cos2", "sin2"]
_TAIL = [0.0, 0.001, 0.0025, 0.005, 0.01, 0.025]
QUANTILES = np.round([*_TAIL, *np.arange(0.05, 0.96, 0.05), *(1 - np.array(_TAIL[::-1]))], 4)


def day_types(local: pd.DatetimeIndex, *, country: str) -> np.ndarray:
    """workday, saturday or sunday. The main holidays count as Sundays."""
    days = local.normalize()
    date = days.strftime("%m-%d")
    easter = pd.Timestamp(days[len(days) // 2].year, 1, 1) + pd.offsets.Easter()
    holidays = EVERY_COUNTRY[country].holidays.split()
    moving = [int(day.removeprefix("easter")) for day in holidays if day.startswith("easter")]
    sunday = (days.day_of_week == 6) | (days - easter).days.isin(moving) | date.isin(holidays)
    saturday = (days.day_of_week == 5) | (date >= "12-24")
    return np.select([sunday, saturday], ["sunday", "saturday"], "workday")


def _design(hours: pd.DatetimeIndex, *, country: str) -> pd.DataFrame:
    """The terms of each hour, indexed by its day type and local hour."""
    zone = EVERY_COUNTRY[country].timezone
    local = hours.tz_localize("UTC").tz_convert(zone).tz_localize(None)
    angle = year_angle(hours)
    waves = [wave(n * angle) for n in (1, 2) for wave in (np.cos, np.sin)]
    index = pd.MultiIndex.from_arrays(
        [day_types(local, country=country), local.hour], names=["day_type", "hour"]
    )
    return pd.DataFrame(np.column_stack([np.ones(len(hours)), *waves]), index, TERMS)


def fit_profile(load: pd.Series, *, country: str) -> pd.DataFrame:
    """Least-squares coefficients, a row per day type and hour."""
    design = _design(load.index, country=country).assign(load=(load / load.mean()).to_numpy())
    return design.groupby(["day_type", "hour"]).apply(
        lambda rows: pd.Series(np.linalg.lstsq(rows[TERMS], rows["load"])[0], index=TERMS)
    )


def duration_curve(load: pd.Series) -> pd.Series:
    """Quantiles of load over its mean."""
    return (load / load.mean()).quantile(QUANTILES).rename_axis("quantile")


def lay_on_calendar(
    hours: pd.DatetimeIndex, *, country: str, coefficients: pd.DataFrame, duration: pd.Series
) -> pd.Series:
    """Load over its mean. The profile ranks the hours, and the duration curve gives the values."""
    design = _design(hours, country=country)
    fitted = (design.to_numpy() * coefficients.loc[design.index, TERMS].to_numpy()).sum(axis=1)
    rank = (pd.Series(fitted).rank() - 1) / (len(hours) - 1)
    stretched = pd.Series(np.interp(rank, duration.index, duration), index=hours)
    return stretched / stretched.mean()
