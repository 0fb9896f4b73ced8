"""The plan's corridors, and trade with the countries outside."""

import numpy as np
import pandas as pd

from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.tyndp.zoning import SOUTHERN_OUTPUT, Zoning

PRICE_CURVE = {0.0: 0.0, 0.15: 0.0, 0.7: 1.0, 0.95: 1.3, 1.0: 2.5}
"""Assumption: a neighbour's price over a combined cycle's cost, by the rank of our net load."""
PRICE_STEPS = (0.55, 0.85, 1.15, 1.45)
"""Assumption: each quarter of a border trades at this share of that price."""


def _borders(zoning: Zoning) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Those between the modelled nodes, and each node's sum of all others."""
    table, nodes = zoning.figures.borders, zoning.zones["node"]
    starts, ends = (table[side].isin(nodes) for side in ("start", "end"))
    turned = table.assign(start=table["end"], there=table["back"], back=table["there"])
    outside = pd.concat([table[starts & ~ends], turned[ends & ~starts]])
    inner = table[starts & ends]
    inner = inner.set_axis(inner["start"] + "-" + inner["end"])
    return inner, outside.groupby("start")[["there", "back"]].sum()


def _unlisted(borders: pd.DataFrame, zones: pd.DataFrame) -> pd.DataFrame:
    """A corridor for each border of an added country. It is AC within a synchronous grid."""
    zone_of = zones.reset_index().drop_duplicates("node").set_index("node")["zone"]
    start, end = (borders[side].map(zone_of) for side in ("start", "end"))
    kind = np.where(start.map(zones["grid"]) == end.map(zones["grid"]), "AC", "DC")
    table = pd.DataFrame({"from_zone": start, "to_zone": end, "type": kind})
    return table.assign(share_forward=1.0, share_backward=1.0).reset_index(names="border")


def corridors(zoning: Zoning) -> pd.DataFrame:
    """The plan has nothing inside southern Norway, so the back-test's NTCs hold there."""
    table, borders, zones = read_data("plan/corridors"), _borders(zoning)[0], zoning.zones
    table = pd.concat([table, _unlisted(borders.drop(table["border"]), zones)], ignore_index=True)
    borders = borders.loc[table["border"]]
    along = table["from_zone"].map(zones["node"]).to_numpy() == borders["start"].to_numpy()
    there, back = borders["there"].to_numpy(), borders["back"].to_numpy()
    table["ntc_forward"] = table["share_forward"] * np.where(along, there, back)
    table["ntc_backward"] = table["share_backward"] * np.where(along, back, there)
    past = read_data("backtest/corridors")
    inside = past[past[["from_zone", "to_zone"]].isin(list(SOUTHERN_OUTPUT)).all(axis="columns")]
    table = pd.concat([inside, table])
    return table.set_axis(table["from_zone"] + "-" + table["to_zone"])


def neighbours(
    zoning: Zoning, net_load: pd.DataFrame, gas_cost: float, floor: float
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Their table and their hourly prices.

    Neighbours share our weather, so they are cheap when the bordering zone has much wind and sun,
    and dear when it is short. Their price rises in steps with what we import.
    """
    rows, prices, zones = {}, {}, zoning.zones
    for border in _borders(zoning)[1].itertuples():
        zone = zones.index[zones["node"] == border.Index][0]
        rank = net_load[zone].rank(pct=True)
        price = gas_cost * np.interp(rank, list(PRICE_CURVE), list(PRICE_CURVE.values()))
        for number, step in enumerate(PRICE_STEPS, start=1):
            name, parts = f"{zone} neighbours {number}", len(PRICE_STEPS)
            prices[name] = np.maximum(step * price, floor)
            rows[name] = {"zone": zone, "price": round(prices[name].mean(), 2)}
            rows[name] |= {"import_max": border.back / parts, "export_max": border.there / parts}
    table = pd.DataFrame.from_dict(rows, orient="index")
    return table, pd.DataFrame(prices, net_load.index).round(2)
