"""A starting basis from the same program without its later rows.

The dual simplex method settles most of a day before it needs the rows that link zones and areas,
and its iterations are much cheaper without them. Up to stage `LEAD`, a day's basis also suits the
next day; with the later rows it does not. The caller then solves the whole program, so nothing
here can change the optimum.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.sparse import csc_array, csr_array

from reserveflow.solver.highs import Clock, HighsModel
from reserveflow.solver.problem import BASIC, Basis, Integers, Problem, Solution, Steps
from reserveflow.solver.warm_start.statuses import by_label, by_place

FEWEST_ROWS = 3000
"""A smaller program is solved before a second one is loaded."""
LEAD = 1


def basis_with_rows(
    problem: Problem, rows: Integers, options: Mapping[str, object], clock: Clock
) -> Basis | None:
    """The optimal basis with only `rows`, and all other rows slack."""
    height, width = problem.matrix.shape
    at = np.concatenate([np.arange(width), width + rows])
    part = replace(
        problem,
        matrix=csc_array(csr_array(problem.matrix)[rows]),
        row_lower=problem.row_lower[rows],
        row_upper=problem.row_upper[rows],
        basis=None if problem.basis is None else problem.basis[at],
    )
    found = HighsModel(part, options, clock).solve_with_basis()
    if not isinstance(found, Solution) or found.basis is None:
        return None
    basis = np.full(width + height, BASIC, dtype=np.int8)
    basis[at] = found.basis
    return basis


class Stages:
    """Starts the programs of successive days, which number their items alike."""

    def __init__(self, options: Mapping[str, object], clock: Clock) -> None:
        self._options, self._clock = options, clock
        self._lead: tuple[Steps, Basis] | None = None

    def _recall(self, steps: Steps) -> Basis | None:
        """The last lead basis, if its window was as long."""
        if self._lead is None or self._lead[0].length != steps.length:
            return None
        before, basis = self._lead
        labels = max(before.tags.max(), steps.tags.max()) // steps.length + 1
        return by_place(by_label(basis, before, labels), steps)

    def start(self, problem: Problem) -> Basis | None:
        """A basis for `problem`, if it has stages and is large enough to gain by them."""
        stages, steps = problem.stages, problem.steps
        if stages is None or steps is None or len(stages) < FEWEST_ROWS:
            return None
        if "solver" in self._options:
            return None
        basis = self._recall(steps)
        for stage in range(0 if basis is None else LEAD, min(stages.max(), LEAD + 1)):
            rows = np.flatnonzero(stages <= stage)
            basis = basis_with_rows(replace(problem, basis=basis), rows, self._options, self._clock)
            if stage == LEAD and basis is not None:
                self._lead = steps, basis
        return basis

    def solved(self, problem: Problem, basis: Basis | None) -> None:
        """With no deferred rows, keep this basis as tomorrow's warm start."""
        stages, steps = problem.stages, problem.steps
        if stages is not None and steps and basis is not None and stages.max(initial=0) <= LEAD:
            self._lead = steps, basis
