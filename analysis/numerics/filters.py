"""One-step forecasts by Kalman filter, for many short series at once.

Time is the first axis, and NaN is a gap. Other axes broadcast, so a grid of parameters costs one pass.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analysis.numerics.arrays import Array

_TINY = 1e-12


class Filtered(NamedTuple):
    forecast: Array
    log_likelihood: Array
    """With the variance, and any mean or starting level, at their best values."""


def _log_likelihood(n: Array, squares: Array, ln_determinant: Array | float) -> Array:
    return -(n * (np.log(2 * np.pi * np.maximum(squares, _TINY) / np.maximum(n, 1)) + 1) + ln_determinant) / 2


def arma(y: Array, phi: Array, theta: Array, mean: bool) -> Filtered:
    """Stationary ARMA(1, 1) by its exact likelihood. A mean is found by filtering a series of ones beside it."""
    seen, y = ~np.isnan(y), np.nan_to_num(y)
    shape = np.broadcast_shapes(phi.shape, theta.shape, y.shape[1:])
    # The loop is most of a forecast's time. It is quickest on whole arrays of one shape, changed in place.
    phi, pushed = (np.broadcast_to(own, shape).copy() for own in (phi, phi + theta))
    shock = pushed**2
    variance, precision = shock / (1 - phi**2), np.ones(shape)
    state, unit, yy, yu, uu = np.zeros((5, *shape))
    for known, value in zip(seen, y, strict=True):
        weight = 1 / (variance + 1)
        if known.all():
            precision *= weight
        else:
            np.multiply(precision, weight, out=precision, where=known)
            weight *= known
        variance *= phi
        reach, miss = variance + pushed, value - state
        gain, weighted = reach * weight, miss * weight
        yy += weighted * miss
        if mean:
            unit_miss = 1 - unit
            yu += weighted * unit_miss
            uu += weight * unit_miss * unit_miss
            unit *= phi
            unit += gain * unit_miss
        state *= phi
        state += gain * miss
        variance *= phi
        variance += shock
        variance -= gain * reach
    level = yu / (uu + _TINY)
    return Filtered(state + level * (1 - unit), _log_likelihood(seen.sum(axis=0), yy - level * yu, -np.log(precision)))


def smooth(y: Array, alpha: Array) -> Filtered:
    """Simple exponential smoothing, with the starting level by least squares."""
    seen, y = ~np.isnan(y), np.nan_to_num(y)
    level = yy = yu = uu = np.zeros(1)
    left = np.ones(1)  # of the starting level
    for known, value in zip(seen, y, strict=True):
        miss = known * (value - level)
        yy, yu, uu = yy + miss**2, yu + miss * left, uu + known * left**2
        level, left = level + alpha * miss, left * (1 - alpha * known)
    start = yu / (uu + _TINY)
    return Filtered(level + left * start, _log_likelihood(seen.sum(axis=0), yy - start * yu, 0))


def drifting_regression(y: Array, x: Array, ratio: Array) -> Filtered:
    """y = a + x·b + noise, where a takes a step each year whose variance is `ratio` times that of the noise.

    `x` has one more year than `y`, the one to forecast, and its predictors on the last axis. The starting a and the
    slopes have flat priors, so the likelihood is the restricted one.
    """
    columns = np.concatenate([x[:-1], y[..., np.newaxis]], axis=-1)
    seen, columns = ~np.isnan(columns).any(axis=-1), np.nan_to_num(columns)
    size, informative = columns.shape[-1], seen & (seen.cumsum(axis=0) > 1)  # the first value only sets the level
    variance = np.zeros_like(ratio * y[0])
    state, misses, weights = (
        np.zeros(size),
        np.empty((*variance.shape, len(y), size)),
        np.empty((len(y), *variance.shape)),
    )
    for at, (known, later) in enumerate(zip(seen, informative, strict=True)):
        weights[at] = later / (variance + 1)
        misses[..., at, :] = miss = columns[at] - state
        gain = np.where(known & ~later, 1, variance * weights[at])
        state, variance = state + gain[..., np.newaxis] * miss, np.where(known, gain, variance) + ratio
    products = (misses * np.moveaxis(weights, 0, -1)[..., np.newaxis]).swapaxes(-2, -1) @ misses
    ln_determinant = -np.log(weights, where=weights > 0, out=np.zeros_like(weights)).sum(axis=0)
    normal, right = products[..., :-1, :-1] + 1e-9 * np.eye(size - 1), products[..., :-1, -1]
    slopes = np.linalg.solve(normal, right[..., np.newaxis])[..., 0]
    squares = products[..., -1, -1] - (slopes * right).sum(axis=-1)
    likelihood = _log_likelihood(seen.sum(axis=0) - size, squares, ln_determinant + np.linalg.slogdet(normal)[1])
    return Filtered(state[..., -1] + (slopes * (x[-1] - state[..., :-1])).sum(axis=-1), likelihood)


def maximise(
    model: Callable[..., Filtered], bounds: list[tuple[float, float]], series: int, rounds: int = 5
) -> Filtered:
    """Each series at its best parameters, found on a grid that is narrowed about the best point each round."""
    low, high = np.array(bounds).T[..., np.newaxis, np.newaxis]
    centre, reach, each = (
        np.broadcast_to((low + high) / 2, (len(bounds), 1, series)),
        (high - low) / 2,
        np.arange(series),
    )
    for points in (9, *[5] * rounds):
        offsets = np.stack(np.meshgrid(*[np.linspace(-1, 1, points)] * len(bounds))).reshape(len(bounds), -1, 1)
        grid = np.clip(centre + reach * offsets, low, high)
        found = model(*grid)
        best = np.argmax(found.log_likelihood, axis=0)
        centre, reach = grid[:, best, each][:, np.newaxis], reach * 2 / (points - 1)
    return Filtered(found.forecast[best, each], found.log_likelihood[best, each])


def kpss(y: Array) -> Array:
    """The statistic for a stationary level, with Hyndman and Khandakar's (2008) number of lags."""
    n = np.maximum((~np.isnan(y)).sum(axis=0), 1)
    residuals = np.nan_to_num(y - np.nansum(y, axis=0) / n)
    lags, variance = np.floor(3 * np.sqrt(n) / 13), (residuals**2).sum(axis=0)
    for lag in range(1, int(lags.max(initial=0)) + 1):
        variance = variance + 2 * np.maximum(1 - lag / (lags + 1), 0) * (residuals[lag:] * residuals[:-lag]).sum(axis=0)
    return np.sum(~np.isnan(y) * residuals.cumsum(axis=0) ** 2, axis=0) / (n * variance + _TINY)
