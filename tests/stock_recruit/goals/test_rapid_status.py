import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from analysis import FishwheelError, run_method
from analysis.core.errors import ChoiceNeeded
from analysis.stock_recruit.status.rapid.model import rapid_status
from analysis.study.registry import METHODS
from tests.helpers import by, said, simulated_broods, table

NAN = float("nan")


def rated(spawners, *tables, years=None, **settings):
    counts = table("counts", year=years or range(1990, 1990 + len(spawners)), count=spawners)
    return run_method("rapid-status", [counts, *tables], {"generation": 4, **settings})


@pytest.mark.parametrize(
    ("mean", "long_trend", "change", "absolute", "benchmarks", "verdict"),
    [
        (1499, 5, 1, True, (100, 200), ("red", "high")),
        (1499, 5, 1, False, (100, 200), ("green", "high")),
        (9999, NAN, NAN, True, (100, 200), ("amber", "high")),
        (22_000, NAN, NAN, True, (15_000, 20_000), ("green", "high")),
        (21_999, NAN, NAN, True, (15_000, 20_000), ("amber", "high")),
        (15_000, NAN, NAN, True, (15_000, 20_000), ("amber", "high")),
        (14_999, NAN, NAN, True, (15_000, 20_000), ("red", "high")),
        (5000, 0.784, NAN, True, None, ("red", "medium")),
        (5000, 0.786, NAN, True, None, ("amber", "medium")),
        (5000, 3, -0.71, False, None, ("red", "medium")),
        (NAN, 2.326, -0.7, False, None, ("green", "low")),
        (50_000, 2.324, 0, True, None, ("amber", "low")),
        (50_000, 1, NAN, True, None, None),
        (NAN, 1, 0, True, None, None),
    ],
)
def test_each_rule_at_its_edge(mean, long_trend, change, absolute, benchmarks, verdict):
    found = rapid_status(mean, long_trend, change, absolute, benchmarks)
    assert (found and found[:2]) == verdict


def test_later_years_change_no_earlier_status():
    rng = np.random.default_rng(4)
    for smooth in ("yes", "no"):
        spawners = np.exp(9 + rng.normal(0, 0.4, 45).cumsum()).tolist()
        whole, part = (rated(own, smooth_long=smooth, smooth_short=smooth).tables for own in (spawners, spawners[:30]))
        for name in ("status", "trends"):
            assert whole[name].records()[:30] == [approx(row) for row in part[name].records()]


def test_an_absent_year_is_a_gap_and_not_a_neighbour():
    result = rated([1500] * 9, years=[*range(2000, 2007), 2008, 2009], lower=1000, upper=1200, absolute="yes")
    assert result.tables["status"]["status"] == (None,) * 3 + ("amber",) * 4 + (None,) * 3
    assert "no status after 2006" in said(result, "warning") and "2007 is missing" in said(result, "warning")


def test_one_line_of_pink_salmon_has_a_status():
    result = rated(
        [30_000, 900, 50_000, 12_000], years=[2011, 2013, 2015, 2017], generation=2, lower=8000, upper=20_000
    )
    assert result.tables["status"]["status"] == ("green", "red", "green", "amber")
    assert rated([30_000, 0] * 4, generation=2, lower=8000, upper=20_000).tables["status"]["status"] == ("green",) * 4
    assert "two lines never interbreed" in said(rated([30_000, 300] * 4, generation=2, lower=8000, upper=20_000))


def test_what_was_assumed_is_said_only_when_it_matters():
    assert "assumed to be a true total" in said(rated([900] * 6, lower=100, upper=200), "warning")
    assert not said(rated([90_000] * 6, lower=100, upper=200), "warning")
    assert not said(rated([900] * 6, lower=100, upper=200, absolute="yes"), "warning")
    with pytest.raises(FishwheelError, match="generation length"):
        rated([900] * 6, generation=None)


def test_benchmarks_from_a_least_squares_curve():
    broods, status = simulated_broods(2), METHODS["rapid-status"]
    curve = run_method("ricker", [broods])
    fit = next(own for own in curve.tables.values() if own.kind.name == "ricker-fit")
    found = status.run({"escapements": [broods], "fit": [fit]}, status.settings({"generation": 4})).values
    alpha, beta, s_msy = (curve.values[name] for name in ("alpha", "beta", "s_msy"))
    s_gen = brentq(lambda spawners: alpha * spawners * np.exp(-beta * spawners) - s_msy, 0, s_msy)
    assert [found["lower"], found["upper"]] == approx([s_gen, 0.8 * s_msy])
    with pytest.raises(ChoiceNeeded, match="other benchmark"):
        status.run({"escapements": [broods]}, status.settings({"generation": 4, "lower": 5}))


@pytest.mark.parametrize(
    ("unit", "words"),
    [
        ({"generation": [4.5]}, "not a whole number"),
        ({"generation": [0]}, "generation is 0"),
        ({"generation": [4], "lower": [900], "upper": [800]}, "is above the upper"),
        ({"generation": [4], "lower": [0], "upper": [0]}, "cannot be 0"),
        ({"generation": [4], "lower": [900]}, "only one benchmark"),
        ({"generation": [4], "absolute": ["maybe"]}, "Write yes or no"),
    ],
)
def test_a_bad_unit_is_refused_by_its_row(unit, words):
    with pytest.raises(FishwheelError, match=f"row 1.*{words}"):
        rated([900] * 6, table("status-units", stock=["Tarn"], **unit), generation=None)


def simulated(**settings):
    draws = table("posterior-draws", ln_alpha=[1.5] * 100, beta=1e-4, phi=0, sigma=0)
    return run_method("goal-simulation", [draws], {"age": 4, "futures": 100, "years": 200, **settings})


def test_each_harvest_rule_settles_where_the_curve_says():
    result = simulated(goals=[6000], compare_rules=True, rates=[0.5], ramps=[[4000, 9000, 0.6]])
    goal, rate, ramp = by(result.tables["rules"], "rule").values()

    def run(spawners):
        return spawners * np.exp(1.5 - 1e-4 * spawners)

    def left_by_ramp(spawners):
        return run(spawners) * (1 - 0.6 * min((run(spawners) - 4000) / (9000 / 0.4 - 4000), 1)) - spawners

    for row, spawners in ((goal, 6000), (rate, (1.5 + np.log(0.5)) / 1e-4), (ramp, brentq(left_by_ramp, 4000, 15_000))):
        assert [row["mean_escapement"], row["average_yield"]] == approx([spawners, run(spawners) - spawners], 0.01)


def test_the_rules_meet_the_same_random_numbers_as_the_goals():
    noisy = {"forecast_cv": 0.3, "management_cv": 0.2, "years": 20}
    plain, compared = simulated(**noisy), simulated(**noisy, compare_rules=True)
    assert plain.tables["goals"] == compared.tables["goals"]
    assert compared.tables["rules"]["average_yield"][0] == approx(plain.values["best_yield"])
