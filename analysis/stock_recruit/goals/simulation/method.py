"""Candidate goals compared by how the stock and its fishery would fare under each."""

from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, set_to, warning
from analysis.core.method import Context, Input, Method, Stage, Tables, Unsound
from analysis.core.result import Result
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import fish, three_digits
from analysis.core.words import caption, listed
from analysis.numerics.arrays import Array
from analysis.salmon.ages import ages_in, total_age
from analysis.salmon.broods import as_broods
from analysis.salmon.kinds import BROODS, POSTERIOR, RUNS, RUNS_BY_AGE
from analysis.stock_recruit.curves.benchmarks import USUAL_SHARE, viable
from analysis.stock_recruit.curves.draws import Curves
from analysis.stock_recruit.curves.posterior_draws import drawn_from, has_correction, read_curves
from analysis.stock_recruit.goals.simulation.model import TRIM, Fishery, Outcomes, Rules, Stock, evenly, running_means
from analysis.stock_recruit.goals.simulation.presentation import present
from analysis.stock_recruit.goals.simulation.rules import ControlRule, checked, with_rules
from analysis.stock_recruit.goals.simulation.telling import tell

_MULTIPLES = np.arange(3, 23) / 10
_RATE = fields.Number(0.01, 0.95, percent=True)
_MOST_FUTURES, _UNSTEADY = 20_000, 0.05


@dataclass(frozen=True)
class SimulationSettings:
    goals: tuple[float, ...] = setting(
        (),
        "Candidate goals",
        fields.Rows({"Goal": fields.FISH}),
        "Escapements that managers would aim for.",
        blank="0.3 to 2.2 × S_MSY",
    )
    forecast_cv: float = setting(0, "Forecast error", fields.CV, "The CV of the run size that managers act on.")
    management_cv: float = setting(
        0, "Management error", fields.CV, "The CV of the actual harvest around the intended harvest."
    )
    unavoidable: float = setting(
        0, "Unavoidable harvest", fields.FISH, "Fish taken whatever the run, such as subsistence or bycatch."
    )
    low_run: float | None = setting(
        None, "Low-run threshold", fields.FISH, "A run of fewer fish than this counts as low.", blank="S_MSY"
    )
    compare_rules: bool = setting(
        False,
        "Compare harvest control rules",
        fields.Flag(),
        "Sets the best fixed escapement beside fixed harvest rates, and rates that ramp between two benchmarks.",
    )
    rates: tuple[float, ...] = setting(
        (),
        "Fixed harvest rates",
        fields.Rows({"Rate": _RATE}),
        "Each takes this share of the run, whatever its size.",
        blank="U_MSY",
        when=lambda own: own.compare_rules,
    )
    ramps: tuple[tuple[float, float, float], ...] = setting(
        (),
        "Ramps",
        fields.Rows({"Lower": fields.FISH, "Upper": fields.SOME_FISH, "Rate": _RATE}, keys=3),
        "No fishing at a run of the lower benchmark, rising to the full rate at the run that leaves the upper one.",
        blank="S_gen, 80% of S_MSY and U_MSY",
        when=lambda own: own.compare_rules,
    )
    age: int | None = setting(
        None,
        "Age at return",
        fields.Number(1, 12, whole=True),
        "One age for all fish, for a stock with no ages.",
        blank="as in past broods",
        advanced=True,
    )
    most_rate: float = setting(
        0.9,
        "Maximum harvest rate",
        fields.SHARE,
        "The largest share of a run that the fishery can take.",
        advanced=True,
    )
    average: str = setting(
        "trimmed",
        "Average over simulations",
        fields.Choice({"trimmed": "Trimmed mean", "mean": "Mean"}),
        "The yield that goals are ranked by. A few extreme simulations can sway a plain mean.",
        advanced=True,
    )
    futures: int = setting(
        1000,
        "Simulations",
        fields.Number(100, _MOST_FUTURES, whole=True),
        "More simulations give a more stable comparison.",
        advanced=True,
    )
    years: int = setting(
        50,
        "Years simulated",
        fields.Number(10, 200, whole=True),
        "The years that are summarized, after a burn-in of two generations.",
        advanced=True,
    )


def simulate(tables: Tables, settings: SimulationSettings, context: Context) -> Result:
    draws = tables["posterior"]
    mean = read_curves(draws, mean=True)
    if not (s_msy := float(np.median(mean.s_msy))):
        raise FishwheelError("In most draws the stock cannot replace itself, so no goal gives a yield.")
    if settings.average == "trimmed":
        chosen = evenly(mean, settings.futures, context.rng)
    else:
        chosen = context.rng.integers(len(draws), size=settings.futures)
    ln_alpha, beta, phi, sigma = (np.nan_to_num(draws.numbers(n))[chosen] for n in ("ln_alpha", "beta", "phi", "sigma"))
    if (sigma**2 / (1 - phi**2)).max() > 400:
        raise FishwheelError("Some draws of sigma and phi give runs too variable to be real. Check the posterior.")
    ages, maturity = _maturity(tables.get("broods"), settings.age, context.stock)
    stock = Stock(Curves(mean.shape, ln_alpha, beta), phi, sigma, ages, maturity, s_msy)
    fishery = Fishery(settings.forecast_cv, settings.management_cv, settings.unavoidable, settings.most_rate)
    goals, low = np.sort(settings.goals) if settings.goals else s_msy * _MULTIPLES, settings.low_run or s_msy

    again, progress = deepcopy(context.rng), context.progress.part(0, 0.8 if settings.compare_rules else 1)
    futures = running_means(stock, fishery, Rules.of_goals(goals), low, settings.years, context.rng)
    for counted, means in enumerate(futures, 1):
        finish = partial(_result, goals, means, s_msy, low, settings, context.stock, drawn_from(draws))
        progress.update(counted / settings.years, "Projecting", finish)
    unused = {"broods": "“Age at return” is set, so the broods' ages were not needed."} if settings.age else {}
    result = finish()
    if settings.compare_rules:
        result = _compared(result, draws, stock, fishery, low, settings, replace(context, rng=again))
    return replace(result, unused=unused)


def _compared(
    result: Result,
    draws: Table,
    stock: Stock,
    fishery: Fishery,
    low: float,
    settings: SimulationSettings,
    context: Context,
) -> Result:
    """The rules meet the same random numbers as the goals did. Their benchmarks are those that the fit reports."""
    curves = viable(read_curves(draws, has_correction(draws)))
    if not len(curves.beta):
        raise FishwheelError("No draw of the curve replaces itself, so there are no benchmarks for the rules.")
    s_gen, upper = (three_digits(float(np.median(own))) or 0 for own in (curves.s_gen, USUAL_SHARE * curves.s_msy))
    u_msy = float(np.clip(round(float(np.median(curves.u_msy)), 2), _RATE.minimum, _RATE.maximum))
    ramps = settings.ramps or [(s_gen, max(upper, s_gen), u_msy)]
    rules = checked(
        [
            ControlRule(None, result.values["best_goal"] or 0),
            *(ControlRule(rate) for rate in settings.rates or [u_msy]),
            *(ControlRule(rate, lower, upper) for lower, upper, rate in ramps),
        ]
    )
    each = Rules(
        lambda runs: np.array([rule.allowed(own) for rule, own in zip(rules, runs, strict=True)]),
        np.full(len(rules), s_gen),
    )
    futures = running_means(stock, fishery, each, low, settings.years, context.rng)
    for counted in range(1, settings.years + 1):
        means = next(futures)
        context.progress.update(0.8 + 0.2 * counted / settings.years, "Comparing rules")
    model, fitted = drawn_from(draws)
    subject = caption(
        f"in {settings.futures:,} simulations of {settings.years} years from {model}", context.stock, fitted
    )
    outcomes = Outcomes.of(means, TRIM if settings.average == "trimmed" else 0)
    return with_rules(result, rules, outcomes, s_gen, settings.most_rate, subject)


def _maturity(table: Table | None, age: int | None, stock: str) -> tuple[list[int], Array]:
    if age:
        return [age], np.ones((1, 1))
    broods = as_broods(table, stock).table if table else None
    columns = ages_in(broods) if broods else []
    ages = [total_age(column) or 0 for column in columns]
    returns = np.array([broods.numbers(column) for column in columns if broods]).T
    if not (ages and all(ages) and (returns.sum(axis=1) > 0).any()):
        raise FishwheelError("Maturity needs a brood table with complete broods by age. Or set “Age at return”.")
    complete = returns[returns.sum(axis=1) > 0]
    return ages, complete / complete.sum(axis=1, keepdims=True)


def _result(
    goals: Array,
    means: Array,
    s_msy: float,
    low: float,
    settings: SimulationSettings,
    stock: str,
    source: tuple[str, str],
) -> Result:
    trim = TRIM if settings.average == "trimmed" else 0
    outcomes = Outcomes.of(means, trim)
    result = present(goals, outcomes, trim, s_msy, low, settings.futures, settings.years, stock, source)
    return replace(result, messages=_cautions(settings, goals, outcomes))


def _cautions(settings: SimulationSettings, goals: Array, outcomes: Outcomes) -> list[Message]:
    errors = {"the forecast": settings.forecast_cv, "management": settings.management_cv}
    exact = [name for name, cv in errors.items() if not cv]
    messages, best = [], outcomes.best
    if exact:
        messages.append(
            warning(
                f"Treated as exact, which overstates the performance of every goal: {listed(exact)}.",
                "Give a CV.",
                local=True,
            )
        )
    if len(goals) > 2 and best in (0, len(goals) - 1):
        messages.append(warning("The best goal is at an end of those tried.", "Try goals beyond it.", local=True))
    more = min(4 * settings.futures, _MOST_FUTURES)
    remedy = set_to(f"Use {more:,} simulations", futures=more) if more > settings.futures else None
    if outcomes.yield_se[best] > _UNSTEADY * outcomes.average_yield[best]:
        text = f"The best yield has a sampling error of over {_UNSTEADY:.0%}, so it will move with the seed."
        messages.append(warning(text, remedy=remedy, local=True))
    if outcomes.tied.sum() > 1:
        text = (
            f"Goals of {listed(map(fish, goals[outcomes.tied]))} tie within sampling error, so any may come out best."
        )
        messages.append(note(text, "Choose among them by their risks.", remedy))
    return messages


METHOD = Method(
    "goal-simulation",
    "Goal simulation",
    "Yield, closures and the risk of low runs under each candidate goal, from the stock projected forward.",
    Stage.STOCK_RECRUIT,
    simulate,
    SimulationSettings,
    (
        Input("posterior", "Draws of the curve", (POSTERIOR,)),
        Input("broods", "Brood table", (BROODS, RUNS_BY_AGE, RUNS), optional=True),
    ),
    per_stock=True,
    random=True,
    question="What would each candidate goal bring over the coming decades?",
    topic="Simulation of candidate goals",
    tell=tell,
    format_1_settings={"average": "mean"},
    unsound=(
        Unsound(
            "average", "mean", "A few extreme simulations can sway the mean yield, which then moves with the seed."
        ),
    ),
)
