"""The back-test's prices against the procurement study's table of the same case."""

import pandas as pd

from reserveflow.studies.common.verdict import verdicts, worst

TOLERANCE = 1e-4
"""EUR/MWh: the last digit of both tables."""


def _difference(prices: pd.DataFrame, market: pd.DataFrame, case: str) -> float:
    keys = list(prices.columns.intersection(["time", "product", "direction"]))
    own = prices.set_index(keys)
    rows = market[(market["case"] == case) & (market.get("product") != "fcr")]
    return worst((own - rows.drop(columns="case").set_index(keys)).abs())


def audit(
    *,
    prices: pd.DataFrame,
    market: pd.DataFrame,
    case: str,
    reserve: tuple[pd.DataFrame, pd.DataFrame] | None = None,
) -> pd.DataFrame:
    """`prices` is backtest_prices.csv and `market` energy_prices.csv. `reserve` has their twins."""
    checks = {("prices_are_the_markets", "EUR/MWh"): (prices, market)}
    if reserve and len(reserve[0]):
        checks["reserve_prices_are_the_markets", "EUR/MW/h"] = reserve
    return verdicts(
        (f"backtest {case}", check, _difference(*tables, case), TOLERANCE, unit)
        for (check, unit), tables in checks.items()
    )
