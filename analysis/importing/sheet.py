"""A sheet's cells, whatever file they came from. Rows and columns count from 0."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from openpyxl.utils import column_index_from_string, get_column_letter

from analysis.core.errors import FishwheelError
from analysis.importing.limits import require_room

Position = tuple[int, int]
_CORNER = r"\$?([A-Z]{1,3})\$?([1-9]\d{0,6})"
_ODD_SPACE, _UNSEEN = re.compile("[\u00a0\u2007\u2009\u202f]"), re.compile("[\ufeff\u200b\u00ad]")


class Fault(str):
    """What a cell shows in place of a value, such as #DIV/0!."""


UNCALCULATED = Fault("a formula that was never calculated")


def column_letter(column: int) -> str:
    return get_column_letter(column + 1)


def address(row: int, column: int) -> str:
    return f"{column_letter(column)}{row + 1}"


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
    columns: dict[int, list[Any]] = field(default_factory=dict)
    """Each column's values from the top, with None for a blank. A long export would not fit in memory cell by cell."""
    merged: list[Area] = field(default_factory=list)
    bold: set[Position] = field(default_factory=set)
    fills: dict[Position, str] = field(default_factory=dict)
    """Background colours, as #rrggbb."""
    shown_divided: set[Position] = field(default_factory=set)
    """Cells whose number format shows them in thousands or millions, while they hold the whole number."""
    padded_dashes: set[Position] = field(default_factory=set)
    """In a text file, dashes with the spaces around them that Excel's Accounting style gives a zero."""
    semicolons: bool = False
    """Whether fields were separated by semicolons, which goes with decimal commas."""
    hidden: bool = False
    cautions: list[str] = field(default_factory=list)
    _room: int = 0

    def put(self, row: int, column: int, value: Any) -> None:
        if (value := cleaned(value)) is not None:
            values = self.columns.setdefault(column, [])
            if row >= len(values):
                self._room += row + 1 - len(values)
                require_room(self._room, self.file, self.name, str(Area(row, column, row, column)))
                values += [None] * (row + 1 - len(values))
            values[row] = value

    def get(self, row: int, column: int) -> Any:
        values = self.columns.get(column, ())
        return values[row] if 0 <= row < len(values) else None

    @property
    def extent(self) -> Area:
        return Area(0, 0, max(map(len, self.columns.values()), default=1) - 1, max(self.columns, default=0))

    def filled(self, within: Area | None = None) -> Iterator[tuple[Position, Any]]:
        """The cells that hold something, column by column."""
        top, left, bottom, right = within or self.extent
        for column in sorted(at for at in self.columns if left <= at <= right):
            for row, value in enumerate(self.columns[column][top : bottom + 1], top):
                if value is not None:
                    yield (row, column), value


def cleaned(value: Any) -> Any:
    """Without the spaces and marks that cannot be seen, and would make one name two."""
    if not isinstance(value, str) or isinstance(value, Fault):
        return value
    if not value.isascii():
        value = _UNSEEN.sub("", _ODD_SPACE.sub(" ", value))
    return value.strip() or None


class Grid:
    """A sheet, or part of one, as the search for tables sees it.

    Turned `across`, its rows are the sheet's columns, so that one set of rules serves years down and years across.
    """

    def __init__(self, sheet: Sheet, within: Area | None = None, across: bool = False) -> None:
        self.sheet, self.across, self._within = sheet, across, within or sheet.extent
        self.merged = [self.on_sheet(area) for area in sheet.merged]

    def get(self, row: int, column: int) -> Any:
        if self.across:
            row, column = column, row
        top, left, bottom, right = self._within
        return self.sheet.get(row, column) if top <= row <= bottom and left <= column <= right else None

    def row(self, row: int, columns: range) -> Iterator[tuple[int, Any]]:
        return ((column, value) for column in columns if (value := self.get(row, column)) is not None)

    def column(self, column: int, rows: Sequence[int]) -> list[Any]:
        """Its values in these rows, which are in order."""
        values = self.sheet.columns.get(column, ())
        if self.across or not rows or rows[-1] >= len(values):
            return [self.get(row, column) for row in rows]
        if rows[-1] - rows[0] + 1 == len(rows):
            return list(values[rows[0] : rows[-1] + 1])
        return list(map(values.__getitem__, rows))

    def on_sheet(self, area: Area) -> Area:
        """An area of the grid as it lies on the sheet, or the reverse."""
        return area.flipped if self.across else area

    def position(self, row: int, column: int) -> Position:
        return (column, row) if self.across else (row, column)

    def address(self, row: int, column: int) -> str:
        return address(*self.position(row, column))

    def merge_at(self, row: int, column: int) -> Area | None:
        return next((area for area in self._merges_by_row.get(row, ()) if area.left <= column <= area.right), None)

    @cached_property
    def cells(self) -> dict[Position, Any]:
        return {self.position(*at): value for at, value in self.sheet.filled(self._within)}

    @cached_property
    def by_row(self) -> dict[int, list[int]]:
        return _index(sorted(self.cells))

    @cached_property
    def by_column(self) -> dict[int, list[int]]:
        return _index(sorted((column, row) for row, column in self.cells))

    @cached_property
    def _merges_by_row(self) -> dict[int, list[Area]]:
        found: dict[int, list[Area]] = {}
        last = self.on_sheet(self._within).bottom
        for area in self.merged:
            for row in range(area.top, min(area.bottom, last) + 1):
                found.setdefault(row, []).append(area)
        return found


def _index(positions: list[Position]) -> dict[int, list[int]]:
    index: dict[int, list[int]] = {}
    for first, second in positions:
        index.setdefault(first, []).append(second)
    return index
