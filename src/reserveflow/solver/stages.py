"""A starting basis from the same program without its later rows.

The dual simplex method settles most of a day before it needs the rows that link zones and areas,
and its iterations are much cheaper without them. The caller then solves the whole program, so
nothing here can change the optimum.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.sparse import csc_array, csr_array

from reserveflow.solver.highs import Clock, HighsModel
from reserveflow.solver.problem import BASIC, Basis, Integers, Problem, Solution

FEWEST_ROWS = 3000
"""A smaller program is solved before a second one is loaded."""


def basis_by_stages(
    problem: Problem, stages: Integers, options: Mapping[str, object], clock: Clock
) -> Basis | None:
    """The basis after all stages but the last. `stages` says when each row joins."""
    height, width = problem.matrix.shape
    if height < FEWEST_ROWS or "solver" in options:
        return None
    by_row, basis = csr_array(problem.matrix), None
    for stage in np.unique(stages)[:-1]:
        rows = np.flatnonzero(stages <= stage)
        at = np.concatenate([np.arange(width), width + rows])
        part = replace(
            problem,
            matrix=csc_array(by_row[rows]),
            row_lower=problem.row_lower[rows],
            row_upper=problem.row_upper[rows],
            basis=None if basis is None else basis[at],
        )
        found = HighsModel(part, options, clock).solve_with_basis()
        if not isinstance(found, Solution) or found.basis is None:
            break
        basis = np.full(width + height, BASIC, dtype=np.int8)
        basis[at] = found.basis
    return basis
