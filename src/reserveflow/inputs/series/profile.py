"""An hourly series with its origin, and the small things that all series share."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from reserveflow.config.countries import COUNTRIES, EVERY_COUNTRY
from reserveflow.errors import InputError
from reserveflow.inputs.sources.catalogue import lookup

WIND_AND_SOLAR = ("onwind", "offwind", "solar")
MEASURED_HYDRO = tuple(name for name in COUNTRIES if EVERY_COUNTRY[name].measures("hydro"))
HYDRO_COUNTRIES = (
    *MEASURED_HYDRO,
    *(name for name, row in EVERY_COUNTRY.items() if row.hydro_from),
)
"""Those whose hydro has a series of factors, in place of reservoirs."""
LEVELS = ("country", "area", "zone")
"""The columns of the zones table that name a region, from coarse to fine."""


@dataclass(frozen=True)
class Origin:
    """A row of provenance.csv, less the name of the input."""

    status: str
    source: str
    licence: str = ""
    sha256: str = ""
    note: str = ""

    @classmethod
    def download(cls, source_id: str, *, status: str = "measured") -> Self:
        """The origin of a file of data/sources.csv."""
        source = lookup(source_id)
        return cls(status, source.id, source.licence, source.sha256)

    def noting(self, *notes: str) -> Self:
        """The same origin with more notes."""
        return replace(self, note="; ".join(n.rstrip(".") for n in (self.note, *notes) if n))


@dataclass(frozen=True)
class Profile:
    """A value for every hour of the weather year."""

    values: pd.Series
    origin: Origin


Factors = dict[tuple[str, str], Profile]
"""Capacity factors by region and carrier."""
Origins = list[tuple[str, Origin]]
"""The name and the origin of each input used."""


def hours_of(year: int) -> pd.DatetimeIndex:
    """Every hour of a year, in naive UTC."""
    return pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h", name="time")


def year_angle(times: pd.DatetimeIndex) -> np.ndarray:
    """The time of year, from 0 to 2 pi."""
    days = times.day_of_year - 1 + times.hour / 24
    return 2 * np.pi * np.asarray(days / (365 + times.is_leap_year))


def regions_of(zones: pd.DataFrame) -> set[str]:
    """The names of all countries, areas and zones."""
    return {name for level in LEVELS for name in zones[level]}


def factor_names(zones: pd.DataFrame) -> dict[str, tuple[str, str]]:
    """Every valid `<region> <carrier>`, with its two parts."""
    with_hydro = zones[zones["country"].isin(HYDRO_COUNTRIES)]
    keys = [(region, carrier) for region in regions_of(zones) for carrier in WIND_AND_SOLAR]
    keys += [(region, "hydro") for region in regions_of(with_hydro)]
    return {f"{region} {carrier}": (region, carrier) for region, carrier in sorted(keys)}


def gap_lengths(values: pd.Series) -> pd.Series:
    """For each missing value the length of its gap, and 0 elsewhere."""
    missing = values.isna()
    return missing.groupby((~missing).cumsum()).transform("sum") * missing


def interpolate_gaps(values: pd.Series, *, longest: float) -> pd.Series:
    """Bridge gaps of up to `longest` steps with a line, or at either end with the nearest value."""
    return values.interpolate(limit_direction="both").where(gap_lengths(values) <= longest)


def refuse_gaps(values: pd.Series, *, what: str, remedy: str) -> None:
    """Raise if a value is missing."""
    if values.hasnans:
        lengths = gap_lengths(values)
        raise InputError(
            f"{what} lacks {lengths.max()} hours from {lengths.idxmax():%Y-%m-%d %H:%M} UTC, "
            f"too many to fill. {remedy}"
        )


def scale_to_mean(values: pd.Series, mean: float, *, what: str) -> pd.Series:
    """min(1, k x values), with the k that gives this mean."""
    if mean >= (values > 0).mean():
        raise InputError(
            f"{what} produces in {(values > 0).mean():.0%} of the hours, so its mean factor "
            f"cannot be {mean}. Lower it in `weather.mean_factors`."
        )
    # With the n largest values at 1, k follows from the rest. Too few or too many give less.
    falling = np.sort(values[values > 0].to_numpy())[::-1]
    rest = falling[::-1].cumsum()[::-1]
    factor = ((mean * len(values) - np.arange(len(falling))) / rest).max()
    return (values * factor).clip(upper=1.0)
