"""Checks of the corridors kept for reserve: their room, their caps, and who may use them."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from reserveflow.studies.common.verdict import worst
from reserveflow.studies.procurement.audit.saved import Evidence, service

ENDS = {"forward": ("from_zone", "to_zone"), "backward": ("to_zone", "from_zone")}


def held_for(e: Evidence, products: Iterable[str], way: str) -> list[pd.DataFrame]:
    """Upward reserve flows from its holder when called; downward reserve flows to its holder."""
    back = "backward" if way == "forward" else "forward"
    return [
        e.links(f"{kind}_{service(name, direction)}_{holder}")
        for name in products
        for kind in ("export", "shared")
        for direction, holder in (("up", way), ("down", back))
    ]


def _own_cap(e: Evidence, name: str, one: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """A product's share of each corridor in each step. `one` and `other` are the two ends."""
    entries = e.settings["market"]["exchange"].get(name)
    cap = pd.DataFrame(float(entries is None), e.saved.times, one.index)
    for entry in entries or ():
        countries = set(entry["areas"]) - set(e.system.areas)
        ends = (
            end["area"].isin(entry["areas"]) | end["country"].isin(countries)
            for end in (one, other)
        )
        chosen = np.all(list(ends), axis=0) | one.index.isin(entry["corridors"])
        start = pd.to_datetime(entry["start"] or cap.index[0], utc=True).tz_convert(None)
        cap.loc[start:, chosen] = entry["cap"]
    return cap.clip(upper=e.products[name]["corridor_cap"])


def ntc_with_reservations(e: Evidence) -> float:
    """A cap may be passed up to the scarcity cap, by no more MW than would have fallen short."""
    corridors, zones, market = e.system.corridors, e.system.zones, e.settings["market"]
    one, other = (zones.loc[corridors[end]].set_axis(corridors.index) for end in ENDS["forward"])
    within = one["region"] == other["region"]
    cap = within * market["cap_within_region"] + ~within * market["cap_between_regions"]
    aside = cap * 0.0
    if market["reserves"]:
        aside.update(pd.Series(market["fixed_reservation"], dtype=float))
        cap.update(pd.Series(market["corridor_caps"] | market["fixed_reservation"], dtype=float))
    is_open = one["area"] != other["area"]
    is_open &= (one["country"] == other["country"]) | (not market["national"])
    cap, aside = cap * is_open, aside * is_open
    short = (e.saved("buses", f"scarcity_{key}", zones.index) for *_, key in e.services)
    scarce = sum((mw.sum(axis="columns") for mw in short), pd.Series(0.0, e.saved.times))
    rating = corridors[["ntc_forward", "ntc_backward"]].max(axis="columns")
    excesses = []
    for way, flow in (("forward", e.links("p0")), ("backward", -e.links("p0"))):
        ntc = e.hourly(corridors[f"ntc_{way}"], e.system.ntc, f" {way}")
        parts = held_for(e, e.products, way)
        held = sum(parts, flow * 0)
        by_ptdf = corridors.index.isin(e.system.ptdf.index) & (market["delivery"] == "grid")
        excesses += [flow + held * ~by_ptdf - ntc, flow - (1 - aside) * ntc]
        excesses += [abs(held - e.links(f"held_{way}")), *(-part for part in parts)]
        basis = ntc if market["cap_basis"] == "ntc" else rating
        own = [(sum(held_for(e, [n], way)), _own_cap(e, n, one, other)) for n in e.products]
        for mw, share in [(held, cap), *own]:
            highest = (share > 0) * share.clip(lower=market["scarcity_cap"])
            excesses += [(mw - share * basis).sub(scarce, axis="index"), mw - highest * basis]
    return worst(*excesses)
