"""Whether penalties, more than prices, set a stage's cost."""

import pandas as pd

TOLERATED = 0.05
"""The share of a cost that may be penalties before the log and the report say so."""


def penalty_share(table: pd.DataFrame, stage: str) -> float:
    """The largest share of penalties in the cost of `stage`, over the rows of balancing.csv.

    Where refunds outweigh the rest of the cost, it counts as all of it.
    """
    penalty = table[f"{stage}_penalty"]
    shares = penalty / table[f"{stage}_cost"].clip(lower=penalty)
    return float(shares.where(penalty >= 1.0, 0.0).max())
