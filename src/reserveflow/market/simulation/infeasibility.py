"""Why a window has no solution, in the terms of the system tables."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from reserveflow.figures.words import count, number
from reserveflow.market.fast.parametric import ParametricModel
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.elements import DOMAIN
from reserveflow.market.model.names import BALANCE, FLOW, OUTPUT
from reserveflow.market.model.window import Window
from reserveflow.solver.conflict import find_conflict
from reserveflow.solver.problem import Floats

_MOST_SHOWN = 8
_MIN_FLOW, _TRADE = "min_flow", "trade"
_STORAGE_LEVEL = "the level that {} must reach (`operation.storage_level`)"
_LIMITS = {
    _MIN_FLOW: "the minimum flow of {}, {mw} (min_flow in reservoirs.csv)",
    "Generator-must_run": "the must-run output of {}, {mw} (must_run.csv)",
    DOMAIN: "the margin of {}, {mw} (ram in domain.csv)",
    _TRADE: "the trade with {}, {mw} (trade.csv and neighbours.csv)",
    "Generator-ramp": "the ramp limit of {} (ramp_limit in units.csv)",
    "Generator-stay_online": "the minimum up time of {} (min_up_time in units.csv)",
    "Generator-stay_offline": "the minimum down time of {} (min_down_time in units.csv)",
    "Generator-footroom": "the minimum load of {} (p_min in units.csv)",
    "StorageUnit-refill": _STORAGE_LEVEL,
    "StorageUnit-return": _STORAGE_LEVEL,
    "StorageUnit-kept": _STORAGE_LEVEL,
    BALANCE: "the load of zone {}, {mw} (load.csv)",
    "Link-ptdf": "the PTDFs of corridor {} (ptdf.csv)",
    FLOW: "the limit of corridor {}, {mw} (corridors.csv or ntc.csv)",
    "Link-aside": "the share of corridor {} that is closed to energy (`fixed_reservation`)",
    OUTPUT: "the available output of {}, {mw} (units.csv and availability.csv)",
    "Generator-water_balance": "the water of {} (reservoirs.csv and inflow.csv)",
    "StorageUnit-": "the power and capacity of {} (storage.csv)",
}
"""By the start of a name in the model, the likeliest causes first. Others go by that name."""


class _Limit(NamedTuple):
    rank: int
    time: pd.Timestamp
    text: str


def _kind(data: CaseData, name: str, item: str) -> str:
    if name == "Generator-must_run" and item in data.system.reservoirs.index:
        return _MIN_FLOW
    if name == OUTPUT and item in data.system.neighbours.index:
        return _TRADE
    return next((start for start in _LIMITS if name.startswith(start)), "")


def _limits(
    data: CaseData, window: Window, tables: dict[str, pd.DataFrame], values: Floats
) -> Iterator[_Limit]:
    for name, table in tables.items():
        for step, at in zip(*np.nonzero(~np.isnan(values[table.to_numpy()])), strict=True):
            item, time = table.columns[at], window.snapshots[step]
            if name == DOMAIN:
                item = data.domain.names[data.domain.rows[data.system.times.get_loc(time), at]]
            kind, mw = _kind(data, name, item), f"{number(values[table.iat[step, at]])} MW"
            text = _LIMITS.get(kind, f"{name} of {{}}").format(repr(item), mw=mw)
            yield _Limit([*_LIMITS, ""].index(kind), time, text)


def why_infeasible(data: CaseData, window: Window) -> str | None:
    """None if the window has a solution with linear commitment and no constraint of the user's."""
    model = ParametricModel(data, window)
    if not (conflict := find_conflict(model.problem(window))):
        return None
    positions, flows = model.positions, model.positions.at(FLOW)
    bounds = np.where(conflict.columns == 0, np.nan, conflict.columns)  # nothing is below zero
    bounds[flows] = conflict.columns[flows]
    limits = sorted(
        [
            *_limits(data, window, positions.constraints, conflict.rows),
            *_limits(data, window, positions.variables, bounds),
        ]
    )
    first, last = (f"{pick(limit.time for limit in limits):%Y-%m-%d %H:%M}" for pick in (min, max))
    when = f"at {first}" if first == last else f"from {first} to {last}"
    lines = list(dict.fromkeys(limit.text for limit in limits))
    if more := lines[_MOST_SHOWN:]:
        lines[_MOST_SHOWN:] = [f"and {count(len(more), 'further limit')}"]
    remedy = "Loosen one of them, or give power that has nowhere to go a neighbour that takes it."
    if first != last:
        remedy += " A longer `operation.look_ahead` may also help."
    listing = "".join(f"\n  - {line}" for line in lines)
    return f"These limits cannot all hold {when} UTC:{listing}\n{remedy}"
