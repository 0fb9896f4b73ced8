"""The prices of redispatch and activation (equations 25 to 34)."""

import numpy as np
from numpy.typing import ArrayLike

from reserveflow.solver.problem import Floats

CEILING = 0.9
"""The dearest offer as a share of rationing: low enough to stay cheaper after losses."""
TIE_BREAK = 0.001
"""EUR/MWh on any change, so that nothing moves for nothing. It is in no reported cost."""


def offer_price(
    direction: str, *, cost: ArrayLike, price: Floats, mark_up: ArrayLike, rationing: float
) -> Floats:
    """up = max(cost, price) x mark_up, down = min(cost, price) / mark_up

    The margin is taken on the absolute value, so that it keeps its sign at negative prices.
    """
    factor = np.asarray(mark_up, dtype=float)
    if direction == "up":
        base, margin = np.maximum(cost, price), factor - 1
    else:
        base, margin = np.minimum(cost, price), 1 / factor - 1
    return np.minimum(base + margin * np.abs(base), CEILING * rationing)


def shut_down_price(price: Floats) -> Floats:
    """Shut-down refunds nothing, and pays the zone's price where that is negative."""
    return np.minimum(price, 0.0)
