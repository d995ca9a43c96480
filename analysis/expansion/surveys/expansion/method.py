"""Surveys expanded for visibility and run timing, as an analysis."""

from dataclasses import dataclass

import numpy as np

from analysis.core import fields
from analysis.core.errors import ChoiceNeeded
from analysis.core.messages import Message, warning
from analysis.core.method import Context, Given, Input, Method, Recipe, Stage, Tables, choose
from analysis.core.origins import Origin, Traced
from analysis.core.result import Result
from analysis.core.settings import setting
from analysis.core.table import Cell, Row, Table
from analysis.core.words import listed
from analysis.expansion.estimates import known_counts
from analysis.expansion.surveys.expansion.model import annual_run, cv_of_one, expand_survey, pooled_cv, survey_cv
from analysis.expansion.surveys.expansion.presentation import Survey, present
from analysis.expansion.surveys.expansion.telling import tell
from analysis.expansion.surveys.screening import (
    ScreeningSettings,
    least_passed_setting,
    screen,
    season_of,
    too_early,
    unrated,
)
from analysis.expansion.surveys.to_date import with_counts_to_date
from analysis.numerics.arrays import Array
from analysis.salmon.kinds import COUNTS, SURVEYS, VISIBILITY
from analysis.uncertainty.chain import Chain, Factors, place, reported_cv
from analysis.uncertainty.errors import BY_SURVEYS


@dataclass(frozen=True)
class _Sites:
    site: str = setting(
        "",
        "Surveyed stream",
        fields.Name("surveys", "site"),
        "The stream to estimate.",
        blank="the only stream surveyed",
    )
    reference: str = setting(
        "",
        "Reference stream for run timing",
        fields.Name("counts", "site"),
        "The counted stream whose run timing the surveyed stream is taken to share.",
        blank="the only stream counted",
    )


@dataclass(frozen=True)
class TimingSettings(ScreeningSettings, _Sites):
    least_passed: float = least_passed_setting()
    visibility: tuple[tuple[str, float], ...] = setting(
        (),
        "Typed visibility",
        fields.Rows({"Rating": fields.Text(), "Visibility": fields.Number(0.001, 5, percent=True)}),
        "Use these in place of the calibrated values. A lower visibility raises the estimates.",
        blank="as calibrated",
        advanced=True,
    )
    large_factor: float = setting(
        3,
        "Warn if timing factor exceeds",
        fields.Number(1),
        "Warn of a survey that is multiplied by more than this for run timing. It changes no estimate.",
        advanced=True,
    )


def expand(tables: Tables, settings: TimingSettings, context: Context) -> Result:
    site, surveys = choose(tables["surveys"], "site", settings.site, "surveyed stream")
    reference, counts = choose(tables["counts"], "site", settings.reference, "stream to take run timing from")
    totals, visibility = known_counts(counts), _visibility(tables.get("visibility"), settings)

    def season(survey: Row) -> int:
        return season_of(survey["date"], settings)

    def unexpandable(survey: Row) -> str:
        if survey["rating"] not in visibility:
            return f"No visibility for rating {survey['rating']}"
        total = totals.get(season(survey))
        return "" if total and total.value else "No reference season total for that year"

    screened = screen(
        surveys, site, settings, unrated, unexpandable, too_early(totals, settings.least_passed, settings)
    )
    expanded = []
    for row in screened.kept:
        seen, total = visibility[row["rating"]], totals[season(row)]
        expansion = expand_survey(row["count"], seen.value, total.value, row["reference_to_date"])
        expanded.append(Survey(row, season(row), seen, total, expansion))
    messages = [*_cautions(expanded, settings.large_factor), *screened.messages]
    return present(expanded, len(surveys), screened.dropped, site, reference, messages)


def _visibility(calibrated: Table | None, settings: TimingSettings) -> dict[str, Cell]:
    typed = Table.build(
        VISIBILITY.pick("rating", "visibility"),
        ({"rating": rating, "visibility": Traced(v, Origin("typed"))} for rating, v in settings.visibility),
        VISIBILITY,
    )
    rows = [*(calibrated or ()), *typed]
    if not rows:
        raise ChoiceNeeded("Add a Survey visibility analysis, or type a visibility for each rating.", "visibility")
    return {row["rating"]: row.cell("visibility") for row in rows if row["visibility"]}


def _cautions(surveys: list[Survey], large_factor: float) -> list[Message]:
    def days(chosen: list[Survey]) -> str:
        return listed(f"{survey.row.cell('date').text} (×{survey.expansion.timing_factor:.2f})" for survey in chosen)

    messages = []
    if large := [survey for survey in surveys if survey.expansion.timing_factor > large_factor]:
        dates = listed(survey.row.cell("date").text for survey in large)
        most = max(survey.expansion.timing_factor for survey in large)
        text = f"Surveys made early in the run ({dates}) were expanded up to {most:.1f} times for run timing"
        messages.append(warning(f"{text}, and their estimates depend heavily on it."))
    if impossible := [survey for survey in surveys if survey.expansion.timing_factor < 1]:
        messages.append(warning(f"The reference count to date is above its season total: {days(impossible)}."))
    return messages


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """Run timing is a ratio of two counts at one tower, so the tower's error cancels in it."""
    errors, calibrated, typed = chain.errors, chain.input(recipe, "visibility"), dict(recipe.settings.visibility)
    site = "".join(table.distinct("site"))
    source = errors.source(f"Surveys of {site}" if site else "Surveys", BY_SURVEYS)
    rated = recipe.read.get("visibility")
    scatter = {
        row["rating"]: cv_of_one(cv, row["surveys"])
        for row in rated or ()
        if "surveys" in row.table.values and (cv := reported_cv(row, "visibility")) is not None
    }
    between = pooled_cv([cv_of_one(row["cv"], row["surveys"]) for row in table if row["cv"] is not None])
    runs: dict[int, list[Array]] = {year: [] for year in table["year"]}
    for survey in recipe.result.tables["expansions"]:
        rating = survey["rating"]
        if rating in typed:
            seen = errors.factor(errors.source("Typed visibility", ""), rating, None)
        else:
            seen = calibrated.get(((rating,), "visibility"), errors.ones())
        own = errors.factor(source, survey.index, survey_cv(scatter.get(rating), between))
        runs[season_of(survey["date"], recipe.settings)].append(survey["inriver_run"] * own / seen)
    return {
        place(row, "count"): annual_run(np.array(runs[row["year"]]).T) / row["count"] for row in table if row["count"]
    }


def _kept_in_step(recipe: Recipe, given: Given) -> Given:
    return with_counts_to_date(recipe, given, recipe.settings.reference)


METHOD = Method(
    "survey-expansion",
    "Survey expansion",
    "Inriver runs from surveys, corrected for visibility and for the fish still to come.",
    Stage.EXPANSION,
    expand,
    TimingSettings,
    (
        Input("surveys", "Surveys", (SURVEYS,)),
        Input("counts", "Season totals", (COUNTS,)),
        Input("visibility", "Visibility", (VISIBILITY,), optional=True),
    ),
    {"estimates": COUNTS},
    subject="site",
    question="How large was the run, from a survey made part way through it?",
    topic="Escapement surveys",
    tell=tell,
    error_rule=redraw,
    kept_in_step=_kept_in_step,
)
