"""The five-year mean of escapements."""

import statistics
from collections.abc import Mapping

_WINDOW, _LEAST_IN_WINDOW = 5, 3


def moving_means(counts: Mapping[int, float]) -> dict[int, float]:
    """Of each year and the four before it, where at least three of them are known."""
    means = {}
    for last in range(min(counts, default=0) + _WINDOW - 1, max(counts, default=0) + 1):
        window = [counts[year] for year in range(last - _WINDOW + 1, last + 1) if year in counts]
        if len(window) >= _LEAST_IN_WINDOW:
            means[last] = statistics.fmean(window)
    return means
