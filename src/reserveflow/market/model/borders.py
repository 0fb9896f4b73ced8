"""Which corridors may carry reserve, and how much of each product."""

import numpy as np
import pandas as pd

from reserveflow.config.procurement import Market
from reserveflow.config.products import Product
from reserveflow.errors import InputError
from reserveflow.system.names import require_known
from reserveflow.system.tables import System


def corridor_areas(system: System) -> pd.DataFrame:
    """The corridors that join two areas, with from_area and to_area."""
    corridors, area = system.corridors, system.zones["area"]
    ends = corridors.assign(
        from_area=corridors["from_zone"].map(area), to_area=corridors["to_zone"].map(area)
    )
    return ends[ends["from_area"] != ends["to_area"]]


def areas_in(system: System, names: list[str], key: str) -> pd.Index:
    """Those that are named, or lie in a country that is. An area's name comes first."""
    zones = system.zones
    require_known(names, [*system.areas, *zones["country"]], "area or country", key)
    countries = set(names) - set(system.areas)
    return pd.Index(zones["area"][zones["area"].isin(names) | zones["country"].isin(countries)])


def _within(system: System, borders: pd.DataFrame, column: str) -> pd.Series:
    place = system.zones[column]
    return borders["from_zone"].map(place) == borders["to_zone"].map(place)


def _refuse_shared_areas(system: System) -> None:
    countries = system.zones.groupby("area")["country"].nunique()
    if len(shared := countries.index[countries > 1]):
        raise InputError(
            f"`national`: the area {shared[0]!r} spans several countries, so reserve would still "
            "cross their border. Give each country its own area in zones.csv."
        )


def open_borders(system: System, market: Market) -> pd.DataFrame:
    """With from_area, to_area, `cap` and `pair`, the position in `market.sharing` or -1."""
    borders = corridor_areas(system)
    cap = pd.Series(market.cap_between_regions, borders.index)
    cap = cap.mask(_within(system, borders, "region"), market.cap_within_region)
    for key in ("corridor_caps", "fixed_reservation"):
        require_known(getattr(market, key), borders.index, "corridor between two areas", key)
        cap.update(pd.Series(getattr(market, key), dtype=float))
    closed = ~_within(system, borders, "country") & market.national
    if market.national:
        _refuse_shared_areas(system)
    pair = pd.Series(-1, index=borders.index)
    for position, sharing in enumerate(market.sharing):
        require_known(sharing.areas, system.areas, "area", "sharing")
        joins = borders[["from_area", "to_area"]].isin(sharing.areas).all(axis="columns")
        if not (joins & ((cap > 0) | closed)).any() or (pair[joins] >= 0).any():
            raise InputError(
                f"sharing: {' and '.join(sharing.areas)} must be listed once, and be joined by a "
                "corridor whose cap is above 0. Raise the cap, or remove the entry."
            )
        pair[joins] = position
    return borders.assign(cap=cap, pair=pair)[(cap > 0) & ~closed]


def product_caps(system: System, market: Market, name: str, product: Product) -> pd.DataFrame:
    """Steps x borders: the share that this product may hold. A later entry replaces an earlier."""
    borders, entries, key = corridor_areas(system), market.exchange.get(name), f"exchange.{name}"
    caps = np.full((len(system.times), len(borders)), float(entries is None))
    for entry in entries or ():
        require_known(entry.corridors, borders.index, "corridor between two areas", key)
        areas = list(areas_in(system, entry.areas, key))
        joins = borders[["from_area", "to_area"]].isin(areas).all(axis="columns")
        if not (chosen := joins | borders.index.isin(entry.corridors)).any():
            raise InputError(
                f"`{key}`: no corridor joins two areas of {', '.join(entry.areas)}. "
                "Add a neighbour, or remove the entry."
            )
        caps[np.ix_(system.times >= max(entry.since, system.times[0]), chosen)] = entry.cap
    most = 1.0 if product.corridor_cap is None else product.corridor_cap
    return pd.DataFrame(caps.clip(max=most), system.times, borders.index)
