"""What was measured in a year, by bidding zone. No electricity price is among it."""

from dataclasses import dataclass

import pandas as pd

from reserveflow.inputs.past_year import source_ids as ids
from reserveflow.inputs.past_year.clock import whole_year
from reserveflow.inputs.past_year.files import Files
from reserveflow.inputs.past_year.output import given_output, hourly_generation
from reserveflow.inputs.past_year.water import derived_inflow, reservoir_levels
from reserveflow.inputs.series.inflow import recorded_years
from reserveflow.inputs.series.profile import hours_of

DANISH_LOAD = {"DK1": 0.604, "DK2": 0.396}
"""The zones' shares of 2018."""


@dataclass(frozen=True)
class Record:
    """Hourly tables in MW, unless they say otherwise."""

    load: pd.DataFrame
    trade: pd.DataFrame
    """Into the system, in columns such as `DE-FR`, which start with their zone."""
    output: pd.DataFrame
    """Of plant that does not follow the price, in columns of zone and carrier."""
    ntc: pd.DataFrame
    """In columns such as `SE2 > SE3`."""
    fuels: pd.DataFrame
    """Gas, Coal and CO2 as quoted, and `pound` in EUR."""
    inflow: pd.DataFrame
    past_inflow: pd.DataFrame
    """By year and week, and by market node."""
    initial_levels: pd.Series
    hydro: pd.DataFrame
    """By zone, the mean (`avg`) and highest (`max`) output."""
    installed: pd.DataFrame
    """MW by country and ENTSO-E's type."""


def net_flow(flows: pd.DataFrame, start: str, end: str) -> pd.Series:
    """From Nord Pool's two columns of a border."""
    return flows[f"{start} > {end}"] - flows[f"{end} > {start}"]


def _british_load(files: Files, grid: pd.DataFrame) -> pd.Series:
    """National demand and embedded solar, with the year's statistical difference as a constant.

    That difference is mostly the power stations' own use, which national demand leaves out.
    """
    reported = hourly_generation(files, "GB").drop(columns="Solar")
    flows = grid[["FRENCH_FLOW", "BRITNED_FLOW", "MOYLE_FLOW", "EAST_WEST_FLOW"]].sum(axis=1)
    used = grid["ND"] + grid["PUMP_STORAGE_PUMPING"] - flows
    difference = reported.sum(axis="columns").mean() - used.mean()
    return grid["ND"] + grid["EMBEDDED_SOLAR_GENERATION"] + difference


def _belgian_trade(files: Files, german_exports: pd.Series) -> pd.Series:
    """Monthly physical flow, without the part that only passes through from Germany."""
    month = files.dutch_balance()
    physical = month["Belgium_18"] - month["Belgium_24"] + month["Germany_20"] - month["Germany_26"]
    commercial = physical - german_exports.resample("MS").mean()
    return commercial.reindex(german_exports.index, method="ffill")


def _installed(files: Files) -> pd.DataFrame:
    """The Nordic lists include mothballed and converted plant, so the highest output stands in."""
    listed = {country: files.installed(country) for country in ("DE", "NL", "GB")}
    highest = {country: files.generation(country).max() for country in ("DK", "FI")}
    return pd.DataFrame(listed | highest).T


def read_record(files: Files) -> Record:
    year = files.year
    used, made = (whole_year(files.by_country(s), year) for s in (ids.CONSUMPTION, ids.PRODUCTION))
    grid, swedish = whole_year(files.british_grid(), year), whole_year(files.swedish_flows(), year)
    german = whole_year(files.german_exports(), year)
    load = pd.concat([files.norwegian_load(), files.swedish_load()], axis="columns", sort=True)
    load = load.reindex(hours_of(year)).assign(
        FI=used["FI"],
        **{zone: share * used["DK"] for zone, share in DANISH_LOAD.items()},
        DE=files.german_load(),
        NL=files.dutch_load(),
        GB=_british_load(files, grid),
    )
    from_sweden = net_flow(swedish, "SE1", "FI") + net_flow(swedish, "SE3", "FI")
    trade = {
        **{f"SE4-{other}": net_flow(swedish, other, "SE4") for other in ("PL", "LT")},
        "FI-RU and EE": used["FI"] - made["FI"] - from_sweden,
        **{f"DE-{other}": -german[other] for other in ("AT", "CH", "CZ", "FR", "LU", "PL")},
        "NL-BE": _belgian_trade(files, german["NL"]),
        "GB-FR": grid["FRENCH_FLOW"],
        "GB-Ireland": grid["MOYLE_FLOW"] + grid["EAST_WEST_FLOW"],
    }
    levels = reservoir_levels(files)
    hydro = files.zonal_output().xs("Hydro", axis="columns", level=1).T.loc[levels.columns]
    fuels = whole_year(files.fuel_prices(), year)
    return Record(
        load=whole_year(load, year),
        trade=pd.DataFrame(trade),
        output=given_output(files, made=made, british_solar=grid["EMBEDDED_SOLAR_GENERATION"]),
        ntc=whole_year(files.swedish_ntc(), year).clip(lower=0),
        fuels=fuels.assign(pound=files.euros_per_pound(fuels.index)),
        inflow=derived_inflow(files, levels, hydro["avg"]),
        past_inflow=recorded_years(files.folder),
        initial_levels=levels.iloc[0],
        hydro=hydro,
        installed=_installed(files),
    )
