"""Returns by year and total age: what a forecast learns from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.core.ages import total_age
from analysis.core.broods import as_broods
from analysis.core.composition import single_ages
from analysis.core.errors import FishwheelError
from analysis.core.result import Message
from analysis.core.table import Cell, Table

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Returns:
    first_year: int
    ages: tuple[int, ...]
    fish: Array
    """A row for each year of return from `first_year` and a column for each age; NaN where unknown."""

    @property
    def next_year(self) -> int:
        return self.first_year + len(self.fish)

    def at_age(self, age: int) -> Array:
        return self.fish[:, self.ages.index(age)]

    def before(self, year: int) -> "Returns":
        """What was known when `year` was forecast."""
        known = np.full((max(year - self.first_year, 0), len(self.ages)), np.nan)
        known[: len(self.fish)] = self.fish[: len(known)]
        return Returns(self.first_year, self.ages, known)

    def run(self, year: int, ages: tuple[int, ...]) -> float:
        """The total of these ages; NaN unless all are known."""
        if not self.first_year <= year < self.next_year:
            return np.nan
        return float(sum(self.at_age(age)[year - self.first_year] for age in ages))


@dataclass(frozen=True)
class ReturnData:
    returns: Returns
    cells: dict[tuple[int, int], list[Cell]]
    """The brood-table cells behind each (year, age)."""
    messages: list[Message]


def read_returns(table: Table, stock: str) -> ReturnData:
    broods = as_broods(table, stock)
    columns = single_ages(broods.table)
    if not columns:
        raise FishwheelError(f"{table.title or table.kind.title} has no returns by age to forecast from.")
    cells: dict[tuple[int, int], list[Cell]] = {}
    for row in broods.table:
        for column in columns:
            age = total_age(column) or 0
            cells.setdefault((row["brood_year"] + age, age), []).append(row.cell(column))
    # An age filled in to finish a brood has not returned, and must not pass for an observation.
    cells = {key: found for key, found in cells.items() if all(map(_returned, found))}
    if not cells:
        raise FishwheelError(f"{table.title or table.kind.title} has no returns by age to forecast from.")
    years, ages = [year for year, _ in cells], tuple(sorted({age for _, age in cells}))
    fish = np.full((max(years) - min(years) + 1, len(ages)), np.nan)
    for (year, age), found in cells.items():
        fish[year - min(years), ages.index(age)] = sum(cell.value for cell in found)
    return ReturnData(Returns(min(years), ages, fish), cells, broods.messages)


def _returned(cell: Cell) -> bool:
    return cell.value is not None and not (cell.origin and cell.origin.how == "estimated")
