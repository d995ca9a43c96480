"""Weir counts on their way to a goal and a forecast."""

import io
from datetime import date, timedelta

import docx

from analysis.core.progress import Progress
from analysis.reporting.announcement import announcement_bytes
from analysis.study.runner import run_steps
from tests.helpers import example, said, table
from tests.uncertainty.helpers import run


def weir(pulled=()):
    """Two pulses a season, the second a quarter of the run."""
    days = [0] * 4 + [30] * 10 + [0] * 6 + [20] * 5 + [0] * 4
    rows = [
        (date(year, 6, 1) + timedelta(day), count * (year - 1999) ** 2)
        for year in range(2000, 2012)
        for day, count in enumerate(days[:19] if year in pulled else days)
    ]
    return run("season-passage", daily=table("daily-counts", date=[d for d, _ in rows], count=[n for _, n in rows]))


def test_a_weir_pulled_in_a_lull_is_said_to_be_short():
    assert "may be low" not in said(weir())
    assert "outside the dates counted: 2005 (25%)." in said(weir([2005]))


def test_a_percentile_goal_takes_weir_counts_as_precise_and_says_when_it_assumes():
    totals = weir().tables["estimates"]
    assert run("percentile-goal", escapements=totals).values["lower_percentile"] == 0.15
    unknown = run("percentile-goal", escapements=table("counts", year=totals["year"], count=totals["count"]))
    assert unknown.values["lower_percentile"] == 0.2
    assert "assumed to be high" in said(unknown)


def test_a_forecast_of_counts_does_not_pass_for_the_total_run():
    result = run("forecast", broods=weir().tables["estimates"])
    assert "Fish caught below it are not included" in said(result, "warning")
    assert result.figures["hindcast"].y.label == "Count (fish)"


def test_an_announcement_calls_a_goal_suggested_until_it_is_adopted():
    study, outcomes = example("moses-point")

    def words(study, outcomes):
        content = announcement_bytes(study, study.steps["kwiniuk-forecast"], outcomes["kwiniuk-forecast"].result)
        return " ".join(paragraph.text for paragraph in docx.Document(io.BytesIO(content)).paragraphs)

    assert "reaching the goal of 10,000" in words(study, outcomes)
    computed = study.with_settings("kwiniuk-goal", {"lower": None, "upper": None})
    steps = run_steps(computed, {}, Progress(), ["kwiniuk-forecast"])
    assert "the suggested goal of 10,000" in words(computed, {step.id: outcome for step, outcome in steps})
