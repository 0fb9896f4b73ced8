"""The procurement study's welfare.csv, for whoever sums it up."""

import pandas as pd

PARTIES = ["consumers", "producers", "congestion_rent", "tso", "penalty", "extra_cost"]


def total_welfare(welfare: pd.DataFrame) -> pd.Series:
    """Over all parties, by case and country."""
    return welfare.set_index(["case", "country"]).filter(PARTIES).sum(axis="columns")
