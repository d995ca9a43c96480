"""Escapement as passage less the fish taken above the counting site (Eggers and Clark 2006, step 6)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, warning
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, choose, require_known
from analysis.core.origins import calculated
from analysis.core.result import Headline, Quantity, Result
from analysis.core.settings import setting
from analysis.core.table import Row, Table
from analysis.core.telling import Equation, Finding, Telling
from analysis.core.units import Unit, show
from analysis.core.words import caption, in_a_sentence, listed, period, spans
from analysis.expansion.counts.sums import combined_se
from analysis.expansion.estimates import estimates_table, latest_headline, site_figures
from analysis.expansion.sentences import at, compact, percent, series
from analysis.numerics.arrays import Array
from analysis.numerics.intervals import normal_limits
from analysis.salmon.citations import EGGERS_CLARK_2006
from analysis.salmon.kinds import COUNTS, HARVEST
from analysis.uncertainty.chain import Chain, Factors, place


@dataclass(frozen=True)
class RemovalSettings:
    site: str = setting(
        "",
        "Counting site",
        fields.Name("counts", "site"),
        "The weir, tower or sonar.",
        blank="the only site in the table",
    )
    fisheries: tuple[str, ...] = setting(
        (),
        "Removals upstream",
        fields.Rows({"Fishery": fields.Name("harvest", "fishery")}),
        "The fisheries, hatchery racks and egg takes upstream of the count.",
        blank="the only fishery in the table",
    )


def escapement(passage: Array | float, removed: Array | float) -> Array:
    """Of one year, or of each of its replicates, in which removals may exceed the passage."""
    return np.maximum(np.subtract(passage, removed), 0)


def share_removed(passage: list[float], removed: list[float]) -> float:
    return sum(removed) / (sum(passage) or 1)


def subtract(tables: Tables, settings: RemovalSettings, context: Context) -> Result:
    site, passage = choose(tables["counts"], "site", settings.site, "counting site")
    harvest = tables["harvest"]
    require_known(settings.fisheries, harvest.distinct("fishery"), "“Removals upstream”")
    fisheries = settings.fisheries or (choose(harvest, "fishery", "", "removals above the count")[0] or None,)
    named = listed(map(in_a_sentence, filter(None, fisheries)))
    rows, unknown, negative = [], [], []
    for row in passage:
        taken = [r for r in harvest if r["year"] == row["year"] and r["fishery"] in fisheries]
        rows.append({"site": site, "year": row["year"], "passage": row.cell("count")})
        if row["count"] is None:
            continue
        if {r["fishery"] for r in taken} != set(fisheries) or any(r["harvest"] is None for r in taken):
            unknown.append(row["year"])
            continue
        rows[-1] |= _one_year(row, taken)
        if "count" not in rows[-1]:
            negative.append(row["year"])
    estimates = estimates_table(
        rows,
        "Escapement",
        caption("Escapement calculated as passage less upstream removals", site, period(passage.years)),
        Column("passage", "Passage"),
        Column("removed", "Upstream removals"),
        notes=(f"Removals are the upstream harvests{named and f' ({named})'}.",),
    )
    messages = []
    if unknown:
        messages.append(
            warning(f"A removal is unknown in {spans(unknown)}, so escapement is too.", "Enter 0 if there was none.")
        )
    if negative:
        messages.append(warning(f"Removals exceed passage in {spans(negative)}, so escapement is left blank."))
    if not estimates.has("count"):
        raise FishwheelError(messages[0].text if messages else f"{site or 'The site'} has no counts.")
    if not passage.has("se"):
        messages.append(note("The passage has no standard error, and is treated as exact."))
    return _present(estimates, messages)


def _one_year(passage: Row, taken: list[Row]) -> dict[str, Any]:
    """With no escapement if more fish were removed than passed."""
    count, catches = passage.cell("count"), [row.cell("harvest") for row in taken]
    removed = sum(cell.value for cell in catches)
    entry: dict[str, Any] = {
        "removed": calculated(removed, " + ".join(cell.text for cell in catches) + ".", catches, catches)
    }
    if removed > count.value:
        return entry
    left, se = float(escapement(count.value, removed)), combined_se(row["se"] for row in (passage, *taken))
    cells = [count, *catches]
    working = " − ".join(cell.text for cell in cells)
    return {**entry, "count": calculated(left, f"{working}.", cells, [count]), "se": se, **normal_limits(left, se)}


def _was_counted(row: Row) -> bool:
    """Whether the passage came in as a count, and is not the estimate of another analysis."""
    passage = row.cell("passage")
    return row["se"] is None and not passage.parents and not passage.marks


def _present(estimates: Table, messages: list[Message]) -> Result:
    used = [row for row in estimates if row["count"] is not None]
    share = share_removed([row["passage"] for row in used], [row["removed"] for row in used])
    return Result(
        [
            latest_headline(estimates, _was_counted),
            Headline("Share removed upstream", show(share, Unit.PERCENT), "of the passage in all years"),
        ],
        [Quantity("share_removed", "Share removed", share, Unit.PERCENT)],
        {"estimates": estimates},
        site_figures(estimates, "Escapement after upstream removals"),
        messages,
    )


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    given, found = chain.input(recipe, "counts") | chain.input(recipe, "harvest"), {}
    for row in (row for row in table if row["count"]):
        passage, *taken = row.cell("count").parents
        left = escapement(chain.fish(given, [passage]), chain.fish(given, taken))
        found[place(row, "count")] = left / row["count"]
    return found


def tell(recipe: Recipe) -> Telling:
    result = recipe.result
    estimates = result.tables["estimates"]
    error = (
        "Variances were added, and a quantity with no standard error was treated as exact."
        if estimates.has("se")
        else "Passage and removals were treated as exact."
    )
    methods: list[str | Equation] = [
        f"Following {EGGERS_CLARK_2006.authors} ({EGGERS_CLARK_2006.year}), escapement was calculated as",
        Equation(r"S_y = N_y - H_y,"),
        (
            f"where $N_y$ is the passage at the counting site in year $y$ and $H_y$ is the number of fish removed "
            f"upstream of it. {error}"
        ),
    ]
    text = series(estimates, f"Escapement{at(estimates['site'][0], 'based on')}", _was_counted)
    text += f" Over all years, upstream removals were {percent(result.values['share_removed'] or 0)} of the passage."
    return Telling(methods, [Finding(text, compact(result, "estimates"))], [EGGERS_CLARK_2006])


METHOD = Method(
    "upstream-removals",
    "Passage less removals",
    "Escapement from a count, less the fish taken above it.",
    Stage.EXPANSION,
    subtract,
    RemovalSettings,
    (Input("counts", "Passage", (COUNTS,)), Input("harvest", "Removals", (HARVEST,), many=True)),
    {"estimates": COUNTS},
    subject="site",
    question="How many of the counted fish were left to spawn?",
    topic="Escapement counts",
    tell=tell,
    error_rule=redraw,
)
