"""The reserve that a case of the procurement study bought, as offers of balancing energy."""

import logging
from collections.abc import Iterator

import numpy as np
import pandas as pd

from reserveflow.market.results.schedule import Schedule
from reserveflow.solver.problem import Floats
from reserveflow.studies.balancing.offers import Offers, free_bids, spinning, stored
from reserveflow.studies.balancing.rules import Pricing
from reserveflow.studies.balancing.store import Arrays, hours_of, under
from reserveflow.studies.balancing.study import market_arrays
from reserveflow.studies.balancing.week import (
    Week,
    by_quarter,
    cut_week,
    quarter_hours,
    split_weeks,
)
from reserveflow.system.tables import DIRECTIONS, WAYS, System
from reserveflow.workflow.progress import Progress

logger = logging.getLogger(__name__)


def _holdings(system: System, schedule: Schedule) -> dict[str, pd.DataFrame]:
    """MW over all FRR products. `secured` is what an area holds at home and abroad."""
    tables = {}
    for way in DIRECTIONS:
        tables[f"reserve_{way}"] = schedule.total("reserve_{}", way, system.units.index)
        tables[f"bid_reserve_{way}"] = schedule.total("reserve_{}", way, system.free_bids.index)
        tables[f"storage_reserve_{way}"] = schedule.total(
            "storage_reserve_{}", way, system.storage.index
        )
        needed, short = (
            schedule.total(f"{n}_{{}}", way, system.areas) for n in ("requirement", "shortfall")
        )
        tables[f"secured_{way}"] = needed - short
    for way in WAYS:
        held = schedule.series.get(f"held_{way}", pd.DataFrame(index=schedule.times))
        tables[f"held_{way}"] = held.reindex(columns=system.corridors.index, fill_value=0.0)
    return tables


def held_capacity(holdings: Arrays) -> Floats:
    """Quarter-hours x ways x corridors."""
    return by_quarter(np.stack([holdings[f"held_{way}"] for way in WAYS], axis=1))


def reserve_offers(week: Week, holdings: Arrays, pricing: Pricing) -> dict[str, Offers]:
    offers = {}
    for way in DIRECTIONS:
        offers[f"spinning_{way}"] = spinning(week, way, holdings[f"reserve_{way}"], pricing)
        offers[f"storage_{way}"] = stored(week, way, holdings[f"storage_reserve_{way}"], pricing)
        offers[f"bids_{way}"] = free_bids(week, way, holdings[f"bid_reserve_{way}"], pricing)
    return offers


def scheduled_weeks(
    system: System, schedule: Schedule, imbalances: pd.DataFrame, pricing: Pricing, label: str
) -> Iterator[tuple[Week, Arrays, Arrays]]:
    """Each week with its holdings, and the arrays that are saved of both and of its imbalances."""
    tables = _holdings(system, schedule)
    weeks = split_weeks(hours_of(imbalances))
    for number, times in enumerate(weeks, start=1):
        week = cut_week(system, schedule, times, pricing.carriers, every_provider=True)
        holdings = {name: t.loc[times].to_numpy(float).clip(min=0) for name, t in tables.items()}
        imbalance = imbalances.loc[quarter_hours(times)].to_numpy(float)
        arrays = {"time": times.to_numpy(), "imbalance": imbalance}
        arrays |= market_arrays(system, schedule, times) | under("market", holdings)
        yield week, holdings, arrays
        Progress(f"balancing, {label} schedule", "weeks", number, len(weeks)).send()
        logger.info("balancing, %s schedule: activated week %d of %d", label, number, len(weeks))
