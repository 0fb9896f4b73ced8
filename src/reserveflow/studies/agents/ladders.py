"""Bid ladders as tables of `area, direction, volume, price`."""

import numpy as np
import pandas as pd

from reserveflow.studies.agents.market import SIGNS, TINY

COLUMNS = ["area", "direction", "volume", "price"]
LADDER = ["area", "direction"]


def spread_bids(rows: pd.DataFrame) -> pd.DataFrame:
    """Cut each row into `bids` equal bids, priced evenly from `price` to `last_price`."""
    rows = rows.reset_index(drop=True)
    bids = rows.loc[rows.index.repeat(rows["bids"].astype(int))]
    along = bids.groupby(level=0).cumcount() / (bids["bids"] - 1).clip(lower=1)
    rise = bids["last_price"].fillna(bids["price"]) - bids["price"]
    bids = bids.assign(volume=bids["volume"] / bids["bids"], price=bids["price"] + along * rise)
    return bids[COLUMNS].reset_index(drop=True)


def in_merit_order(bids: pd.DataFrame) -> pd.DataFrame:
    """The bids that have a volume, each ladder from its best bid to its worst."""
    bids = bids.assign(cost=bids["price"] * bids["direction"].map(SIGNS))
    ordered = bids[bids["volume"] > TINY].sort_values([*LADDER, "cost"], kind="stable")
    return ordered[COLUMNS].reset_index(drop=True)


def merge_bids(ladders: pd.DataFrame, *, max_bids: int) -> pd.DataFrame:
    """Merge each longer ladder into `max_bids` bids, keeping its volume and its value.

    Bid i ends at (i / max_bids)^2 of the volume, so the start, which most rounds use, stays fine.
    """
    merged = []
    for (area, direction), bids in ladders.groupby(LADDER, sort=False):
        if len(bids) > max_bids:
            ends = np.r_[0, bids["volume"].cumsum()]
            values = np.r_[0, (bids["volume"] * bids["price"]).cumsum()]
            edges = ends[-1] * np.linspace(0, 1, max_bids + 1) ** 2
            price = (np.diff(np.interp(edges, ends, values)) / np.diff(edges)).round(6)
            bids = pd.DataFrame(
                {"area": area, "direction": direction, "volume": np.diff(edges), "price": price}
            )
        merged.append(bids)
    return pd.concat(merged, ignore_index=True)


def split_national_share(ladders: pd.DataFrame, national: pd.Series) -> pd.DataFrame:
    """Add `shared`, which is false for each area's first `national` MW. A bid across is cut."""
    before = ladders.groupby(LADDER)["volume"].cumsum() - ladders["volume"]
    kept = (ladders["area"].map(national) - before).clip(lower=0, upper=ladders["volume"])
    parts = [
        ladders.assign(volume=kept, shared=False),
        ladders.assign(volume=ladders["volume"] - kept, shared=True),
    ]
    bids = pd.concat(parts).sort_index(kind="stable")
    return bids[bids["volume"] > TINY].reset_index(drop=True)
