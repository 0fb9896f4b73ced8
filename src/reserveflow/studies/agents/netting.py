"""From an area's imbalance to its need for regulation. Surpluses are positive."""

import numpy as np

from reserveflow.studies.agents.market import TINY


def net_imbalances(*, surplus: np.ndarray, deficit: np.ndarray, room: np.ndarray) -> np.ndarray:
    """MW that flow from each area's surplus to its neighbours' deficits, as [row, from, to].

        flow(i, j) = surplus(i) deficit(j) / max(deficits that i reaches, surpluses that reach j)

    So the smaller side vanishes and the larger shrinks in proportion. What a full border holds
    back is shared again among the other borders. Each pass empties an area or fills a border.
    """
    flow = np.zeros_like(room)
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


def need_after_netting(
    imbalance: np.ndarray, swing: np.ndarray, room: np.ndarray, *, net_swing: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The netted MW [row, from, to], and the up and down regulation that remains.

    With `net_swing`, all that an area would regulate down is a surplus, and all that it would
    regulate up a deficit. Without, only the round's mean is netted and the whole swing remains.
    """
    up, down = regulation_need(imbalance, swing * net_swing)
    netted = net_imbalances(surplus=down, deficit=up, room=room)
    up, down = up - netted.sum(axis=1), down - netted.sum(axis=2)
    if not net_swing:
        return netted, *regulation_need(down - up, swing)
    return netted, up * (up > TINY), down * (down > TINY)
