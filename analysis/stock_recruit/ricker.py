"""The Ricker curve by least squares (Clark 2001, steps 8 to 12).

    ln(R/S) = ln α − βS + e,   σ² = SSE / (n − 2),   ln α′ = ln α + σ²/2

With the lognormal correction, ln α′ stands for ln α in the curve and in every reference point.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from analysis.core import fields
from analysis.core.columns import BROOD_YEAR, RECRUITS, SPAWNERS, Kind
from analysis.core.errors import FishwheelError
from analysis.core.kinds import GOAL_RANGES
from analysis.core.method import Context, Method, Stage, Tables
from analysis.core.origins import calculated
from analysis.core.result import Headline, Message, Quantity, Result, note, quantity_table, warning
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import MISSING, Unit, fish, fish_range, show
from analysis.core.words import caption, period
from analysis.numerics.autocorrelation import durbin_watson
from analysis.numerics.regression import LineFit, fit_line
from analysis.stock_recruit import reference_points as points
from analysis.stock_recruit.bootstrap import Bootstrap, resample
from analysis.stock_recruit.brood_data import BROOD_INPUT, BroodChoice, BroodData, choose_broods, data_flags
from analysis.stock_recruit.curve_figures import bootstrap_figure, curve_figure, yield_figure
from analysis.stock_recruit.curves import correction_note
from analysis.stock_recruit.residuals import diagnose

# Not among the kinds that can be imported: it only leads later steps back to this analysis.
RICKER_FIT = Kind(
    "ricker-fit", "Ricker fit", "The broods in a fit.", (BROOD_YEAR, SPAWNERS, RECRUITS), key=("brood_year",)
)
SOLVERS = {"exact": points.spawners_at_msy, "hilborn": points.hilborn_spawners_at_msy}


@dataclass(frozen=True)
class RickerSettings(BroodChoice):
    bias_correction: bool = setting(
        True,
        "Lognormal correction",
        fields.Flag(),
        "Adds σ²/2 to ln α, so the curve gives mean and not median recruits. It raises S_MSY.",
    )
    goal_rule: str = setting(
        "multiples",
        "Goal range",
        fields.Choice({"multiples": "Multiples of S_MSY", "yield": "Share of MSY"}),
        "Which range is the answer and is passed on to the goal. The tables give both.",
    )
    solver: str = setting(
        "exact",
        "S_MSY by",
        fields.Choice({"exact": "Exact root", "hilborn": "Hilborn's approximation"}),
        "Hilborn's formula is usually within 1% of the exact root. Use it to match an older report.",
        advanced=True,
    )
    lower_multiple: float = setting(
        0.8, "Lower multiple", fields.Number(0.1, 1), "The goal's lower bound over S_MSY.", advanced=True
    )
    upper_multiple: float = setting(
        1.6, "Upper multiple", fields.Number(1, 5), "The goal's upper bound over S_MSY.", advanced=True
    )
    yield_share: float = setting(
        0.9,
        "Share of MSY",
        fields.LEVEL,
        "The goal spans the escapements that yield at least this share of MSY.",
        advanced=True,
    )
    draws: int = setting(
        1000,
        "Bootstrap draws",
        fields.Number(100, 2_000_000, whole=True),
        "More draws steady the interval and take longer.",
        advanced=True,
    )
    level: float = setting(0.9, "Interval", fields.LEVEL, "The confidence level for S_MSY.", advanced=True)


def fit(tables: Tables, settings: RickerSettings, context: Context) -> Result:
    data = choose_broods(tables["broods"], settings, context.stock)
    line = fit_line(data.spawners, np.log(data.recruits / data.spawners))
    result = _point_estimates(data, line, settings, context.stock)
    s_msy = result.values["s_msy"]
    if s_msy is None:
        return result
    finish = partial(
        _with_bootstrap, result, s_msy, _subject(data, context.stock), correction_note(settings.bias_correction)
    )
    for draws in resample(line, SOLVERS[settings.solver], settings.bias_correction, settings.draws, context.rng):
        bootstrap = Bootstrap(draws, settings.level)
        context.progress.update(len(draws) / settings.draws, "Bootstrap", partial(finish, bootstrap))
    return finish(bootstrap)


def _point_estimates(data: BroodData, line: LineFit, settings: RickerSettings, stock: str) -> Result:
    beta = -line.slope
    ln_alpha = line.intercept + (line.variance / 2 if settings.bias_correction else 0)
    if ln_alpha > 20:
        raise FishwheelError("Recruits per spawner are too large to be real. Check that both are in single fish.")
    if settings.solver == "hilborn" and ln_alpha > 3:
        raise FishwheelError(
            f"Hilborn's approximation fails above ln α = 3, and here it is {ln_alpha:.2f}. Use the exact root."
        )
    s_msy = float(SOLVERS[settings.solver](ln_alpha, beta))
    msy = float(points.sustained_yield(s_msy, ln_alpha, beta))
    quantities = [
        Quantity("n", "Broods", len(line.x), Unit.WHOLE),
        Quantity("ln_alpha", "ln α", line.intercept, Unit.FACTOR),
        Quantity("ln_alpha_se", "SE of ln α", line.intercept_se, Unit.FACTOR),
        Quantity("alpha", "α′, corrected" if settings.bias_correction else "α", np.exp(ln_alpha), Unit.FACTOR),
        Quantity("beta", "β, per fish", beta, Unit.COEFFICIENT),
        Quantity("beta_se", "SE of β", line.slope_se, Unit.COEFFICIENT),
        Quantity("sigma", "σ", np.sqrt(line.variance), Unit.FACTOR),
        Quantity("adjusted_r2", "Adjusted R²", line.adjusted_r_squared, Unit.RATIO),
        Quantity("p_value", "p-value of β", line.p_value, Unit.P_VALUE),
        Quantity("durbin_watson", "Durbin-Watson statistic", durbin_watson(data.times, line.residuals), Unit.RATIO),
        Quantity("contrast", "Contrast in escapement", data.contrast, Unit.RATIO),
        Quantity("s_msy", "S_MSY", s_msy),
        Quantity("s_msy_exact", "S_MSY, exact root", float(points.spawners_at_msy(ln_alpha, beta))),
        Quantity(
            "s_msy_hilborn",
            "S_MSY, Hilborn's approximation",
            float(points.hilborn_spawners_at_msy(ln_alpha, beta)) if ln_alpha <= 3 else None,
        ),
        Quantity("msy", "MSY", msy),
        Quantity("u_msy", "U_MSY", msy / (msy + s_msy), Unit.PERCENT),
        Quantity("s_max", "S_max", 1 / beta if beta > 0 else None),
        Quantity("s_eq", "S_eq", float(points.spawners_at_replacement(ln_alpha, beta))),
    ]
    subject, correction = _subject(data, stock), correction_note(settings.bias_correction)
    diagnosis = diagnose(data, line.residuals, points.recruits(data.spawners, ln_alpha, beta), subject, correction)
    ranges = _goal_ranges(data, ln_alpha, beta, s_msy, settings, stock)
    goal = ranges.take([list(_RULES).index(settings.goal_rule)])
    (lower,), (upper,), (rule,) = goal["lower"], goal["upper"], goal["rule"]
    repeated = "s_msy_exact" if settings.solver == "exact" else "s_msy_hilborn"
    tables = {
        "estimates": quantity_table(
            [quantity for quantity in quantities if quantity.name != repeated],
            "Estimates",
            caption("Ricker parameters and reference points", subject),
            correction,
        ),
        "goal_ranges": ranges,
        "goal": Table.build(
            GOAL_RANGES.columns,
            ({**r.cells(), "stock": stock, "point": s_msy, "u_msy": msy / (msy + s_msy)} for r in goal),
            GOAL_RANGES,
        ),
        "fit": Table.build(RICKER_FIT.columns, (row.cells() for row in data.fitted), RICKER_FIT),
        "residuals": diagnosis.table,
        "autocorrelation": diagnosis.autocorrelation,
    }
    figures = {"curve": curve_figure(data, ln_alpha, beta, s_msy, f"{subject}. {correction}")}
    if np.isfinite(s_msy):
        figures["yield"] = yield_figure(ln_alpha, beta, s_msy, (lower, upper), f"{subject}. {correction}")
        headlines = [
            Headline("S_MSY", fish(s_msy)),
            Headline("Goal range", fish_range(lower, upper), rule),
            Headline("MSY", fish(msy), f"harvest rate {msy / (msy + s_msy):.0%}"),
        ]
    else:
        headlines = [Headline("S_MSY", "None", "see the warning below"), Headline("Goal range", MISSING)]
    return Result(
        headlines,
        [
            *quantities,
            Quantity("goal_lower", "Goal, lower bound", lower),
            Quantity("goal_upper", "Goal, upper bound", upper),
        ],
        tables,
        {**figures, **diagnosis.figures},
        [*_cautions(data, line, ln_alpha, s_msy), *diagnosis.messages, *data.messages],
    )


_RULES = ("multiples", "yield")


def _goal_ranges(
    data: BroodData, ln_alpha: float, beta: float, s_msy: float, settings: RickerSettings, stock: str
) -> Table:
    low, high = settings.lower_multiple, settings.upper_multiple
    by_yield = points.yield_range(ln_alpha, beta, s_msy, settings.yield_share) if np.isfinite(s_msy) else (None, None)
    rules = {f"{low:g}–{high:g} × S_MSY": (low * s_msy, high * s_msy), f"{settings.yield_share:.0%} of MSY": by_yield}
    parents = [row.cell(name) for row in data.fitted for name in ("spawners", "recruits")]
    curve = f"of the Ricker curve with ln α = {ln_alpha:.4f} and β = {show(beta, Unit.COEFFICIENT)}."
    return Table.build(
        GOAL_RANGES.pick("rule", "lower", "upper"),
        (
            {"rule": rule}
            | {
                name: calculated(bound, f"{rule} {curve}", parents)
                for name, bound in zip(("lower", "upper"), bounds, strict=True)
            }
            for rule, bounds in rules.items()
        ),
        title="Goal ranges",
        caption=caption("Candidate escapement goals", _subject(data, stock)),
        notes=(correction_note(settings.bias_correction),),
    )


def _cautions(data: BroodData, line: LineFit, ln_alpha: float, s_msy: float) -> list[Message]:
    if line.slope >= 0:
        return [
            warning(
                f"There is no S_MSY: recruits per spawner do not fall as spawners rise in broods "
                f"{period(data.years)} (β ≤ 0).",
                "Set the goal by the percentile or risk method instead.",
            )
        ]
    if ln_alpha <= 0:
        text = f"There is no S_MSY: broods {period(data.years)} do not replace themselves even when few (α ≤ 1)."
        return [warning(text)]
    messages = data_flags(data)
    if line.p_value > 0.05:
        messages.append(warning(f"β is not clearly above zero (p = {line.p_value:.2f}), so S_MSY is poorly known."))
    if s_msy > data.spawners.max():
        messages.append(warning("S_MSY is above every escapement in the fit, so it is an extrapolation."))
    return messages


def _with_bootstrap(result: Result, s_msy: float, subject: str, correction: str, bootstrap: Bootstrap) -> Result:
    quantities, draws = bootstrap.quantities(s_msy), len(bootstrap.draws)
    messages = list(result.messages)
    if bootstrap.failed:
        report = warning if bootstrap.failed > 0.01 * draws else note
        text = f"{bootstrap.failed:,} of {draws:,} bootstrap draws have no S_MSY (β ≤ 0 or α ≤ 1)."
        messages.append(report(f"{text} They count towards the interval, but not the mean."))
    first, *others = result.headlines
    table = quantity_table(quantities, "Bootstrap", caption("Residual bootstrap of S_MSY", subject), correction)
    return replace(
        result,
        headlines=[first._replace(detail=f"{bootstrap.level:.0%} interval {fish_range(*bootstrap.limits)}"), *others],
        quantities=[*result.quantities, *quantities],
        tables={**result.tables, "bootstrap": table},
        figures={**result.figures, "bootstrap": bootstrap_figure(bootstrap, s_msy, f"{subject}. {correction}")},
        messages=messages,
    )


def _subject(data: BroodData, stock: str) -> str:
    return caption(stock, f"brood years {period(data.years)}")


METHOD = Method(
    "ricker",
    "Ricker",
    "A Ricker curve by least squares, with S_MSY, its bootstrap interval and a goal range.",
    Stage.STOCK_RECRUIT,
    fit,
    RickerSettings,
    (BROOD_INPUT,),
    {"goal": GOAL_RANGES, "fit": RICKER_FIT},
    per_stock=True,
    random=True,
    citation="Clark 2001",
)
