"""The grid as matrices."""

import numpy as np
import pandas as pd
import scipy.linalg

from reserveflow.system.tables import WAYS, System, exports

_ROUNDING = 0.05
"""Pivots below this are a PTDF's rounding. Those of a true loop equation are near 1."""
_NO_WAY_ROUND = 0.005
"""A smaller share of a transfer on all other routes is rounding too."""


def incidence(system: System) -> pd.DataFrame:
    """Zones x corridors: the net exports that one MW of each corridor's flow makes."""
    zones, corridors = system.zones.index, system.corridors
    return pd.DataFrame(exports(zones, corridors), zones, corridors.index)


def loop_equations(system: System) -> pd.DataFrame:
    """Independent rows E, with E @ flows = 0 when flow = PTDF x net AC exports.

    A grid has fewer loops than corridors, so the zones' balances already imply most PTDF
    rows. Keeping those would let a PTDF's rounding force every flow to zero.
    """
    corridors = system.corridors.index
    ac_exports = incidence(system).loc[system.ptdf.columns] * (system.corridors["type"] == "AC")
    own = system.ptdf.index.to_numpy()[:, None] == corridors.to_numpy()
    rows = own - system.ptdf.to_numpy() @ ac_exports.to_numpy()
    rank = int((np.linalg.svd(rows, compute_uv=False) > _ROUNDING).sum()) if rows.size else 0
    if rank == 0:
        return pd.DataFrame(index=corridors[:0], columns=corridors, dtype=float)
    rows = rows[scipy.linalg.qr(rows.T, pivoting=True, mode="r")[1][:rank]]
    chords = np.sort(scipy.linalg.qr(rows, pivoting=True, mode="r")[1][:rank])
    sparse = np.linalg.solve(rows[:, chords], rows)
    return pd.DataFrame(np.where(abs(sparse) > 1e-9, sparse, 0.0), corridors[chords], corridors)


def out_of_service(system: System) -> pd.DataFrame:
    """Steps x the corridors with a PTDF row that ntc.csv ever sets to zero in both directions."""
    hourly = system.ptdf.index[[f"{name} forward" in system.ntc for name in system.ptdf.index]]
    forward, backward = (system.limits(way, system.times)[hourly] for way in WAYS)
    out = forward + backward == 0
    return out.loc[:, out.any()]


def _around(system: System, out: pd.Index) -> tuple[np.ndarray, np.ndarray]:
    """The flows that circle if one MW is forced onto each of `out`, and those on `out` alone."""
    ptdf, rows = system.ptdf[system.zones.index].to_numpy(), system.ptdf.index
    at = rows.get_indexer(out)
    around = np.eye(len(rows))[:, at] - ptdf @ incidence(system)[out].to_numpy()
    return around, around[at]


def ptdf_without(system: System, out: pd.Index) -> np.ndarray:
    """The PTDF rows once the corridors `out` are open, so that the others take over their flow."""
    ptdf, (around, own) = system.ptdf[system.zones.index], _around(system, out)
    rerouted = around @ scipy.linalg.pinv(own, atol=_NO_WAY_ROUND) @ ptdf.loc[out].to_numpy()
    return ptdf.to_numpy() - rerouted


def splits(system: System, out: pd.Index) -> pd.DataFrame:
    """A row for each way in which the corridors `out` split a grid, and a column for each of them.

    No flow can be rerouted across a split, so the offsets that reroute it must meet
    splits @ offsets = 0. With a PTDF that is rounded, or reduced from a nodal grid, such an offset
    would otherwise shift the flows on either side at will.
    """
    _, sizes, mixes = np.linalg.svd(_around(system, out)[1])
    return pd.DataFrame(mixes[sizes <= _NO_WAY_ROUND], columns=out)


def loops_by_step(system: System, times: pd.DatetimeIndex) -> tuple[np.ndarray, list[np.ndarray]]:
    """Which of the listed sets of loop equations holds at each of `times`.

    A corridor that is out opens its loops, so that the others take over its flow.
    """
    loops, out = loop_equations(system), out_of_service(system).loc[times]
    states, which = np.unique(out.to_numpy(bool), axis=0, return_inverse=True)
    found = []
    for names in (out.columns[state] for state in states):
        rows = loops.to_numpy()
        if len(names) and len(rows):
            offsets = scipy.linalg.null_space(np.vstack([splits(system, names), [0] * len(names)]))
            rows = scipy.linalg.null_space((loops[names].to_numpy() @ offsets).T).T @ rows
        found.append(rows)
    return which, found
