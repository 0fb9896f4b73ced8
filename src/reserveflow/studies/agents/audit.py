"""Checks of a round from its flows alone, in MW of violation."""

from typing import Any

import numpy as np

TOLERANCE = 1e-4


def _reverse(flow: np.ndarray) -> np.ndarray:
    return np.einsum("rab->rba", flow)


def _mean_surplus(imbalance: np.ndarray, swing: np.ndarray) -> np.ndarray:
    """The share of the round that the ramp spends above zero, times its mean height there."""
    top, bottom = np.maximum(imbalance + swing, 0), np.maximum(imbalance - swing, 0)
    return np.minimum(top / np.maximum(2 * swing, 1e-9), 1) * (top + bottom) / 2


def violations(
    cleared: Any, *, imbalance: np.ndarray, swing: np.ndarray, room: np.ndarray
) -> dict[str, float]:
    """The worst violation of each check, over all rows.

    energy_balance: imbalance + up - down + imports - exports = 0 in each area, where up and
                    down are the area's own bids and its uncovered need
    border_limits:  netting one way - netting the other + balancing energy one way <= room
    netting_limits: netting takes no more than an area's surplus within the round, brings no more
                    than its deficit, and fits the room each way on its own
    """
    up, down = cleared.regulation
    exchanged = (up.delivered + _reverse(down.delivered)) * (1 - np.eye(imbalance.shape[1]))
    flow = cleared.netted + exchanged
    regulated = (up.delivered - down.delivered).sum(axis=2) + up.uncovered - down.uncovered
    return {
        "energy_balance": np.abs(imbalance + regulated + (_reverse(flow) - flow).sum(axis=2)).max(),
        "border_limits": (flow - _reverse(cleared.netted) - room).max(),
        "netting_limits": max(
            (cleared.netted.sum(axis=2) - _mean_surplus(imbalance, swing)).max(),
            (cleared.netted.sum(axis=1) - _mean_surplus(-imbalance, swing)).max(),
            (cleared.netted - room).max(),
        ),
    }
