"""Capacity factors for every zone, from a source and the user's files."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from reserveflow.config.countries import COUNTRIES, EVERY_COUNTRY
from reserveflow.config.plan import FIRST_YEAR
from reserveflow.config.series import Weather
from reserveflow.errors import InputError
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.series import measured
from reserveflow.inputs.series.donors import with_donors
from reserveflow.inputs.series.files import Context, check_names, factors_in_file
from reserveflow.inputs.series.observed import dispaset_factors
from reserveflow.inputs.series.pecd import factors_in_folder
from reserveflow.inputs.series.profile import (
    HYDRO_COUNTRIES,
    LEVELS,
    MEASURED_HYDRO,
    WIND_AND_SOLAR,
    Factors,
    Origin,
    Origins,
    Profile,
    factor_names,
    hours_of,
    scale_to_mean,
    year_angle,
)
from reserveflow.inputs.series.synthetic import synthetic_factors
from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER

FULL_OUTPUT = 0.92
"""Assumption: the most that a planned fleet gives at once, after wakes and outages."""


def _seasonal_hydro(year: int) -> Factors:
    monthly = read_data("run_of_river", index="month")
    hours = hours_of(year)
    middles = 2 * np.pi * (monthly.index - 0.5) / 12
    note = "monthly means of 2017 and 2018, not the weather year's own"
    origin = Origin("assumed", "data/run_of_river.csv", note=note)
    return {
        (c, "hydro"): Profile(
            pd.Series(np.interp(year_angle(hours), middles, monthly[c], period=2 * np.pi), hours),
            origin,
        )
        for c in MEASURED_HYDRO
    }


def _from_cutout(settings: Weather, table: Path) -> Factors:
    values = pd.read_csv(table, index_col="time").set_axis(hours_of(settings.year))
    plant = settings.atlite
    models = (plant.onshore_turbine, plant.offshore_turbine, plant.panel)
    source = f"atlite cutout {Path(plant.cutout).name if plant.cutout else 'of ERA5'}"
    return {
        (name.removesuffix(f" {carrier}"), carrier): Profile(
            column, Origin("derived", source, note=f"year {settings.year}; {model}")
        )
        for carrier, model in zip(WIND_AND_SOLAR, models, strict=True)
        for name, column in values.filter(like=f" {carrier}").items()
    }


def _from_source(
    settings: Weather,
    *,
    downloads: Path,
    cutout_factors: Path | None,
    observed: Path | None,
    added: Sequence[str],
) -> Factors:
    year, means = settings.year, read_data("mean_factors", index="country")
    factors: Factors = {}
    if observed:
        factors = measured.at_means(measured.recent_output(observed), means)
    elif settings.source == "measured":
        wheel = downloads / MEASURED_WEATHER
        hydro = measured.run_of_river(wheel, year=year)
        shapes = measured.steady_output(wheel, year=year, added=added)
        return measured.at_means(shapes, means) | hydro
    elif settings.source == "synthetic":
        factors = synthetic_factors(year=year, seed=settings.seed, means=means)
    elif settings.source == "dispaset":
        factors = dispaset_factors(downloads)
    elif cutout_factors:
        factors = _from_cutout(settings, cutout_factors)
    return factors | _seasonal_hydro(year)


def _windiness(country: str, years: pd.Series) -> float:
    donor = EVERY_COUNTRY[country].donor("onwind")
    return float(years[donor.country if donor and country not in years else country])


def _of_planned_fleet(
    factors: Factors, settings: Weather, curtailed: Mapping[str, float], plan_year: int
) -> Factors:
    """The same weather at the plan's mean factors, with a windy or a calm year kept so.

    The plan gives its output after curtailment, so the share that it `curtailed` is added back.
    """
    means = read_data("plan/factors", index="country").query(f"year == {plan_year}")
    years = read_data("wind_years", index="year")
    scaled = dict(factors)
    for (country, carrier), profile in factors.items():
        if carrier in WIND_AND_SOLAR:
            mean = means.at[country, carrier]
            if carrier != "solar":
                mean /= 1 - curtailed.get(country, 0.0)
            if (
                carrier != "solar"
                and settings.source == "measured"
                and settings.year in years.index
            ):
                mean *= _windiness(country, years.loc[settings.year])
            values = scale_to_mean(profile.values, mean / FULL_OUTPUT, what=f"{country} {carrier}")
            origin = profile.origin.noting(f"rescaled to {mean:.3f} for the plan's fleet")
            scaled[country, carrier] = Profile(FULL_OUTPUT * values, origin)
    return scaled


def _finest(given: Mapping[tuple[str, str], object], zone: pd.Series, carrier: str) -> str | None:
    """The smallest region around the zone for which something is given."""
    return next((zone[level] for level in LEVELS[::-1] if (zone[level], carrier) in given), None)


def _borrowed(settings: Weather, layers: list[Factors], zones: pd.DataFrame) -> Factors:
    known, borrowed = factor_names(zones), {}
    for name, lender_name in settings.borrow.items():
        region, carrier = known[lender_name]
        inside = zones[(zones[list(LEVELS)] == region).any(axis="columns")]
        around = [inside[level].iloc[0] for level in LEVELS[::-1] if inside[level].nunique() == 1]
        found = [layer[r, carrier] for layer in layers for r in around if (r, carrier) in layer]
        if not found:
            raise InputError(
                f"weather.borrow: no series covers all of {lender_name}. Name one that is given."
            )
        status = "synthetic" if found[0].origin.status == "synthetic" else "assumed"
        origin = replace(found[0].origin, status=status).noting(f"follows {lender_name}")
        borrowed[known[name]] = Profile(found[0].values, origin)
    return borrowed


def _by_zone(
    layers: list[Factors], *, zones: pd.DataFrame, settings: Weather
) -> tuple[pd.DataFrame, Origins]:
    """Give each zone the finest series of the first layer that has one, at the mean asked for."""
    known = factor_names(zones)
    means = {known[name]: mean for name, mean in settings.mean_factors.items()}
    columns, origins, missing = {}, [], []
    for carrier in (*WIND_AND_SOLAR, "hydro"):
        for name, zone in zones.iterrows():
            if carrier == "hydro" and zone["country"] not in HYDRO_COUNTRIES:
                continue
            regions = [(_finest(layer, zone, carrier), layer) for layer in layers]
            found = [(region, layer[region, carrier]) for region, layer in regions if region]
            if not found:
                missing.append((zone["area"], carrier))
                continue
            region, profile = found[0]
            values = profile.values
            origins.append((f"{region} {carrier}", profile.origin))
            if scaled := _finest(means, zone, carrier):
                mean, what = means[scaled, carrier], f"{scaled} {carrier}"
                values = scale_to_mean(values, mean, what=what)
                origin = Origin("user", "weather.mean_factors", note=f"rescaled to {mean}")
                origins.append((f"{what} mean", origin))
            columns[f"{name} {carrier}"] = values
    if missing:
        raise InputError(
            f"No weather of {settings.year} is given for "
            f"{', '.join(' '.join(key) for key in dict.fromkeys(missing))}. Add it to "
            "`weather.files`, or name a stand-in in `weather.borrow`, such as `NO solar: DK solar`."
        )
    return pd.DataFrame(columns), list(dict.fromkeys(origins))


def capacity_factors(
    settings: Weather,
    context: Context,
    *,
    cutout_factors: Path | None = None,
    observed: Path | None = None,
    curtailed: Mapping[str, float] | None = None,
    plan_year: int = FIRST_YEAR,
) -> tuple[pd.DataFrame, Origins]:
    """Columns `<zone> <carrier>`, and the origin of each series used.

    Files replace the source. Among files the finest level wins, and then the one listed last.
    With `curtailed`, the source is scaled to the plan's fleet; files and atlite bring their own.
    """
    zones = context.zones
    known = factor_names(zones)
    check_names([*settings.borrow, *settings.borrow.values()], known, where="weather.borrow")
    check_names(settings.mean_factors, known, where="weather.mean_factors")
    own: Factors = {}
    if settings.pecd_folder:
        own = factors_in_folder(settings.pecd_folder, settings.pecd_column, context)
    for entry in settings.files:
        own |= factors_in_file(entry, context)
    added = [country for country in zones["country"].unique() if country not in COUNTRIES]
    given = {"cutout_factors": cutout_factors, "observed": observed}
    source = _from_source(settings, downloads=context.downloads, added=added, **given)
    source = with_donors(source, added)
    if curtailed is not None and settings.source != "atlite":
        source = _of_planned_fleet(source, settings, curtailed, plan_year)
    own |= _borrowed(settings, [own, source], zones)
    return _by_zone([own, source], zones=zones, settings=settings)
