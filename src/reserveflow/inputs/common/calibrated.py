"""What the back-test's calibration says about plant in any year: seasons and hydro curves."""

import numpy as np
import pandas as pd

from reserveflow.config.backtest import Calibration
from reserveflow.inputs.common.tables import read_data

COLDEST_DAY = 20
HEAT_SWING = 0.4
"""Assumption: heat-led output is this share above its mean in winter, and below it in summer."""
MIN_FLOW = 0.15
"""Assumption: least hydro output as a share of the turbines, near the lowest hours of 2018."""
_EDGES = np.array([0, 0.05, 0.12, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.88, 0.95, 1])
_BEST_POINT = 0.7
"""Assumption: the share of the turbines beyond which efficiency falls."""
_MIDDLE_OF_FIRST_WEEK = pd.Timestamp(2001, 1, 4)


def winter(hours: pd.DatetimeIndex) -> pd.Series:
    """From 1 on the coldest day to -1 half a year later."""
    return pd.Series(np.cos(2 * np.pi * (hours.day_of_year - COLDEST_DAY) / 365), hours)


def in_service(hours: pd.DatetimeIndex, calibration: Calibration) -> pd.Series:
    """Thermal capacity as a share of that in midwinter."""
    return 1 - calibration.summer_outages * (1 - winter(hours)) / 2


def heat_demand(hours: pd.DatetimeIndex) -> pd.Series:
    """With a mean of 1."""
    return 1 + HEAT_SWING * winter(hours)


def inflow_shares_in(weeks: pd.Index) -> pd.DataFrame:
    """Each zone's normal inflow as a share of the PECD's for its node, a row for each week."""
    middle = _MIDDLE_OF_FIRST_WEEK + pd.to_timedelta(weeks - 1, "W")
    return read_data("backtest/inflow_shares", index="month").loc[middle.month]


def storable_shares(capacity: pd.Series, inflow: pd.Series, calibration: Calibration) -> pd.Series:
    """1 - (1 - storable_share)^(the zone's degree of regulation / that of all zones)

    The degree of regulation is the reservoirs' size over the normal inflow.
    """
    regulation = capacity / inflow.to_numpy() / (capacity.sum() / inflow.sum())
    return (1 - (1 - calibration.storable_share) ** regulation.pow(calibration.zonal_hydro)).round(
        4
    )


def hydro_steps(country: pd.Series, calibration: Calibration) -> pd.DataFrame:
    """The supply curve of each reservoir, from the country that it lies in.

    A zone has many reservoirs, whose water is not equally dear. Their values follow a logistic
    distribution around the zone's, which is narrow for Norway's lakes and wider for the rivers of
    other countries. Beyond the best point, efficiency falls with the square of the output.
    """
    middle = (_EDGES[1:] + _EDGES[:-1]) / 2
    beyond = np.maximum(middle - _BEST_POINT, 0) / (middle[-1] - _BEST_POINT)
    curve = pd.DataFrame(
        {
            "share": np.diff(_EDGES),
            "efficiency": 1 - (1 - calibration.peak_efficiency) * beyond**2,
            "cost": np.log(middle / (1 - middle)) * np.sqrt(3) / np.pi,
        }
    )
    steps = pd.DataFrame({"unit": country.index}).merge(curve, how="cross")
    lakes = steps["unit"].map(country) == "NO"
    spread = np.where(lakes, calibration.lake_premium, calibration.river_premium)
    factor = np.exp(spread * steps["cost"])
    steps["premium"] = (
        factor / (factor * steps["share"]).groupby(steps["unit"]).transform("sum") - 1
    )
    steps["cost"] *= np.where(lakes, calibration.lake_spread, calibration.river_spread)
    return steps.round(6)
