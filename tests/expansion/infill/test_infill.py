import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analysis import FishwheelError, run_method
from analysis.expansion.infill.iterative.model import effects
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
    assert "A 2005 is negative" in said(result, "warning")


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
