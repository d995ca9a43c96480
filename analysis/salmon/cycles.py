"""Whether a stock has strong and weak lines that come round in turn."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from analysis.numerics.arrays import Array

_PERIODS, _YEARS, _LEAST_CYCLES, _LEAST_RATIO, _SELDOM = (2, 3, 4, 5), 24, 3, 3, 0.002


class Cycle(NamedTuple):
    period: int
    ratio: float
    """Of the strongest line's runs to the weakest's."""
    rank: int
    """Of the next run's line, from 1 for the strongest."""


def cycle_in(runs: Array) -> Cycle | None:
    """By an F test of a level for each line, beside a trend, on the latest log runs."""
    ago = np.flatnonzero(runs[::-1][:_YEARS] > 0) + 1
    logs, found = np.log(runs[-ago]), []
    for period in _PERIODS:
        lines = np.equal.outer(ago % period, np.arange(period))
        if lines.sum(axis=0).min() < _LEAST_CYCLES:
            continue
        plain = _fitted(np.column_stack([np.ones(len(ago)), ago]), logs)[1]
        (*levels, _), left = _fitted(np.column_stack([lines, ago]), logs)
        df = len(ago) - period - 1
        chance, ratio = (
            fdtrc(period - 1, df, max(plain - left, 0) / (period - 1) / (left / df + 1e-12)),
            np.exp(np.ptp(levels)),
        )
        if chance < _SELDOM and ratio >= _LEAST_RATIO:
            found.append((chance, Cycle(period, ratio, 1 + sum(own > levels[0] for own in levels))))
    return min(found)[1] if found else None


def _fitted(design: Array, logs: Array) -> tuple[Array, float]:
    slopes: Array = np.linalg.lstsq(design, logs)[0].astype(float)
    return slopes, float(np.sum((logs - design @ slopes) ** 2))
