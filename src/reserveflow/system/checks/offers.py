"""The rows of reserve_offers.csv. What depends on the products is checked with the config."""

import numpy as np

from reserveflow.system.checks import Findings, flag
from reserveflow.system.checks.tables import named
from reserveflow.system.tables import System, bid_names

_TABLE = "reserve_offers"


def offers(system: System) -> Findings:
    """Each row has one known provider, and any time that it names is a step of the system."""
    table = named(system, _TABLE)
    unit, zone = table["unit"] != "", table["zone"] != ""
    if (~unit & ~zone).any():
        yield _TABLE, "a row has neither a unit nor a zone. Give it one of them."
    zone_of = {**system.units["zone"], **system.storage["zone"]}
    unknown = unit & ~table["unit"].isin(zone_of)
    yield from flag(_TABLE, unknown, "no such unit in units.csv or storage.csv. Correct it.")
    elsewhere = unit & zone & ~unknown & (table["unit"].map(zone_of) != table["zone"])
    yield from flag(_TABLE, elsewhere, "the unit is in another zone. Leave its zone empty.")
    free = zone & ~unit
    unknown = free & ~table["zone"].isin(system.zones.index)
    yield from flag(_TABLE, unknown, "no such zone in zones.csv. Correct it.")
    taken = free & bid_names(table.index).isin([*zone_of, *system.neighbours.index])
    yield from flag(_TABLE, taken, "a row is named as this zone's bids are. Rename that row.")
    wrong = (table["hours"] <= 0) | (table["hours"].notna() & table["time"].isna())
    yield from flag(_TABLE, wrong, "hours must be above 0, and needs a time. Correct it.")
    if len(system.times):
        step = np.timedelta64(60 // system.per_hour, "m")
        off = (table["time"] - system.times[0]) % step > np.timedelta64(0, "m")
        off |= (table["hours"] * system.per_hour).round(6) % 1 > 0
        message = "an offer begins or ends within a step. Correct it, or lower `period.minutes`."
        yield from flag(_TABLE, off, message)
