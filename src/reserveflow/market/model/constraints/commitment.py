"""How many units of each row are online, and what starting them costs."""

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.formulation import ONLINE, Formulation

START = "Generator-start"


def add_commitment(f: Formulation, data: CaseData) -> None:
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
    """s(t) >= n(t) - n(t-1), with all units online before a stretch's first hour"""
    at, count = units.index.get_indexer(names), units["count"].to_numpy()
    f.add_constraint(
        "Generator-count_starts",
        f.of(ONLINE, names) - f.of(ONLINE, names, lag=1) - f.of(START, names),
        "<=",
        lambda w: w.in_first_snapshot(np.asarray(w.before("online", count))[at]),
    )
