"""A solved case: its hourly series, and where each lives in a PyPSA network file."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pandas as pd

from reserveflow.config.products import CONTAINMENT
from reserveflow.errors import InputError
from reserveflow.market.model.names import loss_names, shedding_names
from reserveflow.solver.warm_start.bases import Bases

FORMAT_VERSION = 1
HANDED = ("online", "output", "level", "stored")
"""The series whose last values a day starts from."""
WATER_VALUES = ("water_value", "water_value_reference")

_PLACES = {
    "output": ("generators", "p"),
    "load": ("loads", "p_set"),
    "price": ("buses", "marginal_price"),
    "flow": ("links", "p0"),
    "discharge": ("storage_units", "p_dispatch"),
    "charge": ("storage_units", "p_store"),
    "stored": ("storage_units", "state_of_charge"),
    "extra_cost": ("buses", "extra_cost"),
}
_CUSTOM = {
    "generators": (
        *("online", "start", "reserve_", "offer_", "marginal_"),
        *("release", "spill", "level", "water_value", "curve_"),
    ),
    "storage_units": ("storage_",),
    "links": ("held_", "export_", "shared_", "reservation_value_", "room_", "spare_"),
    "buses": (
        *("requirement_", "shortfall_", "scarcity_"),
        *("price_", "provider_price_", "exchange_price_"),
    ),
}
_OPTIONAL = (
    "trade",
    "loss",
    "curve_output",
    "curve_cost",
    "curve_premium",
    "element_price",
    "extra_cost",
)
"""Series that not every network has. They read as having no columns."""


AS_GENERATORS: dict[str, tuple[Callable[[pd.Index], pd.Index], float]] = {
    "shed": (shedding_names, 1.0),
    "trade": (lambda names: names, 1.0),
    "loss": (loss_names, -1.0),
}
"""Series that a network holds as generators' output: the generators' names, and the sign."""


def place(name: str) -> tuple[str, str]:
    """The PyPSA component list and attribute that store the series `name`."""
    if name in _PLACES:
        return _PLACES[name]
    component = next(c for c, prefixes in _CUSTOM.items() if name.startswith(prefixes))
    return component, name.removeprefix("storage_")


def is_by_area(name: str) -> bool:
    return name.startswith(_CUSTOM["buses"])


@dataclass(frozen=True)
class Schedule:
    """Hourly results by name: `schedule["output"]` is hours x units.

    A `<service>` is `up` or `down`, or `<product>_up` for a product other than `frr`.

    ==========  ================================================================
    units       output, online, start
    providers   reserve_<service>; offer_price_<service>, that of the last step
                accepted; marginal_<service>, 1 within a step and its limits;
                offer_cost_<service> (EUR/h), where offers replace reserve_cost.
                For storage, each name begins with storage_
    reservoirs  release, spill, level (at the hour's end), water_value (as bid),
                water_value_reference (as costed); with a supply curve, also
                curve_output (MW from storage), curve_cost (EUR/h of its steps),
                curve_premium (what one EUR/MWh of reference value adds to that),
                and with bands, the MW in curve_least, curve_down and curve_up
    neighbours  trade (into the system)
    storage     discharge, charge, stored
    zones       load, shed, price, loss; with the user's function, extra_cost (EUR/h)
    areas       requirement_, shortfall_, price_, provider_price_ and
                exchange_price_<service>; with a scarcity cap, also
                scarcity_<service>, the shortfall before any cap was raised
    corridors   flow, held_<way>, reservation_value_<way>, export_<service>_<way>,
                shared_<service>_<way>, where a way is `forward` or `backward`;
                spare_<product>_<way>, the MW that its caps leave;
                under `delivery: grid`, also room_<way>
    domain      element_price, by slot
    ==========  ================================================================

    `export_up_forward` is upward reserve that the from-side holds for the to-side.
    Reserve, export, shared, curve and loss series have columns only where they can be above zero.
    """

    series: dict[str, pd.DataFrame]
    windows: pd.DataFrame
    """A row per window: time, cost (as reported), objective, gap (EUR), timed_out, the residuals of
    its proof, and pypsa_objective, the relative difference from PyPSA's objective where that was
    checked. Earlier releases saved the first five."""
    services: dict[str, tuple[str, str]]
    """Each service's product and direction. Empty for a case without reserves."""
    settings: dict[str, Any]
    joins: dict[str, pd.DataFrame] = field(default_factory=dict)
    """With `period.parts`, a row for each part that had a run-in: the `HANDED` state that it began
    from, and by storage the `value` (EUR/MWh) and `cost` of the jump in stored energy."""
    bases: Bases | None = None
    """Not saved with the network."""
    seconds: dict[str, float] = field(default_factory=dict)
    """Time for the `build` and in the `solver`. Not saved either, so that reruns are alike."""

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.series[name]

    @property
    def times(self) -> pd.DatetimeIndex:
        return self.series["output"].index

    @property
    def step(self) -> float:
        """The length of a step in hours: what turns MW into MWh. It is a whole 1 for hours."""
        minutes = self.settings["period"].get("minutes", 60)
        return 1 if minutes == 60 else minutes / 60

    @property
    def hours(self) -> int:
        return round(len(self.times) * self.step)

    @property
    def has_offers(self) -> bool:
        """Earlier releases saved neither offers nor marginal providers."""
        return all(f"marginal_{key}" in self.series for key in self.services)

    def penalty(self, key: str) -> float:
        """EUR per MW and hour by which the service falls short."""
        own = self.settings["products"][self.services[key][0]]["penalty"]
        return float(own or self.settings["penalties"]["unprovided_frr"])

    def of_providers(self, name: str) -> pd.DataFrame:
        """A series such as `reserve_up`, of units, bids and storage side by side."""
        return pd.concat([self[name], self[f"storage_{name}"]], axis="columns", sort=False)

    def during(self, name: str, times: pd.DatetimeIndex, columns: pd.Index) -> np.ndarray:
        """A series as an array, with zero for all that the schedule does not have."""
        table = self.series.get(name, self["output"].iloc[:, :0])
        return table.loc[times].reindex(columns=columns, fill_value=0.0).to_numpy(float)

    def room(self, way: str, corridors: pd.Index) -> pd.DataFrame:
        """The MW that each corridor keeps free for reserve."""
        room = pd.DataFrame(0.0, self.times, corridors)
        for name in (f"held_{way}", f"room_{way}"):
            if name in self.series:
                room[self[name].columns] = self[name]
        return room

    def total(self, pattern: str, direction: str, columns: pd.Index) -> pd.DataFrame:
        """A series such as `reserve_{}` summed over the FRR products of one direction."""
        total = pd.DataFrame(0.0, index=self.times, columns=columns)
        for service, (product, way) in self.services.items():
            if (
                way == direction
                and product != CONTAINMENT
                and pattern.format(service) in self.series
            ):
                total += self[pattern.format(service)].reindex(columns=columns, fill_value=0.0)
        return total


def _dated(table: dict[str, Any]) -> pd.DataFrame:
    return pd.DataFrame(table["data"], pd.to_datetime(table["index"]), table["columns"], float)


def read_schedule(path: str | Path, *only: str) -> Schedule:
    """Read a solved network file without PyPSA: all series, or `output` and those named."""
    with netCDF4.Dataset(path) as file:  # xarray would add two seconds to every job that reads
        file.set_auto_mask(False)
        meta = json.loads(file.meta)["reserveflow"]
        if meta["format"] > FORMAT_VERSION:
            raise InputError(f"{path} comes from a newer reserveflow. Upgrade to read it.")
        stamps = file["snapshots_snapshot"]
        moments = netCDF4.num2date(stamps[:], stamps.units, only_use_cftime_datetimes=False)
        times = pd.DatetimeIndex(moments, name="time")
        zones = pd.Index(file["buses_i"][:])
        area_of = pd.Series(file["buses_area"][:], index=zones)

        def read(name: str, columns: pd.Index) -> pd.DataFrame:
            key = "{}_t_{}".format(*place(name))
            if key not in file.variables:  # PyPSA leaves out what is zero throughout
                return pd.DataFrame(0.0, index=times, columns=columns)
            table = pd.DataFrame(file[key][:], times, file[f"{key}_i"][:])
            if is_by_area(name):
                table = table.rename(columns=area_of)
            return table.reindex(columns=columns, fill_value=0.0)

        series = {}
        for name, names in (dict.fromkeys(_OPTIONAL, ()) | meta["columns"]).items():
            columns = pd.Index(names, dtype="str")
            if only and name not in ("output", *only):
                continue
            if name == "element_price":  # PyPSA has no component for it
                values = np.zeros((len(times), len(columns)))
                steps, slots, prices = meta.get(name, [[], [], []])
                values[steps, slots] = prices
                series[name] = pd.DataFrame(values, times, columns)
            elif name in AS_GENERATORS:
                names_of, sign = AS_GENERATORS[name]
                series[name] = sign * read("output", names_of(columns)).set_axis(columns, axis=1)
            else:
                series[name] = read(name, columns)
    windows = pd.DataFrame(meta["windows"])
    windows = windows.astype({name: float for name in windows if windows[name].isna().any()})
    return Schedule(
        series=series,
        windows=windows.assign(time=pd.to_datetime(windows["time"])),
        services={key: (product, way) for key, (product, way) in meta["services"].items()},
        settings=meta["settings"],
        joins={name: _dated(table) for name, table in meta.get("joins", {}).items()},
    )
