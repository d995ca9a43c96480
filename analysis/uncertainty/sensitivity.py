"""How far the goal moves when one table or setting upstream is changed, by running the chain again."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Figure, Layer, Points, Rule, Tone
from analysis.core.kinds import RUNS
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, require_known
from analysis.core.result import Headline, Quantity, Result, warning
from analysis.core.settings import setting, updated
from analysis.core.table import Row, Table
from analysis.core.units import Unit, fish, fish_range
from analysis.core.words import caption, listed
from analysis.forecast.run_forecast import FORECAST
from analysis.stock_recruit.curves import correction_note
from analysis.uncertainty.presentation import stems
from analysis.uncertainty.whole_chain import CURVE_INPUT, recipe_of

_SCALED = ("count", "escapement", "spawners", "harvest", "catch", "visibility", "recaptured", "stream_life", "run")
_FACTOR, _ALL = fields.Number(0.01, 100), "all"
_SHOWN = {"s_msy": "S_MSY", "goal_lower": "Goal: Lower", "goal_upper": "Goal: Upper", "msy": "MSY"}


@dataclass(frozen=True)
class SensitivitySettings:
    tables: tuple[tuple[str, str, float, float], ...] = setting(
        (),
        "Multiply data",
        fields.Rows({"Table": fields.Text(), "Rows": fields.Text(), "Low": _FACTOR, "High": _FACTOR}, keys=2),
        "Rows are “all”, or a site, fishery or rating, or years, or both: “Subsistence: 1965-1982”.",
        blank="each table by 0.8 to 1.25",
    )
    settings: tuple[tuple[str, str, str, str], ...] = setting(
        (),
        "Vary settings",
        fields.Rows(dict.fromkeys(("Method", "Setting", "Low", "High"), fields.Text()), keys=2),
        "A method and setting upstream, named as in the form, with two values to try.",
        blank="none",
    )
    points: int = setting(
        2,
        "Values in each range",
        fields.Number(2, 21, whole=True),
        "Numbers are spread evenly from low to high. A choice has only its two values.",
    )


class _Trial(NamedTuple):
    """One change, as functions that leave every other table and recipe alone."""

    assumption: str
    value: str
    table: Callable[[Table], Table] = lambda table: table
    settings: Callable[[Recipe], Any] = lambda recipe: recipe.settings


def vary(tables: Tables, settings: SensitivitySettings, context: Context) -> Result:
    curve = recipe_of(tables["curve"])
    if not (usual := curve.result.values["s_msy"]):
        raise FishwheelError("The Ricker analysis has no S_MSY to vary.")
    forecast = recipe_of(tables["forecast"]) if "forecast" in tables else None
    trials = [*_of_tables(curve, settings), *_of_settings(curve, settings)]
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
    result = _result(rows, usual, context.stock, bool(forecast))
    return replace(result, messages=messages).noting(correction_note(curve.settings.bias_correction))


def _again(recipe: Recipe, trial: _Trial, done: dict[int, Result]) -> Result:
    def fresh(table: Table) -> Table:
        if table.recipe and (result := _again(table.recipe, trial, done)) is not table.recipe.result:
            table = result.tables[table.output]
        return trial.table(table)

    if id(recipe) not in done:
        given = {name: tuple(map(fresh, own)) for name, own in recipe.given.items()}
        settings = trial.settings(recipe)
        same = all(new is old for name in given for new, old in zip(given[name], recipe.given[name], strict=True))
        done[id(recipe)] = recipe.result if same and settings is recipe.settings else recipe.run_again(given, settings)
    return done[id(recipe)]


def _upstream(recipe: Recipe) -> Iterator[Table]:
    for table in (table for own in recipe.given.values() for table in own):
        yield from _upstream(table.recipe) if table.recipe else ()
        yield table


def _of_tables(curve: Recipe, settings: SensitivitySettings) -> Iterator[_Trial]:
    found = {table.title: table for table in _upstream(curve) if table.title and any(map(table.has, _SCALED))}
    cases = settings.tables
    if not cases and not settings.settings:
        cases = tuple((title, _ALL, 0.8, 1.25) for title, table in found.items() if not table.recipe)
    require_known((case[0] for case in cases), list(found), "“Multiply data”")
    for title, which, low, high in cases:
        chosen = _chooser(which)
        if not any(map(chosen, found[title])):
            raise FishwheelError(f"{title} has no rows for “{which}”. Write all, or a name and years: Weir: 1990-1995.")
        for factor in np.linspace(low, high, settings.points).tolist():
            name = title if which.lower() == _ALL else which if ":" in which else f"{title}, {which}"
            yield _Trial(name, f"× {factor:.3g}", partial(_scaled, title, chosen, factor))


def _chooser(which: str) -> Callable[[Row], bool]:
    name, _, text = which.rpartition(":")
    try:
        years = fields.Wholes().read(text)
    except ValueError:
        name, years = "" if which.lower() == _ALL else which, ()

    def chosen(row: Row) -> bool:
        values = {key: row[key] for key in row.table.values}
        year = values.get("year") or values.get("brood_year") or getattr(values.get("date"), "year", None)
        named = not name or name.strip() in (values.get(key) for key in ("site", "fishery", "stock", "rating", "group"))
        return named and (not years or year in years)

    return chosen


def _scaled(title: str, chosen: Callable[[Row], bool], factor: float, table: Table) -> Table:
    if table.title != title or not (column := next(filter(table.has, _SCALED), None)):
        return table
    rows = [chosen(row) and row[column] is not None for row in table]
    added = [row[column] * (factor - 1) if own else 0 for row, own in zip(table, rows, strict=True)]
    # More spawners with the same catch make a larger run.
    moved = {column, *["run"] * (table.kind is RUNS and "run" in table.values)}
    values = {
        name: tuple(value and value + more for value, more in zip(table[name], added, strict=True)) for name in moved
    }
    return replace(table, values={**table.values, **values})


def _of_settings(curve: Recipe, settings: SensitivitySettings) -> Iterator[_Trial]:
    methods = {recipe.method for recipe in (curve, *(table.recipe for table in _upstream(curve))) if recipe}
    for method_name, name, low, high in settings.settings:
        method = next((m for m in methods if method_name.lower() in (m.name, m.title.lower())), None)
        if method is None:
            known = listed(sorted(m.title for m in methods), "or", most=20)
            raise FishwheelError(f"“Vary settings” names {method_name}, which is not upstream. Choose {known}.")
        item = next((s for s in method.described.values() if name.lower() in (s.name, s.label.lower())), None)
        if item is None:
            known = listed((s.label for s in method.described.values()), "or", most=30)
            raise FishwheelError(f"{method.title} has no setting “{name}”. Choose {known}.")
        values = [item.read(low), item.read(high)]
        if isinstance(item.field, fields.Number):
            spread = np.linspace(values[0], values[1], settings.points)
            values = list(dict.fromkeys((spread.round() if item.field.whole else spread).tolist()))
        for value in values:
            change = partial(_changed, method, {item.name: item.to_json(value)})
            yield _Trial(item.label, item.show(value), settings=change)


def _changed(method: Method[Any], changes: dict[str, Any], recipe: Recipe) -> Any:
    return updated(recipe.settings, changes) if recipe.method is method else recipe.settings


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
)
