"""Redrawing a table: its own errors, and those of every table that it was made from, all replicates at once."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from analysis.core import kinds
from analysis.core.method import Recipe
from analysis.core.progress import Progress
from analysis.core.table import Cell, Row, Table
from analysis.numerics.arrays import Array
from analysis.uncertainty.errors import Errors

Place = tuple[tuple[Any, ...], str]
Factors = dict[Place, Array]
"""Redrawn over original, by row key and column."""
Rule = Callable[["Chain", Recipe, Table], Factors]
MEASURED = {
    kinds.COUNTS: ("count",),
    kinds.HARVEST: ("harvest",),
    kinds.VISIBILITY: ("visibility",),
    kinds.RUNS: ("escapement", "harvest"),
    kinds.RUNS_BY_AGE: ("escapement",),
}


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
                rule = self._rules.get(table.recipe.method.name, Chain._independent)
                self._found[table.serial] = rule(self, table.recipe, table)
        return self._found[table.serial]

    def input(self, recipe: Recipe, name: str) -> Factors:
        return {at: own for table in recipe.given.get(name, ()) for at, own in self.of(table).items()}

    def at(self, factors: Factors, cell: Cell) -> Array:
        return factors.get(place(Row(cell.table, cell.row), cell.name), self.errors.ones())

    def fish(self, factors: Factors, cells: Sequence[Cell]) -> Array:
        """The sum of the cells, redrawn."""
        return sum((cell.value * self.at(factors, cell) for cell in cells), 0 * self.errors.ones())

    def mean_factor(self, factors: Factors, cells: Sequence[Cell]) -> Array:
        return self.fish(factors, cells) / sum(cell.value for cell in cells)

    def _imported(self, table: Table) -> Factors:
        found = {}
        for column in filter(table.has, MEASURED.get(table.kind, ())):
            name = table.title or table.kind.title
            several = len(MEASURED[table.kind]) > 1
            source = self.errors.source(f"{name}, {column}" if several else name, "The table's SEs or CVs")
            for row in (row for row in table if row[column]):
                found[place(row, column)] = self.errors.factor(source, place(row, column), reported_cv(row, column))
        return found

    def _independent(self, recipe: Recipe, table: Table) -> Factors:
        """For a method whose years are separate studies, such as a season's tagging or tower counts."""
        source = self.errors.source(recipe.method.title, "The SEs that it reports")
        return {
            place(row, "count"): self.errors.factor(source, (table.serial, row.index), reported_cv(row, "count"))
            for row in table
            if row["count"]
        }


def parents(cell: Cell) -> tuple[Cell, ...]:
    return cell.origin.parents if cell.origin else ()


def reported_cv(row: Row, column: str) -> float | None:
    values = row.table.values
    if f"{column}_cv" in values:
        return row[f"{column}_cv"]
    name = "se" if row.table.kind in (kinds.COUNTS, kinds.HARVEST) else f"{column}_se"
    return row[name] / row[column] if name in values and row[name] is not None and row[column] else None
