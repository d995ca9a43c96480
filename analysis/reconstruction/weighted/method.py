"""Total runs by weighted least squares, after Shotwell and Adkison (Eggers and Clark 2006, steps 7 to 9)."""

from dataclasses import replace
from functools import partial

import numpy as np

from analysis.core.errors import FishwheelError
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables
from analysis.core.progress import Progress
from analysis.core.result import Headline, Message, Quantity, Result, note, warning
from analysis.core.table import Table
from analysis.core.units import MISSING, Unit, fish, fish_range, show
from analysis.core.words import counted, listed, slug, spans, unused
from analysis.numerics.arrays import Array
from analysis.reconstruction.redrawn_runs import RUN_MODEL, with_harvest
from analysis.reconstruction.run_summary import against_earlier
from analysis.reconstruction.weighted import presentation
from analysis.reconstruction.weighted.bootstrap import Draws, resample
from analysis.reconstruction.weighted.hatchery import Hatchery, Returns
from analysis.reconstruction.weighted.model import Model
from analysis.reconstruction.weighted.series import Series, read
from analysis.reconstruction.weighted.settings import WeightedSettings
from analysis.salmon.citations import EGGERS_CLARK_2006
from analysis.salmon.kinds import AGES, CATCH_EFFORT, COUNTS, EXPANSIONS, HARVEST, RELEASES, RUNS
from analysis.uncertainty.chain import Chain, Factors
from analysis.uncertainty.errors import BY_BOOTSTRAP

_MOST_ROUNDS, _WEAK = 100, 2.0


def reconstruct(tables: Tables, settings: WeightedSettings, context: Context) -> Result:
    series, messages = read(tables, settings)
    model, best, returns = _fit(series, Hatchery(series, tables.get("releases"), tables.get("ages")), settings)
    present = partial(_result, model, best, returns, messages)
    context.progress.update(0.1, "Bootstrap", partial(present, None))
    result = present(resample(model, best, settings.draws, context.rng, context.progress.part(0.1, 1)))
    if "earlier" not in tables:
        return result
    beside = against_earlier(result.tables["runs"], tables["earlier"])[0]
    figures = {**result.figures, **({"earlier": presentation.comparison_figure(beside)} if len(beside) else {})}
    return replace(result, tables={**result.tables, "earlier": beside}, figures=figures)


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
        model = Model(series, rack, settings)
        best = model.fit(best)
        runs = model.runs(*model.sources(best))
        returns = hatchery.returns(series.catch / np.where(runs > 0, runs, np.nan))
        if np.allclose(returns.rack, rack, rtol=1e-6, atol=0.01):
            return model, best, returns
        rack = returns.rack
    raise FishwheelError("The hatchery returns and the fit did not converge together. Enter more rack returns.")


def _result(model: Model, best: Array, returns: Returns, messages: list[Message], draws: Draws | None) -> Result:
    terminal, wild = presentation.run_tables(model, best, returns, draws)
    if not wild.has("run"):
        raise FishwheelError("The fitted run is below the harvest in every year. Check the units of the indices.")
    parameters = presentation.parameter_table(model, best, draws)
    tables = {
        "terminal": terminal,
        "runs": wild,
        "parameters": parameters,
        "terms": presentation.term_table(model, best),
    }
    tables["expansions"] = presentation.expansion_table(model, best)
    quantities = [
        Quantity("objective", "Weighted sum of squares", model.weights @ model.residuals(best) ** 2, Unit.COEFFICIENT)
    ]
    for row in parameters:
        name = unused(slug(row["parameter"].replace("–", " ")).replace("-", "_"), [q.name for q in quantities], "_")
        quantities.append(Quantity(name, row["parameter"], row["estimate"], Unit.COEFFICIENT))
    if returns.broods:
        tables["hatchery"] = returns.broods.table()
        quantities.append(Quantity("hatchery_survival", "Hatchery survival", returns.broods.survival, Unit.COEFFICIENT))
    last = [row for row in terminal if row["run"] is not None][-1]
    headlines = [
        Headline(
            f"{last['year']} run", fish(last["run"]), f"95% interval {fish_range(last['run_lower'], last['run_upper'])}"
        )
    ]
    for row in list(parameters)[: min(len(model.series.areas), 3)]:
        reach = "–".join(show(row[name], Unit.RATIO) for name in ("lower", "upper")) if row["lower"] else MISSING
        headlines.append(
            Headline(
                row["parameter"],
                show(row["estimate"], Unit.RATIO),
                "fixed" if row["fixed"] else f"95% interval {reach}",
            )
        )
    figures = presentation.figures(model, best, terminal, wild)
    return Result(headlines, quantities, tables, figures, [*_cautions(model, returns, tables, draws), *messages])


def _cautions(model: Model, returns: Returns, tables: dict[str, Table], draws: Draws | None) -> list[Message]:
    years, messages = np.array(model.series.years), []
    if weak := [
        f"“{row['parameter']}”" for row in tables["parameters"] if row["upper"] and row["upper"] > _WEAK * row["lower"]
    ]:
        messages.append(warning(f"Weakly determined, with limits over twofold apart: {listed(weak)}."))
    if 0 < model.scaling_years < 5:
        messages.append(
            warning(
                f"The scale of every run rests on only {counted(model.scaling_years, 'tagging or sonar estimate')}."
            )
        )
    if draws and draws.failed > 0.02 * len(draws.runs):
        messages.append(warning(f"{draws.failed:,} bootstrap refits did not converge, so the intervals are unsure."))
    known = model.surveyed | model.fished | (model.series.tagged > 0)
    if not known.all():
        messages.append(
            warning(
                f"No run for {spans(years[~known].tolist())}: there is no full survey, and no catch with its effort."
            )
        )
    if short := years[known & np.isnan(tables["runs"].numbers("run"))].tolist():
        messages.append(warning(f"No wild run for {spans(short)}: the fit leaves fewer fish than were taken."))
    if by_catch := years[~model.surveyed & model.fished & ~(model.series.tagged > 0)].tolist():
        messages.append(note(f"The runs of {spans(by_catch)} rest on catch and effort alone."))
    unseen = np.isnan(model.series.rack)
    if returns.broods and (projected := years[unseen & (returns.total > 0)].tolist()):
        messages.append(note(f"Hatchery returns of {spans(projected)} are projected from releases."))
    elif not returns.broods and not unseen.all() and (gaps := years[unseen].tolist()):
        messages.append(
            warning(
                f"The rack return is unknown in {spans(gaps)}, so no hatchery fish were taken out.",
                "Enter 0 or add releases.",
            )
        )
    return messages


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
    "Total runs from area indices, catch and effort, scaled by tagging or sonar, with hatchery fish taken out.",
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
    account="Total runs, area expansion factors and catchability were estimated together, by minimising a weighted "
    "sum of squared differences between the model and the data. Intervals are from a bootstrap.",
    citations=(EGGERS_CLARK_2006,),
    error_rule=redraw,
    compared_figures=("run",),
)
