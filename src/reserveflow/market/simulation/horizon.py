"""The windows of one case, and the state that each hands to the next."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.fast.backend import ArrayBackend
from reserveflow.market.model.backend import Backend
from reserveflow.market.model.carry import MEMORY
from reserveflow.market.model.case_data import CaseData, make_case_data
from reserveflow.market.model.window import Inputs, Results, Window
from reserveflow.market.pypsa_backend.backend import PypsaBackend
from reserveflow.market.results.schedule import HANDED, Schedule
from reserveflow.market.simulation.clearing import clear
from reserveflow.market.simulation.constant_within_hour import FromHours, is_constant_within_hour
from reserveflow.market.simulation.cross_check import difference_from_pypsa
from reserveflow.market.simulation.infeasibility import why_infeasible
from reserveflow.market.simulation.readout import Readout
from reserveflow.market.simulation.reserve_readout import RESERVE_PRICES
from reserveflow.market.simulation.same_ties import SameTies
from reserveflow.market.water.values import WaterValues
from reserveflow.solver.engine import Engine, NoSolutionError
from reserveflow.solver.proof import Residuals
from reserveflow.solver.warm_start.statuses import ABSENT, Statuses
from reserveflow.system.period import DAY, parts, spans
from reserveflow.system.tables import System

WINDOW_COLUMNS = ["cost", "objective", "gap", "timed_out", *Residuals._fields, "pypsa_objective"]
_SAVED = ("online", "output", "start", "level", "stored", "price")
_CARRIED = (*_SAVED, "stop", "unused_gap")


def join(parts: list[Results]) -> Results:
    """Join in time, and empty `parts` on the way to keep memory low."""
    return {name: np.concatenate([part.pop(name) for part in parts]) for name in list(parts[0])}


def _backend(data: CaseData, example: Window, engine: Engine, case: str) -> Backend:
    kind = FromHours if is_constant_within_hour(data.system, data.settings) else ArrayBackend
    default = kind(data, example, engine, case)
    if data.settings.solver.through_pypsa:
        return SameTies(PypsaBackend(data, example, engine, case), default)
    return default


class Horizon:
    """`day` is the number of snapshots that a window keeps, and `firsts` has each one's first."""

    def __init__(
        self, system: System, water: WaterValues, settings: CaseSettings, case: str
    ) -> None:
        self.data = make_case_data(system, settings)
        self.inputs = Inputs(self.data, water)
        self.engine = Engine(settings.solver)
        self.stretches = spans(system.times, settings.period)
        self.day = DAY * system.per_hour
        self.parts = parts(system.times, settings.period)
        self.firsts = pd.DatetimeIndex([t for s in self.stretches for t in s[:: self.day]])
        self.case = case
        self._models: dict[int, tuple[Backend, Readout]] = {}
        longest = system.units[["min_up_time", "min_down_time"]].to_numpy().max(initial=MEMORY)
        self._memory = (int(longest) + 1) * system.per_hour
        self._awards = [
            f"{kind}_{service.key}"
            for service in self.data.services
            if service.in_local_time
            for kind in ("reserve", "storage_reserve", *RESERVE_PRICES)
        ]
        self._look_ahead = settings.operation.look_ahead * system.per_hour

    def window(self, snapshots: pd.DatetimeIndex, past: Results) -> Window:
        """`snapshots`, and the look-ahead beyond them."""
        return self.inputs.window(snapshots[0], len(snapshots) + self._look_ahead, past)

    def model(self, window: Window) -> tuple[Backend, Readout]:
        """For windows of this length, built on first use."""
        length = len(window.snapshots)
        if length not in self._models:
            backend = _backend(self.data, window, self.engine, self.case)
            self._models[length] = backend, Readout(self.data, backend.positions)
        return self._models[length]

    @property
    def first_model(self) -> tuple[Backend, Readout]:
        """That of the period's first day, whose columns name all results."""
        return self.model(self.window(self.stretches[0][: self.day], {}))

    def solve_day(
        self,
        snapshots: pd.DatetimeIndex,
        past: Results,
        start: Statuses | None = None,
        *,
        cross_check: bool = False,
    ) -> Results:
        """Solve one window, and keep `snapshots` of it."""
        data, window, kept = self.data, self.window(snapshots, past), len(snapshots)
        backend, readout = self.model(window)
        try:
            clearing = clear(data, backend, window, start)
        except NoSolutionError as error:
            if not (why := why_infeasible(data, window)):
                raise
            day = f"case {self.case} on {snapshots[0]:%Y-%m-%d}"
            raise NoSolutionError(f"The market of {day} is infeasible. {why}") from error
        market, solution = clearing.market, clearing.market.solution
        results = {name: v[:kept] for name, v in readout.results(window, clearing).items()}
        gap = max(solution.objective - solution.bound, 0.0)
        # The gap limits the period as a whole: what a window leaves unused, later ones may use.
        unused = window.unused_gap + data.settings.solver.gap * abs(solution.bound) - gap
        results["unused_gap"] = np.array([[max(unused, 0.0)]])
        money = readout.cost(window, market, kept), data.step * solution.objective, data.step * gap
        checked = difference_from_pypsa(data, window, market, self.case) if cross_check else np.nan
        results["windows"] = np.array([[*money, clearing.timed_out, *clearing.residuals, checked]])
        shape = 1, len(backend.labels), self.day + self._look_ahead
        results["basis"] = np.full(shape, ABSENT, np.int8)
        if solution.basis is not None:
            results["basis"][0, :, : solution.basis.shape[1]] = solution.basis
        return results

    def after(self, past: Results, results: Results) -> Results:
        """The recent snapshots that later windows need."""
        parts = [past, results] if past else [results]
        return {
            name: np.concatenate([p[name] for p in parts])[-self._memory :]
            for name in (*_CARRIED, *self._awards)
        }

    def recall(self, schedule: Schedule, start: pd.Timestamp) -> Results:
        """What `after` gave the window from `start`, when `schedule` was solved."""
        solved = next(s for s in self.stretches if s[0] <= start <= s[-1]).get_loc(start)
        if not solved:
            return {}
        end = schedule.times.get_loc(start)
        rows = slice(end - min(solved, self._memory + 1), end)
        past = {n: schedule[n].iloc[rows].to_numpy(copy=True) for n in (*_SAVED, *self._awards)}
        past["stop"] = past["start"] - np.diff(past["online"], axis=0, prepend=past["online"][:1])
        for name in HANDED if start in schedule.joins.get("level", pd.DataFrame()).index else ():
            past[name][-1] = schedule.joins[name].loc[start]
        return self.after({}, past | {"unused_gap": np.zeros((1, 1))})

    def solve_days(
        self,
        snapshots: pd.DatetimeIndex,
        past: Results,
        starts: Mapping[pd.Timestamp, Statuses],
        cross_check: pd.Timestamp | None = None,
    ) -> Results:
        """Solve consecutive days, in the same way after a resume as in one go."""
        self.engine.forget()
        days = []
        for first in range(0, len(snapshots), self.day):
            day, start = snapshots[first : first + self.day], starts.get(snapshots[first])
            days.append(self.solve_day(day, past, start, cross_check=day[0] == cross_check))
            past = self.after(past, days[-1])
        return join(days)
