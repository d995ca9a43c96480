"""The hierarchical Ricker against JAGS and the Pacific Salmon Foundation, and the rapid status against DFO."""

from functools import cache

import pytest
from pytest import approx

from analysis import read_tables, run_method
from tests.helpers import ROOT, by, example, expected, results_of, said

FOLDER = ROOT / "tests" / "published" / "many-stocks"


@cache
def skeena(priors):
    tables = [data.table for data in example("skeena")[0].datasets.values()]
    return run_method("hierarchical-ricker", tables, {"priors": priors, "level": 0.95, "upper_share": 1})


@cache
def statuses():
    tables = [table for name in ("status_series", "status_units") for table in read_tables(FOLDER / f"{name}.csv")]
    found = run_method("rapid-status", tables).tables
    pairs = zip(found["status"].records(), found["trends"].records(), strict=True)
    return {(row["stock"], row["year"]): row | trends for row, trends in pairs}


@pytest.mark.parametrize("priors", ["default", "foundation"])
def test_the_posterior_is_that_of_jags(priors):
    result, (region,) = skeena(priors), expected("many-stocks", f"hierarchy_{priors}_shared")
    for name in ("mu", "tau"):
        for ours, theirs in (("", "median"), ("_lower", "q025"), ("_upper", "q975")):
            assert result.values[name + ours] == approx(region[f"{name}_{theirs}"], abs=0.04)
    stocks, parameters, chances = (by(result.tables[name], "stock") for name in ("stocks", "parameters", "status"))
    for row in expected("many-stocks", f"hierarchy_{priors}"):
        name = row["stock"]
        assert stocks[name]["broods"] == row["broods"]
        assert parameters[name]["ln_alpha"] == approx(row["ln_alpha_median"], abs=0.04)
        assert parameters[name]["sigma"] == approx(row["sigma_median"], abs=0.04)
        assert [stocks[name]["s_gen"], stocks[name]["s_msy"]] == approx(
            [row["s_gen_median"], row["s_msy_median"]], 0.05
        )
        if name in chances:
            ours = [100 * chances[name][zone] for zone in ("red", "green")]
            assert ours == approx([row["red_percent"], row["green_percent_at_100"]], abs=4)


def test_the_foundations_priors_give_its_published_chances():
    chances = by(skeena("foundation").tables["status"], "stock")
    published = [row for row in expected("many-stocks", "published_benchmarks") if row["red_percent"] is not None]
    assert len(published) > 15
    for row in published:
        for zone in ("red", "amber", "green"):
            assert 100 * chances[row["stock"]][zone] == approx(row[f"{zone}_percent"], abs=4)


def test_it_says_when_the_capacity_prior_decides_the_status():
    assert "Morice/Atna (red with it, green without)" in said(skeena("foundation"), "warning")
    assert "Morice/Atna (" not in said(skeena("default"), "warning")


def test_a_stock_has_one_s_msy_in_the_shared_fit_its_own_curve_and_its_benchmarks():
    results = results_of("skeena")
    shared = by(results["hierarchical-ricker"].tables["stocks"], "stock")["Lakelse"]
    curve, status = results["lakelse-shared-curve"].values, results["lakelse-rapid-status"].values
    assert [curve["s_gen"], curve["s_msy"]] == approx([shared["s_gen"], shared["s_msy"]], 1e-9)
    assert [status["lower"], status["upper"]] == approx([shared["s_gen"], 0.8 * shared["s_msy"]], 1e-9)


def test_all_126_published_statuses():
    published = expected("many-stocks", "published_status")
    assert sum(row["status"] is not None for row in published) == 126
    for row in published:
        ours = statuses()[row["stock"], row["year"]]
        assert (ours["status"], ours["confidence"]) == (row["status"], row["confidence"])


def test_the_metrics():
    percents = {"long_term_trend": "long_term_percent", "short_term_trend": "percent_change"}
    for row in expected("many-stocks", "status"):
        ours = statuses()[row["stock"], row["year"]]
        assert ours["generational_mean"] == (row["generational_mean"] and approx(row["generational_mean"], 1e-6))
        for name, theirs in (percents | {"chance_of_decline": "chance_of_decline"}).items():
            assert (ours[name] and 100 * ours[name]) == (row[theirs] and approx(row[theirs], 1e-6))


@pytest.mark.parametrize("upper", [50, 75])
def test_percentile_benchmarks(upper):
    settings = {"generation": 3, "benchmarks": "percentiles", "upper_percentile": upper / 100}
    ours = by(
        run_method("rapid-status", read_tables(FOLDER / "percentile_series.csv"), settings).tables["latest"], "stock"
    )
    for row in expected("many-stocks", "percentiles"):
        found = [ours[row["stock"]][end] for end in ("lower", "upper")]
        assert found == approx([row["percentile_25"], row[f"percentile_{upper}"]], abs=1)
