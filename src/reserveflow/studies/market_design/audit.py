"""Rechecks of the market design study's tables."""

import pandas as pd

from reserveflow.studies.common.verdict import verdicts

TOLERANCE = 1e-6
_LEAST_COST = 10_000
"""EUR against which a smaller cost is measured, so that a cent is always within the tolerance."""


def audit(*, sweep: pd.DataFrame, by_hour: pd.DataFrame) -> pd.DataFrame:
    """In sample no design may beat the stochastic one. The violation is relative to its cost."""
    rows = []
    for case, table, key in (("sweep", sweep, "penetration"), ("hours", by_hour, "time")):
        cost = table.pivot(index=key, columns="design", values="expected_cost")
        excess = cost["stochastic"] - cost.min(axis="columns", skipna=False)
        worst = (excess / cost["stochastic"].abs().clip(lower=_LEAST_COST)).max(skipna=False)
        rows.append((f"market_design {case}", "stochastic_is_cheapest", worst, TOLERANCE, "share"))
    return verdicts(rows)
