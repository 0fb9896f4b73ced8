"""The audit of the cost and welfare tables."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from reserveflow.studies.common.verdict import verdicts, worst
from reserveflow.studies.procurement.audit.case import MONEY
from reserveflow.studies.procurement.audit.saved import reported_cost

_PARTIES = ["consumers", "producers", "congestion_rent", "tso", "penalty", "extra_cost"]


def audit_accounts(
    costs: pd.DataFrame, welfare: pd.DataFrame, networks: Mapping[str, str | Path]
) -> pd.DataFrame:
    """costs.csv has the audited totals, and welfare adds up to minus each of them.

    So between any two cases, welfare rises by what the total cost falls.
    """
    totals = costs.set_index("case")["total"]
    rows = []
    for case, network in networks.items():
        total = reported_cost(network)
        gains = welfare.loc[welfare["case"] == case, _PARTIES].to_numpy().sum()
        for check, value in (("cost_table", totals.get(case, float("nan"))), ("welfare", -gains)):
            rows.append((case, check, worst(abs(value - total) / max(abs(total), 1.0)), *MONEY))
    return verdicts(rows)
