"""A basis by item and step, in which form it fits a program with other columns and rows."""

import numpy as np
from numpy.typing import NDArray

from reserveflow.solver.problem import BASIC, LOWER, Basis, Steps

ABSENT = -1
Statuses = NDArray[np.int8]
"""Labels x steps: the status of each variable and constraint of one window, or `ABSENT`."""


def by_label(basis: Basis | None, steps: Steps, labels: int) -> Statuses:
    statuses = np.full(labels * steps.length, ABSENT, dtype=np.int8)
    if basis is not None:
        statuses[steps.tags] = basis
    return statuses.reshape(labels, steps.length)


def by_place(statuses: Statuses, steps: Steps) -> Basis | None:
    """A new variable starts at its lower bound, and a new constraint as slack."""
    if statuses.shape[1] < steps.length or (statuses == ABSENT).all():
        return None
    basis = statuses[:, : steps.length].ravel()[steps.tags]
    new = np.repeat(np.array([LOWER, BASIC], np.int8), [len(steps.columns), len(steps.rows)])
    return np.where(basis == ABSENT, new, basis)
