"""How error arises in, and passes through, the steps that turn surveys into annual counts."""

import numpy as np

from analysis.core.method import Recipe
from analysis.core.table import Table
from analysis.expansion.area_under_curve import estimate_seasons
from analysis.expansion.counts import known_counts
from analysis.expansion.habitat import error_causes, streams_by_year
from analysis.expansion.screening import season_of
from analysis.uncertainty.chain import Chain, Factors, parents, place, reported_cv
from analysis.uncertainty.errors import Loadings

_AREA_SOURCES = {
    "stream life": "Stream life",
    "observer efficiency": "Observer efficiency",
    "the counts": "Counts under the curve",
    "the tails": "Tails of the curve",
}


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
    """The factor varies from year to year. Only a calibration also tells how far its mean may be out."""
    errors, cv = chain.errors, recipe.result.values["factor_cv"]
    shared, each, factor = None, cv, errors.ones()
    if calibration := recipe.result.tables.get("calibration"):
        shared = (cv or 0) / (len(calibration) + 1) ** 0.5
        each = shared * len(calibration) ** 0.5
        counts, totals = chain.input(recipe, "counts"), parents(next(iter(table)).cell("count"))[-len(calibration) :]
        factor = np.average([chain.at(counts, total) for total in totals], 0, calibration.numbers("factor"))
    factor = factor * errors.factor(
        errors.source("Mean expansion factor", "The SE of the calibration"), table.serial, shared
    )
    source = errors.source("Peak counts", "The factor's change between years")
    places = (place(row, "count") for row in table if row["count"])
    return {at: factor * errors.factor(source, (table.serial, at), each) for at in places}


def area_under_curve(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """Seasons that use one stream life or efficiency share its error."""
    found, seasons = {}, estimate_seasons(recipe.read, recipe.settings)[1]
    for row, season in zip(table, seasons, strict=True):
        if row["count"]:
            factor = chain.errors.ones()
            for name, term in season["terms"].items():
                if term.size:
                    source = chain.errors.source(_AREA_SOURCES[name], "Its SE or CV")
                    share, key = term.size / row["count"], term.shared_by or (table.serial, row.index)
                    factor = factor * (1 + share * (chain.errors.factor(source, key, term.cv) - 1))
            found[place(row, "count")] = factor
    return found


def habitat(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """The slope, and each stream's departure from the line, are the same in every year."""
    counts, found = chain.input(recipe, "counts"), Factors()
    streams = streams_by_year(recipe.read, recipe.settings)
    loadings: Loadings = {}
    for row in (row for row in table if row["count"]):
        own, at = streams[row["year"]], place(row, "count")
        found[at] = sum(stream["count"].value * chain.at(counts, stream["basis"]) for stream in own) / row["count"]
        if causes := error_causes(own, recipe.settings)[recipe.settings.variance]:
            loadings[at] = {cause: sd / row["count"] for cause, sd in causes.items()}
    source = chain.errors.source("Unmonitored streams", "The habitat regression", fill=True)
    return chain.with_errors(found, source, loadings)


def removals(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    given, found = chain.input(recipe, "counts") | chain.input(recipe, "harvest"), {}
    for row in (row for row in table if row["count"]):
        passage, *taken = parents(row.cell("count"))
        left = chain.fish(given, [passage]) - chain.fish(given, taken)
        found[place(row, "count")] = np.maximum(left, 0) / row["count"]
    return found


def total_run(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    given = chain.input(recipe, "counts") | chain.input(recipe, "harvest")
    return {place(row, "run"): chain.mean_factor(given, parents(row.cell("run"))) for row in table if row["run"]}
