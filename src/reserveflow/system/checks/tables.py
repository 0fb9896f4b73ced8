"""Names, references and ranges in the tables that are not series.

Only `filled` looks at empty cells, so that a cell that cannot be read is reported once.
"""

import numpy as np
import pandas as pd

from reserveflow.reading.problems import listed
from reserveflow.reading.spelling.names import clean, key
from reserveflow.system.checks import Findings, flag
from reserveflow.system.layouts import LAYOUTS
from reserveflow.system.tables import System

NOT_NEGATIVE = {
    "units": (
        *("count", "p_max", "p_min", "fixed_cost", "start_cost", "min_up_time", "min_down_time"),
        *(
            "offer_up",
            "offer_down",
            "offer_up_price",
            "offer_down_price",
            "ramp_limit",
            "reserve_cost",
        ),
    ),
    "corridors": ("ntc_forward", "ntc_backward"),
    "requirements": ("up", "down", "shared_up", "shared_down"),
    "reservoirs": ("capacity", "initial_level"),
    "storage": ("p_max", "capacity", "reserve_cost"),
    "neighbours": ("import_max", "export_max"),
    "reserve_offers": ("volume", "price"),
}
SHARES = {
    "units": ("reserve_share",),
    "corridors": ("loss",),
    "reservoirs": ("storable_share", "min_flow"),
    "hydro_steps": ("share", "efficiency"),
    "storage": ("efficiency", "reserve_share"),
}
KEYWORDS = {
    ("corridors", "type"): ("AC", "DC"),
    ("units", "reserve_direction"): ("both", "up", "down"),
    ("units", "role"): ("generator", "load"),
    ("reserve_offers", "direction"): ("up", "down"),
    ("provenance", "status"): ("measured", "derived", "assumed", "synthetic", "user"),
}
_MOST_CO2 = 5
"""t/MWh. Blast-furnace gas emits about 2.5, so more than this is in kg."""
_LABELS = {
    "zones": ("country", "area", "region", "grid"),
    "units": ("carrier",),
    "storage": ("carrier",),
    "requirements": ("product",),
    "reserve_offers": ("product",),
}


def named(system: System, name: str) -> pd.DataFrame:
    """A table with an index that tells a user which row is meant."""
    table, layout = getattr(system, name), LAYOUTS[name]
    if name == "reserve_offers":
        return table.set_axis(table["unit"].where(table["unit"] != "", table["zone"]).to_numpy())
    return table if layout.key else table.set_axis(table[layout.text[0]].to_numpy())


def _outside(values: pd.Series, known: pd.Index | tuple[str, ...]) -> pd.Series:
    return values.notna() & ~values.isin(known)


def filled(system: System) -> Findings:
    """Required cells have a value, and every number is finite."""
    for name, layout in LAYOUTS.items():
        table = named(system, name)
        if table.index.hasnans:
            yield name, "a row has no name. Give it one."
        for column in table:
            if column in (*layout.text, *layout.numbers):
                yield from flag(name, table[column].isna(), f"{column} is empty. Fill it in.")
            if table[column].dtype.kind == "f":
                yield from flag(name, np.isinf(table[column]), f"{column} must be finite.")


def distinct_names(system: System) -> Findings:
    """Names are unique, and a label that groups rows has one spelling."""
    for name, layout in LAYOUTS.items():
        table = getattr(system, name)
        names = table.index.dropna().to_series() if layout.key else pd.Series(dtype="str")
        yield from flag(name, names.duplicated(), "the name is used twice. Rename or merge rows.")
        for column in _LABELS.get(name, ()):
            labels = table[column].dropna().drop_duplicates()
            alike = labels.map(lambda label: key(label).rstrip(".")).duplicated(keep=False)
            if alike.any():
                yield name, f"{column} is spelt {listed(labels[alike])}. Use one spelling."
            names = pd.concat([names, labels.set_axis(labels)])
        odd = names.map(lambda text: not text or clean(f"_{text}_") != f"_{text}_").astype(bool)
        odd |= names.str.contains(r"^\s|\s$|[\x00-\x1f]")
        yield from flag(name, odd, "remove line breaks, and invisible or outer spaces.")
    both = system.storage.index.to_series().isin(system.units.index.dropna())
    yield from flag("storage", both, "the name is also in units.csv. Rename one of them.")
    taken = system.neighbours.index.to_series().isin(system.units.index.union(system.storage.index))
    yield from flag("neighbours", taken, "a unit or store has that name. Rename one of them.")
    twice = named(system, "requirements").dropna(subset="area").duplicated(["area", "product"])
    yield from flag("requirements", twice, "two rows for the same area and product. Keep one.")


def ranges(system: System) -> Findings:
    """Every number and keyword is one that makes sense."""
    for name, columns in NOT_NEGATIVE.items():
        for column in columns:
            negative = named(system, name)[column] < 0
            yield from flag(name, negative, f"{column} is negative. Use 0 or more.")
    for name, columns in SHARES.items():
        for column in columns:
            shares = named(system, name)[column]
            message = f"{column} must be a share from 0 to 1, such as 0.2 for 20 %."
            yield from flag(name, (shares < 0) | (shares > 1), message)
    for (name, column), words in KEYWORDS.items():
        values = named(system, name)[column]
        wrong = _outside(values, words)
        message = f"{column} is {listed(values[wrong].unique())}. Use {' or '.join(words)}."
        yield from flag(name, wrong, message)
    units, reservoirs, zones = system.units, system.reservoirs, system.zones
    part = units["count"].replace([np.inf, -np.inf], 0) % 1 > 0
    yield from flag("units", part, "count is not a whole number. Round it, and adjust p_max.")
    above = (units["p_min"] > units["p_max"]) & (units["p_max"] >= 0)
    yield from flag("units", above, "p_min is above p_max. Give both in MW per unit.")
    over = reservoirs["initial_level"] > reservoirs["capacity"]
    yield from flag("reservoirs", over, "initial_level is above capacity. Give both in MWh.")
    for name in ("storage", "hydro_steps"):
        useless = named(system, name)["efficiency"] == 0
        yield from flag(name, useless, "efficiency must be above 0.")
    plant = (units[["p_min", "fixed_cost", "start_cost", "co2"]].fillna(0) != 0).any(axis="columns")
    plant |= units.index.isin([*reservoirs.index, *system.must_run.columns])
    message = "a flexible load takes no p_min, fixed or start cost, co2, must-run or reservoir."
    yield from flag("units", plant & (units["role"] == "load"), f"{message} Remove them.")
    heavy = units["co2"].abs() > _MOST_CO2
    yield from flag("units", heavy, "co2 is too large. Give it in t/MWh, such as 0.35 for gas.")
    yield from flag("corridors", system.corridors["loss"] == 1, "loss must be below 1.")
    astray = (zones["lon"].abs() > 180) | (zones["lat"].abs() > 90)
    yield from flag("zones", astray, "lon or lat is out of range. Give them in degrees.")


def not_empty(system: System) -> Findings:
    """There is something to solve."""
    for name in ("zones", "units"):
        if getattr(system, name).empty:
            yield name, "there are no rows. Add at least one."


def known_zones(system: System) -> Findings:
    """Zones and areas that other tables name are in zones.csv."""
    for name, column in (
        ("units", "zone"),
        ("storage", "zone"),
        ("neighbours", "zone"),
        ("corridors", "from_zone"),
        ("corridors", "to_zone"),
    ):
        zones = getattr(system, name)[column]
        wrong = _outside(zones, system.zones.index)
        message = f"{column} {listed(zones[wrong].unique())} is not in zones.csv."
        yield from flag(name, wrong, f"{message} Correct it, or add the zone.")
    wrong = _outside(named(system, "requirements")["area"], system.areas)
    yield from flag("requirements", wrong, "no zone has this area. Correct it, or delete the row.")


def geography(system: System) -> Findings:
    """Areas lie in one region, and corridors join two zones that they can join."""
    zones, corridors = system.zones, system.corridors
    regions = zones.groupby("area")["region"].nunique()
    yield from flag("zones", regions > 1, "this area spans regions. Give its zones one region.")
    loop = corridors["from_zone"] == corridors["to_zone"]
    yield from flag("corridors", loop, "from_zone and to_zone are the same. Correct one.")
    grid = zones["grid"][~zones.index.duplicated()]
    start, end = (corridors[side].map(grid).astype("str") for side in ("from_zone", "to_zone"))
    across = (corridors["type"] == "AC") & (start != end) & start.notna() & end.notna()
    message = "an AC corridor joins different grids. Make it DC, or correct `grid` in zones.csv."
    yield from flag("corridors", across, message)
