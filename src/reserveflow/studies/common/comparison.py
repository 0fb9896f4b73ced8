"""Rows of comparison.csv: a published figure beside ours."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd


class Finding(NamedTuple):
    """One metric. `published` is NaN where the paper gives no number; `note` then quotes it."""

    metric: str
    unit: str
    published: float
    ours: float
    note: str = ""


def comparison_table(study: str, findings: Iterable[Finding]) -> pd.DataFrame:
    """One study's part of comparison.csv."""
    table = pd.DataFrame(list(findings), columns=list(Finding._fields))
    return table.assign(study=study)[["study", *Finding._fields]]
