"""Total runs from weirs, surveys and catch rates, scaled by independent estimates."""

from dataclasses import replace
from functools import partial

import numpy as np

from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, set_to, warning
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, Unsound
from analysis.core.progress import Progress
from analysis.core.result import Result
from analysis.core.table import Row, Table
from analysis.core.units import fish
from analysis.core.words import counted, listed, spans
from analysis.numerics.arrays import Array
from analysis.reconstruction.multi_index import presentation
from analysis.reconstruction.multi_index.diagnostics import with_each_left_out, with_retrospective
from analysis.reconstruction.multi_index.fitting import Fit, fit
from analysis.reconstruction.multi_index.model import common_change
from analysis.reconstruction.multi_index.observations import Observations, informative
from analysis.reconstruction.multi_index.reading import Reading, read
from analysis.reconstruction.multi_index.settings import MultiIndexSettings
from analysis.reconstruction.multi_index.telling import tell
from analysis.reconstruction.redrawn_runs import RUN_MODEL, with_harvest
from analysis.salmon.kinds import CATCH_EFFORT, COUNTS, EXPANSIONS, HARVEST, RUN_ESTIMATES, RUN_TIMING, RUNS
from analysis.uncertainty.chain import Chain, Factors

_NEARLY_ALL_CAUGHT, _POORLY_KNOWN, _CLOSE_RIVAL, _THIN = 0.9, 0.5, 2, 6
# From benchmarks/coverage_of_runs.py, with and without the allowance for absorbed scatter.
_HELD_WHEN_THIN = {True: "85% to 94%", False: "63% to 91%"}


def reconstruct(tables: Tables, settings: MultiIndexSettings, context: Context) -> Result:
    reading, progress = read(tables, settings), context.progress
    data, dropped = informative(reading.observations)
    if unknown := set(settings.capped_weeks) - {(week.year, week.week) for week in data.weeks}:
        raise FishwheelError(f"No such week is in use: {listed(f'{y} week {w}' for y, w in sorted(unknown))}.")
    year = settings.shown_year or data.years[-1]
    if year not in data.years:
        raise FishwheelError(f"There is no run for {year}. Examine one of {spans(data.years)}.")
    found = fit(data, settings, settings.starts, progress.part(0, 0.1))
    present = partial(_result, found, reading, tables.get("earlier"), year, settings, context.stock, dropped)
    limits = None
    if settings.intervals == "profile":
        limits = np.full((len(data.years), 2), np.nan)
        for done, at in enumerate(reversed(range(len(limits)))):
            progress.update(0.1 + 0.5 * done / len(limits), "Profile intervals", partial(present, limits.copy()))
            limits[at] = found.profile(at)
        if failed := [y for y, pair in zip(data.years, limits, strict=True) if np.isnan(pair).any()]:
            text = f"A profile limit is not determined for {spans(failed)}."
            dropped.append(warning(text, "Try more starts.", set_to("Use Wald limits", intervals="wald"), local=True))
    result = present(limits)
    result = first = replace(result, unused=_unused(data, result))
    rest = Progress(lambda done, text, _: progress.update(0.6 + 0.4 * done, text, lambda: first))
    if settings.leave_one_out:
        result = with_each_left_out(result, found, year, context.stock, settings, rest.part(0, 0.7))
    return (
        with_retrospective(result, found, context.stock, settings, rest.part(0.7, 1))
        if settings.retrospective
        else result
    )


def _unused(data: Observations, result: Result) -> dict[str, str]:
    unused = {}
    if not data.weeks:
        unused["effort"] = "None of its catches could be used."
    if not any(week.week for week in data.weeks):
        unused["timing"] = "Run timing serves only weekly catch and effort, and none was used."
    if not len(result.tables.get("earlier", ())):
        unused["earlier"] = "It has no run for a year that was estimated."
    return unused


def _result(
    found: Fit,
    reading: Reading,
    earlier: Table | None,
    year: int,
    settings: MultiIndexSettings,
    stock: str,
    dropped: list[Message],
    limits: Array | None,
) -> Result:
    messages = [*dropped, *_cautions(found, year, settings), *reading.messages]
    return presentation.present(found, reading, earlier, year, stock, settings.starts, messages, limits)


def _cautions(found: Fit, year: int, settings: MultiIndexSettings) -> list[Message]:
    data, messages = found.model.data, []
    run = dict(zip(found.years, found.run, strict=True))
    if held := [name for name, on in zip(found.model.names, found.best.held, strict=True) if on]:
        messages.append(
            warning(
                "Set by a bound and not by the data, so the intervals are unsure: "
                f"{listed(f'“{name}”' for name in held)}."
            )
        )
    if found.rival and found.rival.value < found.best.value + _CLOSE_RIVAL:
        at = found.years.index(year)
        other = np.exp(found.rival.x[at]) + found.model.harvest[at]
        messages.append(warning(f"Another optimum fits almost as well, and puts the run of {year} at {fish(other)}."))
    fractions = {week: week.catch / (week.timing * run[week.year]) for week in data.weeks if week.timing}
    names = {week: f"week {week.week} of the {week.year} season" if week.week else str(week.year) for week in fractions}
    if over := [names[week] for week, fraction in fractions.items() if fraction > 1]:
        messages.append(
            warning(f"In {listed(over)}, the catch exceeds the fish estimated to be present.", "Check its timing.")
        )
    binding = [names[week] for week, fraction in fractions.items() if _NEARLY_ALL_CAUGHT < fraction <= 1]
    if binding and settings.likelihood != "lognormal":
        text = f"In {listed(binding)}, the catch is nearly all the fish present, and pushes up every year's estimate."
        messages.append(warning(text, "Check its timing."))
    if short := [
        y for y, counted_fish in _largest_counts(found).items() if run[y] - data.harvest[y] < 0.8 * counted_fish
    ]:
        messages.append(
            warning(
                f"Escapement is well below a single count in {spans(short)}.",
                "Check the total-run estimates.",
                years=tuple(short),
            )
        )
    if vague := [y for y, cv in zip(found.years, found.se / found.run, strict=True) if cv > _POORLY_KNOWN]:
        messages.append(warning(f"The run's CV is over {_POORLY_KNOWN:.0%} in {spans(vague)}.", years=tuple(vague)))
    if (ratio := len(data.year_of_each) / len(found.best.x)) < _THIN:
        text = (
            f"With {ratio:.1f} observations for each parameter, the intervals are too narrow. In simulations with "
            f"under {_THIN}, a 95% interval held the run {_HELD_WHEN_THIN[settings.restricted]} of the time."
        )
        messages.append(warning(text))
    if apart := [t.year for t in data.totals if abs(np.log(run[t.year] / t.run)) > 3 * t.se / t.run]:
        messages.append(
            warning(
                f"The fit is over three standard errors from the total-run estimate of {spans(apart)}, "
                "which affects every year.",
                "Check the estimate and its SE.",
            )
        )
    if len(data.totals) < 3:
        messages.append(note(f"The scale of every year rests on {counted(len(data.totals), 'total-run estimate')}."))
    return messages


def _largest_counts(found: Fit) -> dict[int, float]:
    return {count.year: count.fish for count in sorted(found.model.data.counts, key=lambda count: count.fish)}


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """The covariance already holds the scatter of the counts, so they are not redrawn as well."""
    covariance = recipe.result.tables["covariance"]
    rows = [row for row in table if row["year"] in covariance["year"]]
    matrix = np.array([covariance.numbers(f"with_{year}") for year in covariance["year"]])
    fish = np.array([row["escapement"] for row in rows])
    source = chain.errors.source(RUN_MODEL, "The fit's covariance")
    factors = chain.errors.correlated(source, list(covariance["year"]), matrix / np.outer(fish, fish))
    return with_harvest(chain, recipe, rows, list(factors * _scale(chain, recipe, rows)))


def _scale(chain: Chain, recipe: Recipe, runs: list[Row]) -> Array:
    """The model takes its total-run estimates as independent. What they share moves every year's escapement."""
    years = {row["year"]: row for row in runs}
    made = (own for own in recipe.given["estimates"] if own.recipe)
    drawn = [(row, chain.at(chain.of(own), row.cell("run"))) for own in made for row in own if row["year"] in years]
    moved = common_change([factor for _, factor in drawn])
    if moved is None:
        return chain.errors.ones()
    run, escapement = (sum(years[row["year"]][name] for row, _ in drawn) for name in ("run", "escapement"))
    return np.maximum(1 + moved * run / escapement, 0)


METHOD = Method(
    "multi-index-run",
    "Run from many indices",
    "Total runs by maximum likelihood from weirs, surveys and catch rates, scaled by independent estimates.",
    Stage.RECONSTRUCTION,
    reconstruct,
    MultiIndexSettings,
    (
        Input("counts", "Counts", (COUNTS,), many=True),
        Input("harvest", "Harvest", (HARVEST,), many=True),
        Input("estimates", "Total-run estimates", (RUN_ESTIMATES,), many=True),
        Input("timing", "Run timing", (RUN_TIMING,), optional=True),
        Input("effort", "Catch and effort", (CATCH_EFFORT,), optional=True, many=True),
        Input("earlier", "Earlier estimates", (RUNS,), optional=True),
    ),
    {"runs": RUNS, "expansions": EXPANSIONS},
    whole_stock=True,
    question="What was the total run, from many partial counts and a few estimates of the whole?",
    topic="Run reconstruction",
    tell=tell,
    error_rule=redraw,
    compared_figures=("run",),
    format_1_settings={"restricted": False},
    unsound=(
        Unsound(
            "restricted",
            False,
            "Maximum likelihood understates the scatter: with ten projects, 95% intervals hold about 85% of runs.",
        ),
    ),
)
