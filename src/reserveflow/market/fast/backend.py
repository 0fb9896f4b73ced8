"""Solving a window from the parametric model, in as few rows as its numbers allow."""

from dataclasses import replace

from reserveflow.market.fast.compact.formulation import Compact, CompactFormulation
from reserveflow.market.fast.parametric import ParametricModel
from reserveflow.market.model.backend import Cleared, Stage, priced_and_proven
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.window import Window
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Problem
from reserveflow.solver.warm_start.statuses import Statuses, by_label, by_place


class ArrayBackend:
    """A `Backend` for the windows that are as long as `example`."""

    def __init__(self, data: CaseData, example: Window, engine: Engine, case: str) -> None:
        self.model, self._engine, self._case = ParametricModel(data, example), engine, case
        self._compact = CompactFormulation(data, self.model)
        self.positions, self.labels = self.model.positions, self._compact.labels

    def _smaller(self, reduced: Problem, window: Window, stage: Stage) -> Compact:
        """An auction has many equally cheap awards, on which the energy market's cost depends.

        A stage that changes the model therefore keeps its rows, and released configs their totals.
        """
        if stage.change:
            return Compact(reduced, lambda rows: rows, lambda solution: solution)
        compact = self._compact.of(reduced, window)
        assert compact.problem.steps is not None
        stages = self._compact.stages(compact.problem.steps)
        return compact._replace(problem=replace(compact.problem, stages=stages))

    def solve(self, window: Window, stage: Stage, start: Statuses | None = None) -> Cleared:
        positions, reduction, what = (
            self.positions,
            self.model.reduction,
            stage.of(self._case, window),
        )
        problem = self.model.problem(window)
        written = stage.applied(positions, problem)
        smaller, locate, restore = self._smaller(reduction.reduce(written), window, stage)
        assert smaller.steps is not None
        basis = None if start is None else by_place(start, smaller.steps)
        found = self._engine.solve(
            replace(smaller, basis=basis), what, unused_gap=window.unused_gap
        )
        solution, residuals, own = priced_and_proven(
            *(self._engine, written, smaller, found),
            priced=stage.priced_rows(positions),
            locate=lambda rows: locate(reduction.rows(rows)),
            restore=lambda solution: reduction.restore(written, restore(solution)),
            what=what,
        )
        solution = replace(solution, basis=by_label(found.basis, smaller.steps, len(self.labels)))
        return Cleared(stage, positions, problem, solution, residuals, own)
