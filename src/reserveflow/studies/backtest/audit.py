"""The back-test's prices against the procurement study's table of the same case."""

import pandas as pd

from reserveflow.studies.common.verdict import verdicts, worst

TOLERANCE = 1e-4
"""EUR/MWh: the last digit of both tables."""


def audit(*, prices: pd.DataFrame, market: pd.DataFrame, case: str) -> pd.DataFrame:
    """`prices` is backtest_prices.csv and `market` energy_prices.csv."""
    own = prices.set_index("time")
    cleared = market[market["case"] == case].drop(columns="case").set_index("time")
    difference = worst((own - cleared).abs())
    return verdicts(
        [(f"backtest {case}", "prices_are_the_markets", difference, TOLERANCE, "EUR/MWh")]
    )
