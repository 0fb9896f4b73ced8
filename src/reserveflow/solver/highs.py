"""A program inside HiGHS. Passed as arrays, it costs about a millisecond to load."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace

import highspy
import numpy as np
from scipy.sparse import csc_array, csr_array

from reserveflow.solver.problem import (
    BASIC,
    LOWER,
    UPPER,
    ZERO,
    Floats,
    Integers,
    Outcome,
    Problem,
    Solution,
    row_sizes,
)
from reserveflow.solver.solver_quirks import set_highs_option

_STATUS = highspy.HighsModelStatus
_ALWAYS = {"output_flag": False, "threads": 1, "simplex_dual_edge_weight_strategy": 1}
_PLACES = np.array([highspy.HighsBasisStatus(code) for code in range(4)], dtype=object)
_AS_SCALED = {"presolve": "off", "simplex_scale_strategy": 0}


@dataclass
class Clock:
    """Seconds spent inside the solver."""

    seconds: float = 0.0


class HighsModel:
    """Holds `problem`, or with `integer=False` its LP relaxation. One thread by default."""

    def __init__(
        self,
        problem: Problem,
        options: Mapping[str, object],
        clock: Clock,
        *,
        integer: bool = False,
    ) -> None:
        self._highs, self._clock, self._integer = highspy.Highs(), clock, integer
        self._options = options
        scale = None if integer else problem.scale
        for option, value in {
            **_ALWAYS,
            **({} if scale is None else _AS_SCALED),
            **options,
        }.items():
            set_highs_option(self._highs, option, value)
        matrix = problem.matrix
        height, width = matrix.shape
        entries, self._columns, self._rows = matrix.data, np.ones(width), np.ones(height)
        if scale is not None:
            self._columns, entries = scale, problem.entries_in_mw
            self._rows = row_sizes(matrix.indices, entries, height)
            entries = entries / self._rows[matrix.indices]
        kinds = np.zeros(width, dtype=np.int32)
        if integer:
            kinds[problem.integers] = 1
        self._highs.passModel(
            *(width, height, matrix.nnz, int(highspy.MatrixFormat.kColwise)),
            *(int(highspy.ObjSense.kMinimize), problem.offset, problem.cost / self._columns),
            *(problem.lower * self._columns, problem.upper * self._columns),
            *(problem.row_lower / self._rows, problem.row_upper / self._rows),
            *(matrix.indptr, matrix.indices, entries, kinds),
        )
        self._problem = problem
        if not integer and problem.basis is not None and len(problem.basis) == width + height:
            basis, status = highspy.HighsBasis(), _PLACES[problem.basis]
            basis.col_status, basis.row_status = status[:width].tolist(), status[width:].tolist()
            basis.alien = bool((problem.basis == BASIC).sum() != height)  # if so, HiGHS mends it
            self._highs.setBasis(basis)

    def solve_with_basis(self) -> Outcome:
        """`solve` for a model that is as it was loaded, with the basis that it ends in."""
        solution, problem = self.solve(), self._problem
        if not isinstance(solution, Solution) or "solver" in self._options:
            return solution
        # Reading the statuses from HiGHS one by one would take longer than a warm solve.
        value = np.concatenate([solution.x, problem.matrix @ solution.x])
        lower = np.concatenate([problem.lower, problem.row_lower])
        upper = np.concatenate([problem.upper, problem.row_upper])
        status = np.where(upper - value < value - lower, UPPER, LOWER).astype(np.int8)
        status[np.isinf(lower) & np.isinf(upper)] = ZERO
        basic = self._highs.getBasicVariables()[1]
        status[np.where(basic >= 0, basic, len(solution.x) - 1 - basic)] = BASIC
        return replace(solution, basis=status)

    def start_from_point(self, x: Floats) -> None:
        self._highs.setSolution(len(x), np.arange(len(x)), x * self._columns)

    def bound(self, columns: Integers, lower: Floats, upper: Floats) -> None:
        scale = self._columns[columns]
        self._highs.changeColsBounds(len(columns), columns, lower * scale, upper * scale)

    def add_rows(self, rows: csr_array | csc_array, lower: Floats) -> None:
        """Add rows @ x >= lower."""
        rows = csr_array(rows / self._columns)
        sizes = row_sizes(rows.tocoo().row, rows.data, len(lower))
        entries = rows.data / np.repeat(sizes, np.diff(rows.indptr))
        upper = np.full(len(lower), np.inf)
        self._highs.addRows(
            len(lower), lower / sizes, upper, rows.nnz, rows.indptr[:-1], rows.indices, entries
        )
        self._rows = np.concatenate([self._rows, sizes])

    def _run(self) -> highspy.HighsModelStatus:
        started = time.perf_counter()
        if self._highs.run() == highspy.HighsStatus.kError:
            # All models share one pool of threads, and HiGHS refuses to run on one of another size.
            highspy.Highs.resetGlobalScheduler(True)
            self._highs.run()
        self._clock.seconds += time.perf_counter() - started
        return self._highs.getModelStatus()

    def solve(self) -> Outcome:
        """Solve from wherever the last solve ended."""
        highs, status = self._highs, self._run()
        if status in (_STATUS.kUnknown, _STATUS.kSolveError, _STATUS.kNotset):
            highs.clearSolver()  # numerical trouble: once more, with all of HiGHS's safeguards
            highs.setOptionValue("presolve", "on")
            highs.setOptionValue("simplex_scale_strategy", 2)
            status = self._run()
        info = highs.getInfo()
        feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
        if status != _STATUS.kOptimal and not (self._integer and feasible):
            return highs.modelStatusToString(status).lower()
        found, value = highs.getSolution(), info.objective_function_value
        return Solution(
            x=np.array(found.col_value) / self._columns,
            duals=np.array(found.row_dual) / self._rows,
            objective=value,
            bound=info.mip_dual_bound if self._integer else value,
            timed_out=status == _STATUS.kTimeLimit,
        )
