"""The small tables under data/."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from reserveflow.workflow.paths import DATA


def read_data(name: str, *, index: str | None = None, folder: Path = DATA) -> pd.DataFrame:
    """The table `<folder>/<name>.csv`. Only an empty cell is missing."""
    return pd.read_csv(
        folder / f"{name}.csv", index_col=index, keep_default_na=False, na_values=[""]
    )


def added_zones(countries: Sequence[str]) -> pd.DataFrame:
    """Each country that the plan adds is one zone and one area."""
    table = read_data("countries", index="country").loc[list(countries)]
    table = table[["region", "grid", "node", "lon", "lat"]].reset_index()
    return table.assign(zone=table["country"], area=table["country"])


def in_shares(values: pd.Series, groups: pd.Series | list[pd.Series]) -> pd.Series:
    """Each value as a share of its group's sum."""
    return values / values.groupby(groups).transform("sum")


def with_licences(rows: list[tuple[str, str, str, str]]) -> pd.DataFrame:
    """Provenance from rows of input, status, source and note. Downloads get their licence."""
    table = pd.DataFrame(rows, columns=["input", "status", "source", "note"])
    return table.join(read_data("sources", index="id")[["licence", "sha256"]], on="source")
