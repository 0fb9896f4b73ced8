"""One table across the scenarios of a sweep."""

from typing import Any

import pandas as pd

_SAVINGS = ["case", "reference", "saving", "saving_low", "saving_high", "procurement_saving"]


def scenario_rows(
    label: str, values: dict[str, Any], costs: pd.DataFrame, savings: pd.DataFrame
) -> pd.DataFrame:
    """A row per case: the scenario, its grid values, its costs and its saving."""
    savings = savings.rename(columns={"frr_procurement": "procurement_saving"})[_SAVINGS]
    rows = costs.merge(savings, on="case", how="left")
    grid = {key: v if isinstance(v, int | float) else str(v) for key, v in values.items()}
    return rows.assign(scenario=label, **grid)[["scenario", *grid, *rows.columns]]
