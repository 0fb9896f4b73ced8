"""ENTSO-E's Ten-Year Network Development Plans, in our market nodes and carriers."""

from pathlib import Path

import pandas as pd

from reserveflow.errors import InputError
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.thesis.source_ids import TYNDP_2018_NTC, TYNDP_2020

SCENARIOS_2020 = {"nt": "National Trends", "ga": "Global Ambition", "de": "Distributed Energy"}
_CLIMATE_YEAR = 2007
_NODES_2018 = {
    **{"NOs": "NOS0", "NOm": "NOM1", "NOn": "NON1", "DKe": "DKE1", "DKw": "DKW1"},
    **{"DE": "DE00", "FI": "FI00", "NL": "NL00", "GB": "UK00", "DEkf": "DEKF", "DKkf": "DKKF"},
    **{f"SE{n}": f"SE0{n}" for n in range(1, 5)},
}
_KRIEGERS_FLAK = {"DEKF": "DE00", "DKKF": "DKE1"}
_PUMPED = "pumped"
_LEFT_OUT = "left out"
_CARRIERS_2018 = {
    "Biofuels": "biofuel",
    "Other RES": "biofuel",
    "Gas": "gas",
    "Othernon-RES": "gas",
    "Hard coal": "hard coal",
    "Lignite": "lignite",
    "Nuclear": "nuclear",
    "Oil": "oil",
    "Hydro-run": "hydro",
    "Hydro-turbine": "hydro",
    "Hydro-pump": _PUMPED,
    "Solar-thermal": "solar",
    "Solar-PV": "solar",
    "Wind-on-shore": "onwind",
    "Wind-off-shore": "offwind",
}
_CARRIERS_2020 = {  # the first pattern that matches the start of a name decides
    r".* Bio$|Other RES": "biofuel",
    r"Gas |Other non-RES": "gas",
    r"Hard coal": "hard coal",
    r"Lignite": "lignite",
    r"Nuclear": "nuclear",
    r"(Heavy|Light) oil": "oil",
    r"Reservoir|Run-of-River": "hydro",
    r"PS Open": _PUMPED,
    r"Solar": "solar",
    r"Onshore Wind": "onwind",
    r"Offshore Wind": "offwind",
    r"PS Closed|Battery|DSR|P2G": _LEFT_OUT,
}


def _our_nodes() -> list[str]:
    return list(read_data("zones")["node"].unique())


def _without_minor_hydro(capacity: pd.DataFrame) -> pd.DataFrame:
    """Denmark and the Netherlands have under 50 MW of hydro, and no inflow series."""
    capacity.loc[capacity.index.str.startswith(("DK", "NL")), "hydro"] = 0.0
    return capacity.drop(columns=[_PUMPED, _LEFT_OUT], errors="ignore").astype(float)


def capacities_2018(scenario: str, *, kriegers_flak: bool = True) -> pd.DataFrame:
    """MW by node and carrier in `euco`, `st` or `dg`."""
    table = read_data("europe/capacities_tyndp2018", index="node")
    table = table.loc[table["scenario"] == scenario.upper(), list(_CARRIERS_2018)]
    table = table.rename(index=_NODES_2018).rename(index=_KRIEGERS_FLAK if kriegers_flak else {})
    capacity = table.groupby(level=0).sum().T.groupby(_CARRIERS_2018).sum().T.loc[_our_nodes()]
    # Turbines include those of pumped storage. Only Norway's have natural inflow to speak of.
    capacity["hydro"] -= capacity[_PUMPED].mask(capacity.index.str.startswith("NO"), 0)
    return _without_minor_hydro(capacity)


def read_2020(downloads: Path, sheet: str, *, scenario: str) -> pd.DataFrame:
    """The rows for 2030 in a sheet of the scenario workbook."""
    rows = pd.read_excel(downloads / TYNDP_2020, sheet_name=sheet, engine="openpyxl")
    chosen = (rows["Scenario"] == SCENARIOS_2020[scenario]) & (rows["Year"] == 2030)
    return rows[chosen & (rows["Climate Year"] == _CLIMATE_YEAR)]


def capacities_2020(rows: pd.DataFrame) -> pd.DataFrame:
    """MW by node and carrier, from rows of the sheet `Capacity`."""
    rows = rows.assign(node=rows["Node/Line"].replace(_KRIEGERS_FLAK), carrier="")
    rows = rows[rows["node"].isin(_our_nodes())]
    for pattern, carrier in reversed(_CARRIERS_2020.items()):
        rows.loc[rows["Generator_ID"].str.match(pattern), "carrier"] = carrier
    if unknown := sorted(set(rows.loc[rows["carrier"] == "", "Generator_ID"])):
        raise InputError(f"{TYNDP_2020} has unknown categories {unknown}. Fetch it again.")
    rows.loc[(rows["carrier"] == _PUMPED) & rows["node"].str.startswith("NO"), "carrier"] = "hydro"
    capacity = rows.groupby(["node", "carrier"])["Value"].sum().unstack(fill_value=0)
    return _without_minor_hydro(capacity)


def demand_2020(rows: pd.DataFrame) -> pd.Series:
    """TWh a year by country, from rows of the sheet `MarketRun`, which are in GWh."""
    rows = rows[rows["Parameter"] == "Demand"]
    countries = read_data("zones").groupby("node")["country"].first()
    return rows["Value"].groupby(rows["Node/Line"].map(countries).rename("country")).sum() / 1e3


def _borders(ntc: pd.DataFrame, *, names: dict[str, str], source: str) -> pd.DataFrame:
    """Forward and backward NTCs indexed by `A-B`, as the rows between two of our nodes."""
    ntc = ntc.set_axis(["ntc_forward", "ntc_backward"], axis="columns").astype(float)
    ntc.insert(0, "from", ntc.index.str.split("-").str[0])
    ntc.insert(1, "to", ntc.index.str.split("-").str[1])
    ntc = ntc.replace({"from": names, "to": names})
    ours = ntc[["from", "to"]].isin(_our_nodes()).all(axis="columns")
    in_use = ntc["ntc_forward"] + ntc["ntc_backward"] > 0
    return ntc[ours & in_use].assign(source=source).reset_index(drop=True)


def borders_2018(downloads: Path) -> pd.DataFrame:
    """NTCs between nodes in the reference grid for 2027."""
    ntc = pd.read_excel(downloads / TYNDP_2018_NTC, header=1, index_col=0, engine="openpyxl")
    return _borders(ntc, names=_NODES_2018, source=TYNDP_2018_NTC)


def borders_2020(rows: pd.DataFrame) -> pd.DataFrame:
    """NTCs between nodes, from rows of the sheet `Line`. An expansion adds to its reference."""
    ntc = rows.groupby(["Node/Line", "Parameter"])["Value"].sum().unstack().abs()
    return _borders(ntc[["Export Capacity", "Import Capacity"]], names={}, source=TYNDP_2020)
