"""One window of a longer run, solved by both back ends.

A window's proof shows that its program was solved. This shows that the program is PyPSA's.
"""

from reserveflow.errors import SolveError
from reserveflow.market.model.backend import Cleared, Stage
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.positions import Positions
from reserveflow.market.model.window import Window
from reserveflow.market.pypsa_backend.backend import PypsaBackend
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Problem

SHORTEST_RUN = 7
"""Days."""
SAME = 1e-6


def difference_from_pypsa(data: CaseData, window: Window, ours: Cleared, case: str) -> float:
    """Between the two objectives, as a share of ours, or a `SolveError` if that is too large.

    Whole numbers and reserve awards are those of `ours`, since equally good ones may differ.
    """

    def same_stage(at: Positions, problem: Problem) -> Problem:
        return ours.stage.applied(at, problem).fixed_at(ours.placed(at, 0 * problem.cost))

    stage = Stage(f"{ours.stage.name} in PyPSA", same_stage, priced=())
    backend = PypsaBackend(data, window, Engine(data.settings.solver), case)
    theirs, own = backend.solve(window, stage).solution.objective, ours.solution.objective
    difference = abs(theirs - own) / (1 + abs(ours.problem.cost) @ abs(ours.solution.x))
    if not difference <= SAME:
        raise SolveError(
            f"The two back ends disagree on {ours.stage.of(case, window)}: arrays finds "
            f"{data.step * own:,.2f} EUR and PyPSA {data.step * theirs:,.2f}. Report it as a bug, "
            "and set `solver.backend: pypsa`."
        )
    return float(difference)
