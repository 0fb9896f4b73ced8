"""The columns, hours and values of the series."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from reserveflow.reading.problems import listed, quoted
from reserveflow.system.checks import Findings
from reserveflow.system.layouts import DEFAULT_PRODUCT
from reserveflow.system.names import HYDROLOGY
from reserveflow.system.period import HOUR, steps_per_hour
from reserveflow.system.tables import DIRECTIONS, SERIES, WAYS, System, requirement_column

_SIGNED = ("load", "marginal_cost", "trade")


def all_series(system: System) -> dict[str, pd.DataFrame]:
    """Every series by the stem of its file."""
    series = {name: getattr(system, name) for name in SERIES}
    return series | {HYDROLOGY + name: table for name, table in system.hydrologies.items()}


def requirement_columns(areas: Collection[str], products: Collection[str]) -> list[str]:
    """The columns that hourly_requirements.csv may have."""
    every = dict.fromkeys([DEFAULT_PRODUCT, *products])
    return [requirement_column(a, name, way) for a in areas for name in every for way in DIRECTIONS]


def ntc_columns(corridors: Collection[str]) -> list[str]:
    """The columns that ntc.csv may have."""
    return [f"{name} {way}" for name in corridors for way in WAYS]


def columns_of(
    name: str, table: pd.DataFrame, known: pd.Index, what: str, *, every: bool
) -> Findings:
    """Each column is `what` one of `known` is, and with `every`, all of them have one."""
    if len(twice := table.columns[table.columns.duplicated()]):
        yield name, f"the column {listed(twice)} occurs twice. Keep one."
    if len(unknown := table.columns.difference(known, sort=False)):
        yield name, f"the column {listed(unknown)} is not {what}. Rename or delete it."
    if every and len(missing := known.dropna().difference(table.columns, sort=False)):
        yield name, f"there is no column for {listed(missing)}, {what}. Add one, if only of zeros."


def load_columns(system: System) -> Findings:
    yield from columns_of(
        "load", system.load, system.zones.index, "a zone of zones.csv", every=True
    )


def unit_columns(system: System) -> Findings:
    for name in ("availability", "must_run"):
        table, units = getattr(system, name), system.units.index
        yield from columns_of(name, table, units, "a unit of units.csv", every=False)


def corridor_columns(system: System) -> Findings:
    known = pd.Index(ntc_columns(system.corridors.index))
    what = "`<corridor> forward` or `<corridor> backward`"
    yield from columns_of("ntc", system.ntc, known, what, every=False)


def neighbour_columns(system: System) -> Findings:
    names, what = system.neighbours.index, "a neighbour of neighbours.csv"
    yield from columns_of("trade", system.trade, names, what, every=False)
    priced, what = system.units.index.append(names), f"a unit of units.csv or {what}"
    yield from columns_of("marginal_cost", system.marginal_cost, priced, what, every=False)


def inflow_columns(system: System) -> Findings:
    units = system.reservoirs.index
    for name, table in all_series(system).items():
        if name.startswith("inflow"):
            yield from columns_of(name, table, units, "a unit of reservoirs.csv", every=True)
    for name in system.hydrologies:
        if not name or not name.isprintable() or "/" in name or "\\" in name:
            yield "inflow", f"{quoted(name)} cannot be the name of a hydrology. Rename it."


def hourly_requirement_columns(system: System) -> Findings:
    what = (
        f"`<area> up` or `<area> down` for {DEFAULT_PRODUCT}, nor `<area> <product> up` or `down` "
        "for another product of requirements.csv"
    )
    known = pd.Index(requirement_columns(system.areas, system.requirements["product"].unique()))
    yield from columns_of(
        "hourly_requirements", system.hourly_requirements, known, what, every=False
    )


def _span(times: pd.DatetimeIndex) -> str:
    return f"{times[0]:%Y-%m-%d %H:%M} to {times[-1]:%Y-%m-%d %H:%M} UTC"


def _is_regular(times: pd.Index) -> bool:
    if not isinstance(times, pd.DatetimeIndex) or times.tz or times.empty or times.hasnans:
        return False
    if not times.is_unique or (per_hour := steps_per_hour(times)) not in (1, 2, 4):
        return False
    whole = pd.date_range(times[0].floor("h"), periods=len(times), freq=HOUR / per_hour)
    return len(times) % per_hour == 0 and bool((times == whole).all())


def hours(system: System) -> Findings:
    """All series have the same consecutive hours."""
    for name, table in all_series(system).items():
        if name != "load" and table.columns.empty:
            continue
        if not _is_regular(table.index):
            yield name, "the times must cover consecutive whole hours, in UTC without a zone."
        elif _is_regular(system.times) and not table.index.equals(system.times):
            yield (
                name,
                f"it covers {_span(table.index)}, but load.csv covers {_span(system.times)}. "
                "Extend or cut one of them, and check their time zones.",
            )


def _cells(name: str, table: pd.DataFrame, wrong: np.ndarray, cause: str) -> Findings:
    if wrong.any():
        cells = np.argwhere(wrong)
        row, column = cells[0]
        example = f"{table.iat[row, column]:g} at {str(table.index[row])[:16]}"
        yield name, f"{listed(table.columns[np.unique(cells[:, 1])])} ({example}): {cause}"


def values(system: System) -> Findings:
    """Values are finite, and only load, costs and trade may be negative."""
    for name, table in all_series(system).items():
        if table.empty:
            continue
        cells = table.to_numpy()
        finite = np.isfinite(cells)
        yield from _cells(name, table, ~finite, "values must be finite. Fill them in.")
        if name not in _SIGNED:
            yield from _cells(name, table, finite & (cells < 0), "values must be 0 or more.")
        if name in ("availability", "must_run"):
            top = cells.max(where=finite, initial=0)
            remedy = "They look like percent: divide by 100." if 2 < top <= 100 else ""
            remedy = remedy or "Divide MW by count x p_max, and cap the result at 1."
            cause = f"values must be from 0 to 1, but reach {top:g}. {remedy}"
            yield from _cells(name, table, finite & (cells > 1), cause)


def must_run_is_possible(system: System) -> Findings:
    """No unit must give more than it has available, or water that it may lack."""
    table = system.must_run.loc[:, ~system.must_run.columns.duplicated()]
    if len(lakes := table.columns.intersection(system.reservoirs.index)):
        yield "must_run", f"{listed(lakes)} has a reservoir. Use min_flow in reservoirs.csv."
    available = system.availability.loc[:, ~system.availability.columns.duplicated()]
    above = (table > available.reindex_like(table) + 1e-9).to_numpy(bool)
    yield from _cells("must_run", table, above, "this is above its availability. Lower it.")
