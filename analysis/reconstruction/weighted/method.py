"""Total runs by weighted least squares, after Shotwell and Adkison (Eggers and Clark 2006, steps 7 to 9)."""

from dataclasses import replace
from functools import partial

import numpy as np

from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, warning
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables
from analysis.core.progress import Progress
from analysis.core.result import Result
from analysis.core.table import Table
from analysis.core.words import counted, listed, period, spans
from analysis.numerics.arrays import Array
from analysis.reconstruction.redrawn_runs import RUN_MODEL, with_harvest
from analysis.reconstruction.run_summary import against_earlier
from analysis.reconstruction.weighted import presentation
from analysis.reconstruction.weighted.bootstrap import Draws, resample
from analysis.reconstruction.weighted.hatchery import Hatchery, Returns
from analysis.reconstruction.weighted.model import (
    Model,
    NoCatchabilityError,
    NoScaleError,
    NotConvergedError,
    TooFewYearsError,
    UnmatchedGaugeError,
)
from analysis.reconstruction.weighted.series import Series, read
from analysis.reconstruction.weighted.settings import WeightedSettings
from analysis.reconstruction.weighted.telling import tell
from analysis.salmon.kinds import AGES, CATCH_EFFORT, COUNTS, EXPANSIONS, HARVEST, RELEASES, RUNS
from analysis.uncertainty.chain import Chain, Factors
from analysis.uncertainty.errors import BY_BOOTSTRAP

_MOST_ROUNDS, _WEAK = 100, 2.0
_ONLY_FOR_PROJECTING = {
    "releases": "It has no fish released.",
    "ages": "Ages only project hatchery returns, and there are no releases.",
}


def reconstruct(tables: Tables, settings: WeightedSettings, context: Context) -> Result:
    series, messages = read(tables, settings)
    model, best, returns = _fit(series, Hatchery(series, tables.get("releases"), tables.get("ages")), settings)
    present = partial(_result, model, best, returns, context.stock, messages)
    context.progress.update(0.1, "Bootstrap", partial(present, None))
    result = present(resample(model, best, settings.draws, context.rng, context.progress.part(0.1, 1)))
    unused = {} if returns.broods else dict(_ONLY_FOR_PROJECTING)
    if "earlier" in tables:
        beside = against_earlier(result.tables["runs"], tables["earlier"], context.stock)[0]
        figures = {"earlier": presentation.comparison_figure(beside)} if len(beside) else {}
        result = replace(result, tables={**result.tables, "earlier": beside}, figures={**result.figures, **figures})
        if not len(beside):
            unused["earlier"] = "It has no run for a year that was estimated."
    return replace(result, unused=unused)


def redraw_escapements(
    tables: Tables, settings: WeightedSettings, draws: int, rng: np.random.Generator, progress: Progress
) -> dict[int, Array]:
    """Each year's escapement in each refit, with the error that the years share through the parameters."""
    series, _ = read(tables, settings)
    model, best, _ = _fit(series, Hatchery(series, tables.get("releases"), tables.get("ages")), settings)
    return dict(zip(series.years, (resample(model, best, draws, rng, progress).runs - model.removed).T, strict=True))


def _fit(series: Series, hatchery: Hatchery, settings: WeightedSettings) -> tuple[Model, Array, Returns]:
    """A projected rack return depends on the harvest rate and is part of the run, so the two are repeated in turn."""
    rack, best = np.nan_to_num(series.rack), None
    for _ in range(_MOST_ROUNDS):
        model, best = _fit_once(series, rack, settings, best)
        runs = model.runs(*model.sources(best))
        returns = hatchery.returns(series.catch / np.where(runs > 0, runs, np.nan))
        if np.allclose(returns.rack, rack, rtol=1e-6, atol=0.01):
            return model, best, returns
        rack = returns.rack
    raise FishwheelError("The hatchery returns and the fit did not converge together. Enter more rack returns.")


def _fit_once(series: Series, rack: Array, settings: WeightedSettings, start: Array | None) -> tuple[Model, Array]:
    try:
        model = Model(series, rack, settings)
        return model, model.fit(start)
    except UnmatchedGaugeError as error:
        text = f"{error.gauge.site} shares no year with the index of {series.areas[error.gauge.area]}."
    except NoScaleError:
        text = "Nothing sets the scale of the run. Name a site with whole-run or escapement estimates, or fix a factor."
    except NoCatchabilityError as error:
        text = f"No surveyed year with fishing sets the catchability of {period(error.years) or 'one period'}."
    except TooFewYearsError:
        text = "There are too few surveyed years for the number of parameters."
    except NotConvergedError as error:
        worst = presentation.parameter_names(error.model)[error.parameter]
        text = f"The fit did not converge: the data cannot set “{worst}”. Fix it, or join areas or periods."
    raise FishwheelError(text)


def _result(
    model: Model, best: Array, returns: Returns, stock: str, messages: list[Message], draws: Draws | None
) -> Result:
    terminal, wild = presentation.run_tables(model, best, returns, draws, stock)
    if not wild.has("run"):
        raise FishwheelError("The fitted run is below the harvest in every year. Check the units of the indices.")
    result = presentation.present(model, best, returns, draws, terminal, wild, stock)
    return replace(result, messages=[*_cautions(model, returns, result.tables, draws), *messages])


def _in_words(parameter: str) -> str:
    symbol, _, which = parameter.partition(", ")
    return (
        {"Factor": f"the {which} expansion factor", "q": f"catchability in {which}"}.get(symbol, parameter)
        if which
        else parameter
    )


def _cautions(model: Model, returns: Returns, tables: Tables, draws: Draws | None) -> list[Message]:
    years, messages = np.array(model.series.years), []
    if weak := [
        _in_words(row["parameter"])
        for row in tables["parameters"]
        if row["upper"] and row["upper"] > _WEAK * row["lower"]
    ]:
        text = f"The run reconstruction determines {listed(weak)} only weakly"
        messages.append(warning(f"{text}: the upper limit is over twice the lower."))
    if 0 < model.scaling_years < 5:
        messages.append(
            warning(
                f"The scale of every run rests on only {counted(model.scaling_years, 'tagging or sonar estimate')}."
            )
        )
    if draws and draws.failed > 0.02 * len(draws.runs):
        messages.append(warning("Over 2% of the bootstrap refits did not converge, so the intervals are unreliable."))
    known = model.surveyed | model.fished | (model.series.tagged > 0)
    if not known.all():
        messages.append(
            warning(
                f"No run for {spans(years[~known].tolist())}: there is no full survey, and no catch with its effort.",
                local=True,
            )
        )
    if short := years[known & np.isnan(tables["runs"].numbers("run"))].tolist():
        messages.append(
            warning(f"No wild run for {spans(short)}: the fit leaves fewer fish than were taken.", local=True)
        )
    if by_catch := years[~model.surveyed & model.fished & ~(model.series.tagged > 0)].tolist():
        messages.append(note(f"The runs of {spans(by_catch)} rest on catch and effort alone."))
    unseen = np.isnan(model.series.rack)
    if returns.broods and (projected := years[unseen & (returns.total > 0)].tolist()):
        messages.append(note(f"Hatchery returns of {spans(projected)} are projected from releases."))
    elif not returns.broods and not unseen.all() and (gaps := years[unseen].tolist()):
        messages.append(
            warning(
                f"The rack return is unknown in {spans(gaps)}, so no hatchery fish were removed.",
                "Enter 0 or add releases.",
                years=tuple(gaps),
            )
        )
    elsewhere = np.isnan(model.series.hatchery_catch)
    if not elsewhere.all() and (gaps := years[elsewhere & (returns.total > 0)].tolist()):
        text = f"The other catch of hatchery fish is unknown in {spans(gaps)}, and was taken as none."
        messages.append(note(text, "Enter it, or 0."))
    if zeros := _zeros_left_out(model.series):
        text = f"A zero cannot set a scale or a harvest rate, so these were left out of the fit: {listed(zeros)}."
        messages.append(warning(text, "Leave a value blank if it was not measured."))
    return messages


def _zeros_left_out(series: Series) -> list[str]:
    found = {"the tagging estimate": series.tagged == 0, "the catch": (series.catch == 0) & (series.effort > 0)}
    for gauge in series.gauges:
        index = series.indices[gauge.area]
        found[f"{gauge.site} against its index"] = (gauge.values * index == 0) & (gauge.values + index > 0)
    return [f"{name} in {spans(np.array(series.years)[at].tolist())}" for name, at in found.items() if at.any()]


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """The bootstrap already holds the scatter of the indices and their fills, so they are not redrawn as well."""
    errors, rows = chain.errors, [row for row in table if row["escapement"]]
    source = errors.source(RUN_MODEL, BY_BOOTSTRAP)
    if table.serial not in chain.kept:
        chain.kept[table.serial] = redraw_escapements(
            recipe.read, recipe.settings, errors.size, errors.stream(source), chain.progress.part(0, 0)
        )
    source.cvs.update((row["year"], row["escapement_cv"]) for row in rows)
    drawn = [chain.kept[table.serial][row["year"]][: errors.size] / row["escapement"] for row in rows]
    factors = [(1 + errors.scale(source) * (own - 1)) * errors.shared(source) for own in drawn]
    return with_harvest(chain, recipe, rows, factors)


METHOD = Method(
    "weighted-run",
    "Run by weighted least squares",
    "Total runs from area indices, catch and effort, scaled by tagging or sonar, with hatchery fish removed.",
    Stage.RECONSTRUCTION,
    reconstruct,
    WeightedSettings,
    (
        Input("counts", "Indices and estimates", (COUNTS,), many=True),
        Input("effort", "Commercial catch and effort", (CATCH_EFFORT,)),
        Input("harvest", "Other harvest", (HARVEST,), optional=True, many=True),
        Input("releases", "Hatchery releases", (RELEASES,), optional=True),
        Input("ages", "Age composition", (AGES,), optional=True),
        Input("earlier", "Other estimates of wild runs", (RUNS,), optional=True),
    ),
    {"runs": RUNS, "expansions": EXPANSIONS},
    whole_stock=True,
    random=True,
    question="What was the total run, from area indices, catch and effort?",
    topic="Run reconstruction",
    tell=tell,
    error_rule=redraw,
    compared_figures=("run",),
)
