"""What the energy is worth that long-duration storage takes into the next window."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.solver.problem import Floats
from reserveflow.system.period import DAY, WEEK, spans

MEMORY = WEEK
"""The hours of past prices that set the value."""
_PACE = 0.25
"""The share of its power at which storage must be able to reach its level by the stretch's end."""


class Carry(NamedTuple):
    """Hours x the storage that carries energy."""

    value: Floats
    """EUR per MWh stored. It is zero before the window's last hour."""
    least: Floats
    most: Floats


class Carrying:
    """Values stored energy by the prices of the last week, so without foresight."""

    def __init__(self, data: CaseData) -> None:
        system, names = data.system, data.carried_storage
        stores = system.storage.loc[names]
        self._at = system.storage.index.get_indexer(names)
        self._zone = system.zones.index.get_indexer(stores["zone"])
        self._capacity, self._power = stores["capacity"].to_numpy(), stores["p_max"].to_numpy()
        self._one_way = np.sqrt(stores["efficiency"].to_numpy())
        self._per_hour = system.per_hour
        self._target = data.settings.operation.storage_level * self._capacity
        self._ends = pd.DatetimeIndex([s[-1] for s in spans(system.times, data.settings.period)])

    def _value(self, prices: Floats, stored: Floats) -> Floats:
        """The price that the last week exceeded as often as the store is full.

        So a full store sells in most hours, and an empty one buys in most.
        """
        full = np.clip(stored[self._at] / self._capacity, 0.05, 0.95)
        return np.array(
            [np.quantile(prices[:, z], 1 - f) for z, f in zip(self._zone, full, strict=True)]
        )

    def at(self, hours: pd.DatetimeIndex, prices: Floats | None, stored: Floats) -> Carry:
        """Each stretch ends where it began, so that no case gains by emptying a store.

        Its first window has no prices to go by, and so ends there too. It hands the next window a
        level from which the stretch's end is in reach.
        """

        def within(end: pd.Timestamp, pace: float) -> Floats:
            left = np.abs((end - hours) / pd.Timedelta(hours=1)).to_numpy()[:, None]
            return left * self._power * self._one_way * pace

        end = self._ends[min(self._ends.searchsorted(hours[0]), len(self._ends) - 1)]
        reach = paced = within(end, _PACE)
        if prices is None:
            reach, handed = within(min(end, hours[-1]), 1.0), hours[: DAY * self._per_hour].argmax()
            reach[handed] = np.minimum(reach[handed], paced[handed])
        value = np.zeros_like(reach)
        if prices is not None:
            recent = prices[-MEMORY * self._per_hour :]
            hourly = recent.reshape(-1, self._per_hour, recent.shape[1]).mean(axis=1)
            value[-1] = self._value(hourly, stored)
        return Carry(value, self._target - reach, np.minimum(self._target + reach, self._capacity))
