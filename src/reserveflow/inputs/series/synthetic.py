"""Seeded weather for runs with no download. Every constant here is an assumption."""

import numpy as np
import pandas as pd

from reserveflow.config.countries import COUNTRIES, EVERY_COUNTRY
from reserveflow.inputs.series.profile import (
    Factors,
    Origin,
    Profile,
    hours_of,
    scale_to_mean,
    year_angle,
)
from reserveflow.inputs.series.sun import sun_height

CENTRES = {name: (EVERY_COUNTRY[name].lon, EVERY_COUNTRY[name].lat) for name in COUNTRIES}
REACH_KM = 700.0  # correlation falls to 1/e over this distance
SPIN_UP = 500  # hours


def _distances_km() -> np.ndarray:
    lon, lat = np.radians(list(CENTRES.values())).T
    points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    return 6371.0 * np.linalg.norm(points[:, None] - points[None], axis=-1)


def _field(rng: np.random.Generator, hours: pd.DatetimeIndex, *, memory: float) -> pd.DataFrame:
    """A standard normal series per country: smooth, persistent for `memory` hours, correlated."""
    mixing = np.linalg.cholesky(np.exp(-_distances_km() / REACH_KM))
    noise = pd.DataFrame(rng.standard_normal((SPIN_UP + len(hours), len(CENTRES))) @ mixing.T)
    field = noise.ewm(alpha=1 / memory).mean().ewm(alpha=1 / 4).mean().iloc[SPIN_UP:]
    field = field.set_axis(hours).set_axis(list(CENTRES), axis="columns")
    return (field - field.mean()) / field.std()


def _logistic(x: pd.DataFrame) -> pd.DataFrame:
    return 1 / (1 + np.exp(-x))


def synthetic_factors(*, year: int, seed: int, means: pd.DataFrame) -> Factors:
    """Each country's wind and solar factors, scaled to `means`."""
    rng = np.random.default_rng(seed)
    hours = hours_of(year)
    winter = 0.45 * np.cos(year_angle(hours))
    land = _field(rng, hours, memory=30)
    sea = 0.9 * land + np.sqrt(1 - 0.9**2) * _field(rng, hours, memory=10)
    sky = -0.3 * land + np.sqrt(1 - 0.3**2) * _field(rng, hours, memory=30)
    sun = pd.DataFrame(
        {c: sun_height(hours, lon=lon, lat=lat) for c, (lon, lat) in CENTRES.items()}, index=hours
    )
    shapes = {
        "onwind": _logistic(1.2 * land.add(winter, axis="index") - 1.1),
        "offwind": _logistic(1.6 * sea.add(winter, axis="index") - 0.5),
        "solar": sun * (0.2 + 0.8 * _logistic(1.3 * sky.sub(winter, axis="index") + 0.3)),
    }
    origin = Origin("synthetic", f"random weather, seed {seed}", note="not measured")
    return {
        (country, carrier): Profile(
            scale_to_mean(shape[country], means.loc[country, carrier], what=country), origin
        )
        for carrier, shape in shapes.items()
        for country in CENTRES
    }
