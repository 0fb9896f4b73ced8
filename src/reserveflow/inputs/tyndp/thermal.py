"""The plan's thermal plant, with the availability and start costs of the back-test."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from reserveflow.config.backtest import Calibration
from reserveflow.config.plan import Offer, Plan
from reserveflow.inputs.common.calibrated import HEAT_SWING, heat_demand, in_service
from reserveflow.inputs.common.clusters import (
    BID,
    HEAT_LED_EFFICIENCY,
    UNIT_SIZE,
    Cluster,
)
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.common.thermal_costs import GJ_PER_MWH, ThermalCosts, thermal_costs
from reserveflow.inputs.series.profile import scale_to_mean
from reserveflow.inputs.tyndp.zoning import Zoning

SOLID_FUELS = ("hard coal", "lignite", "oil shale")
COMMITTED = ("gas new", "gas old", "gas steam", "gas ccs", "hydrogen", *SOLID_FUELS)
FROM_STANDSTILL = ("gas turbine", "oil")
TURBINE_RUN = 3
"""Assumption: the hours over which a gas or oil turbine spreads the cost of a start."""
GAS_CO2, COAL_CO2 = 0.057, 0.094
"""Tonnes per GJ."""
CHP_EFFICIENCY = 0.36
"""That of the plan's German CHP class, which its bid of 128.4 EUR/MWh also implies."""
PLANNED_GAS_PRICE, PLANNED_CO2_PRICE = 6.29, 113.4
"""In EUR/GJ and EUR/t: those on which the plan's bids for CHP rest."""
_FUELS = {fuel: fuel for fuel in ("hydrogen", "oil", "nuclear", *SOLID_FUELS)}


def offering(plan: Plan, offer: Offer, direction: str = "both") -> dict[str, Any]:
    """The columns of units.csv that make a row a provider of reserve."""
    cost = offer.cost * plan.offer_cost_factor
    return {"reserve_share": offer.share, "reserve_cost": cost, "reserve_direction": direction}


def _costs(row: Any, plan: Plan, calibration: Calibration) -> ThermalCosts:
    fuel = _FUELS.get(row.technology, "gas")
    delivery = calibration.british_gas_delivery if row.zone == "GB" else calibration.gas_delivery
    price = getattr(plan.prices.fuel_prices, fuel.replace(" ", "_"))
    costs = thermal_costs(
        fuel_price=price + (fuel == "gas") * delivery / GJ_PER_MWH,
        co2_price=plan.prices.co2_price,
        co2_per_gj=0.0 if fuel == "hydrogen" else row.co2_kg_per_gj / 1e3,
        efficiency=row.efficiency,
        upkeep=row.upkeep,
        start_fuel=row.start_gj,
        start_wear=row.start_eur,
    )
    factor = calibration.gas_start_factor if fuel in ("gas", "hydrogen") else 1.0
    return costs._replace(start=factor * costs.start)


def _always_online(row: Any, costs: ThermalCosts, run: float = np.inf) -> dict[str, Any]:
    """The cluster at its full running cost, with a start spread over `run` hours."""
    unit = {"zone": row.zone, "carrier": _FUELS.get(row.technology, "gas"), "p_max": row.mw}
    return unit | {"marginal_cost": costs.running + costs.start / run, "co2": costs.co2}


def availability(hours: pd.DatetimeIndex, calibration: Calibration) -> pd.Series:
    """The plan lists only plant that is in the market, as Britain did in 2018."""
    return calibration.british_gas_in_market * in_service(hours, calibration)


def fuelled_rows(
    fleet: pd.DataFrame, zoning: Zoning, plan: Plan, calibration: Calibration
) -> Iterator[Cluster]:
    """Fossil fuel and hydrogen. Combined cycles must run for heat, in proportion to their size."""
    available, nodes = availability(zoning.hours, calibration), zoning.figures.nodes
    for row in fleet[fleet["technology"].isin(FROM_STANDSTILL)].itertuples():
        unit = _always_online(row, _costs(row, plan, calibration), TURBINE_RUN)
        unit |= offering(plan, plan.offers.standstill, "up")
        yield Cluster(f"{row.zone} {row.technology}", unit, available)
    cycles = fleet[fleet["technology"].isin(["gas new", "gas old"])]
    heat_led = nodes["must_run_gas"] / cycles.groupby("node")["mw"].sum()
    for row in fleet[fleet["technology"].isin(COMMITTED)].itertuples():
        costs, count = _costs(row, plan, calibration), max(round(row.mw / UNIT_SIZE), 1)
        size = row.mw / count
        unit = _always_online(row, costs) | {
            "count": count,
            "p_max": size,
            "p_min": size * row.min_load,
        }
        unit |= costs.committed(size) | offering(plan, plan.offers.thermal)
        least = None
        if row.Index in cycles.index and heat_led[row.node] > 0:
            least = np.minimum(heat_led[row.node] * heat_demand(zoning.hours), available)
        yield Cluster(f"{row.zone} {row.technology}", unit, available, must_run=least)


def reserve_plant(
    fleet: pd.DataFrame, zoning: Zoning, plan: Plan, calibration: Calibration
) -> Iterator[Cluster]:
    """The turbines outside the market that ERAA counts on for Swedish and Finnish reserve."""
    nodes = zoning.figures.nodes.reset_index().query("reserve_plant > 0")
    kind = (
        fleet[fleet["technology"] == "oil"].nlargest(1, "mw").drop(columns=["node", "zone", "mw"])
    )
    sizes = nodes[["node"]].assign(mw=nodes["reserve_plant"])
    for row in zoning.spread(sizes).drop(columns="country").merge(kind, how="cross").itertuples():
        unit = _always_online(row, _costs(row, plan, calibration), TURBINE_RUN)
        yield Cluster(
            f"{row.zone} reserve plant", unit | offering(plan, plan.offers.standstill, "up")
        )


def nuclear_rows(
    fleet: pd.DataFrame, zoning: Zoning, plan: Plan, calibration: Calibration
) -> Iterator[Cluster]:
    """Always online, and able to go down to its minimum load. A new site has the mean's seasons."""
    monthly = (
        read_data("plan/nuclear", index="month").drop(columns="source").loc[zoning.hours.month]
    )
    for row in fleet[fleet["technology"] == "nuclear"].itertuples():
        available = monthly.get(row.node, monthly.mean(axis="columns")).set_axis(zoning.hours)
        unit = _always_online(row, _costs(row, plan, calibration))
        yield Cluster(f"{row.zone} nuclear", unit, available, must_run=row.min_load * available)


def chp_rows(
    fleet: pd.DataFrame, zoning: Zoning, plan: Plan, calibration: Calibration
) -> Iterator[Cluster]:
    """The plan's Other non-RES at its own bids. A bid of zero stands for heat-led plant.

    Solid fuel is coal in a zone that has other coal plant. The British classes named for coal bid
    less than coal's CO2 alone would cost, so they count as burning biomass or waste.
    """
    available = availability(zoning.hours, calibration)
    by_heat = calibration.british_gas_in_market * heat_demand(zoning.hours) / (1 + HEAT_SWING)
    with_coal = set(fleet.loc[fleet["technology"] == "hard coal", "zone"])
    dearer_co2 = plan.prices.co2_price - PLANNED_CO2_PRICE
    for row in fleet[fleet["technology"].str.startswith("chp")].itertuples():
        name, co2, dearer = "chp", 0.0, 0.0
        if row.technology == "chp gas":
            fuel = GJ_PER_MWH / (CHP_EFFICIENCY if row.bid else HEAT_LED_EFFICIENCY)
            co2, dearer = fuel * GAS_CO2, fuel * (plan.prices.fuel_prices.gas - PLANNED_GAS_PRICE)
        elif row.zone in with_coal:
            name, co2 = "coal chp", GJ_PER_MWH / HEAT_LED_EFFICIENCY * COAL_CO2
        unit = {"zone": row.zone, "carrier": "chp", "p_max": row.mw, "co2": co2}
        if row.bid:
            unit["marginal_cost"] = row.bid + dearer + co2 * dearer_co2
            yield Cluster(f"{row.zone} {name} {row.bid:.0f}", unit, available)
        else:
            yield Cluster(f"{row.zone} {name} heat-led", unit | {"marginal_cost": BID}, by_heat)


def biofuel_rows(fleet: pd.DataFrame, zoning: Zoning, plan: Plan) -> Iterator[Cluster]:
    """It follows the demand for heat, and can make no more in a year than it does in the plan."""
    rows = fleet[fleet["technology"] == "biofuel"]
    means = zoning.planned_mean(rows, "biofuel")
    for row in rows.itertuples():
        available = scale_to_mean(heat_demand(zoning.hours), means[row.country], what="biofuel")
        unit = {"zone": row.zone, "carrier": "biofuel", "p_max": row.mw, "marginal_cost": BID}
        yield Cluster(f"{row.zone} biofuel", unit | offering(plan, plan.offers.thermal), available)
