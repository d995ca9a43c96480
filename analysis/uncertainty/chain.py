"""Redrawing a table: its own errors, and those of every table that it was made from, all replicates at once."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from analysis.core import kinds
from analysis.core.errors import FishwheelError
from analysis.core.method import Recipe
from analysis.core.progress import Progress
from analysis.core.table import Cell, Row, Table
from analysis.uncertainty.errors import Array, Errors

Place = tuple[tuple[Any, ...], str]
Factors = dict[Place, Array]
"""Redrawn over original, by row key and column. NaN is a value that the replicate left blank."""
Rule = Callable[["Chain", Recipe, Table], Factors]
MEASURED = {
    kinds.COUNTS: ("count",),
    kinds.HARVEST: ("harvest",),
    kinds.VISIBILITY: ("visibility",),
    kinds.RUNS: ("escapement", "harvest"),
    kinds.RUNS_BY_AGE: ("escapement",),
}
_RERUN = (kinds.COUNTS, kinds.HARVEST)


def place(row: Row, column: str) -> Place:
    return tuple(row[name] for name in row.table.kind.key), column


class Chain:
    def __init__(self, errors: Errors, rules: Mapping[str, Rule], progress: Progress, kept: dict[Any, Any]) -> None:
        self.errors, self.progress, self._rules = errors, progress, rules
        self.kept = kept
        """What the first pass, which has every source on, leaves for the others."""
        self._found: dict[int, Factors] = {}

    def of(self, table: Table) -> Factors:
        if table.serial not in self._found:
            self.progress.update(0)
            if table.recipe is None:
                self._found[table.serial] = self._imported(table)
            else:
                rule = self._rules.get(table.recipe.method.name, Chain._rerun)
                self._found[table.serial] = rule(self, table.recipe, table)
        return self._found[table.serial]

    def input(self, recipe: Recipe, name: str) -> Factors:
        return {at: own for table in recipe.given.get(name, ()) for at, own in self.of(table).items()}

    def at(self, factors: Factors, cell: Cell) -> Array:
        return factors.get(place(Row(cell.table, cell.row), cell.name), self.errors.ones())

    def _imported(self, table: Table) -> Factors:
        found = {}
        for column in filter(table.has, MEASURED.get(table.kind, ())):
            name = table.title or table.kind.title
            several = len(MEASURED[table.kind]) > 1
            source = self.errors.source(f"{name}, {column}" if several else name, "The table's SEs or CVs")
            for row in (row for row in table if row[column]):
                found[place(row, column)] = self.errors.factor(source, place(row, column), reported_cv(row, column))
        return found

    def _rerun(self, recipe: Recipe, table: Table) -> Factors:
        """For a method with no rule: run it again on each replicate of its annual inputs, then add whatever part of
        its own SE that leaves unexplained, independently for each value."""
        inputs = [own for tables in recipe.given.values() for own in tables if own.kind in _RERUN]
        varied = {own.serial: found for own in inputs if any(map(np.ptp, (found := self.of(own)).values()))}
        rows = [(row, column) for column in MEASURED.get(table.kind, ()) for row in table if row[column]]
        found = {place(row, column): self.errors.ones() for row, column in rows}
        for replicate in range(self.errors.size if varied else 0):
            self.progress.update(0, f"{recipe.method.title}, replicate {replicate + 1:,}")
            again = _run_again(recipe, table.output, varied, replicate)
            for row, column in rows:
                key, _ = at = place(row, column)
                value = again[key][column] if key in again else None
                found[at][replicate] = np.nan if value is None else value / row[column]
        source = self.errors.source(recipe.method.title, "The SEs that it reports")
        for row, column in rows:
            at, cv = place(row, column), reported_cv(row, column)
            known = found[at][np.isfinite(found[at])]
            carried = self.kept.setdefault((table.serial, at), known.var() if len(known) else 0)
            if cv is not None or not carried:
                rest = None if cv is None else max(cv**2 - carried, 0) ** 0.5
                found[at] = found[at] * self.errors.factor(source, (table.serial, at), rest)
        return found


def reported_cv(row: Row, column: str) -> float | None:
    values = row.table.values
    if f"{column}_cv" in values:
        return row[f"{column}_cv"]
    name = "se" if row.table.kind in _RERUN else f"{column}_se"
    return row[name] / row[column] if name in values and row[name] is not None and row[column] else None


def redrawn(table: Table, factors: Factors, replicate: int) -> Table:
    """One replicate as a table. Origins are kept, because methods treat filled values differently."""
    values = dict(table.values)
    for column in {column for _, column in factors} & set(values):
        drawn = (
            row[column] * factors[place(row, column)][replicate] if place(row, column) in factors else row[column]
            for row in table
        )
        values[column] = tuple(None if value is None or np.isnan(value) else float(value) for value in drawn)
    return Table(table.kind, table.columns, values, table.origins, table.title)


def _run_again(recipe: Recipe, output: str, varied: Mapping[int, Factors], replicate: int) -> dict[Any, Row]:
    given = {
        name: [redrawn(own, varied[own.serial], replicate) if own.serial in varied else own for own in tables]
        for name, tables in recipe.given.items()
    }
    try:
        table = recipe.run_again(given).tables[output]
    except FishwheelError:
        return {}
    return {place(row, "")[0]: row for row in table}
