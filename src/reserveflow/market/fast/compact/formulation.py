"""The forms that are worth trying on a case, and the way there and back for one window."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from reserveflow.market.fast.compact.equations import OneWayFlows, ReserveBlocks
from reserveflow.market.fast.compact.excess import Excess
from reserveflow.market.fast.compact.form import Lookup
from reserveflow.market.fast.compact.units import HydroSegments, OperatingPoints
from reserveflow.market.fast.parametric import ParametricModel
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.grid import SENT
from reserveflow.market.model.services import COMPONENTS
from reserveflow.market.model.window import Window
from reserveflow.solver.presolve.inspection import Inspection
from reserveflow.solver.presolve.substitution import Substitution
from reserveflow.solver.problem import Integers, Problem, Solution, Steps
from reserveflow.solver.warm_start.row_staging import LEAD
from reserveflow.system.tables import DIRECTIONS

_GRID = ("row Link-ptdf ", "row Bus-shed_where_short ")
_RESERVE_TRADE = ("row area-requirement_", "row Link-cap_", "row Link-room_")
"""A cold solve takes in the first of these groups late, and the second last."""


class Compact(NamedTuple):
    problem: Problem
    locate: Callable[[Integers], Integers]
    """Where the original's priced rows stand in `problem`."""
    restore: Callable[[Solution], Solution]


def _is_wanted(data: CaseData) -> bool:
    """With minimum times or ramps, which of a day's equal optima is found changes the next day's
    cost. In hours, clusters and links then stay as written, so that released configs keep their
    totals. So they do with integer commitment, which branches better on them.
    """
    operation, linear = data.settings.operation, data.settings.commitment == "linear"
    return (data.system.per_hour > 1 and linear) or not (operation.min_times or operation.ramps)


class CompactFormulation:
    """`labels` extends the model's by the items of the forms."""

    def __init__(self, data: CaseData, model: ParametricModel) -> None:
        system, lookup, self._wanted = data.system, Lookup(model), _is_wanted(data)
        self._priced = model.reduction.rows(model.positions.priced)
        self._excess: list[Excess] = []
        self._forms: list[OperatingPoints | HydroSegments | OneWayFlows | ReserveBlocks] = []
        if self._wanted:
            # The forms know one product. Any other shows as an unknown term in a cluster's rows.
            single = len(data.services) == len(DIRECTIONS)
            keys = [service.key for service in data.services] if single else list(DIRECTIONS)
            self._excess = [Excess(lookup, key) for key in keys if single]
            names = system.units.index[system.committed]
            provides = names.isin([name for s in data.services for name in s.unit_share.index])
            self._forms += [
                OperatingPoints(lookup, data, names[provides], keys),
                OperatingPoints(lookup, data, names[~provides], keys),
                HydroSegments(lookup, data, keys),
                OneWayFlows(lookup, model.positions.items(SENT)),
            ]
        self._forms += [
            ReserveBlocks(lookup, service, component, hours)
            for service in data.services
            for hours in service.block_hours.unique()
            for component in COMPONENTS
        ]
        self.labels = pd.Index(model.labels + lookup.labels)
        self._staged = self._wanted and data.bands.empty
        late = [self.labels.str.startswith(group) for group in (_GRID, _RESERVE_TRADE)]
        self._stages = np.select(late, [LEAD, LEAD + 1])

    def stages(self, steps: Steps) -> Integers | None:
        """When each row of a compact problem joins a cold solve.

        With bands, reserve moves so much of the dispatch that a start without it costs time.
        """
        return self._stages[steps.rows // steps.length] if self._staged else None

    def of(self, reduced: Problem, window: Window, *, without: Integers) -> Compact:
        """Of the window's problem after the model's reduction, less the rows `without`."""
        gone = np.isin(np.arange(len(reduced.row_lower)), without, kind="table")
        lower, upper = np.where(gone, [[-np.inf], [np.inf]], [reduced.row_lower, reduced.row_upper])
        seen = Inspection(replace(reduced, row_lower=lower, row_upper=upper), self._priced)
        offered = [(e, own) for e in self._excess if (own := e.own_columns(seen)) is not None]
        for excess, _ in offered:
            seen.problem = excess.allowed(seen.problem)
        s = Substitution(seen.problem)
        s.drop_rows(without)
        steps_back = [form.apply(s, seen, window) for form in self._forms]

        def restore(solution: Solution) -> Solution:
            solution = s.restore(solution)
            cost = reduced.cost - reduced.matrix.T @ solution.duals
            for step_back in steps_back:
                step_back(solution.x, solution.duals, cost)
            for excess, own in offered:
                excess.share_out(reduced, own, solution.x)
            return solution

        return Compact(s.problem, s.locate, restore)
