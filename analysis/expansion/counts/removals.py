"""Escapement as passage less the fish taken above the counting site (Eggers and Clark 2006, step 6)."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, choose, require_known
from analysis.core.origins import calculated
from analysis.core.result import Headline, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import Unit, show
from analysis.core.words import caption, listed, period, spans
from analysis.expansion.estimates import estimates_table, latest_headline, site_figures
from analysis.numerics.intervals import normal_limits
from analysis.salmon.citations import EGGERS_CLARK_2006
from analysis.salmon.kinds import COUNTS, HARVEST
from analysis.uncertainty.chain import Chain, Factors, place


@dataclass(frozen=True)
class RemovalSettings:
    site: str = setting(
        "", "Counting site", fields.Name("counts", "site"), "The weir, tower or sonar.", blank="the only one"
    )
    fisheries: tuple[str, ...] = setting(
        (),
        "Taken above it",
        fields.Rows({"Fishery": fields.Name("harvest", "fishery")}),
        "The fisheries, hatchery racks and egg takes upstream of the count.",
        blank="the only one",
    )


def subtract(tables: Tables, settings: RemovalSettings, context: Context) -> Result:
    site, passage = choose(tables["counts"], "site", settings.site, "counting site")
    harvest = tables["harvest"]
    require_known(settings.fisheries, harvest.distinct("fishery"), "“Taken above it”")
    fisheries = settings.fisheries or (choose(harvest, "fishery", "", "removals above the count")[0] or None,)
    rows, unknown, negative = [], [], []
    for row in passage:
        taken = [r for r in harvest if r["year"] == row["year"] and r["fishery"] in fisheries]
        rows.append({"site": site, "year": row["year"], "passage": row.cell("count")})
        if row["count"] is None:
            continue
        if {r["fishery"] for r in taken} != set(fisheries) or any(r["harvest"] is None for r in taken):
            unknown.append(row["year"])
            continue
        cells = [row.cell("count"), *(r.cell("harvest") for r in taken)]
        removed = sum(r["harvest"] for r in taken)
        rows[-1]["removed"] = calculated(
            removed, " + ".join(cell.text for cell in cells[1:]) + ".", cells[1:], cells[1:]
        )
        if removed > row["count"]:
            negative.append(row["year"])
            continue
        errors = [r["se"] for r in (row, *taken) if r["se"] is not None]
        se, left = math.hypot(*errors) if errors else None, row["count"] - removed
        working = " − ".join(cell.text for cell in cells)
        rows[-1] |= {"count": calculated(left, f"{working}.", cells, cells[:1]), "se": se, **normal_limits(left, se)}
    estimates = estimates_table(
        rows,
        "Escapement",
        caption("Passage less removals upstream", site, period(passage.years)),
        Column("passage", "Passage"),
        Column("removed", "Removed"),
        notes=(f"Removals: {listed(filter(None, fisheries)) or 'all harvest'}.",),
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
    used = [row for row in estimates if row["count"] is not None]
    share = sum(row["removed"] for row in used) / (sum(row["passage"] for row in used) or 1)
    return Result(
        [latest_headline(estimates), Headline("Removed", show(share, Unit.PERCENT), "of passage, all years")],
        [Quantity("share_removed", "Share removed", share, Unit.PERCENT)],
        {"estimates": estimates},
        site_figures(estimates),
        messages,
    )


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    given, found = chain.input(recipe, "counts") | chain.input(recipe, "harvest"), {}
    for row in (row for row in table if row["count"]):
        passage, *taken = row.cell("count").parents
        left = chain.fish(given, [passage]) - chain.fish(given, taken)
        found[place(row, "count")] = np.maximum(left, 0) / row["count"]
    return found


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
    account="Escapement was the passage at the counting site, less the fish taken above it.",
    citations=(EGGERS_CLARK_2006,),
    error_rule=redraw,
)
