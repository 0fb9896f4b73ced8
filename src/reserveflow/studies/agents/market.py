"""The inputs of the study, and the six arrangements."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

SIGNS = {"up": 1, "down": -1}
"""Sign x price is a bid's cost to the TSO, so it rises along either ladder."""
REGULATION_PRICING = ("marginal", "pay_as_bid")
IMBALANCE_PRICING = ("single", "dual", "average")
TINY = 1e-7
"""MW that count as none."""


@dataclass(frozen=True)
class Market:
    """Areas with their ladders and borders. MW and EUR/MWh."""

    areas: pd.DataFrame
    """The columns of areas.csv, indexed by area."""
    borders: pd.DataFrame
    """The columns of borders.csv."""
    ladders: pd.DataFrame
    """`area, direction, volume, price`: a row per bid, each ladder in merit order."""
    flows: pd.DataFrame | None = None
    """Scheduled flow from `from_area`: a row per round, a column per border. None to draw it."""
    limits: np.ndarray | None = None
    """Rounds of `flows` x (forward, backward) x borders, in place of the borders' capacities."""


class Arrangement(NamedTuple):
    """How the areas work together."""

    netting: bool
    bids: Literal["home", "chosen", "pooled", "common"]
    """Who may activate a bid: its area, the one its bidder chose, the one that took it, or any."""
    regional_price: bool = False


ARRANGEMENTS = {
    "separate": Arrangement(netting=False, bids="home"),
    "netting": Arrangement(netting=True, bids="home"),
    "bsp_tso": Arrangement(netting=False, bids="chosen"),
    "voluntary_pool": Arrangement(netting=False, bids="pooled"),
    "energy_trading": Arrangement(netting=True, bids="common"),
    "common_merit_order": Arrangement(netting=True, bids="common", regional_price=True),
}
REFERENCE = "separate"


def border_names(borders: pd.DataFrame) -> list[str]:
    """`<from_area>-<to_area>` for each border."""
    return [f"{a}-{b}" for a, b in zip(borders["from_area"], borders["to_area"], strict=True)]
