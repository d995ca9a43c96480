"""A lower bound that balances the risks of acting needlessly and of missing a decline (Bernard et al. 2009).

    ln S[t] = μ(1 − φ) + φ ln S[t − 1] + σ √((n + 1)/n) t(n − 2)

Action follows k years in a row at or below the goal. A drop Δ moves the mean by ln(1 − Δ).
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.figure import Axis, Dash, Figure, Layer, Line, Rule, Tone
from analysis.core.method import Context, Method, Stage, Tables
from analysis.core.result import Headline, Quantity, Result, note, quantity_table, warning
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import Unit, fish, show
from analysis.core.words import caption, period, spans
from analysis.numerics.arrays import Array
from analysis.numerics.autocorrelation import durbin_watson_p, fit_ar1
from analysis.salmon.citations import BERNARD_2009
from analysis.salmon.kinds import GOAL_RANGES
from analysis.stock_recruit.curves.brood_data import in_generations
from analysis.stock_recruit.status.classes import status_figure
from analysis.stock_recruit.status.escapements import ESCAPEMENT_INPUT, YearChoice, choose_years

_PATHS, _BURN_IN = 40_000, 30
_LEVELS = np.linspace(0.0002, 0.9998, 4999)


@dataclass(frozen=True)
class _Risks:
    years_below: int = setting(
        3, "Years in a row", fields.Number(1, 10, whole=True), "At or below the goal, before action."
    )
    drop: float = setting(
        0.7,
        "Drop to detect",
        fields.Number(0.05, 0.99, percent=True),
        "A fall in mean escapement that should not be missed.",
    )
    risk: float = setting(
        0.05, "Risk of needless action", fields.Number(0.001, 0.5, percent=True), "The goal is set at this risk."
    )
    goal: float | None = setting(None, "Or try a goal of", fields.SOME_FISH, "To read its two risks.", blank="computed")
    model: str = setting(
        "by-test",
        "Escapement model",
        fields.Choice({"by-test": "As the Durbin-Watson test says", "independent": "Independent", "ar1": "AR(1)"}),
        "Autocorrelation makes runs of low years more likely.",
        advanced=True,
    )


@dataclass(frozen=True)
class RiskSettings(YearChoice, _Risks):
    pass


def _highest_of(k: int, phi: float, n: int) -> Array:
    """Quantiles of the highest of k years in a row, in units of σ √((n + 1)/n) from the mean."""
    if not phi:
        return stdtrit(n - 2, _LEVELS ** (1 / k))
    rng = np.random.default_rng(0)  # this is an integral, so it should not change with a seed
    x = rng.standard_normal(_PATHS) / np.sqrt(1 - phi**2)
    paths = [x := phi * x + shock for shock in rng.standard_t(n - 2, (_BURN_IN + k, _PATHS))]
    return np.interp(_LEVELS, (np.arange(_PATHS) + 0.5) / _PATHS, np.sort(np.max(paths[-k:], axis=0)))


def set_goal(tables: Tables, settings: RiskSettings, context: Context) -> Result:
    cells, messages = choose_years(tables["escapements"], settings)
    if zeros := [year for year, cell in cells.items() if not cell.value]:
        messages.append(
            warning(f"Zero has no logarithm, so {spans(zeros)} cannot be used, and the risks are understated.")
        )
    years = np.array([year for year in cells if year not in zeros])
    logs, times = np.log([cells[year].value for year in years]), in_generations(years)
    p_value, n = durbin_watson_p(times, logs), len(logs)
    correlated = settings.model == "ar1" or (settings.model == "by-test" and p_value < 0.05)
    mean, phi, sigma = fit_ar1(times, logs) if correlated else (logs.mean(), 0.0, logs.std(ddof=1))
    highest = mean + sigma * np.sqrt((n + 1) / n) * _highest_of(settings.years_below, phi, n)

    def needless(goals: Array, drop: float = 0) -> Array:
        return np.interp(np.log(goals / (1 - drop)), highest, _LEVELS)

    goal = settings.goal or float(np.exp(np.interp(settings.risk, _LEVELS, highest)))
    goals = np.linspace(0, 1.1 * max(goal, float(np.exp(mean))), 121)[1:]
    drops = sorted({0.5, settings.drop, 0.9})
    risks = float(needless(np.array(goal))), 1 - float(needless(np.array(goal), settings.drop))
    quantities = [
        Quantity("lower", "Goal, lower bound", goal),
        Quantity("needless_action", "Risk of needless action", risks[0], Unit.PERCENT),
        Quantity("mistaken_inaction", "Risk of mistaken inaction", risks[1], Unit.PERCENT),
        Quantity("mean", "Mean of ln escapement", mean, Unit.FACTOR),
        Quantity("phi", "φ", phi, Unit.FACTOR),
        Quantity("sigma", "σ", sigma, Unit.FACTOR),
        Quantity("p_value", "Durbin-Watson p-value", p_value, Unit.P_VALUE),
    ]
    subject, missed = caption(context.stock, period(cells)), {drop: 1 - needless(goals, drop) for drop in drops}
    text = caption(f"Risks of acting after {settings.years_below} years at or below a goal", subject)
    layers: list[Layer] = [Line(goals, needless(goals), "Needless action"), Rule("x", goal, "Goal")]
    looks: list[tuple[Tone, Dash]] = [(Tone.MAIN, "dashed"), (Tone.ACCENT, "solid"), (Tone.THIRD, "dashdot")]
    layers += [
        Line(goals, own, f"Missing a {drop:.0%} drop", *look)
        for (drop, own), look in zip(missed.items(), looks, strict=False)
    ]
    columns = [Column("goal", "Goal"), Column("needless", "Needless action", Unit.PERCENT)]
    columns += [
        Column(f"missed_{number}", f"Missing a {drop:.0%} drop", Unit.PERCENT) for number, drop in enumerate(drops, 1)
    ]
    messages.append(
        note(
            f"Escapements were taken as {'AR(1)' if correlated else 'independent'} "
            f"(Durbin-Watson p-value {show(None if np.isnan(p_value) else p_value, Unit.P_VALUE)})."
        )
    )
    return Result(
        [
            Headline("Lower bound", fish(goal), f"action after {settings.years_below} years at or below it"),
            Headline("Risk of needless action", show(risks[0], Unit.PERCENT), "with no drop"),
            Headline("Risk of mistaken inaction", show(risks[1], Unit.PERCENT), f"after a {settings.drop:.0%} drop"),
        ],
        quantities,
        {
            "estimates": quantity_table(quantities, "Goal", caption("Goal by the risk method", subject)),
            "risks": Table.from_columns(
                columns, [own[3::4] for own in (goals, needless(goals), *missed.values())], title="Risks", caption=text
            ),
            "goal": Table.build(
                GOAL_RANGES.columns, [{"stock": context.stock, "rule": "Risk method", "lower": goal}], GOAL_RANGES
            ),
        },
        {
            "risks": Figure("Risks", text, Axis("Goal (fish)"), Axis("Risk", Unit.PERCENT), layers),
            "goal": replace(status_figure(cells, goal, None, context.stock), title="Goal"),
        },
        messages,
    )


METHOD = Method(
    "risk-goal",
    "Risk-based goal",
    "A lower bound for a stock that is not targeted, from the risks of needless action and of a missed decline.",
    Stage.STOCK_RECRUIT,
    set_goal,
    RiskSettings,
    (ESCAPEMENT_INPUT,),
    {"goal": GOAL_RANGES},
    per_stock=True,
    question="What lower bound would warn of a decline without needless action?",
    account="Past escapements were taken as lognormal. For each lower bound, the risk of needless management action "
    "was set against the risk of missing a real decline.",
    citations=(BERNARD_2009,),
)
