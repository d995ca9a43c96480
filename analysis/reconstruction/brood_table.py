"""The brood table as an analysis of its own, with its choices in view (Clark 2001, step 7)."""

import statistics
from dataclasses import dataclass

from analysis.core import fields
from analysis.core.broods import Completion, broods_from_runs
from analysis.core.figure import Axis, Figure, Rule, observed_and_filled_bars, year_axis
from analysis.core.kinds import AGES, BROODS, RUNS
from analysis.core.method import Context, Input, Method, Stage, Tables
from analysis.core.result import Headline, Quantity, Result, warning
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import Unit, show
from analysis.core.words import caption, period


@dataclass(frozen=True)
class BroodSettings:
    fill_ages: bool = setting(
        True,
        "Mean ages in unsampled years",
        fields.Flag(),
        "Without this, every brood with fish in an unsampled year is unfinished.",
    )
    oldest_age: Completion = setting(
        "complete-broods",
        "Oldest age not yet back",
        fields.Choice(
            {"complete-broods": "Mean of complete broods", "run-years": "Mean of all run years", "none": "Leave out"}
        ),
        "How to finish the one brood that lacks only its oldest age. Younger broods stay unfinished.",
    )
    least_sample: float = setting(
        0,
        "Least fish aged",
        fields.Number(whole=True),
        "A year with fewer fish aged than this counts as unsampled.",
        advanced=True,
    )


def build(tables: Tables, settings: BroodSettings, context: Context) -> Result:
    runs = tables["runs"]
    broods = broods_from_runs(
        runs,
        tables.get("ages", runs),
        context.stock,
        completion=settings.oldest_age,
        fill_ages=settings.fill_ages,
        least_sample=settings.least_sample,
    )
    table = broods.table
    usable = table.take(row.index for row in table if row["recruits_per_spawner"] is not None)
    median = statistics.median(usable["recruits_per_spawner"]) if len(usable) else None
    failed = sum(ratio < 1 for ratio in usable["recruits_per_spawner"])
    messages = list(broods.messages)
    if not len(usable):
        messages.append(warning("No brood has both its spawners and all its returns yet."))
    return Result(
        headlines=[
            Headline("Complete broods", str(len(usable)), period(usable.years)),
            Headline("Recruits per spawner", show(median, Unit.RATIO), "median"),
            Headline("Below replacement", f"{failed} of {len(usable)}", "broods"),
        ],
        quantities=[
            Quantity("complete_broods", "Complete broods", len(usable), Unit.WHOLE),
            Quantity("median_recruits_per_spawner", "Median recruits per spawner", median, Unit.RATIO),
        ],
        tables={"broods": table, **({"ages": broods.composition} if broods.composition else {})},
        figures={
            "recruits": _by_brood(usable, "recruits", Axis("Recruits (fish)"), context.stock),
            "productivity": _by_brood(
                usable, "recruits_per_spawner", Axis("Recruits per spawner", Unit.RATIO), context.stock
            ),
        },
        messages=messages,
    )


def _by_brood(broods: Table, column: str, axis: Axis, stock: str) -> Figure:
    label = broods.column(column).label
    sources = ("recruits", "spawners") if column == "recruits_per_spawner" else ("recruits",)
    filled = (any(row.cell(name).marks for name in sources) for row in broods)
    layers = observed_and_filled_bars(broods["brood_year"], broods[column], filled, ("Observed", "Partly filled"))
    if column == "recruits_per_spawner":
        layers.append(Rule("y", 1, "Replacement"))
    return Figure(
        label, caption(label, stock, f"brood years {period(broods.years)}"), year_axis("Brood year"), axis, layers
    )


METHOD = Method(
    "brood-table",
    "Brood table",
    "Each run split by age and credited to the year its parents spawned.",
    Stage.RECONSTRUCTION,
    build,
    BroodSettings,
    (Input("runs", "Runs", (RUNS,)), Input("ages", "Age composition", (AGES,), optional=True)),
    {"broods": BROODS},
    per_stock=True,
    citation="Clark 2001",
)
