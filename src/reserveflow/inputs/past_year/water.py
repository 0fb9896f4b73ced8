"""Reservoir levels as observed, and the inflow that follows from them."""

import numpy as np
import pandas as pd

from reserveflow.inputs.common.tables import in_shares, read_data
from reserveflow.inputs.past_year.files import Files
from reserveflow.inputs.past_year.output import hourly_generation
from reserveflow.inputs.series.profile import hours_of


def read_zones() -> pd.DataFrame:
    return read_data("backtest/zones", index="zone")


def reservoir_levels(files: Files) -> pd.DataFrame:
    """MWh by zone at the year's start, at each week's end, and at the year's end."""
    capacity = 1e3 * read_zones()["reservoir_gwh"].dropna()
    filling, east = files.norwegian_filling(), files.eastern_levels()
    south = (east.pop("SE") - east["SE1"] - east["SE2"]).clip(0, capacity[["SE3", "SE4"]].sum())
    for zone in ("SE3", "SE4"):
        east[zone] = south * capacity[zone] / capacity[["SE3", "SE4"]].sum()
    levels = (filling * capacity[filling.columns]).join(east, how="outer")[capacity.index]
    start, end = (pd.Timestamp(year, 1, 1) for year in (files.year, files.year + 1))
    inside = levels.index[(levels.index > start + pd.Timedelta(days=3))]
    marks = inside[inside < end - pd.Timedelta(days=3)].union([start, end])
    levels = levels.reindex(levels.index.union(marks)).interpolate("time").loc[marks]
    return levels.clip(upper=capacity, axis="columns")


def derived_inflow(files: Files, levels: pd.DataFrame, mean_output: pd.Series) -> pd.DataFrame:
    """inflow = the zone's share of its country's hydro output + the rise of its reservoirs

    It is constant within each week, and leaves out spill. A week that comes out negative is set
    to zero, and the zone's year scaled back to its sum.
    """
    country, hours = read_zones()["country"][levels.columns], hours_of(files.year)
    national = {
        name: hourly_generation(files, name).filter(like="Hydro").sum(axis="columns")
        for name in country.unique()
    }
    share = in_shares(mean_output, country)
    output = pd.DataFrame({zone: share[zone] * national[name] for zone, name in country.items()})
    week = levels.index.searchsorted(hours, side="right") - 1
    rise = np.diff(levels, axis=0) / np.bincount(week)[:, None]
    inflow = output.groupby(week).transform("mean") + rise[week]
    possible = inflow.clip(lower=0.0)
    return possible * inflow.sum() / possible.sum()
