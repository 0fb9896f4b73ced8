"""The named scenarios: capacity by market node, demand by country, and NTCs."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from reserveflow.config.europe import Europe
from reserveflow.inputs.common.tables import in_shares, read_data
from reserveflow.inputs.thesis import tyndp

THESIS_DEMAND_TWH = 1367.1


@dataclass(frozen=True)
class Scenario:
    """What a scenario says, before it is spread over zones."""

    capacity: pd.DataFrame
    """MW by market node and carrier."""
    demand: pd.Series
    """TWh a year by country."""
    borders: pd.DataFrame | None
    """NTCs between market nodes, if they come from a fetched file."""


def thesis_capacities() -> pd.DataFrame:
    """The thesis's national figures, split over nodes and kinds of wind as TYNDP's EUCO is."""
    national = read_data("europe/capacities_thesis", index="country").drop(columns="source")
    euco = tyndp.capacities_2018("euco", kriegers_flak=False).stack()
    nodes, carriers = (euco.index.get_level_values(level) for level in (0, 1))
    countries = nodes.map(read_data("zones").groupby("node")["country"].first())
    columns = carriers.str.removeprefix("on").str.removeprefix("off")
    columns = columns.where(columns == "wind", carriers)
    totals = national.stack()[list(zip(countries, columns, strict=True))].to_numpy()
    return (in_shares(euco, [countries, columns]).fillna(0.0) * totals).unstack()


def read_scenario(config: Europe, downloads: Path) -> Scenario:
    """The scenario that the config names. The default reads nothing from `downloads`."""
    plan, _, name = config.capacities.partition("-")
    if plan == "tyndp2020":
        capacity = tyndp.capacities_2020(tyndp.read_2020(downloads, "Capacity", scenario=name))
        demand = tyndp.demand_2020(tyndp.read_2020(downloads, "MarketRun", scenario=name))
        total = config.demand or demand.sum()
    else:
        capacity = thesis_capacities() if plan == "thesis" else tyndp.capacities_2018(name)
        demand = read_data("europe/demand", index="country")["twh"]
        total = config.demand or THESIS_DEMAND_TWH

    borders = None
    if config.ntc == "tyndp2018":
        borders = tyndp.borders_2018(downloads)
    elif config.ntc == "tyndp2020":
        grid_of = name if plan == "tyndp2020" else "nt"
        borders = tyndp.borders_2020(tyndp.read_2020(downloads, "Line", scenario=grid_of))
    return Scenario(capacity=capacity, demand=demand * total / demand.sum(), borders=borders)
