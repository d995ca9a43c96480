"""Clark (2001), from the survey counts to the goals."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from analysis import run_method, run_study
from tests.helpers import by, column, expected, said, table

STOCKS = ("kwiniuk", "tubutulik")
BROOD_TABLES = {"kwiniuk": "table09_brood_kwiniuk", "tubutulik": "table10_brood_tubutulik"}
AGES = ("age_3", "age_4", "age_5", "age_6")


def rows(name):
    return expected("moses-point", name)


def published_fit(stock, first, last, **settings):
    broods = rows(BROOD_TABLES[stock])
    data = table(
        "spawner-recruit",
        brood_year=column(broods, "brood_year"),
        spawners=column(broods, "escapement"),
        recruits=column(broods, "recruits"),
    )
    return run_method("ricker", [data], {"first_brood": first, "last_brood": last, **settings})


def test_the_whole_chain_gives_the_published_s_msy(moses_results):
    assert moses_results["kwiniuk-ricker"].values["s_msy"] == approx(12_839, abs=2)
    assert moses_results["tubutulik-ricker"].values["s_msy"] == approx(10_426, abs=2)


def test_visibility(moses, moses_results):
    assert moses_results["visibility"].tables["visibility"]["visibility"] == (0.789, 0.594, 0.247)
    ours = run_study(moses.with_settings("visibility", {"decimals": ""}))["visibility"].tables["visibility"]
    theirs = rows("visibility")
    assert ours["visibility"] == approx(column(theirs, "visibility"), abs=0.00001)
    assert ours["visibility_se"] == approx(column(theirs, "visibility_se"), abs=0.00001)
    assert 100 * ours.numbers("error") == approx(column(theirs, "mape"), abs=0.01)
    assert 100 * ours.numbers("loo_error") == approx(column(theirs, "loo_mape"), abs=0.01)


def test_dropped_calibration_surveys_keep_their_reasons(moses_results):
    dropped = moses_results["visibility"].tables["dropped"]
    assert [day.year for day in dropped["date"]] == [1976, 1977, 1978]
    assert dropped["reason"][1:] == ("No rating", "Summing error in the record")


def test_table_2_expansions(moses_results):
    ours = moses_results["expansion"].tables["expansions"]
    theirs = sorted(rows("table02_expansion"), key=lambda row: row["date"])
    assert ours["inriver_run"] == approx(column(theirs, "inriver_run"), abs=1)
    assert "6 Jul 1985) were expanded up to 4.3 times" in said(moses_results["expansion"], "warning")


def test_repeat_surveys(moses_results):
    result = moses_results["expansion"]
    assert [100 * cv for cv in result.tables["estimates"]["cv"] if cv] == approx(
        [12.3, 17.5, 11.1, 33.2, 24.2], abs=0.1
    )
    assert 100 * result.values["mean_cv"] == approx(19.7, abs=0.1)
    assert result.tables["estimates"]["se"] == approx(column(rows("annual_survey_estimates"), "standard_error"))


def test_infill(moses_results):
    recipe = moses_results["infill"].tables["estimates"].recipe
    result = recipe.run_again(recipe.given, replace(recipe.settings, growing_scatter=False))
    assert result.tables["estimates"]["count"] == moses_results["infill"].tables["estimates"]["count"]
    wanted = {"intercept": -2192.29, "slope": 0.868686, "r": 0.62575, "error": 1.0719, "loo_error": 1.15686}
    assert {name: result.values[name] for name in wanted} == approx(wanted, rel=0.0001)
    ours = by(result.tables["estimates"])
    for row in rows("infill"):
        filled = row["surveyed_run"] is None
        assert bool(ours[row["year"]].cell("count").marks) == filled
        if filled:
            assert (ours[row["year"]]["count"], ours[row["year"]]["se"]) == approx(
                (row["predicted"], row["prediction_se"])
            )


@pytest.mark.parametrize(("stock", "exploitation"), [("kwiniuk", 30.29), ("tubutulik", 32.34)])
def test_runs(moses_results, stock, exploitation):
    ours, theirs = moses_results["runs"].tables[f"runs_{stock}"], rows(f"run_{stock}")
    assert ours["escapement"] == approx(column(theirs, "escapement"))
    assert ours["run"] == approx(column(theirs, "total_run"))
    assert 100 * np.nanmean(ours.numbers("exploitation")) == approx(exploitation, abs=0.01)


def test_filled_years_are_marked_in_every_later_table(moses_results):
    filled = {1965, 1967, 1968, 1989, 1994, 1999, 2000}
    for step, name, year, value in [
        ("runs", "runs_tubutulik", "year", "escapement"),
        ("tubutulik-broods", "broods", "brood_year", "spawners"),
        ("tubutulik-goal", "status", "year", "escapement"),
    ]:
        assert {row[year] for row in moses_results[step].tables[name] if row.cell(value).marks} == filled


@pytest.mark.parametrize("stock", STOCKS)
def test_brood_tables_differ_from_the_report_only_by_its_slips(moses_results, stock):
    ours = by(moses_results[f"{stock}-broods"].tables["broods"], "brood_year")
    for row in rows(BROOD_TABLES[stock]):
        for age in range(3, 7):
            slipped = row["brood_year"] + age in (1984, 1999, 2000, 2001)
            assert ours[row["brood_year"]][f"age_{age}"] == approx(row[f"age{age}"], abs=35 if slipped else 2)


@pytest.mark.parametrize("stock", STOCKS)
def test_the_reports_slips_as_inputs_give_tables_9_and_10(moses, stock):
    """Its mean ages skip one zero and so add to 100.04%, and its age-6 mean is that of no catch in 1965-67."""
    harvest, ages = moses.datasets["harvest"].table, moses.datasets["ages"].table
    study = moses.with_table("harvest", harvest.with_values({(row, "harvest"): 0 for row in range(3)}))
    runs = run_study(study)["runs"].tables["runs"].where("stock", stock.title())
    mean = {age: ages.numbers(age).mean() for age in AGES} | {"age_6": ages.numbers("age_6").sum() / 32}
    unsampled = (1984, 1999, 2000)
    for year in unsampled:
        ages = ages.with_values({(len(ages), name): value for name, value in {"year": year, **mean}.items()})
    inflated = [row["run"] * (sum(mean.values()) / 100 if row["year"] in unsampled else 1) for row in runs]
    altered = table("runs", year=runs["year"], escapement=runs["escapement"], run=inflated)
    ours = by(run_method("brood-table", [altered, ages], {"oldest_age": "run-years"}).tables["broods"], "brood_year")
    for row in rows(BROOD_TABLES[stock]):
        found = [ours[row["brood_year"]][name] for name in ("spawners", *AGES, "recruits")]
        assert found == approx([row[n] for n in ("escapement", "age3", "age4", "age5", "age6", "recruits")], abs=2)


def test_the_default_completes_the_last_brood_from_complete_broods(moses):
    results = run_study(moses.with_settings("kwiniuk-broods", {"oldest_age": "complete-broods"}))
    assert by(results["kwiniuk-broods"].tables["broods"], "brood_year")[1995]["age_6"] == approx(437.15, abs=0.1)


@pytest.mark.parametrize("row", rows("ricker"), ids=lambda row: f"{row['stock']}-{row['period']}")
def test_ricker(row):
    ours = published_fit(row["stock"], row["first"], row["last"]).values
    same = ("n", "ln_alpha", "ln_alpha_se", "alpha", "beta", "beta_se", "adjusted_r2", "p_value", "durbin_watson")
    assert [ours[name] for name in (*same, "contrast")] == approx([row[name] for name in (*same, "contrast")], rel=1e-4)
    in_fish = {"s_msy": "s_msy", "s_msy_hilborn": "s_msy_hilborn", "msy": "msy", "s_eq": "replacement"}
    in_fish |= {"s_max": "s_max", "goal_lower": "range_lower", "goal_upper": "range_upper"}
    assert [ours[name] for name in in_fish] == approx([row[name] for name in in_fish.values()], abs=2)
    assert 100 * ours["u_msy"] == approx(row["u_msy_percent"], abs=0.05)
    uncorrected = published_fit(row["stock"], row["first"], row["last"], bias_correction=False).values
    assert uncorrected["s_msy"] == approx(row["s_msy_uncorrected"], abs=2)


@pytest.mark.parametrize(
    "name",
    [
        "table11_residuals_kwiniuk_1965_1995",
        "table12_residuals_tubutulik_1965_1995",
        "table13_residuals_kwiniuk_1980_1995",
        "table14_residuals_tubutulik_1983_1995",
    ],
)
def test_residual_tables(name):
    ours = published_fit(*name.split("_")[2:]).tables["residuals"]
    assert ours["residual"] == approx(column(rows(name), "residual"), abs=3)
    assert ours["predicted"] == approx(column(rows(name), "predicted_recruits"), abs=3)


@pytest.mark.parametrize(("stock", "first", "lag_1"), [("kwiniuk", 1980, 0.239), ("tubutulik", 1983, -0.211)])
def test_autocorrelation(stock, first, lag_1):
    ours = published_fit(stock, first, 1995).tables["autocorrelation"]
    theirs = [r for r in rows("acf_pacf") if (r["stock"], r["period"], r["series"]) == (stock, "late", "log_residual")]
    lags = min(len(ours), len(theirs))
    assert lags >= 5
    assert ours["acf"][0] == approx(lag_1, abs=0.001)
    for name in ("acf", "pacf"):
        assert ours[name][:lags] == approx(column(theirs, name)[:lags], abs=0.001)


@pytest.mark.parametrize(
    ("stock", "ranges"),
    [
        ("kwiniuk", [(12_600, 12_900), (1320, 1570), (10_350, 10_900), (14_850, 15_700)]),
        ("tubutulik", [(9750, 10_250), (2100, 2700), (5450, 6750), (13_300, 14_400)]),
    ],
)
def test_bootstrap(moses_results, stock, ranges):
    recipe = moses_results[f"{stock}-ricker"].tables["fit"].recipe
    settings = recipe.method.settings({**moses_results[f"{stock}-ricker"].settings, "bootstrap": "independent"})
    values = recipe.method.run(recipe.given, settings, stock=recipe.stock, seed=recipe.seed).values
    for name, (low, high) in zip(("mean", "sd", "lower", "upper"), ranges, strict=True):
        assert low <= values[f"s_msy_{name}"] <= high


@pytest.mark.parametrize(("stock", "classes"), [("kwiniuk", [2, 10, 9]), ("tubutulik", [6, 5, 7])])
def test_table_17_status(moses_results, stock, classes):
    result = moses_results[f"{stock}-goal"]
    theirs = {row["year"]: row["status"] for row in rows("table17_status") if row["stock"] == stock}
    assert {year: by(result.tables["status"])[year]["status"] for year in theirs} == theirs
    assert [result.values[name] for name in ("below", "within", "above")] == classes


def test_the_1993_survey_as_it_was_printed(moses):
    surveys = moses.datasets["tubutulik-surveys"].table
    printed = surveys.with_values({(surveys["date"].index(date(1993, 7, 13)), "rating"): 1})
    results = run_study(moses.with_table("tubutulik-surveys", printed))
    year = by(results["tubutulik-goal"].tables["status"])[1993]
    assert (year["escapement"], year["status"]) == (approx(6303, abs=1), "below")
    assert results["tubutulik-ricker"].values["s_msy"] == approx(10_329, abs=2)
    assert "13 July 1993" in moses.notes
