"""From capacity by market node to capacity by zone and technology class."""

import numpy as np
import pandas as pd

from reserveflow.inputs.common.tables import in_shares, read_data


def _by_load(zones: pd.DataFrame, *, carrier: str, load: pd.Series) -> pd.DataFrame:
    """Shares for a carrier without known sites: its typical class, spread like annual load."""
    share = in_shares(load[zones.index], zones["node"])
    if carrier == "solar":
        of_area = zones["area"].map(read_data("europe/german_areas", index="area")["solar_share"])
        share = (of_area * in_shares(load[zones.index], zones["area"])).fillna(share)
    classes = read_data("europe/classes", index="carrier")
    typical = classes.loc[classes["typical"], "technology"].get(carrier, carrier)
    return zones[["node"]].assign(carrier=carrier, technology=typical, share=share).reset_index()


def site(capacity: pd.DataFrame, *, zones: pd.DataFrame, load: pd.Series) -> pd.DataFrame:
    """Rows of `zone`, `carrier`, `technology` and `capacity` that sum to each node's capacity."""
    known = read_data("europe/siting")
    rows = []
    for carrier, by_node in capacity.items():
        sites = known[known["carrier"] == carrier]
        elsewhere = _by_load(zones, carrier=carrier, load=load)
        shares = pd.concat(
            [sites, elsewhere[~elsewhere["node"].isin(sites["node"])]], ignore_index=True
        )
        mw = in_shares(shares["share"], shares["node"]) * shares["node"].map(by_node)
        rows.append(shares.assign(capacity=mw)[mw > 0])
    return pd.concat(rows, ignore_index=True)[["zone", "carrier", "technology", "capacity"]]


def _merge_area(fleet: pd.DataFrame, *, below: float) -> pd.DataFrame:
    """Merge the rows of one carrier in one area, smallest first."""
    fleet = fleet.copy()
    while len(fleet) > 1 and fleet["capacity"].min() < below:
        sliver = fleet.loc[fleet["capacity"].idxmin()]
        fleet = fleet.drop(index=sliver.name)
        class_distance = (fleet["rank"] - sliver["rank"]).abs()
        order = np.lexsort([-fleet["capacity"], class_distance, fleet["zone"] != sliver["zone"]])
        fleet.loc[fleet.index[order[0]], "capacity"] += sliver["capacity"]
    return fleet


def merge_slivers(fleet: pd.DataFrame, *, zones: pd.DataFrame, below: float) -> pd.DataFrame:
    """Move each thermal or hydro row of under `below` MW into another of its carrier.

    It joins the nearest class in its zone, or else in its area. Nothing leaves an area, so
    every area keeps all the reserve that it can offer. Wind and solar stay where they are.
    """
    classes = pd.Index(read_data("europe/classes")["technology"])
    fleet = fleet.assign(rank=classes.get_indexer(fleet["technology"]))
    merged = [
        _merge_area(rows, below=0 if carrier in ("onwind", "offwind", "solar") else below)
        for (_, carrier), rows in fleet.groupby([fleet["zone"].map(zones["area"]), "carrier"])
    ]
    fleet = pd.concat(merged).assign(place=lambda rows: zones.index.get_indexer(rows["zone"]))
    return fleet.sort_values(["place", "rank", "carrier"]).drop(columns=["place", "rank"])
