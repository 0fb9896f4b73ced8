"""One solver, chosen by config, that solves a run of similar programs."""

import logging
from dataclasses import replace

from reserveflow.config.common import Solver
from reserveflow.errors import SolveError
from reserveflow.solver.duals import least_duals
from reserveflow.solver.highs import Clock, HighsModel
from reserveflow.solver.integer import solve_integer
from reserveflow.solver.problem import Basis, Integers, Outcome, Problem, Solution
from reserveflow.solver.refine import FROM_HOURS, basis_from_hours
from reserveflow.solver.stages import Stages

logger = logging.getLogger(__name__)


class Engine:
    """Solves programs one after another.

    HiGHS starts an LP from the last basis of the same shape and `series`. One with a `scale`
    starts so only if it names a series, and one with `stages` as `Stages` says.
    """

    def __init__(self, settings: Solver) -> None:
        self.settings = settings
        self._clock = Clock()
        self._bases: dict[tuple[str, tuple[int, int]], Basis | None] = {}
        self._stages = Stages(settings.options, self._clock)

    @property
    def seconds(self) -> float:
        """Time spent inside the solver."""
        return self._clock.seconds

    def forget(self) -> None:
        """Drop the bases, so that what follows does not depend on what went before."""
        self._bases.clear()
        self._stages = Stages(self.settings.options, self._clock)

    def _outcome(self, problem: Problem, series: str, credit: float) -> Outcome:
        if self.settings.name != "highs":
            from reserveflow.solver.through_linopy import solve_with_linopy  # slow to import

            return solve_with_linopy(problem, self.settings, self._clock, credit)
        options = self.settings.options
        if problem.steps and problem.steps.per_hour > 1 and problem.basis is None:
            basis = basis_from_hours(problem, problem.steps, options, self._clock)
            problem, options = replace(problem, basis=basis), {**FROM_HOURS, **options}
        elif problem.basis is None:
            problem = replace(problem, basis=self._stages.start(problem))
        if problem.integers is not None:
            return solve_integer(problem, self.settings, self._clock, credit)
        key = (series, problem.matrix.shape)
        problem = replace(problem, basis=self._bases.get(key, problem.basis))
        outcome = HighsModel(problem, options, self._clock).solve_with_basis()
        if (series or problem.scale is None) and isinstance(outcome, Solution):
            self._bases[key] = outcome.basis
        return outcome

    def _priced(self, problem: Problem, solution: Solution, rows: Integers, what: str) -> Solution:
        duals = least_duals(problem, solution, rows, self._clock)
        if duals is None:
            logger.warning(
                "Rounding errors prevented the choice among equally valid prices for %s. "
                "Its prices are optimal, but another solver may give others.",
                what,
            )
            return solution
        return replace(solution, duals=duals)

    def solve(
        self,
        problem: Problem,
        what: str,
        *,
        series: str = "",
        credit: float = 0.0,
        priced: Integers | None = None,
    ) -> Solution:
        """Solve, or raise a `SolveError` that names `what`.

        An integer solve may stop `credit` EUR further from its bound than the gap allows.
        Where several duals are optimal, the rows `priced` get the least sum of squares.
        """
        outcome = self._outcome(problem, series, credit)
        if isinstance(outcome, Solution):
            self._stages.solved(problem, outcome.basis)
            return outcome if priced is None else self._priced(problem, outcome, priced, what)
        if "limit" in outcome:
            remedy = "Raise `solver.time_limit`, or the limit under `solver.options`."
        else:
            remedy = (
                "Look for power that has nowhere to go, such as a negative load behind a full "
                "corridor. With minimum times or ramps, raise `operation.look_ahead`."
            )
        raise SolveError(f"No solution for {what}: {self.settings.name} says {outcome}. {remedy}")
