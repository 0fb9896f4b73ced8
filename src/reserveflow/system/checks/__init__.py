"""Checks of system tables. Each yields the table at fault, and the cause with its remedy."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.reading.problems import listed

Findings = Iterator[tuple[str, str]]


def flag(table: str, wrong: pd.Series, message: str) -> Findings:
    """One finding that names the rows for which `wrong` is true, if there are any."""
    if wrong.any():
        yield table, f"{listed(wrong.index[wrong.to_numpy()].unique())}: {message}"
