"""First-order autoregressive series of unit variance."""

import numpy as np


def persist(
    state: np.ndarray, shock: np.ndarray, autocorrelation: np.ndarray | float
) -> np.ndarray:
    """The next value: r state + sqrt(1 - r^2) shock."""
    return autocorrelation * state + np.sqrt(1 - autocorrelation**2) * shock


def autoregressive(shocks: np.ndarray, autocorrelation: np.ndarray | float) -> np.ndarray:
    """The series that standard normal `shocks` drive along their first axis."""
    series = shocks.copy()
    for step in range(1, len(series)):
        series[step] = persist(series[step - 1], shocks[step], autocorrelation)
    return series
