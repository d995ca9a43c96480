"""The tables, figures and headlines of years filled by regression."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core.columns import Column
from analysis.core.figure import Axis, Figure, Line, Points
from analysis.core.messages import Message
from analysis.core.result import Headline, Quantity, Result, quantity_table
from analysis.core.table import Cell, Table
from analysis.core.units import Unit, fish, show
from analysis.core.words import caption, counted, period
from analysis.expansion.estimates import counts_figure, counts_table, largest_fill, years_with_counts
from analysis.expansion.infill.regression.model import Misses, fitted_misses
from analysis.numerics.regression import LineFit, correlation
from analysis.salmon.columns import LIMITS, YEAR


@dataclass(frozen=True)
class Presentation:
    site: str
    reference: str
    line: LineFit
    left_out: Misses
    paired: list[int]
    """The years that the line was fitted to."""

    def result(
        self,
        rows: dict[int, dict[str, Any]],
        others: Table,
        predictors: dict[int, Cell],
        filled: list[int],
        messages: list[Message],
    ) -> Result:
        """`others` holds the counts of the other streams, which are passed on with the estimates."""
        site, reference, paired = self.site, self.reference, self.paired
        how = f". Unsurveyed years were estimated by regression on {reference}"
        estimates = counts_table(
            site,
            (rows[year] for year in sorted(rows)),
            "Inriver run",
            caption("Inriver run", site, period(rows)) + how,
            *LIMITS,
            notes=("The SE and limits of a filled year are those of a prediction from the line.",),
        )
        errors, quantities = self._error_table(), self._quantities()
        value = {quantity.name: quantity.number for quantity in quantities}
        return Result(
            headlines=[
                Headline("Years filled", str(len(filled)), f"from {reference}"),
                Headline("Correlation", show(value["r"], Unit.RATIO), f"over {counted(len(paired), 'year')}"),
                Headline(
                    "Leave-one-out error", show(value["loo_error"], Unit.PERCENT), f"RMSE {fish(value['loo_rmse'])}"
                ),
                *largest_fill(estimates),
            ],
            quantities=[*quantities, Quantity("filled", "Years filled", len(filled), Unit.WHOLE)],
            tables={
                "counts": Table.stack([others, estimates]),
                "estimates": estimates,
                "regression": quantity_table(
                    quantities, "Regression", caption(f"Regression of {site} on {reference}", period(paired))
                ),
                "errors": errors,
            },
            figures={
                "estimates": counts_figure(
                    estimates,
                    caption("Inriver run", site, period(years_with_counts(estimates))) + how,
                    ("Surveyed", "Estimated"),
                ),
                "regression": self._scatter(predictors, filled),
            },
            messages=messages,
        )

    def _quantities(self) -> list[Quantity]:
        line = self.line
        return [
            Quantity("n", "Years in the regression", len(self.paired), Unit.WHOLE),
            Quantity("intercept", "Intercept (fish)", line.intercept),
            Quantity("slope", "Slope", line.slope, Unit.COEFFICIENT),
            Quantity("r", "Correlation", correlation(line.x, line.y), Unit.FACTOR),
            Quantity("p_value", "p-value of the slope", line.p_value, Unit.P_VALUE),
            Quantity("residual_se", "Residual SE (fish)", np.sqrt(line.variance)),
            Quantity("error", "Mean absolute percent error", fitted_misses(line).mean_relative, Unit.PERCENT),
            Quantity("loo_error", "Leave-one-out error", self.left_out.mean_relative, Unit.PERCENT),
            Quantity("loo_rmse", "Leave-one-out RMSE (fish)", self.left_out.rmse),
        ]

    def _error_table(self) -> Table:
        site, reference, years, line = self.site, self.reference, self.paired, self.line
        fitted, left_out = fitted_misses(line), self.left_out
        columns = [
            YEAR,
            Column("reference", reference),
            Column("surveyed", site),
            Column("predicted", "Predicted", signed=True),
            Column("error", "Absolute error", Unit.PERCENT),
            Column("loo_predicted", "Leave-one-out prediction", signed=True),
            Column("loo_error", "Leave-one-out error", Unit.PERCENT),
        ]
        return Table.from_columns(
            columns,
            [years, line.x, line.y, fitted.predicted, fitted.relative, left_out.predicted, left_out.relative],
            title="Prediction errors",
            caption=caption(f"Errors in predicting {site} from {reference}", period(years)),
            summarised=True,
        )

    def _scatter(self, predictors: dict[int, Cell], filled: list[int]) -> Figure:
        site, reference, paired, line = self.site, self.reference, self.paired, self.line
        reach = np.array([0, max(cell.value for cell in predictors.values())])
        unsurveyed = [predictors[year].value for year in filled]
        return Figure(
            "Regression",
            caption(
                f"Regression of {site} on {reference} used to estimate unsurveyed years", period([*paired, *filled])
            ),
            Axis(f"{reference} (fish)"),
            Axis(f"{site} (fish)"),
            [
                Line(reach, line.predict(reach), "Regression line"),
                Points(line.x, line.y, "Surveyed", years=paired),
                Points(unsurveyed, line.predict(unsurveyed), "Filled", hollow=True, years=filled),
            ],
        )
