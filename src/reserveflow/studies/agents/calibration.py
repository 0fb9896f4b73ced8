"""The German ladder and swing of data/agents/, from a year of activated reserve.

The measurements have a row per quarter-hour, with the mean MW and the mean price of each product
and direction: `aFRR_up_MW`, `aFRR_up_price`, and likewise for `mFRR` and `down`.
"""

import numpy as np
import pandas as pd

from reserveflow.studies.agents.netting import regulation_need

PRODUCTS = ("aFRR", "mFRR")
SWINGS = range(0, 1001, 10)
DAY_AHEAD_2019 = 37.67
"""EUR/MWh: Germany's mean day-ahead price of 2019 (RTE, Bilan électrique 2019)."""


def fit_swing(measured: pd.DataFrame) -> int:
    """The swing, to 10 MW, whose ramp best gives the smaller direction, by least squares.

    Only automatic reserve follows the imbalance within a quarter-hour, so manual is left out.
    """
    up, down = (measured[f"aFRR_{direction}_MW"].to_numpy(float) for direction in ("up", "down"))

    def misfit(swing: int) -> float:
        need, _ = regulation_need(down - up, np.array(swing))
        return float(np.square(need - up).sum())

    return min(SWINGS, key=misfit)


def fit_ladder(
    measured: pd.DataFrame, direction: str, *, volume: float, bids: int, shift: float
) -> tuple[float, float]:
    """The first and the last price of a straight ladder of equal bids, moved by `shift` EUR/MWh.

    If the bid at x MW asks a + b x, then V MW cost a + b V / 2 on average. Least squares fits that
    to the measured mean prices, weighted by volume, so the line gives the year's total payments.
    """
    activated, prices = (
        measured[[f"{product}_{direction}_{column}" for product in PRODUCTS]].to_numpy(float)
        for column in ("MW", "price")
    )
    mw, paid = activated.sum(axis=1), (activated * prices).sum(axis=1)
    mw, paid = mw[mw > 0], paid[mw > 0]
    slope, start = np.polyfit(mw / 2, paid / mw, deg=1, w=np.sqrt(mw))
    middle = volume / bids / 2
    return start + shift + slope * middle, start + shift + slope * (volume - middle)
