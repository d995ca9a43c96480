"""How error arises in, and passes through, the steps that turn surveys into annual counts."""

import numpy as np

from analysis.core.method import Recipe
from analysis.core.table import Table
from analysis.expansion.counts import known_counts
from analysis.expansion.screening import season_of
from analysis.numerics.regression import fit_line
from analysis.uncertainty.chain import Chain, Factors, place, reported_cv


def visibility(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """One draw for each rating, which every survey of that rating then shares."""
    source = chain.errors.source("Visibility", "The SE of each rating's mean")
    counts, calibration, found = chain.input(recipe, "counts"), recipe.result.tables["calibration"], {}
    site = recipe.settings.site or "".join(recipe.read["surveys"].distinct("site")) or None
    totals = known_counts(recipe.read["counts"].where("site", site)) if "counts" in recipe.read else {}
    for row in table:
        surveys, seen = calibration.where("rating", row["rating"]), 0 * chain.errors.ones()
        for survey in surveys:
            total = totals.get(season_of(survey["date"], recipe.settings))
            seen += survey["seen"] / (chain.at(counts, total) if total else 1)
        own = chain.errors.factor(
            source, (table.serial, row["rating"]), reported_cv(row, "visibility"), len(surveys) - 1
        )
        found[place(row, "visibility")] = own * seen / sum(surveys["seen"])
    return found


def survey_expansion(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """Run timing is a ratio of two counts at one tower, so the tower's error cancels in it."""
    errors, calibrated, typed = chain.errors, chain.input(recipe, "visibility"), dict(recipe.settings.visibility)
    site = "".join(table.distinct("site"))
    source = errors.source(f"Surveys of {site}" if site else "Surveys", "Scatter of calibration or repeat surveys")
    rated = recipe.read.get("visibility")
    scatter = {
        row["rating"]: cv * row["surveys"] ** 0.5
        for row in rated or ()
        if "surveys" in row.table.values and (cv := reported_cv(row, "visibility")) is not None
    }
    repeats = [row["cv"] ** 2 * row["surveys"] for row in table if row["cv"] is not None]
    between = float(np.mean(repeats)) ** 0.5 if repeats else None
    runs = {year: 0 * errors.ones() for year in table["year"]}
    for survey in recipe.result.tables["expansions"]:
        rating = survey["rating"]
        if rating in typed:
            seen = errors.factor(errors.source("Typed visibility", ""), rating, None)
        else:
            seen = calibrated.get(((rating,), "visibility"), errors.ones())
        # Calibration misses the error in timing, and repeats miss what a season shares, so take the larger.
        cv = max((cv for cv in (scatter.get(rating), between) if cv is not None), default=None)
        own = errors.factor(source, survey.index, cv)
        runs[season_of(survey["date"], recipe.settings)] += survey["inriver_run"] * own / seen
    return {place(row, "count"): runs[row["year"]] / row["surveys"] / row["count"] for row in table if row["count"]}


def peak_counts(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """A typed factor is wrong by the same amount every year. A calibrated one also varies from year to year."""
    errors, cv = chain.errors, recipe.result.values["factor_cv"]
    shared, each = cv, None
    if calibration := recipe.result.tables.get("calibration"):
        shared = (cv or 0) / (len(calibration) + 1) ** 0.5
        each = shared * len(calibration) ** 0.5
    factor = errors.factor(errors.source("Expansion factor", "Its CV"), table.serial, shared)
    source = errors.source("Peak counts", "Scatter of the calibration years")
    places = (place(row, "count") for row in table if row["count"])
    return {at: factor * errors.factor(source, (table.serial, at), each) for at in places}


def regression_infill(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """The line is fitted again to each replicate. Its own error is shared by all the years that it fills."""
    found = chain.input(recipe, "counts")
    estimates, pairs = recipe.result.tables["estimates"], recipe.result.tables["errors"]
    site = "".join(estimates.distinct("site"))
    observed = known_counts(recipe.read["counts"].where("site", site or None))
    filled = [row for row in estimates if row["count"] and row["year"] not in observed]
    if not filled:
        return found
    donors = [origin.parents[0] for row in filled if (origin := row.cell("count").origin)]
    reference, intercept = known_counts(donors[0].table), recipe.settings.intercept
    x, y, new = (
        np.array([cell.value * chain.at(found, cell) for cell in cells])
        for cells in ([reference[year] for year in pairs["year"]], [observed[year] for year in pairs["year"]], donors)
    )
    x_centre, y_centre = x.mean(axis=0) * intercept, y.mean(axis=0) * intercept
    slope = ((x - x_centre) * (y - y_centre)).sum(axis=0) / ((x - x_centre) ** 2).sum(axis=0)
    predicted = y_centre + slope * (new - x_centre)

    line = fit_line(pairs["reference"], pairs["surveyed"], intercept=intercept)
    fills, centre = np.array([row["count"] for row in filled]), line.x.mean() * intercept
    offsets = np.array([cell.value for cell in donors]) - centre
    of_line = intercept / len(line.x) + np.outer(offsets, offsets) / ((line.x - centre) ** 2).sum()
    covariance = line.variance * (np.eye(len(fills)) + of_line) / np.outer(fills, fills)
    source = chain.errors.source(f"Filled years of {site}", "The regression's prediction error", fill=True)
    own = chain.errors.correlated(source, [row["year"] for row in filled], covariance)
    factors = np.where(predicted > 0, predicted, np.nan) / fills[:, np.newaxis] * own
    return found | {place(row, "count"): factor for row, factor in zip(filled, factors, strict=True)}
