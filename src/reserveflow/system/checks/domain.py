"""Whether a flow-based domain fits the system's zones, hubs and hours."""

import numpy as np
import pandas as pd

from reserveflow.reading.problems import listed
from reserveflow.system.checks import Findings, flag
from reserveflow.system.checks.ptdf import islands
from reserveflow.system.checks.series import columns_of
from reserveflow.system.domain import moments, places
from reserveflow.system.tables import System


def hubs(system: System) -> Findings:
    table = system.hubs
    names = table.index.to_series()
    clash = (table.groupby("hub")["zone"].transform("nunique") > 1) | names.isin(system.zones.index)
    yield from flag("corridors", clash, "a hub lies in one zone, and needs a name of its own.")
    if not system.domain.empty:
        absent = ~names.isin(system.domain.columns)
        yield from flag("domain", absent, "this hub of corridors.csv has no column. Add it.")
        yield from _counted_twice(system)


def _counted_twice(system: System) -> Findings:
    loaded = system.domain != 0
    for hub, name, zone, _ in system.hubs.itertuples():
        corridor = system.corridors.loc[name]
        beyond = corridor["to_zone" if zone == corridor["from_zone"] else "from_zone"]
        both = loaded.reindex(columns=[hub, beyond], fill_value=False).all(axis="columns")
        if corridor["type"] == "AC" and both.any():
            yield (
                "domain",
                f"{both.idxmax()[1]!r} has PTDFs for the hub {hub!r} and for the zone {beyond!r} "
                "that it stands for, so it would count that flow twice. Keep one.",
            )


def _zones(system: System, ptdf: pd.DataFrame) -> Findings:
    """A synchronous grid has a column for all its zones, or for none. A hub ends that grid."""
    zones, corridors = system.zones.index, system.corridors
    ac = corridors[
        (corridors["type"] == "AC") & (corridors["from_hub"] + corridors["to_hub"] == "")
    ]
    given = pd.Series(zones.isin(ptdf.columns), zones)
    if not given.any():
        yield "domain", f"no column is named for a zone, such as {listed(zones[:2])}. Add them."
    elif zones.is_unique and ac[["from_zone", "to_zone"]].isin(list(zones)).all(axis=None):
        missing = given.groupby(islands(zones, ac)).transform("any") & ~given
        yield from flag("domain", missing, "this zone has no column. Add one, if only of zeros.")


def _hours(system: System) -> Findings:
    stamps, times = system.domain.index.get_level_values("time").dropna().unique(), system.times
    if stamps.empty or times.empty:
        return
    inside = stamps[(stamps >= times[0]) & (stamps < times[-1] + pd.Timedelta(hours=1))]
    if len(between := inside.difference(times)):
        yield (
            "domain",
            f"{between[0]:%Y-%m-%d %H:%M} UTC is not the start of a step. Set `period.minutes` "
            "to the domain's step.",
        )
    elif len(bare := times[moments(stamps, times).isna()]):
        yield (
            "domain",
            f"there is no row for {bare[0]:%Y-%m-%d %H:%M} UTC ({len(bare):,} such steps). Cover "
            "all the hours of load.csv, or leave out `time` for a domain that always holds.",
        )


def domain_fits(system: System) -> Findings:
    domain = system.domain
    if domain.empty:
        return
    ptdf, names = domain.drop(columns="ram"), domain.index.get_level_values("element")

    def rows(wrong: np.ndarray | pd.Series) -> pd.Series:
        return pd.Series(np.asarray(wrong), names)

    yield from columns_of("domain", ptdf, places(system), "a zone or a hub", every=False)
    yield from _zones(system, ptdf)
    yield from _hours(system)
    yield from flag("domain", rows(domain.index.duplicated()), "it has two rows for one time.")
    empty = ~np.isfinite(domain).all(axis="columns")
    yield from flag("domain", rows(empty), "a value is empty or infinite. Fill it in.")
    large = (ptdf.abs() > 2).any(axis="columns")
    yield from flag("domain", rows(large), "use MW per MW, not percent.")
