"""The three synchronous grids, from the GridKit extract of ENTSO-E's map."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from reserveflow.config.countries import BY_NAME
from reserveflow.inputs.grid.ptdf import Grid, islands
from reserveflow.inputs.thesis.shapes import DEGREES, METRES, locate
from reserveflow.inputs.thesis.source_ids import BUSES, LINES, TRANSFORMERS

# PyPSA's standard types Al/St 240/40 in bundles of 2, 3 and 4, by kV: ohm/km and kA a circuit.
_LINE_TYPES = pd.DataFrame(
    {"reactance": [0.301, 0.265, 0.246], "current": [1.29, 1.935, 2.58]}, index=[220, 300, 380]
)
_TRANSFORMER_MW = 2000.0
_TRANSFORMER_REACTANCE = 0.1 / _TRANSFORMER_MW  # per unit on 1 MVA, like the lines
_REACH_KM = 15


def _read(downloads: Path, source: str) -> pd.DataFrame:
    return pd.read_csv(downloads / source, quotechar="'", index_col=0)


def _buses(downloads: Path, shapes: gpd.GeoDataFrame) -> pd.DataFrame:
    buses = _read(downloads, BUSES).rename(columns={"x": "lon", "y": "lat"})
    buses = buses[(buses["dc"] == "f") & buses["voltage"].isin(_LINE_TYPES.index)]
    buses["country"] = buses["tags"].str.extract(r'"country"=>"(\w+)"')[0].replace(BY_NAME)
    buses["zone"] = locate(buses, shapes, reach_km=_REACH_KM)
    return buses.dropna(subset="zone")[["zone", "lon", "lat"]]


def _branches(downloads: Path) -> pd.DataFrame:
    """Lines of 220 kV and above, those under construction included, and transformers."""
    lines = _read(downloads, LINES).join(_LINE_TYPES, on="voltage", how="inner")
    kv, circuits = lines["voltage"], lines["circuits"]
    lines["reactance"] *= lines["length"] / 1e3 / circuits / kv**2
    lines["rating"] = np.sqrt(3) * kv * lines["current"] * circuits
    transformers = _read(downloads, TRANSFORMERS).assign(
        reactance=_TRANSFORMER_REACTANCE, rating=_TRANSFORMER_MW
    )
    return pd.concat([lines[transformers.columns], transformers], ignore_index=True)


def _generation(buses: pd.DataFrame, plants: pd.DataFrame) -> pd.Series:
    """MW of running plants at each bus; a plant feeds the nearest bus of its zone."""

    def metres(points: pd.DataFrame) -> pd.DataFrame:
        spots = gpd.GeoSeries.from_xy(points["lon"], points["lat"], crs=DEGREES)
        return spots.to_crs(METRES).get_coordinates()

    fed = []
    for zone, here in plants[~plants["retired"]].groupby("zone"):
        candidates = metres(buses[buses["zone"] == zone]).drop_duplicates()
        nearest = KDTree(candidates).query(metres(here))[1]
        fed.append(here["capacity"].groupby(candidates.index[nearest]).sum())
    return pd.concat(fed).reindex(buses.index, fill_value=0.0)


def read_grid(
    downloads: Path, *, zones: pd.DataFrame, shapes: gpd.GeoDataFrame, plants: pd.DataFrame
) -> Grid:
    """The largest connected part of each synchronous grid, with buses in the order of `zones`."""
    buses = _buses(downloads, shapes)
    buses = buses.sort_values("zone", key=zones.index.get_indexer, kind="stable")
    branches = Grid(buses, _branches(downloads)).only(buses.index).branches
    start, end = (branches[bus].map(buses["zone"]) for bus in ("bus0", "bus1"))
    same_grid = start.map(zones["grid"]) == end.map(zones["grid"])
    # This line has an NTC of 0. With a PTDF row it would pin the net position of northern Norway.
    finland_to_norway = (start.map(zones["country"]) + end.map(zones["country"])).isin(
        ["FINO", "NOFI"]
    )
    grid = Grid(buses, branches[same_grid & ~finland_to_norway])
    island = islands(grid)
    largest = island.groupby(buses["zone"].map(zones["grid"])).agg(lambda n: n.mode().iloc[0])
    grid = grid.only(buses.index[island.isin(largest)])
    return Grid(grid.buses.assign(generation=_generation(grid.buses, plants)), grid.branches)
