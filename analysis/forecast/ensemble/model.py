"""The suite. Each model gives a forecast for every column of the histories, or NaN where it cannot."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from analysis.forecast.ensemble.histories import Histories, offset_of
from analysis.numerics.arrays import Array
from analysis.numerics.filters import Filtered, arma, drifting_regression, kpss, maximise, smooth

_RECENT, _LEAST_PAIRS, _LEAST_SERIES = 5, 6, 8
_DRIFTS = np.array([0, 0.01, 0.03, 0.1, 0.3, 1, 3])[:, np.newaxis]
_KPSS_5_PERCENT, _ROOT = 0.463, (-0.98, 0.98)


def _mean(values: Array, least: int) -> Array:
    known = (~np.isnan(values)).sum(axis=0)
    return np.nansum(values, axis=0) / np.where(known >= least, known, np.nan)


def _enough(values: Array, least: int) -> NDArray[np.bool_]:
    return np.asarray((~np.isnan(values)).sum(axis=0) >= least)


def last_year(known: Histories) -> Array:
    return known.own[-1]


def recent_mean(known: Histories) -> Array:
    return _mean(known.own[-_RECENT:], 3)


def long_mean(known: Histories) -> Array:
    return known.fish(_mean(known.logs, 3))


def smoothing(known: Histories) -> Array:
    found = maximise(partial(smooth, known.logs), [(0.0001, 0.9999)], known.own.shape[1])
    return np.where(_enough(known.own, _LEAST_SERIES), known.fish(found.forecast), np.nan)


def arima(known: Histories) -> Array:
    """ARIMA(p, d, q) with each at most 1: d by the KPSS test, then p and q by AICc."""
    y, forecast = known.logs, np.full(known.own.shape[1], np.nan)
    differenced = (kpss(y) > _KPSS_5_PERCENT) & ~np.isnan(y[-1])
    for d, used in enumerate((~differenced, differenced)):
        series = np.diff(y[:, used], d, axis=0)
        if (enough := _enough(series, _LEAST_SERIES)).any():
            found = best_arma(series[:, enough], mean=not d)
            forecast[np.flatnonzero(used)[enough]] = found + (y[-1, used][enough] if d else 0)
    return known.fish(forecast)


def best_arma(y: Array, mean: bool) -> Array:
    zero, size, n = np.zeros(1), y.shape[1], (~np.isnan(y)).sum(axis=0)
    twice, is_ar = np.tile(y, 2), np.arange(2 * size) < size  # AR(1) and MA(1) are fitted side by side, in one pass
    one_term = maximise(lambda term: arma(twice, term * is_ar, term * ~is_ar, mean), [_ROOT], 2 * size)
    fits = [
        (0, arma(y, zero, zero, mean)),
        *((1, Filtered(one_term.forecast[own], one_term.log_likelihood[own])) for own in (is_ar, ~is_ar)),
        (2, maximise(lambda phi, theta: arma(y, phi, theta, mean), [_ROOT, _ROOT], size)),
    ]
    aicc = [2 * (k := terms + mean + 1) * n / (n - k - 1) - 2 * fit.log_likelihood for terms, fit in fits]
    return np.array([fit.forecast for _, fit in fits])[np.argmin(aicc, axis=0), np.arange(size)]


def _regress(y: Array, x: Array, drift: bool = False) -> Array:
    """With `drift`, the forecasts for a grid of drift variances are averaged by their likelihoods."""
    pairs = np.where(np.isnan(y + x[:-1].sum(axis=-1)), np.nan, y)
    used = np.where(np.isnan(pairs)[..., np.newaxis], np.nan, x[:-1])
    varies = (np.fmax.reduce(used, axis=0) - np.fmin.reduce(used, axis=0) > 1e-9).all(axis=-1)
    found = drifting_regression(y, x, _DRIFTS if drift else _DRIFTS[:1])
    weights = np.exp(found.log_likelihood - found.log_likelihood.max(axis=0))
    forecast = (weights * found.forecast).sum(axis=0) / weights.sum(axis=0)
    return np.where(_enough(pairs, _LEAST_PAIRS + x.shape[-1] - 1) & varies, forecast, np.nan)


def _logged(fish: Array) -> Array:
    return np.log(fish + offset_of(fish))[..., np.newaxis]


def sibling_ratio(known: Histories) -> Array:
    """Least squares through the origin."""
    x, products = known.sibling[:-1], known.own * known.sibling[:-1]
    squares = _mean(np.where(np.isnan(products), np.nan, x**2), _LEAST_PAIRS)
    return known.plausible(_mean(products, _LEAST_PAIRS) / np.where(squares > 0, squares, np.nan) * known.sibling[-1])


def sibling_linear(known: Histories) -> Array:
    return known.plausible(_regress(known.own, known.sibling[..., np.newaxis]))


def sibling_log(known: Histories) -> Array:
    return known.fish(_regress(known.logs, _logged(known.sibling)))


def sibling_pooled(known: Histories) -> Array:
    return known.fish(_regress(known.logs, _logged(known.younger)))


def sibling_drift(known: Histories) -> Array:
    return known.fish(_regress(known.logs, _logged(known.sibling), drift=True))


def drifting_level(known: Histories) -> Array:
    return known.fish(_regress(known.logs, known.covariates[..., :0], drift=True))


def ricker(known: Histories) -> Array:
    """ln(return at this age / spawners) on spawners, with last year's residual carried on by its correlation."""
    spawners = known.spawners / np.fmax.reduce(known.spawners, axis=0)
    y = known.logs - np.log(known.spawners[:-1])
    x = spawners - _mean(np.where(np.isnan(y), np.nan, spawners[:-1]), _LEAST_SERIES)
    level = _mean(y, _LEAST_SERIES)
    spread = _mean(np.where(np.isnan(y), np.nan, x[:-1] ** 2), 1)
    slope = np.minimum(_mean(x[:-1] * (y - level), 1) / np.where(spread > 1e-12, spread, np.nan), 0)
    residuals = y - level - slope * x[:-1]
    phi = np.nansum(residuals[1:] * residuals[:-1], axis=0) / (np.nansum(residuals**2, axis=0) + 1e-12)
    return known.fish(np.log(known.spawners[-1]) + level + slope * x[-1] + phi * np.nan_to_num(residuals[-1]))


def return_rate(known: Histories) -> Array:
    """The recent mean of returns for each unit of the first predictor, such as smolts."""
    if not known.covariates.shape[-1]:
        return np.full(known.own.shape[1], np.nan)
    base = np.where(known.covariates[..., 0] > 0, known.covariates[..., 0], np.nan)
    return _mean((known.own / base[:-1])[-_RECENT:], 3) * base[-1]


def covariate(known: Histories) -> Array:
    """Log returns on every predictor, and on log siblings for an age that has them."""
    if not known.covariates.shape[-1]:
        return np.full(known.own.shape[1], np.nan)
    both = _regress(known.logs, np.concatenate([known.covariates, _logged(known.sibling)], axis=-1))
    return known.fish(np.where(np.isnan(both), _regress(known.logs, known.covariates), both))


SUITE: dict[str, Callable[[Histories], Array]] = {
    "last-year": last_year,
    "recent-mean": recent_mean,
    "long-mean": long_mean,
    "smoothing": smoothing,
    "arima": arima,
    "drifting-level": drifting_level,
    "sibling-ratio": sibling_ratio,
    "sibling-linear": sibling_linear,
    "sibling-log": sibling_log,
    "sibling-pooled": sibling_pooled,
    "sibling-drift": sibling_drift,
    "ricker": ricker,
    "return-rate": return_rate,
    "covariate": covariate,
}
