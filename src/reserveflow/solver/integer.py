"""Whole-number solutions from the LP relaxation, with a bound that is honest."""

from dataclasses import replace

import numpy as np

from reserveflow.config.common import Solver
from reserveflow.solver.problem import Backend, Outcome, Problem, Search, Solution


def solve_integer(backend: Backend, problem: Problem, settings: Solver, series: str) -> Outcome:
    found = backend.integer(problem, Search(settings.gap, settings.time_limit))
    if not isinstance(found, Solution):
        return found
    lower, upper = problem.lower.copy(), problem.upper.copy()
    lower[problem.integers] = upper[problem.integers] = np.round(found.x[problem.integers])
    fixed = backend.linear(replace(problem, lower=lower, upper=upper, integers=None), series)
    return fixed if isinstance(fixed, str) else replace(fixed, bound=found.bound)
