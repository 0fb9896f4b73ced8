"""Where the sun stands, to within a few minutes."""

import numpy as np
import pandas as pd

from reserveflow.inputs.series.profile import year_angle


def solar_noon(times: pd.DatetimeIndex, *, lon: float) -> np.ndarray:
    """The UTC hour at which the sun is highest: mean noon less the equation of time."""
    angle = 2 * np.pi * (np.asarray(times.day_of_year) - 81) / 365
    minutes = 9.87 * np.sin(2 * angle) - 7.53 * np.cos(angle) - 1.5 * np.sin(angle)
    return 12 - lon / 15 - minutes / 60


def sun_height(hours: pd.DatetimeIndex, *, lon: float, lat: float) -> np.ndarray:
    """The sine of the sun's elevation in the middle of each hour; 0 at night."""
    declination = np.radians(-23.44) * np.cos(year_angle(hours) + 2 * np.pi * 10 / 365)
    hour_angle = np.radians(15 * (np.asarray(hours.hour) + 0.5 - solar_noon(hours, lon=lon)))
    north = np.radians(lat)
    height = np.sin(north) * np.sin(declination)
    return np.maximum(height + np.cos(north) * np.cos(declination) * np.cos(hour_angle), 0.0)
