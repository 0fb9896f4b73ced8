"""What was measured in a year, by bidding zone. No electricity price is among it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.past_year.layout import PRICES, RESERVES, SERIES
from reserveflow.workflow.output import atomic, write_hourly, write_table

DANISH_LOAD = {"DK1": 0.604, "DK2": 0.396}
"""The zones' shares of 2018."""


def read_zones() -> pd.DataFrame:
    return read_data("backtest/zones", index="zone")


def read_corridors() -> pd.DataFrame:
    """Every corridor that a past year may have."""
    table = read_data("backtest/corridors")
    return table.set_axis(table["from_zone"] + "-" + table["to_zone"])


def week_ends(years: pd.Series, weeks: pd.Series) -> pd.DatetimeIndex:
    """The Monday at which each ISO week is over."""
    sundays = (pd.Timestamp.fromisocalendar(y, w, 7) for y, w in zip(years, weeks, strict=True))
    return pd.DatetimeIndex(list(sundays)) + pd.Timedelta(days=1)


@dataclass(frozen=True)
class Record:
    """The observed tables: MW in every hour of a UTC year, unless they say otherwise."""

    load: pd.DataFrame
    generation: pd.DataFrame
    """In columns `<zone> <carrier>`."""
    flows: pd.DataFrame
    """In columns `<from>-<to>`."""
    ntc: pd.DataFrame
    """In columns `<corridor> forward` and `backward`."""
    fuels: pd.DataFrame
    """Gas in EUR/MWh of gross calorific value; coal and CO2 in EUR/t."""
    levels: pd.DataFrame
    """MWh by zone, on an index of the ends of weeks."""
    installed: pd.Series
    """MW by zone and carrier."""
    provenance: pd.DataFrame

    @property
    def hours(self) -> pd.DatetimeIndex:
        return self.load.index

    @cached_property
    def zones(self) -> pd.DataFrame:
        """Those that have a load."""
        zones = read_zones()
        return zones[zones.index.isin(self.load.columns)]

    @property
    def trade(self) -> pd.DataFrame:
        """The flows into the system, from neighbours that are neither its zones nor countries."""
        inside = {*self.zones.index, *self.zones["country"]}
        return -self.flows[[name for name in self.flows if name.partition("-")[2] not in inside]]

    def output(self, carrier: str) -> pd.DataFrame:
        """By zone."""
        own = {f"{zone} {carrier}": zone for zone in self.zones.index}
        return self.generation.filter(items=list(own)).rename(columns=own)

    def capacity(self, zone: str, carrier: str) -> float:
        """As installed, or else the year's highest output."""
        highest = (
            self.generation[name].max() if (name := f"{zone} {carrier}") in self.generation else 0
        )
        return float(self.installed.get((zone, carrier), highest))


def write_record(
    record: Record, prices: pd.DataFrame, folder: str | Path, reserves: pd.DataFrame | None = None
) -> None:
    """Write the tables that have content, replacing `folder`."""
    weeks = (record.levels.index - pd.Timedelta(days=1)).isocalendar()[["year", "week"]]
    tables = {
        "levels": weeks.set_axis(record.levels.index).join(record.levels),
        "installed": record.installed.rename_axis(["zone", "carrier"]).reset_index(name="capacity"),
        "provenance": record.provenance,
    }
    tables |= {RESERVES: reserves} if reserves is not None and len(reserves) else {}
    with atomic(folder) as scratch:
        scratch.mkdir()
        for name, series in {**{n: getattr(record, n) for n in SERIES}, PRICES: prices}.items():
            if not series.empty:
                write_hourly(series, scratch / f"{name}.csv")
        for name, table in tables.items():
            write_table(table, scratch / f"{name}.csv")
