"""Surveys expanded for visibility and run timing (Clark 2001, step 3).

    inriver run = count / v × (reference season total / reference count to that date)

A year's surveys are averaged without weights, with SE = sd / √n.
"""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.numerics.arrays import Array


class Expansion(NamedTuple):
    present: float
    """The fish in the stream on the day of the survey."""
    timing_factor: float

    @property
    def inriver_run(self) -> float:
        return self.present * self.timing_factor


def expand_survey(count: float, visibility: float, reference_total: float, reference_to_date: float) -> Expansion:
    return Expansion(count / visibility, reference_total / reference_to_date)


def annual_run(runs: Array) -> Array:
    """From one year's expanded surveys, on the last axis."""
    return runs.mean(axis=-1)


class Annual(NamedTuple):
    run: float
    se: float | None
    """None for a single survey."""

    @classmethod
    def of(cls, runs: Sequence[float]) -> "Annual":
        se = statistics.stdev(runs) / math.sqrt(len(runs)) if len(runs) > 1 else None
        return cls(float(annual_run(np.array(runs))), se)

    @property
    def cv(self) -> float | None:
        return self.se / self.run if self.se is not None and self.run else None


def cv_of_one(cv_of_mean: float, surveys: int) -> float:
    """The scatter of single surveys, from the CV of their mean."""
    return cv_of_mean * math.sqrt(surveys)


def pooled_cv(cvs: Sequence[float]) -> float | None:
    """The root mean square, or None if there are none."""
    return math.sqrt(statistics.fmean(cv**2 for cv in cvs)) if cvs else None


def survey_cv(of_calibration: float | None, of_repeats: float | None) -> float | None:
    """Calibration misses the error in timing, and repeats miss what a season shares, so this is the larger."""
    return max((cv for cv in (of_calibration, of_repeats) if cv is not None), default=None)
