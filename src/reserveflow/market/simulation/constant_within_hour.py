"""Steps under an hour whose inputs never change within the hour, which the hours then solve.

Averaging a linear schedule over each hour keeps it feasible and costs no more. So the hourly
optimum, held through each hour, is optimal for the steps too.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.results.schedule import Schedule
from reserveflow.system.tables import SERIES, System


def is_held(system: System, settings: CaseSettings) -> bool:
    """Integer commitment, minimum times and ramps make use of the shorter steps even then."""
    operation, per_hour = settings.operation, system.per_hour
    if per_hour == 1 or settings.commitment != "linear" or operation.min_times or operation.ramps:
        return False
    stamps = pd.DatetimeIndex(system.domain.index.get_level_values("time")).dropna()
    tables = [getattr(system, name).to_numpy() for name in SERIES]
    return not stamps.minute.any() and all(
        np.array_equal(table, table[::per_hour].repeat(per_hour, axis=0)) for table in tables
    )


def by_the_hour(settings: CaseSettings) -> CaseSettings:
    products = {
        name: product.model_copy(update={"block_hours": None})
        if product and (product.block_hours or 0) < 1
        else product
        for name, product in settings.products.items()
    }
    period = settings.period.model_copy(update={"minutes": 60})
    return settings.model_copy(update={"period": period, "products": products})


def held_through(hourly: Schedule, system: System, settings: CaseSettings) -> Schedule:
    """Units start in an hour's first step, and reservoirs and storage change evenly through it."""
    per_hour = system.per_hour
    times = system.times[system.times.floor("h").isin(hourly.times)]
    series = {
        name: t.reindex(times.floor("h")).set_axis(times) for name, t in hourly.series.items()
    }
    to_come = (per_hour - 1 - np.arange(len(times)) % per_hour)[:, None] / per_hour
    series["start"] *= (times.minute == 0)[:, None]
    lakes, root = system.reservoirs, np.sqrt(system.storage["efficiency"])
    storable = system.inflow.loc[times, lakes.index] * lakes["storable_share"]
    series["level"] -= to_come * (storable - series["release"] - series["spill"])
    series["stored"] -= to_come * (series["charge"] * root - series["discharge"] / root)
    return replace(hourly, series=series, settings=settings.model_dump(mode="json"))
