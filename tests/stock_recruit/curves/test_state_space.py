"""The state-space model on a table of runs."""

import numpy as np
import pytest
from pytest import approx

from analysis import FishwheelError, run_method
from analysis.stock_recruit.curves.state_space import sampling
from analysis.stock_recruit.curves.state_space.data import read
from analysis.stock_recruit.curves.state_space.model import Calendar
from analysis.stock_recruit.curves.state_space.settings import StateSpaceSettings
from benchmarks.simulated import aged_stock
from tests.helpers import by, results_of, said, table


def test_an_index_informs_the_years_with_no_escapement():
    runs = aged_stock(np.random.default_rng(4), 25, cv=0.05)[0]
    index = table("counts", year=runs["year"], site="Air", count=runs.numbers("escapement") / 7)
    hidden = runs.with_values({(row, "escapement"): None for row in (22, 23, 24)})
    result = run_method("state-space", [hidden, index], {"indices": "Air=0.05", "effective_draws": 200})
    assert result.tables["runs"]["escapement"][-3:] == approx(runs["escapement"][-3:], rel=0.1)
    assert "unknown in 2002–2004" in said(result)


def test_each_unlisted_index_is_named_and_offered_unless_the_escapements_repeat_it():
    runs = aged_stock(np.random.default_rng(4), 20)[0]
    fish, scatter = runs.numbers("escapement"), np.exp(np.resize([0.3, -0.3], 20))
    counts = [
        table("counts", year=runs["year"], site=site, count=own)
        for site, own in (("Air", fish / 7 * scatter), ("Foot", fish / 3 / scatter), ("Weir", fish))
    ]
    result = run_method("state-space", [runs, *counts], {"indices": "Foot=0.2", "most_draws": 50})
    (message,) = (own for own in result.messages if "had no part" in own.finding)
    assert ("fit: Air." in message.finding, message.level, message.local) == (True, "warning", False)
    cv = np.sqrt(np.expm1(0.09 * 20 / 19))
    assert message.remedy.settings == (("indices", (("Foot", 0.2), ("Air", approx(cv, abs=0.005)))),)
    assert "already rest on it: Weir" in said(result, "note")


def test_an_index_with_no_scale_or_with_zeros_is_doubted():
    runs = aged_stock(np.random.default_rng(4), 20)[0].with_values({(row, "escapement"): None for row in range(4)})
    tables = {"runs": runs, "counts": table("counts", year=range(1980, 1984), site="Air", count=[5, 0, 7, 9])}
    words = said(run_method("state-space", list(tables.values()), {"indices": "Air=0.3", "most_draws": 50}), "warning")
    assert "Air was left out in 1981" in words
    assert "No year ties Air" in words


def test_a_closed_fishery_took_no_fish_and_an_unknown_harvest_is_estimated():
    runs = aged_stock(np.random.default_rng(4), 20, cv=0.05)[0]
    closed = {(5, "harvest"): 0, (5, "escapement"): runs["escapement"][5] + runs["harvest"][5]}
    blank = {(row, "harvest"): None for row in (7, 9, 11, 13, 15)}
    fitted = by(run_method("state-space", [runs.with_values(closed | blank)], {"effective_draws": 200}).tables["runs"])
    assert (fitted[1985]["harvest_upper"], fitted[1985]["run"]) == (0, fitted[1985]["escapement"])
    limits = {row: [fitted[1980 + row][f"harvest_{end}"] for end in ("lower", "upper")] for row, _ in blank}
    assert sum(0 < lower < runs["harvest"][row] < upper for row, (lower, upper) in limits.items()) >= 3  # 90% intervals


def test_a_closed_year_is_not_pulled_down_by_the_prior_on_harvest_rates():
    """With a known catch H, a uniform harvest rate weights ln S by U(1 − U), whose log has a slope of −1 as H → 0."""
    runs, options, slopes = aged_stock(np.random.default_rng(4), 20)[0], StateSpaceSettings(), []
    trace = 1e-4 * np.exp(np.log(runs.numbers("escapement")).mean())
    for harvest in (0, trace):
        density = Calendar(read({"runs": runs.with_values({(5, "harvest"): harvest})}, options)[0], options)
        x = density.guess()[:, np.newaxis]
        (spawners,) = np.flatnonzero(np.isclose(x, density.state(x).passage[1, 5, 0], rtol=1e-12))
        slopes.append(density(x, False)[1][spawners, 0])
    assert slopes[1] - slopes[0] == approx(-1, abs=0.01)


def test_an_unconverged_fit_gives_no_reference_points():
    result = run_method(
        "state-space", [aged_stock(np.random.default_rng(4), 20)[0]], {"most_draws": 50, "effective_draws": 5000}
    )
    assert (result.headlines[0].text, result.values["s_msy"], len(result.tables["posterior"])) == (
        "Not converged",
        None,
        0,
    )
    assert "has not converged" in said(result, "warning")


def test_missing_cvs_and_short_series_name_what_would_suit():
    runs = aged_stock(np.random.default_rng(4), 20)[0]
    with pytest.raises(FishwheelError, match=r"no escapement CV for 1982.*Bayesian curve"):
        run_method("state-space", [runs.with_values({(2, "escapement_cv"): None})])
    with pytest.raises(FishwheelError, match="percentile or risk"):
        run_method("state-space", [runs], {"last_year": 1990})


def test_cvs_come_from_the_step_before():
    results = results_of("moses-point")
    runs = results["runs"].tables["runs"].where("stock", "Tubutulik")
    filled = next(row for row in results["infill"].tables["estimates"] if row["se"])
    row = by(runs)[filled["year"]]
    assert row["escapement_cv"] == approx(filled["se"] / row["escapement"])
    wild = results_of("kotzebue")["runs"].tables["runs"]
    ages = table("ages", year=range(1962, 1966), age_4=60, age_5=40)
    assert read({"runs": wild, "ages": ages}, StateSpaceSettings())[0].series[0].cv == approx(wild["escapement_cv"])


@pytest.mark.parametrize(
    ("changes", "words"), [({(10, "escapement"): 1e12}, "1990 is over 20 times"), ({(10, "age_4"): None}, "1990")]
)
def test_the_state_space_model_doubts_odd_data(changes, words):
    runs = aged_stock(np.random.default_rng(3))[0].with_values(changes)
    assert any(words in m.text for m in read({"runs": runs}, StateSpaceSettings())[1] if m.level == "warning")


def test_a_quick_try_that_is_given_up_is_followed_by_a_thorough_one(monkeypatch):
    monkeypatch.setattr(sampling, "_is_stuck", lambda found: True)
    result = run_method("state-space", [aged_stock(np.random.default_rng(4), 20)[0]], {"effective_draws": 2500})
    assert result.values["converged"] and result.values["min_ess"] >= 2500
