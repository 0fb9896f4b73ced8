"""From ENTSO-E's types, stamps and statistical differences to the observed tables."""

import pandas as pd

from reserveflow.inputs.common.clusters import PUMPED_EFFICIENCY
from reserveflow.inputs.past_year.record import read_zones

FOSSIL_TYPES = {
    "lignite": "Fossil Brown coal/Lignite",
    "hard coal": "Fossil Hard coal",
    "gas": "Fossil Gas",
}
PUMPED = "Hydro Pumped Storage"
LISTED = FOSSIL_TYPES | {"pumped hydro": PUMPED}
_RIVERS = ["Hydro Run-of-river and poundage", "Hydro Water Reservoir"]
_GAS_AND_OTHER = ["Fossil Gas", "Fossil Coal-derived gas", "Fossil Oil", "Other"]
_EVERYWHERE = {
    "wind": ["Wind Onshore", "Wind Offshore"],
    "solar": ["Solar"],
    "nuclear": ["Nuclear"],
    "biofuel": ["Biomass", "Waste", "Other renewable", "Geothermal"],
    "lignite": [FOSSIL_TYPES["lignite"]],
    "hard coal": [FOSSIL_TYPES["hard coal"]],
}
_NORDIC = {"heat-led": [*_GAS_AND_OTHER, "Fossil Peat"]}
_CONTINENTAL = {"ror": _RIVERS, "gas": _GAS_AND_OTHER[:-1]}
CONTINENTAL = ("DE", "NL", "GB")
_MANY_GAPS = 0.02
ByZone = dict[str, pd.DataFrame]


def week_ending(starts: pd.Index) -> pd.DatetimeIndex:
    """A week's last reservoir level is stamped with the week's start, in local time."""
    return pd.to_datetime(starts, utc=True).tz_convert(None).round("D") + pd.Timedelta(weeks=1)


def idle_as_zero(by_type: pd.DataFrame) -> pd.DataFrame:
    """A type that is often blank while others report stands still, as a closed plant does."""
    reported = by_type.dropna(how="all")
    idle = reported.columns[reported.isna().mean() > _MANY_GAPS]
    return reported.fillna(dict.fromkeys(idle, 0.0)).reindex(by_type.index)


def by_carrier(by_type: pd.DataFrame, zone: str) -> pd.DataFrame:
    """The carriers that the zone had. Nordic gas is heat-led, and Nordic rivers are reservoirs."""
    water = {"ror": _RIVERS} if zone.startswith("DK") else {"hydro": [*_RIVERS, PUMPED]}
    types = _EVERYWHERE | (_CONTINENTAL if zone in CONTINENTAL else _NORDIC | water)
    parts = {carrier: by_type.filter(items=own) for carrier, own in types.items()}
    table = pd.DataFrame({c: part.sum(axis="columns", skipna=False) for c, part in parts.items()})
    return table.loc[:, table.max() > 0]


def gas_by_difference(by_type: pd.DataFrame, used: pd.Series) -> pd.Series:
    """ENTSO-E misses much German gas, so it is what the other types leave of load and export."""
    pumping = by_type.mean().get(PUMPED, 0.0) / PUMPED_EFFICIENCY
    missed = used.mean() + pumping - by_type.mean().sum()
    return by_type.filter(items=_GAS_AND_OTHER).sum(axis="columns", skipna=False) + missed


def monthly_mean(series: pd.Series) -> pd.Series:
    return series.groupby(series.index.month).transform("mean")


def load_and_export(load: pd.DataFrame, flows: pd.DataFrame) -> pd.DataFrame:
    """What each zone must have generated."""
    used = load.copy()
    for name, flow in flows.items():
        for zone, sign in zip(str(name).split("-"), (1, -1), strict=True):
            if zone in used:
                used[zone] += sign * flow
    return used


def balanced(load: pd.DataFrame, used: pd.DataFrame, generation: ByZone) -> pd.DataFrame:
    """A Nordic zone's load with each month's statistical difference, so that its water adds up."""
    made = {z: t.sum(axis=1, skipna=False) for z, t in generation.items() if z not in CONTINENTAL}
    return load.assign(**{z: load[z] + monthly_mean(own - used[z]) for z, own in made.items()})


def side_by_side(generation: ByZone) -> pd.DataFrame:
    """In columns `<zone> <carrier>`."""
    tables = [generation[z].add_prefix(f"{z} ") for z in read_zones().index if z in generation]
    return pd.concat(tables, axis="columns", sort=False).loc[:, lambda table: table.max() > 0]
