"""Keeping the counts to date in step with the season totals, when a sensitivity analysis scales those."""

from dataclasses import replace

from analysis.core.method import Given, Recipe
from analysis.core.table import Table
from analysis.expansion.surveys.screening import season_of


def with_counts_to_date(recipe: Recipe, given: Given, site: str) -> Given:
    """A tower that counts more fish in a season had also counted more by the day of each survey."""
    old, new = (_totals(tables, site) for tables in (recipe.given, given))
    ratios = {year: new[year] / count for year, count in old.items() if count and new.get(year)}
    if set(ratios.values()) <= {1}:
        return given

    def scaled(surveys: Table) -> Table:
        if not surveys.has("reference_to_date"):
            return surveys
        seen = ((row["reference_to_date"], season_of(row["date"], recipe.settings)) for row in surveys)
        to_date = tuple(count and count * ratios.get(year, 1) for count, year in seen)
        return replace(surveys, values={**surveys.values, "reference_to_date": to_date})

    return {**given, "surveys": tuple(map(scaled, given["surveys"]))}


def _totals(given: Given, site: str) -> dict[int, float]:
    rows = (row for table in given.get("counts", ()) for row in table)
    return {row["year"]: row["count"] for row in rows if not site or row["site"] in (site, None)}
