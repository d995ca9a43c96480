"""Filling years by regression as an analysis."""

from dataclasses import dataclass
from typing import Any

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, set_to, warning
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, Unsound, choose
from analysis.core.origins import estimated
from analysis.core.result import Result
from analysis.core.settings import setting
from analysis.core.table import Cell, Table
from analysis.core.words import counted, listed, spans
from analysis.expansion.estimates import doubt_fill, known_counts
from analysis.expansion.infill.regression.model import LEAST_PAIRS, FillError, left_out_misses
from analysis.expansion.infill.regression.presentation import Presentation
from analysis.expansion.infill.regression.redrawn_line import RedrawnLine
from analysis.expansion.infill.regression.telling import tell
from analysis.numerics.regression import LineFit, fit_line
from analysis.salmon.kinds import COUNTS
from analysis.uncertainty.chain import Chain, Factors, place

_POOR_ERROR = 0.5
SAME_SCATTER = Unsound(
    "growing_scatter", False, "With the same variance in all years, large filled values have too small an SE."
)


def scatter_setting() -> Any:
    return setting(
        True,
        "Variance may grow with abundance",
        fields.Flag(),
        "This changes the SEs, not the filled values. Without it, the residual variance is the same in all years.",
        advanced=True,
    )


@dataclass(frozen=True)
class RegressionInfillSettings:
    site: str = setting(
        "", "Stream to fill", fields.Name("counts", "site"), "The stream with gaps.", blank="not chosen"
    )
    reference: str = setting(
        "",
        "Reference stream",
        fields.Name("counts", "site"),
        "The stream whose counts predict it.",
        blank="the second stream, if there are only two",
    )
    intercept: bool = setting(
        True,
        "Fit an intercept",
        fields.Flag(),
        "Without one, filled values are proportional to the reference count and cannot be negative.",
    )
    growing_scatter: bool = scatter_setting()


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
    error = FillError.of(line, settings.growing_scatter)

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
        doubts += doubt_fill(prediction, partials.get(year), f"{site} in {year}", site=site, years=(year,))
        working = f"{line.intercept:,.0f} + {line.slope:.4f} × {x.text}, a line fitted to {len(paired)} years."
        rows[year] |= {"count": estimated(prediction, rule, working, [x]), **error.at(x.value)}
        filled.append(year)

    left_out = left_out_misses(line)
    messages = doubts + _cautions(line, left_out.mean_relative, (site, reference), filled, impossible)
    if zeros := [year for year in paired if not observed[year].value]:
        messages.append(
            note(
                f"{site} had no fish in {spans(zeros)}. That is in the line and the SEs, but not in the percent errors."
            )
        )
    if idle := [name for name in others.distinct("site") if name != reference]:
        messages.append(note(f"Passed on unchanged, with no part in the regression: {listed(idle)}."))
    if blank := [year for year in rows if year not in observed and year not in predictors]:
        messages.append(note(f"Neither stream has a count in {spans(blank)}, which stays blank."))
    return Presentation(site, reference, line, left_out, paired).result(rows, others, predictors, filled, messages)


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


def _cautions(
    line: LineFit, left_out_error: float | None, names: tuple[str, str], filled: list[int], impossible: list[int]
) -> list[Message]:
    site, reference = names
    messages = []
    if impossible:
        text = f"The line predicts zero fish or fewer for {spans(impossible)}, which stays blank."
        remedy = set_to("Fit no intercept", intercept=False) if line.has_intercept else None
        messages.append(warning(text, "Try it without an intercept." * line.has_intercept, remedy, local=True))
    reach: dict[str, Any] = {"site": site, "years": tuple(filled), "local": not filled}
    if line.slope <= 0 or line.p_value > 0.05:
        text = f"{reference} does not clearly rise and fall with {site} (p = {line.p_value:.2f})"
        messages.append(warning(f"{text}, so the filled values are unreliable.", **reach))
    if filled and (left_out_error or 0) > _POOR_ERROR:
        text = f"The mean leave-one-out error in the surveyed years of {site} is {left_out_error:.0%}."
        messages.append(warning(f"{text} The estimates for {spans(filled)} may have similar errors.", **reach))
    return messages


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
    fitted = fit_pairs(list(years), reference, observed, (site, ""), recipe.settings.intercept)
    error = FillError.of(fitted, recipe.settings.growing_scatter)
    line = RedrawnLine(chain, found, [reference[y] for y in years], [observed[y] for y in years], error)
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
    question="What was the escapement in years with no survey, based on another stream?",
    topic="Estimates for missing counts",
    tell=tell,
    error_rule=redraw,
    format_1_settings={"growing_scatter": False},
    unsound=(SAME_SCATTER,),
)
