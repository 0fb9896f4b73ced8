"""Clearing one window: energy and reserve together, or reserve first."""

from dataclasses import replace

import numpy as np

from reserveflow.market.fast.compact import CompactFormulation
from reserveflow.market.fast.energy import BALANCE
from reserveflow.market.fast.parametric import ParametricModel
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.elements import DOMAIN
from reserveflow.market.model.constraints.exchange import carried
from reserveflow.market.model.formulation import ONLINE
from reserveflow.market.model.window import Window
from reserveflow.market.results.schedule import shedding_names
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats, Integers, Problem, Solution
from reserveflow.solver.warm_start.statuses import Statuses, by_label, by_place
from reserveflow.system.period import DAY
from reserveflow.system.tables import WAYS


class Clearing:
    """Solves the windows of one case that have one length."""

    def __init__(
        self, data: CaseData, template: ParametricModel, engine: Engine, case: str
    ) -> None:
        self.data, self.template, self._engine, self._case = data, template, engine, case
        self.lean = CompactFormulation(data, template)
        self._balance = template.rows(BALANCE, data.system.zones.index)
        self._elements = template.rows(DOMAIN) if len(data.domain.slots) else self._balance[:, :0]
        self._energy = np.hstack([self._balance, self._elements])

    def _run(self, problem: Problem, window: Window, stage: str, priced: Integers) -> Solution:
        what = f"the {stage} of case {self._case} on {window.snapshots[0]:%Y-%m-%d}"
        unused_gap = window.past["unused_gap"][-1, 0] if window.past else 0.0
        return self._engine.solve(problem, what, unused_gap=unused_gap, priced=priced)

    def _solve(self, problem: Problem, window: Window, stage: str, priced: Integers) -> Solution:
        """`priced` are the rows whose duals this stage turns into prices."""
        reduction = self.template.reduction
        solution = self._run(reduction.reduce(problem), window, stage, reduction.locate(priced))
        return replace(reduction.restore(problem, solution), basis=None)

    def _solve_lean(self, problem: Problem, window: Window, start: Statuses | None) -> Solution:
        """For the window's own problem, with no bound changed. The basis comes back by label."""
        reduction = self.template.reduction
        form = self.lean.substitute(reduction.reduce(problem), window)
        lean, steps = form.problem, form.problem.steps
        assert steps is not None
        basis = None if start is None else by_place(start, steps)
        lean = replace(lean, basis=basis, stages=self.lean.stages(steps))
        priced = form.locate(reduction.locate(reduction.keep_rows))
        solution = self._run(lean, window, "market", priced)
        solution = replace(solution, basis=by_label(solution.basis, steps, len(self.lean.labels)))
        solution = reduction.restore(problem, form.restore(solution))
        return self.lean.complete(problem, solution, window)

    def at_commitment(self, window: Window, online: Floats) -> Solution:
        """The co-optimised market with these units online."""
        problem, columns = self.template.problem(window), self.template.columns(ONLINE)
        lower, upper = problem.lower.copy(), problem.upper.copy()
        lower[columns] = upper[columns] = online
        problem = replace(problem, lower=lower, upper=upper, integers=None)
        return self._solve(problem, window, "prices", self.template.reduction.keep_rows)

    def clear(
        self, window: Window, start: Statuses | None = None
    ) -> tuple[Problem, Solution, Solution]:
        """The window's program, its solution, and the solution that priced the reserve."""
        problem, priced = self.template.problem(window), self.template.reduction.keep_rows
        if self.data.settings.market.clearing == "co_optimised" or not self.data.services:
            solution = self._solve_lean(problem, window, start)
            return problem, solution, solution
        auction = self._solve(self._auction(problem, window), window, "reserve auction", priced)
        # An award is a ceiling, so energy can still clear, at the price of a shortfall.
        awarded, upper = self._reserves(), problem.upper.copy()
        upper[awarded] = np.maximum(auction.x[awarded], 0.0)
        solution = self._solve(replace(problem, upper=upper), window, "energy market", self._energy)
        return (
            problem,
            replace(solution, timed_out=solution.timed_out or auction.timed_out),
            auction,
        )

    def _columns(self, variables: list[str]) -> Integers:
        return np.concatenate([self.template.columns(name).ravel() for name in variables])

    def _reserves(self) -> Integers:
        services = self.data.services
        held = [f"{c}-reserve_{s.key}" for s in services for c in ("Generator", "StorageUnit")]
        return self._columns(held + [f"Link-{n}" for way in WAYS for n in carried(services, way)])

    def _forecast(self, window: Window) -> Floats:
        """Energy prices: yesterday's where asked for and known, else today's without FRR."""
        if self.data.settings.market.forecast == "previous_day" and window.past:
            yesterday = window.past["price"][-DAY * self.data.system.per_hour :]
            return yesterday[np.arange(len(window.snapshots)) % len(yesterday)]
        none = {key: np.zeros_like(values) for key, values in window.requirement.items()}
        energy_only = replace(
            self.template.problem(replace(window, requirement=none)), integers=None
        )
        return self._solve(energy_only, window, "price forecast", self._balance).duals[
            self._balance
        ]

    def _auction(self, problem: Problem, window: Window) -> Problem:
        """Reserve at its opportunity cost: each unit sells energy at the forecast price.

        Under `market_based`, a MW of corridor costs max(0, forecast spread) + mark_up.
        """
        system, market, template = self.data.system, self.data.settings.market, self.template
        price = self._forecast(window)
        earnings = np.zeros(len(problem.row_lower))
        earnings[self._balance] = price
        cost = problem.cost - problem.matrix.T @ earnings
        if market.clearing == "market_based":
            for way, sign in zip(WAYS, (1.0, -1.0), strict=True):
                for name in carried(self.data.services, way):
                    corridors = system.corridors.loc[template.items(f"Link-{name}")]
                    start, end = (
                        system.zones.index.get_indexer(corridors[f"{side}_zone"])
                        for side in ("from", "to")
                    )
                    spread = np.maximum(sign * (price[:, end] - price[:, start]), 0.0)
                    cost[template.columns(f"Link-{name}")] += spread + market.mark_up

        shed = template.columns("Generator-p", shedding_names(system.zones.index))
        idle = np.concatenate([template.columns("Link-p").ravel(), shed.ravel()])
        lower, upper = problem.lower.copy(), problem.upper.copy()
        lower[idle] = upper[idle] = 0.0
        row_lower, row_upper = problem.row_lower.copy(), problem.row_upper.copy()
        row_lower[self._balance], row_upper[self._balance] = -np.inf, np.inf
        row_lower[self._elements] = -np.inf
        row_upper[self._elements] = np.maximum(row_upper[self._elements], 0.0)  # nothing flows yet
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
