"""The arguments of `add_reserve_constraints`, checked and brought to one form."""

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pypsa

from reserveflow.errors import InputError
from reserveflow.system.names import require_known

DIRECTIONS = ("up", "down")
ByName: TypeAlias = Mapping[str, Any] | pd.Series


def by_name(given: ByName | pd.DataFrame, argument: str) -> dict[str, Any]:
    """A mapping, a Series or a table's rows. Names become text, as they do in PyPSA."""
    if not isinstance(given, Mapping | pd.Series | pd.DataFrame):
        raise InputError(f"`{argument}` must be a dict or a Series, not {type(given).__name__}.")
    found = {}
    for name, value in given.iterrows() if isinstance(given, pd.DataFrame) else given.items():
        if str(name) in found:
            raise InputError(f"`{argument}` lists {name!r} twice. Keep one.")
        found[str(name)] = value
    return found


def _float(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan


def share(value: Any, argument: str) -> float:
    if not 0 <= _float(value) <= 1:
        raise InputError(f"{argument} must be a number from 0 to 1, not {value!r}.")
    return float(value)


def positive(value: Any, argument: str) -> float:
    if not 0 < _float(value) < math.inf:
        raise InputError(f"{argument} must be a finite number above 0, not {value!r}.")
    return float(value)


def _filled(given: ByName, argument: str) -> dict[str, Any]:
    """Without the blanks that a column of one of PyPSA's tables may have."""
    entries = by_name(given, argument)
    if lists := [name for name, value in entries.items() if not pd.api.types.is_scalar(value)]:
        raise InputError(f"`{argument}` gives several values for {lists[0]!r}. Give one.")
    return {name: value for name, value in entries.items() if pd.notna(value) and value != ""}


def shares(given: ByName, argument: str) -> dict[str, float]:
    return {
        name: share(value, f"`{argument}` of {name!r}")
        for name, value in _filled(given, argument).items()
    }


def bus_areas(n: pypsa.Network, areas: ByName | None) -> pd.Series:
    """The area of each bus. A bus that is not listed is an area of its own."""
    listed = _filled({} if areas is None else areas, "areas")
    buses = n.c.buses.static.index
    require_known(listed, buses, "bus", "areas")
    return pd.Series([str(listed.get(bus, bus)) for bus in buses], buses)


def _up_and_down(given: Any, area: str) -> tuple[Any, Any]:
    if isinstance(given, Mapping | pd.Series | pd.DataFrame):
        if set(given.keys()) == set(DIRECTIONS):
            return given["up"], given["down"]
    elif isinstance(given, tuple | list | np.ndarray) and len(given) == len(DIRECTIONS):
        return given[0], given[1]
    raise InputError(
        f"`requirements` of {area!r} must be a pair of MW up and down, such as (60, 40), "
        "or have the labels `up` and `down`."
    )


def _per_snapshot(given: Any, snapshots: pd.Index, what: str) -> pd.Series:
    if isinstance(given, pd.Series) and given.index.is_unique:
        if len(missing := snapshots[~snapshots.isin(given.index)]):
            raise InputError(f"{what} has no value for the snapshot {missing[0]}. Add one.")
        mw = given.loc[snapshots].map(_float)
    elif given is None or pd.api.types.is_scalar(given):
        mw = pd.Series(_float(given), snapshots)
    else:
        raise InputError(f"{what} must be a number, or a Series that lists each snapshot once.")
    if len(bad := mw.index[~np.isfinite(mw) | (mw < 0)]):
        found = f"{given[bad[0]]} at {bad[0]}" if isinstance(given, pd.Series) else given
        raise InputError(f"{what} must be a finite number of MW, 0 or more, not {found}.")
    return mw


def required(
    requirements: ByName | pd.DataFrame, areas: pd.Index, snapshots: pd.Index
) -> dict[str, pd.DataFrame]:
    """For each direction, MW by snapshot and area."""
    entries = by_name(requirements, "requirements")
    require_known(entries, areas, "area", "requirements")
    tables = {direction: pd.DataFrame(0.0, snapshots, areas) for direction in DIRECTIONS}
    for area, pair in entries.items():
        for direction, given in zip(DIRECTIONS, _up_and_down(pair, area), strict=True):
            what = f"The {direction}ward requirement of {area!r}"
            tables[direction][area] = _per_snapshot(given, snapshots, what)
    return tables
