"""How error arises in, and passes through, the steps that reconstruct runs."""

from math import isclose

import numpy as np

from analysis.core.method import Recipe
from analysis.core.table import Row, Table
from analysis.numerics.arrays import Array
from analysis.reconstruction.weighted.method import redraw_escapements
from analysis.uncertainty.chain import Chain, Factors, run_factors

_RUN_MODEL, BY_BOOTSTRAP = "Run model", "The fit's bootstrap"


def allocation(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    counts, harvest = chain.input(recipe, "counts"), chain.input(recipe, "harvest")
    above, fixed = dict(recipe.settings.above_count), dict(recipe.settings.river_shares)
    ours = dict(recipe.settings.fishery_shares)
    found: Factors = {}
    for year in table.years:
        inriver = {
            row["site"]: row["count"] * chain.at(counts, row.cell("count"))
            for row in recipe.read["counts"].where("year", year)
            if row["count"] is not None
        }
        catches = [row for row in recipe.read["harvest"].where("year", year) if row["harvest"]]
        for row in (row for row in table.where("year", year) if row["stock"] in inriver):
            stock, together = row["stock"], sum(inriver.values())
            share = 1 if len(inriver) == 1 else inriver[stock] / np.where(together > 0, together, np.inf)
            upstream, downstream = 0 * chain.errors.ones(), 0 * chain.errors.ones()
            for catch in (catch for catch in catches if catch["stock"] in (None, stock)):
                fish = catch["harvest"] * ours.get(catch["fishery"], 1) * chain.at(harvest, catch.cell("harvest"))
                part = above.get(catch["fishery"], 0)
                if part:
                    upstream += fish * part * (1 if catch["stock"] else fixed.get(stock, share))
                if part < 1:
                    downstream += fish * (1 - part) * (1 if catch["stock"] else share)
            found |= run_factors(row, inriver[stock] - upstream, upstream + downstream)
    return found


def multi_index(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """The covariance already holds the scatter of the counts, so they are not redrawn as well."""
    covariance = recipe.result.tables["covariance"]
    rows = [row for row in table if row["year"] in covariance["year"]]
    matrix = np.array([covariance.numbers(f"with_{year}") for year in covariance["year"]])
    fish = np.array([row["escapement"] for row in rows])
    source = chain.errors.source(_RUN_MODEL, "The fit's covariance")
    factors = chain.errors.correlated(source, list(covariance["year"]), matrix / np.outer(fish, fish))
    return _with_harvest(chain, recipe, rows, list(factors * _scale(chain, recipe, rows)))


def _scale(chain: Chain, recipe: Recipe, runs: list[Row]) -> Array:
    """The model takes its total-run estimates as independent. What they share moves every year's escapement."""
    years = {row["year"]: row for row in runs}
    made = (own for own in recipe.given["estimates"] if own.recipe)
    drawn = [(row, chain.at(chain.of(own), row.cell("run"))) for own in made for row in own if row["year"] in years]
    logs = np.log(np.maximum([factor for _, factor in drawn], 1e-9))
    if len(drawn) < 2 or not (common := logs.mean(axis=0)).var() > 1e-20:
        return chain.errors.ones()
    unshared = logs.var(axis=1).mean() / len(logs) / common.var()
    moved = np.exp((common - common.mean()) * max(1 - unshared, 0) ** 0.5) - 1
    run, escapement = (sum(years[row["year"]][name] for row, _ in drawn) for name in ("run", "escapement"))
    return np.maximum(1 + moved * run / escapement, 0)


def weighted_run(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """The bootstrap already holds the scatter of the indices and their fills, so they are not redrawn as well."""
    errors, rows = chain.errors, [row for row in table if row["escapement"]]
    source = errors.source(_RUN_MODEL, BY_BOOTSTRAP)
    if table.serial not in chain.kept:
        chain.kept[table.serial] = redraw_escapements(
            recipe.read, recipe.settings, errors.size, errors.stream(source), chain.progress.part(0, 0)
        )
    source.cvs.update((row["year"], row["escapement_cv"]) for row in rows)
    drawn = [chain.kept[table.serial][row["year"]][: errors.size] / row["escapement"] for row in rows]
    factors = [(1 + errors.scale(source) * (own - 1)) * errors.shared(source) for own in drawn]
    return _with_harvest(chain, recipe, rows, factors)


def _with_harvest(chain: Chain, recipe: Recipe, rows: list[Row], escapements: list[Array]) -> Factors:
    """The catches add their own errors to the run. The model is not fitted to them again."""
    factors, found = chain.input(recipe, "harvest"), Factors()
    hatchery = {getattr(recipe.settings, name, "") for name in ("rack", "hatchery_catch")}
    catches = [row for row in recipe.read.get("harvest", ()) if row["harvest"] and row["fishery"] not in hatchery]
    for row, factor in zip(rows, escapements, strict=True):
        cells = [catch.cell("harvest") for catch in catches if catch["year"] == row["year"]]
        harvest = chain.fish(factors, cells)
        if not isclose(row["harvest"], listed := sum(cell.value for cell in cells)):
            rest = row["harvest"] - listed
            harvest += rest * chain.errors.factor(chain.errors.source("Catch with effort", ""), row["year"], None)
        found |= run_factors(row, row["escapement"] * factor, np.maximum(harvest, 0))
    return found
