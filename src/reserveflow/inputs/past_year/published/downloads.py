"""The downloads of a year, and the sources that all four years share."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from reserveflow.inputs.past_year.published import source_ids as ids
from reserveflow.inputs.past_year.record import read_zones

NORWAY = ["NO1", "NO2", "NO3", "NO4", "NO5"]
SWEDEN = ["SE1", "SE2", "SE3", "SE4"]
CARBON_PRICE_SUPPORT = 18
"""GBP/t, which British plant pays on top of its allowance."""


def by_reservoir_size(level: pd.Series, zones: list[str]) -> dict[str, pd.Series]:
    """The joint level of `zones` in MWh, split so that they are equally full."""
    capacity = 1e3 * read_zones()["reservoir_gwh"][zones]
    return {zone: level.clip(0, capacity.sum()) * capacity[zone] / capacity.sum() for zone in zones}


@dataclass(frozen=True)
class Downloads:
    folder: Path
    year: int

    def _path(self, source: str, year: int | None = None) -> Path:
        year = year or self.year
        return self.folder / source.format(year, year + 1)

    def dutch_balance(self) -> pd.DataFrame:
        """Statistics Netherlands' monthly figures as mean MW, on the first hour of each month."""
        table = pd.read_csv(self._path(ids.DUTCH_BALANCE), index_col="Periods").drop(columns="ID")
        table = table[table.index.str.startswith(f"{self.year}MM")]
        months = pd.to_datetime(table.index, format="%YMM%m")
        return table.set_axis(months).div(months.days_in_month * 24 / 1e3, axis="index")

    def euros_per(self, country: str, hours: pd.DatetimeIndex) -> pd.Series:
        """The month's mean price of a country's currency."""
        table = pd.read_csv(self._path(ids.EXCHANGE_RATES), parse_dates=["Date"])
        per_dollar = table.pivot(index="Date", columns="Country", values="Exchange rate")
        per_dollar["United States"] = 1.0
        return (per_dollar["Euro"] / per_dollar[country]).reindex(hours, method="ffill")
