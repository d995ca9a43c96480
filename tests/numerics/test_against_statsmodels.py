import numpy as np
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from statsmodels.stats.stattools import durbin_watson as their_durbin_watson
from statsmodels.tsa import stattools

from analysis.numerics.autocorrelation import acf, durbin_watson, pacf
from analysis.numerics.regression import fit_line
from analysis.numerics.resampling import percentile_limits


@given(st.integers(0, 10_000), st.integers(5, 40), st.booleans())
def test_least_squares(seed, n, intercept):
    rng = np.random.default_rng(seed)
    x = rng.uniform(1, 1e5, n)
    y = 500 + 0.7 * x + rng.normal(0, 2e4, n)
    ours, theirs = fit_line(x, y, intercept=intercept), sm.OLS(y, sm.add_constant(x) if intercept else x).fit()
    assert (ours.slope, ours.slope_se, ours.p_value) == approx((theirs.params[-1], theirs.bse[-1], theirs.pvalues[-1]))
    assert ours.leave_one_out() == approx(y - theirs.get_influence().resid_press)
    assert ours.prediction_se(x) == approx(theirs.get_prediction().se_obs)


@given(st.integers(0, 10_000), st.integers(12, 50))
def test_autocorrelation(seed, n):
    times, values = np.arange(n), np.random.default_rng(seed).normal(size=n)
    assert acf(times, values, 5) == approx(stattools.acf(values, nlags=5)[1:])
    assert pacf(acf(times, values, 5)) == approx(stattools.pacf(values, nlags=5, method="ywm")[1:])
    assert durbin_watson(times, values) == approx(their_durbin_watson(values))


def test_values_either_side_of_a_gap_are_not_neighbours():
    odd_years, alternating = np.arange(1, 41, 2), np.tile([1.0, -1.0], 10)
    assert acf(odd_years, alternating, 2) == approx([0, -19 / 20])


def test_the_90_percent_limits_of_1000_draws_are_the_51st_and_950th():
    assert percentile_limits(np.arange(1000.0, 0, -1), 0.9) == (51, 950)
