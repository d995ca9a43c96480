"""A group's index from whichever of its areas were counted (Eggers and Clark 2006, step 2).

    index = Σ counts of the areas counted / Σ their shares

Shares come from the years in which every area was counted.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, require_known
from analysis.core.origins import calculated, estimated
from analysis.core.result import Headline, Message, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Cell, Table
from analysis.core.units import Unit, fish, show
from analysis.core.words import caption, counted, listed, period, spans
from analysis.expansion.estimates import doubt_fill, doubt_share, grid_figure, site_figures
from analysis.numerics.arrays import Array
from analysis.numerics.regression import correlation
from analysis.salmon.citations import EGGERS_CLARK_2006
from analysis.salmon.columns import GROUP
from analysis.salmon.kinds import COUNTS
from analysis.uncertainty.chain import Chain, Factors, place
from analysis.uncertainty.errors import Loadings

LEAST_COMPLETE_YEARS = 3
_UNGROUPED = "All sites"
_GROUP = fields.Name("counts", "group")


@dataclass(frozen=True)
class ShareSettings:
    shares: str = setting(
        "ratio-of-sums",
        "Shares as",
        fields.Choice(
            {
                "ratio-of-sums": "Ratio of sums",
                "mean-of-ratios": "Mean of yearly shares",
                "regression": "Slope through the origin",
            }
        ),
        "The mean weights all years alike, the ratio of sums favours large runs, and the slope favours them most.",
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
        fields.Rows({"Group": _GROUP, "Least areas": fields.Number(1, 1000, whole=True)}),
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


def area_shares(complete: Array, rule: str) -> Array:
    """Each column's share of the row totals, which are all above zero."""
    totals = complete.sum(axis=1)
    weights = {"mean-of-ratios": 1 / totals, "ratio-of-sums": np.ones(len(totals)), "regression": totals}[rule]
    return weights @ complete / (weights @ totals)


@dataclass
class Group:
    name: str
    areas: list[str]
    cells: dict[int, dict[str, Cell]]
    """The counts of each year, by area. One that is named for the group, or “all”, counts the whole."""
    complete: Array
    rule: str
    tested: dict[tuple[str, ...], dict[str, Any]] = field(default_factory=dict)

    @property
    def shares(self) -> dict[str, float]:
        enough = len(self.complete) >= LEAST_COMPLETE_YEARS
        return dict(zip(self.areas, area_shares(self.complete, self.rule), strict=True)) if enough else {}

    def misses(self, areas: tuple[str, ...]) -> Array:
        """The total over what these areas predict, less one, for each complete year left out in turn."""
        columns, years = [self.areas.index(area) for area in areas], range(len(self.complete))
        shares = np.array([area_shares(np.delete(self.complete, n, 0), self.rule)[columns].sum() for n in years])
        predicted = self.complete[:, columns].sum(axis=1) / np.where(shares > 0, shares, np.nan)
        return self.complete.sum(axis=1) / np.where(predicted > 0, predicted, np.nan) - 1

    def test(self, areas: tuple[str, ...]) -> dict[str, Any]:
        """How well these areas predict the total in complete years."""
        if areas not in self.tested:
            part = self.complete[:, [self.areas.index(area) for area in areas]].sum(axis=1)
            misses = self.misses(areas)
            self.tested[areas] = {
                "group": self.name,
                "areas": listed(areas, most=99),
                "years": len(part),
                "share": sum(self.shares[area] for area in areas),
                "r": correlation(part, self.complete.sum(axis=1)),
                "loo_error": np.mean(np.where(part > 0, np.abs(1 / (1 + misses) - 1), 1)),
                "cv": np.sqrt(np.mean(misses**2)),
            }
        return self.tested[areas]


def read_groups(counts: Table, settings: ShareSettings) -> list[Group]:
    return [
        _group(counts.where("group", name), name or _UNGROUPED, settings) for name in dict.fromkeys(counts["group"])
    ]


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
    groups = read_groups(counts, settings)
    indices, areas, messages = [], [], list[Message]()
    for group in groups:
        require_known(
            (area for name, area in settings.required if name == group.name), group.areas, f"The rule for {group.name}"
        )
        own = [_index(group, year, settings) for year in counts.years]
        indices += own
        messages += [
            m for row in own if "share" in row for m in doubt_share(row["share"], f"{group.name} {row['year']}")
        ]
        areas += [row for year, index in zip(counts.years, own, strict=True) for row in _areas(group, year, index)]
        if discarded := [row["year"] for row in own if "count" not in row and row.get("partial") is not None]:
            if group.shares or group.name in dict(settings.plain_sum):
                messages.append(note(f"{group.name}: too little was counted for an index in {spans(discarded)}."))
            else:
                text = (
                    f"{group.name} has {counted(len(group.complete), 'complete year')}, "
                    f"and shares need {LEAST_COMPLETE_YEARS}."
                )
                messages.append(warning(f"{text} {spans(discarded)} stay blank.", "Try the year-by-site method."))

    if unsure := [f"{row['site']} {row['year']}" for row in indices if "share" in row and not (row["se"] or 0) >= 0]:
        messages.append(warning(f"No SE for {listed(unsure)}: the areas counted had no fish in a complete year."))
    partials = {(row["site"], row["year"]): row["partial"] for row in counts if row["count"] is None}
    for row in areas:
        if row["count"] is not None and (seen := partials.get((row["site"], row["year"]))):
            messages += doubt_fill(row["count"].value, seen, f"{row['site']} {row['year']}")
    years = period(counts.years)
    table = Table.build(
        [
            *COUNTS.pick("site", "year"),
            Column("areas", "Areas counted", Unit.WHOLE),
            COUNTS["partial"],
            COUNTS["count"].titled("Index"),
            COUNTS["se"],
        ],
        indices,
        COUNTS,
        title="Group indices",
        caption=caption("Indices from the areas counted", years),
    )
    if not table.has("count"):
        raise FishwheelError(messages[0].text if messages else "No area has a count.")
    tests = [test for group in groups for test in group.tested.values()]
    expanded = sum(bool(row.cell("count").marks) for row in table)
    worst = max((test["loo_error"] for test in tests if np.isfinite(test["loo_error"])), default=None)
    shares = Table.build(
        [GROUP, COUNTS["site"].titled("Area"), Column("share", "Share", Unit.PERCENT)],
        (
            {"group": g.name, "site": area, "share": share}
            for g in groups
            if g.name not in dict(settings.plain_sum)
            for area, share in g.shares.items()
        ),
        title="Shares",
        caption="Each area's share of its group in complete years",
    )
    performance = Table.build(
        [
            GROUP,
            Column("areas", "Areas counted", Unit.TEXT),
            Column("years", "Complete years", Unit.WHOLE),
            Column("share", "Share", Unit.PERCENT),
            Column("r", "Correlation", Unit.FACTOR, signed=True),
            Column("loo_error", "Leave-one-out error", Unit.PERCENT),
        ],
        tests,
        title="Prediction errors",
        caption="How well each set of areas predicts its group's total in complete years",
    )
    by_area = Table.build(COUNTS.pick("site", "year", "count"), areas, COUNTS)
    return Result(
        [
            Headline(
                "Indices",
                str(sum(count is not None for count in table["count"])),
                f"{counted(len(groups), 'group')}, {years}",
            ),
            Headline("Expanded by shares", str(expanded)),
            Headline("Leave-one-out error", show(worst, Unit.PERCENT), "of the weakest set of areas"),
        ],
        [
            Quantity("expanded", "Indices expanded", expanded, Unit.WHOLE),
            Quantity("loo_error", "Largest leave-one-out error", worst, Unit.PERCENT),
        ],
        {"indices": table, "shares": shares, "errors": performance, "areas": by_area},
        {
            "grid": grid_figure(by_area, caption("Areas counted and filled by shares", years)),
            **site_figures(table, ("Counted", "Expanded")),
        },
        messages,
    )


def _group(counts: Table, name: str, settings: ShareSettings) -> Group:
    areas = [site for site in counts.distinct("site") if site != name and site.lower() != "all"]
    areas = [area for area in areas if counts.where("site", area).has("count")]
    cells: dict[int, dict[str, Cell]] = {}
    for row in counts:
        if row["count"] is not None:
            cells.setdefault(row["year"], {})[row["site"]] = row.cell("count")
    complete = [[year[area].value for area in areas] for year in cells.values() if areas and year.keys() >= set(areas)]
    usable = np.array([row for row in complete if sum(row) > 0], dtype=float)
    return Group(name, areas, cells, usable, settings.shares)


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
    if len(seen) >= min(least or len(group.areas), len(group.areas)) or year in dict(settings.accepted).get(
        group.name, ()
    ):
        return {**row, "count": calculated(total, f"{working}.", seen.values(), seen.values())}
    row["partial"] = total
    share = sum(group.shares.get(area, 0) for area in seen)
    if least or not share or any(name == group.name and area not in seen for name, area in settings.required):
        return row
    rule = "Some areas were not counted: the others were expanded by their usual share."
    index = estimated(total / share, rule, f"({working}) ÷ {share:.4f}, the share of {listed(seen)}.", seen.values())
    return {**row, "count": index, "se": total / share * group.test(tuple(seen))["cv"] or None, "share": share}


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


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """Each complete year pulls on the shares, and so on every index that is expanded by them."""
    counts, found = chain.input(recipe, "counts"), Factors()
    for group in read_groups(recipe.read["counts"], recipe.settings):
        source = chain.errors.source(f"Expanded areas of {group.name}", "Misses in complete years", fill=True)
        loadings: Loadings = {}
        for row in (row for row in table.where("site", group.name) if row["count"]):
            cells, at = group.cells[row["year"]], place(row, "count")
            whole = [cell for site, cell in cells.items() if site not in group.areas]
            found[at] = chain.mean_factor(counts, whole[:1] or list(cells.values()))
            if row["se"]:
                misses = group.misses(tuple(area for area in group.areas if area in cells))
                n = len(misses)
                loadings[at] = {at: row["se"] / row["count"] * (n / (n + 1)) ** 0.5}
                loadings[at] |= dict(enumerate(misses / (n * (n + 1)) ** 0.5))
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
    account="Where only some of a group’s areas were counted, their sum was divided by the share of the group that "
    "they held in the years when all were counted.",
    citations=(EGGERS_CLARK_2006,),
    error_rule=redraw,
)
