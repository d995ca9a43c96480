"""What the run models share when whole-chain uncertainty redraws them."""

from math import isclose

import numpy as np

from analysis.core.method import Recipe
from analysis.core.table import Row
from analysis.numerics.arrays import Array
from analysis.uncertainty.chain import Chain, Factors, run_factors

RUN_MODEL = "Run model"


def with_harvest(chain: Chain, recipe: Recipe, rows: list[Row], escapements: list[Array]) -> Factors:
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
