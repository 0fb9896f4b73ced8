"""Checks of a round from its flows alone, in MW of violation."""

from typing import Any

import numpy as np

TOLERANCE = 1e-4


def _reverse(flow: np.ndarray) -> np.ndarray:
    return np.einsum("rab->rba", flow)


def violations(cleared: Any, *, imbalance: np.ndarray, room: np.ndarray) -> dict[str, float]:
    """The worst violation of each check, over all rows.

    energy_balance: imbalance + up - down + imports - exports = 0 in each area, where up and
                    down are the area's own bids and its uncovered need
    border_limits:  netting one way - netting the other + balancing energy one way <= room
    """
    up, down = cleared.regulation
    exchanged = (up.delivered + _reverse(down.delivered)) * (1 - np.eye(imbalance.shape[1]))
    flow = cleared.netted + exchanged
    regulated = (up.delivered - down.delivered).sum(axis=2) + up.uncovered - down.uncovered
    return {
        "energy_balance": np.abs(imbalance + regulated + (_reverse(flow) - flow).sum(axis=2)).max(),
        "border_limits": (flow - _reverse(cleared.netted) - room).max(),
    }
