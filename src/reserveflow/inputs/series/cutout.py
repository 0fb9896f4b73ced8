"""Capacity factors per zone from an atlite cutout."""

import math
import tempfile
from pathlib import Path
from types import ModuleType
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from reserveflow.config.series import Atlite
from reserveflow.errors import InputError
from reserveflow.inputs.series.profile import hours_of
from reserveflow.inputs.thesis.shapes import DEGREES, METRES
from reserveflow.workflow.output import atomic

FEATURES = ["wind", "influx", "temperature"]
MARGIN = 2.5  # degrees around the zones, to take in their waters
OFFSHORE_KM = 100.0
SEA_ROUGHNESS = 0.002  # metres; open water lies below, and land above
LEAST_COVER = 0.95
CHUNK_VALUES = 2_000_000
HOURS_LATE = {"era5": 1, "era5-edh": 1, "sarah": 0}
"""How long after the start of its hour each of atlite's modules stamps sunlight.

ERA5 gives the mean of the hour that ends at the stamp. Of SARAH, atlite takes the mean of the
instants at the stamp and half an hour after it.
"""


def _atlite() -> ModuleType:
    try:
        import atlite
    except ImportError:
        raise InputError(
            "`weather.source: atlite` needs atlite. Install it: pip install 'reserveflow[atlite]'"
        ) from None
    return atlite


def prepare_era5(path: Path, *, shapes: gpd.GeoDataFrame, year: int) -> None:
    """Download a year of ERA5 around the zones from the Copernicus Climate Data Store.

    A cutout that is already there is kept.
    """
    if path.exists():
        return
    west, south, east, north = shapes.total_bounds + MARGIN * np.array([-1, -1, 1, 1])
    atlite = _atlite()
    with atomic(path) as scratch, tempfile.TemporaryDirectory(dir=path.parent) as folder:
        cutout = atlite.Cutout(
            Path(folder, "era5.nc"),
            module="era5",
            x=slice(west, east),
            y=slice(south, north),
            time=str(year),
        )
        try:
            cutout.prepare(features=FEATURES, tmpdir=folder, monthly_requests=True)
        except Exception as error:  # cdsapi raises plain Exception
            raise InputError(
                f"Could not prepare the ERA5 cutout: {error}\nSet up a Copernicus account as "
                "atlite's manual describes, or name a cutout in `weather.atlite.cutout`. "
                "config/offline.yaml runs with no download."
            ) from None
        cutout.data.close()
        cutout.path.replace(scratch)


def _open(path: Path, hours: pd.DatetimeIndex) -> Any:
    atlite = _atlite()
    if path.suffix != ".nc" or not path.is_file():
        raise InputError(f"{path} is no .nc file. Check `weather.atlite.cutout`.")
    try:
        cutout = atlite.Cutout(path, chunks="auto")
    except (OSError, ValueError, AssertionError, KeyError):
        raise InputError(f"{path} is no atlite cutout. Check `weather.atlite.cutout`.") from None
    if missing := sorted(
        set(FEATURES) - set(np.atleast_1d(cutout.data.attrs["prepared_features"]))
    ):
        raise InputError(f"{path} lacks {', '.join(missing)}. Prepare it with these features.")
    times = cutout.data.indexes["time"]
    if not hours.isin(times).all():
        raise InputError(
            f"{path} runs from {times[0]:%Y-%m-%d} to {times[-1]:%Y-%m-%d} and lacks hours of "
            f"{hours[0].year}. Change `weather.year`, or prepare all its hours."
        )
    hours_at_once = max(CHUNK_VALUES // math.prod(cutout.shape), 24)
    cutout.data = cutout.data.sel(time=hours.values).chunk(time=hours_at_once)
    return cutout


def _weights(cutout: Any, shapes: gpd.GeoDataFrame) -> dict[str, np.ndarray]:
    """A row per zone and a column per cell: the area on land, and the area at sea."""
    cell_area = np.cos(np.radians(cutout.grid["y"].to_numpy()))
    outlines = shapes.to_crs(METRES).simplify(1e3).to_crs(DEGREES).make_valid()
    cover = outlines.clip_by_rect(*cutout.bounds).to_crs(METRES).area / outlines.to_crs(METRES).area
    if len(outside := shapes.index[~(cover >= LEAST_COVER)]):
        raise InputError(f"The cutout does not cover {', '.join(outside)}. Prepare a larger one.")
    roughness = cutout.data["roughness"].mean("time").transpose("y", "x").to_numpy().ravel()
    at_sea = roughness < SEA_ROUGHNESS
    waters = outlines.to_crs(METRES).buffer(1e3 * OFFSHORE_KM).to_crs(DEGREES)
    inside = cutout.indicatormatrix(outlines).toarray() * cell_area
    sea = cutout.indicatormatrix(waters).toarray() * cell_area * at_sea
    # A zone with no coast takes its country's waters, and a country with none its land.
    national = pd.DataFrame(sea).groupby(shapes["country"].to_numpy()).transform("max").to_numpy()
    return {
        "land": _or_else(inside * ~at_sea, inside),
        "sea": _or_else(_or_else(sea, national), inside),
    }


def _or_else(weights: np.ndarray, other: np.ndarray) -> np.ndarray:
    return np.where(weights.any(axis=1, keepdims=True), weights, other)


def _hours_late(cutout: Any) -> int:
    """atlite notes a variable's module on it, and takes it from the first module that has it."""
    noted = cutout.data.get("influx_direct", cutout.data).attrs.get("module", cutout.module)
    modules = np.atleast_1d(noted).tolist()
    if known := [module for module in modules if module in HOURS_LATE]:
        return HOURS_LATE[known[0]]
    raise InputError(
        f"{cutout.path} has its sunlight from {', '.join(modules)}, whose time stamps we do not "
        f"know. Prepare the cutout with one of {', '.join(HOURS_LATE)}."
    )


def _check_models(settings: Atlite) -> None:
    atlite = _atlite()
    for key, known in {
        "onshore_turbine": atlite.windturbines,
        "offshore_turbine": atlite.windturbines,
        "panel": atlite.solarpanels,
    }.items():
        if getattr(settings, key) not in known:
            raise InputError(f"weather.atlite.{key} must be one of {', '.join(sorted(known))}.")


def convert_cutout(
    path: Path, *, shapes: gpd.GeoDataFrame, year: int, settings: Atlite
) -> pd.DataFrame:
    """Columns `<zone> <carrier>`, for plants spread evenly over each zone and its waters."""
    _check_models(settings)
    hours = hours_of(year)
    cutout = _open(path, hours)
    late, weights = _hours_late(cutout), _weights(cutout, shapes)
    by_zone = {"index": shapes.index, "per_unit": True, "aggregate_time": None}
    wind = {"add_cutout_windspeed": True, **by_zone}
    converted = {
        "onwind": cutout.wind(settings.onshore_turbine, matrix=weights["land"], **wind),
        "offwind": cutout.wind(settings.offshore_turbine, matrix=weights["sea"], **wind),
        "solar": cutout.pv(
            settings.panel, orientation="latitude_optimal", matrix=weights["land"], **by_zone
        ),
    }
    # The hour that this leaves open is the last of the year, which is dark in all our zones.
    converted["solar"] = converted["solar"].shift(time=-late, fill_value=0.0)
    tables = [
        factors.transpose("time", ...).to_pandas().add_suffix(f" {carrier}")
        for carrier, factors in converted.items()
    ]
    return pd.concat(tables, axis="columns", sort=False).set_axis(hours).clip(0.0, 1.0)
