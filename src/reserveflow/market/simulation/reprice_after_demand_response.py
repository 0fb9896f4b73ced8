"""The demand-response case after its own step, which needs no second solve.

Taking its shedding out of the load leaves its schedule optimal: a better one, with that shedding
added, would have been better before. Only the prices of those days can change.
"""

from dataclasses import replace

import numpy as np

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.results.schedule import Schedule
from reserveflow.market.simulation.rolling import Horizon
from reserveflow.market.water.values import WaterValues
from reserveflow.solver.warm_start.bases import Bases
from reserveflow.system.tables import System

_PRICES = ("price", "provider_price", "exchange_price", "reservation_value", "element_price")


def keeps_its_schedule(settings: CaseSettings) -> bool:
    """Not where earlier prices or later hours bear on a day."""
    market, operation = settings.market, settings.operation
    return market.clearing == "co_optimised" and not (
        operation.look_ahead or operation.carry_storage
    )


def without_shedding(
    before: Schedule,
    system: System,
    water: WaterValues,
    settings: CaseSettings,
    *,
    case: str,
    bases: Bases | None = None,
) -> Schedule:
    """`before` on the load of `system`, which lacks some of what `before` shed."""
    horizon, times = Horizon(system, water, settings, case), before.times
    load = system.demand(times)[before["load"].columns]
    gone = before["load"] - load
    series = {name: table.copy() for name, table in before.series.items()}
    series |= {"load": load, "shed": (before["shed"] - gone).where(lambda mw: mw > 1e-6, 0.0)}
    day = times.isin(before.windows["time"]).cumsum() - 1
    energy = before.step * np.bincount(day, gone.sum(axis="columns"))
    for number in np.flatnonzero(energy > 0):
        hours = times[day == number]
        window = horizon.window(hours, horizon.recall(before, hours[0]))
        clearing, readout = horizon.model(window)
        if settings.commitment == "integer":
            solution = clearing.at_commitment(window, before["online"].loc[hours].to_numpy())
        else:
            start = bases.of(hours[0], clearing.lean.labels) if bases else None
            solution = clearing.clear(window, start)[1]
        for name, values in readout.results(window, solution, solution).items():
            if name.startswith(_PRICES):
                series[name].iloc[day == number] = values
    windows = before.windows.copy()
    windows[["cost", "objective"]] -= settings.penalties.load_shedding * energy[:, None]
    return replace(before, series=series, windows=windows)
