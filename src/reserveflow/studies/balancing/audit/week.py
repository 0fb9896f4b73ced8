"""A saved week of the balancing study, with its prices and limits derived afresh."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from reserveflow.system.tables import System

Checks = dict[str, float]
SIGNS = {"up": 1.0, "down": -1.0}
HIGHEST_OFFER = 0.9


def four(hourly: np.ndarray) -> np.ndarray:
    """Each hour's row for its four quarters."""
    return np.repeat(hourly, 4, axis=0)


def indicator(labels: Any, groups: Any) -> np.ndarray:
    """Items x groups."""
    return (np.asarray(labels)[:, None] == np.asarray(groups)) * 1.0


class Bid(NamedTuple):
    """`place` is items x zones; `limit` and `price` are quarter-hours x items."""

    sign: float
    place: np.ndarray
    limit: np.ndarray
    price: np.ndarray


@dataclass(frozen=True)
class SavedWeek:
    """`settings` is the config as plain data. The arrays have columns for `units` and `storage`."""

    arrays: dict[str, np.ndarray]
    system: System
    settings: dict[str, Any]
    units: pd.DataFrame
    storage: pd.DataFrame

    def __getitem__(self, name: str) -> np.ndarray:
        return self.arrays[name]

    @cached_property
    def times(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self["time"])

    @cached_property
    def listed(self) -> np.ndarray:
        return self.system.units.index.isin(self.units.index)

    @cached_property
    def available(self) -> np.ndarray:
        given = self.system.availability.loc[self.times]
        return given.reindex(columns=self.units.index, fill_value=1.0).to_numpy(float)

    def hourly(self, table: str, static: pd.Series, suffix: str = "") -> np.ndarray:
        """A series of the system for all of `static`, which stands in where it has no column."""
        given = getattr(self.system, table).loc[self.times].reindex(columns=static.index + suffix)
        return np.where(given.isna(), static.to_numpy(float), given)

    @cached_property
    def costs(self) -> np.ndarray:
        """Hours x every unit, as are the next two."""
        return self.hourly("marginal_cost", self.system.units["marginal_cost"])

    @cached_property
    def turbines(self) -> np.ndarray:
        size = self.system.units["count"] * self.system.units["p_max"]
        return self.hourly("availability", size * 0 + 1) * size.to_numpy()

    @cached_property
    def least(self) -> np.ndarray:
        """Must-run and minimum flow. The market spares a reservoir that could run dry."""
        units = self.system.units
        size = units["count"] * units["p_max"]
        rivers = self.system.reservoirs["min_flow"].reindex(units.index, fill_value=0.0).to_numpy()
        least = self.hourly("must_run", size * 0) * size.to_numpy() + rivers * self.turbines
        return np.minimum(least, self["market/output"].clip(0))

    @cached_property
    def asked(self) -> np.ndarray:
        """Hours x every unit: its cost, mark-up and water, on the last step of a curve in use."""
        system, value = self.system, self["market/water_value"]
        water = value.copy()
        for name, steps in system.hydro_steps.groupby("unit"):
            at, lake = system.units.index.get_loc(name), system.reservoirs.loc[name]
            river = (1 - lake["storable_share"]) * system.inflow.loc[self.times, name].to_numpy()
            river = river.clip(0, self.turbines[:, at])
            tops = river[:, None] + np.outer(self.turbines[:, at] - river, steps["share"].cumsum())
            full = (self["market/output"][:, [at]] > tops[:, :-1] + 1e-6).sum(axis=1)
            efficiency, cost, premium = steps[["efficiency", "cost", "premium"]].to_numpy()[full].T
            reference = self["market/water_value_reference"][:, at]
            water[:, at] = value[:, at] / efficiency + cost + premium * reference
        return self.costs + system.units["markup"].to_numpy() + water

    @cached_property
    def ends(self) -> np.ndarray:
        """Corridors x zones: 1 where a corridor starts, -1 where it ends."""
        corridors, zones = self.system.corridors, self.system.zones.index
        return indicator(corridors["from_zone"], zones) - indicator(corridors["to_zone"], zones)

    @cached_property
    def in_area(self) -> np.ndarray:
        return indicator(self.system.zones["area"], self.system.areas)

    @property
    def rationing(self) -> float:
        return self.settings["penalties"]["load_shedding"]

    def unit(self, column: str) -> np.ndarray:
        return self.units[column].to_numpy(float)

    def place(self, rows: pd.DataFrame) -> np.ndarray:
        return indicator(rows["zone"], self.system.zones.index)

    def inflexible(self, *stages: str) -> np.ndarray:
        """By zone, the output of the other units that is left after `stages`."""
        free = self["market/output"] - self.least
        others = free[:, ~self.listed] @ self.place(self.system.units[~self.listed])
        return others - sum(self[f"{stage}/shut_down"] for stage in stages)

    def fuel_saved(self, earlier: np.ndarray, shut_down: np.ndarray) -> float:
        """EUR. Both are quarter-hours x zones, and come off the other units, dearest first."""
        units, output = self.system.units, four(self["market/output"] - self.least).clip(0)
        costs, zones = units["marginal_cost"].to_numpy(), self.system.zones.index
        earlier, shut_down, total = earlier.copy(), shut_down.copy(), 0.0
        for at in sorted(np.flatnonzero(~self.listed), key=lambda at: -costs[at]):
            zone = zones.get_loc(units["zone"].iloc[at])
            gone = np.minimum(output[:, at], earlier[:, zone])
            stopped = np.minimum(output[:, at] - gone, shut_down[:, zone])
            earlier[:, zone] -= gone
            shut_down[:, zone] -= stopped
            total += four(self.costs[:, at]).clip(0) @ stopped / 4
        return total

    def marked_up(self, way: str, cost: np.ndarray, price: np.ndarray, factor: Any) -> np.ndarray:
        if way == "up":
            base = np.maximum(cost, price)
            offer = np.where(base >= 0, base * factor, base * (2 - factor))
        else:
            base = np.minimum(cost, price)
            offer = np.where(base >= 0, base / factor, base * (2 - 1 / factor))
        return offer.clip(max=HIGHEST_OFFER * self.rationing)

    def unit_price(self, way: str, *, thermal: float, hydro: float) -> np.ndarray:
        renewable = [name for names in self.settings["carriers"].values() for name in names]
        factor = np.where(self.units["carrier"].isin(renewable), hydro, thermal)
        cost = self.asked[:, self.listed]
        return self.marked_up(way, cost, self["market/price"] @ self.place(self.units).T, factor)

    def headroom(self, stage: str, way: str) -> tuple[np.ndarray, np.ndarray]:
        """Spinning and non-spinning MW by unit."""
        output, online = self[f"{stage}/output"], self[f"{stage}/online"]
        may = self.units["reserve_direction"].isin(["both", way]).to_numpy()
        most, least = (self.available * self.unit(limit) for limit in ("p_max", "p_min"))
        if way == "up":
            return may * (online * most - output), may * (self.unit("count") - online) * most
        kept = self.least[:, self.listed]
        bottom = np.maximum(online * least, kept)
        return may * (output - bottom), may * (bottom - kept)

    def storage_room(self, way: str) -> np.ndarray:
        at = self.system.storage.index.isin(self.storage.index)
        out, into, end = (self[f"market/{n}"][:, at] for n in ("discharge", "charge", "stored"))
        power, capacity, efficiency = self.storage[["p_max", "capacity", "efficiency"]].to_numpy().T
        levels = np.array([end, end + out / efficiency**0.5 - into * efficiency**0.5])
        hours = max(self.settings["storage_backing"], 0.25)
        if way == "up":
            return np.minimum(
                power + into - out, levels.min(axis=0) * efficiency**0.5 / hours
            ).clip(0)
        space = capacity - levels.max(axis=0)
        return np.minimum(power + out - into, space / efficiency**0.5 / hours).clip(0)

    def requirement(self, way: str) -> np.ndarray:
        """Hours x areas."""
        system, needed = self.system, {}
        for area, product, mw in system.requirements[["area", "product", way]].to_numpy():
            needed[area, product] = np.full(len(self.times), mw)
        for area in system.areas:
            for product in {"frr", *system.requirements["product"]}:
                column = f"{area} {way}" if product == "frr" else f"{area} {product} {way}"
                if column in system.hourly_requirements:
                    needed[area, product] = system.hourly_requirements.loc[
                        self.times, column
                    ].to_numpy()
        total = np.zeros((len(self.times), len(system.areas)))
        for (area, _), mw in needed.items():
            total[:, system.areas.get_loc(area)] += mw
        return total

    def bids(self, stage: str | None) -> dict[str, Bid]:
        """What may be activated after the procurement `stage`, or on a schedule's own reserve."""
        mark_ups, price = self.settings["mark_ups"], self["market/price"]
        units, stores, zones = (
            self.place(self.units),
            self.place(self.storage),
            np.eye(price.shape[1]),
        )
        size = self.unit("p_max")
        start = self.unit("start_cost") / np.where(size > 0, size, np.inf)
        hourly = {}
        for way, sign in SIGNS.items():
            asked = self.unit_price(way, thermal=mark_ups["thermal"], hydro=mark_ups["hydro"])
            if stage:
                (online, offline), room = self.headroom(stage, way), self.storage_room(way)
                dearer = (asked + sign * start).clip(max=HIGHEST_OFFER * self.rationing)
                hourly[f"non_spinning_{way}"] = sign, units, offline, dearer
            else:
                online, room = self[f"market/reserve_{way}"], self[f"market/storage_reserve_{way}"]
                bids = indicator(self.system.free_bids, self.system.zones.index)
                theirs = self.marked_up(way, price @ bids.T, price @ bids.T, mark_ups["thermal"])
                hourly[f"bids_{way}"] = sign, bids, self[f"market/bid_reserve_{way}"], theirs
            hourly[f"spinning_{way}"] = sign, units, online, asked
            local = price @ stores.T
            cost = local + self.storage["marginal_cost"].to_numpy()
            hourly[f"storage_{way}"] = (
                sign,
                stores,
                room,
                self.marked_up(way, cost, local, mark_ups["hydro"]),
            )
        if stage:
            hourly["shut_down"] = -1.0, zones, self.inflexible("settled", stage), price.clip(max=0)
        found = {
            k: Bid(s, at, four(mw).clip(0), four(eur)) for k, (s, at, mw, eur) in hourly.items()
        }
        shortage, lowest = self["imbalance"].clip(0), 0 * self["imbalance"]
        for bid in (bid for bid in found.values() if bid.sign < 0):
            least = bid.price.min(axis=1, where=bid.limit > 1e-6, initial=0.0, keepdims=True)
            lowest = np.minimum(lowest, least)
        return found | {
            "rationing": Bid(1.0, zones, shortage, shortage * 0 + self.rationing),
            "surplus": Bid(-1.0, zones, shortage + np.inf, lowest),
        }


def regions(system: System, settings: dict[str, Any]) -> pd.Series:
    """By zone."""
    region = system.zones["region"].copy()
    built_in = {} if settings["system"] else settings["built_in"]["regions"]
    for area, name in (*built_in.items(), *settings["regions"].items()):
        if name:
            region[system.zones["area"] == area] = name
    return region


def _numbers(zones: pd.DataFrame, groups: list[tuple[str, str]]) -> np.ndarray:
    """By zone, a number that it shares with its area and with the `groups` that it is in."""
    number = zones["area"].factorize()[0]
    for level, name in groups:
        members = number[zones[level] == name]
        number[np.isin(number, members)] = members.min(initial=len(number))
    return number


def control_areas(system: System, settings: dict[str, Any]) -> np.ndarray:
    """By area, a number that the areas with one requirement share."""
    built_in = [] if settings["system"] else settings["built_in"]["joint_countries"]
    joint = [("country", name) for name in (*built_in, *settings["joint_countries"])]
    by_area = dict(zip(system.zones["area"], _numbers(system.zones, joint), strict=True))
    return np.array([by_area[area] for area in system.areas])


def pools(system: System, settings: dict[str, Any], case: dict[str, Any]) -> np.ndarray:
    """By zone, a number that the zones behind open borders share."""
    zones = system.zones.assign(region=regions(system, settings), all="all")
    always = [] if settings["system"] else settings["built_in"]["open_regions"]
    groups = [(case["exchange"], name) for name in zones[case["exchange"]].unique()]
    groups += [("region", name) for name in (*always, *case.get("open_regions", ()))]
    groups += [("country", name) for name in case.get("open_countries", ())]
    return _numbers(zones, groups)
