"""Visibility by survey rating, calibrated on a stream that is also counted (Clark 2001, step 2).

For each rating, v = mean(survey count / reference count to date): a mean of ratios, not capped at 1.
"""

from typing import NamedTuple

import numpy as np

from analysis.numerics.arrays import Array


def visibility(seen: Array) -> Array:
    """v, from the share that each survey saw, on the last axis."""
    return seen.mean(axis=-1)


class Calibration(NamedTuple):
    """The surveys of one rating. Errors are absolute, and need a visibility above zero."""

    counts: Array
    present: Array
    """The reference count to each survey's date."""

    @property
    def seen(self) -> Array:
        return self.counts / self.present

    @property
    def visibility(self) -> float:
        return float(visibility(self.seen))

    @property
    def se(self) -> float:
        """Needs two surveys."""
        return float(self.seen.std(ddof=1) / np.sqrt(len(self.counts)))

    @property
    def predicted(self) -> Array:
        return self.counts / self.visibility

    @property
    def errors(self) -> Array:
        """In fish."""
        return np.abs(self.predicted - self.present)

    @property
    def relative_errors(self) -> Array:
        return self.errors / self.present

    @property
    def leave_one_out_errors(self) -> Array:
        """Relative, with each survey expanded by the visibility of the others. NaN where they saw no fish."""
        seen = self.seen
        others = (seen.sum() - seen) / max(len(seen) - 1, 1)
        return np.abs(self.counts / np.where(others > 0, others, np.nan) - self.present) / self.present
