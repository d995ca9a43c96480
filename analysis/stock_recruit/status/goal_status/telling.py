"""A report's account of the goal, its basis, and escapements against it."""

from analysis.core.method import Recipe, is_fitted
from analysis.core.origins import MINIMUM
from analysis.core.table import Row
from analysis.core.telling import Finding, Telling, about
from analysis.core.units import fish, fish_range
from analysis.core.words import counted
from analysis.salmon.goals import CHOSEN, UNKNOWN, is_suggested, rounded
from analysis.stock_recruit.phrases import about_range, of
from analysis.stock_recruit.status.escapements import was_counted

_SOURCES = {
    "ricker": "the Ricker curve",
    "goal-profiles": "the optimal yield profile",
    "percentile-goal": "past escapements",
    "risk-goal": "risk analysis of past escapements",
}


def tell(recipe: Recipe) -> Telling:
    values, tables = recipe.result.values, recipe.result.tables
    if values["lower"] is None:
        text = f"No escapement goal is suggested{of(recipe.stock)}. {_escapement(list(tables['status'])[-1], recipe)}."
        return Telling(
            [],
            [Finding(text, figures=("status",))],
        )
    methods = (
        "Each year’s escapement was compared with the goal, and an escapement equal to a bound was counted as "
        "within it."
    )
    if UNKNOWN in tables["status"]["status"]:
        methods += (
            " A minimum count that fell short of the goal was not classified, because the true escapement may have "
            "met it."
        )
    if is_fitted(recipe.read["escapements"]):
        methods += " The escapements were the posterior medians of the state-space model, counted or not."
    if recipe.settings.since:
        methods += " Performance against the goal was summarized over a chosen period of recent years."
    if "history" in tables:
        methods += " Escapements were also compared with the goal that was in force in each year."
    return Telling([methods], [Finding(_goal(recipe)), Finding(_status(recipe), figures=("status",))])


def _goal(recipe: Recipe) -> str:
    values, tables = recipe.result.values, recipe.result.tables
    goal, basis = fish_range(values["lower"], values["upper"]), next(iter(tables.get("basis", ())), None)
    if is_suggested(tables["goal"]):
        made = recipe.read["goal"].recipe
        source = _SOURCES.get(made.method.name) if made else None
        text = f"An escapement goal of {goal} is suggested{of(recipe.stock)}, but has not been adopted."
        if not (source and basis):
            return text
        says_more = basis["note"] not in (CHOSEN, "Risk method")
        rule = f" ({basis['note'][0].lower()}{basis['note'][1:]})" * says_more
        return f"{text} It was derived from {source}{rule} and rounded."
    since = f", with effect from {basis['year']}" if basis and basis["year"] else ""
    text = f"The adopted escapement goal{of(recipe.stock)} is {goal}{since}."
    stated = recipe.settings.basis if recipe.settings.lower is not None else ""
    if stated:
        text += f" Its basis is recorded as “{stated.rstrip('.')}.”"
    elif basis and basis["note"]:
        text += f" The record of past goals notes “{basis['note'].rstrip('.')}.”"
    computed = about_range(values["computed_lower"], values["computed_upper"])
    ours = (rounded(values[f"computed_{end}"], recipe.settings.digits) for end in ("lower", "upper"))
    if values["computed_lower"] is not None and goal not in (computed, fish_range(*ours)):
        text += f" The present analysis suggests {computed}."
    return text


def _status(recipe: Recipe) -> str:
    values, tables = recipe.result.values, recipe.result.tables
    last, years = list(tables["status"])[-1], tables["summary"]["period"][0]
    goal = "the suggested goal" if is_suggested(tables["goal"]) else "the adopted goal"
    within = "which met the goal" if values["upper"] is None else "which was within the goal"
    if MINIMUM in last.cell("escapement").marks:  # the true escapement may be above the range
        within = "which met the goal’s lower bound"
    words = {UNKNOWN: "a minimum count of unknown status", "within": within}
    latest = f"{_escapement(last, recipe)}, {words.get(last['status']) or 'which was ' + last['status'] + ' the goal'}."
    if tables["summary"]["years"][0] == 1 or not values["classed"]:
        return latest
    known = " of known status" * (values["classed"] != tables["summary"]["years"][0])
    bound = goal if values["upper"] is None else f"the lower bound of {goal}"
    return (
        f"Escapement met or exceeded {bound} in {values['met']} of {counted(int(values['classed']), 'year')}{known} "
        f"during {years}. {latest}"
    )


def _escapement(row: Row, recipe: Recipe) -> str:
    if is_fitted(recipe.read["escapements"]):
        return f"The model put the escapement in {row['year']} at {about(row['escapement'])}"
    number = (fish if was_counted(row.cell("escapement")) else about)(row["escapement"])
    filled = any(mark != MINIMUM for mark in row.cell("escapement").marks)
    number = "at least " * (MINIMUM in row.cell("escapement").marks and row["status"] != UNKNOWN) + number
    return f"The escapement in {row['year']} was {'not observed directly, and was estimated at ' * filled}{number}"
