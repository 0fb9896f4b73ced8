"""All series of a run, and the record of where they come from."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from reserveflow.config.plan import FIRST_YEAR
from reserveflow.config.reading import Reading
from reserveflow.config.series import Series
from reserveflow.inputs.common.tables import added_zones, read_data
from reserveflow.inputs.series.files import Context
from reserveflow.inputs.series.inflow import inflows
from reserveflow.inputs.series.load import load_shares
from reserveflow.inputs.series.profile import hours_of
from reserveflow.inputs.series.weather import capacity_factors
from reserveflow.workflow.output import write_hourly, write_table

logger = logging.getLogger(__name__)

DECIMALS = {"capacity_factors": 4, "load_shares": 14}


def read_zones(added: Sequence[str] = ()) -> pd.DataFrame:
    """data/zones.csv, with the zone as index and as a column beside its area and country."""
    table = pd.concat([read_data("zones"), added_zones(added).assign(load_share_of_area=1.0)])
    return table.set_index("zone", drop=False).rename_axis(None)


def build_series(
    settings: Series,
    *,
    downloads: Path,
    reading: Reading | None = None,
    cutout_factors: Path | None = None,
    observed: Path | None = None,
    curtailed: Mapping[str, float] | None = None,
    plan_year: int = FIRST_YEAR,
    added: Sequence[str] = (),
) -> dict[str, pd.DataFrame]:
    """The tables capacity_factors, load_shares, inflow, inflow_wet, inflow_dry and provenance.

    `observed` is the folder of a recent weather year. The last three are for the plan.
    """
    year = settings.weather.year
    context = Context(year=year, zones=read_zones(added), downloads=downloads, reading=reading)
    factors, weather_origins = capacity_factors(
        settings.weather,
        context,
        cutout_factors=cutout_factors,
        observed=observed,
        curtailed=curtailed,
        plan_year=plan_year,
    )
    shares, load_origins = load_shares(settings.load, context)
    water, inflow_origins = inflows(hours_of(year), year=settings.inflow.year, downloads=downloads)
    origins = [*weather_origins, *load_origins.items(), *inflow_origins.items()]
    provenance = pd.DataFrame([{"input": name, **asdict(origin)} for name, origin in origins])
    logger.info(
        "Series of %d: %s weather, %s load. provenance.csv lists what was filled or borrowed.",
        year,
        settings.weather.source,
        settings.load.source,
    )
    return {"capacity_factors": factors, "load_shares": shares, **water, "provenance": provenance}


def write_series(table: pd.DataFrame, path: str | Path, *, name: str) -> None:
    """Write one of the tables of `build_series`."""
    if name == "provenance":
        write_table(table, path)
    else:
        write_hourly(table.round(DECIMALS.get(name, 1)), path)
