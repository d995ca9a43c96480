"""Hamazaki and Liller (2015), and the agency's current model. Projects are coded there and named here, so they are
compared in order of size."""

from functools import cache

import pytest
from pytest import approx

from analysis import run_study
from tests.helpers import column, example, expected, results_of, said

CASES = [
    ("kuskokwim-2014", "runs", "strict_"),
    ("kuskokwim-2014", "runs-memo", "as_run_"),
    ("kuskokwim-2023", "runs", ""),
]
each_fit = pytest.mark.parametrize(("name", "step", "prefix"), CASES)


def refit(name, step, change=lambda study: study, **settings):
    study = example(name)[0]
    for other in set(study.steps) - {step}:
        study = study.without(other)
    settings = {"leave_one_out": False, "retrospective": 0, "restricted": False, **settings}
    return run_study(change(study).with_settings(step, settings))[step]


@cache
def as_reported(name, step):
    """With the reports' own SEs, from the inverse Hessian alone."""
    return refit(name, step, leave_one_out=True)


@each_fit
def test_runs_and_limits(name, step, prefix):
    ours, theirs = as_reported(name, step).tables["runs"], expected(name, f"{prefix}run_escapement")
    for quantity in ("run", "escapement"):
        for part in (quantity, f"{quantity}_lower", f"{quantity}_upper"):
            assert ours[part] == approx(column(theirs, part), rel=1e-4)


@each_fit
def test_parameters_and_parts_of_the_likelihood(name, step, prefix):
    result = as_reported(name, step)
    ours = result.tables["parameters"]
    theirs = [row for row in expected(name, f"{prefix}parameters") if not row["parameter"].startswith("run")]
    for part in ("estimate", "lower", "upper"):
        assert sorted(ours[part]) == approx(sorted(column(theirs, part)), rel=1e-3)
    *parts, total = column(expected(name, f"{prefix}nll_components"), "nll_at_optimum")
    assert sorted(result.tables["likelihood"]["nll"]) == approx(sorted(parts), abs=0.001)
    assert result.values["nll"] == approx(total, abs=0.001)


@each_fit
def test_leaving_out_each_project(name, step, prefix):
    ours, theirs = as_reported(name, step).tables["leave_one_out"], expected(name, f"{prefix}leave_one_project_out")
    for part in ("run", "run_lower", "run_upper"):
        assert sorted(ours[part]) == approx(sorted(column(theirs, f"last_{part}")), rel=1e-3)
    assert sorted(ours["nll"]) == approx(sorted(column(theirs, "nll")), abs=0.001)


@each_fit
def test_profile_limits(name, step, prefix):
    values = refit(name, step, intervals="profile").values
    (theirs,) = (row for row in expected(name, "summary") if row["variant"] == (prefix[:-1] or "current"))
    assert (values["run_lower"], values["run_upper"]) == approx(
        (theirs["profile_lower"], theirs["profile_upper"]), rel=1e-3
    )


def test_the_published_runs():
    memo = results_of("kuskokwim-2014")["runs-memo"]
    assert memo.tables["runs"]["run"] == approx(
        column(expected("kuskokwim-2014", "table1_run_escapement"), "run"), rel=0.002
    )
    assert max(map(abs, memo.tables["earlier"]["change"])) < 0.002
    assert "week 7 of the 1988 season" in said(memo, "warning")
    assert "m, Tatlawiksuk weir" in said(memo, "warning")
    ours, theirs = (
        as_reported("kuskokwim-2023", "runs").tables["runs"],
        expected("kuskokwim-2023", "table_agency_output"),
    )
    assert ours["run"] == approx(column(theirs, "run"), rel=1e-4)
    assert ours["se"] == approx(column(theirs, "run_se"), rel=1e-3)


def test_the_profile_of_1988_stays_above_the_run_that_its_catch_needs():
    runs = refit("kuskokwim-2014", "runs", intervals="profile").tables["runs"]
    assert None not in runs["run_lower"] + runs["run_upper"]
    assert runs.where("year", 1988)["run_lower"][0] > 5270 / 0.0218


def edited(key, changes):
    def change(study):
        table = study.datasets[key].table
        edits = {(row.index, name): new for row in table for name, new in changes(row).items()}
        return study.with_table(key, table.with_values(edits))

    return change


@pytest.mark.parametrize(
    ("case", "change", "settings"),
    [
        ("1988 week 7 capped at 0.999; log m <= 5", None, {"capped_weeks": "1988=7"}),
        ("weeks 3-5 only", None, {"weeks": "3-5"}),
        ("net code 4 recoded to 1 (1980 week 4; 1982 week 5)", None, {"gear_groups": "1=a; 4=a; 2=b; 3=c; 5=c"}),
        ("net code 5 weeks removed", None, {"gear_groups": "1=a; 2=b; 3=c"}),
        ("no catch and effort data", edited("catch-and-effort", lambda row: {"catch": None}), {}),
        (
            "zero count: 2014 a.hlk = 0",
            edited("counts", lambda row: {"count": 0} if row.label == "Holokuk aerial 2014" else {}),
            {},
        ),
        (
            "zero timing: 1985 week 3 given catch 100 effort 100 net 3",
            edited(
                "catch-and-effort",
                lambda row: {"catch": 100, "effort": 100, "gear": "3"} if row.label == "1985 3" else {},
            ),
            {},
        ),
    ],
)
def test_edge_cases(case, change, settings):
    result = refit("kuskokwim-2014", "runs", *filter(None, [change]), **settings)
    (theirs,) = (row for row in expected("kuskokwim-2014", "edge_cases") if row["case"] == case)
    assert (result.values["nll"], result.values["run"]) == (
        approx(theirs["nll"], abs=0.001),
        approx(theirs["last_run"], rel=1e-3),
    )
    assert ("1985 week 3" in said(result, "warning")) == case.startswith("zero timing")
