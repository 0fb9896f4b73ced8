"""Reading and checking the tables of areas, borders, ladders and flows."""

from collections.abc import Iterable
from math import nan
from pathlib import Path

import numpy as np
import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.reading import read_series, read_table
from reserveflow.studies.agents.ladders import spread_bids
from reserveflow.studies.agents.market import (
    IMBALANCE_PRICING,
    REGULATION_PRICING,
    SIGNS,
    border_names,
)

MOST_AGENTS = 10_000
"""BRPs in an area, or bids in a row: more is a typing error."""


def _require(path: Path, table: pd.DataFrame, column: str, valid: pd.Series, rule: str) -> None:
    if not valid.all():
        row = int(np.argmin(valid.to_numpy()))
        value = table[column].iloc[row]
        shown = "empty" if pd.isna(value) else repr(value) if isinstance(value, str) else value
        raise InputError(f"{path}, data row {row + 1}: `{column}` is {shown}. It must be {rule}.")


def _one_of(path: Path, table: pd.DataFrame, column: str, allowed: Iterable[str]) -> None:
    names = list(allowed)
    _require(path, table, column, table[column].isin(names), f"one of {', '.join(names)}")


def _between(
    path: Path, table: pd.DataFrame, columns: list[str], low: float = -np.inf, high: float = np.inf
) -> None:
    rule = f"from {low:g} to {high:g}" if high < np.inf else f"{low:g} or more"
    for column in columns:
        valid = table[column].between(low, high) & np.isfinite(table[column])
        _require(path, table, column, valid, rule if low > -np.inf else "a number")


def _count(path: Path, table: pd.DataFrame, column: str) -> None:
    _between(path, table, [column], 1, MOST_AGENTS)
    _require(path, table, column, table[column] % 1 == 0, "a whole number")


def read_areas(path: Path, reading: Reading | None = None) -> pd.DataFrame:
    """The areas, indexed by name."""
    shares = ["forecast_error", "autocorrelation", "swing"]
    table = read_table(
        path,
        text=["area", "regulation_pricing", "imbalance_pricing"],
        numbers=["portfolio", "day_ahead_price", "brps", *shares],
        optional={"covers": ""},
        options=reading,
    )
    if table.empty:
        raise InputError(f"{path} lists no area. Add a row for each.")
    _require(path, table, "area", ~table["area"].duplicated(), "a name of its own")
    _one_of(path, table, "regulation_pricing", REGULATION_PRICING)
    _one_of(path, table, "imbalance_pricing", IMBALANCE_PRICING)
    _between(path, table, ["portfolio", "day_ahead_price"])
    _require(path, table, "portfolio", table["portfolio"] > 0, "above 0")
    _count(path, table, "brps")
    _between(path, table, shares, 0, 1)
    return table.set_index("area")


def read_borders(path: Path, areas: pd.Index, reading: Reading | None = None) -> pd.DataFrame:
    """The borders. Without the `flow_` columns, nothing is scheduled on them."""
    table = read_table(
        path,
        text=["from_area", "to_area"],
        numbers=["ntc_forward", "ntc_backward"],
        optional={"flow_mean": 0.0, "flow_std": 0.0, "flow_autocorrelation": 0.0},
        options=reading,
    )
    _one_of(path, table, "from_area", areas)
    _one_of(path, table, "to_area", areas)
    _require(path, table, "to_area", table["to_area"] != table["from_area"], "another area")
    pairs = pd.Series(map(frozenset, zip(table["from_area"], table["to_area"], strict=True)))
    _require(path, table, "to_area", ~pairs.duplicated(), "listed once for each pair of areas")
    _between(path, table, ["ntc_forward", "ntc_backward", "flow_std"], 0)
    _between(path, table, ["flow_autocorrelation"], 0, 1)
    fits = table["flow_mean"].between(-table["ntc_backward"], table["ntc_forward"])
    _require(path, table, "flow_mean", fits, "within the border's capacities")
    return table.reset_index(drop=True)


def read_ladders(path: Path, areas: pd.Index, reading: Reading | None = None) -> pd.DataFrame:
    """The bids of a ladders file, a row each."""
    table = read_table(
        path,
        text=["area", "direction"],
        numbers=["volume", "price"],
        optional={"last_price": nan, "bids": 1.0},
        options=reading,
    )
    _one_of(path, table, "area", areas)
    _one_of(path, table, "direction", SIGNS)
    _between(path, table, ["volume"], 0)
    table["last_price"] = table["last_price"].fillna(table["price"])
    _between(path, table, ["price", "last_price"])
    _count(path, table, "bids")
    enough = (table["bids"] > 1) | (table["last_price"] == table["price"])
    _require(path, table, "bids", enough, "2 or more to reach `last_price`")
    return spread_bids(table)


def read_flows(
    path: Path, borders: pd.DataFrame, *, round_minutes: int, reading: Reading | None = None
) -> pd.DataFrame:
    """Scheduled MW in each round, from a column `<from_area>-<to_area>` for each border."""
    if borders.empty:
        raise InputError(f"There is no border for the flows in {path}. Unset `agents.flows_file`.")
    names, step = border_names(borders), f"{round_minutes}min"
    return read_series(path, columns=names, step=step, as_power=True, options=reading).values
