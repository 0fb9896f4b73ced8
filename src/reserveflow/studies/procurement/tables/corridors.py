"""Flows, and the capacity held for reserve."""

import numpy as np
import pandas as pd

from reserveflow.market.results.price_setters import NOISE
from reserveflow.studies.procurement.tables.case import Solved, joined, stacked
from reserveflow.system.tables import WAYS


def _reserved_share(solved: Solved) -> pd.DataFrame:
    """Hours x corridors between areas: the larger of the two ways' held shares of NTC."""
    if not solved.schedule.services:
        return pd.DataFrame(index=solved.schedule.times)
    shares = []
    for way in WAYS:
        held = solved.schedule[f"held_{way}"]
        ntc = solved.system.limits(way, held.index)[held.columns]
        shares.append((held / ntc).where(held > NOISE, 0.0))
    return np.maximum(*shares)


def corridors(solved: Solved) -> pd.DataFrame:
    schedule, table = solved.schedule, solved.system.corridors
    flow, share = schedule["flow"], _reserved_share(solved)
    table = table.drop(columns=["loss", "from_hub", "to_hub"]).assign(mean_flow=flow.mean())
    full = pd.DataFrame(False, flow.index, flow.columns)
    for way, sign in zip(WAYS, (1, -1), strict=True):
        held = schedule.series.get(f"held_{way}", flow * 0).reindex_like(flow).fillna(0.0)
        ntc = solved.system.limits(way, flow.index)
        table[f"ntc_{way}"] = ntc.mean()
        full |= sign * flow + schedule.room(way, flow.columns) > ntc - NOISE
        value = schedule.series.get(f"reservation_value_{way}", flow * np.nan)
        table = table.assign(**{f"held_{way}": held.mean(), f"value_{way}": value.mean()})
    reserved = (share > 0).mean().reindex(table.index, fill_value=0.0)
    return table.assign(
        share_of_hours_full=full.mean(), share_of_hours_reserved=reserved
    ).reset_index()


def _between_regions(solved: Solved) -> pd.DataFrame:
    share, region = _reserved_share(solved), solved.system.zones["region"]
    ends = solved.system.corridors.loc[share.columns]
    return share.loc[:, ends["from_zone"].map(region) != ends["to_zone"].map(region)]


def reservation_duration(solved: Solved) -> pd.DataFrame:
    """The reserved share that is reached in each share of the hours."""
    share, hours = _between_regions(solved), np.linspace(0, 1, 201)
    if share.empty:
        return joined([], ["corridor", "share_of_hours", "reserved_share"])
    curve = share.quantile(1 - hours, interpolation="nearest").set_axis(hours)
    table = stacked("corridor", reserved_share=curve).rename(columns={"time": "share_of_hours"})
    return table[["corridor", "share_of_hours", "reserved_share"]].sort_values(
        "corridor", kind="stable"
    )


def daily_reservation(solved: Solved) -> pd.DataFrame:
    share = _between_regions(solved)
    if share.empty:
        return joined([], ["time", "corridor", "reserved_share"])
    return stacked("corridor", reserved_share=solved.daily(share).mean())
