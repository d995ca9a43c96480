"""Bringing a stock's analyses into line with its parts.

The planner acts only on what a change has changed. An analysis that the user deleted is therefore not put back, and
a setting that the user typed is not reset, until the parts behind it are changed.
"""

from collections.abc import Container
from dataclasses import replace
from typing import Any

from analysis.core.errors import FishwheelError
from analysis.core.method import Method
from analysis.core.words import unused
from analysis.salmon.ages import ages_in, total_age
from analysis.study.planning.feeds import METHOD_OF, Feeds, Links, same_data
from analysis.study.planning.fisheries import Fisheries, sharing
from analysis.study.planning.parts import Parts
from analysis.study.planning.pools import repooled
from analysis.study.stock import Part, Role, Stock
from analysis.study.study import Step, Study

_SHARED = (Role.HARVEST, Role.RUNS)
_OF_ANOTHER_ANALYSIS = ("posterior", "curve", "forecast", "shared")
_ENOUGH_BROODS, _FEW_UNSAMPLED = 10, 0.25


def replanned(before: Study, after: Study, also: Container[str] = ()) -> Study:
    """`after`, with the analyses of each stock whose parts or tables differ from those in `before`."""
    changed = [stock.name for stock in after.stocks.values() if stock.name in also or _differs(before, after, stock)]
    former = {name: _former(before, after.stocks[name]) for name in changed}
    neighbours = [own.name for stock in former.values() if stock for own in sharing(before, stock)]
    neighbours += [own.name for name in changed for own in sharing(after, after.stocks[name])]
    names = [name for name in after.stocks if name in {*changed, *neighbours}]
    return _planned(after, names, before)


def completed(study: Study) -> Study:
    """With every analysis that the stocks' parts support, including any that was deleted."""
    return _planned(study, list(study.stocks), None)


def new_step(study: Study, method: Method[Any], stock: str, inputs: dict[str, Links], **settings: Any) -> Step:
    owner = study.stocks.get(stock)
    prefix = "" if not method.per_stock else stock if not owner or owner.prefix is None else owner.prefix
    title = unused(method.title, [step.title for step in study.steps.values() if step.stock == stock], " ")
    return Step(study.new_id(f"{prefix} {method.name}"), title, method, method.settings(settings), inputs, stock)


def _former(before: Study | None, stock: Stock) -> Stock | None:
    """The stock as it was, under whatever name."""
    if before is None:
        return None
    steps = {step for role, step in stock.chain.items() if role not in _SHARED}
    renamed = (old for old in before.stocks.values() if not steps.isdisjoint(old.chain.values()))
    return before.stocks.get(stock.name) or next(renamed, None)


def _differs(before: Study, after: Study, stock: Stock) -> bool:
    sources = (series.link.source for series in stock.series)
    return before.stocks.get(stock.name) != stock or any(
        before.datasets.get(source) is not after.datasets.get(source) for source in sources
    )


def _planned(study: Study, names: list[str], before: Study | None) -> Study:
    former = {name: _former(before, study.stocks[name]) for name in names}
    wanted = {name: Parts(study, study.stocks[name]).roles for name in names}
    had = {name: Parts(before, old).roles if before and old else set() for name, old in former.items()}
    # A mixed catch is shared out in one step, which needs every stock's counts to be in place first.
    for roles in ([Role.ESCAPEMENT], list(_SHARED), [role for role in Role if role not in (Role.ESCAPEMENT, *_SHARED)]):
        for name in names:
            for role in roles:
                if role in wanted[name]:
                    study = _with_role(study, name, role, add=role not in had[name])
                elif role in had[name] and (role is Role.HARVEST or _recast(former[name], study.stocks[name])):
                    study = _without_role(study, name, role)
    for name in names:
        study = rewired(study, name)
        study = _with_implied_settings(study, name, _implied(before, old) if before and (old := former[name]) else {})
    return repooled(study, names)


def _recast(old: Stock | None, new: Stock) -> bool:
    """Whether its parts have changed. An edit to a table alone must not cost an analysis its settings."""
    return old is None or (old.series, old.return_age, old.fill) != (new.series, new.return_age, new.fill)


def _with_role(study: Study, name: str, role: Role, add: bool) -> Study:
    stock, method = study.stocks[name], METHOD_OF[role]
    if role in _SHARED:
        group = sharing(study, stock)
        outsiders = {other.chain.get(role) for other in study.stocks.values() if other not in group}
        held = [own.chain[role] for own in group if role in own.chain]
        if ours := [key for key in held if key not in outsiders]:
            return _in_role(study, group, role, ours[0])
        if add or held:
            step = new_step(study, method, name if len(group) == 1 else "", {})
            return _in_role(study.with_step(step), group, role, step.id)
    elif add and role not in stock.chain:
        settings = _first_settings(Parts(study, stock)) if role is Role.BROODS else {}
        step = new_step(study, method, name, {}, **settings)
        return study.with_step(step).with_stock(stock.with_role(role, step.id))
    return study


def _in_role(study: Study, group: list[Stock], role: Role, step_id: str) -> Study:
    for stock in group:
        study = _without_role(study, stock.name, role) if stock.chain.get(role, step_id) != step_id else study
        study = study.with_stock(study.stocks[stock.name].with_role(role, step_id))
    step, owner = study.steps[step_id], group[0].name if len(group) == 1 else ""
    return study if step.stock == owner else study.with_step(replace(step, stock=owner))


def _without_role(study: Study, name: str, role: Role) -> Study:
    """A goal's analyses stay: one holds what was adopted, and the other is still a candidate."""
    stock = study.stocks[name]
    step_id = stock.chain.get(role)
    if not step_id or role in (Role.GOAL, Role.STATUS):
        return study
    if role is Role.HARVEST and any(Parts(study, own).fills_harvest for own in sharing(study, stock)):
        return study
    study = study.with_stock(stock.with_role(role, None))
    still_used = any(step_id in other.chain.values() for other in study.stocks.values())
    return study if role is Role.RANGE or still_used else study.without(step_id)


def rewired(study: Study, name: str) -> Study:
    stock = study.stocks[name]
    feeds, steps = Feeds(study, stock), {}
    planned: dict[str, dict[str, Links]] = {}
    if Role.ESCAPEMENT in stock.chain:
        planned[stock.chain[Role.ESCAPEMENT]] = feeds.counts_to_join
    if Role.RUNS in stock.chain:
        fisheries = Fisheries(study, stock)
        planned[stock.chain[Role.RUNS]] = fisheries.inputs
        if Role.HARVEST in stock.chain:
            planned[stock.chain[Role.HARVEST]] = {"harvest": fisheries.catches}
    planned |= {step.id: feeds.inputs(step.method) for step in study.steps_of(name) if step.method.per_stock}
    for key, inputs in planned.items():
        step = study.steps[key]
        kept = {
            need: links
            for need, links in step.inputs.items()
            if (need in step.own and (links or _is_optional(step, need))) or (links and need in _OF_ANOTHER_ANALYSIS)
        }
        own = frozenset(need for need in step.own if need in kept and not same_data(kept[need], inputs.get(need, ())))
        steps[key] = replace(step, inputs={**inputs, **kept}, own=own)
    study = replace(study, steps={**study.steps, **steps})
    for step in steps.values():
        if step.id in study.upstream(step.sources):
            raise FishwheelError(f"{step.full_title} would feed itself.")
    return study


def _is_optional(step: Step, name: str) -> bool:
    return any(need.name == name and need.optional for need in step.method.inputs)


def _implied(study: Study, stock: Stock) -> dict[str, dict[str, Any]]:
    """The settings that follow from the stock's parts, by step."""
    parts = Parts(study, stock)
    one_age = None if parts.ages or stock.link(Part.RETURNS) else stock.return_age
    by_role: dict[Role, dict[str, Any]] = {
        Role.BROODS: {"age_at_return": one_age},
        Role.FORECAST: {"age_at_return": one_age},
        Role.RANGE: {"error": "high" if parts.indices and not parts.counts else "data"},
        Role.STATUS: {"generation": stock.return_age, "absolute": "no" if Feeds(study, stock).is_index else "data"},
    }
    if Role.RUNS in stock.chain:
        by_role[Role.RUNS] = Fisheries(study, stock).settings
    return {
        key: by_role[role]
        for role, key in stock.chain.items()
        if role in by_role and study.steps[key].method is METHOD_OF[role]
    }


def _with_implied_settings(study: Study, name: str, former: dict[str, dict[str, Any]]) -> Study:
    for key, settings in _implied(study, study.stocks[name]).items():
        step = study.steps[key]
        was = step.method.settings(former.get(key))
        now = step.method.settings(settings)
        if changes := {own: settings[own] for own in settings if getattr(was, own) != getattr(now, own)}:
            study = study.with_settings(key, changes)
    return study


def _first_settings(parts: Parts) -> dict[str, Any]:
    """Where tables had to be chosen or joined, the brood table starts from the fish that were seen to return.

    A few unsampled years still take the mean ages, and so do many if too few broods would be left without them.
    """
    if parts.stock.completes_broods and not any(own.assumed for own in parts.stock.playing(Part.AGES)):
        return {}
    ages = ages_in(parts.ages) if parts.ages else []
    sampled = {row["year"] for row in parts.ages or () if any(row[age] for age in ages)}.intersection(parts.run_years)
    lags = {total_age(age) or 0 for age in ages}
    whole = [year for year in parts.escapement_years if all(year + lag in sampled for lag in lags)]
    few_gaps = len(sampled) >= (1 - _FEW_UNSAMPLED) * len(parts.run_years)
    return {"oldest_age": "none", "fill_ages": few_gaps or len(whole) < _ENOUGH_BROODS}
