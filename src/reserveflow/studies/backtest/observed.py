"""What happened in the year, to set beside the model's results."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.inputs.past_year.hydro import reservoir_levels
from reserveflow.inputs.past_year.layout import FOSSIL
from reserveflow.inputs.past_year.observed_reserves import read_reserves
from reserveflow.inputs.past_year.record import Record
from reserveflow.reading import read_series
from reserveflow.system.tables import System


@dataclass(frozen=True)
class Observed:
    """Hourly. A table has no column for what is not on record."""

    prices: pd.DataFrame
    """EUR/MWh by zone."""
    generation: pd.DataFrame
    """MW in columns `<country> <carrier>`. Gas includes heat-led plant and oil."""
    flows: pd.DataFrame
    """MW in columns `<from>-<to>`, where each is a zone or a country."""
    levels: pd.DataFrame
    """MWh by country, at the end of each week."""
    reserve_prices: pd.DataFrame = field(default_factory=pd.DataFrame)
    """EUR/MW/h in columns such as `DE afrr up`, as are the MW of `reserve_volumes`."""
    reserve_volumes: pd.DataFrame = field(default_factory=pd.DataFrame)


def observed_in(record: Record, prices: pd.DataFrame) -> Observed:
    """Of what the model decides: dispatched plant, reservoirs, and flows between its zones."""

    def national(by_zone: pd.DataFrame) -> pd.DataFrame:
        return by_zone.T.groupby(record.zones["country"], sort=False).sum().T

    generation = [national(record.output(c)).add_suffix(f" {c}") for c in (*FOSSIL, "hydro")]
    return Observed(
        prices=prices.filter(items=record.zones.index),
        generation=pd.concat(generation, axis="columns", sort=False).sort_index(axis="columns"),
        flows=record.flows.drop(columns=record.trade.columns),
        levels=national(reservoir_levels(record)),
    )


def with_own_prices(
    observed: Observed, system: System, file: str | Path, reading: Reading
) -> Observed:
    """The user's prices, in place of any that are on record."""
    zones = system.zones.index
    prices = read_series(file, names=list(zones), options=reading).values
    if prices.columns.intersection(zones).empty or not prices.index.isin(system.times).any():
        raise InputError(
            f"Config key `backtest.prices_file`: {file} has no price of {system.times[0].year} "
            f"for any zone. Name its columns {', '.join(zones)}, and check its dates."
        )
    return replace(
        observed,
        prices=prices[zones.intersection(prices.columns, sort=False)].reindex(system.times),
    )


def with_reserves(
    observed: Observed, system: System, file: str | Path, reading: Reading
) -> Observed:
    """The reserve markets of `file`, in place of any others."""
    found = read_reserves(file, reading)
    products = set(system.requirements["product"])
    names = {name.split()[1] for table in found.values() for name in table}
    if not (names & products and found["price"].index.isin(system.times).any()):
        raise InputError(
            f"{file} has no row of {system.times[0].year} for {', '.join(sorted(products))}. "
            "Check its times, and that the config buys its products."
        )
    return replace(observed, reserve_prices=found["price"], reserve_volumes=found["volume"])
