"""The default forecast: against an independent hindcast of real runs, and on runs with a known truth."""

import numpy as np
import pytest
from pytest import approx

from analysis import FishwheelError, run_method
from analysis.forecast.adaptive.model import filtered
from analysis.forecast.inputs import published_for
from analysis.numerics.summed_forecasts import summed_limits
from analysis.salmon.cycles import cycle_in
from benchmarks.forecast_skill import hindcasts, rows_of
from benchmarks.simulated_predictors import USELESS, only, predicted_runs
from tests.forecast.test_forecast import broods, pink_runs
from tests.helpers import FIELD_FILES, by, needs_field_files, said, table


@needs_field_files
@pytest.mark.filterwarnings("ignore")
def test_it_matches_the_verified_hindcast_of_every_stock_with_one_line():
    """The verified values of stocks with two lines of pink salmon learn their bias and interval from both."""
    folder = FIELD_FILES.parent / "reference" / "forecast-benchmark"
    theirs = {(row["stock"], int(row["year"])): row for row in rows_of(folder / "verified" / "recipe_hindcast.csv")}
    ours = {(stock, row["year"]): row for stock, row in hindcasts(folder, "adaptive")}
    assert set(ours) == set(theirs)
    for key in (key for key in ours if "pink" not in key[0] or "Puget" in key[0]):
        for name in ("forecast", "lower", "upper"):
            assert ours[key][name] == approx(float(theirs[key][name]), rel=0.001, abs=1), key


def test_a_filters_surprises_in_another_series_give_its_forecast_with_that_series_taken_out():
    rng = np.random.default_rng(1)
    logs, family, other = rng.normal(8, 1, (20, 2)), rng.normal(size=(20, 2, 3)), rng.normal(size=(20, 2, 1))
    logs[7, 0] = np.nan
    bank, adjusted = filtered(logs, family, other), filtered(logs - 0.7 * other[..., 0], family, other)
    assert bank.predicted + 0.7 * bank.surprises[..., 0] == approx(adjusted.predicted + 0.7 * other[..., 0])


@pytest.mark.parametrize("aged", [False, True])
def test_a_strong_predictor_helps_and_useless_ones_do_no_harm(aged):
    errors = []
    for seed in range(8):
        runs, predictors = predicted_runs(np.random.default_rng(seed), aged)
        sets = ([], [only(predictors, "Smolts", *USELESS)], [only(predictors, *USELESS)])
        errors.append([run_method("forecast", [runs, *own]).values["log_error"] for own in sets])
    plain, aided, burdened = np.mean(errors, axis=0)
    assert aided < 0.6 * plain
    assert burdened < 1.05 * plain


def test_two_predictors_are_found_at_their_lags_and_said_to_be_used():
    runs, predictors = predicted_runs(np.random.default_rng(1), False, 45, second=-0.4)
    result = run_method("forecast", [runs, predictors])
    rows = by(result.tables["predictors"], "name")
    assert [rows[name]["lag"] for name in ("Smolts", "SST")] == [
        "1 year before the return",
        "2 years before the return",
    ]
    assert [rows[name]["relation"] for name in ("Smolts", "SST")] == ["positive", "negative"]
    assert all(rows[name]["log_error"] < rows[name]["log_error_without"] for name in ("Smolts", "SST"))
    assert "uses Smolts of 1 year before the return" in said(result, "note")
    assert "does not use Flow, PDO and Rain" in said(result, "note")


def test_a_useful_predictor_that_is_late_is_named_and_the_forecast_goes_on_without_it():
    runs, predictors = predicted_runs(np.random.default_rng(2), False)
    smolts = only(predictors, "Smolts")
    result = run_method("forecast", [runs, smolts.take(row.index for row in smolts if row["year"] < runs.years[-1])])
    assert "Smolts helped the last forecast, but the value that 2015 needs is not known" in said(result, "warning")
    assert result.values["forecast"] == approx(run_method("forecast", [runs]).values["forecast"], rel=0.05)


def test_a_predictor_that_starts_late_and_has_gaps_still_helps():
    runs, predictors = predicted_runs(np.random.default_rng(3), False, 50)
    smolts = only(predictors, "Smolts")
    patchy = smolts.take(row.index for row in smolts if row["year"] > 1995 and row["year"] % 7)
    aided, plain = (run_method("forecast", own).values["log_error"] for own in ([runs, patchy], [runs]))
    assert aided < 0.7 * plain


def test_a_cyclic_stock_with_no_ages_is_warned_of_and_its_remedy_follows_the_cycle():
    fish = np.resize([200_000, 20_000, 1500, 3000], 42) * np.random.default_rng(1).lognormal(0, 0.3, 42)
    runs = table("run-estimates", year=range(1980, 2022), run=fish)
    (message,) = (own for own in run_method("forecast", [runs]).messages if "cyclic" in own.finding)
    assert (message.level, "2022 is on the weakest line" in message.finding) == ("warning", True)
    assert run_method("forecast", [runs], dict(message.remedy.settings)).values["forecast"] == approx(1500, rel=0.5)


def test_few_steady_stocks_are_called_cyclic():
    rng = np.random.default_rng(1)
    assert np.mean([bool(cycle_in(rng.lognormal(9, 0.9, 30))) for _ in range(400)]) < 0.02


def test_a_blend_is_a_weighted_geometric_mean_in_every_year_that_has_both():
    plain = run_method("forecast", [broods(1)])
    published = table("past-forecasts", year=[2009, 2011], forecast=[4000, 9000])
    blend = run_method("forecast", [broods(1), published], {"blend": 0.25})
    assert blend.values["forecast"] == approx(plain.values["forecast"] ** 0.75 * 9000**0.25)
    before, after = (by(own.tables["hindcast"]) for own in (plain, blend))
    assert after[2009]["forecast"] == approx(before[2009]["forecast"] ** 0.75 * 4000**0.25)
    assert after[2010]["forecast"] == before[2010]["forecast"]
    assert run_method("forecast", [broods(1)], {"blend": 1, "other_forecast": 7000}).values["forecast"] == approx(7000)
    with pytest.raises(FishwheelError, match="no published forecast of 2011"):
        run_method("forecast", [broods(1)], {"blend": 0.5})


def test_the_mean_is_that_of_the_runs():
    rng, ratios = np.random.default_rng(1), []
    for _ in range(20):
        runs = table("run-estimates", year=range(1950, 2020), run=rng.lognormal(9, 0.6, 70))
        values = run_method("forecast", [runs], {"hindcast_from": 2019}).values
        ratios.append(values["mean"] / values["forecast"])
    assert np.mean(ratios) == approx(np.exp(0.6**2 / 2), abs=0.06)


def test_the_hindcast_of_pink_salmon_has_both_lines_each_from_its_own_runs():
    runs = pink_runs(0.1)
    both, even = (run_method("forecast", [runs], {"age_at_return": 2, "year": year}) for year in (None, 2026))
    assert by(both.tables["hindcast"])[2024]["forecast"] == by(even.tables["hindcast"])[2024]["forecast"]
    assert {2022, 2023} <= set(both.tables["hindcast"]["year"])


@pytest.mark.parametrize("shared", [0, 0.8])
def test_the_interval_of_a_total_allows_for_errors_that_stocks_share(shared):
    rng, medians = np.random.default_rng(1), np.array([5000.0, 3000, 2000, 4000])
    errors = 0.4 * (shared**0.5 * rng.normal(size=(20_000, 1)) + (1 - shared) ** 0.5 * rng.normal(size=(20_000, 4)))
    limits = summed_limits(medians, medians * np.exp(0.4 * 1.2816), errors[:300], 0.8)
    assert limits == approx(np.quantile(np.exp(errors) @ medians, [0.1, 0.9]), rel=0.02)


@pytest.mark.parametrize(
    ("stock", "forecast"), [("Naknek-Kvichak", 3), ("Kvichak River", 1), ("Naknek Kvichak Bay", None)]
)
def test_a_published_forecast_is_the_stocks_own_or_none(stock, forecast):
    published = table("past-forecasts", year=2020, stock=["Kvichak", "Naknek", "Naknek-Kvichak"], forecast=[1, 2, 3])
    assert published_for(published, "", stock)[0].get(2020) == forecast


def test_a_late_escapement_neither_spoils_a_cyclic_forecast_nor_changes_its_past():
    fish = np.resize([200_000, 20_000, 1500, 3000], 42) * np.random.default_rng(1).lognormal(0, 0.3, 42)
    late = table("runs", year=range(1980, 2022), run=fish, escapement=[*[None] * 41, fish[-1] / 2])
    plain = table("run-estimates", year=range(1980, 2022), run=fish)
    ours, theirs = (run_method("forecast", [own], {"age_at_return": 4}).values for own in (late, plain))
    assert ours == approx(theirs)


def test_strays_in_the_off_year_do_not_join_a_line_of_pink_salmon():
    years, fish = [*range(1985, 2024, 2), 2022], [*np.random.default_rng(1).lognormal(14, 0.4, 20), 12]
    result = run_method("forecast", [table("run-estimates", year=years, run=fish)])
    assert (result.values["year"], result.values["upper"] < 5e6) == (2025, True)
    assert "those of 2022 were left out" in said(result, "warning")


def test_an_untested_blend_and_a_wild_predictor_are_warned_of():
    assert "no record here" in said(
        run_method("forecast", [broods(1)], {"blend": 0.5, "other_forecast": 9e4}), "warning"
    )
    runs, predictors = predicted_runs(np.random.default_rng(2), False)
    smolts = only(predictors, "Smolts")
    wild = smolts.with_values({(row.index, "value"): 5e6 for row in smolts if row["year"] == 2014})
    assert "far outside its past ones" in said(run_method("forecast", [runs, wild]), "warning")
    assert not said(run_method("forecast", [runs, smolts]), "warning")
