"""Steps under an hour whose inputs never change within the hour, from the solution in hours.

That solution, held through each hour, is only a guess. It counts where it passes the proof on the
program in steps. Any other window is solved in steps, so a constraint that is not named here at
worst costs time.
"""

import logging
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.fast.backend import ArrayBackend
from reserveflow.market.model.backend import Cleared, Stage
from reserveflow.market.model.case_data import CaseData, make_case_data
from reserveflow.market.model.constraints.storage import KEPT, STORED
from reserveflow.market.model.constraints.water import LEVEL
from reserveflow.market.model.names import START
from reserveflow.market.model.positions import Positions
from reserveflow.market.model.window import Window
from reserveflow.solver.engine import Engine, NoSolutionError
from reserveflow.solver.problem import Floats, Integers, Problem, Solution
from reserveflow.solver.proof import residuals
from reserveflow.solver.warm_start.statuses import Statuses
from reserveflow.system.steps import in_hours
from reserveflow.system.tables import SERIES, System

logger = logging.getLogger(__name__)

_CHANGES = ("Generator-count_starts", "Generator-block_", "StorageUnit-block_")
_BALANCES = ("Generator-water_balance", "StorageUnit-energy_balance")
_ON_LEVELS = tuple(f"StorageUnit-{name}" for name in ("refill", "return", "kept", "turns_"))
_BACKING = "StorageUnit-backing_"


def is_constant_within_hour(system: System, settings: CaseSettings) -> bool:
    """Integer commitment, minimum times, ramps and timed offers make use of the shorter steps."""
    operation, per_hour = settings.operation, system.per_hour
    if per_hour == 1 or settings.commitment != "linear" or operation.min_times or operation.ramps:
        return False
    if system.reserve_offers["time"].notna().any():
        return False
    stamps = pd.DatetimeIndex(system.domain.index.get_level_values("time")).dropna()
    tables = [getattr(system, name).to_numpy() for name in SERIES]
    return not stamps.minute.any() and all(
        np.array_equal(table, table[::per_hour].repeat(per_hour, axis=0)) for table in tables
    )


def _by_the_hour(data: CaseData) -> CaseData:
    period = data.settings.period.model_copy(update={"minutes": 60})
    settings = data.settings.model_copy(update={"period": period})
    return make_case_data(in_hours(data.system), settings)


def _last_steps(value: Any, per_hour: int) -> Any:
    """Of every array that has a row for each snapshot, the last row of each hour."""
    if isinstance(value, dict):
        return {key: _last_steps(part, per_hour) for key, part in value.items()}
    if isinstance(value, tuple):
        return type(value)(*(_last_steps(part, per_hour) for part in value))
    return value[::-per_hour][::-1] if value.ndim > 1 else value


class FromHours:
    """A `Backend` that keeps the bases of the hours."""

    def __init__(self, data: CaseData, example: Window, engine: Engine, case: str) -> None:
        self._per_hour = data.system.per_hour
        self._steps = ArrayBackend(data, example, engine, case)
        self._hours = ArrayBackend(_by_the_hour(data), self._in_hours(example), engine, case)
        self.positions, self.labels = self._steps.positions, self._hours.labels
        self._passed = (np.arange(len(example.snapshots)) % self._per_hour)[:, None]
        self._columns, self._rows = map(
            self._in_their_hour, (self.positions.variables, self.positions.constraints)
        )

    def _in_hours(self, window: Window) -> Window:
        parts = {
            f.name: _last_steps(getattr(window, f.name), self._per_hour) for f in fields(Window)
        }
        return Window(**parts | {"snapshots": window.snapshots[:: self._per_hour]})

    def _in_their_hour(self, tables: dict[str, pd.DataFrame]) -> Integers:
        """For each column or row of the steps, that of its hour, or -1."""
        found = np.full(sum(table.size for table in tables.values()), -1)
        for name, table in tables.items():
            if name.startswith(_BACKING):  # only the rows on the ends of the hour have a twin
                name = name.replace("_hour_", "_") if "_hour_" in name else ""
            hourly = self._hours.positions.find(name, table.columns)
            found[table.to_numpy()] = hourly.repeat(self._per_hour, axis=0)
        return found

    def _point(self, hourly: Floats, window: Window) -> Floats:
        """Units start in an hour's first step, and levels change evenly through it."""
        at, per_hour, x = self.positions, self._per_hour, np.append(hourly, 0.0)[self._columns]
        x[at.at(START)] *= self._passed == 0
        for name, first in ((LEVEL, window.level_before), (STORED, window.stored_before)):
            end = x[at.at(name)]
            gained = end - np.vstack([np.tile(first, (per_hour, 1)), end[:-per_hour]])
            x[at.at(name)] = end - gained * (per_hour - 1 - self._passed) / per_hour
        x[at.at(KEPT)] = x[at.at(STORED, at.items(KEPT))]
        return x

    def _duals(self, hourly: Floats) -> Floats:
        """Each step has its hour's, but in the rows that count energy or starts, not power."""
        per_hour, duals = self._per_hour, np.append(hourly, 0.0)[self._rows]
        for name, table in self.positions.constraints.items():
            own = duals[rows := table.to_numpy()]
            if name.startswith(_CHANGES):
                following = np.vstack([own[per_hour:], 0 * own[:per_hour]])
                duals[rows] = per_hour * own + self._passed * (following - own)
            elif name in _BALANCES:
                duals[rows] = per_hour * own
            elif name.startswith(_ON_LEVELS):
                duals[rows] = per_hour * own * (self._passed == per_hour - 1)
        return duals

    def _same_stage(self, stage: Stage, problem: Problem, written: Problem) -> Stage:
        def change(_: Positions, hourly: Problem) -> Problem:
            numbers: dict[str, Any] = {"offset": written.offset / self._per_hour}
            for name in ("cost", "lower", "upper", "row_lower", "row_upper"):
                at, new = self._rows if "row" in name else self._columns, getattr(written, name)
                changed = (new != getattr(problem, name)) & (at >= 0)
                numbers[name] = getattr(hourly, name).copy()
                numbers[name][at[changed]] = new[changed]
            return replace(hourly, **numbers)

        return replace(stage, change=change) if stage.change else stage

    def solve(self, window: Window, stage: Stage, start: Statuses | None = None) -> Cleared:
        problem = self._steps.model.problem(window)
        written = stage.applied(self.positions, problem)
        with suppress(NoSolutionError):  # the steps may still have one
            same = self._same_stage(stage, problem, written)
            hours = self._hours.solve(self._in_hours(window), same, start)
            hourly = hours.solution
            x, duals = self._point(hourly.x, window), self._duals(hours.proving_duals)
            objective = self._per_hour * hourly.objective
            guess = Solution(x, duals, objective, objective, basis=hourly.basis)
            if not (found := residuals(written, guess)).failed:
                priced = replace(guess, duals=self._duals(hourly.duals))
                return Cleared(stage, self.positions, problem, priced, found, duals)
        logger.info(
            "The hours do not settle %s, so its steps are solved.", window.snapshots[0].date()
        )
        cleared = self._steps.solve(window, stage)
        return replace(cleared, solution=replace(cleared.solution, basis=None))
