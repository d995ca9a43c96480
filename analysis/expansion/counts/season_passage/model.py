"""Passage on missed days, with an error measured by hiding days that were counted. NaN is a missed day.

by interpolation:  a missed day lies on the line between the means of the two counted days on each side
by run timing:     total = fish counted / mean share of other seasons' runs on the counted days
variance         = variance of the fill + sampling variance of the counted days × (total / fish counted)²

A fill's variance is measured on few stretches or seasons, so limits use Student's t (Satterthwaite 1946).
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.numerics.arrays import Array

_SIDE = 2  # days on each side of a gap whose mean anchors the line
_LEAST_TRIALS = 5
_MOST_FILLED = 0.1  # of a well-counted season
_ROUNDING = 1e-6  # in fish², under which a variance is only the arithmetic's own
LEAST_CURVES = 3


class Fill(NamedTuple):
    counts: Array
    variance: float
    """Of the total filled in; NaN if it could not be measured."""
    df: float = math.inf
    """Of that variance."""
    by_timing: bool = False


def interpolate(counts: Array) -> Fill:
    """Each gap between the first and last counts, on a straight line between the days either side of it."""
    known = np.flatnonzero(~np.isnan(counts))
    filled, variance, looseness = counts.copy(), 0.0, 0.0
    for at in np.flatnonzero(np.diff(known) > 1):
        before, after = (
            counts[known[max(at + 1 - _SIDE, 0) : at + 1]].mean(),
            counts[known[at + 1 : at + 1 + _SIDE]].mean(),
        )
        line = np.linspace(before, after, known[at + 1] - known[at] + 1)[1:-1]
        filled[known[at] + 1 : known[at + 1]] = line
        if line.any():
            relative, df = _relative_variance(counts, len(line))
            variance += (own := line.sum() ** 2 * relative)
            looseness += own / math.sqrt(df)  # every gap is tried on the same days, so their variances err together
    return Fill(filled, variance, (variance / looseness) ** 2 if looseness > 0 else math.inf)


def _relative_variance(counts: Array, length: int) -> tuple[float, float]:
    """Of the same rule, tried on every counted stretch of the season that is long enough, with its degrees of freedom.

    These are far fewer than the stretches, because the busiest have most of the weight and neighbors overlap.
    """
    if len(counts) < length + 2 * _SIDE:
        return np.nan, np.nan
    windows = sliding_window_view(counts, length + 2 * _SIDE)
    windows = windows[~np.isnan(windows).any(axis=1)]
    predicted = length * (windows[:, :_SIDE].mean(axis=1) + windows[:, -_SIDE:].mean(axis=1)) / 2
    if len(windows) < _LEAST_TRIALS or not predicted.any():
        return np.nan, np.nan
    misses, weights = windows[:, _SIDE:-_SIDE].sum(axis=1) - predicted, predicted**2
    # The sum over all lags of the squared share of days that two stretches have in common.
    overlap = (2 * length**2 + 1) / (3 * length)
    return float(misses @ misses / weights.sum()), max(float(weights.sum() ** 2 / (weights @ weights)) / overlap, 1)


def from_curves(counts: Array, curves: Array) -> Fill | None:
    """Missed days at the mean share that other seasons had on those days. Each row of `curves` adds to 1.

    The error is that of treating each of those seasons as if it had missed the same days. None if the counted days
    hold too little of the run to scale from.
    """
    seen = ~np.isnan(counts)
    shares = curves[:, seen].sum(axis=1)
    if shares.mean() < 0.2 or shares.min() <= 0:
        return None
    total = counts[seen].sum() / shares.mean()
    others = (shares.sum() - shares) / (len(shares) - 1)
    relative = np.mean((others / shares - 1) ** 2)
    filled = np.where(seen, counts, total * curves.mean(axis=0))
    return Fill(filled, float(total**2 * relative), len(shares) - 1, by_timing=True)


def open_ends(counts: Array) -> tuple[bool, bool]:
    """Whether fish were still moving, at over 1% of the total a day, when counting began and when it stopped."""
    known = counts[~np.isnan(counts)]
    return bool(np.median(known[:3]) > 0.01 * known.sum()), bool(np.median(known[-3:]) > 0.01 * known.sum())


def zeros_in_the_run(counts: Array) -> list[int]:
    """The days of no fish that lie between two counts each over a fifth of the season's peak, and of 100 fish."""
    days = np.flatnonzero(counts > 0)
    busy = counts[days] >= max(0.2 * counts[days].max(initial=0), 100)
    spells = zip(days[:-1][busy[:-1] & busy[1:]], days[1:][busy[:-1] & busy[1:]], strict=True)
    return [day for before, after in spells for day in range(before + 1, after) if counts[day] == 0]


def well_counted(counts: Array, interpolated: Array) -> bool:
    """Whether a season is whole enough to lend its timing to others."""
    total = float(np.nansum(interpolated))
    return total > 0 and float(np.nansum(counts)) > (1 - _MOST_FILLED) * total and not any(open_ends(counts))


def timing_curves(seasons: Iterable[Array]) -> Array:
    """Each day's share of the run, in a row for each season that had fish."""
    daily = (np.nan_to_num(counts) for counts in seasons)
    return np.array([counts / counts.sum() for counts in daily if counts.sum() > 0])


def share_outside(curves: Array, first: int, last: int) -> float:
    """The mean share of those seasons' runs that passed before day `first` or after day `last`."""
    return float(np.mean(1 - curves[:, first : last + 1].sum(axis=1)))


def missed_days(counts: Array, interpolated: Array, filled: Array) -> int:
    """The gaps between counts, and the days beyond them that were given fish."""
    in_season = ~np.isnan(interpolated) | (np.nan_to_num(filled) != 0)
    return int(np.sum(np.isnan(counts) & in_season))


def day_reaching(filled: Array, share: float) -> int:
    """The first day by which that share of the run had passed."""
    return int(np.argmax(np.nancumsum(filled) >= share * np.nansum(filled)))


class Passage(NamedTuple):
    counted: float
    total: float
    sampling_variance: float
    fill_variance: float
    fill_df: float

    @classmethod
    def of(cls, counts: Array, fill: Fill, daily_se: Iterable[float]) -> "Passage":
        counted, total = float(np.nansum(counts)), float(np.nansum(fill.counts))
        expansion = total / counted if counted else 1
        return cls(counted, total, sum(se**2 for se in daily_se) * expansion**2, fill.variance, fill.df)

    @property
    def se(self) -> float | None:
        """A count of every day has none: it is exact only if nothing passed before or after, which it cannot show."""
        variance = self.sampling_variance + self.fill_variance
        return math.sqrt(variance) if variance > _ROUNDING else None

    @property
    def df(self) -> float | None:
        """Of the whole variance. None if no fill adds to it, since the sampling variance rests on many days."""
        if not self.fill_variance > _ROUNDING:
            return None
        return self.fill_df * (1 + self.sampling_variance / self.fill_variance) ** 2

    @property
    def least(self) -> float:
        """What the total is known to reach."""
        return 0 if self.sampling_variance else min(self.counted, self.total)

    @property
    def share_estimated(self) -> float | None:
        return 1 - self.counted / self.total if self.total > 0 else None
