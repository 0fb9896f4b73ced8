"""One service's offers as arrays: each provider's steps, in the order of their prices."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.solver.problem import Floats, Integers
from reserveflow.system.tables import System


@dataclass(frozen=True)
class Ladders:
    """A spell is a run of the system's steps in which no offer begins or ends."""

    providers: pd.Index
    """Those that hold no more than their steps."""
    owner: pd.Series
    """The provider of each step, by the step's name."""
    spell: Integers
    volume: Floats
    """Spells x steps, as is `price`."""
    price: Floats

    def at(self, rows: slice) -> tuple[Floats, Floats]:
        return self.volume[self.spell[rows]], self.price[self.spell[rows]]


def _when(system: System, offers: pd.DataFrame, blocks: pd.DataFrame) -> pd.DataFrame:
    """The positions of the `first` step of each offer, and of the one at which it is `over`.

    Without `hours`, it holds through its block, unless its provider offers step by step there.
    """
    count, starts = len(system.times), blocks.to_numpy()
    first = (offers["time"] - system.times[0]) / pd.Timedelta(hours=1) * system.per_hour
    first, area = first.round(), blocks.columns.get_indexer(offers["area"])
    at = first.fillna(0).clip(0, count - 1).to_numpy(int)
    ends = np.array([column.searchsorted(column, side="right") for column in starts.T]).T
    start, end = pd.Series(starts[at, area], offers.index), pd.Series(ends[at, area], offers.index)
    in_block = offers["hours"].isna() & first.between(start, count - 1)
    block = first[in_block].groupby([offers["provider"], start])
    earliest, latest = (block.transform(edge).reindex(offers.index) for edge in ("min", "max"))
    if (late := earliest > start.clip(lower=0)).any():
        provider, product, time = offers.loc[late.idxmax(), ["provider", "product", "time"]]
        raise InputError(
            f"reserve_offers.csv: {provider!r} offers at {time:%Y-%m-%d %H:%M} UTC, which is "
            f"within a reserve block. Give the block's start, or set `products.{product}.timezone`."
        )
    over = (first + offers["hours"] * system.per_hour).fillna(
        end.where(latest == earliest, first + 1)
    )
    spans = pd.DataFrame({"first": first.fillna(0), "over": over.fillna(count)})
    return spans.round().clip(0, count).astype(int)


def make_ladders(system: System, offers: pd.DataFrame, blocks: pd.DataFrame) -> Ladders:
    """`offers` are rows of reserve_offers with a `provider` and its `area`."""
    if offers.empty:
        nobody, nothing = pd.Index([], dtype="str"), np.zeros((1, 0))
        return Ladders(
            nobody, nobody.to_series(), np.zeros(len(system.times), int), nothing, nothing
        )
    offers = offers.reset_index(drop=True)
    providers, when = pd.Index(offers["provider"].unique()), _when(system, offers, blocks)
    edges = np.unique(np.r_[0, when.to_numpy().ravel(), len(system.times)])
    first, over = (edges.searchsorted(when[edge]) for edge in ("first", "over"))
    held = offers.loc[offers.index.repeat(over - first), ["provider", "price", "volume"]]
    held["spell"] = first[held.index] + held.groupby(level=0).cumcount().to_numpy()
    steps = held[held["volume"] > 0].groupby(["provider", "spell", "price"], as_index=False).sum()
    rank = steps.groupby(["provider", "spell"]).cumcount()
    steps["name"] = steps["provider"] + " " + (rank + 1).astype("str")
    owner = steps.drop_duplicates("name").set_index("name")["provider"]
    volume, price = np.zeros((2, len(edges) - 1, len(owner)))
    at = steps["spell"].to_numpy(int), owner.index.get_indexer(steps["name"])
    volume[at], price[at] = steps["volume"], steps["price"]
    spell = edges.searchsorted(np.arange(len(system.times)), side="right") - 1
    return Ladders(providers, owner, spell, volume, price)
