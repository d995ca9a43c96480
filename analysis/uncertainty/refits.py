"""The Ricker curve fitted to each replicate, without counting an error twice.

The data hold their errors already, and a redraw adds a second dose. The shift that this causes is measured and taken
out. Errors of measurement are taken to have shifted the original fit as much again, which is the linear case of
simulation-extrapolation (Cook and Stefanski 1994). Errors of fills do not shift it, and are not extrapolated.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.numerics.arrays import Array
from analysis.numerics.regression import LineFit
from analysis.stock_recruit.brood_data import LEAST_BROODS
from analysis.uncertainty.broods import Replicates

# However large the errors are said to be, this share of the scatter is left to nature.
LEAST_NATURAL = 0.1


@dataclass(frozen=True)
class Refits:
    """Rows of ln α, β and σ², with a column for each replicate; NaN where too few broods were left."""

    parameters: Array

    def ln_alpha(self, corrected: bool) -> Array:
        return self.parameters[0] + corrected * self.parameters[2] / 2

    def s_msy(self, solver: Callable[[Array, Array], Array], corrected: bool) -> Array:
        """As in the ordinary bootstrap, infinite where β ≤ 0 and zero where α ≤ 1."""
        beta = self.parameters[1]
        found = np.where(beta <= 0, np.inf, np.nan_to_num(solver(self.ln_alpha(corrected), beta)))
        return np.where(np.isnan(beta), np.nan, found)


@dataclass(frozen=True)
class Correction:
    estimate: Refits
    centre: float
    """The corrected β, before the scale of all years is corrected."""
    shift: Array
    """What to take from a replicate's ln α and β, once its scale is divided out."""
    scale: float
    """What to divide a replicate's scale by."""
    natural: float
    """The share of the residual variance that the errors do not explain."""
    stretch: float
    """The SD of the corrected β over that of a replicate's."""


def refit(line: LineFit, drawn: Replicates, log_ratios: Array) -> Array:
    usable = (drawn.spawners > 0) & (drawn.recruits > 0)
    spawners, recruits = (np.where(usable, own, 1) for own in drawn)
    x, y = line.x * spawners, log_ratios + np.log(recruits / spawners)
    n = usable.sum(axis=1).astype(float)
    n[n < LEAST_BROODS] = np.nan
    x_mean, y_mean = ((own * usable).sum(axis=1) / n for own in (x, y))
    x, y = (x - x_mean[:, np.newaxis]) * usable, (y - y_mean[:, np.newaxis]) * usable
    slope = (x * y).sum(axis=1) / (x**2).sum(axis=1)
    variance = ((y - slope[:, np.newaxis] * x) ** 2).sum(axis=1) / (n - 2)
    return np.array([y_mean - slope * x_mean, -slope, variance])


def correction(line: LineFit, everything: Replicates, measured: Replicates) -> Correction:
    original = np.array([line.intercept, -line.slope, line.variance])
    scales, rests = zip(*map(_apart_from_scale, (everything, measured)), strict=True)
    added, biased = (_median(refit(line, rest, line.y), original) - original for rest in rests)
    added_scale, biased_scale = (float(np.median(scale)) for scale in scales)
    natural = float(np.clip(1 - added[2] / line.variance, LEAST_NATURAL, 1)) if line.variance else 1
    ln_alpha, beta = (original - biased)[:2]
    estimate = Refits(np.array([[ln_alpha], [beta * biased_scale], [natural * line.variance]]))
    # A dose of error multiplies the slope by λ, so extrapolating back multiplies it, and its SD, by 2 − λ.
    # A replicate's slope is also too steady, by √λ, because its spawners are spread more widely than the data's.
    stretch = (2 - _reliability(line, rests[1])) / np.sqrt(_reliability(line, rests[0]))
    return Correction(estimate, beta, (added + biased)[:2], added_scale * biased_scale, natural, stretch)


def corrected_refits(line: LineFit, drawn: Replicates, residuals: Array, by: Correction) -> Refits:
    """Residuals are shrunk to their natural part, since the redraw puts the rest back."""
    scale, rest = _apart_from_scale(drawn)
    found = refit(line, rest, line.predict(line.x) + np.sqrt(by.natural) * residuals)
    found[:2] -= by.shift[:, np.newaxis]
    # The line turns about the mean spawners. An error in the scale of all years is not stretched.
    turn = (by.stretch - 1) * (found[1] - by.centre)
    return Refits(
        np.array([found[0] + turn * line.x.mean(), (found[1] + turn) * by.scale / scale, found[2] * by.natural])
    )


def _apart_from_scale(drawn: Replicates) -> tuple[Array, Replicates]:
    """Each replicate's mean factor on spawners, which only divides β, and what is left without it."""
    usable = drawn.spawners > 0
    total = np.where(usable, drawn.spawners, 0).sum(axis=1)
    scale = np.where(total > 0, total, 1) / np.maximum(usable.sum(axis=1), 1)
    return scale, Replicates(*(own / scale[:, np.newaxis] for own in drawn))


def _reliability(line: LineFit, drawn: Replicates) -> float:
    """λ: the variance of the spawners over that of a typical replicate's."""
    factors = np.where(drawn.spawners > 0, drawn.spawners, 1)
    return min(float(line.x.var() / np.median((line.x * factors).var(axis=1))), 1)


def _median(parameters: Array, otherwise: Array) -> Array:
    fitted = parameters[:, ~np.isnan(parameters[1])]
    return np.median(fitted, axis=1) if fitted.size else otherwise
