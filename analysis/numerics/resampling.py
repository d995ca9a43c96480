"""Summaries of random draws."""

import numpy as np
from numpy.typing import NDArray

from analysis.numerics.arrays import Array


def percentile_limits(draws: NDArray[np.float64], level: float) -> tuple[float, float]:
    """The central `level` of the sorted draws: the 51st and 950th of 1,000 for 90%. Infinite draws rank last."""
    ordered = np.sort(draws)
    tail = int(round(len(ordered) * (1 - level) / 2, 6))
    return float(ordered[tail]), float(ordered[-1 - tail])


def log_errors(cv: float, scores: Array) -> Array:
    """The logs of multipliers with this CV and a mean of 1, if the scores are standard normal."""
    variance = np.log1p(cv**2)
    return scores * variance**0.5 - variance / 2
