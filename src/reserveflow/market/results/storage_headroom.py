"""What a schedule leaves storage free to do in real time."""

import numpy as np
import pandas as pd

from reserveflow.market.results.schedule import Schedule
from reserveflow.solver.problem import Floats


def storage_room(
    schedule: Schedule, storage: pd.DataFrame, times: pd.DatetimeIndex, *, backing: float
) -> dict[str, Floats]:
    """By direction, the MW left that the energy at both ends of the hour backs that many hours."""
    out, into, end = (
        schedule[name].loc[times, storage.index].to_numpy(float)
        for name in ("discharge", "charge", "stored")
    )
    power, capacity = storage["p_max"].to_numpy(), storage["capacity"].to_numpy()
    one_way = np.sqrt(storage["efficiency"].to_numpy())
    start = end - into * one_way + out / one_way
    up = np.minimum(power - out + into, np.minimum(start, end) * one_way / backing)
    down = np.minimum(power + out - into, (capacity - np.maximum(start, end)) / one_way / backing)
    return {"up": up.clip(min=0), "down": down.clip(min=0)}
