"""The thesis's figures beside ours. data/thesis_results.csv says where ours are found."""

import math

import pandas as pd

from reserveflow.studies.common.comparison import Finding, comparison_table
from reserveflow.workflow.paths import DATA

PUBLISHED = DATA / "thesis_results.csv"
_YEAR = 8760


def _ours(table: pd.DataFrame, where: str, column: str) -> float:
    """The sum of `column` over the rows that `where` picks; `a/b` divides two such sums."""
    for condition in filter(None, where.split(";")):
        name, value = condition.split("=")
        table = table[table[name] == value]
    sums = [table[name].sum(min_count=1) for name in column.split("/")]
    return sums[0] if len(sums) == 1 else sums[0] / (sums[1] or math.nan)


def compare_with_thesis(tables: dict[str, pd.DataFrame], *, own_system: bool) -> pd.DataFrame:
    """Ours is left empty for a user's own system, and for a case or stage that did not run."""
    hours = int(tables["costs"]["hours"].iloc[0])
    caveat = f"Ours covers {hours} hours, not a year. " if hours < _YEAR else ""
    if own_system:
        caveat = "Not compared: this run has another system. "
    findings = []
    for row in pd.read_csv(PUBLISHED, keep_default_na=False).itertuples():
        ours = (
            math.nan if own_system else _ours(tables[row.table], row.where, row.column) * row.scale
        )
        note = f"{caveat}{row.source}. {row.note}".strip()
        findings.append(Finding(row.metric, row.unit, row.published, ours, note))
    return comparison_table("procurement", findings)
