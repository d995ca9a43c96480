"""One stock's curve from a shared fit, in the form that its goal, benchmarks and simulation can read."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, warning
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, recipe_of
from analysis.core.result import Headline, Quantity, Result
from analysis.core.table import Table
from analysis.core.units import Unit, fish, fish_range
from analysis.core.words import caption, period, spans
from analysis.core.workings import Formulas, Workings
from analysis.salmon.broods import as_broods
from analysis.salmon.kinds import POSTERIOR
from analysis.salmon.results import SHARED_FIT
from analysis.stock_recruit.curves.brood_data import odd_survivals
from analysis.stock_recruit.curves.draws import correction_note
from analysis.stock_recruit.curves.hierarchical import figures
from analysis.stock_recruit.curves.hierarchical.cautions import of_member
from analysis.stock_recruit.curves.hierarchical.member_fit import MemberFit, likelihood_of
from analysis.stock_recruit.curves.hierarchical.model import Region
from analysis.stock_recruit.curves.hierarchical.presentation import ENDS
from analysis.stock_recruit.curves.hierarchical.reading import LEAST_BROODS, Member, read_member
from analysis.stock_recruit.curves.hierarchical.settings import SharedSettings
from analysis.stock_recruit.curves.hierarchical.telling import tell_member
from analysis.stock_recruit.curves.summary import Estimate, summary_table
from analysis.stock_recruit.curves.workings import fitted_broods

_ESTIMATES = {
    "ln_alpha": ("ln α", Unit.FACTOR),
    "sigma": ("σ", Unit.FACTOR),
    "s_gen": ("S_gen", Unit.FISH),
    "s_msy": ("S_MSY", Unit.FISH),
    "s_max": ("S_max", Unit.FISH),
    "s_eq": ("S_eq", Unit.FISH),
    "msy": ("MSY", Unit.FISH),
    "u_msy": ("U_MSY", Unit.PERCENT),
}


@dataclass(frozen=True)
class NoSettings:
    """They are those of the shared fit."""


def curve(tables: Tables, settings: NoSettings, context: Context) -> Result:
    shared = recipe_of(tables["shared"])
    member = read_member(shared, context.stock)
    if member is None:
        raise FishwheelError(
            f"{context.stock or 'This stock'} is not in the hierarchical fit. It must be among that fit's stocks, and "
            f"have {LEAST_BROODS} complete broods."
        )
    fit = MemberFit(member, likelihood_of(member, shared.settings.priors), _region_of(shared), shared.settings)
    messages = [*of_member(fit, shared.settings), *odd_survivals(member.broods), *_of_its_data(shared, member)]
    return replace(_present(fit, shared.settings), messages=messages)


@lru_cache(maxsize=1)
def _region_of(shared: Recipe) -> Region:
    """Kept from one stock to the next, since its grid takes longer to lay out than a stock does to fit."""
    return Region(*map(shared.result.tables["shared"].numbers, SHARED_FIT.key))


def _of_its_data(shared: Recipe, member: Member) -> list[Message]:
    """The cautions on its own broods, which reached the shared fit among those of every other stock."""
    own = [table for table in shared.given["broods"] if member.name in table["stock"]]
    messages = [caution._replace(site="", years=()) for table in own for caution in table.cautions]
    broods = as_broods(shared.read["broods"].where("stock", member.name), member.name).table
    first, last = member.broods.years[0], member.broods.years[-1]
    failed = [row["brood_year"] for row in broods if 0 in (row["spawners"], row["recruits"])]
    if zeros := [year for year in failed if first <= year <= last]:
        messages.append(warning(f"Broods {spans(zeros)} have zero spawners or recruits and cannot enter the fit."))
    return messages


def _present(fit: MemberFit, settings: SharedSettings) -> Result:
    found, broods = {name: fit.shared.limits(name) for name in _ESTIMATES}, fit.member.broods
    quantities = [
        Quantity(name + end, label + end.replace("_", ", "), value, unit)
        for name, (label, unit) in _ESTIMATES.items()
        for end, value in zip(ENDS, found[name], strict=True)
    ]
    others = {"alone": (fit.alone, "fitted alone"), "without_capacity": (fit.vague, "without the capacity prior")}
    quantities += [
        Quantity(f"{name}_{key}", f"{_ESTIMATES[name][0]}, {words}", other.median(name))
        for key, (other, words) in others.items()
        for name in ("s_gen", "s_msy")
        if other
    ]
    quantities += [
        Quantity("beta", "β, per fish", float(np.median(fit.shared.draws.beta)), Unit.COEFFICIENT),
        Quantity("n", "Broods", len(broods), Unit.WHOLE),
    ]
    level = f"{settings.level:.0%} interval"
    headlines = [
        Headline(_ESTIMATES[name][0], fish(middle), f"{level} {fish_range(lower, upper)}")
        for name in ("s_msy", "s_gen")
        for lower, middle, upper in [found[name]]
        if middle
    ] or [Headline("S_MSY", "None")]
    if alone := fit.alone.median("s_msy"):
        headlines.append(Headline("S_MSY, fitted alone", fish(alone)))
    headlines.append(Headline("Brood years fitted", str(len(broods)), period(broods.years)))
    rows = [
        Estimate(*_ESTIMATES[name], middle, lower, upper) for name, (lower, middle, upper) in found.items() if middle
    ]
    correction = correction_note(settings.bias_correction)
    text = caption(f"Parameters and reference points of {figures.MODEL}", figures.subject_of(fit))
    shape = figures.curve_figure(fit, settings)
    shown = {
        "curve": replace(shape, caption=f"{shape.caption}. {correction}", shows_goal=True),
        "productivity": figures.prior_figure(fit),
        "capacity": figures.capacity_figure(fit),
    }
    summary = summary_table(rows, "Median", settings.level, text, correction)
    return Result(headlines, quantities, {"summary": summary, "fitted": broods, "posterior": _draws(fit)}, shown)


def _draws(fit: MemberFit) -> Table:
    draws = fit.shared.draws
    values = {
        "ln_alpha": draws.ln_alpha,
        "beta": draws.beta,
        "phi": np.zeros(len(draws.beta)),
        "sigma": fit.shared.sigma,
    }
    return Table.of_values(POSTERIOR, {name: own.tolist() for name, own in values.items()})


def _workings(recipe: Recipe) -> Workings:
    used, formulas = fitted_broods(recipe.result.tables["fitted"]), Formulas(recipe.result)
    for name in ("ln_alpha", "beta", "sigma"):
        formulas.add(name, "The posterior median, from these broods, the other stocks and the prior on capacity.", used)
    over = "The posterior median, over the draws in which the stock replaces itself, of"
    formulas.add("s_msy", f"{over} the escapement with the greatest yield.", "ln_alpha", "beta")
    formulas.add("s_gen", f"{over} the escapement whose recruits equal S_MSY.", "ln_alpha", "beta", "s_msy")
    return Workings([used], formulas.named)


METHOD = Method(
    "shared-curve",
    "Shared curve",
    "This stock's part of a hierarchical Ricker fit, for its goal, benchmarks and simulation.",
    Stage.STOCK_RECRUIT,
    curve,
    NoSettings,
    (Input("shared", "Hierarchical fit", (SHARED_FIT,), shared=True),),
    {"posterior": POSTERIOR},
    per_stock=True,
    question="What is this stock's curve, given the others?",
    topic="Spawner-recruit curve from the hierarchical model",
    tell=tell_member,
    compared_figures=("curve",),
    explain=_workings,
)
