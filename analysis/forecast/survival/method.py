"""A forecast from sibling regressions on egg-to-adult survival (Bird 1982)."""

import statistics
from typing import Any

import numpy as np

from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Figure, Layer, Line, Points, Tone, year_axis
from analysis.core.method import Context, Input, Method, Stage, Tables
from analysis.core.result import Headline, Message, Quantity, Result, note, warning
from analysis.core.table import Table
from analysis.core.units import Unit, change, fish, show
from analysis.core.words import caption, listed, period, spans
from analysis.forecast.survival.broods import Broods, read
from analysis.forecast.survival.model import forecast_age, pairs, successive
from analysis.forecast.survival.settings import SurvivalSettings
from analysis.salmon.citations import BIRD_1982
from analysis.salmon.columns import BROOD_YEAR, ESCAPEMENT, LOWER, UPPER, YEAR
from analysis.salmon.kinds import AGES, COVARIATES, RUNS

_N = Column("n", "Broods", Unit.WHOLE)


def _rate(name: str, label: str) -> Column:
    return Column(name, label, Unit.COEFFICIENT, signed=True)


def forecast(tables: Tables, settings: SurvivalSettings, context: Context) -> Result:
    broods, reasons = read(tables, settings), dict(settings.left_out)
    if unknown := set(reasons) - set(broods.years):
        raise FishwheelError(f"There is no brood {spans(unknown)} to leave out.")
    returned = [year for year, own in zip(broods.years, broods.returns, strict=True) if not np.isnan(own).any()]
    year, left_out = settings.year or max(returned, default=broods.years[-1]) + 1, set(reasons)
    rows, all_kept = ([forecast_age(broods, age, year, out) for age in broods.ages] for out in (left_out, set[int]()))
    total, with_all = (sum(row["forecast"] for row in own) for own in (rows, all_kept))
    past = [row for age in broods.ages[1:] for row in successive(broods, age, year, left_out)]
    # Survival per egg is tiny, and reports give it in percent.
    scale, rate = (100, "Survival (%)") if broods.unit == "egg" else (1, f"Returns per {broods.unit}")

    def scaled(own: list[dict[str, Any]], *names: str) -> list[dict[str, Any]]:
        return [row | {name: row[name] * scale for name in names if name in row} for row in own]

    by_age = [
        row | {"all_kept": other["forecast"]}
        for row, other in zip(scaled(rows, "survival", "intercept"), all_kept, strict=True)
    ]
    columns = [Column("age", "Age", Unit.TEXT), _N, _rate("intercept", "Intercept"), _rate("slope", "Slope")]
    columns += [Column("r2", "R²", Unit.FACTOR), _rate("survival", rate), Column("forecast", "Forecast"), LOWER, UPPER]
    notes = (
        "Bounds are 80% prediction intervals, and cannot be added.",
        *(f"Brood {b} is left out: {why.rstrip('.')}." for b, why in reasons.items()),
    )
    hindcast_columns = [Column("age", "Age", Unit.WHOLE), BROOD_YEAR, _N, Column("r", "r", Unit.FACTOR, signed=True)]
    hindcast_columns += [
        _rate("forecast", "Forecast"),
        _rate("actual", "Actual"),
        Column("error", "Error", Unit.PERCENT, signed=True),
    ]
    shown = {
        "by_age": Table.build(
            [*columns, *[Column("all_kept", "With every brood")] * bool(left_out)],
            [*by_age, {"age": "Total", "forecast": total, "all_kept": with_all}],
            title="Forecast by age",
            caption=caption(f"Forecast of the {year} run from survival", context.stock),
            notes=notes,
        ),
        **_brood_tables(broods, year, scale, rate, context.stock),
        "hindcast": Table.build(
            [*hindcast_columns, _rate("latest", f"That line for {year}")],
            scaled(past, "forecast", "actual", "latest"),
            title="Hindcast",
            caption=caption(f"{rate} forecast from earlier broods", context.stock),
        ),
        "errors": _error_table(past, broods.ages[1:]),
    }
    errors = [abs(row["error"]) for row in past if row["error"] is not None]
    mape = statistics.fmean(errors) if errors else None
    headlines = [Headline(f"{year} forecast, mean", fish(total), f"ages {spans(broods.ages)}")]
    if left_out:
        headlines.append(Headline("With every brood", fish(with_all), change(with_all / total - 1) if total else ""))
    return Result(
        [*headlines, Headline("Past error", show(mape, Unit.PERCENT), "of one age, on average")],
        [
            Quantity("year", "Forecast year", year, Unit.YEAR),
            Quantity("forecast", "Forecast", total),
            Quantity("forecast_all_broods", "With every brood", with_all),
            Quantity("mape", "Mean absolute percent error", mape, Unit.PERCENT),
        ],
        shown,
        _figures(broods, rows, shown, year, left_out, (scale, rate)),
        _cautions(rows, total, with_all, left_out),
    )


def _brood_tables(broods: Broods, year: int, scale: float, rate: str, stock: str) -> dict[str, Table]:
    ages = [Column(f"age_{age}", f"Age {age}") for age in broods.ages]
    parents = {ESCAPEMENT: broods.escapement}
    parents |= {Column("females", "Females"): broods.females} if broods.unit != "spawner" else {}
    parents |= {Column("eggs", "Eggs"): broods.base} if broods.unit == "egg" else {}
    survivals = [broods.survival(age, year) for age in broods.ages]
    years = sorted({brood for own in survivals for brood in own})
    return {
        "returns": Table.from_columns(
            [YEAR, *parents, *ages],
            [broods.years, *parents.values(), *broods.returns.T],
            title="Spawners and returns",
            caption=caption("Spawners, and the same year's returns by age", stock, period(broods.years)),
            summarised=True,
        ),
        "survival": Table.from_columns(
            [BROOD_YEAR, *(_rate(column.name, column.label) for column in ages)],
            [years, *([own.get(brood, np.nan) * scale for brood in years] for own in survivals)],
            title="Survival",
            caption=caption(f"{rate} to each age", stock, f"brood years {period(years)}"),
        ),
    }


def _error_table(past: list[dict[str, Any]], ages: list[int]) -> Table:
    errors = {age: [row["error"] for row in past if row["age"] == age and row["error"] is not None] for age in ages}
    rows = (
        {"age": age, "n": len(own), "mean": np.mean(own), "sd": np.std(own, ddof=1), "mape": np.mean(np.abs(own))}
        for age, own in errors.items()
        if len(own) > 1
    )
    labels = {"mean": "Mean error", "sd": "SD", "mape": "Mean absolute error"}
    columns = [
        Column("age", "Age", Unit.WHOLE),
        _N,
        *(Column(k, v, Unit.PERCENT, signed=True) for k, v in labels.items()),
    ]
    notes = ("Errors of opposite sign cancel in the mean.",)
    return Table.build(
        columns, rows, title="Hindcast errors", caption="Errors of the successive hindcasts", notes=notes
    )


def _figures(
    broods: Broods,
    rows: list[dict[str, Any]],
    tables: dict[str, Table],
    year: int,
    left_out: set[int],
    units: tuple[float, str],
) -> dict[str, Figure]:
    (scale, rate), figures = units, {}
    for age, row in zip(broods.ages[1:], rows[1:], strict=True):
        known = pairs(broods, age, year, set())
        reach = np.array([0, max(row["sibling"], *(x for x, _ in known.values()))])
        layers: list[Layer] = [Line(reach * scale, (row["intercept"] + row["slope"] * reach) * scale, "Regression")]
        styles: list[Any] = [("Brood", Tone.MAIN, "circle"), ("Left out", Tone.ACCENT, "cross")]
        for out, (label, tone, symbol) in enumerate(styles):
            own = [brood for brood in known if (brood in left_out) == out]
            x, y = np.array([known[brood] for brood in own]).reshape(-1, 2).T * scale
            layers.append(Points(x, y, label, tone, symbol=symbol, years=own))
        layers.append(
            Points(
                [row["sibling"] * scale], [row["survival"] * scale], f"{year} forecast", Tone.THIRD, symbol="diamond"
            )
        )
        x_axis, y_axis = (Axis(f"{rate} at age {each}", Unit.COEFFICIENT) for each in (age - 1, age))
        text = f"Survival to age {age} against survival to age {age - 1}"
        figures[f"age_{age}"] = Figure(f"Age {age}", text, x_axis, y_axis, layers)
        if len(past := tables["hindcast"].where("age", age)):
            years, text = past["brood_year"], f"Actual and hindcast survival to age {age}"
            layers = [Line(years, past["forecast"], "Hindcast", dash="dashed"), Points(years, past["actual"], "Actual")]
            figures[f"hindcast_{age}"] = Figure(f"Hindcast {age}", text, year_axis("Brood year"), y_axis, layers)
    return figures


def _cautions(rows: list[dict[str, Any]], total: float, with_all: float, left_out: set[int]) -> list[Message]:
    messages = []
    if abs(with_all - total) > 0.1 * total:
        messages.append(
            warning(
                "The broods left out drive the answer: "
                f"with {spans(left_out)} it is {fish(with_all)}, not {fish(total)}."
            )
        )
    if negative := [row["age"] for row in rows if row["survival"] < 0]:
        messages.append(warning(f"The line gives a negative return at age {listed(negative)}, which was taken as 0."))
    if doubted := [row["brood_year"] for row in rows[1:] if row["brood_year"] in left_out]:
        messages.append(
            warning(f"Brood {spans(doubted)} is left out of the fit, but its siblings still make the forecast.")
        )
    return [
        *messages,
        note("The total has no interval.", "Run forecast gives one, and scores other models beside it."),
    ]


METHOD = Method(
    "survival-forecast",
    "Survival forecast",
    "Next year's run from each brood's eggs and the survival of its younger fish.",
    Stage.FORECAST,
    forecast,
    SurvivalSettings,
    (
        Input("runs", "Runs", (RUNS,)),
        Input("ages", "Age composition", (AGES,), optional=True),
        Input("covariates", "Female share", (COVARIATES,), optional=True),
    ),
    per_stock=True,
    question="How large will next year's run be, from the survival of its younger siblings?",
    account="The return at each age was forecast by regression on the survival of the same brood’s younger fish. The "
    "youngest age took the mean survival of past broods.",
    citations=(BIRD_1982,),
)
