"""The small tables under data/."""

from pathlib import Path

import pandas as pd

from reserveflow.workflow.paths import DATA


def read_data(name: str, *, index: str | None = None, folder: Path = DATA) -> pd.DataFrame:
    """The table `<folder>/<name>.csv`. Only an empty cell is missing."""
    return pd.read_csv(
        folder / f"{name}.csv", index_col=index, keep_default_na=False, na_values=[""]
    )


def in_shares(values: pd.Series, groups: pd.Series | list[pd.Series]) -> pd.Series:
    """Each value as a share of its group's sum."""
    return values / values.groupby(groups).transform("sum")
