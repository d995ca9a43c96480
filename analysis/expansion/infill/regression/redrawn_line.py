"""A regression that fills gaps, as whole-chain uncertainty redraws it."""

import numpy as np

from analysis.core.table import Cell, Row
from analysis.expansion.infill.regression.model import Lines
from analysis.numerics.arrays import Array
from analysis.numerics.regression import fit_line
from analysis.uncertainty.chain import Chain, Factors, place
from analysis.uncertainty.errors import Loadings


class RedrawnLine:
    """A regression, fitted again to each replicate, and the errors of the fills that it makes."""

    def __init__(self, chain: Chain, found: Factors, x: list[Cell], y: list[Cell], intercept: bool) -> None:
        self._errors = chain.errors
        self._fit = fit_line([cell.value for cell in x], [cell.value for cell in y], intercept=intercept)
        drawn_x = np.array([cell.value * chain.at(found, cell) for cell in x])
        drawn_y = np.array([cell.value * chain.at(found, cell) for cell in y])
        self._lines = Lines.fit(drawn_x.T, drawn_y.T, intercept)

    def predict(self, x: Array) -> Array:
        return self._lines.predict(x)

    def own_errors(self, site: str, fills: list[Row], donors: list[float]) -> Factors:
        scatter, level, slopes = self._fit.error_parts(np.array(donors, dtype=float))
        loadings: Loadings = {}
        for row, slope in zip(fills, slopes, strict=True):
            parts = {row["year"]: scatter, "level": level, "slope": slope}
            loadings[place(row, "count")] = {cause: sd / row["count"] for cause, sd in parts.items()}
        source = self._errors.source(f"Filled years of {site}", "The regression's prediction error", fill=True)
        return self._errors.loaded(source, loadings)
