"""Solving a case day after day, with commitment, storage and reservoirs carried over."""

import logging
import time
from collections.abc import Mapping

import numpy as np
import pandas as pd

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.fast.parametric import ParametricModel
from reserveflow.market.model.carry import MEMORY
from reserveflow.market.model.case_data import make_case_data
from reserveflow.market.model.window import Inputs, Results, Window
from reserveflow.market.results.schedule import Schedule
from reserveflow.market.simulation.checkpoints import Checkpoints
from reserveflow.market.simulation.clearing import Clearing
from reserveflow.market.simulation.constant_within_hour import by_the_hour, held_through, is_held
from reserveflow.market.simulation.readout import Readout
from reserveflow.market.water.values import WaterValues
from reserveflow.solver.engine import Engine
from reserveflow.solver.warm_start.bases import Bases
from reserveflow.solver.warm_start.statuses import ABSENT, Statuses
from reserveflow.system.period import DAY, spans
from reserveflow.system.steps import in_hours
from reserveflow.system.tables import System

logger = logging.getLogger(__name__)

BLOCK = 28
"""Days between checkpoints."""
_CARRIED = ("online", "output", "start", "stop", "level", "stored", "price", "unused_gap")
_WINDOW_COLUMNS = ["cost", "objective", "gap", "timed_out"]


def _join(parts: list[Results]) -> Results:
    """Join in time, and empty `parts` on the way to keep memory low."""
    return {name: np.concatenate([part.pop(name) for part in parts]) for name in list(parts[0])}


class Horizon:
    """The windows of one case."""

    def __init__(
        self, system: System, water: WaterValues, settings: CaseSettings, case: str
    ) -> None:
        self.data = make_case_data(system, settings)
        self.inputs = Inputs(self.data, water)
        self.engine = Engine(settings.solver)
        self._case = case
        self._models: dict[int, tuple[Clearing, Readout]] = {}
        longest = system.units[["min_up_time", "min_down_time"]].to_numpy().max(initial=MEMORY)
        self._memory = (int(longest) + 1) * system.per_hour
        self.day = DAY * system.per_hour
        """Its number of steps."""
        self._longest = self.day + settings.operation.look_ahead * system.per_hour

    def window(self, hours: pd.DatetimeIndex, past: Results) -> Window:
        """`hours`, and the look-ahead beyond them."""
        return self.inputs.window(hours[0], len(hours) + self._longest - self.day, past)

    def model(self, window: Window) -> tuple[Clearing, Readout]:
        """The model for windows of this length, built on first use."""
        length = len(window.snapshots)
        if length not in self._models:
            template = ParametricModel(self.data, window)
            clearing = Clearing(self.data, template, self.engine, self._case)
            self._models[length] = clearing, Readout(self.data, template)
        return self._models[length]

    def solve_day(
        self, hours: pd.DatetimeIndex, past: Results, start: Statuses | None = None
    ) -> Results:
        """Solve one window, and keep `hours` of it."""
        window = self.window(hours, past)
        clearing, readout = self.model(window)
        problem, solution, auction = clearing.clear(window, start)
        results = {
            k: v[: len(hours)] for k, v in readout.results(window, solution, auction).items()
        }
        cost = readout.cost(window, problem, solution, len(hours))
        step = self.data.step
        gap = max(solution.objective - solution.bound, 0.0)
        # The gap limits the period as a whole: what a window leaves unused, later ones may use.
        unused = self.data.settings.solver.gap * abs(solution.bound) - gap
        results["unused_gap"] = np.maximum(
            window.before("unused_gap", 0.0) + unused, np.zeros((1, 1))
        )
        results["windows"] = np.array(
            [[cost, step * solution.objective, step * gap, solution.timed_out]]
        )
        results["basis"] = np.full((1, len(clearing.lean.labels), self._longest), ABSENT, np.int8)
        if solution.basis is not None:
            results["basis"][0, :, : len(window.snapshots)] = solution.basis
        return results

    def after(self, past: Results, results: Results) -> Results:
        """The recent hours that later windows need."""
        return {
            name: np.concatenate([past[name], results[name]] if past else [results[name]])[
                -self._memory :
            ]
            for name in _CARRIED
        }

    def recall(self, schedule: Schedule, start: pd.Timestamp) -> Results:
        """What `after` gave the window from `start`, when `schedule` was solved."""
        stretch = next(s for s in spans(self.inputs.times, self.data.settings.period) if start in s)
        hours = stretch[stretch < start]
        if hours.empty:
            return {}
        saved = set(_CARRIED) - {"stop", "unused_gap"}
        past = {name: schedule[name].loc[hours].to_numpy() for name in saved}
        past["stop"] = past["start"] - np.diff(past["online"], axis=0, prepend=past["online"][:1])
        return self.after({}, past | {"unused_gap": np.zeros((1, 1))})

    def solve_block(
        self, hours: pd.DatetimeIndex, past: Results, starts: Mapping[pd.Timestamp, Statuses]
    ) -> Results:
        """Solve consecutive days, in the same way after a resume as in one go."""
        self.engine.forget()
        days = []
        for first in range(0, len(hours), self.day):
            start = starts.get(hours[first])
            days.append(self.solve_day(hours[first : first + self.day], past, start))
            past = self.after(past, days[-1])
        return _join(days)


def solve_case(
    system: System,
    water: WaterValues,
    settings: CaseSettings,
    *,
    case: str,
    checkpoints: Checkpoints | None = None,
    bases: Bases | None = None,
) -> Schedule:
    """Clear every day of the period. Each stretch starts afresh, on the guide curves.

    `bases` are those of a similar case. They make it faster, and may settle ties differently.
    """
    if is_held(system, settings):
        logger.info("%s: no input changes within an hour, so the hours are solved", case)
        hourly = solve_case(
            in_hours(system),
            water,
            by_the_hour(settings),
            case=case,
            checkpoints=checkpoints,
            bases=bases,
        )
        return held_through(hourly, system, settings)
    horizon = Horizon(system, water, settings, case)
    stretches = spans(system.times, settings.period)
    times = stretches[0].append(stretches[1:])
    day, called = horizon.day, time.perf_counter()
    clearing, readout = horizon.model(horizon.window(times[:day], {}))
    items, labels = readout.items, clearing.lean.labels
    starts = bases.under(labels) if bases else {}
    started, done = time.perf_counter(), 0
    blocks: list[Results] = []
    for stretch in stretches:
        past: Results = {}
        for first in range(0, len(stretch), BLOCK * day):
            hours = stretch[first : first + BLOCK * day]
            block = checkpoints.load(len(blocks)) if checkpoints else None
            verb = "resumed" if block else "solved"
            if block is None:
                block = horizon.solve_block(hours, past, starts)
                if checkpoints:
                    checkpoints.save(len(blocks), block)
            blocks.append(block)
            past, done = horizon.after(past, block), done + len(hours)
            logger.info(
                "%s: %s to day %d of %d (%.0f s, %.0f s of it in the solver)",
                *(case, verb, -(-done // day), -(-len(times) // day)),
                *(time.perf_counter() - started, horizon.engine.seconds),
            )

    results = _join(blocks)
    windows = pd.DataFrame(results["windows"], columns=_WINDOW_COLUMNS).astype({"timed_out": bool})
    windows.insert(0, "time", [hour for stretch in stretches for hour in stretch[::day]])
    return Schedule(
        series={
            n: pd.DataFrame(results[n], times, columns, copy=False) for n, columns in items.items()
        },
        windows=windows,
        services={s.key: (s.product, s.direction) for s in horizon.data.services},
        settings=settings.model_dump(mode="json"),
        bases=Bases(pd.DatetimeIndex(windows["time"]), labels, results["basis"]),
        seconds={"build": started - called, "solver": horizon.engine.seconds},
    )
