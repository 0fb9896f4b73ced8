"""Confidence intervals of sample means."""

import numpy as np
from scipy.special import stdtrit

CONFIDENCE = 0.95


def half_width(samples: np.ndarray, axis: int) -> np.ndarray:
    """Student's t interval of the mean over `axis`. A single sample has none."""
    count = samples.shape[axis]
    if count < 2:
        return np.full_like(samples.sum(axis=axis), np.nan)
    spread = samples.std(axis=axis, ddof=1)
    return stdtrit(count - 1, (1 + CONFIDENCE) / 2) * spread / np.sqrt(count)
