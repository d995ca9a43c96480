"""The adopted goal, and each year's escapement against it (Clark 2001, steps 12 and 13)."""

from dataclasses import dataclass, replace

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, warning
from analysis.core.method import Context, Input, Method, Stage, Tables
from analysis.core.result import Headline, Quantity, Result
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import MISSING, Unit, fish, fish_range
from analysis.core.words import caption, spans
from analysis.salmon.exploitation import harvest_rates, without_a_curve
from analysis.salmon.goals import UNKNOWN, adopted_goal, against, goal_in_force, rounded
from analysis.salmon.kinds import GOAL_RANGES, GOALS
from analysis.stock_recruit.curves.draws import correction_note
from analysis.stock_recruit.phrases import about_range
from analysis.stock_recruit.status.classes import CLASSES, status_of
from analysis.stock_recruit.status.escapements import ESCAPEMENT_INPUT, escapement_series, was_counted
from analysis.stock_recruit.status.figures import status_figure
from analysis.stock_recruit.status.goal_status.model import MOST_DRIFT, far_apart
from analysis.stock_recruit.status.goal_status.presentation import (
    against_history,
    basis_table,
    escapement_table,
    kobe_figure,
    status_table,
    summary_table,
)
from analysis.stock_recruit.status.goal_status.telling import tell
from analysis.stock_recruit.status.workings import status_workings


@dataclass(frozen=True)
class GoalSettings:
    lower: float | None = setting(
        None, "Adopted lower bound", fields.FISH, "The goal as adopted, in fish.", blank="computed, rounded"
    )
    upper: float | None = setting(
        None, "Adopted upper bound", fields.FISH, "Leave it blank for a goal that is a lower bound only.", blank="none"
    )
    since: tuple[int, ...] = setting(
        (),
        "Count years since",
        fields.Wholes(example="1980, 1990"),
        "Years below, within and above the goal are counted from each of these to the last year.",
        blank="the first year",
    )
    digits: int = setting(
        2,
        "Significant digits",
        fields.Number(1, 6, whole=True),
        "How a computed bound is rounded when none has been adopted.",
        when=lambda own: own.lower is None,
        advanced=True,
    )
    basis: str = setting(
        "",
        "Basis of the goal",
        fields.Text(),
        "How the adopted goal was derived. It is filled in when you adopt a computed goal.",
        blank="not stated",
        when=lambda own: own.lower is not None,
        advanced=True,
    )
    in_force: bool = setting(
        True,
        "Use the latest past goal",
        fields.Flag(),
        "With a table of past goals and no bounds typed here, its latest goal is the adopted one.",
        when=lambda own: own.lower is None,
        advanced=True,
    )


def assess(tables: Tables, settings: GoalSettings, context: Context) -> Result:
    escapements = escapement_series(tables["escapements"])
    computed = next(iter(tables["goal"])) if "goal" in tables else None
    suggested = [computed[name] if computed else None for name in ("lower", "upper")]
    standing = adopted_goal(settings, tables.get("history"))
    adopted = standing is not None
    if settings.lower is None and settings.upper is not None:
        raise FishwheelError("An adopted upper bound needs an adopted lower bound too.")
    lower, upper = standing or (rounded(b, settings.digits) for b in suggested)
    if lower is not None and upper is not None and lower > upper:
        raise FishwheelError(f"The goal's lower bound, {fish(lower)}, is above its upper bound, {fish(upper)}.")
    quantities = [
        Quantity("lower", "Goal, lower bound", lower),
        Quantity("upper", "Goal, upper bound", upper),
        Quantity("computed_lower", "Computed lower bound", suggested[0]),
        Quantity("computed_upper", "Computed upper bound", suggested[1]),
    ]
    word = "adopted" if adopted else "suggested"
    figures = {"status": status_figure(escapements, lower, upper, context.stock, word, drags=("lower", "upper"))}
    passed = {"stock": context.stock, "rule": word.title(), "lower": lower, "upper": upper}
    more = {
        "goal": Table.build(GOAL_RANGES.columns, [{**(computed.cells() if computed else {}), **passed}], GOAL_RANGES)
    }
    if "history" in tables:
        _require_ordered(tables["history"])
        more["history"], figures["history"] = against_history(escapements, tables["history"], context.stock)
    if adopted and standing == goal_in_force(tables.get("history")):
        past = max(tables["history"], key=lambda row: row["year"] or 0)
        more["basis"] = basis_table(past["year"], past["note"])
    elif computed and not adopted:
        more["basis"] = basis_table(None, computed["rule"])
    if computed and computed["point"] and computed["u_msy"] and (rates := harvest_rates(tables["escapements"])):
        kobe = kobe_figure(escapements, rates, computed["point"], computed["u_msy"], context.stock)
        figures["kobe"] = replace(kobe, caption=kobe.caption + _correction(computed.table))
    if lower is None:
        advice, remedy = without_a_curve(tables["escapements"])
        caution = warning(
            "No goal could be computed, so the escapements have no status.",
            f"{advice} Or type an adopted goal.",
            remedy,
            told=True,
        )
        return Result(
            [Headline("Goal", MISSING)],
            quantities,
            {"status": escapement_table(escapements, context.stock), **more},
            figures,
            [caution],
        )

    status = {year: status_of(cell, lower, upper) for year, cell in escapements.items()}
    goal = fish_range(lower, upper)
    named = f"the {word} goal of {goal}"
    since = settings.since or (min(status),)
    for start in since:
        if start > max(status):
            raise FishwheelError(f"Years cannot be counted since {start}: the last escapement is {max(status)}.")
    summary = summary_table(status, since, named, context.stock)
    first, last = next(iter(summary)), max(status)
    source = f"computed as {about_range(*suggested)}" if suggested[0] is not None else ""
    if adopted and settings.lower is None:
        source = caption(f"from {tables['history'].title or 'the past goals'}", source)
    messages = _messages(adopted, (lower, upper), suggested)
    if unknown := [year for year, own in status.items() if own == UNKNOWN]:
        messages.append(note(f"The status of {spans(unknown)} is unknown: a minimum count fell short of the goal."))
    # A goal that was typed close to the computed range was taken from it, and shares its doubts.
    from_curve = not adopted or (settings.lower is not None and not far_apart((lower, upper), suggested))
    if (recorded := goal_in_force(tables.get("history"))) and recorded != (lower, upper):
        messages.append(warning(f"The latest of the past goals is {fish_range(*recorded)}, and is not the one used."))
    latest = against(status[last], "the goal")
    if adopted and settings.lower is None:
        then = next(row for row in more["history"] if row["year"] == last)
        if then["status"] and (then["lower"], then["upper"]) != (lower, upper):
            latest = against(then["status"], f"that year's goal, {fish_range(then['lower'], then['upper'])}")
    classed = sum(first[name] for name in CLASSES)
    quantities += [Quantity(name, f"Years {name}", first[name], Unit.WHOLE) for name in CLASSES]
    quantities += [
        Quantity("met", "Goal met or exceeded", classed - first["below"], Unit.WHOLE),
        Quantity("classed", "Escapements of known status", classed, Unit.WHOLE),
    ]
    others = (
        f"{first['within']} at or above it" if upper is None else f"{first['within']} within and {first['above']} above"
    )
    return Result(
        headlines=[
            Headline(f"{word.title()} goal", goal, source, exact=True),
            Headline("Years below the goal", f"{first['below']} of {classed}", caption(others, first["period"])),
            Headline(f"{last} escapement", escapements[last].text, latest, exact=was_counted(escapements[last])),
        ],
        quantities=quantities,
        tables={
            "summary": summary,
            "status": status_table(escapements, status, lower, named, context.stock),
            **more,
        },
        figures=figures,
        messages=messages,
        rests_on={"goal": ("goal", "history") if from_curve else ("history",)},
    )


def _require_ordered(goals: Table) -> None:
    for goal in goals:
        if None not in (goal["lower"], goal["upper"]) and goal["lower"] > goal["upper"]:
            raise FishwheelError(f"{goal.cell('lower').place}: the lower bound is above the upper.")


def _messages(adopted: bool, goal: tuple[float, float | None], computed: list[float | None]) -> list[Message]:
    if not adopted:
        return [note("This is the computed range, rounded.", "It is only suggested until a goal is adopted.")]
    text = f"The adopted goal is more than {MOST_DRIFT:.0%} from the suggested range, {about_range(*computed)}."
    return [warning(text, local=True)] if far_apart(goal, computed) else []


def _correction(goal: Table) -> str:
    """As the analysis that gave the goal chose. An adopted goal passes on the reference points that it was given."""
    if not goal.recipe:
        return ""
    if "bias_correction" in goal.recipe.method.described:
        return f". {correction_note(goal.recipe.settings.bias_correction)}"
    earlier = (own for tables in goal.recipe.given.values() for own in tables if own.kind is goal.kind)
    return next(map(_correction, earlier), "")


METHOD = Method(
    "goal-status",
    "Goal and status",
    "The adopted escapement goal, and the years below, within and above it.",
    Stage.STOCK_RECRUIT,
    assess,
    GoalSettings,
    (
        ESCAPEMENT_INPUT,
        Input("goal", "Computed goal", (GOAL_RANGES,), optional=True, dispensable=True),
        Input("history", "Past goals", (GOALS,), optional=True),
    ),
    {"goal": GOAL_RANGES},
    per_stock=True,
    question="Was the goal met?",
    topic="Escapement goal and stock status",
    tell=tell,
    format_1_settings={"in_force": False},
    explain=status_workings,
)
