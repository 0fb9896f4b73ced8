"""Solving a window by `n.optimize`, with no shortcut and no start from an earlier solve."""

import logging
import time
from dataclasses import replace
from functools import cached_property

import highspy
import numpy as np
import pandas as pd
import pypsa

from reserveflow.market.model.backend import Cleared, Stage, priced_and_proven
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.extra_functionality import add_market, window_network
from reserveflow.market.model.in_linopy import as_table
from reserveflow.market.model.positions import Positions
from reserveflow.market.model.window import Window
from reserveflow.market.pypsa_backend import matrices
from reserveflow.market.pypsa_backend.users_function import (
    call_function,
    cost_by_zone,
    load_function,
)
from reserveflow.solver import solver_quirks
from reserveflow.solver.engine import Engine, no_solution
from reserveflow.solver.presolve.reduction import Reduction
from reserveflow.solver.problem import Floats, Integers, Problem, Solution
from reserveflow.solver.proof import Residuals, residuals
from reserveflow.solver.through_linopy import why_unsolved
from reserveflow.workflow.quiet import libraries_quiet

_ONE_BALANCE = {"meshed_thresholds": [], "include_objective_constant": False}
"""PyPSA would split the zones' balances over several constraints, by their number of terms."""


def _with_market(n: pypsa.Network, data: CaseData, window: Window) -> Positions:
    """Add our part to `n.model`. The user's comes later, and so moves none of these positions."""
    priced = add_market(n, n.snapshots, data=data, window=window).priced
    variables, constraints = (
        {name: as_table(part.labels) for name, part in parts.items()}
        for parts in (n.model.variables, n.model.constraints)
    )
    return Positions(variables, constraints, priced)


class _Optimisation:
    """One call of `n.optimize`. Its callback leaves what it has built in the attributes."""

    def __init__(self, backend: "PypsaBackend", window: Window, stage: Stage) -> None:
        self._backend, self._window, self._stage = backend, window, stage
        self.n = window_network(backend.data, window)
        self._options: dict[str, object] = {}

    def _extra_functionality(self, n: pypsa.Network, snapshots: pd.Index) -> None:
        backend, data, model = self._backend, self._backend.data, n.model
        self.positions = at = _with_market(n, data, self._window)
        own_cost = matrices.read_cost(model, data.step)
        if backend.function:
            n.meta = {"reserveflow": {"settings": data.settings.model_dump(mode="json")}}
            call_function(backend.function, n, snapshots, at)
        whole = matrices.read_problem(model, data.step)
        width, p_max = len(whole.cost), data.system.units["p_max"]
        whole = replace(whole, scale=at.in_mw(p_max, width))
        self.problem = replace(whole, cost=np.pad(own_cost, (0, width - len(own_cost))))
        self.extra_cost = whole.cost - self.problem.cost
        self.written = self._stage.applied(at, whole)
        matrices.write_changes(model, whole, self.written, data.step)
        # Only now is it known whether the model is a MIP. PyPSA reads the options after this call.
        self._options |= solver_quirks.linopy_options(
            data.settings.solver,
            integer=self.written.integers is not None,
            unused_gap=data.step * self._window.unused_gap,
        )

    def run(self, what: str) -> Solution:
        settings, step = self._backend.data.settings.solver, self._backend.data.step
        if settings.name == "highs":  # it refuses to run on a pool of threads of another size
            highspy.Highs.resetGlobalScheduler(True)
        try:
            condition = self.n.optimize(
                extra_functionality=self._extra_functionality,
                solver_name=settings.name,
                solver_options=self._options,
                progress=False,
                **_ONE_BALANCE,
            )[1]
        except Exception as error:
            if not self._options:  # it never came to the solver
                raise
            condition = solver_quirks.explain_error(settings.name, error)
        model, written = self.n.model, self.written
        if why := why_unsolved(model, settings.name, condition):
            raise no_solution(what, settings, why)
        height, width = written.matrix.shape
        values = ((v.labels, v.solution) for v in model.variables.data.values())
        x = matrices.by_label(values, width + 1, np.nan)[:width]
        x = np.where(np.isnan(x), np.clip(0, written.lower, written.upper), x)  # nothing uses it
        objective = model.objective.value / step
        if written.integers is not None:
            bound = solver_quirks.best_bound(settings.name, model.solver_model) / step
            return Solution(x, np.zeros(height), objective, bound, condition == "time_limit")
        duals = ((c.labels, c.dual.fillna(0.0)) for c in model.constraints.data.values())
        return Solution(x, matrices.by_label(duals, height, 0.0) / step, objective, objective)


class PypsaBackend:
    """For the windows that are as long as `example`. It keeps no basis."""

    def __init__(self, data: CaseData, example: Window, engine: Engine, case: str) -> None:
        self.data, self._engine, self._case, self._example = data, engine, case, example
        self.function = load_function(data.settings.solver)

    @cached_property
    def positions(self) -> Positions:
        with libraries_quiet(logging.ERROR):
            n = window_network(self.data, self._example)
            n.optimize.create_model(**_ONE_BALANCE)
            return _with_market(n, self.data, self._example)

    def _optimise(self, window: Window, stage: Stage, what: str) -> tuple[_Optimisation, Solution]:
        started = time.perf_counter()
        with libraries_quiet(logging.ERROR):
            solution = (call := _Optimisation(self, window, stage)).run(what)
        self._engine.clock.seconds += time.perf_counter() - started
        return call, solution

    def solve(self, window: Window, stage: Stage, *, proposed: Cleared | None = None) -> Cleared:
        """A MIP is solved a second time, with its whole numbers fixed, for the duals.

        An LP takes the schedule `proposed` if PyPSA's own objective and duals prove it optimal.
        """
        what = stage.of(self._case, window)
        call, found = self._optimise(window, stage, what)
        written = linear = call.written
        if written.integers is not None:
            linear = written.fixed_at(found.x)
            priced = self._optimise(window, replace(stage, change=lambda *_: linear), what)[1]
            found = replace(priced, bound=found.bound, timed_out=found.timed_out)
        elif proposed:
            other = replace(found, x=proposed.placed(call.positions, found.x))
            found = found if residuals(written, other).failed else other
        solution, proof, own = self._priced(
            written, linear, found, stage.priced_rows(call.positions), what
        )
        extra = None
        if self.function:
            extra = cost_by_zone(call.n, call.extra_cost * solution.x, self.data.system.mean_load)
        return Cleared(stage, call.positions, call.problem, solution, proof, own, extra)

    def _priced(
        self, written: Problem, linear: Problem, found: Solution, rows: Integers, what: str
    ) -> tuple[Solution, Residuals, Floats]:
        """PyPSA writes its bounds as rows. Prices are chosen much faster without those."""
        reduction = Reduction(linear, keep_rows=rows, fixed=linear.lower == linear.upper)
        return priced_and_proven(
            *(self._engine, written, reduction.reduce(linear), reduction.project(found)),
            priced=rows,
            locate=reduction.rows,
            restore=lambda solution: reduction.restore(linear, solution),
            what=what,
        )
