"""Next year's run by age, with an interval from how the same rules did in the past.

Each age is the mean of a sibling regression and a recent mean, or whichever of them can be had. The interval for
the total is forecast × exp(± t × s), s being the root mean square of ln(actual / forecast) over earlier years'
one-year-ahead forecasts of the total. Errors that ages share are therefore inside it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from analysis.core import fields
from analysis.core.columns import LOWER, UPPER, YEAR, Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Band, Bars, ErrorBars, Figure, Line, Points, Tone, year_axis
from analysis.core.kinds import BROODS, RUNS, RUNS_BY_AGE
from analysis.core.method import Context, Input, Method, Stage, Tables
from analysis.core.result import Headline, Message, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import Unit, fish, fish_range, show
from analysis.core.words import caption, counted, listed, period, spans
from analysis.forecast.models import recent_mean, sibling
from analysis.forecast.returns import ReturnData, Returns, read_returns

Array = NDArray[np.float64]
LEVEL = 0.8
LEAST_ERRORS = 5
_FORECAST = Column("forecast", "Forecast")


@dataclass(frozen=True)
class ForecastSettings:
    year: int | None = setting(
        None, "Forecast year", fields.YEAR, "Returns from this year on are ignored.", blank="the next run"
    )
    ages: tuple[int, ...] = setting(
        (),
        "Total ages",
        fields.Wholes(fields.Number(1, 20, whole=True), "4,5,6"),
        "The ages that make up the forecast. Younger ones still serve as siblings.",
        blank="all",
    )
    hindcast_from: int | None = setting(
        None,
        "Hindcast from",
        fields.YEAR,
        "The first past year to show and score. It does not change the forecast.",
        blank="the earliest",
    )
    recent_years: int = setting(
        5,
        "Years in the recent mean",
        fields.Number(1, 30, whole=True),
        "Fewer years follow a trend sooner; more are steadier.",
        advanced=True,
    )


def forecast(tables: Tables, settings: ForecastSettings, context: Context) -> Result:
    data = read_returns(tables["broods"], context.stock)
    ages = settings.ages or data.returns.ages
    if unknown := set(ages) - set(data.returns.ages):
        raise FishwheelError(f"There are no returns at age {spans(unknown)}; the data have {spans(data.returns.ages)}.")
    year = settings.year or data.returns.next_year
    if year > data.returns.next_year:
        raise FishwheelError(f"Returns end in {data.returns.next_year - 1}, so {year} is more than one year ahead.")
    known = data.returns.before(year)
    models = _by_age(known, ages, settings)
    if lacking := [age for age, row in zip(ages, models, strict=True) if np.isnan(row[-1])]:
        raise FishwheelError(f"Too few returns are known before {year} to forecast age {spans(lacking)}.")

    years = np.arange(known.first_year, year + 1)
    totals = np.empty(len(years))
    for index, past in enumerate(years.tolist()):
        totals[index] = _by_age(known.before(past), ages, settings)[:, -1].sum()
        context.progress.update(index / len(years), "Hindcast")
    actual = np.array([known.run(past, ages) for past in years.tolist()])
    lower, upper = _intervals(totals, actual)
    scored = ~np.isnan(totals + actual) & (years >= (settings.hindcast_from or 0))

    subject = caption(context.stock, f"ages {spans(ages)}")
    hindcast = Table.from_columns(
        [
            YEAR,
            _FORECAST,
            LOWER,
            UPPER,
            Column("actual", "Actual run"),
            Column("error", "Error", Unit.PERCENT, signed=True),
        ],
        [
            column[scored]
            for column in (years, totals, lower, upper, actual, totals / np.where(actual > 0, actual, np.nan) - 1)
        ],
        title="Hindcast",
        caption=caption("One-year-ahead forecasts against actual runs", subject, period(years[scored])),
        notes=(f"Bounds are an {LEVEL:.0%} interval, given once {LEAST_ERRORS} earlier errors are known.",),
    )
    errors = [abs(error) for error in hindcast["error"] if error is not None]
    covered = [row["lower"] <= row["actual"] <= row["upper"] for row in hindcast if row["lower"] is not None]
    quantities = [
        Quantity("year", "Forecast year", year, Unit.YEAR),
        Quantity("forecast", "Forecast", totals[-1]),
        Quantity("lower", f"Lower {LEVEL:.0%} bound", lower[-1]),
        Quantity("upper", f"Upper {LEVEL:.0%} bound", upper[-1]),
        Quantity("mape", "Mean absolute percent error", float(np.mean(errors)) if errors else None, Unit.PERCENT),
        Quantity("coverage", "Interval coverage", float(np.mean(covered)) if covered else None, Unit.PERCENT),
    ]
    value = {quantity.name: quantity.number for quantity in quantities}
    by_age = Table.from_columns(
        [
            Column("age", "Age", Unit.TEXT),
            Column("sibling", "Sibling regression"),
            Column("recent_mean", "Recent mean"),
            _FORECAST,
        ],
        [[*map(str, ages), "Total"], [*models[:, 0], None], [*models[:, 1], None], [*models[:, 2], totals[-1]]],
        title="Forecast by age",
        caption=caption(f"Forecast of the {year} run by total age", context.stock),
        notes=(f"The {LEVEL:.0%} interval of the total is {fish_range(value['lower'], value['upper'])}.",),
    )
    return Result(
        headlines=[
            Headline(
                f"{year} forecast",
                fish(totals[-1]),
                f"{LEVEL:.0%} interval {fish_range(value['lower'], value['upper'])}",
            ),
            Headline("Past error", show(value["mape"], Unit.PERCENT), f"mean of {counted(len(errors), 'year')}"),
            Headline("Interval held", f"{sum(covered)} of {len(covered)}", "past years"),
        ],
        quantities=quantities,
        tables={"by_age": by_age, "hindcast": hindcast},
        figures={
            "hindcast": _hindcast_figure(hindcast, year, totals[-1], (lower[-1], upper[-1]), subject),
            "by_age": Figure(
                "By age",
                by_age.caption,
                Axis("Total age", Unit.WHOLE, from_zero=False),
                Axis("Forecast (fish)"),
                [Bars(ages, models[:, 2], width=0.6)],
            ),
        },
        messages=[*_cautions(data, year, ages, models, lower[-1]), *data.messages],
    )


def _by_age(known: Returns, ages: tuple[int, ...], settings: ForecastSettings) -> Array:
    """A row for each age: the sibling forecast, the recent mean, and their mean."""
    rows = []
    for age in ages:
        models = [sibling(known, age), recent_mean(known, age, settings.recent_years)]
        usable = [model for model in models if np.isfinite(model)]
        rows.append([*models, sum(usable) / len(usable) if usable else np.nan])
    return np.array(rows)


def _intervals(forecasts: Array, actual: Array) -> tuple[Array, Array]:
    usable = (forecasts > 0) & (actual > 0)
    squares = np.zeros(len(actual))
    squares[usable] = np.log(actual[usable] / forecasts[usable]) ** 2
    # Each year's interval uses only the errors before it.
    n, total = (np.append(0, np.cumsum(each)[:-1]) for each in (usable, squares))
    df = np.where(n >= LEAST_ERRORS, n, np.nan)
    spread = np.exp(stdtrit(df, (1 + LEVEL) / 2) * np.sqrt(total / df))
    return forecasts / spread, forecasts * spread


def _cautions(data: ReturnData, year: int, ages: tuple[int, ...], models: Array, lower: float) -> list[Message]:
    messages = []
    if np.isnan(lower):
        messages.append(warning(f"There is no interval: it needs {LEAST_ERRORS} past forecasts to learn from."))
    with_sibling = [age for age, row in zip(ages, models, strict=True) if not np.isnan(row[0])]
    marks = [mark for age in with_sibling for cell in data.cells[year - 1, age - 1] for mark in cell.marks]
    if marks:
        messages.append(warning(f"The {year - 1} siblings rest on filled values. {' '.join(dict.fromkeys(marks))}"))
    if alone := [str(age) for age in ages if age not in with_sibling]:
        text = f"Age {listed(alone)}: the recent mean alone, for want of younger siblings to regress on."
        messages.append(note(text))
    return messages


def _hindcast_figure(hindcast: Table, year: int, total: float, limits: tuple[float, float], subject: str) -> Figure:
    years = hindcast.numbers("year")
    bounded = ~np.isnan(hindcast.numbers("lower"))
    final = [] if np.isnan(limits[0]) else [ErrorBars([year], [limits[0]], [limits[1]], tone=Tone.ACCENT)]
    return Figure(
        "Past and next",
        caption(f"One-year-ahead forecasts, actual runs and the {year} forecast", subject),
        year_axis(),
        Axis("Total run (fish)"),
        [
            Band(
                years[bounded],
                hindcast.numbers("lower")[bounded],
                hindcast.numbers("upper")[bounded],
                f"{LEVEL:.0%} interval",
            ),
            Line(years, hindcast["forecast"], "Past forecast", Tone.INK, "dashed"),
            Points(years, hindcast["actual"], "Actual run"),
            *final,
            Points([year], [total], f"{year} forecast", Tone.ACCENT, hollow=True, symbol="diamond"),
        ],
    )


METHOD = Method(
    "forecast",
    "Run forecast",
    "Next year's run by age, with an interval and a one-year-ahead hindcast.",
    Stage.FORECAST,
    forecast,
    ForecastSettings,
    (Input("broods", "Returns by age", (BROODS, RUNS_BY_AGE, RUNS)),),
    per_stock=True,
)
