"""Rechecks of the market design study's tables."""

import pandas as pd

from reserveflow.studies.common.verdict import verdicts

TOLERANCE = 1e-6
_MW = 1e-3
_LEAST_COST = 10_000
"""EUR against which a smaller cost is measured, so that a cent is always within the tolerance."""


def _beaten(table: pd.DataFrame, key: str) -> float:
    """In sample no design may beat the stochastic one. The violation is relative to its cost."""
    cost = table.pivot(index=key, columns="design", values="expected_cost")
    excess = cost["stochastic"] - cost.min(axis="columns", skipna=False)
    return (excess / cost["stochastic"].abs().clip(lower=_LEAST_COST)).max(skipna=False)


def _requirements_differ(table: pd.DataFrame, key: str) -> float:
    """Reserve and shortfall add up to the same requirements in both designs that go by area."""
    met = table.assign(total=table["reserve_up"] + table["reserve_down"] + table["shortfall"])
    total = met.pivot(index=key, columns="design", values="total")
    return (total["co_optimised_by_area"] - total["sequential"]).abs().max(skipna=False)


def audit(*, sweep: pd.DataFrame, by_hour: pd.DataFrame) -> pd.DataFrame:
    """The study's rows of audit.csv."""
    rows = []
    for part, table, key in (("sweep", sweep, "penetration"), ("hours", by_hour, "time")):
        case = f"market_design {part}"
        rows.append((case, "stochastic_is_cheapest", _beaten(table, key), TOLERANCE, "share"))
        if (table["design"] == "co_optimised_by_area").any():
            rows.append((case, "area_requirements", _requirements_differ(table, key), _MW, "MW"))
    return verdicts(rows)
