"""What each provider and corridor can do in each step. The market and every study start from it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from reserveflow.solver.problem import Floats, Integers
from reserveflow.system.domain import Domain, by_flow
from reserveflow.system.tables import WAYS, System

_NEGLIGIBLE = 1e-6


class Curves(NamedTuple):
    """The steps of all hydro supply curves, each reservoir's from low to high output."""

    unit: Integers
    size: Floats
    """Snapshots x steps, as are the next two."""
    below: Floats
    """The unit's output at which the step begins."""
    bid: Floats


class Capability:
    """Arrays of snapshots x items, in the order of the system tables.

    A flexible load is a unit whose output is the consumption that it forgoes.
    """

    def __init__(self, system: System, times: pd.DatetimeIndex) -> None:
        self.system, self.times = system, times
        units, reservoirs = system.units, system.reservoirs
        available = system.available(times).to_numpy()
        self.hydro = units.index.get_indexer(reservoirs.index)
        self.load = system.demand(times).to_numpy()
        self.p_max = available * units["p_max"].to_numpy()
        """Most output of one online unit."""
        self.p_min = available * units["p_min"].to_numpy()
        self.must_run = system.least_output(times).to_numpy()
        self.min_flow = (
            available[:, self.hydro]
            * (reservoirs["min_flow"] * system.capacity[reservoirs.index]).to_numpy()
        )
        self.ntc = {way: system.limits(way, times).to_numpy() for way in WAYS}
        self.trade = system.fixed_trade(times).to_numpy()

    @cached_property
    def inflow(self) -> Floats:
        return self.system.inflow.loc[self.times, self.system.reservoirs.index].to_numpy()

    @cached_property
    def most(self) -> Floats:
        """Output of the whole row of units."""
        return self.p_max * self.system.units["count"].to_numpy()

    @cached_property
    def least(self) -> Floats:
        """Output of the whole row: must-run, or a river's minimum flow."""
        least = self.must_run.copy()
        least[:, self.hydro] = self.min_flow
        return least

    @cached_property
    def cost(self) -> Floats:
        """EUR/MWh that each unit bids, without its water."""
        return (self.system.costs(self.times) + self.system.units["markup"]).to_numpy()

    @cached_property
    def trade_range(self) -> tuple[Floats, Floats]:
        """The least and the most that each neighbour can send."""
        abroad = self.system.neighbours
        return self.trade - abroad["export_max"].to_numpy(), self.trade + abroad[
            "import_max"
        ].to_numpy()

    @cached_property
    def river(self) -> Floats:
        """By reservoir, the inflow that cannot be stored and finds a turbine."""
        passing = self.inflow * (1 - self.system.reservoirs["storable_share"].to_numpy())
        return np.clip(passing, 0, self.most[:, self.hydro])

    def curves(self, value: Floats, reference: Floats) -> Curves:
        """bid = cost + water value / efficiency + the step's cost + premium x reference value"""
        steps = self.system.hydro_steps
        lake = self.system.reservoirs.index.get_indexer(steps["unit"])
        unit, share = self.hydro[lake], steps["share"].to_numpy()
        turbines = self.most[:, unit] - self.river[:, lake]
        before = steps.groupby("unit")["share"].cumsum().to_numpy() - share
        bid = value[:, lake] / steps["efficiency"].to_numpy() + steps["cost"].to_numpy()
        bid += self.cost[:, unit] + steps["premium"].to_numpy() * reference[:, lake]
        return Curves(unit, turbines * share, self.river[:, lake] + turbines * before, bid)

    def bids(self, output: Floats, value: Floats, reference: Floats) -> Floats:
        """Each unit's bid with its water. On a curve, it is that of the last step in use."""
        bids, curves = self.cost.copy(), self.curves(value, reference)
        bids[:, self.hydro] += value
        first = ~pd.Series(curves.unit).duplicated().to_numpy()
        in_use = first | (output[:, curves.unit] > curves.below + _NEGLIGIBLE)
        for step, unit in enumerate(curves.unit):
            bids[in_use[:, step], unit] = curves.bid[in_use[:, step], step]
        return bids

    def elements(self) -> tuple[Floats, Floats]:
        """The domain: each slot's loading per MW on each corridor, and its margin."""
        ptdf, ram = Domain(self.system).at(self.system.times.get_indexer(self.times))
        return ptdf @ by_flow(self.system), ram

    def limits(self, flow: Floats, *, flow_based: bool) -> Floats:
        """Snapshots x ways x corridors: the most that may flow, once the market has set `flow`.

        As operators do after the day-ahead market, each element's remaining margin is shared
        equally among the corridors that load it. Any flows within these limits keep the domain.
        """
        limits = np.stack([self.ntc[way] for way in WAYS], axis=1)
        if self.system.domain.empty or not flow_based:
            return limits
        loading, ram = self.elements()
        margin = (ram - (loading @ flow[..., None])[..., 0]).clip(min=0)
        part = margin / (np.abs(loading) > _NEGLIGIBLE).sum(axis=2).clip(min=1)
        for way, sign in enumerate((1, -1)):
            loads = sign * loading > _NEGLIGIBLE
            room = np.where(loads, part[..., None] / np.where(loads, sign * loading, 1), np.inf)
            limits[:, way] = np.minimum(limits[:, way], sign * flow + room.min(axis=1))
        return limits
