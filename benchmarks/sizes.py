"""A day of a system with ten times the zones or the units, or with shorter steps."""

import logging
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import CASE, DAYS, inputs
from reserveflow.config.load import load_config
from reserveflow.market.simulation.horizon import Horizon
from reserveflow.market.water.values import WaterValues
from reserveflow.system.period import HOUR
from reserveflow.system.steps import interpolated, with_series
from reserveflow.system.tables import System

COPIES = 10
Change = Callable[[System, WaterValues], tuple[System, WaterValues]]


def _copied(table: pd.DataFrame, *columns: str, index: bool = True) -> pd.DataFrame:
    """The table once per copy, with the copy's number after the names."""
    parts = [table.assign(**{c: table[c] + f" {n}" for c in columns}) for n in range(COPIES)]
    return pd.concat(p.add_suffix(f" {n}", axis=0) if index else p for n, p in enumerate(parts))


def _varied(units: pd.DataFrame) -> pd.DataFrame:
    """Copies with equal costs would be a far more degenerate program than any real one."""
    factors = np.random.default_rng(0).uniform(0.95, 1.05, len(units))
    return units.assign(marginal_cost=units["marginal_cost"] * factors)


def more_zones(system: System, water: WaterValues) -> tuple[System, WaterValues]:
    """Ten Northern Europes, each joined to the next by a cable."""

    def wide(table: pd.DataFrame) -> pd.DataFrame:
        return _copied(table.T).T if len(table.columns) else table

    corridors = _copied(system.corridors, "from_zone", "to_zone")
    cable = system.corridors[system.corridors["type"] == "DC"].iloc[0]
    for n in range(1, COPIES):
        ends = {"from_zone": f"{cable['from_zone']} {n - 1}", "to_zone": f"{cable['to_zone']} {n}"}
        corridors.loc[f"link {n}"] = cable.to_dict() | ends
    ptdf = [system.ptdf.add_suffix(f" {n}").add_suffix(f" {n}", axis=0) for n in range(COPIES)]
    larger = replace(
        with_series(replace(system, hydrologies={}), wide),
        zones=_copied(system.zones, "country", "area", "region", "grid"),
        units=_varied(_copied(system.units, "zone")),
        corridors=corridors,
        ptdf=pd.concat(ptdf).fillna(0.0),
        requirements=_copied(system.requirements, "area", index=False).reset_index(drop=True),
        reservoirs=_copied(system.reservoirs),
    )
    return larger, WaterValues(_copied(water.table, "unit", index=False))


def more_units(system: System, water: WaterValues) -> tuple[System, WaterValues]:
    """Each committed row as ten rows of a tenth of its size."""
    units, sizes = system.units[system.committed], ["p_max", "p_min", "fixed_cost", "start_cost"]
    parts = _varied(_copied(units.assign(**{c: units[c] / COPIES for c in sizes})))
    own = system.availability.columns.intersection(units.index)
    availability = system.availability.drop(columns=own).join(_copied(system.availability[own].T).T)
    units = pd.concat([system.units[~system.committed], parts])
    return replace(system, units=units, availability=availability), water


def short_steps(system: System, water: WaterValues, per_hour: int) -> tuple[System, WaterValues]:
    """With load, wind and solar shaped within the hour. Held series take an hourly day's time."""
    count, step = per_hour * len(system.times), HOUR / per_hour
    times = pd.date_range(system.times[0], periods=count, freq=step, name="time")
    held, carriers = with_series(system, lambda t: t.reindex(times).ffill()), load_config().carriers
    return interpolated(held, [*carriers.wind, *carriers.solar]), water


CHANGES: dict[str, Change] = {
    "as it is": lambda system, water: (system, water),
    "half-hours": partial(short_steps, per_hour=2),
    "quarter-hours": partial(short_steps, per_hour=4),
    "ten times the units": more_units,
    "ten times the zones": more_zones,
}
RULES: dict[str, dict[str, object]] = {
    "default": {},
    "integer commitment": {"commitment": "integer"},
    "reserve first": {"market": {"clearing": "market_based"}},
    "deliverable reserve": {"market": {"delivery": "grid"}},
    "four-hour blocks": {"products": {"frr": {"block_hours": 4}}},
    "minimum times and ramps": {"operation": {"min_times": True, "ramps": True, "look_ahead": 6}},
}
RULES |= {
    f"those with {rules}": RULES["minimum times and ramps"] | RULES[rules]
    for rules in ("four-hour blocks", "integer commitment")
}


def _measure(folder: Path, change: str, rules: str) -> dict[str, float]:
    logging.disable(logging.INFO)
    system, water = inputs(folder)
    days = DAYS[::3] if change.startswith("ten") else DAYS
    chosen = system.times.day_of_year.isin([day + 1 for day in days])
    if change.startswith("ten"):  # the memory of a year's series is not what is measured here
        system = with_series(system, lambda table: table[chosen] if len(table) else table)
    system, water = CHANGES[change](system, water)
    period = {"minutes": 60 // system.per_hour}
    config = load_config({"studies": ["procurement"], "period": period, **RULES[rules]})
    horizon, started = Horizon(system, water, config.case(CASE), CASE), time.perf_counter()
    horizon.model(horizon.window(system.times[: horizon.day], {}))
    built = time.perf_counter()
    for day in days:
        horizon.solve_day(system.times[system.times.day_of_year == day + 1], {})
    return {
        "zones": len(system.zones),
        "rows of units": len(system.units),
        "build, s": built - started,
        "day, s": (time.perf_counter() - built) / len(days),
        "peak GB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9,
    }


def _apart(folder: Path, change: str, rules: str = "default") -> dict[str, float]:
    """In a process of its own, so that the peak memory is its own too."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_measure, folder, change, rules).result()


def sizes(folder: Path) -> pd.DataFrame:
    table = pd.DataFrame([_apart(folder, change) for change in CHANGES], list(CHANGES))
    return table.assign(ratio=table["day, s"] / table["day, s"].iloc[0])


def steps(folder: Path) -> pd.DataFrame:
    """Seconds for a day in hours and in quarter-hours, under each set of rules."""
    changes = ["as it is", "quarter-hours"]
    seconds = [[_apart(folder, change, rules)["day, s"] for change in changes] for rules in RULES]
    table = pd.DataFrame(seconds, list(RULES), ["hours", "quarter-hours"])
    return table.assign(ratio=table["quarter-hours"] / table["hours"])
