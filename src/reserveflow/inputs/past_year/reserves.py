"""What each area of a past year buys: the thesis's FRR, or the volumes of today's markets."""

import pandas as pd

from reserveflow.inputs.common.tables import in_shares, read_data
from reserveflow.inputs.past_year.published.clock import CET
from reserveflow.inputs.past_year.record import DANISH_LOAD, Record
from reserveflow.system.tables import DIRECTIONS, requirement_column

UPWARD_ONLY = ("FI", "DK1", "DK2")
"""Assumption: these areas bought no downward capacity."""
NIGHT = range(1, 5)
"""The hours of the local day in which the Nordic market once bought no aFRR."""


def thesis_requirements(zones: pd.DataFrame) -> pd.DataFrame:
    areas = zones.drop_duplicates("area").set_index("area")["country"]
    up = areas.map(read_data("europe/countries", index="country")["requirement"])
    up = up * pd.Series(DANISH_LOAD).reindex(up.index, fill_value=1.0)
    return pd.DataFrame({"up": up, "down": up.mask(up.index.isin(UPWARD_ONLY), 0)}).reset_index()


def market_tables(record: Record) -> dict[str, pd.DataFrame]:
    """Each zone is an area. A row of the data holds from its `start` until its place's next."""
    zones, local = record.zones, record.hours.tz_localize("UTC").tz_convert(CET).tz_localize(None)
    weights = {"load": record.load.mean(), "reservoirs": zones["reservoir_gwh"]}
    table = read_data("backtest/reserves")
    table["start"] = pd.to_datetime(table["start"]).fillna(pd.Timestamp(0))
    hourly: dict[tuple[str, str, str], pd.Series] = {}
    for row in table.sort_values("start", kind="stable").itertuples():
        inside = zones.index[(zones.index == row.place) | (zones["country"] == row.place)]
        shares = in_shares(weights[str(row.split_by)][inside], zones["country"][inside])
        bought = ~local.hour.isin(NIGHT) | bool(row.at_night)
        for zone, share in shares.items():
            for direction in DIRECTIONS:
                key = str(zone), str(row.product), direction
                before = hourly.get(key, pd.Series(0.0, record.hours))
                hourly[key] = before.mask(
                    local >= row.start, share * getattr(row, direction) * bought
                )
    mw = pd.DataFrame(hourly).rename_axis(columns=["area", "product", None]).round(1)
    varying = mw.loc[:, mw.nunique() > 1]
    return {
        "zones": zones.assign(area=zones.index),
        "requirements": mw.mean().round(1).unstack().reset_index(),
        "hourly_requirements": varying.set_axis([requirement_column(*c) for c in varying], axis=1),
    }
