"""Raising the borders' caps, where and as far as reserve would otherwise fall short."""

from dataclasses import replace
from functools import partial

import numpy as np

from reserveflow.market.model.backend import Backend, Cleared, Stage
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.exchange import cap_raises, carried
from reserveflow.market.model.positions import Positions
from reserveflow.market.model.services import COMPONENTS, Service
from reserveflow.market.model.window import Window
from reserveflow.solver.problem import Problem
from reserveflow.system.tables import WAYS

_SHORT = 1e-4
"""MW"""


def raise_caps(data: CaseData, backend: Backend, window: Window, first: Cleared) -> Cleared:
    """(10.3) `first` again, under the caps that it takes to make up for its shortfall.

    The solve that finds those keeps all that `first` bought. So a higher cap can only replace
    shortfall, and never a dear provider at home.
    """
    if not data.settings.market.scarcity_cap:
        return first
    if not any(_could_import(data, first, service) for service in data.services):
        return first
    stage = Stage("scarcity", partial(_on_top_of, data, first), priced=())
    needed = backend.solve(window, stage, first.solution.basis)
    stage = replace(first.stage, change=partial(_as_in, needed, first.stage))
    return backend.solve(window, stage, needed.solution.basis)


def _could_import(data: CaseData, first: Cleared, service: Service) -> bool:
    """Whether an area that is short has a border over which the service is traded."""
    short = (first.values(f"Bus-shortfall_{service.key}") > _SHORT).any(axis=0)
    ends = data.borders.loc[service.caps.columns, ["from_area", "to_area"]]
    return bool(ends.isin(list(data.system.areas[short])).any(axis=None))


def _on_top_of(data: CaseData, first: Cleared, at: Positions, problem: Problem) -> Problem:
    problem = first.stage.applied(at, problem)
    lower, upper = problem.lower.copy(), problem.upper.copy()
    bought = [f"{c}-reserve_{s.key}" for s in data.services for c in COMPONENTS]
    for name in bought + [f"Link-{name}" for way in WAYS for name in carried(data.services, way)]:
        lower[at.at(name)] = first.values(name).clip(0, upper[at.at(name)])
    for name in cap_raises(at.variables):
        upper[at.at(name)] = np.inf
    return replace(problem, lower=lower, upper=upper)


def _as_in(needed: Cleared, stage: Stage, at: Positions, problem: Problem) -> Problem:
    problem = stage.applied(at, problem)
    upper = problem.upper.copy()
    for name in cap_raises(at.variables):
        upper[at.at(name)] = np.maximum(needed.values(name), 0.0)
    return replace(problem, upper=upper)
