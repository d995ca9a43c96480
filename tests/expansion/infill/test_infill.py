import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from analysis import FishwheelError, run_method
from analysis.expansion.infill.iterative.model import effects
from analysis.expansion.infill.regression.model import FillError
from analysis.numerics.regression import fit_line
from benchmarks.simulated import index_counts
from tests.helpers import by, said, table


def grid(values, **more):
    values = np.array(values, dtype=float)
    years, sites = np.indices(values.shape)
    return table(
        "counts", year=2000 + years.ravel(), site=[chr(65 + s) for s in sites.ravel()], count=values.ravel(), **more
    )


def with_gaps(seed, noise):
    rng = np.random.default_rng(seed)
    truth = np.outer(rng.uniform(1, 9, 8), rng.uniform(100, 900, 4)) * rng.lognormal(0, noise, (8, 4))
    gaps = rng.random(truth.shape) < 0.3
    gaps[:3], gaps[:, 0] = False, False
    return truth, np.where(gaps, np.nan, truth)


@given(st.integers(0, 10_000), st.sampled_from(["ratio-of-sums", "mean-of-ratios", "regression"]))
def test_constant_shares_are_filled_exactly(seed, rule):
    truth, seen = with_gaps(seed, 0)
    assert run_method("share-infill", [grid(seen)], {"shares": rule}).tables["indices"]["count"] == approx(
        truth.sum(axis=1)
    )
    assert run_method("iterative-infill", [grid(seen)]).tables["estimates"]["count"] == approx(truth.sum(axis=1))


@given(st.integers(0, 10_000))
def test_the_year_by_site_fill_is_a_poisson_regression_and_its_cross_validation_a_refit(seed):
    _, seen = with_gaps(seed, 0.3)
    design = np.hstack([np.repeat(np.eye(8), 4, axis=0), np.tile(np.eye(4), (8, 1))[:, 1:]])
    known = ~np.isnan(seen.ravel())
    theirs = sm.GLM(seen.ravel()[known], design[known], sm.families.Poisson()).fit().predict(design)
    (years,), (sites,), _ = effects(seen)
    assert np.outer(years, sites).ravel() == approx(theirs, rel=1e-5)
    (years,), (sites,), _ = effects(seen, np.array([[1, 2]]))
    seen[1, 2] = np.nan
    (refit_years,), (refit_sites,), _ = effects(seen)
    assert years[1] * sites[2] == approx(refit_years[1] * refit_sites[2], rel=1e-3)


def test_sites_that_share_no_year_are_not_filled_from_each_other():
    result = run_method("iterative-infill", [grid([[1, 2, np.nan], [2, 4, np.nan], [np.nan, np.nan, 7]])])
    assert (result.values["filled"], result.tables["estimates"]["count"]) == (0, (None,) * 3)
    assert "none that shares a year" in said(result, "warning")


def test_too_few_complete_years_leave_gaps_blank():
    result = run_method("share-infill", [grid([[1, 2], [2, 4], [3, np.nan]])])
    assert result.tables["indices"]["count"] == (3, 6, None)
    assert "2 complete years, and shares need 3" in said(result, "warning")


VALUES = [
    [100, 10, 21],
    [300, 20, 39],
    [500, 30, 62],
    [700, 40, 79],
    [np.nan, 50, 90],
    [np.nan, 2, np.nan],
    [np.nan, np.nan, 50],
]


def test_the_default_donor_is_the_best_and_a_negative_fill_stays_blank():
    result = run_method("group-infill", [grid(VALUES)])
    years = by(result.tables["by_year"])
    assert (years[2004]["a"], years[2005]["a"]) == (approx(900), None)
    assert "on C" in years[2006].cell("a").marks[0]
    assert "A in 2005 is negative" in said(result, "warning")


@pytest.mark.parametrize("settings", [{"donors": "A=C"}, {"overrides": "A=C=2004"}])
def test_a_donor_can_be_chosen(settings):
    assert "on C" in by(run_method("group-infill", [grid(VALUES)], settings).tables["by_year"])[2004].cell("a").marks[0]


def test_a_donor_with_too_few_shared_years_is_named_and_another_is_used():
    values = np.array(VALUES)
    values[0, 2] = np.nan
    result = run_method("group-infill", [grid(values)], {"overrides": "A=C=2004"})
    assert "A and C share 3 counted years" in said(result, "warning")
    assert by(result.tables["by_year"])[2004]["a"] == approx(900)


def test_a_surrogate_must_be_monitored_and_a_year_without_it_has_no_total():
    counts = table("counts", year=[2000, 2000, 2001], site=["A", "C", "C"], count=[100, 5, 6])
    sheds = table("watersheds", site=["A", "B", "C"], area_km2=[10, 40, 1], surrogate=[None, "A", None])
    result = run_method("habitat-expansion", [counts, sheds], {"slope": 0.5})
    assert (result.tables["estimates"]["count"], "No total for 2001" in said(result)) == ((305,), True)
    with pytest.raises(FishwheelError, match="names B"):
        run_method("habitat-expansion", [counts, sheds.with_values({(2, "surrogate"): "B"})])


def test_a_total_run_needs_every_part():
    counts, harvest = (
        table("counts", year=[2000, 2001], site="Up", count=100, se=3),
        table("harvest", year=[2000, 2001], harvest=[20, None], se=4),
    )
    result = run_method("total-run", [counts, harvest])
    assert (result.tables["runs"]["run"], result.tables["runs"]["se"], "No total for 2001" in said(result)) == (
        (120,),
        (5,),
        True,
    )


def test_a_total_run_keeps_the_skew_of_its_uncertain_part_and_names_what_it_leaves_out():
    counts = table("counts", year=2000, site=["Weir", "Streams", "Other"], count=[5000, 1000, 9], se=[None, 600, 1])
    result = run_method("total-run", [counts], {"sites": "Weir; Streams"})
    (row,) = result.tables["runs"]
    streams = stats.lognorm(np.sqrt(np.log1p(0.6**2)), scale=1000)
    assert (row["lower"], row["upper"]) == approx(5000 + streams.ppf([0.025, 0.975]), rel=1e-4)
    assert ("not added: Other" in said(result), "No harvest was added" in said(result)) == (True, True)


def test_habitat_names_an_unused_stream_an_empty_surrogate_and_a_variance_that_rarely_holds():
    counts = table("counts", year=2000, site=["A", "Z"], count=[0, 5])
    sheds = table("watersheds", site=["A", "B"], area_km2=[10, 40], surrogate=[None, "A"])
    result = run_method("habitat-expansion", [counts, sheds], {"variance": "as-computed"})
    for text in ("not in the total: Z", "A surrogate had no fish in 2000", "% of simulations"):
        assert text in said(result)


def test_a_site_that_was_never_counted_is_named():
    counts = grid([[1, 2, np.nan], [2, 5, np.nan], [3, 6, np.nan], [4, np.nan, np.nan]])
    assert "missing from every total: C" in said(run_method("iterative-infill", [counts]), "warning")
    assert "in no index: C" in said(run_method("share-infill", [counts]))


@pytest.mark.parametrize("intercept", [True, False])
def test_with_the_same_scatter_a_fill_has_the_limits_of_statsmodels(intercept):
    values = index_counts(np.random.default_rng(1), 12, 2)
    design = sm.add_constant(values[:, :1]) if intercept else values[:, :1]
    theirs = sm.OLS(values[:-1, 1], design[:-1]).fit().get_prediction(design[-1:])
    values[-1, 1] = np.nan
    settings = {"site": "B", "intercept": intercept, "growing_scatter": False}
    result = run_method("regression-infill", [grid(values)], settings)
    *_, row = result.tables["estimates"]
    assert (row["se"], row["upper"]) == approx((theirs.se_obs[0], theirs.conf_int(obs=True)[0, 1]))
    assert result.messages[0].remedy.settings == (("growing_scatter", True),)


@pytest.mark.parametrize("growth", [0, 1])
def test_the_limits_of_a_fill_hold_in_a_large_year_whether_or_not_the_scatter_grows(growth):
    rng, held = np.random.default_rng(1), []
    for _ in range(800):
        x = np.append(rng.lognormal(0, 0.6, 16), 2.5)
        y = 1 + x + rng.normal(0, 0.3 * x**growth)
        limits = FillError.of(fit_line(x[:-1], y[:-1]), True).at(x[-1])
        held.append(limits["lower"] <= y[-1] <= limits["upper"])
    assert 0.9 < np.mean(held) < 0.995


def test_groups_are_filled_with_the_errors_of_one_stream_and_a_zero_is_named():
    values = index_counts(np.random.default_rng(2), 12, 2)
    values[0, 1], values[-1, 1] = 0, np.nan
    one, groups = (
        run_method("regression-infill", [grid(values)], {"site": "B"}),
        run_method("group-infill", [grid(values)]),
    )
    assert groups.tables["indices"]["upper"][-1] == approx(one.tables["estimates"]["upper"][-1])
    assert all("not in the percent errors" in said(result) for result in (one, groups))


def test_a_donor_picked_on_few_years_is_said_to_have_narrow_limits():
    values = index_counts(np.random.default_rng(3), 8, 3)
    values[-1, 2] = np.nan
    assert "best partly by chance" in said(run_method("group-infill", [grid(values)]), "warning")
    assert "luckiest" not in said(run_method("group-infill", [grid(values)], {"donors": "C=A"}))
