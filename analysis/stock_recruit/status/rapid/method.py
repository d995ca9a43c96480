"""Red, amber or green in every year, by the rapid status algorithm of Fisheries and Oceans Canada."""

from dataclasses import replace

from analysis.core.errors import ChoiceNeeded, FishwheelError
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables
from analysis.core.result import Result
from analysis.core.subjects import of_stock, stock_column
from analysis.core.words import period
from analysis.core.workings import Formulas, Part, Workings, group
from analysis.salmon.kinds import BROODS, POSTERIOR, RUNS_BY_AGE
from analysis.salmon.region_kinds import STATUS_UNITS, TREND_SERIES
from analysis.salmon.results import RICKER_FIT
from analysis.stock_recruit.status.escapements import ESCAPEMENT_INPUT
from analysis.stock_recruit.status.rapid.assessment import Assessment
from analysis.stock_recruit.status.rapid.cautions import PROVISIONAL, cautions_of
from analysis.stock_recruit.status.rapid.presentation import of_one, of_several
from analysis.stock_recruit.status.rapid.settings import RapidSettings
from analysis.stock_recruit.status.rapid.telling import tell


def assess(tables: Tables, settings: RapidSettings, context: Context) -> Result:
    names = tables["escapements"].distinct(stock_column(tables["escapements"]))
    if context.stock or len(names) < 2:
        own = Assessment(context.stock, tables, settings)
        if "fit" in context.failed and not own.benchmarks and settings.benchmarks == "data":
            text = "The curve that gives the benchmarks has failed. Mend it, or choose other benchmarks or none."
            raise ChoiceNeeded(text, "benchmarks")
        unused = {} if own.generation_from == "ages" else {"broods": "The generation length was given."}
        if (own.benchmarks and own.benchmarks.source != "curve") or settings.benchmarks == "none":
            unused["fit"] = "The benchmarks were not taken from it."
        return replace(of_one(own), messages=[*cautions_of(own, tables), PROVISIONAL], unused=unused)
    if settings.lower is not None or "fit" in tables:
        raise FishwheelError("One pair of benchmarks cannot serve several stocks. Choose one with --stock.")
    stocks, messages = [], []
    for name in names:
        ours = {**tables, **{key: of_stock(tables[key], name) for key in ("escapements", "broods") if key in tables}}
        stocks.append(Assessment(name, ours, settings))
        messages += [own._replace(finding=f"{name}: {own.finding}") for own in cautions_of(stocks[-1], ours)]
    return replace(of_several(stocks), messages=[*messages, PROVISIONAL])


def _workings(recipe: Recipe) -> Workings:
    if "year" not in recipe.result.values:
        return Workings([recipe.read["escapements"]])
    own, formulas = Assessment(recipe.stock, recipe.read, recipe.settings), Formulas(recipe.result)
    spawners = group("Spawners", own.cells.values(), f"Years {period(own.cells)}.")
    trend = group("Trend spawners", own.trend_cells.values()) if own.trend_cells else spawners
    last = [own.cells[year] for year in own.generation_to(own.latest or 0) if year in own.cells]
    formulas.add("generational_mean", "The geometric mean of the spawners of the last generation.", *last)
    formulas.add("long_term_trend", "The generational mean divided by the geometric mean of all years so far.", trend)
    formulas.add("short_term_trend", "The change along a line through the logarithms of three generations.", trend)
    if found := own.benchmarks:
        for end in ("lower", "upper"):
            given = own.unit.cell(end) if own.unit else None
            parents: dict[str, Part | None] = {"percentiles": spawners, "curve": recipe.read.get("fit"), "table": given}
            formulas.add(end, f"{found.basis}.", *filter(None, [parents.get(found.source)]))
    return Workings([spawners], formulas.named)


METHOD = Method(
    "rapid-status",
    "Benchmarks and rapid status",
    "Red, amber or green in every year under Canada's Wild Salmon Policy, from benchmarks or from the trends.",
    Stage.STOCK_RECRUIT,
    assess,
    RapidSettings,
    (
        ESCAPEMENT_INPUT,
        Input("fit", "Curve", (POSTERIOR, RICKER_FIT), optional=True, dispensable=True),
        Input("units", "Conservation units", (STATUS_UNITS,), optional=True, shared=True),
        Input("trend", "Trend series", (TREND_SERIES,), optional=True, shared=True),
        Input("broods", "Returns by age", (BROODS, RUNS_BY_AGE), optional=True, dispensable=True),
    ),
    per_stock=True,
    takes_all=True,
    question="Is the stock red, amber or green?",
    topic="Status under the Wild Salmon Policy",
    tell=tell,
    explain=_workings,
)
