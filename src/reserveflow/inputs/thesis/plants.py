"""Where today's power plants stand, and of which technology class they are."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from reserveflow.config.countries import BY_NAME, COUNTRIES
from reserveflow.inputs.thesis.shapes import locate
from reserveflow.inputs.thesis.source_ids import HYDRO_PLANTS, PLANTS

_COUNTRIES = {name: country for name, country in BY_NAME.items() if country in COUNTRIES}
_CARRIERS = {
    "Natural Gas": "gas",
    "Hard Coal": "hard coal",
    "Lignite": "lignite",
    "Oil": "oil",
    "Nuclear": "nuclear",
    "Solid Biomass": "biofuel",
    "Biogas": "biofuel",
    "Waste": "biofuel",
    "Wind": "onwind",
}
_LIST_YEAR = 2024
_COAST_KM = 25  # covers the coarse coastline, but leaves out Northern Ireland
_OFFSHORE_KM = 300


def technology_class(plants: pd.DataFrame) -> pd.Series:
    """The class of each plant (`carrier`, `kind`, `year`, `capacity`). The limits are assumptions.

    A plant without a year counts as built in 1990.
    """
    carrier, year = plants["carrier"], plants["year"].fillna(1990)
    coal, gas, oil = carrier.isin(["hard coal", "lignite"]), carrier == "gas", carrier == "oil"
    combined_cycle = gas & (plants["kind"] == "CCGT")
    large_boiler = (plants["kind"] == "Steam Turbine") & (plants["capacity"] >= 200)
    first_match = [
        (coal & (year >= 2005), carrier + " new"),
        (coal & (year >= 1980), carrier + " mid"),
        (coal, carrier + " old"),
        (combined_cycle & (year >= 2000), "gas new"),
        (combined_cycle & (year >= 1990), "gas mid"),
        (gas, "gas old"),
        (oil & large_boiler, "heavy oil"),
        (oil, "light oil"),
    ]
    conditions, classes = zip(*first_match, strict=True)
    return pd.Series(np.select(conditions, classes, default=carrier), plants.index)


def _thermal_and_wind(downloads: Path) -> pd.DataFrame:
    listed = pd.read_csv(downloads / PLANTS, low_memory=False)
    plants = pd.DataFrame(
        {
            "country": listed["Country"].map(_COUNTRIES),
            "carrier": listed["Fueltype"].map(_CARRIERS),
            "kind": listed["Technology"],
            # A row is a site, and DateIn the year of its oldest unit.
            "year": listed[["DateIn", "DateRetrofit"]].mean(axis="columns"),
            "capacity": listed["Capacity"],
            "retired": listed["DateOut"] <= _LIST_YEAR,
            "lon": listed["lon"],
            "lat": listed["lat"],
            "source": PLANTS,
        }
    )
    plants.loc[plants["kind"] == "Offshore", "carrier"] = "offwind"
    # The list calls the nuclear plant at Borssele hard coal, like its retired neighbour.
    plants.loc[(listed["Name"] == "Borssele") & (plants["year"] == 1973), "carrier"] = "nuclear"
    plants = plants.dropna(subset=["country", "carrier"])
    return plants.assign(technology=technology_class(plants))


def _hydro(downloads: Path) -> pd.DataFrame:
    """Hydro plants without pumped storage, except Norway's, which has natural inflow."""
    listed = pd.read_csv(downloads / HYDRO_PLANTS)
    listed = listed[(listed["type"] != "HPHS") | (listed["country_code"] == "NO")]
    return listed[["lon", "lat"]].assign(
        country=listed["country_code"].replace(BY_NAME),
        carrier="hydro",
        technology="hydro",
        capacity=listed["installed_capacity_MW"],
        retired=False,
        source=HYDRO_PLANTS,
    )


def read_plants(downloads: Path, shapes: gpd.GeoDataFrame) -> pd.DataFrame:
    """The plants inside the zones, with `zone`, `carrier`, `technology`, `capacity`, `retired`."""
    plants = pd.concat([_thermal_and_wind(downloads), _hydro(downloads)], ignore_index=True)
    plants = plants[plants["country"].isin(shapes["country"]) & (plants["capacity"] > 0)]
    at_sea = plants["carrier"] == "offwind"
    zone = pd.concat(
        [
            locate(plants[at_sea], shapes, reach_km=_OFFSHORE_KM),
            locate(plants[~at_sea], shapes, reach_km=_COAST_KM),
        ]
    )
    return plants.assign(zone=zone).dropna(subset="zone")


def siting_shares(plants: pd.DataFrame, zones: pd.DataFrame) -> pd.DataFrame:
    """The share of a market node's capacity of a carrier that falls to each zone and class.

    Retired plants count only where the node has no running plant of that carrier.
    """
    plants = plants.assign(node=plants["zone"].map(zones["node"]))
    none_runs = plants.groupby(["node", "carrier"])["retired"].transform("all")
    plants = plants[none_runs | ~plants["retired"]]
    plants["source"] += np.where(plants["retired"], " (retired sites)", "")
    keys = ["node", "carrier", "zone", "technology", "source"]
    capacity = plants.groupby(keys)["capacity"].sum()
    share = capacity / capacity.groupby(["node", "carrier"]).transform("sum")
    return share.round(6).rename("share").reset_index()[[*keys[:-1], "share", "source"]]
