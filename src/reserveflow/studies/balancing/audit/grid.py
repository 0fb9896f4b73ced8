"""Rechecks of flows, and of changes to them."""

import numpy as np
import pandas as pd

from reserveflow.studies.balancing.audit.week import SavedWeek, four
from reserveflow.studies.common.verdict import worst


def _for(flow: np.ndarray, hourly: np.ndarray) -> np.ndarray:
    return hourly.repeat(len(flow) // len(hourly), axis=0)


def _ntc(w: SavedWeek, flow: np.ndarray) -> list[np.ndarray]:
    static, ways = w.system.corridors, ("forward", "backward")
    return [_for(flow, w.hourly("ntc", static[f"ntc_{way}"], f" {way}")) for way in ways]


def _domain(w: SavedWeek, flow: np.ndarray) -> float:
    """No element is loaded beyond its margin. A row with a time holds in that hour."""
    system = w.system
    if system.domain.empty or not w["market/flow_based"]:
        return 0.0
    on_ac = flow * (system.corridors["type"] == "AC").to_numpy()
    position = pd.DataFrame(on_ac @ w.ends, _for(flow, w.times.to_numpy()), system.zones.index)
    for hub, corridor, zone, sign in system.hubs.itertuples():
        fed = sign * flow[:, system.corridors.index.get_loc(corridor)]
        position[hub] = position.get(hub, 0.0) + fed
        position[zone] -= fed * (system.corridors.at[corridor, "type"] == "DC")
    excesses = []
    for time, rows in system.domain.groupby(level="time", dropna=False):
        own = position if pd.isna(time) else position[position.index == time]
        ptdf = rows.reindex(columns=own.columns, fill_value=0.0).to_numpy()
        excesses.append(own.to_numpy() @ ptdf.T - rows["ram"].to_numpy())
    return worst(*excesses)


def corridor_limits(w: SavedWeek, flow: np.ndarray) -> float:
    """The hour's NTCs, and the domain."""
    forward, backward = _ntc(w, flow)
    return worst(flow - forward, -flow - backward, _domain(w, flow))


def ptdf_flows(w: SavedWeek, change: np.ndarray) -> float:
    """Beyond what the table's own rounding explains, and the rerouting round an outage."""
    ptdf, corridors = w.system.ptdf[w.system.zones.index], w.system.corridors
    if ptdf.empty or not w["market/flow_based"]:
        return 0.0
    exports = (change * (corridors["type"] == "AC").to_numpy()) @ w.ends
    digits = next((d for d in range(2, 13) if np.allclose(ptdf, ptdf.round(d), 0, 1e-13)), 12)
    rounding = 0.5 * 10.0**-digits * len(ptdf) * abs(exports).sum(axis=1, keepdims=True)
    at = corridors.index.get_indexer(ptdf.index)
    off = exports @ ptdf.to_numpy().T - change[:, at]
    circling = np.eye(len(at)) - w.ends[at] @ ptdf.to_numpy().T
    closed = np.sum(_ntc(w, change), axis=0)[:, at] == 0
    for out in np.unique(closed[closed.any(axis=1)], axis=0):
        steps = (closed == out).all(axis=1)
        off[steps] -= off[steps] @ np.linalg.pinv(circling[out]) @ circling[out]
    return worst(abs(off) - rounding)


def closed_borders(
    w: SavedWeek, change: np.ndarray, pool: np.ndarray, *, held: bool = True
) -> float:
    """Exchange between pools is within held capacity: by corridor, or by net position if meshed."""
    forward, backward = (
        four(w[key]) if held and key in w.arrays else 0 * change
        for key in ("market/held_forward", "market/held_backward")
    )
    closed = w.ends @ pool != 0
    meshed = w.system.corridors.index.isin(w.system.ptdf.index) & bool(w["market/flow_based"])
    excesses = [np.maximum(change - forward, -change - backward)[:, closed & ~meshed]]
    grids = w.system.zones["grid"].to_numpy()
    for number, grid in set(zip(pool, grids, strict=True)):
        out = (w.ends @ ((pool == number) & (grids == grid))) * (closed & meshed)
        leaving, entering = out.clip(0), (-out).clip(0)
        excesses.append(change @ out - forward @ leaving - backward @ entering)
        excesses.append(-change @ out - backward @ leaving - forward @ entering)
    return worst(*excesses)
