"""Normal inflow by bidding zone, as a share of the PECD's by market node."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from reserveflow.inputs.past_year.record import read_zones


def inflow_shares(inflows: Iterable[pd.DataFrame], by_node: pd.DataFrame) -> pd.DataFrame:
    """share = the zone's part of its node in the month x the node's mean / the PECD's mean

    `inflows` are hourly years by zone. A month is pooled with its two neighbours. So the lowland
    zones of southern Norway get their water in winter and spring, and the mountains in summer.
    """
    inflow = pd.concat(inflows)
    node = read_zones()["node"][inflow.columns]
    monthly = inflow.groupby(inflow.index.month.rename("month")).mean()
    pooled = monthly + np.roll(monthly, 1, axis=0) + np.roll(monthly, -1, axis=0)
    part = pooled / pooled.T.groupby(node).transform("sum").T
    level = inflow.mean().groupby(node).transform("sum") / node.map(by_node.mean())
    return (part * level).round(3)
