"""The plan's storage, demand response and electrolysers."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.config.backtest import Calibration
from reserveflow.config.plan import Plan
from reserveflow.inputs.common.calibrated import winter
from reserveflow.inputs.common.clusters import PUMPED_EFFICIENCY, Cluster
from reserveflow.inputs.common.thermal_costs import GJ_PER_MWH
from reserveflow.inputs.tyndp.thermal import offering
from reserveflow.inputs.tyndp.zoning import Zoning
from reserveflow.system.changes import DEMAND_RESPONSE

BATTERY = {"efficiency": 0.9, "marginal_cost": 2.0}
"""Assumptions: the round trip, and EUR/MWh of wear."""
ELECTROLYSER_EFFICIENCY = 0.68
"""Assumption: MWh of hydrogen per MWh."""
ELECTROLYSER_STEPS = (0.7, 1.0, 1.3)
"""Assumption: a fleet of over a gigawatt values hydrogen at these shares of its price."""


def storage(zoning: Zoning, plan: Plan, calibration: Calibration) -> pd.DataFrame:
    rows = {}
    for row in zoning.spread(zoning.figures.storage).itertuples():
        battery = row.carrier == "battery"
        share = 1.0 if battery else calibration.pumped_in_market
        rows[f"{row.zone} {row.kind}"] = {
            **{"zone": row.zone, "carrier": row.carrier},
            **{"p_max": share * row.mw, "capacity": share * row.mwh},
            **(BATTERY if battery else {"efficiency": PUMPED_EFFICIENCY}),
            **offering(plan, plan.offers.battery if battery else plan.offers.pumped_hydro),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def response_rows(zoning: Zoning, plan: Plan) -> Iterator[Cluster]:
    """Load that gives way at its price.

    Assumption: the German bands that differ by climate year are electric heating with a fuelled
    boiler beside it, which is all there in midwinter and gone in midsummer.
    """
    heating = (1 + winter(zoning.hours)) / 2
    for row in zoning.spread(zoning.figures.response).itertuples():
        unit = {"zone": row.zone, "carrier": DEMAND_RESPONSE, "p_max": row.mw}
        unit |= {"marginal_cost": row.price, **offering(plan, plan.offers.demand_response, "up")}
        yield Cluster(
            f"{row.zone} response {row.price:.0f}", unit, heating if row.seasonal else None
        )


def electrolyser_rows(fleet: pd.DataFrame, plan: Plan) -> Iterator[Cluster]:
    """They run while power is cheaper than the hydrogen that it makes, on top of the demand."""
    worth = plan.prices.fuel_prices.hydrogen * GJ_PER_MWH * ELECTROLYSER_EFFICIENCY
    for row in fleet[fleet["technology"] == "electrolyser"].itertuples():
        steps = ELECTROLYSER_STEPS if row.mw > 1000 else (1.0,)
        for rank, step in enumerate(steps, start=1):
            unit = {"zone": row.zone, "carrier": "electrolyser", "role": "load"}
            unit |= {"p_max": row.mw / len(steps), "marginal_cost": step * worth}
            unit |= offering(plan, plan.offers.electrolyser)
            yield Cluster(f"{row.zone} electrolyser {rank}", unit)
