"""What the user decides for several stocks at once: which share a fit, and the framework that each is judged in."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from analysis.core.errors import FishwheelError
from analysis.core.words import listed
from analysis.salmon.region_kinds import STATUS_UNITS
from analysis.study.decisions import brood_years
from analysis.study.goals import goal_of
from analysis.study.links import Link
from analysis.study.planning.adding import add_step, role_for
from analysis.study.planning.chain import new_step, replanned
from analysis.study.planning.feeds import METHOD_OF, Feeds
from analysis.study.planning.pools import poolable, pooled_inputs, with_stocks
from analysis.study.registry import METHODS
from analysis.study.stock import Framework, Role
from analysis.study.stock_edits import standing
from analysis.study.study import Step, Study

SHARED_FIT, SHARED_CURVE = METHODS["hierarchical-ricker"], METHODS["shared-curve"]
LEAST_STOCKS = 3
_EARLIEST, _LATEST = 1800, 2200


def shared(study: Study, names: Sequence[str], stands: bool, step_id: str = "") -> tuple[Study, Step]:
    """With a hierarchical fit of these stocks, or with the one of `step_id` changed to them. If it `stands`, each
    stock's part of it becomes that stock's fit."""
    able = poolable(study)
    if lacking := [name for name in names if name not in able]:
        raise FishwheelError(
            f"No stock called {listed(lacking, 'or')} has spawners and recruits. Choose among {listed(able, most=30)}."
        )
    if len(names) < LEAST_STOCKS:
        raise FishwheelError(f"A shared fit needs at least {LEAST_STOCKS} stocks with spawners and recruits.")
    if step_id:
        step = study.steps[step_id]
        added = _brood_years(study, [name for name in names if name not in step.pooled])
        step = step.with_settings({key: [*getattr(step.settings, key), *rows] for key, rows in added.items()})
        study = _without_curves(with_stocks(study, step, list(names)), step_id, names)
    else:
        step = new_step(study, SHARED_FIT, "", pooled_inputs(study, names), **_brood_years(study, names))
        study = study.with_step(step)
    for name in names if stands else ():
        curve = next((own for own in study.steps_of(name) if step.id in own.sources), None)
        if curve is None:
            study, curve = add_step(study, SHARED_CURVE, name, links={"shared": (Link(step.id, "shared"),)})
            study = study.with_step(replace(curve, own=frozenset()))
        study = standing(study, curve.id)
    return study, study.steps[step.id]


def _brood_years(study: Study, names: Iterable[str]) -> dict[str, list[Any]]:
    """Each stock brings those that were chosen for it."""
    chosen = {name: own for name in names if (own := brood_years(study, name))}
    return {
        "periods": [
            (name, own["first_brood"] or _EARLIEST, own["last_brood"] or _LATEST)
            for name, own in chosen.items()
            if own["first_brood"] or own["last_brood"]
        ],
        "omitted": [(name, year) for name, own in chosen.items() for year in own["leave_out"]],
    }


def _without_curves(study: Study, step_id: str, kept: Sequence[str]) -> Study:
    """A stock that leaves the fit loses its part of it, and goes back to its own curve."""
    for curve in [own for own in study.steps.values() if step_id in own.sources and own.stock not in kept]:
        stood = study.stocks[curve.stock].chain.get(Role.FIT) == curve.id
        for key in (curve.id, *(own.id for own in study.steps.values() if own.sources == [curve.id])):
            study = study.without(key)
        if stood and (own := [it for it in study.steps_of(curve.stock) if it.method is METHOD_OF[Role.FIT]]):
            study = standing(study, own[0].id)
    return study


def judged_in(study: Study, names: Iterable[str], framework: Framework) -> Study:
    """An analysis of the other framework is kept if anything was set in it, so that going back loses nothing."""
    before, moved = study, [name for name in names if study.stocks[name].framework is not framework]
    for name in moved:
        stock = replace(study.stocks[name], framework=framework)
        for role in (Role.RANGE, Role.GOAL, Role.STATUS):
            step, stock = study.steps.get(stock.chain.get(role, "")), stock.with_role(role, None)
            if step and step.settings == step.method.settings() and not step.own:
                study = study.without(step.id)
        kept = (step.id for step in study.steps_of(name) if step.method is METHOD_OF[framework.role])
        study = study.with_stock(stock.with_role(framework.role, next(kept, None)))
    study = replanned(before, study)
    for fit in (study.stocks[name].chain.get(Role.FIT) for name in moved):
        study = standing(study, fit) if fit else study
    return study


def made_to_stand(study: Study, step: Step) -> Study:
    """A goal or a status brings its framework with it."""
    role = role_for(step.method)
    framework = {Role.RANGE: Framework.GOAL, Role.GOAL: Framework.GOAL, Role.STATUS: Framework.BENCHMARKS}.get(
        role or Role.FIT
    )
    return standing(judged_in(study, [step.stock], framework) if framework else study, step.id)


def with_units(study: Study, tables: Iterable[str]) -> Study:
    """A stock that is listed in a new table of conservation units is judged by benchmarks, unless it has a goal."""
    new = {key for key in tables if key in study.datasets and study.datasets[key].table.kind is STATUS_UNITS}
    listed_there = [
        name
        for name, stock in (study.stocks.items() if new else ())
        if any(link.source in new for link in Feeds(study, stock).rows_in(STATUS_UNITS)) and not goal_of(study, name)
    ]
    return judged_in(study, listed_there, Framework.BENCHMARKS) if listed_there else study
