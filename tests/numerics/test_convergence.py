import numpy as np
from arviz_stats.base import array_stats
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.signal import lfilter
from statsmodels.tsa.arima.model import ARIMA

from analysis.numerics.autocorrelation import durbin_watson_p, fit_ar1
from analysis.numerics.convergence import bulk_ess, r_hat


@given(st.integers(0, 999), st.floats(-0.5, 0.97), st.integers(50, 400), st.floats(0, 1), st.booleans())
def test_r_hat_and_effective_size_match_arviz(seed, phi, length, apart, tied):
    rng = np.random.default_rng(seed)
    draws = np.exp(lfilter([1], [1, -phi], rng.standard_normal((length, 4)), axis=0) / 3 + apart * rng.random(4))
    draws = draws.round(1) if tied else draws
    assert r_hat(draws) == approx(array_stats.rhat(draws.T), rel=1e-9)
    assert bulk_ess(draws) == approx(array_stats.ess(draws.T, method="bulk"), rel=1e-9)


def test_the_durbin_watson_p_value_is_that_of_simulation():
    rng, times = np.random.default_rng(1), np.delete(np.arange(22), [5, 6])
    series = rng.standard_normal((100_000, 20))
    statistic = (np.diff(series)[:, np.diff(times) == 1] ** 2).sum(axis=1) / series.var(axis=1)
    for at in range(5):
        assert durbin_watson_p(times, series[at]) == approx(np.mean(statistic <= statistic[at]), abs=0.005)


def test_ar1_across_gaps_matches_statsmodels():
    series = 8 + lfilter([1], [1, -0.6], np.random.default_rng(2).standard_normal(50))
    series[[3, 20, 21]] = np.nan
    times = np.flatnonzero(~np.isnan(series))
    mean, phi, variance = ARIMA(series, order=(1, 0, 0)).fit().params
    assert fit_ar1(times, series[times]) == approx((mean, phi, np.sqrt(variance * 47 / 45)), abs=0.002)
