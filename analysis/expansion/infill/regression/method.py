"""Unsurveyed years filled by least squares on a reference stream (Clark 2001, step 4)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Figure, Line, Points
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, choose
from analysis.core.origins import estimated
from analysis.core.result import Headline, Quantity, Result, quantity_table, warning
from analysis.core.settings import setting
from analysis.core.table import Cell, Table
from analysis.core.units import Unit, fish, show
from analysis.core.words import caption, counted, period, spans
from analysis.expansion.estimates import counts_figure, counts_table, doubt_fill, known_counts
from analysis.expansion.infill.redrawn_line import RedrawnLine
from analysis.numerics.regression import LineFit, correlation, fit_line
from analysis.salmon.citations import CLARK_2001
from analysis.salmon.columns import YEAR
from analysis.salmon.kinds import COUNTS
from analysis.uncertainty.chain import Chain, Factors, place

LEAST_PAIRS = 4
_POOR_ERROR = 0.5


@dataclass(frozen=True)
class RegressionInfillSettings:
    site: str = setting("", "Stream to fill", fields.Name("counts", "site"), "The stream with gaps.", blank="choose")
    reference: str = setting(
        "", "Fill from", fields.Name("counts", "site"), "The stream whose counts predict it.", blank="the other one"
    )
    intercept: bool = setting(
        True,
        "Fit an intercept",
        fields.Flag(),
        "Without one, fills are proportional to the reference count and cannot be negative.",
    )


def fill(tables: Tables, settings: RegressionInfillSettings, context: Context) -> Result:
    counts = tables["counts"]
    site, target = choose(counts, "site", settings.site, "stream to fill")
    others = counts.take(row.index for row in counts if row["site"] != (site or None))
    if not len(others):
        raise FishwheelError("Filling by regression needs the counts of a second stream.")
    reference, donor = choose(others, "site", settings.reference, "stream to fill from")
    observed, predictors = known_counts(target), known_counts(donor)
    # A value that was itself filled would only confirm the rule that made it.
    paired = [year for year, cell in observed.items() if year in predictors and not cell.marks]
    line = fit_pairs(paired, predictors, observed, (site, reference), settings.intercept)

    rows: dict[int, dict[str, Any]] = {row["year"]: row.cells() for row in target}
    filled, impossible, doubts = [], [], []
    partials = {row["year"]: row["partial"] for row in target}
    rule = f"Not surveyed: filled by regression on {reference}."
    for year in sorted(set(predictors) - set(observed)):
        x = predictors[year]
        prediction = float(line.predict(x.value))
        rows[year] = {"year": year}
        if prediction <= 0:
            impossible.append(year)
            continue
        doubts += doubt_fill(prediction, partials.get(year), f"{site} {year}")
        working = f"{line.intercept:,.0f} + {line.slope:.4f} × {x.text}, a line fitted to {len(paired)} years."
        rows[year] |= {"count": estimated(prediction, rule, working, [x]), "se": line.prediction_se(x.value)}
        filled.append(year)

    estimates = counts_table(
        site,
        (rows[year] for year in sorted(rows)),
        "Inriver run",
        caption("Surveyed and filled inriver runs", site, period(rows)),
        notes=("The SE of a filled year is that of a prediction from the line.",),
    )
    errors, quantities = _performance(line, paired, site, reference)
    value = {quantity.name: quantity.number for quantity in quantities}
    messages = doubts
    if impossible:
        text = f"The line predicts zero fish or fewer for {spans(impossible)}, which stays blank."
        messages.append(warning(text, "Try it without an intercept."))
    if line.slope <= 0 or line.p_value > 0.05:
        text = f"{reference} does not clearly rise and fall with {site} (p = {line.p_value:.2f})"
        messages.append(warning(f"{text}, so the fills say little about their years."))
    if filled and (value["loo_error"] or 0) > _POOR_ERROR:
        text = f"Left out in turn, surveyed years are missed by {value['loo_error']:.0%} on average."
        messages.append(warning(f"{text} Expect as much of {spans(filled)}."))
    reach = np.array([0, max(cell.value for cell in predictors.values())])
    unsurveyed = [predictors[year].value for year in filled]
    scatter = Figure(
        "Regression",
        caption(f"{site} against {reference}, with the line used to fill unsurveyed years", period(paired)),
        Axis(f"{reference} (fish)"),
        Axis(f"{site} (fish)"),
        [
            Line(reach, line.predict(reach), "Least squares"),
            Points(line.x, line.y, "Surveyed", years=paired),
            Points(unsurveyed, line.predict(unsurveyed), "Filled", hollow=True, years=filled),
        ],
    )
    return Result(
        headlines=[
            Headline("Filled", counted(len(filled), "year"), f"from {reference}"),
            Headline("Correlation", show(value["r"], Unit.RATIO), f"over {counted(len(paired), 'year')}"),
            Headline("Leave-one-out error", show(value["loo_error"], Unit.PERCENT), f"RMSE {fish(value['loo_rmse'])}"),
        ],
        quantities=quantities,
        tables={
            "counts": Table.stack([others, estimates]),
            "estimates": estimates,
            "regression": quantity_table(quantities, "Regression", f"Regression of {site} on {reference}"),
            "errors": errors,
        },
        figures={
            "estimates": counts_figure(estimates, estimates.caption, ("Surveyed", "Filled")),
            "regression": scatter,
        },
        messages=messages,
    )


def fit_pairs(
    years: list[int], x: dict[int, Cell], y: dict[int, Cell], names: tuple[str, str], intercept: bool
) -> LineFit:
    site, reference = names
    if len(years) < LEAST_PAIRS:
        raise FishwheelError(
            f"{site} and {reference} share {counted(len(years), 'counted year')}; a regression needs "
            f"{LEAST_PAIRS}. Fill from another stream."
        )
    predictor = [x[year].value for year in years]
    if len(set(predictor)) == 1:
        raise FishwheelError(f"{reference} has the same count in every shared year, so it predicts nothing.")
    return fit_line(predictor, [y[year].value for year in years], intercept=intercept)


def _performance(line: LineFit, years: list[int], site: str, reference: str) -> tuple[Table, list[Quantity]]:
    predicted, left_out = line.predict(line.x), line.leave_one_out()
    seen = line.y > 0  # a percent error of zero fish is undefined
    error, loo_error = (np.abs(guess - line.y) / np.where(seen, line.y, np.nan) for guess in (predicted, left_out))
    columns = [
        YEAR,
        Column("reference", reference),
        Column("surveyed", site),
        Column("predicted", "Predicted", signed=True),
        Column("error", "Error", Unit.PERCENT),
        Column("loo_predicted", "Leave-one-out prediction", signed=True),
        Column("loo_error", "Leave-one-out error", Unit.PERCENT),
    ]
    table = Table.from_columns(
        columns,
        [years, line.x, line.y, predicted, error, left_out, loo_error],
        title="Prediction errors",
        caption=caption(f"Errors in predicting {site} from {reference}", period(years)),
        summarised=True,
    )
    return table, [
        Quantity("n", "Years in the regression", len(years), Unit.WHOLE),
        Quantity("intercept", "Intercept (fish)", line.intercept),
        Quantity("slope", "Slope", line.slope, Unit.COEFFICIENT),
        Quantity("r", "Correlation", correlation(line.x, line.y), Unit.FACTOR),
        Quantity("p_value", "p-value of the slope", line.p_value, Unit.P_VALUE),
        Quantity("residual_se", "Residual SE (fish)", np.sqrt(line.variance)),
        Quantity("error", "Mean absolute error", error[seen].mean() if seen.any() else None, Unit.PERCENT),
        Quantity("loo_error", "Leave-one-out error", loo_error[seen].mean() if seen.any() else None, Unit.PERCENT),
        Quantity("loo_rmse", "Leave-one-out RMSE (fish)", np.sqrt(np.mean((left_out - line.y) ** 2))),
    ]


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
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
    donors = [row.cell("count").parents[0] for row in fills]
    reference = known_counts(donors[0].table)
    line = RedrawnLine(
        chain, found, [reference[y] for y in years], [observed[y] for y in years], recipe.settings.intercept
    )
    own = line.own_errors(site, fills, [cell.value for cell in donors])
    for row, donor in zip(fills, donors, strict=True):
        at = place(row, "count")
        passed[at] = line.predict(donor.value * chain.at(found, donor)) / row["count"] * own[at]
    return passed


METHOD = Method(
    "regression-infill",
    "Fill years by regression",
    "Unsurveyed years predicted from another stream, with leave-one-out error.",
    Stage.EXPANSION,
    fill,
    RegressionInfillSettings,
    (Input("counts", "Annual counts", (COUNTS,), many=True),),
    {"counts": COUNTS},
    question="What was the escapement in years with no survey, going by another stream?",
    account="Unsurveyed years were predicted by least-squares regression on the counts of another stream. The error "
    "was measured by predicting each surveyed year from the others.",
    citations=(CLARK_2001,),
    error_rule=redraw,
)
