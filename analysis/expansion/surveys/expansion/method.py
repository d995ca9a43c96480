"""Surveys expanded for visibility and run timing (Clark 2001, step 3).

inriver run = count / v × (reference season total / reference count to that date). A year's surveys are
averaged without weights, with SE = sd / √n.
"""

import math
import statistics
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import ErrorBars, Points, Tone
from analysis.core.method import Context, Given, Input, Method, Recipe, Stage, Tables, choose
from analysis.core.origins import Origin, Traced, calculated
from analysis.core.result import Headline, Message, Quantity, Result, warning
from analysis.core.settings import setting
from analysis.core.table import Cell, Row, Table
from analysis.core.units import Unit, fish, show
from analysis.core.words import caption, counted, listed, period
from analysis.expansion.estimates import counts_figure, counts_table, known_counts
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


@dataclass(frozen=True)
class _Sites:
    site: str = setting(
        "", "Surveyed stream", fields.Name("surveys", "site"), "The stream to estimate.", blank="the only one"
    )
    reference: str = setting(
        "",
        "Timing from",
        fields.Name("counts", "site"),
        "The counted stream whose run timing the surveyed stream is taken to share.",
        blank="the only one",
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
        "Warn above timing factor",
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
    seasons = sorted(set(map(season, screened.kept)))
    years = period(seasons)
    expansions = Table.build(
        [
            *SURVEYS.pick("date", "rating", "count"),
            VISIBILITY["visibility"],
            Column("expanded_count", "Fish present"),
            Column("reference_total", "Reference season total"),
            SURVEYS["reference_to_date"],
            Column("timing_factor", "Timing factor", Unit.FACTOR),
            Column("inriver_run", "Inriver run"),
        ],
        (_expanded(row, visibility[row["rating"]], totals[season(row)]) for row in screened.kept),
        title="Expanded surveys",
        caption=caption("Surveys expanded for visibility and run timing", site, years),
        notes=(f"Run timing is that of {reference or 'the reference stream'} in the same year.",),
    )
    annual = counts_table(
        site,
        (_annual(year, [row for row in expansions if season(row) == year]) for year in seasons),
        "Inriver run",
        caption("Inriver run estimated from surveys", site, years),
        Column("cv", "CV", Unit.PERCENT),
        Column("surveys", "Surveys", Unit.WHOLE),
        notes=("SE and CV measure only the agreement between repeat surveys, so a single survey has none.",),
    )
    cvs = [cv for cv in annual["cv"] if cv is not None]
    mean_cv, mean_run = statistics.fmean(cvs) if cvs else None, statistics.fmean(annual["count"])
    runs, errors = annual.numbers("count"), annual.numbers("se")
    repeated = ~np.isnan(errors)
    singles = [row for row in expansions if repeated[annual["year"].index(season(row))]]
    figure = counts_figure(
        annual,
        annual.caption,
        ("Mean of the year's surveys", ""),
        ErrorBars(annual.numbers("year")[repeated], (runs - errors)[repeated], (runs + errors)[repeated], "± 1 SE"),
        Points([season(r) for r in singles], [r["inriver_run"] for r in singles], "Repeat survey", Tone.ACCENT),
    )
    return Result(
        headlines=[
            Headline("Mean inriver run", fish(mean_run), f"{counted(len(annual), 'surveyed year')}, {years}"),
            Headline("Surveys used", f"{len(expansions)} of {len(surveys)}", "after screening"),
            Headline("Repeat-survey CV", show(mean_cv, Unit.PERCENT), f"mean of {counted(len(cvs), 'year')}"),
        ],
        quantities=[
            Quantity("surveys", "Surveys used", len(expansions), Unit.WHOLE),
            Quantity("mean_run", "Mean inriver run", mean_run),
            Quantity("mean_cv", "Mean CV of repeat surveys", mean_cv, Unit.PERCENT),
        ],
        tables={"estimates": annual, "expansions": expansions, "dropped": screened.dropped},
        figures={"estimates": figure},
        messages=[*_cautions(expansions, settings.large_factor), *screened.messages],
    )


def _visibility(calibrated: Table | None, settings: TimingSettings) -> dict[str, Cell]:
    typed = Table.build(
        VISIBILITY.pick("rating", "visibility"),
        ({"rating": rating, "visibility": Traced(v, Origin("typed"))} for rating, v in settings.visibility),
        VISIBILITY,
    )
    rows = [*(calibrated or ()), *typed]
    if not rows:
        raise FishwheelError("Add a Survey visibility analysis, or type a visibility for each rating.")
    return {row["rating"]: row.cell("visibility") for row in rows if row["visibility"]}


def _expanded(survey: Row, visibility: Cell, total: Cell) -> dict[str, Any]:
    count, to_date = survey.cell("count"), survey.cell("reference_to_date")
    factor, present = total.value / to_date.value, count.value / visibility.value
    working = f"{count.text} seen ÷ {visibility.text} visibility × {total.text} ÷ {to_date.text} for run timing."
    return {
        **survey.cells(),
        "visibility": visibility,
        "expanded_count": present,
        "reference_total": total,
        "timing_factor": factor,
        "inriver_run": calculated(present * factor, working, (count, visibility, total, to_date), [total]),
    }


def _annual(year: int, surveys: list[Row]) -> dict[str, Any]:
    cells = [row.cell("inriver_run") for row in surveys]
    runs, n = [cell.value for cell in cells], len(cells)
    mean = statistics.fmean(runs)
    se = statistics.stdev(runs) / math.sqrt(n) if n > 1 else None
    working = f"The mean of {n} expanded surveys." if n > 1 else "The year's one expanded survey."
    return {
        "year": year,
        "count": calculated(mean, working, cells, rests_on=cells),
        "se": se,
        "cv": se / mean if se is not None and mean else None,
        "surveys": n,
    }


def _cautions(expansions: Table, large_factor: float) -> list[Message]:
    def days(rows: list[Row]) -> str:
        return listed(f"{row.cell('date').text} (×{row['timing_factor']:.2f})" for row in rows)

    messages = []
    if large := [row for row in expansions if row["timing_factor"] > large_factor]:
        messages.append(warning(f"Flown early, so the estimate leans heavily on run timing: {days(large)}."))
    if impossible := [row for row in expansions if row["timing_factor"] < 1]:
        messages.append(warning(f"The reference count to date is above its season total: {days(impossible)}."))
    return messages


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """Run timing is a ratio of two counts at one tower, so the tower's error cancels in it."""
    errors, calibrated, typed = chain.errors, chain.input(recipe, "visibility"), dict(recipe.settings.visibility)
    site = "".join(table.distinct("site"))
    source = errors.source(f"Surveys of {site}" if site else "Surveys", "Scatter of calibration or repeat surveys")
    rated = recipe.read.get("visibility")
    scatter = {
        row["rating"]: cv * row["surveys"] ** 0.5
        for row in rated or ()
        if "surveys" in row.table.values and (cv := reported_cv(row, "visibility")) is not None
    }
    repeats = [row["cv"] ** 2 * row["surveys"] for row in table if row["cv"] is not None]
    between = float(np.mean(repeats)) ** 0.5 if repeats else None
    runs = {year: 0 * errors.ones() for year in table["year"]}
    for survey in recipe.result.tables["expansions"]:
        rating = survey["rating"]
        if rating in typed:
            seen = errors.factor(errors.source("Typed visibility", ""), rating, None)
        else:
            seen = calibrated.get(((rating,), "visibility"), errors.ones())
        # Calibration misses the error in timing, and repeats miss what a season shares, so take the larger.
        cv = max((cv for cv in (scatter.get(rating), between) if cv is not None), default=None)
        own = errors.factor(source, survey.index, cv)
        runs[season_of(survey["date"], recipe.settings)] += survey["inriver_run"] * own / seen
    return {place(row, "count"): runs[row["year"]] / row["surveys"] / row["count"] for row in table if row["count"]}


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
    account="Each survey count was divided by the visibility for its rating, and by the share of the reference "
    "stream’s run that had passed by that day. A year’s estimates were averaged.",
    citations=(CLARK_2001,),
    error_rule=redraw,
    kept_in_step=_kept_in_step,
)
