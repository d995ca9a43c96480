"""The Ricker curve by least squares as an analysis."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, set_to, warning
from analysis.core.method import Context, Method, Stage, Tables
from analysis.core.result import Result
from analysis.core.settings import setting
from analysis.core.words import period
from analysis.numerics.regression import LineFit
from analysis.salmon.exploitation import without_a_curve
from analysis.salmon.kinds import GOAL_RANGES
from analysis.salmon.results import RICKER_FIT
from analysis.stock_recruit.curves.brood_data import BROOD_INPUT, BroodChoice, BroodData, choose_broods, data_flags
from analysis.stock_recruit.curves.ricker.model import (
    SOLVERS,
    Bootstrap,
    GoalRule,
    Parameters,
    Solver,
    estimate,
    fit_curve,
    resample,
    scatter_about,
    settable_range,
)
from analysis.stock_recruit.curves.ricker.presentation import Presentation, interval_text, undetermined
from analysis.stock_recruit.curves.ricker.telling import tell
from analysis.stock_recruit.curves.ricker.workings import workings

BOOTSTRAPS = fields.Choice({"autocorrelated": "Autocorrelated", "independent": "Independent, as in Clark (2001)"})
BOOTSTRAP_HELP = (
    "Good and poor broods tend to follow one another. Treating them as independent makes the interval too narrow."
)
_NOTICEABLE = 0.1
_FEW_BROODS = 20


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
        "The rule for the suggested goal. The tables give the ranges by both rules.",
    )
    solver: str = setting(
        "exact",
        "Solution for S_MSY",
        fields.Choice({"exact": "Exact root", "hilborn": "Hilborn's approximation"}),
        "Hilborn's formula is usually within 1% of the exact root. Use it to match an older report.",
        advanced=True,
    )
    lower_multiple: float = setting(
        0.8, "Lower multiple", fields.Number(0.1, 1), "The goal's lower bound as a multiple of S_MSY.", advanced=True
    )
    upper_multiple: float = setting(
        1.6, "Upper multiple", fields.Number(1, 5), "The goal's upper bound as a multiple of S_MSY.", advanced=True
    )
    yield_share: float = setting(
        0.9,
        "Share of MSY",
        fields.LEVEL,
        "The goal spans the escapements that yield at least this share of MSY.",
        advanced=True,
    )
    bootstrap: str = setting("autocorrelated", "Bootstrap residuals", BOOTSTRAPS, BOOTSTRAP_HELP, advanced=True)
    draws: int = setting(
        1000,
        "Bootstrap draws",
        fields.Number(100, 2_000_000, whole=True),
        "More draws give a more stable interval but take longer.",
        advanced=True,
    )
    level: float = setting(0.9, "Interval", fields.LEVEL, "The confidence level for S_MSY.", advanced=True)

    @property
    def rules(self) -> dict[str, GoalRule]:
        """By the names that `goal_rule` chooses between."""
        multiples = GoalRule(self.lower_multiple, self.upper_multiple)
        return {"multiples": multiples, "yield": multiples._replace(yield_share=self.yield_share)}


def fit(tables: Tables, settings: RickerSettings, context: Context) -> Result:
    data = choose_broods(tables["broods"], settings, context.stock)
    line, solver = fit_curve(data.spawners, data.recruits), SOLVERS[settings.solver]
    ln_alpha = float(Parameters.of(line).productivity(settings.bias_correction)[0])
    _require_plausible(ln_alpha, settings)
    curve = estimate(line, ln_alpha, solver)
    shown = Presentation(data, curve, settings.bias_correction, context.stock)
    result = shown.point_estimates(settings.rules, settings.goal_rule, settings.solver)
    result = replace(result, messages=[*_cautions(data, line, ln_alpha, curve.s_msy), *result.messages, *data.messages])
    if result.values["s_msy"] is None:
        return result
    finish, settable = partial(_with_bootstrap, shown, result, solver), settable_range(line, curve.s_msy)

    def bootstraps(autocorrelated: bool) -> Iterator[tuple[Parameters, Bootstrap]]:
        sampler = scatter_about(line, data.times, autocorrelated)
        for curves, draws in resample(line, sampler, solver, settings.bias_correction, settings.draws, context.rng):
            yield curves, Bootstrap(draws, settings.level, settable)

    for curves, bootstrap in bootstraps(settings.bootstrap == "autocorrelated"):
        context.progress.update(len(bootstrap.draws) / settings.draws, "Bootstrap", partial(finish, curves, bootstrap))
    result = finish(curves, bootstrap)
    if settings.bootstrap == "autocorrelated":
        return replace(result, messages=[*result.messages, *too_wide(len(data.years))])
    for _, sound in bootstraps(True):
        context.progress.update(1, f"Autocorrelated bootstrap, {len(sound.draws):,} draws", lambda: result)
    return replace(result, messages=[*result.messages, _too_narrow(bootstrap, sound)])


def too_wide(broods: int) -> list[Message]:
    """With 15 independent broods, the autocorrelated bootstrap's 90% interval holds about 95% of the time."""
    text = f"{broods} broods say little about autocorrelation, so the interval errs on the wide side."
    return [note(text)] if broods < _FEW_BROODS else []


def _too_narrow(independent: Bootstrap, sound: Bootstrap) -> Message:
    """Unlike `Method.unsound`, this is only a note where the two intervals are much the same."""
    text = "The interval for S_MSY treats broods as independent, and so is too narrow for its confidence level."
    advice = f"Allowing for autocorrelation gives a {interval_text(sound.limits, sound.level)}."
    remedy = set_to("Use that", bootstrap="autocorrelated")
    pairs = zip(independent.limits, sound.limits, strict=True)
    alike = all(abs(new / old - 1) <= _NOTICEABLE if old and new else old == new for old, new in pairs)
    return note(f"{text} {advice}", remedy=remedy) if alike else warning(text, advice, remedy=remedy, local=True)


def _require_plausible(ln_alpha: float, settings: RickerSettings) -> None:
    if ln_alpha > 20:
        raise FishwheelError("Recruits per spawner are too large to be real. Check that both are in single fish.")
    if settings.solver == "hilborn" and ln_alpha > 3:
        raise FishwheelError(
            f"Hilborn's approximation fails above ln α = 3, and here it is {ln_alpha:.2f}. Use the exact root."
        )


def _cautions(data: BroodData, line: LineFit, ln_alpha: float, s_msy: float) -> list[Message]:
    if line.slope >= 0:
        return [
            warning(
                f"There is no S_MSY: recruits per spawner do not fall as spawners rise in broods "
                f"{period(data.years)} (β ≤ 0).",
                *without_a_curve(data.fitted),
                told=True,
            )
        ]
    if ln_alpha <= 0:
        text = f"There is no S_MSY: broods {period(data.years)} do not replace themselves even when few (α ≤ 1)."
        return [warning(text)]
    messages = data_flags(data)
    if line.p_value > 0.05:
        text = f"S_MSY is doubtful: recruits per spawner do not clearly fall as spawners rise (p = {line.p_value:.2f})."
        messages.append(warning(text, "Do not rest a goal on this curve alone."))
    if not data.spawners.min() <= s_msy <= data.spawners.max():
        side = "above" if s_msy > data.spawners.max() else "below"
        messages.append(
            warning(f"The estimated S_MSY is {side} every escapement in the fit, so it is an extrapolation.")
        )
    return messages


def _with_bootstrap(
    shown: Presentation, result: Result, solver: Solver, curves: Parameters, bootstrap: Bootstrap
) -> Result:
    messages, draws = list(result.messages), len(bootstrap.draws)
    if open_ends := undetermined(bootstrap.limits):
        messages.append(warning(f"These broods cannot bound S_MSY ({open_ends}).", local=True, told=True))
    if bootstrap.failed:
        text = f"{bootstrap.failed:,} of {draws:,} bootstrap draws have no S_MSY (β ≤ 0 or α ≤ 1)."
        messages.append(note(f"{text} They count toward the interval, but not the mean."))
    result = shown.with_bootstrap(result, bootstrap)
    summary = shown.summary(result, curves, solver, bootstrap)
    return replace(result, tables={**result.tables, "summary": summary}, messages=messages)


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
    question="What escapement gives the greatest sustained yield?",
    topic="Spawner-recruit analysis",
    tell=tell,
    compared_figures=("curve", "yield"),
    format_1_settings={"bootstrap": "independent"},
    explain=workings,
)
