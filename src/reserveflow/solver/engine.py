"""One solver, chosen by config, that solves a run of similar programs."""

from reserveflow.config.common import Solver
from reserveflow.errors import SolveError
from reserveflow.solver.highs import Highs
from reserveflow.solver.integer import solve_integer
from reserveflow.solver.problem import Backend, Problem, Solution


class Engine:
    """Solves programs one after another. HiGHS starts each from the basis of the last."""

    def __init__(self, settings: Solver) -> None:
        self.settings = settings
        self._backend: Backend
        if settings.name == "highs":
            self._backend = Highs(settings)
        else:
            from reserveflow.solver.through_linopy import ThroughLinopy  # slow to import

            self._backend = ThroughLinopy(settings)

    @property
    def seconds(self) -> float:
        """Time spent inside the solver."""
        return self._backend.seconds

    def forget(self) -> None:
        """Start afresh, so that what follows does not depend on what went before."""
        self._backend.forget()

    def solve(self, problem: Problem, what: str, *, series: str = "") -> Solution:
        """Solve, or raise a `SolveError` that names `what`.

        Programs that alternate keep their own bases under different `series`.
        """
        if problem.integers is None:
            outcome = self._backend.linear(problem, series)
        else:
            outcome = solve_integer(self._backend, problem, self.settings, series)
        if isinstance(outcome, Solution):
            return outcome
        if "limit" in outcome:
            remedy = "Raise `solver.time_limit`, or the limit under `solver.options`."
        else:
            remedy = (
                "Look for power that has nowhere to go, such as a negative load behind a full "
                "corridor. With minimum times or ramps, raise `operation.look_ahead`."
            )
        raise SolveError(f"No solution for {what}: {self.settings.name} says {outcome}. {remedy}")
