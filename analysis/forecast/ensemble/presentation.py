"""The tables and figures of a forecast."""

from typing import NamedTuple

import numpy as np

from analysis.core.columns import Column
from analysis.core.figure import Axis, Band, Bars, ErrorBars, Figure, Layer, Line, Points, Rule, Symbol, Tone, year_axis
from analysis.core.result import Headline, Quantity
from analysis.core.table import Table
from analysis.core.units import Unit, fish, fish_range, show, three_digits
from analysis.core.words import caption, counted, listed, period, spans
from analysis.forecast.ensemble.contest import Contest
from analysis.forecast.ensemble.scores import scores
from analysis.forecast.ensemble.settings import ADAPTIVE, MEASURES, MODELS, ForecastSettings
from analysis.forecast.spread import LEAST_ERRORS
from analysis.salmon.columns import LOWER, UPPER, YEAR
from analysis.salmon.results import FORECAST_LEVEL

_FORECAST, _MODEL = Column("forecast", "Forecast"), Column("model", "Model", Unit.TEXT)
_RARE, _HINDCAST = 0.01, "One-year-ahead forecasts against actual runs"
_AGE = Column("age", "Age", Unit.TEXT)
BOTH_LINES = "Each line is forecast from its own runs. Only the next run's line is scored."
AGENCY = "Published forecasts"
_SCORE_COLUMNS = (
    Column("log_error", "Log error", Unit.RATIO),
    Column("mape", "MAPE", Unit.PERCENT),
    Column("msa", "MSA", Unit.PERCENT),
    Column("maape", "MAAPE", Unit.RATIO),
    Column("mase", "MASE", Unit.RATIO),
    Column("mpe", "MPE", Unit.PERCENT, signed=True),
    Column("mean_error", "Mean error", signed=True),
    Column("mae", "MAE"),
    Column("rmse", "RMSE"),
)
_SCORES_NOTE = (
    "Log error, mean of |ln(forecast / actual)|; "
    "MAPE, mean absolute percent error; MSA, mean symmetric accuracy; MAAPE, mean arctangent absolute percent error; "
    "MASE, mean absolute scaled error; MPE, mean percent error; MAE, mean absolute error; RMSE, root mean square error."
)


class GoalLine(NamedTuple):
    at: float
    label: str


def limits(contest: Contest) -> tuple[np.ndarray, np.ndarray]:
    lower, upper = (contest.spread.factor((1 + side * FORECAST_LEVEL) / 2) for side in (-1, 1))
    return contest.unless_it_fails * lower, contest.unless_it_fails * upper


def hindcast_table(contest: Contest, published: dict[int, float], subject: str) -> Table:
    actual = contest.actual
    columns = [
        YEAR,
        _FORECAST,
        LOWER,
        UPPER,
        Column("actual", "Actual run"),
        Column("error", "Error", Unit.PERCENT, signed=True),
    ]
    entries = [
        contest.years,
        contest.totals,
        *limits(contest),
        actual,
        contest.totals / np.where(actual > 0, actual, np.nan) - 1,
    ]
    if published:
        columns.append(Column("published", "Published forecast"))
        entries.append(np.array([published.get(year, np.nan) for year in contest.years.tolist()]))
    return Table.from_columns(
        columns,
        [own[contest.scored] for own in entries],
        title="Hindcast",
        caption=caption(_HINDCAST, subject, period(contest.years[contest.scored])),
        notes=(f"Bounds are an {FORECAST_LEVEL:.0%} interval, given once {LEAST_ERRORS} earlier errors are known.",),
    )


def with_other_line(hindcast: Table, other: Table, subject: str) -> Table:
    rows = sorted((row.cells() for row in (*hindcast, *other)), key=lambda row: row["year"].value)
    text = caption(_HINDCAST, subject, period([*hindcast["year"], *other["year"]]))
    notes = (*hindcast.notes, BOTH_LINES)
    return Table.build(hindcast.columns, rows, title=hindcast.title, caption=text, notes=notes)


def entrants(contest: Contest) -> list[str]:
    """The models that can forecast some age next year."""
    return [name for name, own in contest.forecasts.items() if not np.isnan(own[-1]).all()]


def ranking_table(contest: Contest, settings: ForecastSettings, subject: str) -> Table:
    scored, rows = contest.scored, []
    changes = np.abs(np.diff(contest.actual))[scored[1:]]
    change = float(np.nanmean(changes)) if not np.isnan(changes).all() else np.nan
    for name in entrants(contest):
        completed = contest.completed(name)
        own = 1 - completed[scored][np.isnan(contest.forecasts[name][scored])].sum() / (
            completed[scored].sum() or np.nan
        )
        found = scores(completed.sum(axis=1)[scored], contest.actual[scored], change)
        rows.append({"model": MODELS[name], "forecast": completed[-1].sum(), "own": own, **found})
    rows.sort(key=lambda row: np.nan_to_num(row[settings.rank_by], nan=np.inf))
    text = caption(
        f"Forecast models ranked by {MEASURES[settings.rank_by].lower()}", subject, period(contest.years[scored])
    )
    notes = (
        _SCORES_NOTE,
        (
            "An age that a model cannot forecast, or that is under 1% of recent runs, may take its five-year mean. "
            "The share modeled is the part of the total that the model forecast itself."
        ),
    )
    columns = [_MODEL, _FORECAST, *_SCORE_COLUMNS, Column("own", "Share modeled", Unit.PERCENT)]
    return Table.build(columns, rows, title="Models", caption=text, notes=notes)


def against_published(contest: Contest, published: dict[int, float], subject: str) -> Table:
    theirs = np.array([published.get(year, np.nan) for year in contest.years.tolist()])
    both = contest.scored & ~np.isnan(theirs)
    rows = [
        {"model": name, **scores(own[both], contest.actual[both])}
        for name, own in (("This forecast", contest.totals), (AGENCY, theirs))
    ]
    text = caption(
        "Errors of this method's one-year-ahead forecasts and of the published forecasts",
        subject,
        spans(contest.years[both].tolist()),
    )
    notes = ("The present data may include revisions that the published forecasts did not have.",)
    return Table.build(
        [_MODEL, *(c for c in _SCORE_COLUMNS if c.name != "mase")],
        rows * bool(both.any()),
        title="Published forecasts",
        caption=text,
        notes=(*notes, _SCORES_NOTE),
    )


def age_table(contest: Contest, settings: ForecastSettings, stock: str) -> Table:
    used, total = contest.used[-1], contest.totals[-1]
    rows = [
        {"age": label, "forecast": fish, "share": fish / (total or np.nan), "model": MODELS[model]}
        for label, fish, model in zip(contest.labels, used, contest.chosen, strict=True)
    ]
    notes = tuple(f"Age {age}: {why.rstrip('.')}." for age, _, why in settings.overrides)
    text = caption(f"Forecast of the {contest.years[-1]} run by age", stock)
    columns = [_AGE, _FORECAST, Column("share", "Share", Unit.PERCENT), _MODEL]
    return Table.build(
        columns,
        [*rows, {"age": "Total", "forecast": total, "share": 1}],
        title="Forecast by age",
        caption=text,
        notes=notes,
    )


def age_summary(by_age: Table) -> Table:
    """For a report: rounded, and with the ages that are each under 1% of the run as one row."""
    *ages, total = by_age
    rare = [row for row in ages if (row["share"] or 0) < _RARE]
    rare = rare * (1 < len(rare) < len(ages))
    groups = [(row["age"], [row]) for row in ages if row not in rare] + [("Other ages", rare)] * bool(rare)
    rows = [
        {
            "age": age,
            "forecast": three_digits(sum(row["forecast"] for row in own)),
            "share": sum(row["share"] for row in own) if total["forecast"] else None,
        }
        for age, own in (*groups, ("Total", [total]))
    ]
    notes = (*by_age.notes, "Each forecast is rounded to three digits, so the ages may not add exactly to the total.")
    return Table.build(by_age.columns[:3], rows, title="Main ages", caption=by_age.caption, notes=notes)


def made_of(ensemble: str) -> str:
    return "the weighted mean of its members" + " as logarithms, with any predictors" * (ensemble == ADAPTIVE)


def candidates_table(contest: Contest, subject: str) -> Table:
    """For each main age, what every model says and how it has done, on the years that all of them could forecast."""
    rows, weights = [], contest.weights
    for at, label in enumerate(contest.labels):
        if contest.used[-1, at] < 0.02 * contest.totals[-1]:
            continue
        models = {name: own[:, at] for name, own in contest.forecasts.items() if not np.isnan(own[-1, at])}
        years = contest.scored & ~np.isnan(sum(models.values()) + contest.by_class[:, at])
        found = [
            {
                "age": label,
                "model": MODELS[name],
                "forecast": own[-1],
                "years": years.sum(),
                **scores(own[years], contest.by_class[years, at]),
            }
            | ({"weight": weights[name][at]} if name in weights else {})
            for name, own in models.items()
        ]
        rows += sorted(found, key=lambda row: row["mae"])
    columns = [_AGE, _MODEL, _FORECAST, Column("weight", "Weight", Unit.PERCENT), Column("years", "Years", Unit.WHOLE)]
    columns += [column for column in _SCORE_COLUMNS if column.name in ("mape", "maape", "mae")]
    notes = (
        (
            f"The {MODELS[contest.default].lower()} is {made_of(contest.default)}, "
            f"times {contest.factor:.3f}. Ages under 2% of the run are not shown."
        ),
    )
    return Table.build(
        columns,
        rows,
        title="Models by age",
        caption=caption(f"Each model's forecast for {contest.years[-1]} and past errors by age", subject),
        notes=(*notes, _SCORES_NOTE),
    )


def hindcast_figure(contest: Contest, hindcast: Table, filled: set[int], goal: GoalLine | None, subject: str) -> Figure:
    years, year, (lower, upper) = hindcast.numbers("year"), int(contest.years[-1]), limits(contest)
    bounded = ~np.isnan(hindcast.numbers("lower"))
    actual, rough = hindcast.numbers("actual"), np.isin(years, list(filled))
    layers: list[Layer] = [
        Band(
            years[bounded],
            hindcast.numbers("lower")[bounded],
            hindcast.numbers("upper")[bounded],
            f"{FORECAST_LEVEL:.0%} interval",
        ),
        *([Rule("y", *goal)] if goal else []),
        Line(years, hindcast["forecast"], "Hindcast", Tone.INK, "dashed"),
        Points(years[~rough], actual[~rough], "Actual run"),
        Points(years[rough], actual[rough], "Estimated run", hollow=True),
    ]
    if hindcast.has("published"):
        known = ~np.isnan(hindcast.numbers("published"))
        layers.append(
            Points(
                years[known], hindcast.numbers("published")[known], "Published forecast", Tone.THIRD, symbol="triangle"
            )
        )
    layers += [ErrorBars([year], lower[-1:], upper[-1:], f"{year} forecast", Tone.ACCENT)] * bool(
        np.isfinite(lower[-1])
    )
    layers.append(Points([year], contest.totals[-1:], f"{year} forecast", Tone.ACCENT, hollow=True, symbol="diamond"))
    text = caption(
        f"Actual runs, one-year-ahead hindcasts and the {year} forecast", subject, period([*hindcast["year"], year])
    )
    return Figure("Forecast", text, year_axis(), Axis("Total run (fish)"), layers)


def _model_figure(contest: Contest, name: str, subject: str) -> Figure:
    totals, scored, year = contest.completed(name).sum(axis=1), contest.scored, int(contest.years[-1])
    layers: list[Layer] = [
        Line(contest.years[scored], totals[scored], "Hindcast", Tone.INK, "dashed"),
        Points(contest.years[scored], contest.actual[scored], "Actual run"),
        Points([year], totals[-1:], f"{year} forecast", Tone.ACCENT, hollow=True, symbol="diamond"),
    ]
    text = caption(
        f"Actual runs and one-year-ahead forecasts ({MODELS[name]})", subject, period([*contest.years[scored], year])
    )
    return Figure(MODELS[name], text, year_axis(), Axis("Total run (fish)"), layers, group="By model", reported=False)


def _ranked_points(models: list[str], errors: list[float], chosen: list[str]) -> list[Layer]:
    def points(in_use: bool, label: str, tone: Tone, symbol: Symbol) -> Points:
        rows = [at for at, model in enumerate(models) if (model in chosen) == in_use]
        opens = [f"model_{models[at]}" for at in rows]
        return Points([errors[at] for at in rows], rows, label, tone, hollow=not in_use, symbol=symbol, opens=opens)

    label = "In use" if len(set(chosen)) == 1 else "In use for some ages"
    return [points(True, label, Tone.ACCENT, "diamond"), points(False, "Not in use", Tone.MAIN, "circle")]


def other_figures(
    contest: Contest, tables: dict[str, Table], settings: ForecastSettings, goal: GoalLine | None, subject: str
) -> dict[str, Figure]:
    ages = Axis("Age", from_zero=False, names=contest.labels)
    bars = Bars(range(len(contest.labels)), contest.used[-1], width=0.6)
    figures = {"by_age": Figure("By age", tables["by_age"].caption, ages, Axis("Forecast (fish)"), [bars])}
    ranking, measure = tables["models"], settings.rank_by
    if rows := [row for row in ranking if row[measure] is not None][::-1]:
        axes = (
            Axis(MEASURES[measure], ranking.column(measure).unit),
            Axis("", from_zero=False, names=[row["model"] for row in rows]),
        )
        keys = {label: name for name, label in MODELS.items()}
        own = {f"model_{keys[row['model']]}": _model_figure(contest, keys[row["model"]], subject) for row in rows[::-1]}
        points = _ranked_points([keys[row["model"]] for row in rows], [row[measure] for row in rows], contest.chosen)
        hint = "Click a model to see its past forecasts."
        figures |= {"models": Figure("Models", ranking.caption, *axes, points, hint), **own}
    spread, total = contest.spread.last(), contest.unless_it_fails[-1]
    if total and np.isfinite(spread.df):
        runs = np.linspace(0, max(total * min(spread.factor(0.98), 10), 1.1 * goal.at if goal else 0), 150)[1:]
        layers: list[Layer] = [
            Line(runs, spread.chance_above(runs / total), "Probability", Tone.MAIN),
            *([Rule("x", *goal)] if goal else []),
        ]
        text = caption(f"Probability that the {contest.years[-1]} run reaches a given size", subject)
        figures["chance"] = Figure("Probability", text, Axis("Run (fish)"), Axis("Probability", Unit.PERCENT), layers)
    return figures


def dropped_models(contest: Contest, settings: ForecastSettings) -> str:
    idle = [name for name in contest.forecasts if name not in entrants(contest)]
    names = [f"“{MODELS[name]}”" for name in idle if settings.covariates or name not in ("return-rate", "covariate")]
    return (
        f"Not used, for lack of enough years or of a predictor for {contest.years[-1]}: {listed(names, most=12)}."
        * bool(names)
    )


def answer(
    contest: Contest, hindcast: Table, covered: list[bool], goal: float | None, suggested: bool, surplus: bool
) -> tuple[list[Headline], list[Quantity]]:
    """`covered` says whether each past interval held, and `surplus` whether to give the fish over the goal."""
    year, total = int(contest.years[-1]), contest.totals[-1]
    errors = [abs(error) for error in hindcast["error"] if error is not None]
    lower, upper = (own[-1] for own in limits(contest))
    measures = scores(contest.totals[contest.scored], contest.actual[contest.scored])
    quantities = [
        Quantity("year", "Forecast year", year, Unit.YEAR),
        Quantity("forecast", "Forecast", total),
        Quantity("mean", "Mean forecast", contest.unless_it_fails[-1] * contest.spread.last().mean_factor()),
        Quantity("lower", f"Lower {FORECAST_LEVEL:.0%} bound", lower),
        Quantity("upper", f"Upper {FORECAST_LEVEL:.0%} bound", upper),
        Quantity("mape", "Mean absolute percent error", float(np.mean(errors)) if errors else None, Unit.PERCENT),
        Quantity(
            "median_error", "Median absolute percent error", float(np.median(errors)) if errors else None, Unit.PERCENT
        ),
        Quantity("log_error", "Mean absolute log error", measures["log_error"], Unit.RATIO),
        Quantity("coverage", "Interval coverage", float(np.mean(covered)) if covered else None, Unit.PERCENT),
    ]
    if contest.blend:
        quantities += [
            Quantity("unblended", "Forecast before blending", contest.unblended[-1].sum()),
            Quantity("other_forecast", "The other forecast", contest.other[-1]),
        ]
    if goal:
        center = contest.unless_it_fails[-1]
        chance = float(contest.spread.last().chance_above(goal / center)) if center else None
        quantities += [
            Quantity("goal", "Escapement goal", goal),
            Quantity("chance_of_goal", "Chance of meeting the goal", chance, Unit.PERCENT),
        ]
        announced = max((three_digits(total) or 0) - goal, 0) if surplus else None
        quantities.append(Quantity("surplus_rounded", "Surplus of the rounded forecast", announced))
        quantities += [
            Quantity(f"surplus{end}", f"Harvestable surplus{side}", np.maximum(run - goal, 0) if surplus else None)
            for end, side, run in (
                ("", "", total),
                ("_lower", ", lower bound", lower),
                ("_upper", ", upper bound", upper),
            )
        ]
    value = {quantity.name: quantity.number for quantity in quantities}
    headlines = [
        Headline(
            f"{year} forecast, median",
            fish(total),
            f"{FORECAST_LEVEL:.0%} interval {fish_range(value['lower'], value['upper'])}"
            + f"; mean {fish(value['mean'])}" * (value["mean"] is not None),
        ),
        Headline(
            "Mean absolute percent error",
            show(value["mape"], Unit.PERCENT),
            f"in {counted(len(errors), 'past year')}"
            + f"; {sum(covered)} of {len(covered)} runs within the interval" * bool(covered),
        ),
    ]
    if goal:
        headlines += [
            Headline(
                "Chance of meeting the goal",
                show(value["chance_of_goal"], Unit.PERCENT),
                f"{'suggested ' if suggested else ''}goal of {fish(goal)}, with no fishing",
                exact=True,
            ),
            Headline(
                "Harvestable surplus",
                fish(value["surplus"]),
                fish_range(value["surplus_lower"], value["surplus_upper"]) if surplus else "adopt a goal first",
            ),
        ]
    return headlines, quantities
