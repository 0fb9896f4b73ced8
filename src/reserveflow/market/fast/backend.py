"""Solving a window from the parametric model, in as few rows as its numbers allow."""

from dataclasses import replace

import numpy as np

from reserveflow.market.fast.compact.formulation import Compact, CompactFormulation
from reserveflow.market.fast.parametric import ParametricModel
from reserveflow.market.model.backend import Cleared, Stage, priced_and_proven
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.window import Window
from reserveflow.solver.engine import Engine
from reserveflow.solver.presolve.substitution import Substitution
from reserveflow.solver.problem import Integers, Problem
from reserveflow.solver.warm_start.statuses import Statuses, by_label, by_place

_SLACK = 1e-4


class ArrayBackend:
    """A `Backend` for the windows that are as long as `example`."""

    def __init__(self, data: CaseData, example: Window, engine: Engine, case: str) -> None:
        self.model, self._engine, self._case = ParametricModel(data, example), engine, case
        self._compact = CompactFormulation(data, self.model)
        self.positions, self.labels = self.model.positions, self._compact.labels

    def _smaller(self, reduced: Problem, window: Window, stage: Stage, lazy: Integers) -> Compact:
        """An auction has many equally cheap awards, on which the energy market's cost depends.

        The compact forms could pick other awards, and so change the totals of released configs.
        A stage that changes the model therefore does without them.
        """
        if stage.change:
            rest = Substitution(reduced)
            rest.drop_rows(lazy)
            return Compact(rest.problem, rest.locate, rest.restore)
        compact = self._compact.of(reduced, window, without=lazy)
        assert compact.problem.steps is not None
        stages = self._compact.stages(compact.problem.steps)
        return compact._replace(problem=replace(compact.problem, stages=stages))

    def solve(self, window: Window, stage: Stage, start: Statuses | None = None) -> Cleared:
        """An item's lazy rows join the program once a solution reaches any of them."""
        positions, reduction = self.positions, self.model.reduction
        problem, what = self.model.problem(window), stage.of(self._case, window)
        written = stage.applied(positions, problem)
        reduced, lazy = reduction.reduce(written), self.model.lazy_rows(window)
        while True:
            smaller, locate, restore = self._smaller(reduced, window, stage, reduction.rows(lazy))
            assert smaller.steps is not None
            basis = None if start is None else by_place(start, smaller.steps)
            found = self._engine.solve(
                replace(smaller, basis=basis), what, unused_gap=window.unused_gap
            )
            start = by_label(found.basis, smaller.steps, len(self.labels))
            whole = reduction.restore(written, restore(found))
            used = (written.matrix @ whole.x)[lazy]
            slack = np.minimum(written.row_upper[lazy] - used, used - written.row_lower[lazy])
            if not (reached := (slack < _SLACK).any(axis=0)).any():
                break
            lazy = lazy[:, ~reached]
        solution, residuals, own = priced_and_proven(
            *(self._engine, written, smaller, found),
            priced=stage.priced_rows(positions),
            locate=lambda rows: locate(reduction.rows(rows)),
            restore=lambda _: whole,
            what=what,
        )
        return Cleared(stage, positions, problem, replace(solution, basis=start), residuals, own)
