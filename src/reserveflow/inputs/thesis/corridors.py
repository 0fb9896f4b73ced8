"""Corridors between zones, and how the NTC of a border is split among them."""

import numpy as np
import pandas as pd

from reserveflow.config.europe import Europe
from reserveflow.errors import InputError
from reserveflow.inputs.common.tables import read_data

NTC = ["ntc_forward", "ntc_backward"]


def zones_of(side: str, zones: pd.DataFrame) -> pd.Index:
    """The zones on one side of a border, which names a zone, an area or a market node."""
    return zones.index[(zones.index == side) | (zones["area"] == side) | (zones["node"] == side)]


def border_direction(border: pd.Series, corridors: pd.DataFrame, zones: pd.DataFrame) -> pd.Series:
    """1 for a corridor that crosses the border forward, -1 backward, 0 for any other."""
    first, second = zones_of(border["from"], zones), zones_of(border["to"], zones)
    start, end = corridors["from_zone"], corridors["to_zone"]
    forward, backward = start.isin(first) & end.isin(second), start.isin(second) & end.isin(first)
    return forward.astype(int) - backward.astype(int)


def _split(border: pd.Series, *, direction: pd.Series, weight: pd.Series) -> pd.DataFrame:
    """The NTCs of the corridors that cross a border, each in its own direction."""
    direction = direction[direction != 0]
    share = weight[direction.index] / weight[direction.index].sum()
    limits = border[NTC].to_numpy(float)
    oriented = np.where(direction.to_numpy()[:, None] > 0, limits, limits[::-1])
    return pd.DataFrame(oriented, direction.index, NTC).mul(share, axis="index").round(1)


def ac_corridors(
    *, zones: pd.DataFrame, ptdf: pd.DataFrame, borders: pd.DataFrame, rating_share: float
) -> pd.DataFrame:
    """AC corridors. Those that cross none of `borders` get a share of their thermal rating.

    A border's NTC is split as a transfer from one side to the other splits, so that its
    corridors fill up together and the weakest does not block the rest.
    """
    corridors = read_data("europe/ac_corridors", index="corridor")
    corridors[NTC] = np.outer(corridors["rating"] * rating_share, [1, 1]).round(1)
    for _, border in borders.iterrows():
        direction = border_direction(border, corridors, zones)
        sending, receiving = (ptdf[zones_of(border[side], zones)] for side in ("from", "to"))
        flow = sending.mean(axis="columns") - receiving.mean(axis="columns")
        corridors.update(_split(border, direction=direction, weight=flow.abs()))
    return corridors


def dc_corridors(*, zones: pd.DataFrame, borders: pd.DataFrame) -> pd.DataFrame:
    """HVDC links. Those that cross one of `borders` share its NTC by their capacity."""
    links = read_data("europe/hvdc", index="corridor")
    links[NTC] = np.outer(links["capacity"], [1.0, 1.0])
    weight = links["capacity"].clip(lower=1)  # a link that the thesis lacks has a capacity of 0
    for _, border in borders.iterrows():
        direction = border_direction(border, links, zones)
        links.update(_split(border, direction=direction, weight=weight))
    return links[links[NTC].sum(axis="columns") > 0]


def build_corridors(
    config: Europe, *, zones: pd.DataFrame, ptdf: pd.DataFrame, fetched: pd.DataFrame | None
) -> pd.DataFrame:
    """All corridors. `fetched` holds NTCs between market nodes that replace the bundled ones."""
    bundled = read_data("europe/borders")
    fetched = bundled.iloc[:0] if fetched is None else fetched
    borders = pd.concat([bundled, fetched])
    ac = ac_corridors(
        zones=zones, ptdf=ptdf, borders=borders, rating_share=config.line_rating_share
    )
    dc = dc_corridors(zones=zones, borders=fetched)
    dc.loc["Skagerrak", NTC] -= config.skagerrak_reservation
    if dc.loc["Skagerrak", NTC].min() < 0:
        raise InputError("europe.skagerrak_reservation exceeds the cable's capacity. Lower it.")
    return pd.concat(
        [ac.assign(type="AC", loss=config.losses.ac), dc.assign(type="DC", loss=config.losses.dc)]
    )
