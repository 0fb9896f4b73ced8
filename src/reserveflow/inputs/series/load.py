"""The share of a country's annual demand that falls in each zone and hour."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from reserveflow.config.countries import COUNTRIES, EVERY_COUNTRY
from reserveflow.config.series import Load
from reserveflow.errors import InputError
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.series import observed
from reserveflow.inputs.series.downloads import AREA_LOAD
from reserveflow.inputs.series.files import Context, load_in_file
from reserveflow.inputs.series.load_profile import lay_on_calendar
from reserveflow.inputs.series.profile import LEVELS, Origin, Profile, hours_of


def zone_weights(zones: pd.DataFrame, *, area_shares: Mapping[str, float]) -> pd.Series:
    """Each zone's share of its country's load."""
    country_of = zones.groupby("area")["country"].first()
    if unknown := sorted(set(area_shares) - set(country_of.index)):
        raise InputError(
            f"load.area_shares: unknown area {unknown[0]}. Use {', '.join(country_of.index)}."
        )
    given = {**read_data("load_area_shares", index="area")["share"], **area_shares}
    shares = pd.Series(given).reindex(country_of.index, fill_value=1.0)
    for country, own in shares.groupby(country_of):
        if abs(own.sum() - 1) > 1e-3:
            raise InputError(
                f"load.area_shares: the areas of {country} sum to {own.sum():.3f}. "
                f"Give shares of {', '.join(own.index)} that sum to 1."
            )
    return zones["area"].map(shares) * zones["load_share_of_area"]


def _fitted(year: int, countries: Iterable[str]) -> dict[str, Profile]:
    """A country with a donor has that one's profile, on its own clock and holidays."""
    table = read_data("load_profile").set_index(["country", "day_type", "hour"]).sort_index()
    duration = read_data("load_duration", index="quantile")
    note = f"fitted to 2016, laid on the calendar of {year}; does not follow that year's weather"
    origin = Origin("derived", "data/load_profile.csv, data/load_duration.csv", note=note)
    profiles = {}
    for country in countries:
        donor = EVERY_COUNTRY[country].load_from
        fitted = {
            "coefficients": table.loc[donor or country],
            "duration": duration[donor or country],
        }
        values = lay_on_calendar(hours_of(year), country=country, **fitted)
        lent = replace(origin, status="assumed").noting(f"not measured, follows {donor} load")
        profiles[country] = Profile(values, lent if donor else origin)
    return profiles


def _observed(downloads: Path) -> dict[str, Profile]:
    whole = {c: observed.country_load(downloads, c) for c in COUNTRIES if c not in AREA_LOAD}
    return {**whole, **observed.area_load(downloads)}


def spread(load: Mapping[str, pd.Series], zones: pd.DataFrame, weights: pd.Series) -> pd.DataFrame:
    """MW in one country's zones, from the load of any of its regions.

    The finest level wins. What finer series leave of a coarser one goes to its other zones.
    """
    placed: dict[str, pd.Series] = {}
    for level in reversed(LEVELS):
        for region, members in zones.groupby(level).groups.items():
            waiting = [zone for zone in members if zone not in placed]
            if region not in load or not waiting:
                continue
            rest = load[region] - sum(placed[zone] for zone in members if zone in placed)
            if rest.min() < 0:
                raise InputError(
                    f"load.files: the parts of {region} exceed its load at "
                    f"{rest.idxmin():%Y-%m-%d %H:%M} UTC. Give all of them in MW."
                )
            if weights[waiting].sum() == 0:
                raise InputError(f"load.area_shares leaves the load of {region} no zone. Raise it.")
            placed |= {zone: rest * weights[zone] / weights[waiting].sum() for zone in waiting}
    if missing := [zone for zone in zones.index if zone not in placed]:
        raise InputError(
            f"load.files cover only part of {zones['country'].iloc[0]}. "
            f"Add the load of {', '.join(missing)}, or of the whole country."
        )
    return pd.DataFrame(placed)


def load_shares(settings: Load, context: Context) -> tuple[pd.DataFrame, dict[str, Origin]]:
    """A column per zone, summing to 1 over each country, and the origin of each series used."""
    zones = context.zones
    weights = zone_weights(zones, area_shares=settings.area_shares)
    default = _observed(context.downloads) if settings.source == "observed" else {}
    countries = [c for c in zones["country"].unique() if not default or c not in COUNTRIES]
    default |= _fitted(context.year, countries)
    own: dict[str, Profile] = {}
    for entry in settings.files:
        own |= load_in_file(entry, context)
    shares = []
    origins: dict[str, Origin] = {}
    for country, members in zones.groupby("country", sort=False):
        regions = list(dict.fromkeys(name for level in LEVELS for name in members[level]))
        given = own if any(region in own for region in regions) else default
        used = {region: given[region] for region in regions if region in given}
        load = spread({region: p.values for region, p in used.items()}, members, weights)
        if not load.to_numpy().any():
            raise InputError(f"load.files give {country} no load at all. Check its columns.")
        shares.append(load / load.to_numpy().sum())
        origins |= {f"{region} load": profile.origin for region, profile in used.items()}
    origins["load within countries"] = Origin(
        "assumed",
        "load.area_shares, data/load_area_shares.csv, data/zones.csv",
        note="fixed shares below the level of each load series",
    )
    return pd.concat(shares, axis="columns", sort=False)[zones.index], origins
