"""Solving a case day after day, with commitment, storage and reservoirs carried over."""

import logging
import time

import pandas as pd

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.model.window import Results
from reserveflow.market.results.schedule import HANDED, Schedule
from reserveflow.market.simulation.checkpoints import Checkpoints
from reserveflow.market.simulation.cross_check import SHORTEST_RUN
from reserveflow.market.simulation.horizon import WINDOW_COLUMNS, Horizon, join
from reserveflow.market.simulation.joins import with_joins
from reserveflow.market.water.values import WaterValues
from reserveflow.solver.warm_start.bases import Bases
from reserveflow.system.period import period_hours
from reserveflow.system.tables import System
from reserveflow.workflow.progress import Progress

logger = logging.getLogger(__name__)

BATCH = 28
"""Days between checkpoints."""


def solve_part(
    horizon: Horizon,
    number: int,
    *,
    checkpoints: Checkpoints | None = None,
    bases: Bases | None = None,
    cross_check: bool = False,
) -> Results:
    """Clear the days of one of `period.parts`, and keep the state that each run-in handed on.

    `bases` are those of the same case on another load. They make it faster, and may settle ties
    differently. With `cross_check`, PyPSA also solves the period's second day, the first that
    inherits a state, if the period is long enough to bear the time.
    """
    day, firsts, pieces = horizon.day, horizon.firsts, horizon.parts[number]
    cross_check &= len(firsts) >= SHORTEST_RUN and not horizon.data.settings.solver.through_pypsa
    checked = firsts[1] if cross_check else None
    starts = bases.under(horizon.first_model[0].labels) if bases else {}
    label = horizon.case + f", part {number + 1}" * (len(horizon.parts) > 1)
    started, done, days = time.perf_counter(), 0, -(-sum(len(p.steps) for p in pieces) // day)
    batches: list[Results] = []
    handed: Results = {}
    for steps, run_in in pieces:
        past = horizon.after({}, horizon.solve_days(run_in, {}, starts)) if len(run_in) else {}
        handed |= {f"handed_{name}": past[name][-1:] for name in HANDED if past}
        for first in range(0, len(steps), BATCH * day):
            snapshots = steps[first : first + BATCH * day]
            key = f"{snapshots[0]:%Y-%m-%d}"
            batch = checkpoints.load(key) if checkpoints else None
            verb = "resumed" if batch else "solved"
            if batch is None:
                batch = horizon.solve_days(snapshots, past, starts, checked)
                if checkpoints:
                    checkpoints.save(key, batch)
            batches.append(batch)
            past, done = horizon.after(past, batch), done + len(snapshots)
            Progress(label, "days", -(-done // day), days).send()
            logger.info(
                "%s: %s to day %d of %d (%.0f s, %.0f s of it in the solver)",
                *(label, verb, -(-done // day), days),
                *(time.perf_counter() - started, horizon.engine.seconds),
            )
    return join(batches) | handed


def solve_case(
    system: System,
    water: WaterValues,
    settings: CaseSettings,
    *,
    case: str,
    checkpoints: Checkpoints | None = None,
    bases: Bases | None = None,
    cross_check: bool = False,
    solved: list[Results] | None = None,
) -> Schedule:
    """Clear every day of the period. Each stretch starts afresh, on the guide curves.

    If its parts were `solved` elsewhere, they are only joined.
    """
    horizon, called = Horizon(system, water, settings, case), time.perf_counter()
    backend, readout = horizon.first_model
    built = time.perf_counter()
    solved = solved or [
        solve_part(horizon, number, checkpoints=checkpoints, bases=bases, cross_check=cross_check)
        for number in range(len(horizon.parts))
    ]
    handed = [
        {name: part.pop(f"handed_{name}") for name in HANDED}
        for part in solved
        if "handed_level" in part
    ]
    results, times = join(solved), period_hours(system.times, settings.period)
    windows = pd.DataFrame(results["windows"], columns=WINDOW_COLUMNS).astype({"timed_out": bool})
    windows.insert(0, "time", horizon.firsts)
    schedule = Schedule(
        series={
            name: pd.DataFrame(results[name], times, columns, copy=False)
            for name, columns in readout.items.items()
        },
        windows=windows,
        services={s.key: (s.product, s.direction) for s in horizon.data.services},
        settings=settings.model_dump(mode="json"),
        bases=Bases(horizon.firsts, backend.labels, results["basis"]),
        seconds={"build": built - called, "solver": horizon.engine.seconds},
    )
    return with_joins(schedule, horizon, join(handed)) if handed else schedule
