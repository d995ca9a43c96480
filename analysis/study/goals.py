"""A stock's one goal: the ranges that could be it, and adopting one."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from analysis.core.errors import FishwheelError
from analysis.core.method import Goal
from analysis.core.result import Result
from analysis.core.subjects import of_stock
from analysis.core.table import Table
from analysis.core.units import fish
from analysis.salmon.goals import ADOPTED, CHOSEN, adopted_goal, goal_in_force, rounded
from analysis.study.planning.feeds import METHOD_OF
from analysis.study.providers import imported
from analysis.study.stock import Adoption, Role
from analysis.study.study import Step, Study


class Candidate(NamedTuple):
    basis: str
    goal: Goal
    """As it would be adopted: a computed range is rounded."""
    point: float | None
    source: str
    """The step or table that it comes from."""


def goal_step(study: Study, name: str) -> Step | None:
    stock = study.stocks.get(name)
    return study.steps.get(stock.chain.get(Role.GOAL, "")) if stock else None


def goal_of(study: Study, name: str) -> Goal | None:
    """The adopted goal: the one chosen here, or else the latest in the workbook."""
    step = goal_step(study, name)
    return adopted_goal(step.settings, _history(study, step)) if step else None


def candidates(study: Study, results: Mapping[str, Result], name: str) -> list[Candidate]:
    """The suggested range, the others that analyses give, and then the workbook's goal and earlier adopted ones."""
    step = goal_step(study, name)
    if step is None:
        return []
    found = [
        candidate
        for other in sorted(study.steps_of(name), key=lambda other: other.id not in step.sources)
        if other.method is not step.method and other.id in results
        for candidate in ranges_of(other, results[other.id], step.settings.digits)
    ]
    if recorded := goal_in_force(_history(study, step)):
        found.append(Candidate("The goal in the workbook", recorded, None, step.inputs["history"][0].source))
    adopted = [(Goal(old.lower, old.upper), old.basis) for old in reversed(study.stocks[name].adoptions)]
    if step.settings.lower is not None:
        adopted.insert(0, (Goal(step.settings.lower, step.settings.upper), step.settings.basis))
    for goal, basis in adopted:
        if all(goal != other.goal for other in found):
            since_changed = any(basis == other.basis for other in found)
            found.append(
                Candidate(f"{basis}, as it then was" if since_changed else basis or "Typed", goal, None, step.id)
            )
    return found


def basis_step(study: Study, name: str) -> Step | None:
    """The analysis whose range was adopted."""
    step = goal_step(study, name)
    basis = step.settings.basis if step and step.settings.lower is not None else ""
    return next((own for own in study.steps_of(name) if basis.startswith(f"{own.title}, ")), None)


def ranges_of(step: Step, result: Result, digits: int) -> list[Candidate]:
    """The step's own range first, and then any others that it worked out."""
    if step.method is METHOD_OF[Role.STATUS]:  # benchmarks are no goal
        return []
    tables = [table for table in result.tables.values() if {"rule", "lower", "upper"} <= set(table.values)]
    tables.sort(key=lambda table: table is not result.tables.get("goal"))
    found: dict[Goal, Candidate] = {}
    point = next((table["point"][0] for table in tables if table.has("point")), None)
    for row in (row for table in tables for row in table if row["lower"] is not None and row["rule"] != ADOPTED):
        goal = Goal(rounded(row["lower"], digits) or 0, rounded(row["upper"], digits))
        if row["rule"] == CHOSEN:  # a range that was dragged or typed is meant as it stands
            goal = Goal(row["lower"], row["upper"])
        found.setdefault(goal, Candidate(f"{step.title}, {row['rule']}", goal, point, step.id))
    return list(found.values())


def adopted(study: Study, name: str, goal: Goal | None, basis: str = "") -> Study:
    """The study with this as the stock's goal. With None, it has only a suggested one again."""
    step, stock = goal_step(study, name), study.stocks[name]
    if step is None:
        raise FishwheelError(f"{study.stock_title(name)} needs escapements, and Goal and status, to adopt a goal.")
    if goal is None:
        return study.with_settings(step.id, {"lower": None, "upper": None, "basis": "", "in_force": False})
    if goal.upper is not None and goal.lower > goal.upper:
        raise FishwheelError(f"The lower bound, {fish(goal.lower)}, is above the upper, {fish(goal.upper)}.")
    changes = {"lower": goal.lower, "upper": goal.upper, "basis": basis}
    if goal == goal_in_force(_history(study, step)):  # so that next year's workbook can change it
        changes = {"lower": None, "upper": None, "basis": "", "in_force": True}
    history = (*stock.adoptions, Adoption(date.today().isoformat(), *goal, basis))
    return study.with_settings(step.id, changes).with_stock(replace(stock, adoptions=history))


def _history(study: Study, step: Step) -> Table | None:
    for link in step.inputs.get("history", ()):
        table = imported(study, link)
        try:
            return of_stock(table, step.stock) if table and not link.narrowing.stock else table
        except FishwheelError:  # the step itself will say that the table is of other stocks
            return None
    return None
