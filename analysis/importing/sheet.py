"""A sheet's cells, whatever file they came from. Rows and columns count from 0."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from openpyxl.utils import column_index_from_string, get_column_letter

from analysis.core.errors import FishwheelError

Position = tuple[int, int]
_CORNER = r"\$?([A-Z]{1,3})\$?([1-9]\d{0,6})"


class Fault(str):
    """What a cell shows in place of a value, such as #DIV/0!."""


UNCALCULATED = Fault("a formula that was never calculated")


def column_letter(column: int) -> str:
    return get_column_letter(column + 1)


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, text: str) -> "Area":
        match = re.fullmatch(f"{_CORNER}(?::{_CORNER})?", text.strip().upper())
        if not match:
            raise FishwheelError(f"“{text}” is not a range of cells. Write it like A1:G40.")
        rows = sorted(int(row) - 1 for row in (match[2], match[4] or match[2]))
        columns = sorted(column_index_from_string(letters) - 1 for letters in (match[1], match[3] or match[1]))
        return cls(rows[0], columns[0], rows[1], columns[1])

    def __str__(self) -> str:
        first, last = f"{column_letter(self.left)}{self.top + 1}", f"{column_letter(self.right)}{self.bottom + 1}"
        return first if first == last else f"{first}:{last}"

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    @property
    def flipped(self) -> "Area":
        return Area(self.left, self.top, self.right, self.bottom)

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def overlaps(self, other: "Area") -> bool:
        return not (
            other.bottom < self.top or other.top > self.bottom or other.right < self.left or other.left > self.right
        )


@dataclass(eq=False)
class Sheet:
    file: str
    name: str
    """Empty for a text file."""
    cells: dict[Position, Any] = field(default_factory=dict)
    """Only the cells that hold something."""
    merged: list[Area] = field(default_factory=list)
    bold: set[Position] = field(default_factory=set)
    fills: dict[Position, str] = field(default_factory=dict)
    """Background colours, as #rrggbb."""
    semicolons: bool = False
    """Whether fields were separated by semicolons, which goes with decimal commas."""
    hidden: bool = False
    cautions: list[str] = field(default_factory=list)

    def put(self, row: int, column: int, value: Any) -> None:
        if isinstance(value, str) and not isinstance(value, Fault):
            value = value.strip("\ufeff\u200b").strip() or None
        if value is not None:
            self.cells[row, column] = value


class Grid:
    """A sheet, or part of one, as the search for tables sees it.

    Turned `across`, its rows are the sheet's columns, so that one set of rules serves years down and years across.
    """

    def __init__(self, sheet: Sheet, within: Area | None = None, across: bool = False) -> None:
        self.sheet, self.across = sheet, across
        cells = {at: value for at, value in sheet.cells.items() if within.holds(*at)} if within else sheet.cells
        self.cells = {(column, row): value for (row, column), value in cells.items()} if across else cells
        self.merged = [self.on_sheet(area) for area in sheet.merged]

    def get(self, row: int, column: int) -> Any:
        return self.cells.get((row, column))

    def row(self, row: int, columns: range) -> Iterator[tuple[int, Any]]:
        return ((column, self.cells[row, column]) for column in self.by_row.get(row, ()) if column in columns)

    def on_sheet(self, area: Area) -> Area:
        """An area of the grid as it lies on the sheet, or the reverse."""
        return area.flipped if self.across else area

    def address(self, row: int, column: int) -> str:
        return f"{column_letter(row)}{column + 1}" if self.across else f"{column_letter(column)}{row + 1}"

    def merge_at(self, row: int, column: int) -> Area | None:
        return next((area for area in self._merges_by_row.get(row, ()) if area.left <= column <= area.right), None)

    @cached_property
    def by_row(self) -> dict[int, list[int]]:
        return _index(sorted(self.cells))

    @cached_property
    def by_column(self) -> dict[int, list[int]]:
        return _index(sorted((column, row) for row, column in self.cells))

    @cached_property
    def _merges_by_row(self) -> dict[int, list[Area]]:
        found: dict[int, list[Area]] = {}
        last = max(self.by_row, default=0)
        for area in self.merged:
            for row in range(area.top, min(area.bottom, last) + 1):
                found.setdefault(row, []).append(area)
        return found


def _index(positions: list[Position]) -> dict[int, list[int]]:
    index: dict[int, list[int]] = {}
    for first, second in positions:
        index.setdefault(first, []).append(second)
    return index
