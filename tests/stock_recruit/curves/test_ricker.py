import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import minimize_scalar
from scipy.stats import linregress

from analysis import FishwheelError, run_method
from analysis.core.progress import Progress
from analysis.stock_recruit.curves import reference_points as points
from analysis.stock_recruit.curves.ricker.model import Bootstrap, fit_curve, scatter_about
from analysis.study.registry import METHODS
from benchmarks.survey_programme import exact_broods
from tests.helpers import said, simulated_broods, table


@given(st.floats(0.1, 4), st.floats(1e-8, 1e-2))
def test_reference_points_against_a_numerical_search(ln_alpha, beta):
    def surplus(spawners):
        return spawners * np.exp(ln_alpha - beta * spawners) - spawners

    best = minimize_scalar(lambda x: -surplus(x / beta) * beta, bounds=(0, 1), options={"xatol": 1e-10}).x / beta
    assert points.spawners_at_msy(ln_alpha, beta) == approx(best, rel=1e-5)
    lower, upper = points.yield_range(ln_alpha, beta, best, 0.9)
    assert lower < best < upper
    assert [surplus(lower), surplus(upper)] == approx([0.9 * surplus(best)] * 2)


@pytest.mark.parametrize("beta", [1e-2, 1e-7])
def test_a_known_curve_is_recovered_at_any_size(beta):
    values = run_method("ricker", [simulated_broods(1, beta=beta, sigma=1e-6)]).values
    assert (values["ln_alpha"], values["beta"], values["s_eq"]) == approx((1.5, beta, 1.5 / beta), rel=1e-5)


@pytest.mark.parametrize(("truth", "cause"), [({"beta": -1e-4}, "β ≤ 0"), ({"ln_alpha": -1}, "α ≤ 1")])
def test_a_curve_with_no_s_msy_says_why(truth, cause):
    result = run_method("ricker", [simulated_broods(2, **truth)])
    assert [result.values[name] for name in ("s_msy", "msy", "u_msy", "goal_lower")] == [None] * 4
    assert cause in said(result, "warning")


def test_too_few_broods():
    with pytest.raises(FishwheelError, match=r"at least 5 complete broods, and 3 can be used.*1980–2009"):
        run_method("ricker", [simulated_broods(1)], {"first_brood": 2007})


def test_zero_blank_and_left_out_broods_do_not_enter_the_fit():
    broods = simulated_broods(3)
    spoilt = broods.with_values({(0, "recruits"): 0, (5, "recruits"): None})
    result = run_method("ricker", [spoilt], {"leave_out": "1990"})
    rest = broods.take(row for row in range(30) if row not in (0, 5, 10))
    assert result.values == run_method("ricker", [rest]).values
    assert "Broods 1980 have zero spawners" in said(result, "warning")


def test_recruits_given_for_an_unfinished_brood_are_not_used():
    broods = simulated_broods(4, n=12)
    half = broods.numbers("recruits") / 2
    given = table("broods", **broods.values, age_4=half, age_5=[*half[:-1], None])
    result = run_method("ricker", [given])
    assert result.values["n"] == 11
    assert "broods 1991 were not used" in said(result, "warning")


def test_low_contrast_is_a_warning():
    broods = simulated_broods(5, n=60)
    narrow = broods.take(row.index for row in broods if 6000 < row["spawners"] < 20_000)
    assert "under 4" in said(run_method("ricker", [narrow]), "warning")


def test_draws_with_no_s_msy_widen_the_interval():
    bootstrap = Bootstrap(np.array([*range(1, 91), *[np.inf] * 10], dtype=float), 0.9)
    assert (bootstrap.failed, bootstrap.limits) == (10, (6, None))


@pytest.mark.parametrize(("broods", "phi"), [(15, 0), (15, 0.6)])
def test_the_interval_holds_the_true_s_msy(broods, phi):
    rng, held = np.random.default_rng(11), []
    for _ in range(400):
        exact, truth = exact_broods(rng, broods, phi)
        line = fit_curve(exact.numbers("spawners"), exact.numbers("recruits"))
        curves = scatter_about(line, np.arange(broods), True)(200, rng).refits(line)
        lower, upper = Bootstrap(curves.s_msy(points.spawners_at_msy, True), 0.9).limits
        held.append((lower or 0) < truth < (upper or np.inf))
    assert np.mean(held) == approx(0.9, abs=0.05)


def test_phi_is_found_beneath_counting_error():
    rng, times, found = np.random.default_rng(2), np.arange(60), []
    for _ in range(40):
        natural = rng.multivariate_normal(0 * times, 0.6 ** abs(times[:, np.newaxis] - times))
        line = fit_curve(spawners := rng.uniform(1, 9, 60), spawners * np.exp(0.3 * (natural + rng.normal(0, 1, 60))))
        found.append([np.median(scatter_about(line, times, True, share)(200, rng).phi) for share in (1, 0.5)])
    assert np.median(found, axis=0) == approx([0.3, 0.6], abs=0.1)


def test_clarks_bootstrap_says_what_autocorrelation_would_give_and_keeps_it_to_itself():
    broods = exact_broods(np.random.default_rng(3), 20, 0.6)[0]
    result = run_method("ricker", [broods], {"bootstrap": "independent"})
    assert "too narrow for its confidence level" in said(result, "warning")
    assert not any("interval" in caution.finding for caution in result.tables["goal"].cautions)


def test_a_doubtful_beta_travels_and_its_open_limit_does_not():
    broods = simulated_broods(1, n=15)
    spawners = broods.numbers("spawners")
    noise = np.random.default_rng(5).normal(0, 0.6, 15)
    ratios = 1 - 2e-5 * spawners + fit_curve(spawners, spawners * np.exp(noise)).residuals
    weak = table(
        "spawner-recruit", brood_year=broods["brood_year"], spawners=spawners, recruits=spawners * np.exp(ratios)
    )
    result = run_method("ricker", [weak])
    passed_on = " ".join(caution.finding for caution in result.tables["goal"].cautions)
    assert f"(p = {linregress(spawners, ratios).pvalue:.2f})" in passed_on and "determined" not in passed_on
    assert result.values["s_msy_upper"] is None
    assert "upper limit not determined" in result.headlines[0].detail
    assert "Upper 90% limit, not determined" in result.tables["bootstrap"]["quantity"]


def test_the_histogram_fills_as_the_bootstrap_runs():
    partials, method = [], METHODS["ricker"]
    progress = Progress(lambda done, text, partial: partial and partials.append(partial()))
    method.run({"broods": [simulated_broods(6)]}, method.settings(), progress=progress)
    assert [partial.values["draws"] for partial in partials] == [250, 500, 750, 1000]
    assert all("bootstrap" in partial.figures for partial in partials)


def test_status_counts_the_bounds_as_within_and_allows_a_lower_bound_alone():
    runs = table("runs", year=range(2000, 2005), escapement=[99, 100, 200, 201, None])
    result = run_method("goal-status", [runs], {"lower": 100, "upper": 200})
    assert result.tables["status"]["status"] == ("below", "within", "within", "above")
    assert run_method("goal-status", [runs], {"lower": 100}).values["above"] == 0
    with pytest.raises(FishwheelError, match="is above its upper bound"):
        run_method("goal-status", [runs], {"lower": 300, "upper": 200})


def test_a_computed_goal_is_rounded_and_kept_apart():
    computed = table("goal-ranges", rule=["Ricker"], lower=10_271, upper=20_542)
    values = run_method("goal-status", [table("runs", year=[2000], escapement=1), computed]).values
    assert [values[name] for name in ("lower", "upper", "computed_lower")] == [10_000, 21_000, 10_271]


def test_broods_missing_from_the_end_of_the_chosen_period_are_a_warning():
    broods = simulated_broods(7).with_values({(28, "recruits"): None, (29, "spawners"): None})
    assert "Broods 2008–2009 lack" in said(run_method("ricker", [broods], {"last_brood": 2009}), "warning")


def test_zeros_for_fish_not_yet_back_are_unknown():
    years = np.arange(1990, 2020)
    rng = np.random.default_rng(1)
    ages = {f"age_{age}": np.where(years + age <= 2019, rng.uniform(5e3, 9e3, 30), 0) for age in (3, 4, 5)}
    broods = table("broods", brood_year=years, spawners=rng.uniform(2e3, 3e4, 30), **ages, age_6=[None] * 30)
    fit, forecast = run_method("ricker", [broods]), run_method("forecast", [broods])
    assert (fit.values["n"], forecast.values["year"]) == (25, 2020)
    assert "The runs of 2020–2024 were recorded as zero" in said(fit, "warning")


def test_an_adopted_lower_bound_is_not_joined_to_a_computed_upper_one():
    tables = [table("runs", year=[2000], escapement=50), table("goal-ranges", rule=["Ricker"], lower=10, upper=20)]
    values = run_method("goal-status", tables, {"lower": 12}).values
    assert (values["upper"], values["within"]) == (None, 1)
