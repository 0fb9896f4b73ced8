"""One solver, chosen by config, that solves a run of similar programs."""

import time

import highspy
import numpy as np

from reserveflow.config.common import Solver
from reserveflow.errors import SolveError
from reserveflow.solver.problem import Problem, Solution


class Engine:
    """Solves on one thread, and starts each LP from the last basis of the same shape."""

    def __init__(self, settings: Solver) -> None:
        self.settings = settings
        self.seconds = 0.0
        self._basis: tuple[tuple[int, int], highspy.HighsBasis] | None = None

    def solve(self, problem: Problem, what: str) -> Solution:
        """Solve to optimality, or raise a `SolveError` that names `what`."""
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        a = problem.matrix
        highs.passModel(
            a.shape[1], a.shape[0], a.nnz, 1, 1, 0.0, problem.cost, problem.lower, problem.upper,
            problem.row_lower, problem.row_upper, a.indptr, a.indices, a.data,
            np.zeros(a.shape[1], dtype=np.int32),
        )  # fmt: skip
        if self._basis and self._basis[0] == a.shape:
            highs.setBasis(self._basis[1])
        started = time.perf_counter()
        highs.run()
        self.seconds += time.perf_counter() - started
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise SolveError(f"{what}: {highs.modelStatusToString(highs.getModelStatus())}")
        self._basis = (a.shape, highs.getBasis())
        found = highs.getSolution()
        value = highs.getObjectiveValue()
        return Solution(np.array(found.col_value), np.array(found.row_dual), value, value)
