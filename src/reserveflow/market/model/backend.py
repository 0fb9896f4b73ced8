"""What a simulation asks of a back end, and the last steps that all back ends share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import pandas as pd

from reserveflow.market.model.positions import Positions
from reserveflow.market.model.window import Window
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats, Integers, Problem, Solution
from reserveflow.solver.proof import Residuals, prove
from reserveflow.solver.warm_start.statuses import Statuses

Change = Callable[[Positions, Problem], Problem]


@dataclass(frozen=True)
class Stage:
    """One solve of a window."""

    name: str
    change: Change | None = None
    """Other costs, bounds or integers than the model's. The matrix stays."""
    priced: tuple[str, ...] | None = None
    """The constraints whose duals it turns into prices, if not all that the model names."""

    def applied(self, positions: Positions, problem: Problem) -> Problem:
        return self.change(positions, problem) if self.change else problem

    def priced_rows(self, positions: Positions) -> Integers:
        if self.priced is None:
            return positions.priced
        return replace(positions, priced_names=set(self.priced)).priced

    def of(self, case: str, window: Window) -> str:
        """For a message."""
        return f"the {self.name} of case {case} on {window.snapshots[0]:%Y-%m-%d}"


@dataclass(frozen=True)
class Cleared:
    """A stage's proven solution. Its objective adds up each snapshot's EUR per hour."""

    stage: Stage
    positions: Positions
    problem: Problem
    """The model as written, before the stage's change and without the user's costs."""
    solution: Solution
    residuals: Residuals
    proving_duals: Floats
    """The solver's own. Those of `solution` have the chosen prices, and may fit no other row."""
    extra_cost: Floats | None = None
    """Snapshots x zones: what the user's `extra_functionality` adds, in EUR per hour."""

    def values(self, variable: str) -> Floats:
        return self.solution.x[self.positions.at(variable)]

    def placed(self, positions: Positions, x: Floats) -> Floats:
        """`x` of another back end's program, with this solution in the variables that both have."""
        x = x.copy()
        for name, table in self.positions.variables.items():
            x[positions.at(name, table.columns)] = self.values(name)
        return x


class Backend(Protocol):
    """Solves the windows of one case that have one length."""

    labels: pd.Index
    """The items of a basis."""

    @property
    def positions(self) -> Positions: ...

    def solve(self, window: Window, stage: Stage, start: Statuses | None = None) -> Cleared:
        """`start` is the basis of a similar solve, which changes no optimum."""


def priced_and_proven(
    engine: Engine,
    written: Problem,
    smaller: Problem,
    solution: Solution,
    *,
    priced: Integers,
    locate: Callable[[Integers], Integers],
    restore: Callable[[Solution], Solution],
    what: str,
) -> tuple[Solution, Residuals, Floats]:
    """Prove `solution` on `written`, and then choose the prices of its rows `priced`.

    `locate` finds those in `smaller`, and `restore` leads back from it.
    The proof takes the solver's own duals, since the choice among equal ones is less precise.
    """
    restored = restore(solution)
    proof = prove(written, restored, what)
    duals = restored.duals.copy()
    if len(priced):
        duals[priced] = engine.choose_prices(smaller, solution, rows := locate(priced), what)[rows]
    return replace(restored, duals=duals), proof, restored.duals
