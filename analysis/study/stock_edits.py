"""What the user can do to a study's stocks. Each edit leaves every analysis in line with its stock."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.subjects import stock_column
from analysis.core.words import listed
from analysis.study.decisions import with_shared_settings
from analysis.study.links import Link
from analysis.study.planning.adding import add_step, missing_inputs, role_for
from analysis.study.planning.chain import replanned, rewired
from analysis.study.planning.feeds import Feeds
from analysis.study.planning.pools import repooled, under_new_name
from analysis.study.providers import imported, providers
from analysis.study.registry import METHODS
from analysis.study.stock import Part, Role, Series, Stock
from analysis.study.study import Step, Study


def changed(study: Study, stock: Stock) -> Study:
    """With a stock added, or put in place of the one of its name."""
    return replanned(study, study.with_stock(stock))


def added(study: Study, name: str) -> Study:
    return changed(study, Stock(_free(study, name)))


def with_series(study: Study, name: str, part: Part, series: Iterable[Series]) -> Study:
    """Choosing a part by hand also answers whatever importing asked about it."""
    stock = study.stocks[name]
    return changed(study, replace(stock.with_part(part, series), settled=stock.settled | {part.value}))


def renamed(study: Study, old: str, new: str) -> Study:
    """Its steps keep their ids, so that scripts and the report's choices still find them."""
    if new == old:
        return study
    stock, new = study.stocks[old], _free(study, new)
    subjects = {provider.link: provider.subjects for provider in providers(study)}

    def relinked(step: Step, name: str, link: Link) -> Link:
        """A step that found its rows by the stock's name must go on finding them."""
        takes_all = any(need.name == name and need.shared for need in step.method.inputs)
        table = imported(study, link.whole)
        made_for_it = link.source in study.steps and study.steps[link.source].is_of(old)
        named = old in (table.distinct(stock_column(table)) if table else subjects[link.whole]) and not made_for_it
        return link.narrowed(stock=old) if named and not takes_all and not link.narrowing.stock else link

    steps = dict(study.steps)
    for step in study.steps_of(old):
        inputs = {name: tuple(relinked(step, name, link) for link in links) for name, links in step.inputs.items()}
        steps[step.id] = replace(step, stock=new, inputs=inputs if step.method.per_stock else step.inputs)
    steps |= {key: under_new_name(step, old, new) for key, step in steps.items() if old in step.pooled}
    stock = replace(stock, name=new, found_as=stock.found_as or old)
    stocks = {(new if name == old else name): (stock if name == old else own) for name, own in study.stocks.items()}
    accepted = {(new if name == old else name, words): why for (name, words), why in study.accepted.items()}
    return replanned(study, replace(study, steps=steps, stocks=stocks, accepted=accepted))


def without_stock(study: Study, name: str) -> Study:
    """Its analyses go with it. Its tables stay."""
    rest = replace(study, stocks={key: stock for key, stock in study.stocks.items() if key != name})
    rest = repooled(rest, [name])
    in_use = {step for stock in rest.stocks.values() for step in stock.chain.values()}
    for key in {*(step.id for step in study.steps_of(name)), *study.stocks[name].chain.values()} - in_use:
        rest = rest.without(key)
    return replanned(study, rest, also=[key for key, own in rest.stocks.items() if Role.RUNS in own.chain])


def merged(study: Study, name: str, into: str) -> Study:
    """For one stock that was imported as two. Their fish are never added together."""
    target = study.stocks[into]
    held = {series.identity for series in target.series}
    gained = [series for series in study.stocks[name].series if series.identity not in held]
    if both := [own.part.label.lower() for own in gained if not own.part.many and target.link(own.part)]:
        raise FishwheelError(
            f"{study.stock_title(name)} and {study.stock_title(into)} each have their own {listed(both)}, and merging "
            "does not add fish together. To keep only one of the two, delete the other stock."
        )
    target = replace(target, series=(*target.series, *gained), species=target.species or study.stocks[name].species)
    return changed(without_stock(study, name), target)


def split_into_lines(study: Study, name: str) -> Study:
    """The even line keeps the analyses, but not a goal that was adopted for both lines together."""
    stock = study.stocks[name]
    odd = replace(stock, name=_free(study, f"{name} odd-year"), line="odd", chain={}, adoptions=(), prefix=None)
    if goal := stock.chain.get(Role.GOAL):
        study = study.with_settings(goal, {"lower": None, "upper": None, "basis": ""})
    study = renamed(changed(study, replace(stock, line="even", adoptions=())), name, f"{name} even-year")
    return changed(study, replace(odd, found_as=""))


def standing(study: Study, step_id: str) -> Study:
    """With this analysis as its stock's fit, suggested goal or forecast. A posterior suggests its goal by profiles."""
    step = study.steps[step_id]
    role, stock = role_for(step.method), study.stocks[step.stock]
    if role is None:
        raise FishwheelError(f"{step.title} gives no curve, goal or forecast.")
    if role is Role.FIT:
        stock = stock.with_role(Role.RANGE, None)
    study = rewired(study.with_stock(stock.with_role(role, step_id)), stock.name)
    if role is Role.FIT and Role.GOAL in stock.chain and not Feeds(study, study.stocks[stock.name]).suggestion:
        shared = (study.steps[key] for key in step.sources if key in study.steps and study.steps[key].method.pools)
        corrected = getattr(next(shared, step).settings, "bias_correction", True)
        return add_step(study, METHODS["goal-profiles"], stock.name, {"bias_correction": corrected})[0]
    return study


def counterparts(study: Study, step: Step) -> list[Step]:
    """The analysis that does the same job in each other stock: the one in the same role, or of the same name."""
    chain = study.stocks[step.stock].chain if step.stock in study.stocks and step.is_of(step.stock) else None
    if chain is None:
        return []
    role = next((role for role, key in chain.items() if key == step.id), None)
    found = []
    for stock in study.stocks.values():
        alike = [own for own in study.steps_of(stock.name) if own.method is step.method and stock.name != step.stock]
        in_role = [own for own in alike if role and stock.chain.get(role) == own.id]
        found += (in_role or [own for own in alike if own.title == step.title] or alike * (len(alike) == 1))[:1]
    return found


def set_for_all(study: Study, step_id: str, changes: Mapping[str, Any]) -> Study:
    step = study.steps[step_id]
    for own in (step, *counterparts(study, step)):
        study = with_shared_settings(study, own.id, changes)
    return study


def added_for_all(study: Study, like: Step) -> tuple[Study, list[str]]:
    """With an analysis like this one for each stock that has none, and the names of those that lack the data.

    Settings that are in fish, or that name a site or sample, are one stock's own and are not copied.
    """
    have = {like.stock, *(step.stock for step in counterparts(study, like) if step.title == like.title)}
    settings = {
        name: item.to_json(value)
        for name, item in like.method.described.items()
        if (value := getattr(like.settings, name)) != item.default and is_shareable(like, name)
    }
    lacking = []
    for name in [name for name in study.stocks if name not in have]:
        if missing_inputs(study, like.method, name):
            lacking.append(study.stock_title(name))
        else:
            study, step = add_step(study, like.method, name, settings)
            study = study.with_step(replace(step, title=like.title))
    return study, lacking


def is_shareable(step: Step, setting: str) -> bool:
    field = step.method.described[setting].field
    return field not in (fields.FISH, fields.SOME_FISH) and not isinstance(field, fields.Text | fields.Rows)


def _free(study: Study, name: str) -> str:
    name = " ".join(name.split())
    if not name:
        raise FishwheelError("A stock needs a name.")
    if name in study.stocks:
        raise FishwheelError(f"There is already a stock called {name}. To make the two one stock, merge them.")
    return name
