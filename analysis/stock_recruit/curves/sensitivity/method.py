"""How far the goal moves when one table or setting upstream is changed, by running the chain again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Figure, Layer, Points, Rule, Tone
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, recipe_of
from analysis.core.result import Headline, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Table
from analysis.core.units import Unit, fish, fish_range
from analysis.core.words import caption, listed
from analysis.salmon.results import CURVE_INPUT, FORECAST
from analysis.stock_recruit.curves.draws import correction_note
from analysis.stock_recruit.curves.sensitivity.trials import (
    Trial,
    row_names,
    same_table,
    scalable_tables,
    setting_trials,
    table_trials,
    variable_settings,
)
from analysis.stock_recruit.curves.whole_chain.presentation import stems

_FACTOR = fields.Number(0.01, 100)
_SHOWN = {"s_msy": "S_MSY", "goal_lower": "Goal: Lower", "goal_upper": "Goal: Upper", "msy": "MSY"}


def _curve(given: Sequence[Table]) -> list[Table]:
    return [table for table in given if table.kind in CURVE_INPUT.kinds]


@dataclass(frozen=True)
class SensitivitySettings:
    tables: tuple[tuple[str, str, tuple[int, ...], float, float], ...] = setting(
        (),
        "Multiply data",
        fields.Rows(
            {
                "Table": fields.Offered(lambda given, _: list(scalable_tables(_curve(given)))),
                "Rows": fields.Offered(lambda given, _: row_names(_curve(given))),
                "Years": fields.Wholes(),
                "Low": _FACTOR,
                "High": _FACTOR,
            },
            keys=3,
            optional=("Rows", "Years"),
        ),
        "A table upstream, or one site, fishery or rating in it, and the least and most to multiply it by.",
        blank="each table by 0.8 to 1.25",
    )
    settings: tuple[tuple[str, str, str], ...] = setting(
        (),
        "Vary settings",
        fields.Rows(
            {
                "Setting": fields.Offered(lambda given, _: list(variable_settings(_curve(given)))),
                "Low": fields.Text(),
                "High": fields.Text(),
            }
        ),
        "A setting upstream, with two values to try, each as its own form shows it.",
        blank="none",
    )
    points: int = setting(
        2,
        "Values in each range",
        fields.Number(2, 21, whole=True),
        "Numbers are spread evenly from low to high. A choice has only its two values.",
    )


def vary(tables: Tables, settings: SensitivitySettings, context: Context) -> Result:
    curve = recipe_of(fit := tables["curve"])
    if not (usual := curve.result.values["s_msy"]):
        raise FishwheelError("The Ricker analysis has no S_MSY to vary.")
    forecast = recipe_of(tables["forecast"]) if "forecast" in tables else None
    cases = settings.tables
    if not cases and not settings.settings:
        imported = (title for title, (table, _) in scalable_tables([fit]).items() if not table.recipe)
        cases = tuple((title, "", (), 0.8, 1.25) for title in imported)
    trials = [*table_trials(fit, cases, settings.points), *setting_trials(fit, settings.settings, settings.points)]
    if not trials:
        raise FishwheelError("No table upstream has counts to multiply. Choose a setting to vary.")
    rows: list[dict[str, Any]] = []
    messages = []
    for trial in trials:
        so_far = partial(_result, list(rows), usual, context.stock, bool(forecast)) if rows else None
        context.progress.update(len(rows) / len(trials), trial.assumption, so_far)
        rows.append({"assumption": trial.assumption, "value": trial.value})
        done: dict[int, Result] = {}
        try:
            values = _again(curve, trial, done).values
            rows[-1] |= {name: values[name] for name in _SHOWN}
            rows[-1]["change"] = values["s_msy"] and values["s_msy"] / usual - 1
            rows[-1]["forecast"] = forecast and _again(forecast, trial, done).values["forecast"]
        except FishwheelError as error:
            messages.append(warning(f"{trial.assumption}, {trial.value}: {error}"))
        else:
            messages += [warning(f"{trial.assumption}, {trial.value}: there is no S_MSY.")] * (not values["s_msy"])
    moved = {row["assumption"] for row in rows if row.get("change") is None or abs(row["change"]) > 1e-9}
    if idle := list(dict.fromkeys(f"“{row['assumption']}”" for row in rows if row["assumption"] not in moved)):
        messages.append(note(f"No effect on S_MSY: {listed(idle)}."))
    result = _result(rows, usual, context.stock, bool(forecast))
    return replace(result, messages=messages).noting(correction_note(curve.settings.bias_correction))


def _again(recipe: Recipe, trial: Trial, done: dict[int, Result]) -> Result:
    def fresh(table: Table) -> Table:
        if table.whole and table.narrowing:
            whole = fresh(table.whole)
            return table if whole is table.whole else table.narrowing.apply(whole)
        if same_table(table, trial.target):
            return trial.change(table)
        if table.recipe and (result := _again(table.recipe, trial, done)) is not table.recipe.result:
            return result.tables[table.output]
        return table

    if id(recipe) not in done:
        given = recipe.method.kept_in_step(recipe, {name: tuple(map(fresh, own)) for name, own in recipe.given.items()})
        settings = trial.settings(recipe)
        same = all(new is old for name in given for new, old in zip(given[name], recipe.given[name], strict=True))
        done[id(recipe)] = recipe.result if same and settings is recipe.settings else recipe.run_again(given, settings)
    return done[id(recipe)]


def _result(rows: list[dict[str, Any]], usual: float, stock: str, forecast: bool) -> Result:
    found: dict[str, list[float]] = {}
    for row in (row for row in rows if row.get("s_msy")):
        found.setdefault(row["assumption"], []).append(row["s_msy"])
    names = sorted(found, key=lambda name: max(*found[name], usual) - min(*found[name], usual))
    least, most = ([pick(*found[name], usual) for name in names] for pick in (min, max))
    layers: list[Layer] = [
        Rule("x", usual, "As analysed"),
        stems(least, most),
        Points([found[name][0] for name in names], range(len(names)), "Low value", hollow=True),
        Points([found[name][-1] for name in names], range(len(names)), "High value", Tone.ACCENT, symbol="diamond"),
    ]
    text = caption("S_MSY when one assumption at a time is changed", stock)
    columns = [
        Column("assumption", "Assumption", Unit.TEXT),
        Column("value", "Value", Unit.TEXT),
        Column("change", "Change in S_MSY", Unit.PERCENT, signed=True),
        *map(Column, _SHOWN, _SHOWN.values()),
        *[Column("forecast", "Forecast")] * forecast,
    ]
    axes = Axis("S_MSY (fish)", from_zero=False), Axis("", from_zero=False, names=names)
    return Result(
        [
            Headline("S_MSY", fish(usual), "as analysed"),
            *(Headline("Widest range", fish_range(least[-1], most[-1]), name) for name in names[-1:]),
        ],
        [
            Quantity("s_msy_least", "Lowest S_MSY", min(least, default=None)),
            Quantity("s_msy_most", "Highest S_MSY", max(most, default=None)),
        ],
        {"cases": Table.build(columns, rows, title="Cases", caption=text)},
        {"tornado": Figure("Tornado", text, *axes, layers)},
    )


METHOD = Method(
    "sensitivity",
    "Sensitivity",
    "How far S_MSY, the goal and the forecast move when one table or setting is changed.",
    Stage.STOCK_RECRUIT,
    vary,
    SensitivitySettings,
    (CURVE_INPUT, Input("forecast", "Forecast", (FORECAST,), optional=True)),
    per_stock=True,
    question="Which assumptions move the answer most?",
    account="One table or setting was changed at a time, and every analysis that depends on it was run again.",
    citations=(),
)
