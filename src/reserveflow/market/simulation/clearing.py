"""Clearing one window: energy and reserve together (docs/formulation.md), or reserve first."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from reserveflow.market.model.backend import Backend, Cleared, Stage
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.elements import DOMAIN
from reserveflow.market.model.constraints.exchange import cap_raises, carried
from reserveflow.market.model.names import BALANCE, FLOW, OUTPUT, shedding_names
from reserveflow.market.model.positions import Positions
from reserveflow.market.model.services import COMPONENTS
from reserveflow.market.model.window import Window
from reserveflow.market.simulation.scarcity import raise_caps
from reserveflow.solver.problem import Flags, Floats, Problem
from reserveflow.solver.warm_start.statuses import Statuses
from reserveflow.system.period import DAY
from reserveflow.system.tables import WAYS

MARKET = Stage("market")
RESERVE_FIRST = ("sequential", "market_based")


class Clearing(NamedTuple):
    """The solve that gives the schedule and the energy prices, and those that went before it."""

    market: Cleared
    earlier: tuple[Cleared, ...] = ()
    unraised: tuple[Cleared, ...] = ()
    """The auction and the market as they were before scarcity raised any cap."""

    @property
    def auction(self) -> Cleared:
        """The solve that prices the reserve of areas that buy it first."""
        return self.earlier[-1] if self.earlier else self.market

    @property
    def residuals(self) -> Floats:
        return np.max([cleared.residuals for cleared in (self.market, *self.earlier)], axis=0)

    @property
    def timed_out(self) -> bool:
        return any(cleared.solution.timed_out for cleared in (self.market, *self.earlier))


def _is_joint(data: CaseData) -> bool:
    return not data.services or bool((data.designs == "co_optimised").all())


def is_one_solve(data: CaseData) -> bool:
    return _is_joint(data) and not (data.services and data.settings.market.scarcity_cap)


def clear(
    data: CaseData, backend: Backend, window: Window, start: Statuses | None = None
) -> Clearing:
    if _is_joint(data):
        market = backend.solve(window, MARKET, start)
        return Clearing(raise_caps(data, backend, window, market), (), (market,))
    price, earlier = _forecast(data, backend, window)
    first = backend.solve(window, Stage("reserve auction", partial(_auction, data, window, price)))
    auction = raise_caps(data, backend, window, first)
    all_first = not (data.designs == "co_optimised").any()
    priced = (BALANCE, DOMAIN) if all_first else None
    stage = Stage("energy market", partial(_within_awards, data, auction), priced)
    second = backend.solve(window, stage)
    market = second if all_first else raise_caps(data, backend, window, second)
    return Clearing(market, (*earlier, auction), (first, second))


def touching(data: CaseData, corridors: pd.Index, designs: tuple[str, ...]) -> Flags:
    """Whether an area at either end of each border clears in one of these ways."""
    areas = list(data.system.areas[data.designs.isin(designs)])
    return data.borders.loc[corridors, ["from_area", "to_area"]].isin(areas).any(axis=1).to_numpy()


def _forecast(data: CaseData, backend: Backend, window: Window) -> tuple[Floats, list[Cleared]]:
    """Energy prices: yesterday's where asked for and known, else today's without FRR."""
    if data.settings.market.forecast == "previous_day" and window.past:
        yesterday = window.past["price"][-DAY * data.system.per_hour :]
        return yesterday[np.arange(len(window.snapshots)) % len(yesterday)], []
    none = {key: np.zeros_like(values) for key, values in window.requirement.items()}
    stage = Stage("price forecast", lambda _, problem: replace(problem, integers=None), (BALANCE,))
    cleared = backend.solve(replace(window, requirement=none, block_before={}), stage)
    return cleared.solution.duals[cleared.positions.at(BALANCE, data.system.zones.index)], [cleared]


def _auction(
    data: CaseData, window: Window, price: Floats, at: Positions, problem: Problem
) -> Problem:
    """(10.1) Reserve at its opportunity cost: each unit sells energy at the forecast price.

    Under `market_based`, a MW of corridor costs max(0, forecast spread) + mark_up.
    """
    system, market, zones = data.system, data.settings.market, data.system.zones.index
    balance, elements = at.at(BALANCE, zones), at.at(DOMAIN)
    earnings = np.zeros(len(problem.row_lower))
    earnings[balance] = price
    cost = problem.cost - problem.matrix.T @ earnings
    for way, sign in zip(WAYS, (1.0, -1.0), strict=True):
        for name in (f"Link-{name}" for name in carried(data.services, way)):
            charged = at.items(name)[touching(data, at.items(name), ("market_based",))]
            corridors = system.corridors.loc[charged]
            start, end = (zones.get_indexer(corridors[f"{s}_zone"]) for s in ("from", "to"))
            spread = np.maximum(sign * (price[:, end] - price[:, start]), 0.0)
            cost[at.at(name, charged)] += spread + market.mark_up

    idle = np.concatenate([at.at(FLOW), at.at(OUTPUT, shedding_names(zones))], axis=None)
    lower, upper = problem.lower.copy(), problem.upper.copy()
    lower[idle] = upper[idle] = 0.0
    row_lower, row_upper = problem.row_lower.copy(), problem.row_upper.copy()
    row_lower[balance], row_upper[balance] = -np.inf, np.inf
    row_lower[elements] = -np.inf
    row_upper[elements] = np.maximum(row_upper[elements], 0.0)  # nothing flows yet
    # With the load's bill, the objective has the system cost's size, as the gap expects.
    offset = float((price * window.load).sum())
    return replace(
        problem,
        cost=cost,
        lower=lower,
        upper=upper,
        row_lower=row_lower,
        row_upper=row_upper,
        offset=offset,
    )


def _within_awards(data: CaseData, auction: Cleared, at: Positions, problem: Problem) -> Problem:
    """(10.2) An award is a ceiling, so energy can still clear, at the price of a shortfall."""
    first = data.system.areas[data.designs.isin(RESERVE_FIRST)]
    awarded = {
        f"{component}-reserve_{service.key}": service.of(component)["area"].isin(first).to_numpy()
        for service in data.services
        for component in COMPONENTS
    }
    for name in (f"Link-{name}" for way in WAYS for name in carried(data.services, way)):
        awarded[name] = touching(data, at.items(name), RESERVE_FIRST)
    awarded |= {n: np.full(len(at.items(n)), True) for n in cap_raises(at.variables)}
    upper = problem.upper.copy()
    for name, chosen in awarded.items():
        upper[at.at(name)[:, chosen]] = np.maximum(auction.values(name), 0.0)[:, chosen]
    return replace(problem, upper=upper)
