"""Reserve blocks, and the check that providers hold the same through each."""

from typing import Any

import pandas as pd

from reserveflow.studies.common.verdict import worst
from reserveflow.studies.procurement.audit.saved import HOUR, Evidence


def blocks_of(e: Evidence, product: dict[str, Any], area: str) -> pd.Series:
    """The number of the block of each of the system's steps, whether or not the case obeys it."""
    times, own = e.system.times, product["block_hours_in"]
    countries = set(e.system.zones["country"][e.system.zones["area"] == area])
    named = [area, *(name for name in own if name in countries - set(e.system.areas))]
    hours = next((own[name] for name in named if name in own), product["block_hours"])
    length = max(hours or 0, e.step) * HOUR
    if not product["timezone"] or length == e.step * HOUR:
        return pd.Series((times - e.saved.times[0]) // length, times)
    wall = times.tz_localize("UTC").tz_convert(product["timezone"]).tz_localize(None)
    start = wall.floor(length) - (wall - times) * int(length <= HOUR)  # autumn repeats an hour
    return pd.Series(pd.factorize(start)[0], times)


def in_blocks(e: Evidence, product: dict[str, Any]) -> bool:
    hours = (product["block_hours"], *product["block_hours_in"].values())
    return e.settings["market"]["reserve_blocks"] and any(hours)


def reserve_blocks(e: Evidence) -> float:
    """No provider's reserve changes within a block."""
    excesses, area = [], e.provider_zone.map(e.system.zones["area"])
    for _, product, _, key in e.services:
        held = e.held(key)
        for name in e.system.areas if in_blocks(e, product) else ():
            groups = [blocks_of(e, product, name)[held.index], e.piece]
            own = held.loc[:, area == name]
            excesses.append(abs(own - own.groupby(groups).transform("first")))
    return worst(*excesses)
