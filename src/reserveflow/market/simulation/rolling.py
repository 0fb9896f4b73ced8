"""Solving a case day after day, with commitment, storage and reservoirs carried over."""

import logging
import time

import pandas as pd

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.model.window import Results
from reserveflow.market.results.schedule import Schedule
from reserveflow.market.simulation.checkpoints import Checkpoints
from reserveflow.market.simulation.cross_check import SHORTEST_RUN
from reserveflow.market.simulation.horizon import WINDOW_COLUMNS, Horizon, join
from reserveflow.market.water.values import WaterValues
from reserveflow.solver.warm_start.bases import Bases
from reserveflow.system.tables import System
from reserveflow.workflow.progress import Progress

logger = logging.getLogger(__name__)

BATCH = 28
"""Days between checkpoints."""


def solve_case(
    system: System,
    water: WaterValues,
    settings: CaseSettings,
    *,
    case: str,
    checkpoints: Checkpoints | None = None,
    bases: Bases | None = None,
    cross_check: bool = False,
) -> Schedule:
    """Clear every day of the period. Each stretch starts afresh, on the guide curves.

    `bases` are those of the same case on another load. They make it faster, and may settle ties
    differently. With `cross_check`, PyPSA also solves the second day, the first that inherits a
    state, if the period is long enough to bear the time.
    """
    horizon = Horizon(system, water, settings, case)
    stretches, day, called = horizon.stretches, horizon.day, time.perf_counter()
    times = stretches[0].append(stretches[1:])
    firsts = pd.DatetimeIndex([first for stretch in stretches for first in stretch[::day]])
    cross_check &= len(times) >= SHORTEST_RUN * day and not settings.solver.through_pypsa
    backend, readout = horizon.model(horizon.window(times[:day], {}))
    starts = bases.under(backend.labels) if bases else {}
    started, done = time.perf_counter(), 0
    batches: list[Results] = []
    for stretch in stretches:
        past: Results = {}
        for first in range(0, len(stretch), BATCH * day):
            snapshots = stretch[first : first + BATCH * day]
            batch = checkpoints.load(len(batches)) if checkpoints else None
            verb = "resumed" if batch else "solved"
            if batch is None:
                batch = horizon.solve_days(
                    snapshots, past, starts, firsts[1] if cross_check else None
                )
                if checkpoints:
                    checkpoints.save(len(batches), batch)
            batches.append(batch)
            past, done = horizon.after(past, batch), done + len(snapshots)
            Progress(case, "days", -(-done // day), len(firsts)).send()
            logger.info(
                "%s: %s to day %d of %d (%.0f s, %.0f s of it in the solver)",
                *(case, verb, -(-done // day), len(firsts)),
                *(time.perf_counter() - started, horizon.engine.seconds),
            )

    results = join(batches)
    windows = pd.DataFrame(results["windows"], columns=WINDOW_COLUMNS).astype({"timed_out": bool})
    windows.insert(0, "time", firsts)
    return Schedule(
        series={
            name: pd.DataFrame(results[name], times, columns, copy=False)
            for name, columns in readout.items.items()
        },
        windows=windows,
        services={s.key: (s.product, s.direction) for s in horizon.data.services},
        settings=settings.model_dump(mode="json"),
        bases=Bases(firsts, backend.labels, results["basis"]),
        seconds={"build": started - called, "solver": horizon.engine.seconds},
    )
