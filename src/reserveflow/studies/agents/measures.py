"""What is reported of each run, from the sums over its rounds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reserveflow.studies.agents.batch import Batch
from reserveflow.studies.agents.ladders import LADDER
from reserveflow.studies.agents.market import REFERENCE, SIGNS
from reserveflow.studies.agents.simulate import Outcome

Outcomes = Mapping[str, Outcome]
Samples = dict[str, np.ndarray]
"""Measures as [variant, run, item]."""


def ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """Samples whose mean is R = mean(top) / mean(bottom), and whose spread is R's.

        sample = R + (top - R bottom) / mean(bottom)

    That is the delta method for paired runs. NaN unless mean(bottom) is positive.
    """
    scale = bottom.mean(axis=1, keepdims=True)
    scale = np.where(scale > 0, scale, np.nan)
    mean = top.mean(axis=1, keepdims=True) / scale
    return mean + (top - mean * bottom) / scale


def ratio_by_run(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """Each run's own ratio. NaN unless its `bottom` is positive."""
    return top / np.where(bottom > 0, bottom, np.nan)


@dataclass(frozen=True)
class Measures:
    """Each method gives its items, a row each, and their samples under one arrangement."""

    batch: Batch
    outcomes: Outcomes
    divide: Callable[[np.ndarray, np.ndarray], np.ndarray] = ratio

    def _sums(self, arrangement: str) -> Samples:
        shape = len(self.batch.variants), self.batch.settings.runs
        sums = self.outcomes[arrangement].sums
        return {name: value.reshape(*shape, *value.shape[1:]) for name, value in sums.items()}

    @property
    def _abroad(self) -> np.ndarray:
        return 1 - np.eye(len(self.batch.areas))

    def areas(self, arrangement: str) -> tuple[pd.DataFrame, Samples]:
        sums, base = self._sums(arrangement), self._sums(REFERENCE)
        rounds, delivered = self.batch.settings.rounds, sums["up"] + sums["down"]
        activated, imported = delivered.sum(axis=2), (self._abroad * delivered).sum(axis=2)
        return pd.DataFrame({"area": self.batch.areas}), {
            "imbalance_cost": sums["imbalance_cost"],
            "activated": activated,
            "import_share": np.nan_to_num(self.divide(imported, activated)),
            "cost_change": self.divide(sums["imbalance_cost"], base["imbalance_cost"]) - 1,
            "activated_change": self.divide(activated, (base["up"] + base["down"]).sum(axis=2)) - 1,
            "penalty_long": sums["penalty_long"] / rounds,
            "penalty_short": sums["penalty_short"] / rounds,
            "shortage_share": sums["short"] / rounds,
            "two_sided_share": sums["two_sided"] / rounds,
            "congested_share": sums["import_congested"] / rounds,
            "activation_cost": sums["activation_cost"],
            "uncovered": sums["uncovered"],
            "intentional_imbalance": sums["intended"] / rounds,
            "day_ahead_price": sums["day_ahead_price"] / rounds,
            "error_cost": sums["error_cost"],
            "error_cost_change": self.divide(sums["error_cost"], base["error_cost"]) - 1,
        }

    def exchange(self, arrangement: str) -> tuple[pd.DataFrame, Samples]:
        sums = self._sums(arrangement)
        delivered = np.stack([sums[direction] for direction in SIGNS], axis=-1)
        exchanged = self._abroad[:, :, None] * delivered
        energy = {
            "activated": delivered.sum(axis=2),
            "imported": exchanged.sum(axis=2),
            "exported": exchanged.sum(axis=3),
        }
        items = pd.MultiIndex.from_product([self.batch.areas, SIGNS], names=LADDER)
        samples = {name: mwh.reshape(*mwh.shape[:2], -1) for name, mwh in energy.items()}
        return items.to_frame(index=False), samples

    def borders(self, arrangement: str) -> tuple[pd.DataFrame, Samples]:
        sums, areas, (start, end) = self._sums(arrangement), self.batch.areas, self.batch.ends
        return pd.DataFrame({"from_area": areas[start], "to_area": areas[end]}), {
            "congested_share": sums["congested"][:, :, start, end] / self.batch.settings.rounds,
            "netted": sums["netted"][:, :, start, end],
            "balancing_energy": sums["up"][:, :, start, end] + sums["down"][:, :, end, start],
        }

    def total_change(self, arrangement: str) -> np.ndarray:
        """The change in all areas' imbalance costs together, as [variant, run]."""
        cost, base = (self._sums(n)["imbalance_cost"].sum(axis=2) for n in (arrangement, REFERENCE))
        return self.divide(cost, base) - 1
