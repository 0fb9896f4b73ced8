"""Whole-number solutions with HiGHS: round the LP, and branch only if that is not close enough.

1. The LP relaxation, tightened by rounding cuts, gives a bound on the full MIP.
2. A dive rounds the LP's counts a few at a time, and lets the LP repair the rest.
3. If the result is too far from the bound, a second dive tries both ways, large units first.
4. If it still is, HiGHS searches the full MIP from there, until the gap or the time limit.

The bound comes from steps 1 and 4 alone, never from a problem that rounding has restricted.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from reserveflow.config.common import Solver
from reserveflow.solver.highs import Clock, HighsModel
from reserveflow.solver.integer.cuts import violated_cuts
from reserveflow.solver.problem import Flags, Floats, Outcome, Problem, Solution

_WHOLE = 1e-6
_CUT_ROUNDS = 2
_BOTH_WAYS = 12
"""Steps of the second dive that may round down. After them, all goes up so that it ends."""

Rule = Callable[[int, Floats, Floats], list[tuple[Flags, Flags]]]
"""From the step, the fractions and the units' sizes: which to round up and down, in each trial."""


def _nearly_whole_first(step: int, fraction: Floats, size: Floats) -> list[tuple[Flags, Flags]]:
    return [(fraction > max(0.8 - 0.2 * step, 0.0), fraction < 0)]


def _largest_first(step: int, fraction: Floats, size: Floats) -> list[tuple[Flags, Flags]]:
    open_sizes = np.unique(size[fraction > 0])[::-1]
    now = (fraction > 0) & (size >= open_sizes[: max(4, len(open_sizes) * step // _BOTH_WAYS)][-1])
    nearest = [(now & (fraction >= 0.5), now & (fraction < 0.5))] if step < _BOTH_WAYS else []
    return [*nearest, (now, fraction < 0)]


class _Rounding:
    """The relaxation of one problem, solved once, from which every later LP starts."""

    def __init__(self, problem: Problem, settings: Solver, clock: Clock) -> None:
        assert problem.integers is not None
        self._problem, self._at = problem, problem.integers
        self._options, self._clock = settings.options, clock
        self._lp = HighsModel(problem, settings.options, clock)
        self.relaxed = self._lp.solve_with_basis()

    def bound(self, relaxed: Solution) -> float:
        """Cuts go into a model of their own, since they would change the prices."""
        lp = HighsModel(replace(self._problem, basis=relaxed.basis), self._options, self._clock)
        for _ in range(_CUT_ROUNDS):
            cuts, sides = violated_cuts(self._problem, relaxed.x)
            if not len(sides):
                break
            lp.add_rows(cuts, sides)
            if not isinstance(tighter := lp.solve(), Solution):
                break
            relaxed = tighter
        return relaxed.objective

    def fixed_at(self, x: Floats) -> Outcome:
        """The LP with the counts of `x`, whose duals are the prices."""
        counts = x[self._at].round()
        self._lp.bound(self._at, counts, counts)
        return self._lp.solve()

    def dive(self, solution: Solution, rule: Rule) -> Outcome:
        problem, at = self._problem, self._at
        lower, upper = problem.lower[at], problem.upper[at]
        size = problem.in_mw[at]
        step, waits = 0, np.isin(at, [] if problem.rounded_last is None else problem.rounded_last)
        while True:
            floor = np.floor(solution.x[at] + _WHOLE)
            fraction = np.where(solution.x[at] - floor > _WHOLE, solution.x[at] - floor, 0.0)
            if not fraction.any():
                return self.fixed_at(solution.x)
            if fraction[~waits].any():
                fraction[waits] = 0.0
            trials = []
            for up, down in rule(step, fraction, size):
                bounds = np.where(up, floor + 1, lower), np.where(down, floor, upper)
                self._lp.bound(at, *bounds)
                if isinstance(outcome := self._lp.solve(), Solution):
                    trials.append((outcome, *bounds))
            if not trials:
                return "infeasible"
            solution, lower, upper = min(trials, key=lambda trial: trial[0].objective)
            step += 1


def solve_integer(problem: Problem, settings: Solver, clock: Clock, unused_gap: float) -> Outcome:
    """A solution within `gap` x its bound + `unused_gap` of the bound, unless time runs out."""
    rounding = _Rounding(problem, settings, clock)
    if not isinstance(relaxed := rounding.relaxed, Solution):
        return relaxed
    outcome = _from_relaxation(problem, rounding, relaxed, settings, clock, unused_gap)
    return replace(outcome, basis=relaxed.basis) if isinstance(outcome, Solution) else outcome


def _from_relaxation(
    problem: Problem,
    rounding: _Rounding,
    relaxed: Solution,
    settings: Solver,
    clock: Clock,
    unused_gap: float,
) -> Outcome:
    bound = rounding.bound(relaxed)
    allowed = max(settings.gap * abs(bound) + unused_gap, 1e-9 * abs(bound), 1e-6)
    best = None
    for rule in (_nearly_whole_first, _largest_first):
        found = rounding.dive(relaxed, rule)
        if isinstance(found, Solution) and (best is None or found.objective < best.objective):
            best = found
        if best and best.objective <= bound + allowed:
            return replace(best, bound=bound)

    limits = {
        "mip_rel_gap": 0.0,
        "mip_abs_gap": allowed,
        "objective_target": bound + allowed,
        "time_limit": settings.time_limit,
    }
    mip = HighsModel(problem, limits | settings.options, clock, integer=True)
    if best:
        mip.start_from_point(best.x)
    searched = mip.solve()
    if not isinstance(searched, Solution):
        return (
            replace(best, bound=bound, timed_out=True) if best and "time" in searched else searched
        )
    priced = rounding.fixed_at(searched.x)
    if not isinstance(priced, Solution):
        return priced
    return replace(priced, bound=max(bound, searched.bound), timed_out=searched.timed_out)
