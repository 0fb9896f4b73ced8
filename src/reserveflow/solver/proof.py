"""Whether a solution is optimal, from the program's own numbers and whatever found it.

For any duals y and reduced costs z = cost - matrix.T @ y, every feasible point costs at least

    the sum, over rows and columns, of y or z times the bound that its sign points to.

A feasible point that costs no more is optimal. Integer columns count as fixed where they are, so
the proof covers the rest of the solution, but not the choice of whole numbers.
"""

from typing import NamedTuple

import numpy as np

from reserveflow.errors import SolveError
from reserveflow.solver.problem import Problem, Solution, row_sizes

FEASIBLE = 1e-5
OPTIMAL = 1e-7


class Residuals(NamedTuple):
    """Each is the worst of its kind, as a share of 1 + the size of the terms that it sums."""

    primal_feasibility: float
    """How far a row or a column lies beyond its bounds, or an integer column from a whole one."""
    dual_feasibility: float
    """A dual or reduced cost, per MW, that points to an infinite bound, or is noise."""
    duality_gap: float
    """How much more than the duals' bound the point costs, or than the solver says."""

    @property
    def failed(self) -> list[str]:
        limits = FEASIBLE, FEASIBLE, OPTIMAL
        return [
            f"{name.replace('_', ' ')} is off by {value:.2g}"
            for name, value, limit in zip(self._fields, self, limits, strict=True)
            if not value <= limit
        ]


def residuals(problem: Problem, solution: Solution) -> Residuals:
    x, y, matrix, integer = solution.x, solution.duals, problem.matrix, problem.is_integer
    sizes, height = abs(matrix), len(y)
    value = np.concatenate([matrix @ x, x])
    above = value - np.concatenate([problem.row_lower, problem.lower])
    below = np.concatenate([problem.row_upper, problem.upper]) - value
    beyond = -np.minimum(above, below) / (1 + np.concatenate([sizes @ abs(x), abs(x)]))
    primal = np.max([beyond.max(initial=0.0), abs(x - x.round())[integer].max(initial=0.0)])

    dual = np.concatenate([y, np.where(integer, 0.0, problem.cost - matrix.T @ y)])
    share = abs(dual)
    share[:height] *= row_sizes(matrix.indices, problem.entries_in_mw, height)
    share[height:] /= problem.in_mw + abs(problem.cost) + sizes.T @ abs(y)
    distance = np.where(dual > 0, above, below)
    # Times a distant bound, a rounding error in a reduced cost would look like a gap.
    infeasible = np.isinf(distance) | ((share <= FEASIBLE) & (distance > 1))
    gap = abs(dual) @ np.where(infeasible, 0.0, abs(distance))
    gap += abs(problem.cost @ x + problem.offset - solution.objective)
    return Residuals(
        primal_feasibility=float(primal),
        dual_feasibility=float(share[infeasible].max(initial=0.0)),
        duality_gap=float(gap / (1 + abs(problem.cost) @ abs(x))),
    )


def prove(problem: Problem, solution: Solution, what: str) -> Residuals:
    """The residuals, or a `SolveError` that names `what` if any is too large."""
    found = residuals(problem, solution)
    if found.failed:
        raise SolveError(
            f"The solution for {what} fails its proof: {', '.join(found.failed)}. If "
            "`solver.options` loosens a tolerance, remove that. Otherwise report it as a bug, "
            "and try the other `solver.backend`."
        )
    return found
