"""The back end `pypsa`, with the default back end's choice among equally cheap schedules.

Which of two short countries sheds, or which of two reservoirs is drawn, costs the same on the day.
It changes the load relief and the later days, and so the totals. Left to the solver's path, a
change of back end, or a user's constraint that never binds, would seem to cost or save money.
"""

import logging
from dataclasses import replace

from reserveflow.errors import SolveError
from reserveflow.market.model.backend import Backend, Cleared, Stage
from reserveflow.market.model.positions import Positions
from reserveflow.market.model.window import Window
from reserveflow.market.pypsa_backend.backend import PypsaBackend
from reserveflow.solver.warm_start.statuses import Statuses

logger = logging.getLogger(__name__)


class SameTies:
    """A `Backend`. PyPSA finds the optimum and its prices; `default` only proposes a schedule."""

    def __init__(self, pypsa: PypsaBackend, default: Backend) -> None:
        self._pypsa, self._default, self.labels = pypsa, default, default.labels

    @property
    def positions(self) -> Positions:
        return self._pypsa.positions

    def solve(self, window: Window, stage: Stage, start: Statuses | None = None) -> Cleared:
        try:
            proposed = self._default.solve(window, replace(stage, priced=()), start)
        except SolveError as error:
            logger.info("PyPSA settles the ties of this window by itself. %s", error)
            return self._pypsa.solve(window, stage)
        cleared = self._pypsa.solve(window, stage, proposed=proposed)
        return replace(cleared, solution=replace(cleared.solution, basis=proposed.solution.basis))
