"""Where things stand on a map: zones, coastlines and labels."""

from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from scipy.sparse.csgraph import shortest_path

from reserveflow.figures.style import short
from reserveflow.system.tables import System

_OUTLINES = "tests/fixtures/naturalearth_lowres/naturalearth_lowres.shp"
"""Natural Earth's 1:110m countries (public domain), within the package pyogrio."""
_COARSE = 5.0
"""Degrees that a system must span for such coarse outlines to help."""


def is_located(system: System) -> bool:
    return bool(system.zones[["lon", "lat"]].notna().all(axis=None))


def _mercator(lon: Any, lat: Any) -> np.ndarray:
    return np.column_stack([lon, np.degrees(np.arcsinh(np.tan(np.radians(np.clip(lat, -85, 85)))))])


def _schematic(system: System) -> np.ndarray:
    """A ring on which zones that corridors join stand close together, so none hides another."""
    zones, corridors = system.zones.index, system.corridors
    joined = np.zeros((len(zones), len(zones)))
    joined[zones.get_indexer(corridors["from_zone"]), zones.get_indexer(corridors["to_zone"])] = 1
    hops = np.minimum(shortest_path(joined, directed=False, unweighted=True), len(zones))
    region = system.zones["region"].to_numpy()
    distance = hops + len(zones) * (region[:, None] != region)
    order = [0]
    while len(order) < len(zones):
        left = [zone for zone in range(len(zones)) if zone not in order]
        order.append(min(left, key=distance[order[-1]].__getitem__))
    angle = np.pi - 2 * np.pi * np.argsort(order) / len(zones)
    return np.column_stack([np.cos(angle), 0.75 * np.sin(angle)])


def positions(system: System) -> pd.DataFrame:
    """`x` and `y` of each zone: its coordinates if all zones have them, else a schematic layout."""
    zones = system.zones
    places = _mercator(zones["lon"], zones["lat"]) if is_located(system) else _schematic(system)
    return pd.DataFrame(places, index=zones.index, columns=["x", "y"])


def outlines(system: System) -> list[np.ndarray]:
    """Land around the zones. Empty for a schematic or small system, or if pyogrio has none."""
    package, places = find_spec("pyogrio"), system.zones[["lon", "lat"]]
    if not (package and package.origin and is_located(system)):
        return []
    file = Path(package.origin).parent / _OUTLINES
    if not file.is_file() or (places.max() - places.min()).max() < _COARSE:
        return []
    import pyogrio.raw
    import shapely

    box = (*(places.min() - 25), *(places.max() + 25))
    shapes = shapely.get_parts(shapely.from_wkb(pyogrio.raw.read(file, bbox=box, columns=[])[2]))
    return [_mercator(*np.array(shape.exterior.coords).T) for shape in shapes]


def frame(ax: Any, places: pd.DataFrame, land: list[np.ndarray], *, shape: float) -> None:
    """Make `ax` a map around `places` that is `shape` times as wide as high."""
    middle, span = (places.max() + places.min()) / 2, places.max() - places.min()
    height = (1.18 if land else 1.4) * max(span["y"], span["x"] / shape) or 1.0
    ax.set_xlim(middle["x"] - height * shape / 2, middle["x"] + height * shape / 2)
    ax.set_ylim(middle["y"] - height / 2, middle["y"] + height / 2)
    ax.set(aspect="equal", xticks=[], yticks=[], facecolor="#eaf1f6" if land else "#f7f8f9")
    ax.spines[:].set_visible(False)
    ax.add_collection(
        PolyCollection(land, facecolor="#fbfaf6", edgecolor="#cfd4d8", linewidth=0.5, zorder=0),
        autolim=False,
    )


def label(
    ax: Any,
    places: pd.DataFrame,
    *,
    inches: float,
    size: float = 7.5,
    avoid: Sequence[np.ndarray] = (),
) -> None:
    """Write each row's name beside its place, on the side where it covers least.

    `inches` is the height of the map, and `avoid` holds further places to keep clear.
    """
    zoom = 72 * inches / np.ptp(ax.get_ylim())
    points = zoom * places.to_numpy()
    taken = [np.array([*(point - 5), *(point + 5)]) for point in points]
    taken += [np.array([*(zoom * spot - 9), *(zoom * spot + 9)]) for spot in avoid]
    left, right = zoom * np.array(ax.get_xlim())
    sides = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
    for name, place, point in zip(places.index, places.to_numpy(), points, strict=True):
        lines = short(name).split("\n")
        half = size * np.array([0.3 * max(map(len, lines)), 0.6 * len(lines)])
        offsets = sides * (half + 6 / np.abs(sides).sum(axis=1, keepdims=True))
        boxes, others = np.hstack([point + offsets - half, point + offsets + half]), np.array(taken)
        common = np.minimum(boxes[:, None, 2:], others[:, 2:]) - np.maximum(
            boxes[:, None, :2], others[:, :2]
        )
        outside = (left - boxes[:, 0]).clip(min=0) + (boxes[:, 2] - right).clip(min=0)
        best = (common.clip(min=0).prod(axis=2).sum(axis=1) + 100 * outside).argmin()
        taken.append(boxes[best])
        ax.annotate(
            "\n".join(lines),
            place,
            offsets[best],
            textcoords="offset points",
            size=size,
            ha="center",
            va="center",
            zorder=6,
            bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.6},
        ).set_in_layout(False)
