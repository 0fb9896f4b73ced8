"""Which files the series are made from. The Snakefile imports this, so it stays light."""

from collections.abc import Mapping
from typing import Any

from reserveflow.config.countries import COUNTRIES, EVERY_COUNTRY
from reserveflow.config.pecd import zone_files
from reserveflow.config.series import RECENT_YEARS
from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER, OPSD

_DISPASET = "energy-modelling-toolkit/Dispa-SET/Database/{}/{}/1h/2016.csv"
_CODES = {country: EVERY_COUNTRY[country].code for country in COUNTRIES}

COUNTRY_FACTORS = {c: _DISPASET.format("AvailabilityFactors", code) for c, code in _CODES.items()}
COUNTRY_LOAD = {c: _DISPASET.format("TotalLoadValue", code) for c, code in _CODES.items()}
AREA_LOAD = {
    "NO": "Itera/load-forecasting/data/NordPool/merged_data/train_set.csv",
    "SE": "reventhtv/sweden-electricity-consumption/RawData/consumption-se-areas_2016_hourly.csv",
}
WEEKLY_INFLOW = (
    "vttresearch/north_european_model/src_files/timeseries/PECD-hydro-weekly-inflows.csv"
)

FITTED_TABLES = (
    "mean_factors",
    "run_of_river",
    "wind_years",
    "load_profile",
    "load_duration",
    "load_area_shares",
    "inflow_profile",
    "inflow_years",
    "inflow_history",
)
"""The tables under data/ that are computed from `FITTED_FROM`."""
FITTED_FROM = (
    *COUNTRY_FACTORS.values(),
    *COUNTRY_LOAD.values(),
    *AREA_LOAD.values(),
    WEEKLY_INFLOW,
    MEASURED_WEATHER,
)


def _entries(config: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    return [*config["weather"]["files"], *config["load"]["files"]]


def users_files(config: Mapping[str, Any]) -> list[str]:
    """The paths that the sections `weather` and `load` list."""
    paths = [entry["path"] for entry in _entries(config) if entry.get("path")]
    if folder := config["weather"]["pecd_folder"]:
        paths += [str(file.path) for file in zone_files(folder)]
    return list(dict.fromkeys(paths))


def recent_year(config: Mapping[str, Any]) -> list[int]:
    """The weather year, if it comes from the observed tables of a back-test."""
    weather = config["weather"]
    return [weather["year"]] * (weather["source"] == "measured" and weather["year"] in RECENT_YEARS)


def needed_sources(config: Mapping[str, Any]) -> list[str]:
    """The ids of the downloads that the sections `weather`, `load` and `inflow` call for."""
    by_source = {"measured": [MEASURED_WEATHER], "dispaset": list(COUNTRY_FACTORS.values())}
    needed = [] if recent_year(config) else by_source.get(config["weather"]["source"], [])
    if config["load"]["source"] == "observed":
        needed += [source for country, source in COUNTRY_LOAD.items() if country not in AREA_LOAD]
        needed += AREA_LOAD.values()
    if config["inflow"]["year"] is not None:
        needed.append(WEEKLY_INFLOW)
    if any(entry.get("format") == "opsd" and not entry.get("path") for entry in _entries(config)):
        needed.append(OPSD)
    return needed
