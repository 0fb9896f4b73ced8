"""Stock PyPSA: a model built anew for each day and solved with HiGHS's default settings."""

import logging
import multiprocessing
import time
from dataclasses import replace
from functools import partial
from math import inf

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.extra_functionality import add_market, window_network
from reserveflow.market.model.window import Window
from reserveflow.system.tables import System


def one_row_per_unit(system: System) -> System:
    """Every committed unit in a row of its own, so that its status is a binary."""
    copies = system.units["count"].where(system.committed, 1).astype(int)
    source = system.units.index.repeat(copies)
    numbers = source.to_series().groupby(level=0).cumcount()
    names = source.where(numbers == 0, source + " #" + numbers.astype(str).to_numpy())
    units = system.units.assign(count=system.units["count"] / copies).loc[source].set_axis(names)
    availability = system.available(system.times)[source].set_axis(names, axis="columns")
    return replace(system, units=units, availability=availability)


def _solve(data: CaseData, window: Window, limit: float) -> tuple[float, float]:
    logging.disable(logging.WARNING)
    started = time.perf_counter()
    n = window_network(data, window)
    limits = {"time_limit": limit, "mip_rel_gap": data.settings.solver.gap}
    status, _ = n.optimize(
        extra_functionality=partial(add_market, data=data, window=window),
        solver_options={"threads": 1, "output_flag": False, **limits},
        include_objective_constant=False,
        log_to_console=False,
        progress=False,
    )
    return n.objective if status == "ok" and n.objective else inf, time.perf_counter() - started


def timed_stock(data: CaseData, window: Window, limit: float) -> tuple[float, float]:
    """The best objective of `n.optimize`, infinite if it returns none, and its seconds.

    HiGHS can overrun its time limit by minutes on the large MIP, so a MIP runs in a process
    that is ended soon after the limit. Only the limit then counts as its time.
    """
    if data.settings.commitment == "linear":
        return _solve(data, window, limit)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(_solve, (data, window, limit)).get(limit + 25)
        except multiprocessing.TimeoutError:
            return inf, limit
