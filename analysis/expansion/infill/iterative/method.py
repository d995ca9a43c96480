"""Every gap in a year-by-site table at once, as year effect × site effect.

The usual statement sets each gap to row total × column total / grand total and repeats. Scaling the two effects in
turn to the counted cells reaches the same values in far fewer rounds.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, choose
from analysis.core.origins import calculated, estimated
from analysis.core.result import Headline, Message, Quantity, Result, warning
from analysis.core.settings import setting
from analysis.core.table import Cell, Table
from analysis.core.units import Unit, fish, show
from analysis.core.words import caption, counted, listed, period, spans
from analysis.expansion.estimates import doubt_fill, doubt_share, estimates_table, grid_figure, site_figures
from analysis.numerics.arrays import Array
from analysis.numerics.intervals import normal_limits
from analysis.salmon.kinds import COUNTS
from analysis.uncertainty.chain import Chain, Factors, place, reported_cv
from analysis.uncertainty.errors import Loadings

_MOST_ROUNDS, _TOLERANCE, _BATCH = 2000, 1e-9, 250


@dataclass(frozen=True)
class IterativeSettings:
    group: str = setting(
        "", "Group", fields.Name("counts", "group"), "The sites that rise and fall together.", blank="all sites"
    )
    least_sites: int = setting(
        1,
        "Least sites counted",
        fields.Number(1, 1000, whole=True),
        "A year with fewer sites counted is left unfilled.",
    )
    name: str = setting(
        "Index total", "Name of the total", fields.Text(), "What later analyses call the sum.", advanced=True
    )


def effects(counts: Array, hidden: NDArray[np.intp] | None = None) -> tuple[Array, Array, bool]:
    """Year and site effects, and whether they settled. With `hidden`, one fit for each (year, site) left out."""
    seen, values = (~np.isnan(counts)).astype(float), np.nan_to_num(counts)
    fits = 1 if hidden is None else len(hidden)
    in_year, in_site = np.zeros((fits, counts.shape[0])), np.zeros((fits, counts.shape[1]))
    if hidden is not None:
        in_year[np.arange(fits), hidden[:, 0]] = in_site[np.arange(fits), hidden[:, 1]] = 1
    lost = np.sum(in_year @ values * in_site, axis=1, keepdims=True)
    year_totals, site_totals = values.sum(axis=1) - in_year * lost, values.sum(axis=0) - in_site * lost
    sites = np.ones_like(in_site)
    for _ in range(_MOST_ROUNDS):
        years = _over(year_totals, sites @ seen.T - in_year * np.sum(sites * in_site, axis=1, keepdims=True))
        new = _over(site_totals, years @ seen - in_site * np.sum(years * in_year, axis=1, keepdims=True))
        settled, sites = np.allclose(new, sites, rtol=_TOLERANCE if hidden is None else 1e-5, atol=0), new
        if settled:
            break
    return years, sites, settled


def _over(totals: Array, weights: Array) -> Array:
    return np.maximum(totals, 0) / np.where(weights > 1e-12, weights, np.inf)


def fill(tables: Tables, settings: IterativeSettings, context: Context) -> Result:
    table = choose(tables["counts"], "group", settings.group, "group")[1] if settings.group else tables["counts"]
    cells = {(row["year"], row["site"]): row.cell("count") for row in table if row["count"] is not None}
    sites, years = sorted({site for _, site in cells if site}), table.years
    if len(sites) < 2 or None in table["site"] or len(cells) < sum(count is not None for count in table["count"]):
        raise FishwheelError(
            "The year-by-site method needs counts from at least two sites, each with a name of its own."
        )
    counts = np.array([[cells[y, s].value if (y, s) in cells else np.nan for s in sites] for y in years], dtype=float)
    (by_year,), (by_site,), settled = effects(counts)
    if not settled:
        raise FishwheelError(
            "The fills do not settle, because too few sites share years with fish in them. "
            "Leave out the rarely counted sites."
        )
    errors = _cross_validate(counts, context)
    usable = ~np.isnan(errors[0])
    # One CV for all fills, with each error weighted by its size so that tiny counts do not rule it.
    cv = (
        float(np.sqrt(np.sum((errors[1] - errors[0])[usable] ** 2 / errors[0][usable]) / errors[0][usable].sum()))
        if usable.any()
        else None
    )
    error = (
        float(np.abs(errors[1] - errors[0])[usable].sum() / errors[1][usable].sum())
        if errors[1][usable].any()
        else None
    )

    linked, partials = _linked(counts), {(row["year"], row["site"]): row["partial"] for row in table}
    rows, totals, messages, blank = [], [], list[Message](), []
    for y, year in enumerate(years):
        parents = [cells[year, site] for site in sites if (year, site) in cells]
        own = []
        for s, site in enumerate(sites):
            row: dict[str, Any] = {"site": site, "year": year, "count": cells.get((year, site))}
            if row["count"] is None and linked[y, s] and len(parents) >= settings.least_sites:
                value, share = by_year[y] * by_site[s], by_site[s] / (by_site.sum() or 1)
                working = (
                    f"The site's share, {share:.4f}, × the year's fitted total, {fish(by_year[y] * by_site.sum())}."
                )
                row |= {
                    "count": estimated(value, "Not counted: filled as year effect × site effect.", working, parents),
                    "se": cv * value if cv is not None and value else None,
                }
                messages += doubt_fill(value, partials.get((year, site)), f"{site} {year}")
            own.append(row)
        rows += own
        if any("se" in row for row in own):
            messages += doubt_share(by_site[~np.isnan(counts[y])].sum() / (by_site.sum() or 1), str(year))
        totals.append(_total(own, parents, settings.name, year))
        blank += [year] * ("count" not in totals[-1])
    if blank:
        messages.append(
            warning(
                f"No total for {spans(blank)}: too few sites were counted, or none that shares a year with the rest."
            )
        )

    text = caption(settings.group or listed(sites, most=4), period(years))
    by_cell = Table.build(
        COUNTS.pick("site", "year", "count", "se"),
        rows,
        COUNTS,
        title="Counts by site",
        caption=caption("Counted and filled sites", text),
    )
    estimates = estimates_table(
        totals,
        "Sum of sites",
        caption("Total of counted and filled sites", text),
        Column("share_filled", "Share filled", Unit.PERCENT),
    )
    filled = sum("se" in row for row in rows)
    return Result(
        [
            Headline("Filled", counted(filled, "value"), f"of {len(rows):,}"),
            Headline("Leave-one-out error", show(error, Unit.PERCENT), "of the fish counted"),
        ],
        [
            Quantity("filled", "Values filled", filled, Unit.WHOLE),
            Quantity("loo_error", "Leave-one-out error", error, Unit.PERCENT),
        ],
        {"estimates": estimates, "sites": by_cell, "errors": _error_table(errors, years, sites)},
        {
            "grid": grid_figure(by_cell, by_cell.caption),
            **site_figures(estimates, ("All sites counted", "Partly filled")),
        },
        messages,
    )


def _total(own: list[dict[str, Any]], parents: list[Cell], name: str, year: int) -> dict[str, Any]:
    row: dict[str, Any] = {"site": name, "year": year}
    if any(site["count"] is None for site in own):
        return row
    whole, seen = sum(site["count"].value for site in own), sum(cell.value for cell in parents)
    fills = [site["se"] for site in own if "se" in site]
    if not fills:
        return {**row, "count": calculated(whole, "The sum of the sites.", parents, parents), "share_filled": 0}
    # The fills share the error in the year's effect, so their errors add.
    se = None if None in fills else sum(fills)
    entry = estimated(whole, "Some sites were filled.", f"{fish(seen)} counted + {fish(whole - seen)} filled.", parents)
    return {
        **row,
        "count": entry,
        "se": se,
        "share_filled": 1 - seen / whole if whole else None,
        **normal_limits(whole, se, seen),
    }


def _linked(counts: Array) -> NDArray[np.bool_]:
    """Whether a chain of counts ties each site to each year. Without one, their effects have no common scale."""
    y, s = np.nonzero(~np.isnan(counts) & (np.nansum(counts, axis=0) > 0))  # a site with no fish ties nothing
    size = sum(counts.shape)
    labels = connected_components(coo_array((np.ones(len(y)), (y, s + len(counts))), (size, size)), directed=False)[1]
    return (labels[: len(counts), np.newaxis] == labels[len(counts) :]) | (np.nansum(counts, axis=0) == 0)


def _cross_validate(counts: Array, context: Context) -> Array:
    """Predicted and counted values for each cell that can be left out; NaN for the rest."""
    seen = ~np.isnan(counts)
    hidden = np.argwhere(seen & (seen.sum(axis=1, keepdims=True) > 1) & (seen.sum(axis=0) > 1))
    errors = np.full((2, *counts.shape), np.nan)
    for start in range(0, len(hidden), _BATCH):
        context.progress.update(start / len(hidden), "Leaving out each count")
        batch = hidden[start : start + _BATCH]
        years, sites, _ = effects(counts, batch)
        fits, (y, s) = np.arange(len(batch)), batch.T
        predicted = years[fits, y] * sites[fits, s]
        errors[:, y, s] = np.where(predicted > 0, [predicted, counts[y, s]], np.nan)
    return errors


def _error_table(errors: Array, years: list[int], sites: list[str]) -> Table:
    tried = ~np.isnan(errors[0])
    missed, counted_fish = np.nansum(np.abs(errors[1] - errors[0]), axis=0), np.nansum(errors[1], axis=0)
    return Table.from_columns(
        [
            COUNTS["site"],
            Column("counts", "Counts left out", Unit.WHOLE),
            Column("loo_error", "Leave-one-out error", Unit.PERCENT),
        ],
        [sites, tried.sum(axis=0), missed / np.where(counted_fish > 0, counted_fish, np.nan)],
        title="Prediction errors",
        caption=caption("Fish missed over fish counted when each count is left out in turn", period(years)),
    )


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """A site's effect rests on its own counts, and is wrong alike in every year that it fills."""
    counts, sites, found = chain.input(recipe, "counts"), recipe.result.tables["sites"], Factors()
    source = chain.errors.source("Filled sites", "Misses when counts are left out", fill=True)
    counted = [row["site"] for row in sites if row["count"] is not None and row["se"] is None]
    loadings: Loadings = {}
    for row in (row for row in table if row["count"]):
        at = place(row, "count")
        found[at] = chain.mean_factor(counts, row.cell("count").parents)
        if cv := reported_cv(row, "count"):
            loadings[at] = {
                fill["site"]: fill["se"] / (counted.count(fill["site"]) + 1) ** 0.5 / row["count"]
                for fill in sites.where("year", row["year"])
                if fill["se"]
            }
            loadings[at][at] = max(cv**2 - sum(part**2 for part in loadings[at].values()), 0) ** 0.5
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
    account="Each missing count was estimated as the product of a year effect and a site effect, fitted to the counts "
    "that were made. The sites were then added.",
    citations=(),
    error_rule=redraw,
)
