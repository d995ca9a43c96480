"""Unsurveyed years filled by least squares on a reference stream (Clark 2001, step 4).

    count = a + b × reference + e,   σ² = SSE / df

A fill at x has the variance σ² (1 + 1/n + (x − x̄)² / Σ(xᵢ − x̄)²). Through the origin, a, 1/n and x̄ drop out.
"""

from typing import NamedTuple

import numpy as np

from analysis.numerics.arrays import Array
from analysis.numerics.regression import LineFit, fit_lines

LEAST_PAIRS = 4


class Misses(NamedTuple):
    """Predictions beside the counts that they should match."""

    predicted: Array
    counted: Array

    @property
    def relative(self) -> Array:
        """Without sign. NaN where no fish were counted."""
        return np.abs(self.predicted - self.counted) / np.where(self.counted > 0, self.counted, np.nan)

    @property
    def mean_relative(self) -> float | None:
        seen = self.counted > 0
        return float(self.relative[seen].mean()) if seen.any() else None

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean((self.predicted - self.counted) ** 2)))


def fitted_misses(line: LineFit) -> Misses:
    return Misses(line.predict(line.x), line.y)


def left_out_misses(line: LineFit) -> Misses:
    return Misses(line.leave_one_out(), line.y)


class Lines(NamedTuple):
    """A line for each replicate."""

    intercept: Array
    slope: Array

    @classmethod
    def fit(cls, x: Array, y: Array, intercept: bool) -> "Lines":
        """To each row of x and y."""
        intercepts, slopes, _ = fit_lines(x, y, intercept=intercept)
        return cls(intercepts, slopes)

    def predict(self, x: Array) -> Array:
        """Never fewer than no fish."""
        return np.maximum(self.intercept + self.slope * x, 0)
