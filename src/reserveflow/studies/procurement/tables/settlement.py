"""Prices in the hours when load relief acts.

That step takes out of the load exactly what one case shed. In those hours that case then sits
right at its limit, and any other a few MW above or below it, so its duals jump between a fuel
cost and the shedding price by chance. That would move billions between consumers and
producers. Real demand response would set the price in every case, and so it does here.
"""

from dataclasses import replace

import pandas as pd

from reserveflow.market.results.price_setters import NOISE
from reserveflow.market.results.schedule import Schedule

_PRICES = ("price", "provider_price", "exchange_price", "reservation_value")


def response_prices(before: Schedule, zones: pd.Index) -> dict[str, pd.DataFrame]:
    """All prices of `before`, in the hours when it sheds load in `zones`."""
    acts = before["shed"][zones].sum(axis="columns") > NOISE
    return {name: table[acts] for name, table in before.series.items() if name.startswith(_PRICES)}


def settled(schedule: Schedule, prices: dict[str, pd.DataFrame]) -> Schedule:
    """`schedule` at those prices. A case without reserves is not at the limit: it keeps its own."""
    if not schedule.services:
        return schedule
    series = dict(schedule.series)
    for name in prices.keys() & series.keys():
        series[name] = series[name].copy()
        series[name].update(prices[name])
    return replace(schedule, series=series)
