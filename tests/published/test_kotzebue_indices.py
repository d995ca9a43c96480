"""Eggers and Clark (2006), steps 1 to 6. Closed forms agree to 0.01%."""

import pytest
from pytest import approx

from analysis import run_study
from tests.helpers import by, column, example, expected, results_of, said

RIVERS = ("noatak", "upper_kobuk", "lower_kobuk")


def rows(name):
    return expected("kotzebue", name)


def key(name):
    return name.lower().replace(" ", "_")


def rerun(step, **settings):
    study = example("kotzebue")[0]
    for other in study.downstream(step) - {step}:
        study = study.without(other)
    return run_study(study.with_settings(step, settings))[step]


@pytest.mark.parametrize(
    ("rule", "name"),
    [("regression", "origin_regression"), ("ratio-of-sums", "ratio_of_sums"), ("mean-of-ratios", "mean_of_ratios")],
)
def test_area_shares(rule, name):
    ours = {key(row["site"]): row["share"] for row in rerun("areas", shares=rule).tables["shares"]}
    assert ours == approx({row["area"]: row[name] for row in rows("area_shares")}, rel=1e-4)


def test_table_4_correlations():
    ours = sorted((row["share"], row["r"]) for row in results_of("kotzebue")["areas"].tables["errors"])
    for row in rows("proportion_hindcast"):
        assert (row["proportion"], row["r"]) in [approx(pair, rel=1e-4) for pair in ours]


def test_regressions_between_groups():
    ours = {
        (key(row["site"]), key(row["donor"])): row for row in results_of("kotzebue")["indices"].tables["regressions"]
    }
    for row in rows("infill_regressions"):
        found = [ours[row["target"], row["donor"]][name] for name in ("years", "intercept", "slope", "r2", "p_value")]
        assert found == approx([row[name] for name in ("n_years", "intercept", "slope", "r2", "p")], rel=1e-4)


@pytest.mark.parametrize("river", RIVERS)
def test_indices_and_how_each_was_got(river):
    ours = results_of("kotzebue")["indices"].tables["by_year"]
    for row, theirs in zip(ours, rows("indices"), strict=True):
        assert row[river] == (theirs[river] and approx(theirs[river], rel=1e-4))
        mark, method = key("".join(row.cell(river).marks)), theirs[f"{river}_method"] or "sum"
        assert {"sum": mark == "", "proportion": "share" in mark}.get(
            method, f"regression_on_{method.partition(':')[2]}" in mark
        )


def test_the_1982_fill_is_below_its_partial_count():
    assert "Upper Kobuk in 1982 (9,523) is below the 11,433" in said(results_of("kotzebue")["indices"], "warning")


def test_subsistence():
    result = results_of("kotzebue")["subsistence-fill"]
    assert result.values["correction"] == approx(8.8148611, rel=1e-4)
    for village in ("noorvik", "kiana", "ambler", "shungnak", "kobuk", "noatak", "kotzebue"):
        assert result.tables["by_year"][f"{village}_harvest"] == approx(column(rows("subsistence"), village), rel=1e-4)


@pytest.mark.parametrize("estimator", ["chapman", "minus-one"])
@pytest.mark.parametrize("samples", ["pooled", "subsistence"])
def test_tagging(estimator, samples):
    unused = ["Noatak spawning grounds", "Kobuk spawning grounds"] * (samples == "subsistence")
    ours, theirs = rerun("tags", estimator=estimator, unused_sites=unused).tables["estimates"], rows("mark_recapture")
    assert ours["marked"] == approx(column(theirs, "marked"))
    assert ours["count"] == approx(column(theirs, f"{samples}_{estimator.replace('-', '_')}"), abs=1)


def test_tagging_errors_and_sonar():
    results = results_of("kotzebue")
    assert results["tags"].tables["estimates"]["se"] == approx(
        column(rows("mark_recapture"), "pooled_chapman_se"), rel=1e-4
    )
    sonar = by(results["sonar-escapement"].tables["estimates"])
    assert [sonar[row["year"]]["count"] for row in rows("sonar")] == approx(
        column(rows("sonar"), "wild_escapement"), abs=1
    )
