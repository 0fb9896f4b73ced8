"""A solved case with its system, and the sums that several tables need."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from reserveflow.market.model.borders import corridor_areas
from reserveflow.market.model.names import BIDS
from reserveflow.market.results.price_setters import price_parts
from reserveflow.market.results.schedule import Schedule
from reserveflow.system.tables import System, sum_by


@dataclass(frozen=True)
class Solved:
    system: System
    schedule: Schedule

    @cached_property
    def providers(self) -> pd.DataFrame:
        """Units, storage and bids: zone, area, country, region, carrier and capacity in MW."""
        system = self.system
        units = system.units[["zone", "carrier"]].assign(capacity=system.capacity)
        stores = system.storage[["zone", "carrier"]].assign(capacity=system.storage["p_max"])
        bids = system.free_bids.to_frame("zone").assign(carrier=BIDS, capacity=0.0)
        places = system.zones[["area", "country", "region"]]
        return pd.concat([units, stores, bids]).join(places, on="zone")

    @cached_property
    def areas(self) -> pd.DataFrame:
        """Each area's country and region, which are those of its first zone."""
        return self.system.zones.drop_duplicates("area").set_index("area")[["country", "region"]]

    @cached_property
    def output(self) -> pd.DataFrame:
        """Hours x providers, net of charging. That of a flexible load is negative."""
        s = self.schedule
        made = s["output"] - self._flexible.reindex_like(s["output"]).fillna(0.0)
        return pd.concat([made, s["discharge"] - s["charge"]], axis="columns", sort=False)

    @cached_property
    def _flexible(self) -> pd.DataFrame:
        return self.system.flexible_load(self.schedule.times)

    @cached_property
    def load(self) -> pd.DataFrame:
        """Hours x zones, without flexible load."""
        zones = self.system.zones.index
        return self.schedule["load"] - sum_by(self._flexible, self.system.units["zone"], zones)

    def total(self, rate: pd.DataFrame) -> pd.Series:
        """MWh from MW, EUR from EUR per hour, and hours from a flag, over the period."""
        return rate.sum() * self.schedule.step

    def services(self) -> Iterator[tuple[str, dict[str, str]]]:
        """Each service's key, and the columns that name it in a table."""
        for key, (product, direction) in self.schedule.services.items():
            yield key, {"product": product, "direction": direction}

    def reserve(self, key: str) -> pd.DataFrame:
        """Hours x the providers that may hold this service."""
        return self.schedule.of_providers(f"reserve_{key}")

    def price_parts(self, key: str) -> dict[str, pd.DataFrame]:
        """Hours x areas."""
        return price_parts(self.schedule, key, self.providers["area"], corridor_areas(self.system))

    def own_reserve(self, key: str) -> pd.DataFrame:
        """Hours x areas."""
        return sum_by(self.reserve(key), self.providers["area"], self.system.areas)

    def shortfall_cost(self) -> pd.Series:
        """EUR per area."""
        total = pd.Series(0.0, self.system.areas)
        for key in self.schedule.services:
            total += self.total(self.schedule[f"shortfall_{key}"]) * self.schedule.penalty(key)
        return total

    def shedding_cost(self) -> pd.Series:
        """EUR per zone."""
        return (
            self.total(self.schedule["shed"]) * self.schedule.settings["penalties"]["load_shedding"]
        )

    def trade_cost(self) -> pd.Series:
        """EUR per neighbour: what the system pays it, less what it pays the system."""
        return self.total(self.schedule["trade"] * self.system.trade_prices(self.schedule.times))

    def running_cost(self) -> pd.Series:
        """EUR per provider: fuel, hours online, starts, water at its reference value, offers."""
        s, units = self.schedule, self.system.units
        parts = [
            self.total(s["output"] * self.system.costs(s.times)),
            self.total(s["curve_cost"]),
            self.total(s["online"]) * units["fixed_cost"],
            s["start"].sum() * units["start_cost"],
            self.total(s["discharge"]) * self.system.storage["marginal_cost"],
            self.total((s["release"] + s["spill"]) * s["water_value_reference"]),
            self.offer_cost(),
            *([s.joins["cost"].sum()] if s.joins else []),
        ]
        return pd.concat(parts).groupby(level=0).sum()[self.providers.index]

    def offer_cost(self) -> pd.Series:
        """EUR per provider: its reserve at its offers or reserve_cost, and the product's price."""
        s, system, total = self.schedule, self.system, pd.Series(0.0, self.providers.index)
        flat = pd.concat([system.units["reserve_cost"], system.storage["reserve_cost"]])
        for key, names in self.services():
            held = self.total(self.reserve(key))
            own = held * flat.reindex(held.index)
            if s.has_offers:
                own.update(self.total(s.of_providers(f"offer_cost_{key}")))
            total[held.index] += own + held * s.settings["products"][names["product"]]["price"]
        return total

    def daily(self, hourly: pd.DataFrame) -> pd.api.typing.DataFrameGroupBy:
        """Hours grouped by the window that cleared them."""
        starts = pd.DatetimeIndex(self.schedule.windows["time"], name="time")
        return hourly.groupby(starts[starts.searchsorted(hourly.index, side="right") - 1])


def stacked(name: str, **tables: pd.DataFrame) -> pd.DataFrame:
    """Tables of times x items as one long table with the columns time, `name` and one each."""
    long = pd.DataFrame({column: table.stack() for column, table in tables.items()})
    return long.rename_axis(["time", name]).reset_index()


def joined(parts: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    """The parts one after another; just the header if there are none."""
    parts = [part for part in parts if len(part)]
    return pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)
