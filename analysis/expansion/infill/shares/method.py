"""Filling areas by their shares as an analysis."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, Remedy, note, warning
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, require_known
from analysis.core.origins import calculated, estimated
from analysis.core.result import Result
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import fish
from analysis.core.words import counted, listed, period, spans
from analysis.expansion.estimates import doubt_fill, doubt_share
from analysis.expansion.infill.shares.model import LEAST_COMPLETE_YEARS, error_parts, expand
from analysis.expansion.infill.shares.presentation import index_table, present
from analysis.expansion.infill.shares.reading import Group, read_groups
from analysis.expansion.infill.shares.telling import tell
from analysis.salmon.kinds import COUNTS
from analysis.uncertainty.chain import Chain, Factors, place
from analysis.uncertainty.errors import Loadings

_GROUP = fields.Name("counts", "group")


@dataclass(frozen=True)
class ShareSettings:
    shares: str = setting(
        "ratio-of-sums",
        "Estimate shares by",
        fields.Choice(
            {
                "ratio-of-sums": "Ratio of sums",
                "mean-of-ratios": "Mean of yearly shares",
                "regression": "Slope through the origin",
            }
        ),
        "The mean weights all years alike, the ratio of sums favors large runs, and the slope favors them most.",
    )
    required: tuple[tuple[str, str], ...] = setting(
        (),
        "Areas that must be counted",
        fields.Rows({"Group": _GROUP, "Area": fields.Name("counts", "site")}, keys=2),
        "A year without this area gets no index.",
        blank="none",
    )
    plain_sum: tuple[tuple[str, int], ...] = setting(
        (),
        "Sum without expanding",
        fields.Rows({"Group": _GROUP, "Minimum areas": fields.Number(1, 1000, whole=True)}),
        "The group's index is the plain sum, in years with at least this many areas counted.",
        blank="none",
    )
    accepted: tuple[tuple[str, tuple[int, ...]], ...] = setting(
        (),
        "Accept as complete",
        fields.Rows({"Group": _GROUP, "Years": fields.Wholes()}),
        "In these years the plain sum is the index, however many areas were counted.",
        blank="none",
        advanced=True,
    )


def fill(tables: Tables, settings: ShareSettings, context: Context) -> Result:
    counts = tables["counts"]
    for pairs, label in (
        (settings.required, "Areas that must be counted"),
        (settings.plain_sum, "Sum without expanding"),
        (settings.accepted, "Accept as complete"),
    ):
        require_known(dict(pairs), counts.distinct("group"), f"“{label}”")
    if None in counts["site"]:
        raise FishwheelError("Every count needs a site, which is the area counted.")
    groups = read_groups(counts, settings.shares)
    indices, areas, messages = [], [], list[Message]()
    for group in groups:
        require_known(
            (area for name, area in settings.required if name == group.name), group.areas, f"The rule for {group.name}"
        )
        own = [_index(group, year, settings) for year in counts.years]
        indices += own
        messages += _group_cautions(group, own, settings)
        for index in own:
            areas += _areas(group, index["year"], index)
    messages += _fill_cautions(counts, indices, areas)
    counted_in = {row["site"] for row in counts if row["count"] is not None}
    if never := [site for site in counts.distinct("site") if site not in counted_in]:
        messages.append(note(f"Never counted, and so in no index: {listed(never)}."))
    years = period(counts.years)
    table = index_table(indices, years)
    if not table.has("count"):
        raise FishwheelError(messages[0].text if counted_in and messages else "No area has a count.")
    return present(table, areas, groups, dict(settings.plain_sum), years, messages)


def _index(group: Group, year: int, settings: ShareSettings) -> dict[str, Any]:
    cells = group.cells.get(year, {})
    seen = {area: cells[area] for area in group.areas if area in cells}
    row: dict[str, Any] = {"site": group.name, "year": year, "areas": len(seen)}
    if whole := next((cell for site, cell in cells.items() if site not in seen), None):
        return {**row, "areas": None, "count": whole}
    if not seen:
        return row
    total, working = sum(cell.value for cell in seen.values()), " + ".join(cell.text for cell in seen.values())
    least = dict(settings.plain_sum).get(group.name)
    enough = min(least or len(group.areas), len(group.areas))
    if len(seen) >= enough or year in dict(settings.accepted).get(group.name, ()):
        return {**row, "count": calculated(total, f"{working}.", seen.values(), seen.values())}
    row["partial"] = total
    share = group.share_of(tuple(seen))
    if least or not share or any(name == group.name and area not in seen for name, area in settings.required):
        return row
    rule = "Some areas were not counted: the others were expanded by their usual share."
    value = expand(total, share)
    index = estimated(value, rule, f"({working}) ÷ {share:.4f}, the share of {listed(seen)}.", seen.values())
    return {**row, "count": index, "se": value * group.test(tuple(seen)).cv or None, "share": share}


def _areas(group: Group, year: int, index: dict[str, Any]) -> list[dict[str, Any]]:
    cells, rows = group.cells.get(year, {}), []
    for area in dict.fromkeys([*group.areas, *cells]):
        entry: Any = cells.get(area)
        if entry is None and "se" in index:
            whole, share = index["count"], group.shares[area]
            working = f"Share {share:.4f} × index {fish(whole.value)}. The index is {whole.origin.note}"
            entry = estimated(
                share * whole.value, "Not counted: filled from its share of the group.", working, whole.origin.parents
            )
        rows.append({"site": area if area in group.areas else f"{group.name}, whole", "year": year, "count": entry})
    return rows


def _group_cautions(group: Group, own: list[dict[str, Any]], settings: ShareSettings) -> list[Message]:
    messages = []
    for row in own:
        if "share" in row:
            messages += doubt_share(row["share"], f"{group.name} {row['year']}", site=group.name, years=(row["year"],))
    if discarded := [row["year"] for row in own if "count" not in row and row.get("partial") is not None]:
        if group.shares or group.name in dict(settings.plain_sum):
            messages.append(note(f"{group.name}: too little was counted for an index in {spans(discarded)}."))
        else:
            text = (
                f"{group.name} has {counted(len(group.complete), 'complete year')}, "
                f"and shares need {LEAST_COMPLETE_YEARS}."
            )
            remedy = Remedy("Add fill year by site", method="iterative-infill")
            messages.append(
                warning(f"{text} {spans(discarded)} stay blank.", "Try the year-by-site method.", remedy, local=True)
            )
    return messages


def _fill_cautions(counts: Table, indices: list[dict[str, Any]], areas: list[dict[str, Any]]) -> list[Message]:
    messages = []
    if unsure := [f"{row['site']} {row['year']}" for row in indices if "share" in row and np.isnan(row["se"] or 0)]:
        messages.append(warning(f"No SE for {listed(unsure)}: the areas counted had no fish in a complete year."))
    partials = {(row["site"], row["year"]): row["partial"] for row in counts if row["count"] is None}
    for row in areas:
        if row["count"] is not None and (seen := partials.get((row["site"], row["year"]))):
            messages += doubt_fill(row["count"].value, seen, f"{row['site']} in {row['year']}", years=(row["year"],))
    return messages


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """Each complete year pulls on the shares, and so on every index that is expanded by them."""
    counts, found = chain.input(recipe, "counts"), Factors()
    for group in read_groups(recipe.read["counts"], recipe.settings.shares):
        source = chain.errors.source(f"Expanded areas of {group.name}", "Misses in complete years", fill=True)
        loadings: Loadings = {}
        for row in (row for row in table.where("site", group.name) if row["count"]):
            cells, at = group.cells[row["year"]], place(row, "count")
            whole = [cell for site, cell in cells.items() if site not in group.areas]
            found[at] = chain.mean_factor(counts, whole[:1] or list(cells.values()))
            if row["se"]:
                misses = group.test(tuple(area for area in group.areas if area in cells)).misses
                own, by_year = error_parts(row["se"] / row["count"], misses)
                loadings[at] = {at: own}
                loadings[at] |= dict(enumerate(by_year))
            elif row["partial"] is not None:
                found[at] = found[at] * chain.errors.factor(source, at, None)
        found = chain.with_errors(found, source, loadings)
    return found


METHOD = Method(
    "share-infill",
    "Fill areas by shares",
    "Each group's index from the areas that were counted and their usual shares.",
    Stage.EXPANSION,
    fill,
    ShareSettings,
    (Input("counts", "Counts by area", (COUNTS,), many=True),),
    {"indices": COUNTS},
    subject_column="group",
    question="What was the total in years when only some areas were counted?",
    topic="Estimates for missing counts",
    tell=tell,
    error_rule=redraw,
)
