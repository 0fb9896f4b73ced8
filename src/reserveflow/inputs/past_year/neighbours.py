"""Trade with outside neighbours: as it was observed, and their response to our price."""

import numpy as np
import pandas as pd

from reserveflow.config.backtest import Calibration
from reserveflow.inputs.past_year.layout import BY_HOUR
from reserveflow.inputs.past_year.record import Record
from reserveflow.inputs.past_year.thermal import hourly_costs

GAS_EFFICIENCY = 0.55
"""Assumption: of the gas plant to whose running cost the neighbours' prices refer."""
STEPS = np.array([-0.75, -0.25, 0.25, 0.75])


def _prices(record: Record, zone: str, calibration: Calibration) -> pd.DataFrame:
    """price = gas cost (level + swing x the zone's net load in standard deviations + step)

    Neighbours share our weather, so they are cheap when the zone has much wind and sun.
    """
    gas = hourly_costs(record, "DE", "gas", calibration, efficiency=GAS_EFFICIENCY).running
    given = record.generation.filter(items=[f"{zone} {carrier}" for carrier in BY_HOUR])
    net_load = record.load[zone] - given.sum(axis="columns")
    tightness = (net_load - net_load.mean()) / (net_load.std() or 1.0)
    share = calibration.neighbour_price + calibration.neighbour_swing * tightness
    return pd.DataFrame(
        {
            f"{zone} neighbours {number}": gas * (share + calibration.neighbour_spread * step)
            for number, step in enumerate(STEPS, start=1)
        }
    )


def neighbour_tables(
    record: Record, calibration: Calibration
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Their table, their fixed trade and their hourly prices.

    A zone's trade may leave the observed one by `neighbour_response` of its weekly range. That
    band is moved where it would reach beyond the week's lowest or highest trade.
    """
    trade, prices = record.trade, [pd.DataFrame(index=record.hours)]
    zones = trade.columns.str.split("-").str[0]
    tables = [pd.DataFrame({"zone": zones}, trade.columns)]
    for zone, observed in trade.T.groupby(zones, sort=False).sum().iterrows():
        week = observed.groupby(observed.index.to_period("W"))
        low, high = week.transform("min"), week.transform("max")
        if band := calibration.neighbour_response * (high - low).median():
            room = np.minimum(band, (high - low) / 2)
            prices.append(own := _prices(record, str(zone), calibration))
            trade[own.columns[0]] = observed.clip(low + room, high - room) - observed
            size = round(band / len(STEPS), 1)
            limits = {"zone": zone, "import_max": size, "export_max": size}
            tables.append(pd.DataFrame(limits | {"price": own.mean().round(2)}))
    return pd.concat(tables), trade.round(1), pd.concat(prices, axis=1, sort=False).round(2)
