"""Generation, trade, shedding and reservoirs by country."""

import pandas as pd

from reserveflow.market.schedule import Schedule
from reserveflow.market.water.values import WaterValues
from reserveflow.studies.procurement.tables.case import NOISE, Solved, joined, stacked
from reserveflow.system.tables import System, sum_by


def generation(solved: Solved) -> pd.DataFrame:
    system = solved.system
    available = system.available(solved.schedule.times).sum() * system.capacity
    table = solved.providers.assign(generation=solved.output.sum(), available=available)
    by_fuel = table.groupby(["country", "carrier"], sort=False)
    return by_fuel[["capacity", "generation", "available"]].sum(min_count=1).reset_index()


def zones(solved: Solved) -> pd.DataFrame:
    schedule, table = solved.schedule, solved.system.zones[["country"]]
    made = sum_by(solved.output, solved.providers["zone"], table.index).sum()
    load, shed, price = schedule["load"].sum(), schedule["shed"].sum(), schedule["price"]
    return table.assign(
        load=load,
        generation=made,
        shed=shed,
        net_export=made + shed - load,
        hours_with_shedding=(schedule["shed"] > NOISE).sum(),
        mean_price=price.mean(),
        median_price=price.median(),
    ).reset_index()


def shedding(system: System, schedule: Schedule, stage: str) -> pd.DataFrame:
    by_country = schedule["shed"].sum().groupby(system.zones["country"], sort=False).sum()
    return by_country.rename("shed").reset_index().assign(stage=stage)[["stage", "country", "shed"]]


def reservoirs(solved: Solved, water: WaterValues) -> pd.DataFrame:
    """Each country's reservoirs at the end of each day."""
    columns = ["time", "country", "level", "guide_level", "capacity", "spill", "water_value"]
    schedule, capacity = solved.schedule, solved.system.reservoirs["capacity"]
    if capacity.empty:
        return joined([], columns)
    country = solved.providers["country"][capacity.index]

    def national(hourly: pd.DataFrame) -> pd.api.typing.DataFrameGroupBy:
        return solved.daily(sum_by(hourly, country, pd.Index(country.unique())))

    guide = water.guide_at(schedule.times + pd.Timedelta(hours=1)).set_axis(schedule.times)
    size = national(schedule["level"] * 0 + capacity).last()
    return stacked(
        "country",
        level=national(schedule["level"]).last(),
        guide_level=national(guide).last(),
        capacity=size,
        spill=national(schedule["spill"]).sum(),
        water_value=national(schedule["water_value"] * capacity).mean() / size,
    )
