"""Visibility by survey rating, calibrated on a stream that is also counted (Clark 2001, step 2).

For each rating, v = mean(survey count / reference count to date): a mean of ratios, not capped at 1.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Figure, Layer, Line, Points, Tone
from analysis.core.method import Context, Given, Input, Method, Recipe, Stage, Tables, choose
from analysis.core.origins import calculated
from analysis.core.result import Headline, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import Unit, show
from analysis.core.words import caption, counted, period, spans
from analysis.expansion.estimates import known_counts
from analysis.expansion.surveys.screening import (
    ScreeningSettings,
    least_passed_setting,
    screen,
    season_of,
    too_early,
    unrated,
)
from analysis.expansion.surveys.to_date import with_counts_to_date
from analysis.salmon.citations import CLARK_2001
from analysis.salmon.kinds import COUNTS, SURVEYS, VISIBILITY
from analysis.uncertainty.chain import Chain, Factors, place, reported_cv

_FEW_SURVEYS = 3


@dataclass(frozen=True)
class _Site:
    site: str = setting(
        "",
        "Reference stream",
        fields.Name("surveys", "site"),
        "The stream that was both surveyed and counted at a tower, weir or sonar.",
        blank="the only one",
    )


@dataclass(frozen=True)
class VisibilitySettings(ScreeningSettings, _Site):
    least_passed: float = least_passed_setting()
    decimals: int | None = setting(
        None,
        "Round to decimals",
        fields.Number(1, 6, whole=True),
        "Round each visibility before use, to match a report that did.",
        blank="not rounded",
        advanced=True,
    )


def calibrate(tables: Tables, settings: VisibilitySettings, context: Context) -> Result:
    site, surveys = choose(tables["surveys"], "site", settings.site, "reference stream")
    totals = known_counts(tables["counts"].where("site", site or None)) if "counts" in tables else {}
    screened = screen(surveys, site, settings, unrated, too_early(totals, settings.least_passed, settings))
    messages = screened.messages
    if unchecked := {season_of(day, settings) for day in screened.kept["date"]} - set(totals):
        messages.append(note(f"No season total for {spans(unchecked)}, so early surveys were not screened out."))

    ratings, details = [], []
    for rating in screened.kept.distinct("rating"):
        summary, rows = _one_rating(screened.kept.where("rating", rating), rating, settings.decimals)
        ratings.append(summary)
        details += rows
        if len(rows) < _FEW_SURVEYS:
            text = f"Rating {rating} rests on {counted(len(rows), 'survey')}, so its visibility is poorly known."
            messages.append(warning(text))

    years = period(screened.kept.years)
    visibility = Table.build(
        [
            VISIBILITY["rating"],
            Column("surveys", "Surveys", Unit.WHOLE),
            *VISIBILITY.pick("visibility", "visibility_se"),
            Column("mean_error", "Mean error (fish)"),
            Column("error", "Mean error", Unit.PERCENT),
            Column("loo_error", "Leave-one-out error", Unit.PERCENT),
        ],
        ratings,
        VISIBILITY,
        title="Visibility",
        caption=caption("Share of the fish present that surveys saw, by rating", site, years),
        notes=("Errors are absolute. Leave-one-out error predicts each survey from the others of its rating.",),
    )
    calibration = Table.build(
        [
            *SURVEYS.pick("date", "rating", "count", "reference_to_date"),
            Column("seen", "Share seen", Unit.PERCENT),
            Column("predicted", "Predicted count"),
            Column("error", "Error", Unit.PERCENT),
            Column("loo_error", "Leave-one-out error", Unit.PERCENT),
        ],
        sorted(details, key=lambda row: row["date"].value),
        title="Calibration surveys",
        caption=caption("Survey counts against the reference count on the same day", site, years),
    )
    return Result(
        headlines=[
            Headline(
                f"Rating {row['rating']}",
                f"{row['visibility']:.1%} seen",
                f"{counted(row['surveys'], 'survey')}, SE {show(row['visibility_se'], Unit.PERCENT)}",
            )
            for row in visibility
        ],
        quantities=[Quantity("surveys", "Surveys used", len(calibration), Unit.WHOLE)],
        tables={"visibility": visibility, "calibration": calibration, "dropped": screened.dropped},
        figures={"calibration": _figure(calibration, visibility)},
        messages=messages,
    )


def _one_rating(surveys: Table, rating: str, decimals: int | None) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    counts, present = surveys.numbers("count"), surveys.numbers("reference_to_date")
    seen, n = counts / present, len(surveys)
    mean = float(seen.mean())
    used = mean if decimals is None else round(mean, decimals)
    if used == 0:
        raise FishwheelError(f"Surveys rated {rating} saw no fish, so nothing can be expanded by that rating.")
    predicted = counts / mean
    error = np.abs(predicted - present) / present
    others = (seen.sum() - seen) / max(n - 1, 1)
    loo_error = np.abs(counts / np.where(others > 0, others, np.nan) - present) / present
    working = f"The mean of survey count ÷ reference count over {counted(n, 'survey')} rated {rating}."
    parents = [row.cell(name) for row in surveys for name in ("count", "reference_to_date")]
    summary = {
        "rating": rating,
        "surveys": n,
        "visibility": calculated(used, working, parents),
        "loo_error": loo_error.mean(),
    }
    if n > 1:  # one survey predicts itself exactly, which says nothing
        summary |= {
            "visibility_se": seen.std(ddof=1) / np.sqrt(n),
            "mean_error": np.abs(predicted - present).mean(),
            "error": error.mean(),
        }
    rows = [
        {**row.cells(), "seen": seen[i], "predicted": predicted[i], "error": error[i], "loo_error": loo_error[i]}
        for i, row in enumerate(surveys)
    ]
    return summary, rows


def _figure(calibration: Table, visibility: Table) -> Figure:
    reach = np.array([0, max(calibration["reference_to_date"])])
    tones = (Tone.MAIN, Tone.ACCENT, Tone.THIRD, Tone.INK)
    symbols: tuple[Any, ...] = ("circle", "square", "triangle", "diamond")
    layers: list[Layer] = [Line(reach, reach, "Every fish seen", Tone.MUTED, "dotted")]
    for index, row in enumerate(visibility):
        rated, tone = calibration.where("rating", row["rating"]), tones[index % 4]
        layers += [
            Line(reach, reach * row["visibility"], tone=tone),
            Points(
                rated["reference_to_date"],
                rated["count"],
                f"Rating {row['rating']}",
                tone,
                symbol=symbols[index % 4],
                years=[day.year for day in rated["date"]],
            ),
        ]
    return Figure(
        "Calibration",
        f"{calibration.caption}. Each solid line is a rating's visibility",
        Axis("Reference count to date (fish)"),
        Axis("Survey count (fish)"),
        layers,
    )


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """One draw for each rating, which every survey of that rating then shares."""
    source = chain.errors.source("Visibility", "The SE of each rating's mean")
    counts, calibration, found = chain.input(recipe, "counts"), recipe.result.tables["calibration"], {}
    site = recipe.settings.site or "".join(recipe.read["surveys"].distinct("site")) or None
    totals = known_counts(recipe.read["counts"].where("site", site)) if "counts" in recipe.read else {}
    for row in table:
        surveys, seen = calibration.where("rating", row["rating"]), 0 * chain.errors.ones()
        for survey in surveys:
            total = totals.get(season_of(survey["date"], recipe.settings))
            seen += survey["seen"] / (chain.at(counts, total) if total else 1)
        own = chain.errors.factor(
            source, (table.serial, row["rating"]), reported_cv(row, "visibility"), len(surveys) - 1
        )
        found[place(row, "visibility")] = own * seen / sum(surveys["seen"])
    return found


def _kept_in_step(recipe: Recipe, given: Given) -> Given:
    return with_counts_to_date(recipe, given, recipe.settings.site or "".join(recipe.read["surveys"].distinct("site")))


METHOD = Method(
    "survey-visibility",
    "Survey visibility",
    "The share of the fish that a survey of each rating sees, from a stream that is also counted.",
    Stage.EXPANSION,
    calibrate,
    VisibilitySettings,
    (Input("surveys", "Surveys", (SURVEYS,)), Input("counts", "Season totals", (COUNTS,), optional=True)),
    {"visibility": VISIBILITY},
    question="What share of the fish does a survey see?",
    account="For each survey rating, visibility was the mean ratio of the survey count to the number of fish that had "
    "passed a counting site on the same stream by that day.",
    citations=(CLARK_2001,),
    error_rule=redraw,
    kept_in_step=_kept_in_step,
)
