"""The computed tables under data/europe/, from the public files behind them."""

from pathlib import Path

import pandas as pd

from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.grid.ptdf import reduce_grid, round_ptdf
from reserveflow.inputs.thesis import source_ids, tyndp
from reserveflow.inputs.thesis.corridors import border_direction
from reserveflow.inputs.thesis.nodal import read_grid
from reserveflow.inputs.thesis.plants import read_plants, siting_shares
from reserveflow.inputs.thesis.shapes import zone_shapes

_SOUTH_NORWAY = [("NO1", "NO2"), ("NO1", "NO5"), ("NO2", "NO5")]
_SCOTLAND_TO_ENGLAND = ("GB-Scotland", "GB-England-Wales", 3313.0, 3313.0, "assumption")


def technologies(downloads: Path) -> pd.DataFrame:
    """Figures for each class: the middle of TYNDP's efficiency range, and its warm start."""
    classes = read_data("europe/classes", index="technology")
    types = pd.read_csv(downloads / source_ids.THERMAL_TYPES, sep="\t", index_col="Name")
    types = types.loc[classes["tyndp_type"]].set_axis(classes.index)
    ramps = pd.read_csv(downloads / source_ids.RAMPS, index_col=0).loc["ramp_limit_up"]

    def column(start: str) -> pd.Series:
        (name,) = (name for name in types if name.startswith(start))
        return types[name]

    def mean_percent(text: pd.Series) -> pd.Series:
        return text.str.extractall(r"(\d+)%")[0].astype(float).groupby(level=0).mean() / 100

    figures = {
        "efficiency": mean_percent(column("Efficiency")),
        "co2_t_per_gj": column("CO2") / 1e3,
        "upkeep_eur_per_mwh": column("Variable O&M"),
        "min_load": mean_percent(column("Minimum stable")),
        "start_gj_per_mw": column("Start-up fuel consumption - warm"),
        "start_eur_per_mw": column("Start-up fix cost (e.g. wear) warm"),
        "min_up_time": column("Min uptime"),
        "min_down_time": column("Min downtime"),
        "ramp_limit": classes["ramp_type"].map(ramps),
        "source": f"{source_ids.THERMAL_TYPES}; {source_ids.RAMPS}",
    }
    return pd.DataFrame(figures, index=classes.index).round(6).reset_index()


def ac_borders(downloads: Path, *, corridors: pd.DataFrame, zones: pd.DataFrame) -> pd.DataFrame:
    """The published NTCs of the borders that AC corridors cross."""
    between_nodes = tyndp.borders_2018(downloads)
    crossed = [border_direction(b, corridors, zones).any() for _, b in between_nodes.iterrows()]
    ntc = pd.read_csv(downloads / source_ids.AREA_NTC, sep=";", index_col=["from", "to"])["2030"]
    inside_nodes = [(a, b, ntc[a, b], ntc[b, a], source_ids.AREA_NTC) for a, b in _SOUTH_NORWAY]
    inside = pd.DataFrame([*inside_nodes, _SCOTLAND_TO_ENGLAND], columns=between_nodes.columns)
    return pd.concat([between_nodes[crossed], inside], ignore_index=True)


def reservoir_sizes(downloads: Path, zones: pd.DataFrame) -> pd.DataFrame:
    """GWh by node. Norway's reservoirs are listed as open-loop pumped storage."""
    table = pd.read_csv(downloads / source_ids.RESERVOIRS).rename(columns={"zone": "node"})
    table = table[table["node"].isin(zones["node"]) & table["variable"].str.contains("GWh")]
    norwegian = table["node"].str.startswith("NO") & table["type"].str.contains("Open Loop")
    size = table[norwegian | (table["type"] == "Reservoir")].groupby("node")["value"].sum()
    return size[size > 0].round().rename("gwh").reset_index().assign(source=source_ids.RESERVOIRS)


def demand(downloads: Path) -> pd.DataFrame:
    """TWh by country in 2030 under National Trends."""
    twh = tyndp.demand_2020(tyndp.read_2020(downloads, "MarketRun", scenario="nt"))
    return twh.round(1).rename("twh").reset_index().assign(source=source_ids.TYNDP_2020)


def rebuild_tables(downloads: Path) -> dict[str, pd.DataFrame]:
    """Every computed table, by its name under data/europe/."""
    zones = read_data("zones", index="zone")
    shapes = zone_shapes(downloads)
    plants = read_plants(downloads, shapes)
    grid = read_grid(downloads, zones=zones, shapes=shapes, plants=plants)
    tables = {}
    for shift_key in ("flat", "generation"):
        corridors, ptdf = reduce_grid(grid, shift_key=shift_key)
        ptdf = round_ptdf(ptdf, corridors)
        tables[f"ptdf_{shift_key}"] = ptdf.reset_index().assign(source=source_ids.LINES)
    return tables | {
        "ac_corridors": corridors.round().reset_index().assign(source=source_ids.LINES),
        "borders": ac_borders(downloads, corridors=corridors, zones=zones),
        "siting": siting_shares(plants, zones),
        "technologies": technologies(downloads),
        "reservoirs": reservoir_sizes(downloads, zones),
        "demand": demand(downloads),
    }
