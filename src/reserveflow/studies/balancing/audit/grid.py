"""Rechecks of flows, and of changes to them."""

import numpy as np

from reserveflow.studies.balancing.audit.week import SavedWeek, four
from reserveflow.studies.common.verdict import worst


def corridor_limits(w: SavedWeek, flow: np.ndarray) -> float:
    forward, backward = w.system.corridors[["ntc_forward", "ntc_backward"]].to_numpy().T
    return worst(flow - forward, -flow - backward)


def ptdf_flows(w: SavedWeek, change: np.ndarray) -> float:
    """Beyond what the table's own rounding explains."""
    ptdf, corridors = w.system.ptdf[w.system.zones.index], w.system.corridors
    if ptdf.empty or not w["market/flow_based"]:
        return 0.0
    exports = (change * (corridors["type"] == "AC").to_numpy()) @ w.ends
    digits = next((d for d in range(2, 13) if np.allclose(ptdf, ptdf.round(d), 0, 1e-13)), 12)
    rounding = 0.5 * 10.0**-digits * len(ptdf) * abs(exports).sum(axis=1, keepdims=True)
    own = change[:, corridors.index.get_indexer(ptdf.index)]
    return worst(abs(exports @ ptdf.to_numpy().T - own) - rounding)


def closed_borders(w: SavedWeek, change: np.ndarray, pool: np.ndarray) -> float:
    """Exchange between pools is within held capacity: by corridor, or by net position if meshed."""
    forward, backward = (
        four(w[key]) if key in w.arrays else 0 * change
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
