"""What differs between two finished runs."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from reserveflow.api.results import Results, columns_of
from reserveflow.config.load import merge, read_yaml
from reserveflow.figures.words import scale
from reserveflow.workflow.paths import WORKFLOW

MOST_ROWS = 8
_NOT_SET = "(not set)"
_MAIN = {
    "Total cost": ("costs", ["case"], "total", "EUR"),
    "Saving": ("savings", ["case", "reference"], "saving", "EUR"),
    "Cost of holding reserve": ("costs", ["case"], "frr_procurement", "EUR"),
    "Load shed": ("zones", ["case"], "shed", "MWh"),
    "CO2": ("emissions", ["case"], "co2", "tonnes"),
    "Generation": ("generation", ["case", "carrier"], "generation", "MWh"),
    "Mean price": ("zones", ["case", "zone"], "mean_price", "EUR/MWh"),
    "Mean flow": ("corridors", ["case", "corridor"], "mean_flow", "MW"),
    "Mean reserve price": (
        *("reserves", ["case", "area", "product", "direction"], "mean_price"),
        "EUR/MW/h",
    ),
    "Value of a cable": ("cable_values", ["corridor"], "value", "EUR"),
    "Saving by scenario": ("sweep", ["scenario", "case"], "saving", "EUR"),
    "Balancing procurement": ("balancing", ["hydrology", "case"], "procurement_cost", "EUR"),
    "Balancing activation": ("balancing", ["hydrology", "case"], "balancing_cost", "EUR"),
    "Market design's saving": ("market_design_system", ["design"], "fresh_saving", "EUR/h"),
    "Imbalance cost": ("agents", ["arrangement"], "imbalance_cost", "EUR"),
}
"""Each figure's table, the columns that it is summed by, its column, and its unit."""


def _leaves(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in config.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, f"{prefix}{key}.")
        elif value is not None:
            yield f"{prefix}{key}", value


def _settings(results: Results) -> dict[str, Any]:
    """An earlier release's config takes the defaults of the keys added since."""
    config = merge(read_yaml(WORKFLOW / "config/config.yaml"), results.config)
    for name, case in config["cases"].items():
        if case is not None:  # its keys count only where they are its own
            own = {k: v for k, v in case.items() if v != config["market"].get(k)}
            config["cases"] = config["cases"] | {name: own | {"is run": True}}
    return dict(_leaves(config | {"name": None}))


def changed_settings(a: Results, b: Results) -> pd.DataFrame:
    """The columns A and B, by dotted key."""
    first, second = _settings(a), _settings(b)
    rows = {
        key: [str(own.get(key, _NOT_SET)) for own in (first, second)]
        for key in first | second
        if first.get(key) != second.get(key)
    }
    return pd.DataFrame.from_dict(rows, orient="index", columns=["A", "B"])


def _differ(a: Any, b: Any) -> Any:
    """Beyond the solver's rounding."""
    return ~np.isclose(a, b, rtol=1e-9, atol=1e-3, equal_nan=True)


def changed_figures(a: Results, b: Results) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each main figure that differs: a title, and its largest changes."""
    for title, (name, keys, column, unit) in _MAIN.items():
        if name not in a.tables or name not in b.tables:
            continue
        sums = {
            side: columns_of(run, name, keys, column)
            .groupby(keys, sort=False)[column]
            .sum(min_count=1)
            for side, run in {"A": a, "B": b}.items()
        }
        table = pd.concat(sums, axis="columns", sort=False).astype(float)
        table = table[_differ(table["A"], table["B"])]
        if unit in ("EUR", "MWh"):
            divisor, unit = scale(table["B"].fillna(0) - table["A"].fillna(0), unit)
            table = table / divisor
        table["B - A"] = table["B"] - table["A"]
        if len(table) > MOST_ROWS:
            unit += f"; the {MOST_ROWS} largest of {len(table)} changes"
            table = table.sort_values("B - A", key=abs, ascending=False, kind="stable")[:MOST_ROWS]
        if len(table):
            yield f"{title} ({unit})", table


def _same(a: pd.DataFrame, b: pd.DataFrame) -> bool:
    """In the columns that both have."""
    columns = a.columns.intersection(b.columns)
    numbers = [c for c in columns if a[c].dtype.kind in "if" and b[c].dtype.kind in "if"]
    words = columns.difference(numbers)
    if len(a) != len(b) or not a[words].astype("str").equals(b[words].astype("str")):
        return False
    return not _differ(a[numbers].to_numpy(float), b[numbers].to_numpy(float)).any()


def changed_tables(a: Results, b: Results) -> dict[str, list[str]]:
    both = [name for name in a.tables if name in b.tables and name != "audit"]
    return {
        "Tables that differ": [name for name in both if not _same(a.table(name), b.table(name))],
        "Tables only in A": [name for name in a.tables if name not in b.tables],
        "Tables only in B": [name for name in b.tables if name not in a.tables],
    }
