"""The brood table as an analysis of its own, with its choices in view (Clark 2001, step 7)."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Figure, Rule, observed_and_filled_bars, year_axis
from analysis.core.messages import Message, note, warning
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables
from analysis.core.origins import calculated
from analysis.core.result import Headline, Quantity, Result
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.telling import Equation, Finding, Telling
from analysis.core.units import Unit, show
from analysis.core.words import caption, counted, listed, period, spans
from analysis.reconstruction.run_ages import weighted_by_part
from analysis.salmon.ages import age_label, ages_in
from analysis.salmon.broods import RECRUITS_PER_SPAWNER, Broods, Completion, as_broods, broods_from_runs
from analysis.salmon.kinds import AGES, BROODS, COUNTS, RUNS, RUNS_BY_AGE
from analysis.salmon.pooled_ages import in_total_ages

_AGE = fields.Number(1, 12, whole=True)
_TRACE, _MOST_AGE_COLUMNS = 0.01, 5  # more columns do not fit a portrait page


@dataclass(frozen=True)
class BroodSettings:
    fill_ages: bool = setting(
        True,
        "Mean ages in unsampled years",
        fields.Flag(),
        "Without this, every brood with fish in an unsampled year is incomplete.",
    )
    oldest_age: Completion = setting(
        "complete-broods",
        "Oldest age not yet returned",
        fields.Choice(
            {
                "complete-broods": "Mean of complete broods",
                "run-years": "Mean of all run years",
                "zero": "Count it as zero",
                "none": "Leave the brood out",
            }
        ),
        "How to complete the one brood that lacks only its oldest age. Younger broods stay incomplete.",
    )
    age_at_return: int | None = setting(
        None, "Age at return", _AGE, "For a stock of one age, such as 2 for pink salmon.", blank="from the samples"
    )
    escapement_source: str = setting(
        "",
        "Escapement ages from",
        fields.Name("ages", "source"),
        "With harvest ages too, each part of the run is split by its own samples.",
        blank="all samples pooled",
    )
    harvest_source: str = setting(
        "", "Harvest ages from", fields.Name("ages", "source"), "The samples of the catch.", blank="all samples pooled"
    )
    total_ages: bool = setting(
        False, "Use total ages", fields.Flag(), "Add 1.3 and 2.2 into age 5, and so on.", advanced=True
    )
    youngest: int | None = setting(
        None,
        "Youngest age class",
        _AGE,
        "Younger fish count as this total age, in its brood.",
        blank="none",
        advanced=True,
    )
    oldest: int | None = setting(
        None, "Oldest age class", _AGE, "Older fish count as this total age, in its brood.", blank="none", advanced=True
    )
    least_sample: float = setting(
        0,
        "Minimum number of fish aged",
        fields.Number(whole=True),
        "A year with fewer fish aged than this counts as unsampled.",
        advanced=True,
    )


def recruits_per_spawner(recruits: float | None, spawners: float | None) -> float | None:
    return recruits / spawners if spawners and recruits is not None else None


def productivity(ratios: Sequence[float]) -> tuple[float | None, int]:
    """The median of recruits per spawner, and the number of broods that did not replace themselves."""
    return statistics.median(ratios) if ratios else None, sum(ratio < 1 for ratio in ratios)


def build(tables: Tables, settings: BroodSettings, context: Context) -> Result:
    runs = tables["runs"]
    if runs.kind is RUNS:
        samples, messages = _run_ages(runs, tables.get("ages", runs), settings)
        broods = broods_from_runs(
            runs,
            samples,
            context.stock,
            completion=settings.oldest_age,
            fill_ages=settings.fill_ages,
            least_sample=settings.least_sample,
        )
    elif "ages" in tables or settings.age_at_return:
        raise FishwheelError(f"{runs.title or runs.kind.title} is by age already, so it can take no other ages.")
    else:
        broods, messages = as_broods(runs, context.stock), []
    if "spawners" in tables or runs.kind is not RUNS:
        broods = _with_spawners(broods, tables.get("spawners"), context.stock)
    messages += broods.messages
    if not broods.table.has("recruits_per_spawner"):
        messages.append(warning("No brood has both its spawners and all its returns yet."))
    if orphans := [row["brood_year"] for row in broods.table if row["spawners"] == 0 and row["recruits"]]:
        text = f"Broods {spans(orphans)} have recruits but no spawners."
        messages.append(warning(text, "Leave the escapement blank if it was not counted."))
    unused = {"ages": "Every fish is taken to return at one age."} if settings.age_at_return else {}
    if "ages" in tables and ages_in(runs) and not unused:
        messages.append(note(f"The ages in {runs.title or 'the runs'} were replaced by the table of age composition."))
    return replace(_present(broods, context.stock, messages), unused=unused)


def _with_spawners(broods: Broods, counts: Table | None, stock: str) -> Broods:
    rows: dict[int, dict[str, Any]] = {row["brood_year"]: row.cells() for row in broods.table}
    for count in counts or ():
        year = count["year"]
        rows.setdefault(year, {"brood_year": year})["spawners"] = count.cell("count")
    for row in rows.values():
        spawners, recruits = (getattr(row.get(name), "value", None) for name in ("spawners", "recruits"))
        row["recruits_per_spawner"] = recruits_per_spawner(recruits, spawners)
    columns = [*BROODS.pick("brood_year", "spawners", *ages_in(broods.table), "recruits"), RECRUITS_PER_SPAWNER]
    text = caption("Spawners and recruits by age", stock, f"brood years {period(rows)}")
    table = Table.build(columns, map(rows.__getitem__, sorted(rows)), BROODS, title="Brood table", caption=text)
    return replace(broods, table=table)


def _run_ages(runs: Table, samples: Table, settings: BroodSettings) -> tuple[Table, list[Message]]:
    if settings.age_at_return:
        age = f"age_{settings.age_at_return}"
        return Table.build(AGES.pick("year", age), ({"year": year, age: 1} for year in runs.years), AGES), []
    if settings.total_ages or settings.youngest or settings.oldest:
        samples = in_total_ages(samples, settings.youngest, settings.oldest)
    sources = {"escapement": settings.escapement_source, "harvest": settings.harvest_source}
    if not any(sources.values()):
        return samples, []
    if not all(sources.values()) or samples.kind is not AGES:
        raise FishwheelError("Choose samples for both the escapement and the harvest, from a table of age composition.")
    return weighted_by_part(runs, samples, sources, fill=settings.fill_ages, least_sample=settings.least_sample)


def _present(broods: Broods, stock: str, messages: list[Message]) -> Result:
    table = broods.table
    usable = table.take(row.index for row in table if row["recruits_per_spawner"] is not None)
    median, failed = productivity(usable["recruits_per_spawner"])
    tables = {"broods": table, "ages": broods.composition or None, "main_ages": _as_printed(table, stock)}
    return Result(
        headlines=[
            Headline("Complete broods", str(len(usable)), period(usable.years)),
            Headline("Recruits per spawner", show(median, Unit.RATIO), "median"),
            Headline("Broods below replacement", f"{failed} of {len(usable)}", "under one recruit per spawner"),
        ],
        quantities=[
            Quantity("complete_broods", "Complete broods", len(usable), Unit.WHOLE),
            Quantity("median_recruits_per_spawner", "Median recruits per spawner", median, Unit.RATIO),
            Quantity("below_replacement", "Broods below replacement", failed, Unit.WHOLE),
        ],
        tables={name: own for name, own in tables.items() if own is not None},
        figures={
            "recruits": _by_brood(usable, "recruits", Axis("Recruits (fish)"), stock),
            "productivity": _by_brood(usable, "recruits_per_spawner", Axis("Recruits per spawner", Unit.RATIO), stock),
        },
        messages=messages,
    )


def _as_printed(broods: Table, stock: str) -> Table | None:
    """With trace ages pooled, and from the first brood with spawners or recruits. None if that changes nothing."""
    fish = {age: sum(filter(None, broods[age])) for age in ages_in(broods)}
    known = [row.index for row in broods if row["spawners"] is not None or row["recruits"] is not None]
    if len(fish) <= _MOST_AGE_COLUMNS:
        if not known or len(shown := broods.take(range(known[0], known[-1] + 1))) == len(broods):
            return None
        text = caption("Spawners and recruits by age", stock, f"brood years {period(shown.years)}")
        return Table.build(shown.columns, (row.cells() for row in shown), title="As printed", caption=text)
    largest = sorted(fish, key=fish.__getitem__)[1 - _MOST_AGE_COLUMNS :]
    minor = [age for age in fish if age not in largest or fish[age] < _TRACE * sum(fish.values())]
    rows = []
    for row in broods.take(known):
        cells, entries = [row.cell(age) for age in minor], dict[str, Any](row.cells())
        if all(cell.value is not None for cell in cells):
            entries["other"] = calculated(sum(cell.value for cell in cells), "The sum of the minor ages.", cells, cells)
        rows.append(entries)
    columns = [column for column in broods.columns if column.name not in minor]
    columns.insert(-2, Column("other", "Other ages"))
    years = period(row["brood_year"].value for row in rows)
    return Table.build(
        columns,
        rows,
        title="Main ages",
        caption=caption("Spawners and recruits by age", stock, f"brood years {years}"),
        notes=(f"Other ages are {listed(map(age_label, minor), most=len(minor))}.",),
    )


def _by_brood(broods: Table, column: str, axis: Axis, stock: str) -> Figure:
    label = broods.column(column).label
    sources = ("recruits", "spawners") if column == "recruits_per_spawner" else ("recruits",)
    filled = (any(row.cell(name).marks for name in sources) for row in broods)
    layers = observed_and_filled_bars(broods["brood_year"], broods[column], filled, ("Observed", "Partly estimated"))
    if column == "recruits_per_spawner":
        layers.append(Rule("y", 1, "Replacement"))
    return Figure(
        label, caption(label, stock, f"brood years {period(broods.years)}"), year_axis("Brood year"), axis, layers
    )


def tell(recipe: Recipe) -> Telling:
    values, tables = recipe.result.values, recipe.result.tables
    years = [row["brood_year"] for row in tables["broods"] if row["recruits_per_spawner"] is not None]
    brood, median = f"{recipe.stock} brood".strip(), values["median_recruits_per_spawner"]
    if not years:
        text = f"No {brood} had both a known escapement and complete returns."
    elif len(years) == 1:
        text = f"The only complete {brood}, that of {years[0]}, produced {median:.2f} recruits per spawner."
    else:
        failed = values["below_replacement"]
        text = (
            f"The {counted(len(years), brood)} of {period(years)} produced a median of {median:.2f} "
            f"recruits per spawner. Recruits were fewer than spawners in {failed or 'none'} of them."
        )
    cited = [name for name in ("main_ages", "broods") if name in recipe.result.shown_tables]
    if recipe.read["runs"].kind is not RUNS:
        how = "Returns were arranged by brood year, and a brood’s recruits were the sum of its returns at all ages."
        given = "Recruits were taken as reported for each brood year, and were paired with that year’s spawners."
        return Telling([how if ages_in(tables["broods"]) else given], [Finding(text, tuple(cited[:1]))])
    methods: list[str | Equation] = [
        "Each year’s run was apportioned by age and assigned to the brood year that produced it. "
        "Recruits were calculated as",
        Equation(r"R_y = \sum_{a} N_{y+a} p_{y+a,a},"),
        "where $R_y$ is the number of recruits from brood year $y$, $N_{y+a}$ is the total run $a$ years later, and "
        f"$p_{{y+a,a}}$ is the proportion of that run at total age $a$. {' '.join(_age_rules(recipe.settings))}",
    ]
    return Telling(methods, [Finding(text, tuple(cited[:1]))])


def _age_rules(settings: BroodSettings) -> Iterator[str]:
    if settings.age_at_return:
        yield f"All fish were taken to return at age {settings.age_at_return}."
        return
    if settings.escapement_source:
        yield "The escapement and the harvest were each apportioned by their own age samples."
    for age, others in ((settings.youngest, "younger"), (settings.oldest, "older")):
        if age:
            yield f"Fish {others} than age {age} were pooled with that age."
    thin = f", or with fewer than {settings.least_sample:,.0f} fish aged," * bool(settings.least_sample)
    fate = "given the mean age composition of the sampled years" if settings.fill_ages else "not apportioned"
    yield f"Any run without an age sample{thin} was {fate}."
    completed = "completed with the mean return at that age over"
    fate = {
        "complete-broods": f"{completed} the complete broods",
        "run-years": f"{completed} all years",
        "zero": "treated as complete without it",
        "none": "treated as incomplete",
    }[settings.oldest_age]
    yield f"A brood whose oldest age class alone had yet to return was {fate}."


METHOD = Method(
    "brood-table",
    "Brood table",
    "Each run apportioned by age and assigned to the year in which its parents spawned.",
    Stage.RECONSTRUCTION,
    build,
    BroodSettings,
    (
        Input("runs", "Runs", (RUNS, RUNS_BY_AGE, BROODS)),
        Input("ages", "Age composition", (AGES,), optional=True),
        Input("spawners", "Spawners, if in a separate table", (COUNTS,), optional=True, automatic=False),
    ),
    {"broods": BROODS},
    per_stock=True,
    question="How many fish did each year's spawners produce?",
    topic="Brood table",
    tell=tell,
)
