"""The metrics of the Wild Salmon Policy, and the decision tree that turns them into a rapid status.

Each series has a value for every year, with NaN for a gap. Every metric of a year uses only that year and earlier ones.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import stdtr

from analysis.numerics.arrays import Array

LEAST_FOR_LONG_TREND = 15
LONG_TREND_BENCHMARKS, SHORT_TREND_BENCHMARKS = (0.5, 0.75), (-0.25, -0.15)
VERY_FEW, FEW, BUFFER = 1_500, 10_000, 1.1
_POOR_TREND, _GOOD_TREND, _STEEP_FALL = 79, 233, -0.7


class Verdict(NamedTuple):
    status: str
    confidence: str
    rule: str


def running_mean(series: Array, years: int) -> Array:
    """The geometric mean of each year and those before it. A zero among them makes it zero."""
    with np.errstate(divide="ignore"):
        means = np.exp(np.log(_windows(series, years)).mean(axis=1))
    return means.round(6)  # so that 1,500 fish in every year are not a hair under 1,500


def long_term_trend(series: Array, generation: int, smoothed: bool) -> Array:
    """The generational mean as a share of the geometric mean of all years so far, in which zeros have no part."""
    series = running_mean(series, generation) if smoothed else series
    positive = series > 0
    known = positive.cumsum()
    overall = np.exp(np.log(np.where(positive, series, 1)).cumsum() / np.maximum(known, 1))
    return np.where(known >= LEAST_FOR_LONG_TREND, running_mean(series, generation) / overall, np.nan)


def short_term_trend(series: Array, generation: int, extra_years: int, smoothed: bool) -> tuple[Array, Array]:
    """The change over three generations, and the chance that it is a fall past the lower benchmark."""
    series, n = running_mean(series, generation) if smoothed else series, 3 * generation + extra_years
    logs, time = np.log(_windows(np.where(series > 0, series, np.nan), n)), np.arange(n) - (n - 1) / 2
    slope = logs @ time / (time @ time)
    residuals = logs - logs.mean(axis=1, keepdims=True) - slope[:, np.newaxis] * time
    error = np.sqrt((residuals**2).sum(axis=1) / (n - 2) / (time @ time))
    critical = np.log1p(SHORT_TREND_BENCHMARKS[0]) / (n - 1)
    return np.expm1(slope * (n - 1)), stdtr(n - 2, (critical - slope) / np.maximum(error, 1e-12))


def zone_of(metric: float, benchmarks: tuple[float, float]) -> str | None:
    if np.isnan(metric):
        return None
    return "red" if metric < benchmarks[0] else "amber" if metric < benchmarks[1] else "green"


def rapid_status(
    mean: float, long_trend: float, change: float, absolute: bool, benchmarks: tuple[float, float] | None
) -> Verdict | None:
    """By the first rule that applies. There is none if a metric that it needs is unknown."""
    if np.isnan(mean) and (absolute or benchmarks):
        return None
    small = absolute and mean < FEW
    if absolute and mean < VERY_FEW:
        return Verdict("red", "high", f"Under {VERY_FEW:,} spawners")
    if benchmarks:
        return _by_benchmarks(mean, *benchmarks, small)
    if np.isnan(long_trend):
        return None
    percent = round(100 * long_trend)
    if percent < _POOR_TREND:
        return Verdict("red", "medium", f"Long-term trend under {_POOR_TREND}%")
    if small:
        return Verdict("amber", "medium", f"Under {FEW:,} spawners")
    if np.isnan(change):
        return None
    if change < _STEEP_FALL:
        return Verdict("red", "medium", f"Short-term fall of over {-_STEEP_FALL:.0%}")
    if percent >= _GOOD_TREND:
        return Verdict("green", "low", f"Long-term trend of {_GOOD_TREND}% or more")
    return Verdict("amber", "low", f"Long-term trend of {_POOR_TREND}% to {_GOOD_TREND - 1}%")


def _by_benchmarks(mean: float, lower: float, upper: float, small: bool) -> Verdict:
    if mean < lower:
        return Verdict("red", "high", "Below the lower benchmark")
    if mean < round(BUFFER * upper, 6):
        rule = "Between the benchmarks" if mean < upper else f"Under {BUFFER} times the upper benchmark"
        return Verdict("amber", "high", rule)
    if small:
        return Verdict("amber", "high", f"Above the upper benchmark, but under {FEW:,} spawners")
    return Verdict("green", "high", f"At least {BUFFER} times the upper benchmark")


def _windows(series: Array, length: int) -> Array:
    """A row for each year: it and the years before it."""
    return sliding_window_view(np.concatenate([np.full(length - 1, np.nan), series]), length)
