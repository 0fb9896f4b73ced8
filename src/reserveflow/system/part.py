"""Some countries of a system, with the rest as their neighbours."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.system.changes import noted
from reserveflow.system.tables import System, complete, exports


def _inner_ptdf(system: System, zones: pd.Index, corridors: pd.DataFrame) -> pd.DataFrame:
    """What would have flowed through the countries left out takes the nearest routes inside."""
    ptdf = system.ptdf.loc[system.ptdf.index.isin(corridors.index), zones]
    ends = exports(zones, corridors.loc[ptdf.index])
    left_over = np.eye(len(zones)) - ends @ ptdf.to_numpy()
    return (ptdf + np.linalg.pinv(ends) @ left_over).round(9)


def _borders(system: System, inside: pd.Index) -> pd.DataFrame:
    """The corridors that leave `inside`, as rows of neighbours with the zone `beyond`."""
    corridors = system.corridors
    starts, ends = (corridors[side].isin(inside) for side in ("from_zone", "to_zone"))
    table = pd.DataFrame(
        {
            "zone": corridors["from_zone"].where(starts, corridors["to_zone"]),
            "beyond": corridors["to_zone"].where(starts, corridors["from_zone"]),
            "export_max": corridors["ntc_forward"].where(starts, corridors["ntc_backward"]),
            "import_max": corridors["ntc_backward"].where(starts, corridors["ntc_forward"]),
        }
    )
    return table[starts != ends].rename_axis("neighbour")


def keep_countries(system: System, countries: list[str], prices: pd.DataFrame) -> System:
    """Each corridor to another country trades, up to its NTC, at that zone's hourly `prices`."""
    zones = system.zones[system.zones["country"].isin(countries)]

    def inside(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
        return table[table[list(columns)].isin(list(zones.index)).all(axis="columns")]

    def of(table: pd.DataFrame, names: pd.Index) -> pd.DataFrame:
        return table.loc[:, table.columns.isin(names)]

    units, neighbours = inside(system.units, "zone"), inside(system.neighbours, "zone")
    corridors = inside(system.corridors, "from_zone", "to_zone")
    borders = _borders(system, zones.index)
    abroad = prices[borders["beyond"]].set_axis(borders.index, axis="columns")
    priced = of(system.marginal_cost, units.index.append(neighbours.index))
    by_unit = ("availability", "must_run", "inflow", "past_inflow")
    part = replace(
        system,
        zones=zones,
        units=units,
        corridors=corridors,
        ptdf=_inner_ptdf(system, zones.index, corridors),
        requirements=system.requirements[system.requirements["area"].isin(zones["area"])],
        reservoirs=system.reservoirs[system.reservoirs.index.isin(units.index)],
        hydro_steps=system.hydro_steps[system.hydro_steps["unit"].isin(units.index)],
        storage=inside(system.storage, "zone"),
        reserve_offers=inside(system.reserve_offers, "zone"),
        neighbours=pd.concat(
            [neighbours, complete("neighbours", borders.assign(price=abroad.mean().round(2)))]
        ),
        load=system.load[zones.index],
        trade=of(system.trade, neighbours.index),
        marginal_cost=pd.concat([priced, abroad], axis="columns", sort=False),
        hydrologies={name: of(table, units.index) for name, table in system.hydrologies.items()},
        **{name: of(getattr(system, name), units.index) for name in by_unit},
    )
    note = "those of a coarse market of all countries; they do not respond to the trade"
    return noted(part, "prices of the countries left out", "derived", "europe.countries", note)
