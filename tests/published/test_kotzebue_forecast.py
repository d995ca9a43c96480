"""Bird (1982), to 0.01%."""

import pytest
from pytest import approx

from analysis import run_method
from analysis.salmon.ages import ages_in
from tests.helpers import column, example, expected, results_of, table

NAME = "kotzebue-forecast"


def rows(name, **wanted):
    return [row for row in expected(NAME, name) if all(row[key] == value for key, value in wanted.items())]


def near(values):
    return tuple(value and approx(value, rel=1e-4) for value in values)


def rerun(runs=None, more=(), **changes):
    study = example(NAME)[0]
    tables = {key: data.table for key, data in study.datasets.items()} | ({"runs": runs} if runs else {}) | dict(more)
    return run_method("survival-forecast", list(tables.values()), results_of(NAME)["forecast-1982"].settings | changes)


@pytest.mark.parametrize(("year", "published"), [(1981, 940_257), (1982, 628_896)])
def test_the_forecasts(year, published):
    result, theirs = results_of(NAME)[f"forecast-{year}"], rows("forecasts", case="inputs", return_year=year)
    assert result.values["forecast"] == approx(published, rel=0.002)
    ours = result.tables["by_age"]
    names = {
        "forecast": "forecast",
        "survival": "survival_pct",
        "lower": "low80",
        "upper": "high80",
        "intercept": "intercept",
        "r2": "r2",
    }
    for name, their_name in names.items():
        assert ours[name] == near(column(theirs, their_name))
    assert ours["all_kept"] == approx(
        column(rows("forecasts", case="inputs_no_exclusions", return_year=year), "forecast"), rel=1e-4
    )


def test_eggs_and_survival():
    tables = results_of(NAME)["forecast-1982"].tables
    assert tables["returns"]["eggs"] == approx(column(rows("spawners_and_eggs"), "eggs"), rel=1e-4)
    for age in (3, 4, 5):
        assert tables["survival"][f"age_{age}"] == near(column(rows("survival_by_brood"), f"age{age}_pct"))


def test_the_hindcasts():
    theirs = [row for row in rows("hindcasts", case="inputs") if row["actual_pct"]]
    ours, earlier = (results_of(NAME)[f"forecast-{year}"].tables["hindcast"] for year in (1982, 1981))
    assert ours["brood_year"] == tuple(column(theirs, "brood_forecast"))
    for name, their_name in (("forecast", "forecast_pct"), ("actual", "actual_pct"), ("r", "r")):
        assert ours[name] == approx(column(theirs, their_name), rel=1e-4)
    assert earlier["latest"] == approx(
        [r["forecast_1981_pct"] for r in theirs if r["brood_forecast"] + r["age"] < 1981], rel=1e-4
    )
    errors = results_of(NAME)["forecast-1982"].tables["errors"]
    for name in ("mean", "sd", "mape"):
        assert errors.numbers(name) * 100 == approx(
            column(rows("hindcast_errors", case="inputs"), f"{name}_pct"), rel=1e-4
        )


def test_calibrating_the_observed_escapements():
    observed = rows("table01_observed")
    harvest = [row["commercial_catch"] + (row["subsistence_catch"] or 0) for row in observed]
    runs = table("runs", year=column(observed, "year"), escapement=column(observed, "escapement"), harvest=harvest)
    aerial = [row["year"] for row in observed if row["escapement_basis"] == "aerial"]
    ours = rerun(runs, ratio=1.283, calibrated_years=list(map(int, aerial))).tables["by_age"]["forecast"]
    assert ours == approx(column(rows("forecasts", case="observed_ratio_only", return_year=1982), "forecast"), rel=1e-4)


def test_fecundity_by_age():
    ages = example(NAME)[0].datasets["ages"].table
    both = table("ages", year=ages["year"], source="Catch", **{age: ages[age] for age in ages_in(ages)})
    females = table("ages", year=ages["year"], source="Females", age_3=1, age_4=2, age_5=1)
    sources = {"age_source": "Catch", "female_source": "Females", "fecundity_by_age": "3=3000; 4=3200; 5=3800"}
    returns = rerun(more={"ages": type(ages).stack([both, females])}, **sources).tables["returns"]
    assert returns["eggs"] == approx(returns.numbers("females") * 3300)
