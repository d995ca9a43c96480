"""Whether a Ricker curve can be trusted: a shift in productivity, single broods, hindsight and rival models."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Figure, Layer, Line, Points, Rule, Tone, year_axis
from analysis.core.method import Context, Method, Stage, Tables
from analysis.core.progress import Progress
from analysis.core.result import Headline, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import MISSING, Unit, change, show
from analysis.core.words import caption, period, spans
from analysis.numerics.regression import fit_line
from analysis.salmon.columns import BROOD_YEAR
from analysis.stock_recruit.curves import reference_points as points
from analysis.stock_recruit.curves.bayesian.covariates import CovariateChoice, with_covariates
from analysis.stock_recruit.curves.bayesian.method import COVARIATE_INPUT
from analysis.stock_recruit.curves.brood_data import BROOD_INPUT, BroodData, data_flags
from analysis.stock_recruit.curves.checks.comparison import WITHOUT_CROWDING, compare
from analysis.stock_recruit.curves.checks.shift import LEAST_EACH_SIDE, find_shift
from analysis.stock_recruit.curves.draws import correction_note

_SWAY, _LEAST_RETROSPECTIVE = 0.2, 10
_S_MSY, _CHANGE = Column("s_msy", "S_MSY"), Column("change", "Change", Unit.PERCENT, signed=True)


@dataclass(frozen=True)
class CheckSettings(CovariateChoice):
    split_year: int | None = setting(
        None,
        "Later period starts",
        fields.YEAR,
        "Give it only if you chose it before looking at the residuals.",
        blank="the best split",
    )
    bias_correction: bool = setting(
        True, "Lognormal correction", fields.Flag(), "As in the Ricker analysis.", advanced=True
    )


def check(tables: Tables, settings: CheckSettings, context: Context) -> Result:
    data, broods = with_covariates(tables, settings, context.stock)
    subject = caption(context.stock, f"brood years {period(data.years)}")
    parts = [_shift(data, settings, subject), _influence(data, settings, subject)]
    so_far = _joined(parts, data)
    progress = Progress(lambda done, text, _: context.progress.update(done, text, lambda: so_far))
    models = compare(broods, caption("Models by how well they predict the next brood", subject), progress)
    if models is None:
        return _joined([*parts, Result(messages=[note("There are too few broods to compare models.")])], data)
    (flat,) = models.where("model", WITHOUT_CROWDING)
    unclear = flat["difference"] >= -flat["difference_se"]
    doubt = warning("A model with no density dependence predicts about as well as any, so S_MSY is poorly supported.")
    best = Headline("Best predictor", models["model"][0], "of the next brood")
    return _joined([*parts, Result([best], tables={"models": models}, messages=[doubt] * unclear)], data)


def _joined(parts: list[Result], data: BroodData) -> Result:
    return Result(
        [headline for part in parts for headline in part.headlines],
        [quantity for part in parts for quantity in part.quantities],
        {name: table for part in parts for name, table in part.tables.items()},
        {name: figure for part in parts for name, figure in part.figures.items()},
        [*(message for part in parts for message in part.messages), *data_flags(data), *data.messages],
    )


def _ricker(data: BroodData, used: Any, settings: CheckSettings) -> dict[str, Any]:
    spawners, recruits = data.spawners[used], data.recruits[used]
    row = {"period": period(data.years[used]), "n": len(spawners), "ratio": np.median(recruits / spawners)}
    if not np.ptp(spawners):
        return row | dict.fromkeys(("ln_alpha", "curve", "beta", "s_msy", "msy"), np.nan)
    line = fit_line(spawners, np.log(recruits / spawners))
    curve, beta = min(line.intercept + line.variance / 2 * settings.bias_correction, 50), -line.slope
    s_msy = float(points.spawners_at_msy(curve, beta))
    return row | {
        "ln_alpha": line.intercept,
        "curve": curve,
        "beta": beta,
        "s_msy": s_msy,
        "msy": float(points.sustained_yield(s_msy, curve, beta)),
    }


def _shift(data: BroodData, settings: CheckSettings, subject: str) -> Result:
    n, at = len(data.years), None
    if settings.split_year:
        at = int(np.searchsorted(data.years, settings.split_year))
        if not LEAST_EACH_SIDE <= at <= n - LEAST_EACH_SIDE:
            raise FishwheelError(
                f"Each period needs {LEAST_EACH_SIDE} broods. Choose a year nearer the middle of {period(data.years)}."
            )
    elif n < 2 * LEAST_EACH_SIDE:
        return Result(messages=[note("There are too few broods to test for a shift.")])
    shift = find_shift(data.spawners, np.log(data.recruits / data.spawners), at)
    sides, year = [slice(shift.at), slice(shift.at, None)], int(data.years[shift.at])
    rows = [_ricker(data, used, settings) for used in (*sides, slice(None))]
    columns = [
        Column("period", "Broods", Unit.TEXT),
        Column("n", "Number", Unit.WHOLE),
        Column("ratio", "Median recruits per spawner", Unit.RATIO),
        Column("ln_alpha", "ln α", Unit.FACTOR, signed=True),
        Column("beta", "β", Unit.COEFFICIENT, signed=True),
        _S_MSY,
        Column("msy", "MSY"),
    ]
    text, correction = caption("Ricker curves of two periods", subject), correction_note(settings.bias_correction)
    layers: list[Layer] = [
        Line([0, data.spawners.max()], [0, data.spawners.max()], "Replacement", Tone.MUTED, "dashed")
    ]
    styles: list[Any] = [(Tone.MAIN, "circle"), (Tone.ACCENT, "square")]
    for used, row, (tone, symbol) in zip(sides, rows, styles, strict=False):
        spawners = np.linspace(0, data.spawners[used].max(), 80)
        curve = points.recruits(spawners, row["curve"], row["beta"])
        layers.append(Line(spawners, np.where(curve < 3 * data.recruits.max(), curve, np.nan), tone=tone))
        layers.append(
            Points(
                data.spawners[used],
                data.recruits[used],
                row["period"],
                tone,
                symbol=symbol,
                years=data.years[used].tolist(),
            )
        )
    shifted, factor = shift.p_value < 0.05, float(np.exp(min(shift.change, 50)))
    found = (
        f"From brood {year}, productivity is {factor:.2f} times what it was. A long good or bad spell looks the same"
    )
    return Result(
        [
            Headline(
                "Shift in productivity",
                f"from {year}" if shifted else "none found",
                f"p-value {show(shift.p_value, Unit.P_VALUE)}",
            )
        ],
        [
            Quantity("shift_year", "First brood of the later period", year, Unit.YEAR),
            Quantity("shift_factor", "Later productivity over earlier", factor, Unit.RATIO),
            Quantity("shift_p_value", "p-value of the shift", shift.p_value, Unit.P_VALUE),
        ],
        {"periods": Table.build(columns, rows, title="Periods", caption=text, notes=(correction,))},
        {
            "periods": Figure(
                "Periods", f"{text}. {correction}", Axis("Spawners (fish)"), Axis("Recruits (fish)"), layers
            )
        },
        [warning(f"{found}.", "Compare the recent period with an AR(1) or random-walk curve.")] * shifted,
    )


def _influence(data: BroodData, settings: CheckSettings, subject: str) -> Result:
    n, whole = len(data.years), _ricker(data, slice(None), settings)["s_msy"]
    dropped = np.array([_ricker(data, np.arange(n) != at, settings)["s_msy"] for at in range(n)])
    ends = np.arange(min(_LEAST_RETROSPECTIVE, n), n + 1)
    then = np.array([_ricker(data, slice(end), settings)["s_msy"] for end in ends])
    tables, figures = {}, {}
    for name, title, words, years, s_msy in (
        ("drop_one", "Drop one", "with each brood left out in turn", data.years, dropped),
        ("retrospective", "Retrospective", "from the broods up to each year", data.years[ends - 1], then),
    ):
        text, known = caption(f"S_MSY {words}", subject), np.isfinite(s_msy)
        entries = [years, s_msy, s_msy / whole - 1]
        tables[name] = Table.from_columns(
            [BROOD_YEAR, _S_MSY, _CHANGE],
            entries,
            title=title,
            caption=text,
            notes=("A dash means that there is no S_MSY.",) * (not known.all()),
        )
        layers: list[Layer] = [
            *[Rule("y", whole, "All broods")] * bool(np.isfinite(whole)),
            Points(years[known], s_msy[known], title),
        ]
        figures[name] = Figure(title, text, year_axis("Brood year"), Axis("S_MSY (fish)"), layers)
    result = Result(tables=tables, figures={name: figure for name, figure in figures.items() if figure.drawn})
    result = result.noting(correction_note(settings.bias_correction))
    if not np.isfinite(whole):
        return replace(
            result,
            headlines=[Headline("Most influential brood", MISSING)],
            messages=[warning("The curve through all broods has no S_MSY.")],
        )
    changes = np.where(np.isfinite(dropped), np.abs(dropped / whole - 1), np.inf)
    most = int(np.argmax(changes))
    detail = (
        f"without it S_MSY moves {change(dropped[most] / whole - 1)}"
        if np.isfinite(dropped[most])
        else "without it there is no S_MSY"
    )
    swaying = data.years[changes > _SWAY].tolist()
    return replace(
        result,
        headlines=[Headline("Most influential brood", str(data.years[most]), detail)],
        quantities=[Quantity("largest_change", "Largest change in S_MSY from one brood", changes[most], Unit.PERCENT)],
        messages=[warning(f"S_MSY moves by over {_SWAY:.0%} without any one of these broods: {spans(swaying)}.")]
        * bool(swaying),
    )


METHOD = Method(
    "curve-checks",
    "Can the fit be trusted?",
    "A test for a shift in productivity, each brood's influence, S_MSY in hindsight, and rival models.",
    Stage.STOCK_RECRUIT,
    check,
    CheckSettings,
    (BROOD_INPUT, COVARIATE_INPUT),
    per_stock=True,
    question="Can the fitted curve be trusted?",
    account="The Ricker curve was tested for a step in productivity, refitted without each brood and without the "
    "later broods, and compared with other models by how well each predicted the next brood.",
    citations=(),
)
