"""A regression that fills gaps, as whole-chain uncertainty redraws it."""

import numpy as np

from analysis.core.table import Cell, Row
from analysis.numerics.arrays import Array
from analysis.numerics.regression import fit_line, fit_lines
from analysis.uncertainty.chain import Chain, Factors, place
from analysis.uncertainty.errors import Loadings


class RedrawnLine:
    """A regression, fitted again to each replicate, and the errors of the fills that it makes."""

    def __init__(self, chain: Chain, found: Factors, x: list[Cell], y: list[Cell], intercept: bool) -> None:
        self._errors, self._intercept = chain.errors, intercept
        self._fit = fit_line([cell.value for cell in x], [cell.value for cell in y], intercept=intercept)
        drawn_x, drawn_y = (np.array([cell.value * chain.at(found, cell) for cell in cells]) for cells in (x, y))
        self._level, self._slope, _ = fit_lines(drawn_x.T, drawn_y.T, intercept=intercept)

    def predict(self, x: Array) -> Array:
        return np.maximum(self._level + self._slope * x, 0)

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
