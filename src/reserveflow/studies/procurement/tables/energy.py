"""Generation, trade, shedding and reservoirs by country."""

import numpy as np
import pandas as pd

from reserveflow.market.results.price_setters import NOISE
from reserveflow.market.results.schedule import Schedule
from reserveflow.market.water.values import WaterValues
from reserveflow.studies.procurement.tables.case import Solved, joined, stacked
from reserveflow.system.tables import System, sum_by


def generation(solved: Solved) -> pd.DataFrame:
    system = solved.system
    available = solved.total(system.available(solved.schedule.times)) * system.capacity
    available = available.mask(system.units["role"] == "load", -available)
    table = solved.providers.assign(generation=solved.total(solved.output), available=available)
    by_fuel = table.drop(system.free_bids.index).groupby(["country", "carrier"], sort=False)
    return by_fuel[["capacity", "generation", "available"]].sum(min_count=1).reset_index()


def zones(solved: Solved) -> pd.DataFrame:
    schedule, table = solved.schedule, solved.system.zones[["country"]]
    total, price = solved.total, schedule["price"]
    made = total(sum_by(solved.output, solved.providers["zone"], table.index))
    is_load = solved.system.units.index[solved.system.units["role"] == "load"]
    flexible = -total(sum_by(solved.output[is_load], solved.providers["zone"], table.index)) + 0.0
    load, shed = total(solved.load), total(schedule["shed"])
    trade = total(sum_by(schedule["trade"], solved.system.neighbours["zone"], table.index))
    losses = total(schedule["loss"]).reindex(table.index, fill_value=0.0)
    return table.assign(
        load=load,
        generation=made + flexible,
        shed=shed,
        net_export=made + shed - load - losses,
        hours_with_shedding=total(schedule["shed"] > NOISE),
        mean_price=price.mean(),
        median_price=price.median(),
        neighbour_import=trade,
        losses=losses,
        flexible_load=flexible,
    ).reset_index()


def storage(solved: Solved) -> pd.DataFrame:
    """`burnt` is the loss on what is charged and given back within one step."""
    table = solved.system.storage
    into, out = solved.schedule["charge"], solved.schedule["discharge"]
    cycled = np.minimum(into, out / table["efficiency"])
    return (
        table[["zone", "carrier"]]
        .assign(
            charged=solved.total(into),
            discharged=solved.total(out),
            hours_both_ways=solved.total(np.minimum(into, out) > NOISE),
            burnt=solved.total(cycled) * (1 - table["efficiency"]),
        )
        .reset_index()
    )


def emissions(solved: Solved) -> pd.DataFrame:
    """Tonnes by country. Empty cells if no unit has an emission factor."""
    system = solved.system
    factor, countries = (
        system.units["co2"],
        pd.Index(system.zones["country"].unique(), name="country"),
    )
    emitted = solved.schedule["output"] * factor.fillna(0.0)
    total = solved.total(sum_by(emitted, solved.providers["country"], countries))
    return (total if factor.notna().any() else total * np.nan).rename("co2").reset_index()


def shedding(system: System, schedule: Schedule, stage: str) -> pd.DataFrame:
    """`holding_reserve` is the part that the area's upward reserve would have covered."""
    shed, area = schedule["shed"], system.zones["area"]
    lacking = sum_by(shed, area, system.areas)
    held = schedule.total("requirement_{}", "up", system.areas)
    held -= schedule.total("shortfall_{}", "up", system.areas)
    covered = (held / lacking.where(lacking > 0)).clip(0, 1).fillna(0.0)
    table = pd.DataFrame(
        {"shed": shed.sum(), "holding_reserve": (shed * covered[area].to_numpy()).sum()}
    )
    table = (schedule.step * table).groupby(system.zones["country"], sort=False).sum().reset_index()
    return table.assign(stage=stage)[["stage", *table.columns]]


def beyond_the_plain_case(shedding: pd.DataFrame, plain: list[str]) -> pd.DataFrame:
    """Load that the `plain` cases, which hold no reserve, also shed is not shed for reserve."""
    anyway = shedding[shedding["case"].isin(plain)].groupby("country")["shed"].min()
    more = shedding["shed"] - shedding["country"].map(anyway).fillna(0.0)
    return shedding.assign(holding_reserve=shedding["holding_reserve"].clip(0, more.clip(lower=0)))


def reservoirs(solved: Solved, water: WaterValues) -> pd.DataFrame:
    """Each country's reservoirs at the end of each day."""
    columns = ["time", "country", "level", "guide_level", "capacity", "spill", "water_value"]
    schedule, capacity = solved.schedule, solved.system.reservoirs["capacity"]
    if capacity.empty:
        return joined([], columns)
    country = solved.providers["country"][capacity.index]

    def national(hourly: pd.DataFrame) -> pd.api.typing.DataFrameGroupBy:
        return solved.daily(sum_by(hourly, country, pd.Index(country.unique())))

    guide = water.guide_at(schedule.times + pd.Timedelta(hours=schedule.step)).set_axis(
        schedule.times
    )
    size = national(schedule["level"] * 0 + capacity).last()
    return stacked(
        "country",
        level=national(schedule["level"]).last(),
        guide_level=national(guide).last(),
        capacity=size,
        spill=national(schedule["spill"]).sum() * schedule.step,
        water_value=national(schedule["water_value"] * capacity).mean() / size,
    )
