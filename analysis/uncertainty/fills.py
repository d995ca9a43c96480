"""How error arises in, and passes through, the steps that fill gaps from other sites or years.

A fill has an error of its own, and a part in the error of the line, shares or mean that all its fellows rest on.
"""

from functools import cache

import numpy as np

from analysis.core.method import Recipe
from analysis.core.table import Cell, Row, Table
from analysis.expansion import group_infill as groups
from analysis.expansion.calibration import calibrations, joined_counts
from analysis.expansion.counts import known_counts
from analysis.expansion.share_infill import read_groups
from analysis.numerics.arrays import Array
from analysis.numerics.regression import fit_line
from analysis.uncertainty.chain import Chain, Factors, parents, place, reported_cv
from analysis.uncertainty.errors import Loadings


class _Line:
    """A regression, fitted again to each replicate, and the errors of the fills that it makes."""

    def __init__(self, chain: Chain, found: Factors, x: list[Cell], y: list[Cell], intercept: bool) -> None:
        self._errors, self._intercept = chain.errors, intercept
        self._fit = fit_line([cell.value for cell in x], [cell.value for cell in y], intercept=intercept)
        drawn_x, drawn_y = (np.array([cell.value * chain.at(found, cell) for cell in cells]) for cells in (x, y))
        self._x_centre, self._y_centre = drawn_x.mean(axis=0) * intercept, drawn_y.mean(axis=0) * intercept
        spread = drawn_x - self._x_centre
        self._slope = (spread * (drawn_y - self._y_centre)).sum(axis=0) / (spread**2).sum(axis=0)

    def predict(self, x: Array) -> Array:
        return np.maximum(self._y_centre + self._slope * (x - self._x_centre), 0)

    def own_errors(self, site: str, fills: list[Row], donors: list[float]) -> Factors:
        fit = self._fit
        centre, sd = fit.x.mean() * self._intercept, fit.variance**0.5
        loadings: Loadings = {
            place(row, "count"): {
                row["year"]: sd / row["count"],
                "level": self._intercept * sd / len(fit.x) ** 0.5 / row["count"],
                "slope": sd * (donor - centre) / np.linalg.norm(fit.x - centre) / row["count"],
            }
            for row, donor in zip(fills, donors, strict=True)
        }
        source = self._errors.source(f"Filled years of {site}", "The regression's prediction error", fill=True)
        return self._errors.loaded(source, loadings)


def regression_infill(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    found = chain.input(recipe, "counts")
    estimates, years = recipe.result.tables["estimates"], recipe.result.tables["errors"]["year"]
    site = "".join(estimates.distinct("site"))
    observed = known_counts(recipe.read["counts"].where("site", site or None))
    fills = [row for row in estimates if row["count"] and row["year"] not in observed]
    # The output keeps no groups, so its rows are not the input's.
    given = {(row["site"], row["year"]): row.cell("count") for row in recipe.read["counts"]}
    kept = (row for row in table if (row["site"], row["year"]) in given)
    passed = {place(row, "count"): chain.at(found, given[row["site"], row["year"]]) for row in kept}
    if not fills:
        return passed
    donors = [parents(row.cell("count"))[0] for row in fills]
    reference = known_counts(donors[0].table)
    line = _Line(chain, found, [reference[y] for y in years], [observed[y] for y in years], recipe.settings.intercept)
    own = line.own_errors(site, fills, [cell.value for cell in donors])
    for row, donor in zip(fills, donors, strict=True):
        at = place(row, "count")
        passed[at] = line.predict(donor.value * chain.at(found, donor)) / row["count"] * own[at]
    return passed


def index_calibration(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """The ratio's scatter already holds the error of the index, so only the counts behind it are redrawn."""
    found, (counts, ratios, _) = chain.input(recipe, "counts"), calibrations(recipe.read, recipe.settings)
    known, rows = joined_counts(counts), {row["year"]: row for row in table if row["count"]}
    passed = {place(rows.pop(year), "count"): chain.at(found, cell) for year, cell in known.items() if year in rows}
    for own in ratios:
        scale, sd = chain.mean_factor(found, [known[year] for year in own.years]), own.variance**0.5 / own.ratio
        loadings: Loadings = {
            place(rows.pop(year), "count"): {year: sd / cell.value**0.5, "ratio": sd / own.index.sum() ** 0.5}
            for year, cell in own.cells.items()
            if year in rows
        }
        source = chain.errors.source(f"Years filled from {own.name}", "The ratio's prediction error", fill=True)
        factors = chain.errors.loaded(source, loadings, len(own.years) - 1)
        passed |= {at: scale * factor for at, factor in factors.items()}
    return passed


def group_infill(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    found, filler = chain.input(recipe, "counts"), groups.fill_gaps(recipe.read["counts"], recipe.settings)
    rows, own = {(row["site"], row["year"]): row for row in table}, Factors()
    lines: dict[tuple[str, int], tuple[_Line, str]] = {}
    for (site, donor), used in filler.used.items():
        x, y = ([filler.given[name][year] for year in filler.shared(site, donor)] for name in (donor, site))
        line, years = _Line(chain, found, x, y, True), [year for year in used if rows[site, year]["count"]]
        own |= line.own_errors(site, [rows[site, y] for y in years], [rows[donor, y]["count"] for y in years])
        lines |= {(site, year): (line, donor) for year in years}

    @cache
    def fish(site: str, year: int) -> Array:
        """A donor may itself have been filled."""
        if (site, year) in lines:
            line, donor = lines[site, year]
            return line.predict(fish(donor, year)) * own[place(rows[site, year], "count")]
        return chain.fish(found, [filler.given[site][year]] if year in filler.given[site] else [])

    return {place(row, "count"): fish(*key) / row["count"] for key, row in rows.items() if row["count"]}


def share_infill(chain: Chain, recipe: Recipe, table: Table) -> Factors:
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


def iterative_infill(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """A site's effect rests on its own counts, and is wrong alike in every year that it fills."""
    counts, sites, found = chain.input(recipe, "counts"), recipe.result.tables["sites"], Factors()
    source = chain.errors.source("Filled sites", "Misses when counts are left out", fill=True)
    counted = [row["site"] for row in sites if row["count"] is not None and row["se"] is None]
    loadings: Loadings = {}
    for row in (row for row in table if row["count"]):
        at = place(row, "count")
        found[at] = chain.mean_factor(counts, parents(row.cell("count")))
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


def harvest_infill(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """Gaps that are filled from the same years share the error in their mean."""
    found, errors = chain.input(recipe, "harvest"), chain.errors
    reported = {place(row, "harvest"): row["harvest"] for row in recipe.read["harvest"] if row["harvest"] is not None}
    for row in (row for row in table if row["harvest"] != reported.get(place(row, "harvest"), row["harvest"])):
        scaled = errors.factor(errors.source("Under-reporting factor", ""), row["fishery"], None)
        found[place(row, "harvest")] = chain.at(found, row.cell("harvest")) * scaled
    source = errors.source("Filled harvest", "Scatter of the reported years", fill=True)
    loadings: Loadings = {}
    for row in (row for row in table if row["harvest"] and place(row, "harvest") not in reported):
        basis, at = parents(row.cell("harvest")), place(row, "harvest")
        found[at] = chain.mean_factor(found, basis)
        if (cv := reported_cv(row, "harvest")) is None:
            found[at] = found[at] * errors.factor(source, at, None)
        else:
            each = cv / (1 + 1 / len(basis)) ** 0.5
            loadings[at] = {at: each, **{place(Row(c.table, c.row), c.name): each / len(basis) for c in basis}}
    return chain.with_errors(found, source, loadings)
