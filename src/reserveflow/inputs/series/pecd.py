"""Capacity factors from a whole folder of ENTSO-E's climate database."""

from collections import defaultdict
from dataclasses import replace

from reserveflow.config.pecd import zone_files
from reserveflow.config.series import WeatherFile
from reserveflow.inputs.series.files import Context, factors_in_file
from reserveflow.inputs.series.profile import Factors, Origin, Profile, regions_of


def _mean(profiles: list[Profile], status: str = "user") -> Profile:
    if len(profiles) == 1:
        return Profile(profiles[0].values, replace(profiles[0].origin, status=status))
    files = "; ".join(dict.fromkeys(profile.origin.source for profile in profiles))
    values = sum(profile.values for profile in profiles) / len(profiles)
    return Profile(values, Origin(status, files, note="the plain mean of these"))


def factors_in_folder(folder: str, column: str | None, context: Context) -> Factors:
    """A region with several files takes their mean, and a zone with none that of its country."""
    by_region, by_country = defaultdict(list), defaultdict(list)
    country_of = dict(context.zones[["area", "country"]].to_numpy())
    for path, regions, carrier in zone_files(folder):
        if regions[0] not in regions_of(context.zones):
            continue
        chosen = {"carrier": carrier, "region": regions[0]}
        entry = {"columns": {f"{regions[0]} {carrier}": column}} if column else chosen
        file = WeatherFile.model_validate({"path": str(path), "format": "pecd", **entry})
        (profile,) = factors_in_file(file, context).values()
        if profile.values.any():  # zeros stand for a zone without such plant
            by_country[country_of.get(regions[0], regions[0]), carrier].append(profile)
            for region in regions:
                by_region[region, carrier].append(profile)
    stand_ins = {key: _mean(profiles, "assumed") for key, profiles in by_country.items()}
    return stand_ins | {key: _mean(profiles) for key, profiles in by_region.items()}
