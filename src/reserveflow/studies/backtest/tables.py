"""A solved year beside the observed one."""

from collections.abc import Iterator
from math import nan

import pandas as pd

from reserveflow.market.results.schedule import Schedule
from reserveflow.studies.backtest import reserves
from reserveflow.studies.backtest.observed import Observed
from reserveflow.studies.backtest.pairs import Row, errors, paired
from reserveflow.studies.common.comparison import Finding, comparison_table
from reserveflow.system.tables import System, sum_by

COLUMNS = [
    *("quantity", "name", "observed", "model", "mae", "correlation"),
    *("unit", "observed_std", "model_std"),
    *("mae_of_mean", "observed_negative_hours", "model_negative_hours"),
    *reserves.COLUMNS,
]
TWH = 1e6
NEGATIVE = -0.005
"""EUR/MWh. Prices are published to the cent."""
_AS_GAS = {"heat-led": "gas", "oil": "gas", "gas engines": "gas"}
_BEST_PUBLISHED = {2017: (7.09, 0.78), 2018: (5.91, 0.89)}
"""German mean absolute error and correlation of BTU Cottbus's dispatch model, from its output."""


def _prices(observed: pd.DataFrame, model: pd.DataFrame) -> Iterator[Row]:
    for zone in observed.reindex(model.index).dropna(axis="columns", how="all"):
        pair = paired(observed[zone], model[zone])
        spread = pair.std().add_suffix("_std")
        negative = (pair < NEGATIVE).sum().add_suffix("_negative_hours")
        guess = {"mae_of_mean": (pair["observed"] - pair["observed"].mean()).abs().mean()}
        row = {"name": zone, **pair.mean(), **errors(pair), **spread, **guess, **negative}
        yield row | {"unit": "EUR/MWh"}


def _energies(observed: pd.DataFrame, model: pd.DataFrame) -> Iterator[Row]:
    """TWh over the period, and the errors of the hourly MW where those are known."""
    for name in observed:
        pair = paired(observed[name], model[name])
        monthly = (observed[name].groupby(observed.index.month).nunique() == 1).all()
        hourly = {} if monthly else errors(pair)
        yield {"name": name, **(pair.mean() * len(model) / TWH), **hourly, "unit": "TWh"}


def _generation(system: System, schedule: Schedule, names: pd.Index) -> pd.DataFrame:
    units = system.units
    kind = units["zone"].map(system.zones["country"]) + " " + units["carrier"].replace(_AS_GAS)
    return sum_by(schedule["output"], kind, names)


def _flows(system: System, schedule: Schedule, names: pd.Index) -> pd.DataFrame:
    """The net flow over each border, whose two sides are zones or countries, as in DK-DE."""
    ends = system.corridors[["from_zone", "to_zone"]]
    countries = ends.map(system.zones["country"].get)

    def signs(name: str) -> pd.Series:
        first, second = ((ends == side) | (countries == side) for side in name.split("-", 1))
        forward = first["from_zone"] & second["to_zone"]
        return forward.astype(float) - (second["from_zone"] & first["to_zone"])

    flow = schedule["flow"]
    return pd.DataFrame({name: flow @ signs(name) for name in names}, flow.index)


def _levels(system: System, schedule: Schedule, names: pd.Index) -> pd.DataFrame:
    """TWh, stamped with the end of the hour as the observations are."""
    country = system.units["zone"].map(system.zones["country"])
    return sum_by(schedule["level"], country, names).shift(freq="h") / TWH


def compare(system: System, schedule: Schedule, observed: Observed) -> dict[str, pd.DataFrame]:
    """The study's tables by name."""
    prices, model = schedule["price"], _levels(system, schedule, observed.levels.columns)
    levels = {name: paired(observed.levels[name] / TWH, model[name]) for name in model}
    generation, flows = observed.generation, observed.flows
    rows = {
        "price": _prices(observed.prices, prices),
        "generation": _energies(generation, _generation(system, schedule, generation.columns)),
        "flow": _energies(flows, _flows(system, schedule, flows.columns)),
        "reservoir": (
            {"name": name, **pair.iloc[-1], **errors(pair), "unit": "TWh"}
            for name, pair in levels.items()
            if len(pair)
        ),
    }
    table = [{"quantity": quantity, **row} for quantity, found in rows.items() for row in found]
    both = {"observed": observed.prices.reindex_like(prices), "model": prices}
    daily = pd.concat(both, axis=1).groupby(prices.index.normalize()).mean()
    series = {("price", zone): daily.xs(zone, axis=1, level=1) for zone in prices}
    series |= {("reservoir", name): pair for name, pair in levels.items()}
    more, weekly, own = reserves.compare_reserves(system, schedule, observed)
    table, series = table + more, series | weekly
    return own | {
        "backtest_prices": prices.round(4).reset_index(),
        "backtest": pd.DataFrame(table, columns=COLUMNS),
        "backtest_series": pd.concat(series, names=["quantity", "name", "time"]).reset_index(),
    }


def comparison(table: pd.DataFrame, year: int) -> pd.DataFrame:
    """Our German figures beside those of the best published model."""
    german = table[table["quantity"] == "price"].set_index("name").reindex(["DE"]).iloc[0]
    error, correlation = _BEST_PUBLISHED.get(year, (nan, nan))
    note = "Empty where the year's prices, or that model's output, are not at hand."
    findings = [
        Finding(
            "Mean absolute error of the German hourly price", "EUR/MWh", error, german["mae"], note
        ),
        Finding(
            "Correlation of the German hourly price", "", correlation, german["correlation"], note
        ),
    ]
    return comparison_table("backtest", findings)
