"""The system tables of the plan, from its figures, a year of series and the calibration."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from reserveflow.config.backtest import Calibration
from reserveflow.config.countries import EVERY_COUNTRY
from reserveflow.config.plan import FIRST_YEAR, Plan
from reserveflow.inputs.common.calibrated import (
    MIN_FLOW,
    hydro_steps,
    inflow_shares_in,
    storable_shares,
)
from reserveflow.inputs.common.clusters import Cluster, series_table, units_table
from reserveflow.inputs.series.inflow import past_years
from reserveflow.inputs.series.profile import WIND_AND_SOLAR, scale_to_mean
from reserveflow.inputs.thesis.build import Year
from reserveflow.inputs.tyndp import flexibility, grid, markets, reserves, thermal
from reserveflow.inputs.tyndp.figures import first_year
from reserveflow.inputs.tyndp.later import later_year
from reserveflow.inputs.tyndp.provenance import provenance
from reserveflow.inputs.tyndp.zoning import Zoning
from reserveflow.system.period import week_of_year
from reserveflow.system.tables import System, make_system

TURBINES_IN_SERVICE = 0.85
"""Assumption: the share of the installed Nordic turbines that can run at once."""
WIND_WEAR = 1.0
"""Assumption: EUR/MWh, so that wind is curtailed before solar."""


def _weather_rows(fleet: pd.DataFrame, zoning: Zoning, plan: Plan) -> Iterator[Cluster]:
    """Wind, solar and hydro. Assumption: negative prices earn no support, so none bids below 0."""
    rivers = zoning.planned_mean(fleet[fleet["technology"] == "hydro"], "hydro")
    for row in fleet[fleet["technology"].isin([*WIND_AND_SOLAR, "hydro"])].itertuples():
        unit = {"zone": row.zone, "carrier": row.technology, "p_max": row.mw, "marginal_cost": 0.0}
        if row.technology.endswith("wind"):
            unit |= thermal.offering(plan, plan.offers.wind, "down") | {"marginal_cost": WIND_WEAR}
        if row.technology == "hydro" and zoning.zones["reservoir_gwh"][row.zone] > 0:
            unit |= thermal.offering(plan, plan.offers.hydro)
            available = pd.Series(TURBINES_IN_SERVICE, zoning.hours)
        else:
            available = zoning.factors(row.zone, row.technology)
        if row.technology == "hydro" and EVERY_COUNTRY[row.country].hydro_from:
            available = scale_to_mean(available, rivers[row.country], what=f"{row.zone} hydro")
        yield Cluster(f"{row.zone} {row.technology}", unit, available)


def _reservoirs(zoning: Zoning, calibration: Calibration) -> dict[str, pd.DataFrame]:
    """The PECD's inflow to each node, which is the plan's own, split among the node's zones."""
    lakes = zoning.zones.dropna(subset="reservoir_gwh")
    names, capacity = pd.Index(lakes.index + " hydro"), 1e3 * lakes["reservoir_gwh"]

    def inflow(by_node: pd.DataFrame, weeks: pd.Index) -> pd.DataFrame:
        share = zoning.inflow_shares[lakes.index].to_numpy()
        if calibration.zonal_hydro:
            zonal = inflow_shares_in(weeks)[lakes.index].T
            share = (zonal / zonal.groupby(lakes["node"]).transform("sum")).T.to_numpy()
        by_zone = by_node[lakes["node"]].set_axis(names, axis="columns")
        growth = lakes["country"].map(zoning.figures.inflow_growth).fillna(1.0).to_numpy(float)
        return (by_zone * (calibration.normal_inflow * share * growth)).round(1)

    years = past_years()
    past = inflow(years, years.index.get_level_values("week"))
    storable = storable_shares(capacity, past.mean(), calibration)
    table = pd.DataFrame({"capacity": capacity, "storable_share": storable, "min_flow": MIN_FLOW})
    return {
        "reservoirs": table.set_axis(names),
        "hydro_steps": hydro_steps(lakes["country"].set_axis(names), calibration),
        "inflow": inflow(zoning.year.inflow, pd.Index(week_of_year(zoning.hours))),
        "past_inflow": past,
    }


def build_plan(
    plan: Plan, calibration: Calibration, year: Year, downloads: Path = Path()
) -> System:
    """Only a later year reads the `downloads`."""
    figures = first_year() if plan.year == FIRST_YEAR else later_year(plan.year, downloads)
    zoning = Zoning(year, figures, plan.add_countries)
    zones, fleet = zoning.zones, zoning.spread(figures.fleet)
    twh = zones["node"].map(figures.nodes["demand_twh"])
    load = (1e6 * twh * zoning.load_shares).round(1)
    weather = list(_weather_rows(fleet, zoning, plan))
    rows = [
        *weather,
        *thermal.nuclear_rows(fleet, zoning, plan, calibration),
        *thermal.biofuel_rows(fleet, zoning, plan),
        *thermal.chp_rows(fleet, zoning, plan, calibration),
        *thermal.fuelled_rows(fleet, zoning, plan, calibration),
        *thermal.reserve_plant(fleet, zoning, plan, calibration),
        *flexibility.response_rows(zoning, plan),
        *flexibility.electrolyser_rows(fleet, plan),
    ]
    units, net_load = units_table(rows), load.copy()
    for row in weather:
        if row.unit["carrier"] in WIND_AND_SOLAR:
            net_load[row.unit["zone"]] -= row.unit["p_max"] * row.available
    cycle = units.loc["DE gas new"]
    gas_cost = cycle["marginal_cost"] + cycle["fixed_cost"] / cycle["p_max"]
    neighbours, prices = grid.neighbours(zoning, net_load, gas_cost, plan.neighbour_floor)
    system = make_system(
        zones=zones,
        units=units.fillna({"co2": 0.0}),
        corridors=grid.corridors(zoning),
        requirements=reserves.requirements(zones, plan),
        storage=flexibility.storage(zoning, plan, calibration),
        neighbours=neighbours,
        marginal_cost=prices,
        load=load,
        availability=series_table(rows, "available", 5),
        must_run=series_table(rows, "must_run", 5),
        provenance=pd.concat([year.provenance, provenance(plan)]),
        **_reservoirs(zoning, calibration),
    )
    if plan.reserve_markets:
        return markets.on_todays_markets(system, zoning, plan, calibration)
    return reserves.hold_fcr_back(system, reserves.by_zone(zones, plan)["fcr"])
