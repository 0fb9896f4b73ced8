"""HiGHS, called directly: a model passed as arrays costs about a millisecond."""

import time

import highspy
import numpy as np

from reserveflow.config.common import Solver
from reserveflow.errors import InputError
from reserveflow.solver.problem import Outcome, Problem, Search, Solution

_STATUS = highspy.HighsModelStatus


class Highs:
    """Solves on one thread, and starts each LP from the last basis of the same shape."""

    def __init__(self, settings: Solver) -> None:
        self._options = {"output_flag": False, "threads": 1, **settings.options}
        self._bases: dict[tuple[str, tuple[int, int]], highspy.HighsBasis] = {}
        self.seconds = 0.0

    def forget(self) -> None:
        self._bases.clear()

    def _load(self, problem: Problem, options: dict[str, object]) -> highspy.Highs:
        highs = highspy.Highs()
        for option, value in {**options, **self._options}.items():
            if highs.setOptionValue(option, value) != highspy.HighsStatus.kOk:
                raise InputError(
                    f"Config key `solver.options`: HiGHS does not accept {option}: {value}. "
                    "See the list of options in the HiGHS manual."
                )
        matrix = problem.matrix
        whole = np.zeros(len(problem.cost), dtype=np.int32)
        if problem.integers is not None:
            whole[problem.integers] = 1
        highs.passModel(
            len(problem.cost),
            matrix.shape[0],
            matrix.nnz,
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            problem.offset,
            problem.cost,
            problem.lower,
            problem.upper,
            problem.row_lower,
            problem.row_upper,
            matrix.indptr,
            matrix.indices,
            matrix.data,
            whole,
        )
        return highs

    def _run(self, highs: highspy.Highs) -> highspy.HighsModelStatus:
        started = time.perf_counter()
        highs.run()
        self.seconds += time.perf_counter() - started
        return highs.getModelStatus()

    def linear(self, problem: Problem, series: str, *, remember: bool = True) -> Outcome:
        key = (series, problem.matrix.shape)
        highs = self._load(problem, {"simplex_dual_edge_weight_strategy": 1})
        if key in self._bases:
            highs.setBasis(self._bases[key])
        status = self._run(highs)
        if status != _STATUS.kOptimal and key in self._bases:
            highs.clearSolver()  # an old basis can be singular in the new matrix
            status = self._run(highs)
        if status != _STATUS.kOptimal:
            return highs.modelStatusToString(status).lower()
        if remember:
            self._bases[key] = highs.getBasis()
        found, value = highs.getSolution(), highs.getObjectiveValue()
        return Solution(np.array(found.col_value), np.array(found.row_dual), value, value)

    def integer(self, problem: Problem, search: Search) -> Outcome:
        options = {
            "mip_rel_gap": search.gap,
            "time_limit": search.seconds,
            "objective_target": search.target,
        }
        if search.nodes is not None:
            options["mip_max_nodes"] = search.nodes
        highs = self._load(problem, dict(options))
        if search.start is not None:
            highs.setSolution(len(search.start), np.arange(len(search.start)), search.start)
        status = self._run(highs)
        info = highs.getInfo()
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return highs.modelStatusToString(status).lower()
        return Solution(
            x=np.array(highs.getSolution().col_value),
            duals=np.empty(0),
            objective=info.objective_function_value,
            bound=info.mip_dual_bound,
            timed_out=status == _STATUS.kTimeLimit,
        )
