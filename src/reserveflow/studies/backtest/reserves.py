"""A solved year's reserve markets beside the observed ones."""

from collections.abc import Iterator
from math import nan
from typing import NamedTuple

import numpy as np
import pandas as pd

from reserveflow.market.model.borders import corridor_areas
from reserveflow.market.results.price_setters import NOISE, PARTS, price_parts
from reserveflow.market.results.schedule import Schedule
from reserveflow.studies.backtest.observed import Observed
from reserveflow.studies.backtest.pairs import Row, errors, paired
from reserveflow.system.tables import DIRECTIONS, System, sum_by

COLUMNS = ["weekly_correlation", *(f"{part}_part" for part in PARTS), "share_at_penalty"]
SCORED = [
    *(f"{zone} afrr {way}" for way in DIRECTIONS for zone in ("DE", "NO1", "SE1", "SE2", "DK2")),
    *(f"{zone} mfrr {way}" for way in DIRECTIONS for zone in ("NO1", "SE1", "SE2", "SE3")),
    *("DK1 mfrr up", "DK2 mfrr up"),
]
"""The markets that had a price in much of 2024."""
UNTESTED = "fcr"
"""The back-test holds only the part of this product that competes with FRR."""
_SHARES_OF_HOURS = np.linspace(0, 1, 101)


class Score(NamedTuple):
    markets: int
    factor: float
    """The geometric mean of the factor by which a market's mean price is too high or too low."""
    correlation: float
    """The mean correlation of weekly mean prices. A model price that never varies counts as 0."""


def score(table: pd.DataFrame) -> Score:
    """Of the `SCORED` rows of backtest.csv that have an observed price."""
    rows = table[(table["quantity"] == "reserve_price") & table["name"].isin(SCORED)]
    if (rows := rows.dropna(subset="observed")).empty:
        return Score(0, nan, nan)
    with np.errstate(divide="ignore"):
        off = np.log(rows["model"].clip(lower=0.0) / rows["observed"]).abs()
    return Score(len(rows), np.exp(off.mean()), rows["weekly_correlation"].fillna(0.0).mean())


def _services(schedule: Schedule) -> dict[str, tuple[str, str]]:
    return {key: names for key, names in schedule.services.items() if names[0] != UNTESTED}


def _markets(system: System, schedule: Schedule) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each area and service: its price with the parts, and the MW that it needs and holds."""
    zones = pd.concat([system.units["zone"], system.storage["zone"], system.free_bids])
    areas = zones.map(system.zones["area"])
    for key, names in _services(schedule).items():
        tables = {
            "price": schedule[f"price_{key}"],
            "required": schedule[f"requirement_{key}"],
            "volume": sum_by(schedule.of_providers(f"reserve_{key}"), areas, system.areas),
        }
        tables |= price_parts(schedule, key, areas, corridor_areas(system))
        for area in system.areas:
            yield " ".join([area, *names]), pd.DataFrame({n: t[area] for n, t in tables.items()})


def _weekly(pair: pd.DataFrame) -> pd.DataFrame:
    """Means from Monday to Sunday, stamped with the Monday."""
    return pair.groupby(pair.index.to_period("W").start_time).mean()


def _row(name: str, pair: pd.DataFrame, model: pd.Series, unit: str) -> Row:
    """Over the hours observed, or else for the model alone."""
    if pair.empty:
        return {"name": name, "model": model.mean(), "model_std": model.std(), "unit": unit}
    weekly = {"weekly_correlation": errors(_weekly(pair))["correlation"], "unit": unit}
    return {"name": name, **pair.mean(), **errors(pair), **pair.std().add_suffix("_std"), **weekly}


def compare_reserves(
    system: System, schedule: Schedule, observed: Observed
) -> tuple[list[Row], dict[tuple[str, str], pd.DataFrame], dict[str, pd.DataFrame]]:
    """Rows of backtest.csv, weekly series by quantity and name, and two tables of their own."""
    rows, durations, none = [], [], pd.Series(dtype=float)
    weekly: dict[tuple[str, str], pd.DataFrame] = {}
    for name, market in _markets(system, schedule):
        price = paired(observed.reserve_prices.get(name, none), market["price"])
        volume = paired(observed.reserve_volumes.get(name, none), market["volume"])
        hours = market.loc[price.index] if len(price) else market[market["required"] > 0]
        if len(hours):
            parts = hours[list(PARTS)].mean().add_suffix("_part")
            row = _row(name, price, hours["price"], "EUR/MW/h") | parts.to_dict()
            row["share_at_penalty"] = (hours["penalty"] > NOISE).mean()
            rows.append(row | {"quantity": "reserve_price"})
        if len(hours) or len(volume):
            rows.append(_row(name, volume, market["volume"], "MW") | {"quantity": "reserve_volume"})
        for quantity, pair in (("reserve_price", price), ("reserve_volume", volume)):
            weekly |= {(quantity, name): _weekly(pair)} if len(pair) else {}
        if len(price):
            curve = price.quantile(1 - _SHARES_OF_HOURS).assign(share_of_hours=_SHARES_OF_HOURS)
            durations.append(curve.assign(name=name))
    prices = [
        schedule[f"price_{key}"].round(4).reset_index().assign(product=product, direction=way)
        for key, (product, way) in _services(schedule).items()
    ]
    tables = {
        "backtest_reserve_prices": (prices, ["time", "product", "direction", *system.areas]),
        "backtest_reserve_duration": (durations, ["name", "share_of_hours", "observed", "model"]),
    }
    return (
        sorted(rows, key=lambda row: row["quantity"]),
        weekly,
        {
            name: pd.concat(parts)[columns] if parts else pd.DataFrame(columns=columns)
            for name, (parts, columns) in tables.items()
        },
    )
