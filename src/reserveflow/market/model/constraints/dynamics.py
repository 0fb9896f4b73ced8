"""Minimum up and down times and ramp limits, which reach back into earlier windows."""

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.names import ONLINE, START, STOP
from reserveflow.market.model.terms import Terms
from reserveflow.market.model.window import Window
from reserveflow.solver.problem import Floats, Integers


def _is_ramped(data: CaseData) -> pd.Series:
    operation = data.settings.operation
    hours = data.step if operation.ramps_within_hour else 1.0
    return (hours * data.system.units["ramp_limit"] < 1) & operation.ramps


def minimum_steps(data: CaseData, column: str) -> pd.Series:
    """The minimum steps of each cluster that needs any. One keeps starts honest under ramps."""
    units, operation = data.system.units, data.settings.operation
    hours = np.ceil(units[column] / data.step).astype(int) * operation.min_times
    return hours.clip(lower=1)[data.system.committed & ((hours > 1) | _is_ramped(data))]


def add_dynamics(f: Formulation, data: CaseData) -> None:
    units = data.system.units
    stay_online(f, units, minimum_steps(data, "min_up_time"))
    stay_offline(f, units, minimum_steps(data, "min_down_time"))
    if data.settings.operation.ramps:
        limit_ramps(f, units, units[_is_ramped(data)], data.step)


def _recent(f: Formulation, variable: str, hours: pd.Series) -> Terms:
    """The part inside the window of the sum over each item's last `hours`."""
    total = f.of(variable, hours.index)
    for lag in range(1, min(max(hours, default=0), f.length)):
        total = total + f.of(variable, hours.index, (lag < hours) * 1.0, lag=lag)
    return total


def _earlier(w: Window, name: str, at: Integers, hours: Integers) -> Floats:
    """The part of the same sum that lies before the window."""
    if not w.past:
        return np.zeros((len(w.snapshots), len(at)))
    backwards = w.past[name][::-1, at]
    sums = np.vstack([np.zeros(len(at)), backwards.cumsum(axis=0)])
    reach = np.clip(hours - 1 - np.arange(len(w.snapshots))[:, None], 0, len(backwards))
    return np.take_along_axis(sums, reach, axis=0)


def stay_online(f: Formulation, units: pd.DataFrame, hours: pd.Series) -> None:
    """(3.3) starts in the last min_up_time hours <= n"""
    at, reach = units.index.get_indexer(hours.index), hours.to_numpy()
    f.add_constraint(
        "Generator-stay_online",
        _recent(f, START, hours) - f.of(ONLINE, hours.index),
        "<=",
        lambda w: -_earlier(w, "start", at, reach),
    )


def stay_offline(f: Formulation, units: pd.DataFrame, hours: pd.Series) -> None:
    """(3.4) stops in the last min_down_time hours <= count - n, where stops = s + n(t-1) - n(t)"""
    names, reach = hours.index, hours.to_numpy()
    at, count = units.index.get_indexer(names), units["count"][names].to_numpy()
    f.add_variable(STOP, names)
    f.add_constraint(
        "Generator-count_stops",
        f.of(STOP, names) - f.of(START, names) + f.of(ONLINE, names) - f.of(ONLINE, names, lag=1),
        ">=",
        lambda w: w.in_first_snapshot(np.asarray(w.before("online", np.zeros(len(units))))[at]),
    )
    f.add_constraint(
        "Generator-stay_offline",
        _recent(f, STOP, hours) + f.of(ONLINE, names),
        "<=",
        lambda w: count - _earlier(w, "stop", at, reach),
    )


def limit_ramps(f: Formulation, units: pd.DataFrame, ramped: pd.DataFrame, hours: float) -> None:
    """(3.5) p(t) - p(t-1) <= ramp (n - s) + step s      + capacity that became available
    p(t-1) - p(t) <= ramp (n - s) + step stops  + capacity that became unavailable

    with ramp = hours ramp_limit p_max and step = max(ramp, p_min). A stretch's start is free.
    """
    names, at = ramped.index, units.index.get_indexer(ramped.index)
    ramp = hours * ramped["ramp_limit"] * ramped["p_max"]
    step = np.maximum(ramp, ramped["p_min"]).to_numpy()
    count = ramped["count"].to_numpy()
    free = count * (ramped["p_max"].to_numpy() + step)
    rise = f.of("Generator-p", names) - f.of("Generator-p", names, lag=1)
    running = f.of(ONLINE, names, ramp) - f.of(START, names, ramp)
    starts = f.of(START, names, step)
    stops = starts + f.of(ONLINE, names, step, lag=1) - f.of(ONLINE, names, step)

    def gained(w: Window) -> Floats:
        return count * np.diff(w.p_max_available[:, at], axis=0, prepend=w.p_max_before[None, at])

    def room_up(w: Window) -> Floats:
        before = w.past["output"][-1, at] if w.past else free
        return np.maximum(gained(w), 0) + w.in_first_snapshot(before)

    def room_down(w: Window) -> Floats:
        before = step * w.past["online"][-1, at] - w.past["output"][-1, at] if w.past else free
        return np.maximum(-gained(w), 0) + w.in_first_snapshot(before)

    f.add_constraint("Generator-ramp_up", rise - running - starts, "<=", room_up)
    f.add_constraint("Generator-ramp_down", -rise - running - stops, "<=", room_down)
