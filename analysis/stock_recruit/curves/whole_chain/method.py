"""Intervals that carry every error from the counts to the goal."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, Remedy, note, warning
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, Unsound, recipe_of, require_known
from analysis.core.result import Headline, Result
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.telling import chance
from analysis.core.words import caption, counted, listed, period
from analysis.numerics.arrays import Array
from analysis.salmon.kinds import POSTERIOR
from analysis.salmon.results import CURVE_INPUT, FORECAST
from analysis.stock_recruit.curves.brood_data import in_generations
from analysis.stock_recruit.curves.draws import correction_note
from analysis.stock_recruit.curves.ricker.method import BOOTSTRAP_HELP, BOOTSTRAPS, too_wide
from analysis.stock_recruit.curves.ricker.model import (
    SOLVERS,
    Bootstrap,
    Limits,
    Parameters,
    fit_curve,
    scatter_about,
    settable_range,
)
from analysis.stock_recruit.curves.ricker.presentation import undetermined
from analysis.stock_recruit.curves.whole_chain import presentation
from analysis.stock_recruit.curves.whole_chain.model import (
    LEAST_NATURAL,
    Correction,
    Replicates,
    about_usual,
    as_ar1,
    corrected_refits,
    correction,
    refit,
    spread,
)
from analysis.stock_recruit.curves.whole_chain.presentation import NATURE, Interval
from analysis.stock_recruit.curves.whole_chain.telling import tell
from analysis.uncertainty.broods import Broods
from analysis.uncertainty.chain import Chain
from analysis.uncertainty.errors import BY_BOOTSTRAP, BY_SURVEYS, Errors, Source, TypedError

_FOR_SHARES = 400
_CHECK = "Fit the state-space model as a check."
_STATE_SPACE = Remedy("Add the state-space model", method="state-space")
_REFERENCES = {"s_msy": "S_MSY", "goal_lower": "Goal, lower bound", "goal_upper": "Goal, upper bound"}


def _sources(given: Sequence[Table], made: Mapping[str, Table]) -> list[str]:
    return sorted(set(made["sources"]["source"]) - {NATURE}) if "sources" in made else []


@dataclass(frozen=True)
class ChainSettings:
    typed: tuple[tuple[str, float, float], ...] = setting(
        (),
        "CVs for error sources",
        fields.Rows({"Source": fields.Offered(_sources), "Each year": fields.CV, "Shared": fields.CV}),
        "The first CV applies to each year that has none of its own. The second is an error shared by all years.",
        blank="none",
    )
    error_scale: float = setting(
        1,
        "Scale of the errors",
        fields.SHARE,
        "50% shows the effect of halving every error, and 0% gives the ordinary bootstrap.",
    )
    bootstrap: str = setting("autocorrelated", "Bootstrap residuals", BOOTSTRAPS, BOOTSTRAP_HELP, advanced=True)
    centre: str = setting(
        "usual",
        "Center for later analyses",
        fields.Choice({"usual": "The least-squares estimate", "corrected": "The estimate corrected for bias"}),
        "The estimate on which the curves for goal profiles and simulations are centered.",
        advanced=True,
    )
    replicates: int = setting(
        1000,
        "Replicates",
        fields.Number(200, 20_000, whole=True),
        "More replicates give a more stable interval but take longer.",
        advanced=True,
    )
    level: float = setting(0.9, "Interval", fields.LEVEL, "The confidence level.", advanced=True)


def carry(tables: Tables, settings: ChainSettings, context: Context) -> Result:
    curve = recipe_of(tables["curve"])
    if curve.result.values["s_msy"] is None:
        raise FishwheelError("The Ricker analysis has no S_MSY to put an interval on.")
    fitted = curve.result.tables["fit"]
    line = fit_curve(fitted.numbers("spawners"), fitted.numbers("recruits"))
    times = in_generations(np.array(fitted["brood_year"]))
    # The same random numbers serve with and without the errors, so that only the errors make the intervals differ.
    sampler, twin = partial(scatter_about, line, times, settings.bootstrap == "autocorrelated"), deepcopy(context.rng)
    usual = sampler()(settings.replicates, context.rng).refits(line)
    seed, kept = int(context.rng.integers(2**32)), dict[Any, Any]()
    typed = {name: TypedError(*cvs) for name, *cvs in settings.typed}

    def redraw(wanted: Callable[[Source], bool], size: int, done: float) -> tuple[Errors, Broods, Replicates]:
        errors = Errors(size, seed, settings.error_scale, typed, wanted)
        broods = Broods(Chain(errors, context.progress.part(done, done), kept), curve)
        return errors, broods, Replicates(*broods.replicates())

    errors, broods, drawn = redraw(lambda source: True, settings.replicates, 0)
    sources = [source for source in errors.sources.values() if source.cvs]
    require_known(typed, [source.name for source in sources], "“CVs for error sources”")
    filled = any(source.fill for source in sources)
    _, measured, of_measured = redraw(lambda own: not own.fill, errors.size, 0.3) if filled else (errors, broods, drawn)
    by = correction(line, drawn, of_measured)
    scatter = sampler(by.natural)(settings.replicates, twin)
    refits = corrected_refits(line, drawn, scatter, by)
    subject = caption(context.stock, f"brood years {period(fitted.years)}")
    settable = settable_range(line, curve.result.values["s_msy"])
    result = _result(curve, by, refits, usual, settable, broods, measured, tables.get("forecast"), settings, subject)
    passed_on = about_usual(refits, line) if settings.centre == "usual" else refits
    result = replace(
        result,
        tables={**result.tables, "posterior": _draws(as_ar1(passed_on, scatter, line, times), context.stock)},
        messages=[
            *result.messages,
            *_cautions(sources, typed, by, drawn),
            *_on_coverage(sources, len(fitted), settings),
        ],
    )

    ln_alpha, beta = np.log(curve.result.values["alpha"] or 1), curve.result.values["beta"] or 1
    spread_of = partial(spread, ln_alpha=ln_alpha, beta=beta, corrected=curve.settings.bias_correction)
    spreads = {NATURE: spread_of(scatter.refits(line))}
    for number, source in enumerate(sources):
        done = 0.5 + 0.5 * number / len(sources)
        context.progress.update(done, source.name, lambda: result)
        if source.known:
            alone = redraw(partial(_is_named, source.name), min(errors.size, _FOR_SHARES), done)[2]
            spreads[source.name] = spread_of(refit(line, alone, line.predict(line.x)))
    total = sum(spreads.values())
    shares = {name: own / total for name, own in spreads.items() if total}
    table = presentation.sources_table([Source(NATURE, "Residuals of the curve", False), *sources], shares, subject)
    if not shares:
        return replace(result, tables={**result.tables, "sources": table})
    largest = max(shares, key=shares.__getitem__)
    return replace(
        result,
        headlines=[
            *result.headlines,
            Headline(
                "Largest source of uncertainty", largest, f"{chance(shares[largest])} of the uncertainty in S_MSY"
            ),
        ],
        tables={**result.tables, "sources": table},
        figures={**result.figures, "sources": presentation.sources_figure(shares, table.caption)},
    )


def _is_named(name: str, source: Source) -> bool:
    return source.name == name


def _result(
    curve: Recipe,
    by: Correction,
    refits: Parameters,
    usual: Parameters,
    settable: tuple[float, float],
    broods: Broods,
    measured: Broods,
    forecast: Table | None,
    settings: ChainSettings,
    subject: str,
) -> Result:
    corrected, values, level = curve.settings.bias_correction, curve.result.values, settings.level
    (estimates,), ours, theirs = (_references(curve, own) for own in (by.estimate, refits, usual))
    draws, usual_draws = ours[:, 0], theirs[:, 0]
    if np.isnan(draws).mean() > 0.5:
        raise FishwheelError("Most replicates leave too few broods for a curve. Check the SEs and CVs.")
    failed = int((~(np.isfinite(draws) & (draws > 0))).sum())
    limits, usual_limits = (_limits(own, level, settable) for own in (ours, theirs))
    rows = [
        Interval(label, values[name], *without, estimate if 0 < estimate < np.inf else None, *within)
        for (name, label), estimate, within, without in zip(
            _REFERENCES.items(), estimates, limits, usual_limits, strict=True
        )
    ]
    annual, unused = presentation.annual_table(broods, measured, level, curve.stock), {}
    if forecast:
        rows += (widened := presentation.forecast_interval(recipe_of(forecast).result.values, broods))
        if not widened:
            unused["forecast"] = "Only a forecast with an interval, beside a curve built from runs, can be widened."
    said, correlated = correction_note(corrected), settings.bootstrap == "autocorrelated"
    result = presentation.present(rows, draws, usual_draws, failed, annual, level, subject, said, correlated)
    return replace(result, messages=_about_interval(rows[0], failed, len(draws)), unused=unused)


def _limits(references: Array, level: float, settable: tuple[float, float]) -> list[Limits]:
    """Of S_MSY and the goal's bounds. A bound has no limit on a side where S_MSY has none."""
    s_msy, *bounds = (own[~np.isnan(own)] for own in references.T)
    first = Bootstrap(s_msy, level, settable).limits
    others = (Bootstrap(own, level).limits for own in bounds)
    return [first, *(Limits(first.lower and own.lower, first.upper and own.upper) for own in others)]


def _about_interval(s_msy: Interval, failed: int, replicates: int) -> list[Message]:
    messages = []
    if open_ends := undetermined(s_msy.limits):
        messages.append(warning(f"Once their errors are included, the data cannot bound S_MSY ({open_ends})."))
    if s_msy.estimate is None:
        messages.append(warning("Once the errors are allowed for, these data show no S_MSY."))
    elif s_msy.usual and not (s_msy.lower or 0) - 1 <= s_msy.usual <= (s_msy.upper or np.inf) + 1:
        text = "The errors bias S_MSY so much that it lies outside its whole-chain interval."
        messages.append(warning(text, _CHECK, _STATE_SPACE))
    if failed:
        text = f"{failed:,} of {replicates:,} replicates have no S_MSY. The interval counts those with β ≤ 0 or α ≤ 1."
        messages.append(note(text))
    return messages


def _references(curve: Recipe, refits: Parameters) -> Array:
    """A row for each replicate: S_MSY and the goal's bounds, by the Ricker analysis's own rule."""
    settings = curve.settings
    s_msy = refits.s_msy(SOLVERS[settings.solver], settings.bias_correction)
    bounds = settings.rules[settings.goal_rule].bounds(
        refits.productivity(settings.bias_correction), refits.beta, s_msy
    )
    return np.column_stack([s_msy, bounds])


def _draws(parameters: Sequence[Array], stock: str) -> Table:
    values = {name: own.tolist() for name, own in zip(("ln_alpha", "beta", "phi", "sigma"), parameters, strict=True)}
    return Table.of_values(POSTERIOR, {"stock": [stock or None] * len(values["beta"]), **values})


def _cautions(
    sources: list[Source], typed: Mapping[str, TypedError], by: Correction, drawn: Replicates
) -> list[Message]:
    messages = []
    if by.natural <= LEAST_NATURAL:
        text = "The errors are large enough to explain all the scatter about the curve, so the interval is rough."
        messages.append(warning(text, _CHECK, _STATE_SPACE))
    for source in (source for source in sources if source.name in typed):
        if typed[source.name].each and "each" not in source.typed:
            messages.append(warning(f"“{source.name}” has an error of its own, so its typed yearly CV was not used."))
        if typed[source.name].shared and "shared" not in source.typed:
            messages.append(warning(f"“{source.name}” cannot take a shared CV, so the typed one was not used."))
    if any(source.basis == BY_BOOTSTRAP for source in sources):
        text = (
            "After a weighted run model the corrected S_MSY in the table tends to be low, and each year's limits wide."
        )
        messages.append(note(text))
    if exact := [f"“{s.name}”" + (" in part" if s.known else "") for s in sources if len(s.known) < len(s.cvs)]:
        messages.append(
            note(f"Treated as exact, because no error estimate is available: {listed(exact)}.", "You can give a CV.")
        )
    if short := int((~((drawn.spawners > 0) & (drawn.recruits > 0))).any(axis=1).sum()):
        messages.append(note(f"In {counted(short, 'replicate')} a brood had no spawners, and was left out of the fit."))
    return messages


def _on_coverage(sources: list[Source], broods: int, settings: ChainSettings) -> list[Message]:
    """Where the benchmark finds a limit about 5 points from its label."""
    messages = too_wide(broods) if settings.bootstrap == "autocorrelated" else []
    if any(source.basis == BY_SURVEYS and source.known for source in sources):
        messages.append(note("Each year's limits take the scatter of a few surveys as known, and are a little narrow."))
    return messages


METHOD = Method(
    "chain-uncertainty",
    "Whole-chain uncertainty",
    "S_MSY, the goal and the runs with every error redrawn, from the counts onward, and each source's share.",
    Stage.STOCK_RECRUIT,
    carry,
    ChainSettings,
    (CURVE_INPUT, Input("forecast", "Forecast", (FORECAST,), optional=True)),
    {"posterior": POSTERIOR},
    per_stock=True,
    random=True,
    question="How sure is the goal, given every error behind it?",
    topic="Propagation of uncertainty",
    tell=tell,
    format_1_settings={"bootstrap": "independent", "centre": "corrected"},
    unsound=(Unsound("bootstrap", "independent", "Taking broods as independent makes the interval too narrow."),),
)
