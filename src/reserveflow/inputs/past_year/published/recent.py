"""The observed tables of 2023 and 2024."""

import pandas as pd

from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.past_year import entsoe_types as types
from reserveflow.inputs.past_year.entsoe_types import ByZone, by_carrier, monthly_mean
from reserveflow.inputs.past_year.published import source_ids as ids
from reserveflow.inputs.past_year.published.clock import whole_year
from reserveflow.inputs.past_year.published.downloads import (
    CARBON_PRICE_SUPPORT,
    NORWAY,
    SWEDEN,
    by_reservoir_size,
)
from reserveflow.inputs.past_year.published.provenance import provenance
from reserveflow.inputs.past_year.published.recent_files import RecentFiles
from reserveflow.inputs.past_year.record import Record, read_corridors, read_zones
from reserveflow.inputs.series import cleaning
from reserveflow.inputs.series.profile import hours_of

_UNMETERED_WIND = {"NO1": 406, "NO3": 2120, "NO5": 0}
"""Installed MW (Electricity Maps) in the zones whose generation is known only as a sum."""
_PLAUSIBLE = 0.999
"""The few higher values of hydro output that is found by difference are errors in the load."""
_SOLAR_BEYOND_LOAD = 0.4
"""The share of Dutch solar that the reported load lacks. The rest is within ENTSO-E's `Other`."""
_LEAST_BRITISH_NUCLEAR = 1500
"""MW. Below this, the report of that hour failed."""
_BRITISH_FUELS = {
    **{"Wind": "wind", "Nuclear": "nuclear", "Hydro": "ror", "Biomass": "biofuel"},
    **{"Coal": "hard coal", "Gas": "gas"},
}
_BRITISH_BORDERS = {
    "GB-FR": ["IFA_FLOW", "IFA2_FLOW", "ELECLINK_FLOW"],
    "GB-BE": ["NEMO_FLOW"],
    "GB-Ireland": ["MOYLE_FLOW", "EAST_WEST_FLOW", "GREENLINK_FLOW"],
}
_NORDIC_NEIGHBOURS = ("SE4-PL", "SE4-LT", "FI-EE")


def _load(files: RecentFiles) -> pd.DataFrame:
    """A Norwegian or Swedish zone has its share of the forecast, times its country's load."""
    forecast = whole_year(files.load_forecast()[NORWAY + SWEDEN], files.year)
    found: dict[str, pd.Series] = {}
    for country, zones in (("NO", NORWAY), ("SE", SWEDEN)):
        actual = files.nordic_load(country) / forecast[zones].sum(axis="columns")
        found |= {zone: forecast[zone] * actual for zone in zones}
    found["FI"] = files.nordic_load("FI")
    for zone, source in ids.DANISH_LOADS.items():
        load = files.danish(source).filter(like="Actual").iloc[:, 0]
        found[zone] = load.mask(cleaning.spikes(load))
    found |= {zone: files.continental_load(zone) for zone in ("DE", "NL")}
    return whole_year(pd.DataFrame(found), files.year)


def _flows(files: RecentFiles, grid: pd.DataFrame) -> pd.DataFrame:
    """Physical flows, but scheduled ones on Germany's AC borders and to Denmark.

    The Dutch export to Belgium leaves out what only passes through from Germany.
    """
    exports = {zone: files.nordic_exports(zone) for zone in ids.NORDIC_FLOWS_OF}
    german, dutch = files.german_exports(), files.dutch_exports()
    exports |= {"DE": german, "NL": dutch.drop(columns="DE")}
    konti_skan = files.danish(ids.KONTI_SKAN)
    found = {
        "SE3-DK1": konti_skan.iloc[:, 0] - konti_skan.iloc[:, 1],
        "DK1-GB": grid["VIKING_FLOW"],
    }
    for name in (*read_corridors().index, *_NORDIC_NEIGHBOURS):
        start, end = name.split("-")
        if end in exports.get(start, ()):
            found[name] = exports[start][end]
        elif start in exports.get(end, ()):
            found[name] = -exports[end][start]
    found |= {f"DE-{other}": german[other] for other in german if other not in read_zones().index}
    found["NL-BE"] = dutch["BE"] + dutch["DE"] + german["NL"]
    found |= {name: -grid[cables].sum(axis="columns") for name, cables in _BRITISH_BORDERS.items()}
    return whole_year(pd.DataFrame(found), files.year)


def _ntc(files: RecentFiles) -> pd.DataFrame:
    """By hour from DK1 to Germany and the Netherlands, and the rating of the Great Belt."""
    found: dict[str, pd.Series] = {}
    for name, source in ids.DANISH_NTC.items():
        table = files.danish(source)
        found |= {f"{name} backward": table.iloc[:, 0], f"{name} forward": table.iloc[:, 1]}
    belt = read_corridors().loc["DK1-DK2"]
    rating = {f"DK1-DK2 {way}": belt[f"ntc_{way}"] for way in ("forward", "backward")}
    return whole_year(pd.DataFrame(found), files.year).assign(**rating)


def _by_type(files: RecentFiles, place: str) -> pd.DataFrame:
    return whole_year(
        types.idle_as_zero(files.generation(place).reindex(hours_of(files.year))), files.year
    )


def _nordic(by_type: ByZone, used: pd.DataFrame) -> ByZone:
    """SE2 is the rest of Sweden. In NO1, NO3 and NO5, hydro is what is used less other output."""
    found = {place: by_carrier(table, place) for place, table in by_type.items()}

    def rest(country: str, zones: list[str]) -> pd.DataFrame:
        whole = found.pop(country)
        known = sum(found[zone].reindex_like(whole).fillna(0.0) for zone in zones if zone in found)
        return (whole - known).clip(lower=0.0)

    found["SE2"] = rest("SE", SWEDEN).drop(columns="nuclear")
    norwegian = rest("NO", NORWAY)
    for zone, size in _UNMETERED_WIND.items():
        other = norwegian.drop(columns=["wind", "hydro"]).sum(axis=1) / len(_UNMETERED_WIND)
        wind = norwegian["wind"] * size / sum(_UNMETERED_WIND.values())
        hydro = used[zone] - wind - other
        hydro = hydro.clip(0.0, hydro.quantile(_PLAUSIBLE))
        found[zone] = pd.DataFrame({"wind": wind, "heat-led": other, "hydro": hydro})
    return found


def _dutch(
    files: RecentFiles, by_type: pd.DataFrame, load: pd.Series
) -> tuple[pd.DataFrame, pd.Series]:
    """Generation and load, at the levels of Statistics Netherlands' months."""
    month = files.dutch_balance().reindex(load.index, method="ffill")

    def scaled(shape: pd.Series, column: str) -> pd.Series:
        return shape * month[column] / monthly_mean(shape)

    metered = by_type["Wind Onshore"]
    onshore = files.dutch_estimate(ids.DUTCH_WIND).reindex(load.index)
    onshore = onshore.fillna(metered * onshore.mean() / metered[onshore.notna()].mean())
    solar = whole_year(files.dutch_estimate(ids.DUTCH_SOLAR).to_frame(), files.year).iloc[:, 0]
    generation = {
        "wind": scaled(onshore, "WindEnergyOnShore_13") + by_type["Wind Offshore"],
        "solar": scaled(solar, "SolarPhotovoltaic_15"),
        "nuclear": by_type["Nuclear"],
        "biofuel": month["Biomass_9"] + month["OtherFuelsNonRenewable_10"],
        "hard coal": month["Coal_6"],
        "gas": month["NaturalGas_8"],
    }
    load = load + _SOLAR_BEYOND_LOAD * generation["solar"]
    used = month["NetConsumptionCalculated_30"] + month["DistributionLosses_29"]
    return pd.DataFrame(generation), load + used - monthly_mean(load)


def _british(files: RecentFiles, grid: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """Generation and load, both with embedded wind and solar.

    The load has the year's statistical difference, which is mostly the power stations' own use.
    """
    metered = files.british_generation()
    metered = whole_year(metered[metered["Nuclear"] >= _LEAST_BRITISH_NUCLEAR], files.year)
    generation = metered[list(_BRITISH_FUELS)].rename(columns=_BRITISH_FUELS)
    generation["biofuel"] += metered["Other"]
    generation["wind"] += grid["EMBEDDED_WIND_GENERATION"]
    generation["solar"] = grid["EMBEDDED_SOLAR_GENERATION"]
    embedded = grid["EMBEDDED_WIND_GENERATION"] + grid["EMBEDDED_SOLAR_GENERATION"]
    difference = (metered.sum(axis="columns") - grid["ND"]).mean()
    return generation, grid["ND"] + embedded + difference


def _installed(files: RecentFiles, by_type: ByZone) -> pd.Series:
    """Germany's and the Netherlands' lists, the highest output of Nordic gas, and assumptions.

    German gas has the list of 2024 in both years. That of 2023 is 4.4 GW shorter, which we take
    for a change in the listing.
    """
    gas = types.LISTED["gas"]
    sizes: dict[tuple[str, str], float] = {}
    for zone in ("DE", "NL"):
        listed = files.installed(zone)
        sizes |= {(zone, carrier): listed[name] for carrier, name in types.LISTED.items()}
    sizes["DE", "gas"] = files.installed("DE", ids.PRICED_RECENT_YEAR)[gas]
    sizes |= {(zone, "gas"): by_type[zone][gas].max() for zone in ("DK1", "DK2")}
    assumed = read_data("backtest/installed").set_index(["zone", "carrier"])[str(files.year)]
    return pd.Series(sizes | assumed.to_dict()).loc[lambda size: size > 0]


def _levels(files: RecentFiles) -> pd.DataFrame:
    levels = files.levels().interpolate("time", limit_area="inside")
    rest = by_reservoir_size(levels["SE"] - levels["SE1"] - levels["SE3"], ["SE2", "SE4"])
    return levels.assign(**rest)[read_zones()["reservoir_gwh"].dropna().index]


def _fuels(files: RecentFiles) -> pd.DataFrame:
    """Each day has the last price quoted before it, as its auction was held the day before."""
    hours = hours_of(files.year)
    quotes = files.futures().join(files.allowances(), how="outer").ffill()
    quotes = quotes.shift(freq="D").reindex(hours, method="ffill")
    pound, dollar = (files.euros_per(c, hours) for c in ("United Kingdom", "United States"))
    british = (quotes["uk"] + CARBON_PRICE_SUPPORT) * pound
    return pd.DataFrame(
        {"gas": quotes["gas"], "coal": quotes["coal"] * dollar, "co2": quotes["eu"]}
    ).assign(british_co2=british)


def recent_record(files: RecentFiles) -> Record:
    """The flow over the Great Belt is what balances DK2. It serves DK1's balance alone."""
    grid, load = whole_year(files.british_grid(), files.year), _load(files)
    flows = _flows(files, grid)
    by_type = {p: _by_type(files, p) for p in (*ids.NORDIC_GENERATION_OF, *ids.GENERATION_OF)}
    german, dutch = by_type.pop("DE"), by_type.pop("NL")
    belt = types.load_and_export(load, flows)["DK2"] - by_type["DK2"].sum(axis="columns")
    used = types.load_and_export(load, flows.assign(**{"DK1-DK2": belt}))
    generation = _nordic(by_type, used)
    load = types.balanced(load, used, generation)
    gas = types.gas_by_difference(german, used["DE"])
    generation["DE"] = by_carrier(german, "DE").assign(gas=gas)
    generation["NL"], load["NL"] = _dutch(files, dutch, load["NL"])
    generation["GB"], load["GB"] = _british(files, grid)
    return Record(
        load=load,
        generation=types.side_by_side(generation),
        flows=flows,
        ntc=_ntc(files),
        fuels=_fuels(files),
        levels=_levels(files),
        installed=_installed(files, by_type),
        provenance=provenance(files.year),
    )
