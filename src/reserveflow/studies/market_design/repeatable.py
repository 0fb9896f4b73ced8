"""Repeatable results: seeded draws, and ties that always fall the same way."""

from enum import IntEnum

import numpy as np

from reserveflow.solver.problem import Floats

CENT = 0.01
"""EUR. Costs closer than this are equal."""
TIE = 1e-5
"""EUR per MW between neighbours in a list of equal offers. No reported cost includes it."""


class Stream(IntEnum):
    """Independent random streams, so that the size of one sample does not change another."""

    SWEEP = 1
    SWEEP_FRESH = 2
    HOURS = 3
    HOUR = 4
    HOUR_FRESH = 5
    LINKS = 6


def generator(seed: int, stream: Stream, *keys: int) -> np.random.Generator:
    """The random numbers of one stream."""
    return np.random.default_rng([seed, stream, *keys])


def ranked(prices: Floats, *, power: float = 1.0) -> Floats:
    """`prices`, raised so slightly along the last axis that the first of equal offers wins.

    Products use different powers: with equal steps, swapping two of them would still be a tie.
    """
    return prices + TIE * np.arange(1, prices.shape[-1] + 1) ** power
