"""Rechecks of the market design study's tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from reserveflow.studies.common.verdict import verdicts, worst
from reserveflow.system.tables import WAYS, System, sum_by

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


def hourly_inputs(
    system: System, saved: Mapping[str, np.ndarray], *, wind: list[str], with_storage: bool
) -> pd.DataFrame:
    """Each hour's market has the system's NTCs, and lets each zone export what its tables do.

    Storage may move a zone's range by up to its power.
    """
    times, units, zones = pd.DatetimeIndex(saved["time"]), system.units, system.zones.index
    most = system.available(times) * system.capacity
    rivers = system.reservoirs["min_flow"].reindex(units.index, fill_value=0.0)
    least = system.least_output(times) + most * rivers
    abroad, trade = system.neighbours, system.fixed_trade(times)
    stored = system.storage["p_max"].groupby(system.storage["zone"]).sum() * with_storage
    excesses = []
    for end, own, traded in (
        ("lowest", least, trade - abroad["export_max"]),
        ("highest", most, trade + abroad["import_max"]),
    ):
        made = sum_by(own * ~units["carrier"].isin(wind), units["zone"], zones)
        export = made + sum_by(traded, abroad["zone"], zones) - system.demand(times)
        excesses.append((export - saved[end]).abs() - stored.reindex(zones, fill_value=0.0))
    ntc = np.hstack([system.limits(way, times) for way in WAYS])
    violation = worst(*excesses, abs(ntc - saved["ntc"]))
    return verdicts([("market_design hours", "hourly_inputs", violation, _MW, "MW")])


def audit(*, sweep: pd.DataFrame, by_hour: pd.DataFrame) -> pd.DataFrame:
    """The study's rows of audit.csv."""
    rows = []
    for part, table, key in (("sweep", sweep, "penetration"), ("hours", by_hour, "time")):
        case = f"market_design {part}"
        rows.append((case, "stochastic_is_cheapest", _beaten(table, key), TOLERANCE, "share"))
        if (table["design"] == "co_optimised_by_area").any():
            rows.append((case, "area_requirements", _requirements_differ(table, key), _MW, "MW"))
    return verdicts(rows)
