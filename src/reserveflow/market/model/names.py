"""Names in the PyPSA network and its model that several modules need."""

import pandas as pd

OUTPUT, ONLINE, START, STOP = (f"Generator-{name}" for name in ("p", "online", "start", "stop"))
FLOW = "Link-p"
BALANCE = "Bus-nodal_balance"

SHEDDING = "load shedding"
LOSSES = "losses"
NEIGHBOUR = "neighbour"
BIDS = "free-standing bids"
LARGEST_LOSS = 1e5
"""MW in a zone. No loss can reach it, so the market's own constraint sets the loss."""


def shedding_names(zones: pd.Index) -> pd.Index:
    """The generators that stand for shed load."""
    return zones + f" {SHEDDING}"


def loss_names(zones: pd.Index) -> pd.Index:
    """The generators whose negative output stands for the losses that each zone covers."""
    return zones + f" {LOSSES}"
