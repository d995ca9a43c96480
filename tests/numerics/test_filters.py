from functools import partial

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.holtwinters import SimpleExpSmoothing
from statsmodels.tsa.statespace.structural import UnobservedComponents
from statsmodels.tsa.stattools import kpss as their_kpss

from analysis.numerics.filters import arma, drifting_regression, kpss, maximise, smooth

pytestmark = [pytest.mark.parametrize("seed", range(3)), pytest.mark.filterwarnings("ignore")]


def series(seed, gaps=()):
    y = 9 + lfilter([0.5, 0.15], [1, -0.6], np.random.default_rng(seed).standard_normal(45))
    y[list(gaps)] = np.nan
    return y


@pytest.mark.parametrize("gaps", [(), (0, 7, 8, 44)])
def test_arma_by_maximum_likelihood(seed, gaps):
    y = series(seed, gaps)
    theirs = ARIMA(y, order=(1, 0, 1)).fit()
    ours = maximise(partial(arma, y[:, np.newaxis], mean=True), [(-0.98, 0.98)] * 2, 1)
    assert (ours.forecast[0], ours.log_likelihood[0]) == approx((theirs.forecast()[0], theirs.llf), abs=0.005)


def test_differenced_arima(seed):
    y = np.cumsum(series(seed) - 9)
    ours = maximise(lambda theta: arma(np.diff(y)[:, np.newaxis], np.zeros(1), theta, False), [(-0.98, 0.98)], 1)
    assert y[-1] + ours.forecast[0] == approx(ARIMA(y, order=(0, 1, 1)).fit().forecast()[0], abs=0.005)


def test_exponential_smoothing(seed):
    y = series(seed)
    theirs = SimpleExpSmoothing(y, initialization_method="estimated").fit()
    assert maximise(partial(smooth, y[:, np.newaxis]), [(0.0001, 0.9999)], 1).forecast[0] == approx(
        theirs.forecast()[0], abs=0.005
    )


def test_the_drifting_regression_is_the_kalman_filter(seed):
    x = np.random.default_rng(seed + 9).normal(7, 1, (46, 2))
    y, ratios = series(seed, (3, 20, 44)) + x[:-1] @ [0.7, -0.2], np.array([0, 0.1, 1])
    ours = drifting_regression(y[:, np.newaxis], x[:, np.newaxis], ratios[:, np.newaxis])
    model = UnobservedComponents(y, "local level", exog=x[:-1], mle_regression=False, use_exact_diffuse=True)
    theirs = [model.filter([1, ratio]) for ratio in ratios]
    assert ours.forecast[:, 0] == approx([fit.forecast(exog=x[-1:])[0] for fit in theirs], abs=1e-6)
    scales = [np.nansum(fit.filter_results.standardized_forecasts_error[0, 3:] ** 2) / 39 for fit in theirs]
    best = [model.loglike([scale, scale * ratio]) for scale, ratio in zip(scales, ratios, strict=True)]
    assert np.diff(ours.log_likelihood[:, 0]) == approx(np.diff(best), abs=1e-4)


def test_kpss(seed):
    assert kpss(series(seed)[:, np.newaxis])[0] == approx(their_kpss(series(seed), nlags=1)[0])
