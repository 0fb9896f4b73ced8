"""Rows of audit.csv, and failing the run on a failed one."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from reserveflow.errors import ReserveflowError

COLUMNS = ["case", "check", "worst_violation", "passed", "tolerance", "unit"]


def worst(*excesses: Any) -> float:
    """The largest of all values, at least zero. A missing value is an infinite violation."""
    arrays = (np.asarray(excess, dtype=float) for excess in excesses)
    return max(
        (float(np.where(np.isnan(a), np.inf, a).max(initial=0.0)) for a in arrays), default=0.0
    )


def verdicts(rows: Iterable[tuple[str, str, float, float, str]]) -> pd.DataFrame:
    """The table for rows of case, check, worst violation, tolerance and unit."""
    table = pd.DataFrame(rows, columns=[c for c in COLUMNS if c != "passed"])
    return table.assign(passed=table["worst_violation"] <= table["tolerance"])[COLUMNS]


def require_passed(table: pd.DataFrame, source: str) -> None:
    failed = table[~table["passed"].astype(bool)]
    if len(failed):
        lines = (
            f"  - {r.case}, {r.check}: off by {r.worst_violation:.6g}" for r in failed.itertuples()
        )
        raise ReserveflowError(
            f"The audit of {source} failed:\n" + "\n".join(lines) + "\nDo not use these results. "
            "If the files were edited, delete them and run again; otherwise report it as a bug."
        )
