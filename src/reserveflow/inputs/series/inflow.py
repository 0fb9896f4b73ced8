"""Nordic inflow: a weekly climatology, a wet and a dry year, or a year as recorded."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.series.downloads import WEEKLY_INFLOW
from reserveflow.inputs.series.profile import Origin
from reserveflow.system.period import WEEKS, week_of_year

NORWAY = ["NOS0", "NOM1", "NON1"]
SWEDEN = ["SE01", "SE02", "SE03", "SE04"]
NODES = [*NORWAY, *SWEDEN, "FI00"]
FIRST_YEAR, LAST_YEAR = 1983, 2015  # what all nodes have on record
HYDROLOGIES = {"wet": 2015, "dry": 1996}


def read_weekly(downloads: Path) -> pd.DataFrame:
    """GWh by year and week, a column per node. Week 53 of the file is filler and is dropped."""
    table = pd.read_csv(
        downloads / WEEKLY_INFLOW, header=0, names=["node", "week", "year", "natural", "pumped"]
    )
    table = table[table["node"].isin(NODES) & (table["week"] <= WEEKS)]
    norwegian = table["node"].isin(NORWAY)
    # Norway's inflow stands in the pump-storage column, and its rows labelled Y hold year Y + 1.
    table = table.assign(
        inflow=table["pumped"].where(norwegian, table["natural"]), year=table["year"] + norwegian
    )
    weekly = table.pivot(index=["year", "week"], columns="node", values="inflow")[NODES]
    # After 2015 the Swedish rows repeat the long-term mean.
    weekly.loc[LAST_YEAR + 1 :, SWEDEN] = np.nan
    return weekly.rename_axis(columns=None)


def climatology(weekly: pd.DataFrame) -> pd.DataFrame:
    """Mean GWh by week."""
    return weekly.loc[FIRST_YEAR:LAST_YEAR].groupby("week").mean()


def _quarter(weeks: pd.Index) -> pd.Index:
    return ((weeks - 1) // 13 + 1).rename("quarter")


def quarterly_ratios(weekly: pd.DataFrame, *, year: int) -> pd.DataFrame:
    """A year's inflow over the climatology's, by quarter."""
    mean = climatology(weekly)
    quarter = _quarter(mean.index)
    return _bridged(weekly.loc[year]).groupby(quarter).sum() / mean.groupby(quarter).sum()


def _bridged(year: pd.DataFrame) -> pd.DataFrame:
    return year.interpolate(limit_direction="both")


def hourly(weekly: pd.DataFrame, hours: pd.DatetimeIndex) -> pd.DataFrame:
    """MW, constant within each week. Weeks count from 1 January; the last has the spare days."""
    return weekly.loc[week_of_year(hours), NODES].set_axis(hours) * 1e3 / 168


def recorded_years(downloads: Path) -> pd.DataFrame:
    """Mean MW by year and week, in the years that all nodes have on record."""
    return _bridged(read_weekly(downloads).loc[FIRST_YEAR:LAST_YEAR]) * 1e3 / 168


def past_years() -> pd.DataFrame:
    """Mean MW by year and week: the weekly mean, scaled to each quarter of each recorded year."""
    mean = read_data("inflow_profile", index="week")[NODES] * 1e3 / 168
    ratios = read_data("inflow_history").set_index(["year", "quarter"])[NODES]
    years = {
        year: mean * ratios.loc[year].loc[_quarter(mean.index)].to_numpy()
        for year in ratios.index.unique("year")
    }
    return pd.concat(years, names=["year"])


def _recorded(
    downloads: Path, *, year: int, mean: pd.DataFrame
) -> tuple[pd.DataFrame, dict[str, Origin]]:
    weekly = read_weekly(downloads).loc[year].copy()
    origins = {}
    for node in NODES:
        origin = Origin.download(WEEKLY_INFLOW, status="derived").noting(f"year {year}")
        missing = weekly[node].isna().sum()
        if year > LAST_YEAR and node in SWEDEN:
            weekly[node] = mean[node]
            origin = replace(origin, status="assumed").noting("not on record, so the weekly mean")
        elif missing > 5:
            raise InputError(
                f"The inflow to {node} lacks {missing} weeks of {year}. Change `inflow.year`."
            )
        elif missing:
            origin = origin.noting(f"{missing} weeks interpolated")
        origins[f"{node} inflow"] = origin
    return _bridged(weekly), origins


def inflows(
    hours: pd.DatetimeIndex, *, year: int | None, downloads: Path
) -> tuple[dict[str, pd.DataFrame], dict[str, Origin]]:
    """MW by node in `inflow`, `inflow_wet` and `inflow_dry`, and their origins."""
    mean = read_data("inflow_profile", index="week")[NODES]
    if year is None:
        note = f"weekly mean of {FIRST_YEAR} to {LAST_YEAR}"
        weekly, origins = mean, {"inflow": Origin("derived", "data/inflow_profile.csv", note=note)}
    else:
        weekly, origins = _recorded(downloads, year=year, mean=mean)
    tables = {"inflow": hourly(weekly, hours)}
    ratios = read_data("inflow_years").set_index(["hydrology", "quarter"])[NODES]
    for name, like in HYDROLOGIES.items():
        ratio = ratios.loc[name].loc[_quarter(mean.index)].to_numpy()
        tables[f"inflow_{name}"] = hourly(mean * ratio, hours)
        note = f"the weekly mean, scaled to each quarter of {like}"
        origins[f"{name} inflow"] = Origin("derived", "data/inflow_years.csv", note=note)
    return tables, origins
