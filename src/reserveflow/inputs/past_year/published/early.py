"""The observed tables of 2017 and 2018."""

import pandas as pd

from reserveflow.inputs.common.tables import in_shares
from reserveflow.inputs.past_year.entsoe_types import FOSSIL_TYPES, LISTED, gas_by_difference
from reserveflow.inputs.past_year.published import source_ids as ids
from reserveflow.inputs.past_year.published.clock import whole_year
from reserveflow.inputs.past_year.published.downloads import CARBON_PRICE_SUPPORT, by_reservoir_size
from reserveflow.inputs.past_year.published.early_files import EarlyFiles
from reserveflow.inputs.past_year.published.early_output import given_output, hourly_generation
from reserveflow.inputs.past_year.published.provenance import provenance
from reserveflow.inputs.past_year.record import DANISH_LOAD, Record, read_corridors, read_zones
from reserveflow.inputs.series.profile import hours_of
from reserveflow.system.tables import WAYS

_DANISH_PLANT = {"DK1": 0.6, "DK2": 0.4}
"""Assumption: the zones' shares of Danish coal and gas plant."""


def _net_flow(flows: pd.DataFrame, start: str, end: str) -> pd.Series:
    """From Nord Pool's two columns of a border."""
    return flows[f"{start} > {end}"] - flows[f"{end} > {start}"]


def _british_load(files: EarlyFiles, grid: pd.DataFrame) -> pd.Series:
    """National demand and embedded solar, with the year's statistical difference as a constant.

    That difference is mostly the power stations' own use, which national demand leaves out.
    """
    reported = hourly_generation(files, "GB").drop(columns="Solar")
    flows = grid[["FRENCH_FLOW", "BRITNED_FLOW", "MOYLE_FLOW", "EAST_WEST_FLOW"]].sum(axis=1)
    used = grid["ND"] + grid["PUMP_STORAGE_PUMPING"] - flows
    difference = reported.sum(axis="columns").mean() - used.mean()
    return grid["ND"] + grid["EMBEDDED_SOLAR_GENERATION"] + difference


def _load(files: EarlyFiles, used: pd.DataFrame, grid: pd.DataFrame) -> pd.DataFrame:
    load = pd.concat([files.norwegian_load(), files.swedish_load()], axis="columns", sort=True)
    load = load.reindex(hours_of(files.year)).assign(
        FI=used["FI"],
        **{zone: share * used["DK"] for zone, share in DANISH_LOAD.items()},
        DE=files.german_load(),
        NL=files.dutch_load(),
        GB=_british_load(files, grid),
    )
    return whole_year(load, files.year)


def _flows(
    files: EarlyFiles, german: pd.DataFrame, grid: pd.DataFrame, finnish_export: pd.Series
) -> pd.DataFrame:
    """The Dutch flow to Belgium is the month's, without what only passes through from Germany."""
    swedish, dutch = whole_year(files.swedish_flows(), files.year), files.dutch_balance()
    norwegian = [files.norwegian_flows()] if files.year == ids.NORWEGIAN_FLOWS_YEAR else []
    found = {
        str(name): _net_flow(table, start, end)
        for name, start, end in read_corridors()[["from_zone", "to_zone"]].itertuples()
        for table in (swedish, *norwegian)
        if f"{start} > {end}" in table
    }
    physical = dutch["Belgium_24"] - dutch["Belgium_18"] + dutch["Germany_26"] - dutch["Germany_20"]
    monthly = pd.DataFrame(
        {
            "NO2-NL": dutch["Norway_22"] - dutch["Norway_28"],
            "NL-BE": physical + german["NL"].resample("MS").mean(),
        }
    ).reindex(german.index, method="ffill")
    found |= {
        "SE4-DE": -german["SE"],
        "DK-DE": -german["DK"],
        "DE-NL": german["NL"],
        "NO2-NL": monthly["NO2-NL"],
        "NL-GB": grid["BRITNED_FLOW"],
        **{f"SE4-{other}": _net_flow(swedish, "SE4", other) for other in ("PL", "LT")},
        "FI-RU and EE": finnish_export + sum(_net_flow(swedish, z, "FI") for z in ("SE1", "SE3")),
        **{f"DE-{other}": german[other] for other in ("AT", "CH", "CZ", "FR", "LU", "PL")},
        "NL-BE": monthly["NL-BE"],
        "GB-FR": -grid["FRENCH_FLOW"],
        "GB-Ireland": -grid["MOYLE_FLOW"] - grid["EAST_WEST_FLOW"],
    }
    return whole_year(pd.DataFrame(found), files.year)


def _ntc(files: EarlyFiles) -> pd.DataFrame:
    """By hour on Sweden's Nordic borders, and the constants of data/backtest elsewhere."""
    hourly, found = whole_year(files.swedish_ntc(), files.year).clip(lower=0), {}
    for name, row in read_corridors().iterrows():
        ends = row["from_zone"], row["to_zone"]
        for way, (start, end) in zip(WAYS, (ends, ends[::-1]), strict=True):
            constant = row[f"ntc_{way}"]
            found[f"{name} {way}"] = (
                hourly.get(f"{start} > {end}") if pd.isna(constant) else constant
            )
    return pd.DataFrame({name: limit for name, limit in found.items() if limit is not None})


def _dispatched(files: EarlyFiles, german_use: pd.Series, hydro: pd.Series) -> pd.DataFrame:
    """A zone's hydro is its share of its country's. `hydro` is each zone's mean."""
    by_type = {c: hourly_generation(files, c) for c in ("DE", "GB", "DK", "FI", "NO", "SE")}
    dutch = files.dutch_balance().reindex(german_use.index, method="ffill")
    country, coal = read_zones()["country"][hydro.index], FOSSIL_TYPES["hard coal"]
    found = {
        f"{zone} hydro": share * by_type[country[zone]].filter(like="Hydro").sum(axis="columns")
        for zone, share in in_shares(hydro, country).items()
    }
    found |= {f"{zone} hard coal": by_type[zone][coal] for zone in ("DE", "GB", "FI")}
    found |= {f"{z} hard coal": share * by_type["DK"][coal] for z, share in _DANISH_PLANT.items()}
    found |= {
        "DE lignite": by_type["DE"][FOSSIL_TYPES["lignite"]],
        "DE gas": gas_by_difference(by_type["DE"], german_use),
        "GB gas": by_type["GB"][FOSSIL_TYPES["gas"]],
        "NL hard coal": dutch["Coal_6"],
        "NL gas": dutch["NaturalGas_8"],
    }
    return pd.DataFrame(found)


def _installed(files: EarlyFiles, turbines: pd.Series) -> pd.Series:
    """The Nordic lists include mothballed and converted plant, so the highest output stands in."""
    by_type = {country: files.installed(country) for country in ("DE", "NL", "GB")}
    by_type["FI"] = files.generation("FI").max().drop(LISTED["gas"])  # which is heat-led
    by_type |= {zone: share * files.generation("DK").max() for zone, share in _DANISH_PLANT.items()}
    table = pd.DataFrame({zone: sizes.reindex(LISTED.values()) for zone, sizes in by_type.items()})
    sizes = table.set_axis(list(LISTED)).T.stack()
    return pd.concat([turbines.to_frame("hydro").stack(), sizes[sizes > 0]])


def _levels(files: EarlyFiles) -> pd.DataFrame:
    capacity = 1e3 * read_zones()["reservoir_gwh"].dropna()
    filling, east = files.norwegian_filling(), files.eastern_levels()
    east = east.assign(**by_reservoir_size(east["SE"] - east["SE1"] - east["SE2"], ["SE3", "SE4"]))
    return (filling * capacity[filling.columns]).join(east, how="outer")[capacity.index]


def _fuels(files: EarlyFiles) -> pd.DataFrame:
    fuels = whole_year(files.fuel_prices(), files.year)
    support = CARBON_PRICE_SUPPORT * files.euros_per("United Kingdom", fuels.index)
    return fuels.assign(british_co2=fuels["co2"] + support)


def early_record(files: EarlyFiles) -> Record:
    year = files.year
    used, made = (whole_year(files.by_country(s), year) for s in (ids.CONSUMPTION, ids.PRODUCTION))
    grid, german = whole_year(files.british_grid(), year), whole_year(files.german_exports(), year)
    load, levels = _load(files, used, grid), _levels(files)
    hydro = files.zonal_output().xs("Hydro", axis="columns", level=1).T.loc[levels.columns]
    given = given_output(files, made=made, british_solar=grid["EMBEDDED_SOLAR_GENERATION"])
    return Record(
        load=load,
        generation=given.join(_dispatched(files, load["DE"] + german.sum(axis=1), hydro["avg"])),
        flows=_flows(files, german, grid, made["FI"] - used["FI"]),
        ntc=_ntc(files),
        fuels=_fuels(files),
        levels=levels,
        installed=_installed(files, hydro["max"]),
        provenance=provenance(year),
    )
