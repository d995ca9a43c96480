"""Filling a year-by-site table as an analysis."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, warning
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, choose
from analysis.core.origins import calculated, estimated
from analysis.core.result import Result
from analysis.core.settings import setting
from analysis.core.table import Cell, Table
from analysis.core.units import fish
from analysis.core.words import listed, spans
from analysis.expansion.estimates import doubt_fill, doubt_share
from analysis.expansion.infill.iterative.model import cross_validate, error_parts, fit_effects, linked, total_se
from analysis.expansion.infill.iterative.presentation import present
from analysis.expansion.infill.iterative.telling import tell
from analysis.numerics.intervals import normal_limits
from analysis.salmon.kinds import COUNTS
from analysis.uncertainty.chain import Chain, Factors, place, reported_cv
from analysis.uncertainty.errors import Loadings


@dataclass(frozen=True)
class IterativeSettings:
    group: str = setting(
        "", "Group", fields.Name("counts", "group"), "The sites that rise and fall together.", blank="all sites"
    )
    least_sites: int = setting(
        1,
        "Minimum sites counted",
        fields.Number(1, 1000, whole=True),
        "A year with fewer sites counted is left unfilled.",
    )
    name: str = setting(
        "Index total",
        "Name of the total",
        fields.Text(),
        "The name under which later analyses list the total.",
        advanced=True,
    )


def fill(tables: Tables, settings: IterativeSettings, context: Context) -> Result:
    table = choose(tables["counts"], "group", settings.group, "group")[1] if settings.group else tables["counts"]
    cells = {(row["year"], row["site"]): row.cell("count") for row in table if row["count"] is not None}
    sites, years = sorted({site for _, site in cells if site}), table.years
    if len(sites) < 2 or None in table["site"] or len(cells) < sum(count is not None for count in table["count"]):
        raise FishwheelError(
            "The year-by-site method needs counts from at least two sites, each with a name of its own."
        )
    counts = np.full((len(years), len(sites)), np.nan)
    for y, year in enumerate(years):
        counts[y] = [cells[year, site].value if (year, site) in cells else np.nan for site in sites]
    fit = fit_effects(counts)
    if not fit.settled:
        raise FishwheelError(
            "The filled values do not converge, because too few sites share years with fish in them. "
            "Leave out the rarely counted sites."
        )
    errors = cross_validate(counts, lambda done: context.progress.update(done, "Leaving out each count"))

    cv, tied = errors.cv, linked(counts)
    partials = {(row["year"], row["site"]): row["partial"] for row in table}
    rows, totals, messages, blank = [], [], list[Message](), []
    for y, year in enumerate(years):
        parents = [cells[year, site] for site in sites if (year, site) in cells]
        own = []
        for s, site in enumerate(sites):
            row: dict[str, Any] = {"site": site, "year": year, "count": cells.get((year, site))}
            if row["count"] is None and tied[y, s] and len(parents) >= settings.least_sites:
                value = fit.fill(y, s)
                working = f"The site's share, {fit.share(s):.4f}, × the year's fitted total, {fish(fit.total(y))}."
                row |= {
                    "count": estimated(value, "Not counted: filled as year effect × site effect.", working, parents),
                    "se": cv * value if cv is not None and value else None,
                }
                messages += doubt_fill(value, partials.get((year, site)), f"{site} in {year}", years=(year,))
            own.append(row)
        rows += own
        if any("se" in row for row in own):
            messages += doubt_share(fit.share(~np.isnan(counts[y])), str(year), years=(year,))
        totals.append(_total(own, parents, settings.name, year))
        if "count" not in totals[-1]:
            blank.append(year)
    if blank:
        messages.append(
            warning(
                f"No total for {spans(blank)}: too few sites were counted, or none that shares a year with the rest.",
                local=True,
            )
        )
    if never := [site for site in table.distinct("site") if site not in sites]:
        messages.append(warning(f"Never counted, and so missing from every total: {listed(never)}."))
    return present(rows, totals, errors, years, sites, settings.group, messages)


def _total(own: list[dict[str, Any]], parents: list[Cell], name: str, year: int) -> dict[str, Any]:
    row: dict[str, Any] = {"site": name, "year": year}
    if any(site["count"] is None for site in own):
        return row
    whole, seen = sum(site["count"].value for site in own), sum(cell.value for cell in parents)
    fills = [site["se"] for site in own if "se" in site]
    if not fills:
        return {**row, "count": calculated(whole, "The sum of the sites.", parents, parents), "share_filled": 0}
    se = total_se(fills)
    entry = estimated(whole, "Some sites were filled.", f"{fish(seen)} counted + {fish(whole - seen)} filled.", parents)
    return {
        **row,
        "count": entry,
        "se": se,
        "share_filled": 1 - seen / whole if whole else None,
        **normal_limits(whole, se, seen),
    }


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """A site's effect rests on its own counts, and is wrong alike in every year that it fills."""
    counts, sites, found = chain.input(recipe, "counts"), recipe.result.tables["sites"], Factors()
    source = chain.errors.source("Filled sites", "Misses when counts are left out", fill=True)
    counted = Counter(row["site"] for row in sites if row["count"] is not None and row["se"] is None)
    loadings: Loadings = {}
    for row in (row for row in table if row["count"]):
        at = place(row, "count")
        found[at] = chain.mean_factor(counts, row.cell("count").parents)
        if cv := reported_cv(row, "count"):
            fills = [fill for fill in sites.where("year", row["year"]) if fill["se"]]
            names, ses = [fill["site"] for fill in fills], [fill["se"] for fill in fills]
            by_site, own = error_parts(row["count"], cv, ses, [counted[name] for name in names])
            loadings[at] = dict(zip(names, by_site, strict=True))
            loadings[at][at] = own
        elif row["share_filled"]:
            found[at] = found[at] * chain.errors.factor(source, at, None)
    return chain.with_errors(found, source, loadings)


METHOD = Method(
    "iterative-infill",
    "Fill year by site",
    "Every gap in a table of sites and years at once, and the total for each year.",
    Stage.EXPANSION,
    fill,
    IterativeSettings,
    (Input("counts", "Counts by site", (COUNTS,), many=True),),
    {"estimates": COUNTS},
    subject="name",
    question="What was the total of many streams, each counted in only some years?",
    topic="Estimates for missing counts",
    tell=tell,
    error_rule=redraw,
)
