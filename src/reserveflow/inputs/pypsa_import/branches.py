"""A zone for each bus, and a corridor for each line, transformer and link."""

import numpy as np
import pandas as pd

from reserveflow.inputs.grid.ptdf import Grid, islands, nodal_ptdf
from reserveflow.inputs.grid.zoning import UNLIMITED_MW
from reserveflow.inputs.pypsa_import.source import Source, distinct, varying


def _passive(source: Source, component: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """As in PyPSA, flow between DC buses divides by resistance."""
    table = source.assets(component)
    direct = table["bus0"].map(source.network.buses["carrier"]) == "DC"
    table = table.assign(reactance=table["x_pu_eff"].mask(direct, table["r_pu_eff"]), type="AC")
    limit = source.series(component, "s_max_pu") * source.size(component).clip(upper=UNLIMITED_MW)
    return table[["bus0", "bus1", "reactance", "type"]], limit


def _links(source: Source) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Our loss falls half on each end, so efficiency = (1 - loss / 2) / (1 + loss / 2)."""
    links, size = source.assets("Link"), source.size("Link").clip(upper=UNLIMITED_MW)
    most, least = (source.series("Link", limit) * size for limit in ("p_max_pu", "p_min_pu"))
    given = source.constant("Link", "efficiency")
    efficiency = given.clip(0.34, 1)
    source.flag("Link", given != efficiency, "its efficiency is from 0.34 to 1 here.")
    source.flag("Link", (least.max() > 0) | (most.min() < 0), "it may carry no flow here.")
    source.flag(
        "Link",
        (efficiency < 1) & (least.min() < 0),
        "it loses power backward too, where in PyPSA it gains power.",
    )
    for port in source.network.c["Link"].additional_ports:
        source.flag("Link", links[f"bus{port}"] != "", f"its bus{port} is left out.")
    loss = 2 * (1 - efficiency) / (1 + efficiency)
    if loss.any():
        source.config.setdefault("operation", {})["losses"] = True
    forward, backward = (mw.clip(lower=0) / (1 + loss / 2) for mw in (most, -least))
    return links[["bus0", "bus1"]].assign(type="DC", loss=loss), forward, backward


def grid_tables(source: Source) -> dict[str, pd.DataFrame]:
    """zones, corridors, ptdf and ntc. Each country is an area and a region."""
    source.network.calculate_dependent_values()
    buses = source.network.buses
    parts = {kind: _passive(source, kind) for kind in ("Line", "Transformer")}
    named = {kind: (table, limit, limit) for kind, (table, limit) in parts.items()}
    named["Link"] = _links(source)
    corridors = pd.DataFrame()
    limits: dict[str, list[pd.DataFrame]] = {"forward": [], "backward": []}
    for kind, (table, *both) in named.items():
        names = distinct(table.index, corridors.index, kind.lower())
        corridors = pd.concat([corridors, table.set_axis(names)])
        for way, limit in zip(limits, both, strict=True):
            limits[way].append(limit.set_axis(names, axis="columns"))
    ntc = []
    for way, tables in limits.items():
        hourly = pd.concat(tables, axis="columns", sort=False)
        corridors[f"ntc_{way}"] = hourly.max()
        ntc.append(varying(hourly, hourly.max()).add_suffix(f" {way}"))

    grid = Grid(buses, corridors[corridors["type"] == "AC"])
    country = buses.get("country", pd.Series("", buses.index)).fillna("").astype("str")
    country = country.mask(country == "", buses.index.to_series())
    source.flag("Bus", ~buses["carrier"].isin(["AC", "DC"]), "it is a zone like any other.")
    in_degrees = (buses["x"].abs() <= 180).all() and (buses["y"].abs() <= 90).all()
    placed = 1.0 if in_degrees and buses[["x", "y"]].any(axis=None) else np.nan
    zones = pd.DataFrame(dict.fromkeys(("country", "area", "region"), country))
    zones["grid"] = "grid " + (islands(grid) + 1).astype("str")
    return {
        "zones": zones.assign(lon=placed * buses["x"], lat=placed * buses["y"]),
        "corridors": corridors.rename(columns={"bus0": "from_zone", "bus1": "to_zone"}),
        "ptdf": nodal_ptdf(grid),
        "ntc": pd.concat(ntc, axis="columns", sort=False),
    }
