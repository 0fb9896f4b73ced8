"""One solver, chosen by config, that solves a run of similar programs."""

import logging
from dataclasses import replace

from reserveflow.config.common import Solver
from reserveflow.errors import SolveError
from reserveflow.solver.highs import Clock, HighsModel
from reserveflow.solver.integer.rounding import solve_integer
from reserveflow.solver.prices.least_duals import least_duals
from reserveflow.solver.problem import Basis, Floats, Integers, Outcome, Problem, Solution, Steps
from reserveflow.solver.warm_start.row_staging import Stages, basis_with_rows
from reserveflow.solver.warm_start.shifted import Shifted
from reserveflow.solver.warm_start.subhourly_warm_start import Hours, first_rows

logger = logging.getLogger(__name__)

_SHORT_STEPS = {"simplex_update_limit": 200}
"""On programs this large, HiGHS would refactorise too seldom, and take a quarter longer."""
_UNPERTURBED = {"dual_simplex_cost_perturbation_multiplier": 0.0}
"""Near the optimal duals, perturbed costs lead away from them, and can triple the time."""


class NoSolutionError(SolveError):
    """The program is infeasible or unbounded, or the solver gave up."""


def no_solution(what: str, settings: Solver, why: str) -> NoSolutionError:
    if "limit" in why:
        remedy = "Raise `solver.time_limit`, or the limit under `solver.options`."
    elif settings.extra_functionality:
        remedy = "See whether it solves without `solver.extra_functionality`, and loosen that."
    else:
        remedy = "With whole units, minimum times or ramps, raise `operation.look_ahead`."
    return NoSolutionError(f"No solution for {what}: {settings.name} says {why}. {remedy}")


class Engine:
    """Solves programs one after another.

    HiGHS starts an LP from the last basis of the same shape and `series`. One with a `scale`
    starts so only if it names a series, and one with `stages` as `Stages` says. One in steps under
    an hour starts from the duals of its hours.
    """

    def __init__(self, settings: Solver) -> None:
        self.settings = settings
        self.clock = Clock()
        self._bases: dict[tuple[str, tuple[int, int]], Basis | None] = {}
        self._stages = Stages(settings.options, self.clock)

    @property
    def seconds(self) -> float:
        """Time spent inside the solver."""
        return self.clock.seconds

    def forget(self) -> None:
        """Drop the bases, so that what follows does not depend on what went before."""
        self._bases.clear()
        self._stages = Stages(self.settings.options, self.clock)

    def _outcome(self, problem: Problem, series: str, unused_gap: float) -> Outcome:
        if self.settings.name != "highs":
            from reserveflow.solver.through_linopy import solve_with_linopy  # slow to import

            return solve_with_linopy(problem, self.settings, self.clock, unused_gap)
        if problem.steps and problem.steps.per_hour > 1:
            return self._from_hours(problem, problem.steps, unused_gap)
        if problem.basis is None:
            problem = replace(problem, basis=self._stages.start(problem))
        outcome = self._by_highs(problem, self.settings, series, unused_gap)
        if isinstance(outcome, Solution):
            self._stages.solved(problem, outcome.basis)
        return outcome

    def _by_highs(
        self, problem: Problem, settings: Solver, series: str, unused_gap: float
    ) -> Outcome:
        if problem.integers is not None:
            return solve_integer(problem, settings, self.clock, unused_gap)
        key = (series, problem.matrix.shape)
        problem = replace(problem, basis=self._bases.get(key, problem.basis))
        outcome = HighsModel(problem, settings.options, self.clock).solve_with_basis()
        if (series or problem.scale is None) and isinstance(outcome, Solution):
            self._bases[key] = outcome.basis
        return outcome

    def _from_hours(self, problem: Problem, steps: Steps, unused_gap: float) -> Outcome:
        """Solve the hours, then the steps with the rows that bind there, and then with all rows.

        The basis of the solution is that of its hours, from which a similar program starts.
        """
        options = _SHORT_STEPS | self.settings.options
        settings = self.settings.model_copy(update={"options": options})
        hours = Hours(problem, steps)
        found = self._outcome(hours.problem, "", 0.0)
        if not isinstance(found, Solution) or found.basis is None:  # the steps may still have one
            return self._by_highs(problem, settings, "", unused_gap)
        basis = hours.basis(found.basis)
        shifted = Shifted(problem, hours.duals(found.duals), basis)
        led = shifted.problem
        for rows in first_rows(led, hours.binding(found.x)):
            start = basis_with_rows(led, rows, _UNPERTURBED | options, self.clock)
            led = replace(led, basis=start)
        outcome = self._by_highs(led, settings, "", unused_gap)
        if not isinstance(outcome, Solution):
            return outcome
        return replace(shifted.restore(outcome), basis=basis)

    def choose_prices(
        self, problem: Problem, solution: Solution, rows: Integers, what: str
    ) -> Floats:
        """Where several duals are optimal, those with the least sum of squares on `rows`."""
        duals, settled = least_duals(problem, solution, rows, self.clock)
        if not settled:
            logger.warning(
                "Rounding errors prevented an exact choice among equally valid prices for %s. "
                "Its prices are optimal to a cent, but another solver may give others.",
                what,
            )
        return duals

    def solve(
        self,
        problem: Problem,
        what: str,
        *,
        series: str = "",
        unused_gap: float = 0.0,
    ) -> Solution:
        """Solve, or raise a `SolveError` that names `what`.

        An integer solve may stop `unused_gap` EUR further from its bound than the gap allows.
        """
        outcome = self._outcome(problem, series, unused_gap)
        if not isinstance(outcome, Solution):
            raise no_solution(what, self.settings, outcome)
        return outcome
