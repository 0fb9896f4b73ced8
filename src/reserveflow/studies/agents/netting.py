"""From an area's imbalance to its need for regulation. Surpluses are positive."""

import numpy as np

from reserveflow.studies.agents.market import TINY


def net_imbalances(imbalance: np.ndarray, room: np.ndarray) -> np.ndarray:
    """MW that flow from surplus to deficit areas, as [row, from, to].

        flow(i, j) = surplus(i) deficit(j) / max(deficits that i reaches, surpluses that reach j)

    So the smaller side vanishes and the larger shrinks in proportion. What a full border holds
    back is shared again among the other borders. Each pass empties an area or fills a border.
    """
    flow = np.zeros_like(room)
    surplus, deficit = np.maximum(imbalance, 0), np.maximum(-imbalance, 0)
    while True:
        offered, wanted, left = surplus[:, :, None], deficit[:, None, :], room - flow
        usable = (left > TINY) & (offered > TINY) & (wanted > TINY)
        if not usable.any():
            return flow
        larger_side = np.maximum(
            (usable * wanted).sum(axis=2, keepdims=True),
            (usable * offered).sum(axis=1, keepdims=True),
        )
        step = usable * np.minimum(offered * wanted / np.maximum(larger_side, TINY), left)
        flow += step
        surplus, deficit = surplus - step.sum(axis=2), deficit - step.sum(axis=1)


def regulation_need(imbalance: np.ndarray, swing: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Mean MW of up and down regulation while the imbalance S ramps from S - swing to S + swing.

    both = max(0, swing - |S|)^2 / (4 swing)
    up = max(0, -S) + both        down = max(0, S) + both
    """
    both = np.maximum(swing - np.abs(imbalance), 0) ** 2 / np.maximum(4 * swing, TINY)
    up, down = np.maximum(-imbalance, 0) + both, np.maximum(imbalance, 0) + both
    return up * (up > TINY), down * (down > TINY)
