"""The figures of a later year, from VTT's workbook, with the detail that only 2030 has.

The workbook's licence is non-commercial and share-alike, so each run reads it from its download,
and none of these figures stands under data/.
"""

from pathlib import Path

import pandas as pd

from reserveflow.config.plan import FIRST_YEAR
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.tyndp import source_ids as ids
from reserveflow.inputs.tyndp.figures import Figures, first_year
from reserveflow.inputs.tyndp.rebuild import (
    LEAST_MW,
    OUTSIDE,
    country_of_nodes,
    matched,
    plan_results,
    summed_borders,
)

_TECHNOLOGIES = {  # the first pattern that matches the start of a class decides
    r".* Bio$|Industry renewable": "biofuel",
    r"Industry non-renewable": "chp",
    r"Gas CCGT CCS": "gas ccs",
    r"Gas CCGT (new|present)": "gas new",
    r"Gas CCGT old": "gas old",
    r"Gas conventional": "gas steam",
    r"Gas OCGT": "gas turbine",
    r"Hydrogen": "hydrogen",
    r"(Light|Heavy) oil": "oil",
    r"Hard coal": "hard coal",
    r"Lignite": "lignite",
    r"Oil shale": "oil shale",
    r"Nuclear": "nuclear",
    r"Reservoir|Run-of-River": "hydro",
    r"Onshore": "onwind",
    r"Offshore": "offwind",
    r"Solar": "solar",
    r"Electrolyser": "electrolyser",
    r"Battery discharger": "battery",
    r"PS Closed turbine": "pumped closed",
    r"PS Open turbine": "pumped open",
}
_STORES = {"battery": "battery", "pumped closed": "pumped hydro", "pumped open": "pumped hydro"}
BATTERY_HOURS = 2.0
"""Assumption: in a node that has no battery in 2030."""


def _capacities(units: pd.DataFrame, countries: pd.Series) -> pd.DataFrame:
    """MW by node and technology. Pumped storage beside reservoirs counts as their turbines."""
    table = units.rename(columns={"Country": "node", "capacity_output1": "mw"})
    table = table.assign(technology=matched(table["Generator_ID"], _TECHNOLOGIES))
    lakes = read_data("backtest/zones").dropna(subset="reservoir_gwh")["node"]
    turbines = (table["technology"] == "pumped open") & table["node"].isin(lakes)
    table.loc[turbines, "technology"] = "hydro"
    table = table[table["node"].isin(countries.index)]
    return table.groupby(["node", "technology"], as_index=False)["mw"].sum()


def _fleet(capacities: pd.DataFrame, before: pd.DataFrame) -> pd.DataFrame:
    """Plant has the properties of its node's in 2030, or else the mean. CHP keeps its classes."""
    is_chp = before["technology"].str.startswith("chp")
    total = capacities[capacities["technology"] == "chp"].set_index("node")["mw"]
    chp = before[is_chp].assign(
        mw=lambda t: t["mw"] * t["node"].map(total / t.groupby("node")["mw"].sum())
    )
    new = total.drop(chp["node"], errors="ignore").reset_index()
    plant = capacities[~capacities["technology"].isin(["chp", *_STORES])]
    properties = before[~is_chp].set_index(["node", "technology"]).drop(columns=["mw", "source"])
    usual = properties.groupby("technology").mean().loc[plant["technology"]].set_axis(plant.index)
    plant = plant.join(properties, on=["node", "technology"]).fillna(usual)
    table = pd.concat([plant, chp, new.assign(technology="chp gas", bid=0.0)], ignore_index=True)
    return table[table["mw"] >= LEAST_MW].round({"mw": 0}).sort_values(["node", "technology"])


def _storage(capacities: pd.DataFrame, before: pd.DataFrame) -> pd.DataFrame:
    """Each kind lasts as many hours as it does in 2030."""
    table = capacities.rename(columns={"technology": "kind"})
    table = table[table["kind"].isin(list(_STORES)) & (table["mw"] >= LEAST_MW)]
    hours = before.set_index(["node", "kind"]).eval("mwh / mw").rename("hours")
    lasts = table.join(hours, on=["node", "kind"])["hours"].fillna(BATTERY_HOURS)
    return table.assign(carrier=table["kind"].map(_STORES), mwh=lasts * table["mw"]).round()


def _borders(transfers: pd.DataFrame, year: int, before: pd.DataFrame) -> pd.DataFrame:
    """The workbook lacks some countries outside, so those borders grow by what it adds."""
    names = {"from": "start", "to": "end", "export_capacity": "there", "import_capacity": "back"}
    first, later = (
        summed_borders(transfers[transfers["Year"] == own].rename(columns=names))
        for own in (FIRST_YEAR, year)
    )
    grown = before.set_index(["start", "end"])[["there", "back"]].add(later - first, fill_value=0)
    grown.update(later.drop(OUTSIDE, level="end"))
    return grown.reset_index()


def later_year(year: int, downloads: Path) -> Figures:
    """Demand response grows as in the plan's own results, and must-run as the gas plant does."""
    before, countries = first_year(), country_of_nodes()
    book = pd.read_excel(downloads / ids.BY_NODE, None, engine="calamine")
    units, demand = (
        book[name].query(f"Year == {year}") for name in ("unitdata", "demanddata_elec")
    )
    capacities = _capacities(units, countries)
    fleet = _fleet(capacities, before.fleet)
    gas = [
        table[table["technology"].isin(["gas new", "gas old"])].groupby("node")["mw"].sum()
        for table in (before.fleet, fleet)
    ]
    nodes = before.nodes.assign(
        demand_twh=demand.set_index("Country")["TWh/year"].round(1),
        must_run_gas=(before.nodes["must_run_gas"] * gas[1] / gas[0]).fillna(0.0),
    )
    flexible = plan_results(downloads, ids.FLEXIBILITY, "Installed Capacity")
    flexible = flexible.xs("demand response", level="carrier")
    growth = before.response["node"].map(countries).map(flexible[year] / flexible[FIRST_YEAR])
    generation = read_data("plan/generation").query(f"year == {year}")
    hydro = generation.query("carrier == 'hydro'").set_index("country")["twh"]
    return Figures(
        fleet=fleet,
        storage=_storage(capacities, before.storage),
        response=before.response.assign(mw=before.response["mw"] * growth.fillna(1.0)),
        nodes=nodes,
        borders=_borders(book["transferdata"], year, before.borders),
        generation=generation,
        inflow_growth=(hydro / before.twh("hydro")).to_dict(),
    )
