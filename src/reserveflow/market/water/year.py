"""The water values and guide levels of a system's year, by the configured method."""

import numpy as np
import pandas as pd

from reserveflow.config.procurement import Water
from reserveflow.market.water.coarse import Coarse
from reserveflow.market.water.foresight import with_foresight
from reserveflow.market.water.rolling import day_by_day
from reserveflow.market.water.values import COLUMNS, LEAST_VALUE, WaterValues
from reserveflow.system.steps import in_hours
from reserveflow.system.tables import System


def compute_water_values(
    system: System, water: Water, *, shedding_price: float, threads: int = 1
) -> WaterValues:
    """Reference values and guide levels for every reservoir of `system`, from its hourly means."""
    system = in_hours(system)
    reservoirs, times = system.reservoirs, system.times
    if reservoirs.empty:
        return WaterValues(pd.DataFrame(columns=COLUMNS))
    coarse = Coarse(system, water, shedding_price=shedding_price)
    rolls = water.method == "rolling"
    course = day_by_day(coarse, water, threads) if rolls else with_foresight(coarse, water)
    given = reservoirs["water_value"].to_numpy()
    value = np.where(np.isnan(given), np.maximum(course.value, LEAST_VALUE), given)
    marks = times[course.starts].append(times[-1:] + pd.Timedelta(hours=1))
    table = pd.MultiIndex.from_product([marks, reservoirs.index], names=COLUMNS[:2]).to_frame(False)
    return WaterValues(table.assign(water_value=value.ravel(), guide_level=course.level.ravel()))
