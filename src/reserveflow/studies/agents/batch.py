"""A market as arrays, with a row for each run of each variant."""

import zlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from reserveflow.config.agents import Agents
from reserveflow.studies.agents.activation import Bids
from reserveflow.studies.agents.clearing import Rules
from reserveflow.studies.agents.market import SIGNS, Market, border_names
from reserveflow.studies.agents.variants import Variant
from reserveflow.studies.common.noise import autoregressive


@dataclass(frozen=True)
class Batch:
    """Row `v * runs + r` is run r of variant v.

    A run meets the same random numbers in every variant and arrangement, so differences
    between them are paired.
    """

    market: Market
    settings: Agents
    variants: list[Variant]

    @property
    def areas(self) -> pd.Index:
        return self.market.areas.index

    @property
    def hours(self) -> float:
        """The length of a round."""
        return self.settings.round_minutes / 60

    @cached_property
    def run(self) -> np.ndarray:
        """The run of each row."""
        return np.tile(np.arange(self.settings.runs), len(self.variants))

    def generators(self, purpose: str) -> list[np.random.Generator]:
        """A generator for each run, which depends on nothing but seed, run and `purpose`."""
        stream = zlib.crc32(purpose.encode())
        runs = range(self.settings.runs)
        return [np.random.default_rng([self.settings.seed, run, stream]) for run in runs]

    def factor(self, parameter: str, area: str = "") -> np.ndarray:
        """Each row's factor on `parameter`."""
        return np.repeat([v.on(parameter, area) for v in self.variants], self.settings.runs)

    def column(self, name: str) -> np.ndarray:
        """A column of the areas as [row, area], with each variant's factor on it."""
        return self.factor(name)[:, None] * self.market.areas[name].to_numpy(float)

    @cached_property
    def ends(self) -> tuple[np.ndarray, np.ndarray]:
        """The areas that each border leaves and enters: all forward, then all backward."""
        a, b = (self.areas.get_indexer(self.market.borders[c]) for c in ("from_area", "to_area"))
        return np.r_[a, b], np.r_[b, a]

    @cached_property
    def neighbours(self) -> np.ndarray:
        """[area, area]: whether the two share a border."""
        adjacent = np.zeros((len(self.areas), len(self.areas)), dtype=bool)
        adjacent[self.ends] = True
        return adjacent

    @cached_property
    def rules(self) -> Rules:
        areas = self.market.areas
        _, group = connected_components(self.neighbours)
        response = self.settings.price_response * self.factor("price_response")[:, None]
        return Rules(
            day_ahead=areas["day_ahead_price"].to_numpy(float),
            day_ahead_slope=response / (self.column("portfolio") / 100),
            pay_as_bid=(areas["regulation_pricing"] == "pay_as_bid").to_numpy(),
            imbalance_pricing=areas["imbalance_pricing"].to_numpy(str),
            swing=self.column("swing") * self.column("portfolio"),
            net_swing=self.settings.net_swing,
            region=group[:, None] == group,
        )

    def bids(self, ladders: pd.DataFrame, direction: str) -> Bids:
        """One direction of `ladders`, with each variant's distance from the day-ahead price."""
        table = ladders[ladders["direction"] == direction]
        home, price = self.areas.get_indexer(table["area"]), table["price"].to_numpy(float)
        factor = np.stack([self.factor("ladder", area) for area in self.areas], axis=1)
        price = price + (factor[:, home] - 1) * (price - self.rules.day_ahead[home])
        number = np.argsort(SIGNS[direction] * price, axis=1, kind="stable")
        return Bids(
            sign=SIGNS[direction],
            volume=table["volume"].to_numpy(float)[number],
            price=np.take_along_axis(price, number, axis=1),
            home=home[number],
            number=number,
        )

    def _drawn_flows(self) -> np.ndarray:
        borders, settings = self.market.borders, self.settings
        shocks = np.empty((settings.rounds, settings.runs, len(borders)))
        for border, name in enumerate(border_names(borders)):
            for run, generator in enumerate(self.generators(f"flow {name}")):
                shocks[:, run, border] = generator.standard_normal(settings.rounds)
        wander = autoregressive(shocks, borders["flow_autocorrelation"].to_numpy(float))
        return borders["flow_mean"].to_numpy(float) + borders["flow_std"].to_numpy(float) * wander

    def _by_run(self, series: np.ndarray) -> np.ndarray:
        """Runs start at evenly spaced points of a given series, and wrap around at its end."""
        starts = np.arange(self.settings.runs) * len(series) // self.settings.runs
        return series[(np.arange(self.settings.rounds)[:, None] + starts) % len(series)]

    @cached_property
    def flows(self) -> np.ndarray:
        """Scheduled MW as [round, run, border]."""
        if self.market.flows is None:
            return self._drawn_flows()
        return self._by_run(self.market.flows.to_numpy(float))

    @cached_property
    def _limits(self) -> tuple[np.ndarray, ...]:
        """The capacities as [round, run, way, border], and the factors on flow and room."""
        given = self.market.limits
        if given is None:
            given = self.market.borders[["ntc_forward", "ntc_backward"]].to_numpy(float).T[None]
        factors = (self.factor(name)[:, None] for name in ("scheduled_flow", "border_room"))
        return self._by_run(given), *factors

    def room(self, step: int) -> np.ndarray:
        """MW as [row, from, to] that the schedule of round `step` leaves."""
        limits, on_flow, on_room = self._limits
        forward, backward = limits[step, self.run].swapaxes(0, 1)
        flow = np.clip(self.flows[step, self.run] * on_flow, -backward, forward)
        room = np.zeros((len(self.run), len(self.areas), len(self.areas)))
        room[:, *self.ends] = on_room * np.hstack([forward - flow, backward + flow])
        return room
