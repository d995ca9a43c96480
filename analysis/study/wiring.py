"""Finding the tables that should feed a method, so that the biologist need not."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from analysis.core.columns import Kind
from analysis.core.errors import FishwheelError
from analysis.core.kinds import GOAL_RANGES
from analysis.core.method import Input, Method
from analysis.core.words import unused
from analysis.study.runner import Outcome
from analysis.study.study import Link, Step, Study


@dataclass(frozen=True)
class Provider:
    link: Link
    kind: Kind
    title: str
    subjects: tuple[str, ...]
    """The stocks or sites it covers; none if it serves any."""
    roots: frozenset[str]
    """The imported tables it mainly comes from."""


def providers(study: Study) -> list[Provider]:
    """Every table that a step could read, the furthest along first."""
    found: dict[Link, Provider] = {}
    for key, dataset in study.datasets.items():
        table = dataset.table
        named = [dataset.stock] if dataset.stock else table.distinct("stock") or table.distinct("site")
        found[Link(key)] = Provider(Link(key), table.kind, table.title, tuple(named), frozenset([key]))
    for step in study.order():
        main = [found[link] for link in step.inputs.get(step.method.inputs[0].name, ())]
        subject = step.stock or (step.method.subject and getattr(step.settings, step.method.subject))
        subjects = (subject,) if subject else tuple(dict.fromkeys(s for source in main for s in source.subjects))
        roots = frozenset(root for source in main for root in source.roots)
        if column := step.method.subject_column:
            subjects = tuple(name for root in sorted(roots) for name in study.datasets[root].table.distinct(column))
        subjects = () if step.method.whole_stock else subjects
        for output, kind in step.method.outputs.items():
            found[Link(step.id, output)] = Provider(Link(step.id, output), kind, step.full_title, subjects, roots)
    return list(found.values())[::-1]


def candidates(available: list[Provider], needed: Input, stock: str = "") -> list[Provider]:
    """The providers that fit an input, best first. One that names the stock comes before one that serves any."""
    stock = "" if needed.shared else stock
    fitting = [p for p in available if p.kind in needed.kinds and (not stock or not p.subjects or stock in p.subjects)]
    return sorted(fitting, key=lambda p: (bool(stock) and not p.subjects, needed.kinds.index(p.kind)))


def missing_inputs(study: Study, method: Method[Any], stock: str = "") -> list[Input]:
    available = providers(study)
    return [need for need in method.inputs if not need.optional and not candidates(available, need, stock)]


def stocks_for(study: Study, method: Method[Any]) -> list[str]:
    """The stocks that a one-stock method could be run on; a single blank if the data name none."""
    fitting = candidates(providers(study), method.inputs[0])
    return sorted({subject for provider in fitting for subject in provider.subjects}) or [""] * bool(fitting)


def add_step(
    study: Study,
    method: Method[Any],
    stock: str = "",
    settings: Mapping[str, Any] | None = None,
    links: Mapping[str, tuple[Link, ...]] | None = None,
) -> tuple[Study, Step]:
    """The study with a new step, wired to the best tables there are except where `links` says otherwise."""
    stock = stock if method.per_stock else ""
    available = providers(study)
    others = {key for key, data in study.datasets.items() if stock and data.stock not in ("", stock)}
    usable = [provider for provider in available if provider.link.source not in others]
    inputs = {need.name: _choose(candidates(usable, need, stock), need) for need in method.inputs}
    inputs |= links or {}
    for need in method.inputs:
        if not need.optional and not inputs[need.name]:
            raise FishwheelError(f"{method.title} needs a table of {need.needs}.")
    taken = [step.title for step in study.steps.values() if step.stock == stock]
    step = Step(
        study.new_id(f"{stock} {method.name}"),
        unused(method.title, taken, " "),
        method,
        method.settings(settings),
        inputs,
        stock,
    )
    return _feeding_orphans(study.with_step(step), step), step


def _feeding_orphans(study: Study, new: Step) -> Study:
    """Steps left without an input, when what fed them was deleted, take the new step's output if it fits."""
    outputs = [provider for provider in providers(study) if provider.link.source == new.id]
    for step in list(study.steps.values()):
        for need in step.method.inputs:
            fitting = candidates(outputs, need, step.stock)
            orphaned = not need.optional and not step.inputs.get(need.name)
            if orphaned and fitting and step is not new and new.id not in study.downstream(step.id):
                study = study.with_step(replace(step, inputs={**step.inputs, need.name: (fitting[0].link,)}))
    return study


def feeding_the_stuck(study: Study, new: Step, outcomes: Mapping[str, Outcome]) -> Study:
    """A step that failed on another kind of table, or that has no goal to go by, takes the new step's output."""
    available = {provider.link: provider for provider in providers(study)}
    outputs = [provider for link, provider in available.items() if link.source == new.id]
    for step in (step for step in list(study.steps.values()) if step.stock == new.stock and step.id in outcomes):
        for need in step.method.inputs:
            fitting = candidates(outputs, need, step.stock)
            if not fitting or new.id in study.downstream(step.id):
                continue
            links, kind = step.inputs.get(need.name, ()), fitting[0].kind
            if kind is GOAL_RANGES:
                goals = (
                    outcomes[link.source].result.tables.get(link.output) for link in links if link.source in outcomes
                )
                stuck = all(link.output for link in links) and not any(goal and goal.has("lower") for goal in goals)
            else:
                stuck = bool(outcomes[step.id].error) and all(available[link].kind is not kind for link in links)
            if stuck:
                step = replace(step, inputs={**step.inputs, need.name: (fitting[0].link,)})
                study = study.with_step(step)
    return study


def _choose(fitting: list[Provider], needed: Input) -> tuple[Link, ...]:
    chosen = fitting[:1]
    for provider in fitting[1:] if needed.many else ():
        if provider.kind == chosen[0].kind and not any(_overlap(provider, other) for other in chosen):
            chosen.append(provider)
    return tuple(provider.link for provider in chosen)


def _overlap(one: Provider, other: Provider) -> bool:
    """Whether stacking the two would give the same rows twice."""
    if one.subjects and other.subjects:
        return not set(one.subjects).isdisjoint(other.subjects)
    return not one.roots.isdisjoint(other.roots)
