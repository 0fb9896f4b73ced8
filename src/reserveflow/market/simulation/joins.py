"""Where the parts of a period meet.

A part starts from its run-in, and not from where the part before it ended. Water needs no
correction for that, since every draw is costed at the reference value: what a part leaves behind
was never charged. Stored energy is not costed, so its jump is.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.market.model.window import Results
from reserveflow.market.results.schedule import Schedule
from reserveflow.market.simulation.horizon import Horizon


def with_joins(schedule: Schedule, horizon: Horizon, handed: Results) -> Schedule:
    """cost = (stored after the run-in - stored before the join) x value

    The value is that of its power at the median price of the day before the join.
    """
    times = pd.DatetimeIndex([part[0].steps[0] for part in horizon.parts[1:]])
    joins = {name: pd.DataFrame(v, times, schedule[name].columns) for name, v in handed.items()}
    storage = horizon.data.system.storage
    price = schedule["price"].rolling(horizon.day).median().shift().loc[times, storage["zone"]]
    joins["value"] = price.set_axis(storage.index, axis="columns") * np.sqrt(storage["efficiency"])
    joins["cost"] = (joins["stored"] - schedule["stored"].shift().loc[times]) * joins["value"]
    added = schedule.windows["time"].map(joins["cost"].sum(axis="columns")).fillna(0.0)
    windows = schedule.windows.assign(cost=schedule.windows["cost"] + added)
    return replace(schedule, windows=windows, joins=joins)
