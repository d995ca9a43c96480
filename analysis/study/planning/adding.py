"""Adding one analysis. That of a stock reads through the stock; any other takes a table only if there is no doubt."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analysis.core.errors import FishwheelError
from analysis.core.method import Input, Method
from analysis.core.words import listed
from analysis.salmon.kinds import GOAL_RANGES
from analysis.study.decisions import brood_years
from analysis.study.links import Link
from analysis.study.planning.chain import new_step, replanned, rewired
from analysis.study.planning.feeds import METHOD_OF, Feeds, Links
from analysis.study.providers import Provider, providers
from analysis.study.stock import Role
from analysis.study.study import Step, Study


class Undecided(FishwheelError):
    """Several tables would do, and nothing says which."""

    def __init__(self, need: Input, options: list[Provider]) -> None:
        super().__init__(f"{listed(option.title for option in options)} could each be the {need.label.lower()}.")
        self.need, self.options = need, options


def add_step(
    study: Study,
    method: Method[Any],
    stock: str = "",
    settings: Mapping[str, Any] | None = None,
    links: Mapping[str, Links] | None = None,
) -> tuple[Study, Step]:
    """`links` gives the inputs that the user has chosen."""
    links, settings = dict(links or {}), dict(settings or {})
    if method.per_stock and stock in study.stocks:
        inputs = Feeds(study, study.stocks[stock]).inputs(method) | links
        if "first_brood" in method.described:
            settings = brood_years(study, stock) | settings
        if role_for(method) is Role.FIT and "age_at_return" in method.described and not inputs["ages"]:
            settings = {"age_at_return": study.stocks[stock].return_age} | settings
    else:
        available, stock = providers(study), stock if method.per_stock else ""
        inputs = {
            need.name: links[need.name] if need.name in links else _plain_choice(study, available, need)
            for need in method.inputs
        }
    for need in method.inputs:
        if need.is_required([name for name, own in inputs.items() if own]) and not inputs[need.name]:
            raise FishwheelError(f"{method.title} needs a table of {need.needs}.")
    step = new_step(study, method, stock, inputs, **settings)
    grown = study.with_step(replace(step, own=frozenset(links) if method.per_stock else frozenset()))
    if method.per_stock and stock in study.stocks:
        if role := _vacancy(study, stock, method):
            grown = grown.with_stock(study.stocks[stock].with_role(role, step.id))
        grown = rewired(replanned(study, grown), stock)
    else:
        grown = _feeding_orphans(grown, step)
    return grown, grown.steps[step.id]


def missing_inputs(study: Study, method: Method[Any], stock: str = "") -> list[Input]:
    needed = [need for need in method.inputs if not need.optional]
    if method.per_stock and stock in study.stocks:
        supplied = Feeds(study, study.stocks[stock]).inputs(method)
        supplied = {name: links for name, links in supplied.items() if links}
        return [need for need in needed if need.name not in supplied and need.is_required(supplied)]
    kinds = {provider.kind for provider in providers(study)}
    return [need for need in needed if kinds.isdisjoint(need.kinds)]


def options_for(study: Study, step: Step, need: Input) -> list[Provider]:
    """What could feed one input of a step, were it to depart from its stock."""
    loops = {step.id, *study.downstream(step.id)}
    others = {key for key, other in study.steps.items() if step.stock and other.stock not in ("", step.stock)}
    return [own for own in providers(study) if own.kind in need.kinds and own.link.source not in loops | others]


def _vacancy(study: Study, name: str, method: Method[Any]) -> Role | None:
    """The first analysis of its sort is the one that stands."""
    chain = study.stocks[name].chain
    role = role_for(method)
    if role in (Role.GOAL, Role.STATUS) and role is not study.stocks[name].framework.role:
        return None
    return None if role in chain or (role is Role.RANGE and Role.FIT in chain) else role


def role_for(method: Method[Any]) -> Role | None:
    """The role in which an analysis by this method could stand for its stock."""
    if not method.per_stock:
        return None
    if method in (METHOD_OF[Role.BROODS], METHOD_OF[Role.GOAL], METHOD_OF[Role.STATUS], METHOD_OF[Role.FORECAST]):
        return next(role for role, usual in METHOD_OF.items() if usual is method)
    fits_data = "bias_correction" in method.described and method.outputs and method.inputs[0].name in ("broods", "runs")
    if fits_data or method.inputs[0].name == "shared":
        return Role.FIT
    return Role.RANGE if GOAL_RANGES in method.outputs.values() else None


def _plain_choice(study: Study, available: list[Provider], need: Input) -> Links:
    """A table that an analysis has already improved on, by filling or expanding it, gives way to that result."""
    fitting = [provider for provider in available if provider.kind in need.kinds] if need.automatic else []
    improved = {
        link.whole
        for provider in fitting
        if provider.link.source in study.steps
        for step in [study.steps[provider.link.source]]
        for link in step.inputs.get(step.method.inputs[0].name, ())
    }
    latest = [provider for provider in fitting if provider.link not in improved]
    if len(latest) <= 1 or (need.many and _stack(latest)):
        return tuple(provider.link for provider in latest)
    if need.optional:
        return ()
    raise Undecided(need, fitting)


def _stack(tables: list[Provider]) -> bool:
    """Whether they are of one kind, and none repeats another's sites."""
    names = [name for table in tables for name in table.subjects or table.roots]
    return len({table.kind for table in tables}) == 1 and len(names) == len(set(names))


def _feeding_orphans(study: Study, new: Step) -> Study:
    """Steps left without an input, when what fed them was deleted, take the new step's output if it fits."""
    for step in list(study.steps.values()):
        for need in step.method.inputs:
            fitting = [Link(new.id, name) for name, kind in new.method.outputs.items() if kind in need.kinds]
            orphaned = need.is_required([name for name, own in step.inputs.items() if own]) and not step.inputs.get(
                need.name
            )
            if orphaned and fitting and step is not new and new.id not in study.downstream(step.id):
                step = replace(step, inputs={**step.inputs, need.name: (fitting[0],)})
                study = study.with_step(step)
    return study
