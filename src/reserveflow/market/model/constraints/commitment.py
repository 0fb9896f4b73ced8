"""How many units of each cluster are online, and what starting them costs."""

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.names import ONLINE, START


def add_commitment(f: Formulation, data: CaseData) -> None:
    """(3.1) 0 <= n, s <= count, or n = count for a cluster that is always online"""
    system = data.system
    units, committed = system.units, system.committed
    integer = data.settings.commitment == "integer"
    f.add_variable(
        ONLINE,
        units.index,
        lower=units["count"].mask(committed, 0.0),
        upper=units["count"],
        cost=units["fixed_cost"],
        integer=integer,
    )
    starting = units[committed]
    f.add_variable(
        START,
        starting.index,
        upper=starting["count"],
        cost=starting["start_cost"] / data.step,
        # A start loosens the ramp limit, so only then could a fraction of one pay.
        integer=integer and data.settings.operation.ramps,
    )
    count_starts(f, units, starting.index)


def count_starts(f: Formulation, units: pd.DataFrame, names: pd.Index) -> None:
    """(3.2) s(t) >= n(t) - n(t-1), with all units online before a stretch's first snapshot"""
    at, count = units.index.get_indexer(names), units["count"].to_numpy()
    f.add_constraint(
        "Generator-count_starts",
        f.of(ONLINE, names) - f.of(ONLINE, names, lag=1) - f.of(START, names),
        "<=",
        lambda w: w.in_first_snapshot(np.asarray(w.before("online", count))[at]),
    )
