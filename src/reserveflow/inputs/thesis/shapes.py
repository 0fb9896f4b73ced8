"""The outlines of the zones, and which zone a point lies in."""

from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.thesis.source_ids import BIDDING_ZONES, COUNTIES, GERMAN_AREAS

DEGREES = "EPSG:4326"
METRES = "EPSG:3035"
_WORLD = {"lon_min": -180.0, "lat_min": -90.0, "lon_max": 180.0, "lat_max": 90.0}


def _union(shapes: gpd.GeoDataFrame) -> shapely.Geometry:
    return shapes.make_valid(method="structure", keep_collapsed=False).union_all()


def _outlines(downloads: Path) -> dict[str, shapely.Geometry]:
    """The shapes that the column `outline` of data/zones.csv names."""
    outlines = {a: _union(gpd.read_file(downloads / s)) for a, s in BIDDING_ZONES.items()}
    for area, shapes in gpd.read_file(downloads / GERMAN_AREAS).groupby("load_zone"):
        outlines[area] = _union(shapes)
    counties = gpd.read_file(downloads / COUNTIES)
    codes = counties["NUTS_ID"]
    outlines["Scotland"] = _union(counties[codes.str.startswith("UKM")])
    outlines["England and Wales"] = _union(counties[codes.str.match("UK[C-L]")])
    return outlines


def zone_shapes(downloads: Path) -> gpd.GeoDataFrame:
    """Each zone's outline, cut to its bounds, in EPSG:4326 and indexed by zone."""
    zones = read_data("zones", index="zone")
    outlines = _outlines(downloads)
    boxes = shapely.box(*(zones[side].fillna(limit) for side, limit in _WORLD.items()))
    shapes = shapely.intersection([outlines[name] for name in zones["outline"]], boxes)
    return gpd.GeoDataFrame(zones[["country", "area"]], geometry=shapes, crs=DEGREES)


def locate(points: pd.DataFrame, shapes: gpd.GeoDataFrame, *, reach_km: float) -> pd.Series:
    """The nearest zone to each row of `points` (`lon`, `lat`), in its `country` if it has one.

    A point further than `reach_km` from every such zone gets none.
    """
    spots = gpd.GeoSeries.from_xy(points["lon"], points["lat"], crs=DEGREES).to_crs(METRES)
    zones = shapes.to_crs(METRES).reset_index()
    zones["geometry"] = zones.simplify(200)
    found = []
    for country, here in gpd.GeoDataFrame(geometry=spots).groupby(points["country"].fillna("")):
        candidates = zones[zones["country"] == country] if country else zones
        found.append(here.sjoin_nearest(candidates, max_distance=1e3 * reach_km)["zone"])
    # Outlines overlap slightly, so a point can lie in two zones.
    return pd.concat(found).groupby(level=0).min().reindex(points.index)
