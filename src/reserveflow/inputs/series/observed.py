"""The public series of 2016: Dispa-SET's factors and load, and Nord Pool's load by area."""

from pathlib import Path

import pandas as pd

from reserveflow.config.series import OBSERVED_YEAR
from reserveflow.inputs.series.downloads import AREA_LOAD, COUNTRY_FACTORS, COUNTRY_LOAD
from reserveflow.inputs.series.profile import (
    Factors,
    Origin,
    Profile,
    hours_of,
    interpolate_gaps,
    refuse_gaps,
)

COLUMNS = {"onwind": "WTON", "offwind": "WTOF", "solar": "PHOT"}


def _whole_year(values: pd.Series, origin: Origin) -> Profile:
    values = values.reindex(hours_of(OBSERVED_YEAR))
    filled = interpolate_gaps(values, longest=3)
    refuse_gaps(filled, what=origin.source, remedy="Remove the file to download it again.")
    notes = [f"{values.isna().sum()} h interpolated"] if values.hasnans else []
    return Profile(filled, origin.noting(f"year {OBSERVED_YEAR}", *notes))


def dispaset_factors(downloads: Path) -> Factors:
    """Each country's wind and solar factors."""
    factors = {}
    for country, source in COUNTRY_FACTORS.items():
        table = pd.read_csv(downloads / source, index_col=0, parse_dates=True)
        for carrier, column in COLUMNS.items():
            origin = Origin.download(source, status="derived")
            factors[country, carrier] = _whole_year(table[column], origin)
    return factors


def country_load(downloads: Path, country: str) -> Profile:
    """A country's load in MW."""
    source = COUNTRY_LOAD[country]
    table = pd.read_csv(downloads / source, header=None, index_col=0, parse_dates=True)
    return _whole_year(table[1], Origin.download(source))


def area_load(downloads: Path) -> dict[str, Profile]:
    """MW by Norwegian and Swedish bidding zone.

    Both files are in local time. Neither is reliable in the hour that occurs twice, so that is
    interpolated.
    """
    norway = pd.read_csv(downloads / AREA_LOAD["NO"], index_col=0, parse_dates=True)
    sweden = pd.read_csv(downloads / AREA_LOAD["SE"], index_col=0)
    sweden.index = pd.to_datetime(sweden.index + sweden["Hours"].str[:2], format="%d-%m-%Y%H")
    load = {}
    for country, table in {"NO": norway, "SE": sweden}.items():
        times = table.index.tz_localize("Europe/Oslo", ambiguous="NaT", nonexistent="NaT")
        table = table.set_axis(times.tz_convert(None))[times.notna()]
        for area, values in table.filter(regex=rf"^{country}\d$").items():
            load[area] = _whole_year(values, Origin.download(AREA_LOAD[country]))
    return load
