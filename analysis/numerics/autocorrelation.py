"""Autocorrelation of a series that may have gaps. Values k steps apart are at lag k, whatever is missing."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def acf(times: NDArray[np.integer], values: Array, lags: int) -> Array:
    """Lags 1 to `lags`, each with divisor n. Zero throughout for a constant series."""
    # A gap held at the mean adds nothing to any product, and keeps the sequence positive definite.
    series = np.zeros(np.ptp(times) + 1)
    series[times - times.min()] = values - values.mean()
    total = series @ series
    return np.array([series[lag:] @ series[:-lag] / total if total else 0.0 for lag in range(1, lags + 1)])


def pacf(correlations: Array) -> Array:
    """Yule-Walker partial autocorrelations from those at lags 1, 2, …, by the Durbin-Levinson recursion."""
    partial, weights = np.empty(len(correlations)), np.empty(0)
    for lag, correlation in enumerate(correlations):
        earlier = correlations[:lag]
        partial[lag] = (correlation - weights @ earlier[::-1]) / (1 - weights @ earlier)
        weights = np.append(weights - partial[lag] * weights[::-1], partial[lag])
    return partial


def durbin_watson(times: NDArray[np.integer], residuals: Array) -> float:
    """From neighbours only, scaled to the n − 1 pairs of an unbroken series; NaN if there are none."""
    steps = np.diff(residuals)[np.diff(times) == 1]
    total = residuals @ residuals
    return float(np.mean(steps**2) * (len(times) - 1) / total) if steps.size and total else np.nan
