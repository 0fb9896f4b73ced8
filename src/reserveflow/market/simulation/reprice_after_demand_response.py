"""The load relief case after its own step, which normally needs no second solve.

Taking its shedding out of the load leaves its schedule optimal: a better one, with that shedding
added, would have been better before. Only the prices of those days can change. That argument needs
each window's program to be the earlier one less that shedding, which is checked number by number.
"""

import logging
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.fast.parametric import ParametricModel
from reserveflow.market.model.backend import Stage
from reserveflow.market.model.constraints.grid import WHERE_SHORT
from reserveflow.market.model.names import ONLINE, OUTPUT, START, shedding_names
from reserveflow.market.model.positions import Positions
from reserveflow.market.results.schedule import Schedule
from reserveflow.market.simulation.clearing import MARKET, Clearing, is_one_solve
from reserveflow.market.simulation.horizon import Horizon
from reserveflow.market.water.values import WaterValues
from reserveflow.solver.problem import Integers, Problem
from reserveflow.solver.proof import OPTIMAL, Residuals
from reserveflow.solver.warm_start.bases import Bases
from reserveflow.system.tables import System

logger = logging.getLogger(__name__)

_PRICES = ("price", "provider_price", "exchange_price", "reservation_value", "element_price")


def _only_sheds_less(old: Problem, new: Problem, at: Positions, gone: pd.DataFrame) -> bool:
    """Whether `new` is `old` with the MW `gone` taken off the shed load.

    The tie-break on shedding may be looser, since a country's lack of capacity stops at zero.
    """
    less = np.zeros(len(old.cost))
    less[at.at(OUTPUT, shedding_names(gone.columns))] = gone
    shift, row_upper, looser = old.matrix @ less, new.row_upper.copy(), at.at(WHERE_SHORT)
    row_upper[looser] = np.minimum(row_upper, old.row_upper - shift)[looser]
    same = [(new.cost, old.cost), (new.lower, old.lower), (new.matrix.data, old.matrix.data)]
    same += [(new.matrix.indices, old.matrix.indices), (new.matrix.indptr, old.matrix.indptr)]
    shifted = [
        (new.upper, old.upper - less),
        (new.row_lower, old.row_lower - shift),
        (row_upper, old.row_upper - shift),
    ]
    return all(np.array_equal(a, b) for a, b in same) and all(
        np.allclose(a, b, rtol=0, atol=1e-6) for a, b in shifted
    )


def _at_commitment(counts: dict[str, pd.DataFrame], at: Positions, problem: Problem) -> Problem:
    lower, upper, integer = problem.lower.copy(), problem.upper.copy(), problem.is_integer
    for name, table in counts.items():
        if integer[columns := at.at(name)].any():
            lower[columns] = upper[columns] = table[at.items(name)].round()
            integer[columns] = False
    integers = np.flatnonzero(integer) if integer.any() else None
    return replace(problem, lower=lower, upper=upper, integers=integers, rounded_last=None)


class _Repricing:
    """`schedule` starts as `before` on the new load, and gets its prices day by day."""

    def __init__(self, before: Schedule, old: Horizon, new: Horizon, bases: Bases | None) -> None:
        self._before, self._old, self._new, self._bases = before, old, new, bases
        load = new.data.system.demand(before.times)[before["load"].columns]
        self._gone = before["load"] - load
        shed = (before["shed"] - self._gone).where(lambda mw: mw > 1e-6, 0.0)
        series = {name: table.copy() for name, table in before.series.items()}
        series |= {"load": load, "shed": shed}
        self.schedule = replace(before, series=series, windows=before.windows.copy())
        self._models: dict[int, list[ParametricModel]] = {}

    def holds(self, number: int, rows: Integers) -> bool:
        """Whether the window keeps its schedule. If so, it gets its new prices."""
        old, new, gone = self._old, self._new, self._gone.iloc[rows]
        then = old.window(gone.index, old.recall(self._before, gone.index[0]))
        now = new.window(gone.index, new.recall(self.schedule, gone.index[0]))
        if len(gone) not in self._models:
            self._models[len(gone)] = [ParametricModel(h.data, now) for h in (old, new)]
        earlier, model = self._models[len(gone)]
        if not _only_sheds_less(earlier.problem(then), model.problem(now), model.positions, gone):
            return False
        if not (energy := new.data.step * gone.sum(axis=None)):
            return True

        settings, windows, (backend, readout) = (
            new.data.settings,
            self.schedule.windows,
            new.model(now),
        )
        if settings.commitment == "integer":
            counts = {
                ONLINE: self._before["online"].iloc[rows],
                START: self._before["start"].iloc[rows],
            }
            cleared = backend.solve(now, Stage("prices", partial(_at_commitment, counts)))
        else:
            start = self._bases.of(gone.index[0], backend.labels) if self._bases else None
            cleared = backend.solve(now, MARKET, start)
        windows.loc[number, ["cost", "objective"]] -= settings.penalties.load_shedding * energy
        proofs = list(Residuals._fields)
        windows.loc[number, proofs] = np.maximum(windows[proofs].loc[number], cleared.residuals)
        for name, values in readout.results(now, Clearing(cleared)).items():
            if name.startswith(_PRICES):
                self.schedule[name].iloc[rows] = values
        optimum = new.data.step * cleared.solution.objective
        allowed = OPTIMAL * (1 + abs(optimum)) + settings.operation.tie_break * energy
        return bool(abs(windows.at[number, "objective"] - optimum) <= allowed)


def repriced(
    before: Schedule,
    systems: tuple[System, System],
    water: WaterValues,
    settings: CaseSettings,
    *,
    case: str,
    bases: Bases | None = None,
) -> Schedule | None:
    """`before` on a load that lacks some of what it shed, or None if that takes a second solve.

    `systems` has the one that `before` was solved on, and the one with that load.
    """
    old, new = (Horizon(system, water, settings, case) for system in systems)
    if settings.solver.through_pypsa or settings.operation.look_ahead or not is_one_solve(new.data):
        return None
    repricing = _Repricing(before, old, new, bases)
    day = before.times.isin(before.windows["time"]).cumsum() - 1
    for number, first in enumerate(before.windows["time"]):
        if not repricing.holds(number, np.flatnonzero(day == number)):
            logger.info("%s: load relief changes %s, so it is solved again", case, first.date())
            return None
    return repricing.schedule
