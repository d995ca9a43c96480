"""The changes that a sensitivity analysis can try: which tables and settings lie upstream, and how each is varied."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.kinds import RUNS
from analysis.core.method import Method, Recipe, require_known
from analysis.core.settings import Setting, updated
from analysis.core.table import Row, Table
from analysis.core.words import caption, listed, spans

_SCALED = ("count", "escapement", "spawners", "harvest", "catch", "visibility", "recaptured", "stream_life", "run")
_NAMING = ("site", "fishery", "stock", "rating", "group")


class Trial(NamedTuple):
    """One change, as functions that leave every other table and recipe alone."""

    assumption: str
    value: str
    table: Callable[[Table], Table] = lambda table: table
    settings: Callable[[Recipe], Any] = lambda recipe: recipe.settings


def _upstream(tables: Iterable[Table]) -> Iterator[Table]:
    for table in tables:
        yield from _upstream(own for given in table.recipe.given.values() for own in given) if table.recipe else ()
        yield table


def scalable_tables(fits: list[Table]) -> dict[str, Table]:
    found = (table for table in _upstream(fits) if not any(table is fit for fit in fits))
    return {table.title: table for table in found if table.title and any(map(table.has, _SCALED))}


def row_names(fits: list[Table]) -> list[str]:
    tables = scalable_tables(fits).values()
    return sorted({name for table in tables for key in _NAMING if key in table.values for name in table.distinct(key)})


def variable_settings(fits: list[Table]) -> dict[str, tuple[Method[Any], Setting]]:
    methods = dict.fromkeys(table.recipe.method for table in _upstream(fits) if table.recipe)
    return {
        f"{method.title}: {item.label}": (method, item)
        for method in methods
        for item in method.described.values()
        if not isinstance(item.field, fields.Rows) and item.name not in ("draws", "level", "shown_year", "name")
    }


def table_trials(
    fit: Table, cases: Iterable[tuple[str, str, tuple[int, ...], float, float]], points: int
) -> Iterator[Trial]:
    found = scalable_tables([fit])
    for title, name, years, low, high in cases:
        require_known([title], list(found), "“Multiply data”")
        chosen, words = partial(_is_chosen, name, years), caption(title, name, spans(years))
        if not any(map(chosen, found[title])):
            raise FishwheelError(f"{title} has no rows for “{caption(name, spans(years))}”.")
        for factor in np.linspace(low, high, points).tolist():
            yield Trial(words, f"× {factor:.3g}", partial(_scaled, title, chosen, factor))


def _is_chosen(name: str, years: tuple[int, ...], row: Row) -> bool:
    values = {key: row[key] for key in row.table.values}
    year = values.get("year") or values.get("brood_year") or getattr(values.get("date"), "year", None)
    return (not name or name in map(values.get, _NAMING)) and (not years or year in years)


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


def setting_trials(fit: Table, cases: Iterable[tuple[str, str, str]], points: int) -> Iterator[Trial]:
    offered = variable_settings([fit])
    known = {label.lower(): pair for label, pair in offered.items()}
    known |= {f"{method.name}: {item.name}": (method, item) for method, item in offered.values()}
    for name, low, high in cases:
        if name.lower() not in known:
            choices = listed((f"“{label}”" for label in offered), "or", most=60)
            raise FishwheelError(f"“Vary settings” names “{name}”, which is not upstream. Choose {choices}.")
        method, item = known[name.lower()]
        values = [item.read(low), item.read(high)]
        if isinstance(item.field, fields.Number):
            spread = np.linspace(values[0], values[1], points)
            values = list(dict.fromkeys((spread.round() if item.field.whole else spread).tolist()))
        for value in values:
            yield Trial(
                item.label, item.show(value), settings=partial(_changed, method, {item.name: item.to_json(value)})
            )


def _changed(method: Method[Any], changes: dict[str, Any], recipe: Recipe) -> Any:
    return updated(recipe.settings, changes) if recipe.method is method else recipe.settings
