"""A saved network beside the inputs that it claims to solve."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import netCDF4
import pandas as pd

from reserveflow.system.tables import System

HOUR = pd.Timedelta(hours=1)


def _meta(file: netCDF4.Dataset) -> dict[str, Any]:
    return json.loads(file.meta)["reserveflow"]


def reported_cost(network: str | Path) -> float:
    """The total that the solve took from its objective."""
    with netCDF4.Dataset(network) as file:
        return sum(_meta(file)["windows"]["cost"])


class Saved:
    """The series in a PyPSA netCDF file. What the file leaves out is zero."""

    def __init__(self, path: str | Path) -> None:
        with netCDF4.Dataset(path) as file:
            file.set_auto_mask(False)
            self._file = {name: values[:] for name, values in file.variables.items()}
            unit, _, origin = file["snapshots_snapshot"].units.partition(" since ")
            meta = _meta(file)
        self.times = pd.Timestamp(origin) + pd.to_timedelta(self._file["snapshots_snapshot"], unit)
        self.windows, self._joins = meta["windows"], meta.get("joins", {})
        self.reported = sum(self.windows["cost"])

    def __call__(self, component: str, attribute: str, names: pd.Index) -> pd.DataFrame:
        key = f"{component}_t_{attribute}"
        if key not in self._file:
            return pd.DataFrame(0.0, self.times, names)
        table = pd.DataFrame(self._file[key], self.times, self._file[f"{key}_i"])
        return table.reindex(columns=names, fill_value=0.0)

    def at_joins(self, name: str) -> pd.DataFrame:
        """A row for each part that followed a run-in."""
        table = self._joins.get(name, {"index": [], "columns": [], "data": []})
        return pd.DataFrame(table["data"], pd.to_datetime(table["index"]), table["columns"], float)

    def shed(self, zones: pd.Index) -> pd.DataFrame:
        return self("generators", "p", zones + " load shedding").set_axis(zones, axis="columns")


@dataclass(frozen=True)
class Evidence:
    """`settings` is the case's config as plain data, and `load` what it had to serve."""

    saved: Saved
    system: System
    settings: dict[str, Any]
    load: pd.DataFrame
    water: pd.DataFrame

    @property
    def step(self) -> float:
        """In hours."""
        return self.settings["period"]["minutes"] / 60

    @cached_property
    def first(self) -> pd.Series:
        """Whether an hour begins a stretch, and so has no hour before it."""
        return self.saved.times.to_series().diff() != self.step * HOUR

    @cached_property
    def piece(self) -> pd.Series:
        """A number that rises with each stretch and each part."""
        return (self.first | self.saved.times.isin(self.saved.at_joins("level").index)).cumsum()

    @cached_property
    def hour_of_day(self) -> pd.Series:
        """From 0 to below 24, counted from the start of each stretch."""
        return self.first.groupby(self.first.cumsum()).cumcount() * self.step % 24

    @cached_property
    def products(self) -> dict[str, dict[str, Any]]:
        if not self.settings["market"]["reserves"]:
            return {}
        return {name: p for name, p in self.settings["products"].items() if p is not None}

    @cached_property
    def services(self) -> list[tuple[str, dict[str, Any], str, str]]:
        """Product name, its settings, direction and the name that results use."""
        products = self.products.items()
        return [(n, p, way, service(n, way)) for n, p in products for way in ("up", "down")]

    @cached_property
    def provider_zone(self) -> pd.Series:
        """Of units, each zone's free-standing bids, and storage."""
        system, zones = self.system, self.system.zones.index
        bids = pd.Series(zones, zones + " bids")
        bids = bids.drop([*system.units.index, *system.storage.index], errors="ignore")
        return pd.concat([system.units["zone"], bids, system.storage["zone"]])

    def held(self, key: str) -> pd.DataFrame:
        """A service's reserve on all of those."""
        names = self.provider_zone.index
        return sum(self.saved(c, f"reserve_{key}", names) for c in ("generators", "storage_units"))

    @cached_property
    def available(self) -> pd.DataFrame:
        given = self.system.availability.loc[self.saved.times]
        return given.reindex(columns=self.system.units.index, fill_value=1.0)

    def hourly(self, static: pd.Series, series: pd.DataFrame, suffix: str = "") -> pd.DataFrame:
        """Each item's column of `series` if it has one, and else its static value."""
        table = pd.DataFrame(static.to_dict(), self.saved.times)
        for name in static.index:
            if name + suffix in series:
                table[name] = series[name + suffix]
        return table.astype(float)

    def neighbours(self) -> pd.DataFrame:
        return self.saved("generators", "p", self.system.neighbours.index)

    def losses(self) -> pd.DataFrame:
        """MW that each zone gives up for losses."""
        zones = self.system.zones.index
        names = zones + " losses" if self.settings["operation"]["losses"] else zones[:0]
        lost = -self.saved("generators", "p", names)
        return lost.set_axis(zones[: len(names)], axis=1).reindex(columns=zones, fill_value=0.0)

    def units(self, attribute: str) -> pd.DataFrame:
        return self.saved("generators", attribute, self.system.units.index)

    def stores(self, attribute: str) -> pd.DataFrame:
        return self.saved("storage_units", attribute, self.system.storage.index)

    def links(self, attribute: str) -> pd.DataFrame:
        return self.saved("links", attribute, self.system.corridors.index)

    def in_areas(self, table: pd.DataFrame, zone: pd.Series) -> pd.DataFrame:
        """Columns summed by the area of their `zone`."""
        return add_up(table, zone.map(self.system.zones["area"]), self.system.areas)

    def shortfall(self, service: str) -> pd.DataFrame:
        zones = self.system.zones.index
        return self.in_areas(self.saved("buses", f"shortfall_{service}", zones), zones.to_series())

    def reserve(self, component: str, direction: str) -> pd.DataFrame:
        """The reserve of `units` or `stores` in one direction, over all products."""
        read = getattr(self, component)
        held = (read(f"reserve_{service(name, direction)}") for name in self.products)
        return sum(held, read("p") * 0)

    def previous(
        self, table: pd.DataFrame, first: pd.DataFrame | pd.Series, name: str = ""
    ) -> pd.DataFrame:
        """Each hour's predecessor, with `first` standing in where a stretch begins.

        Where a part begins, it is the series `name` as the run-in left it.
        """
        before = table.shift()
        before.update(self.saved.at_joins(name))
        before.loc[self.first] = (table * 0 + first).loc[self.first]
        return before


def service(product: str, direction: str) -> str:
    return direction if product == "frr" else f"{product}_{direction}"


def add_up(table: pd.DataFrame, group: pd.Series, groups: pd.Index) -> pd.DataFrame:
    """Columns summed by `group`. A missing value stays missing."""
    values, labels = table.to_numpy(), group[table.columns].to_numpy()
    return pd.DataFrame(
        {name: values[:, labels == name].sum(axis=1) for name in groups}, table.index
    )
