"""A column's values with their origins. An origin is made only when it is wanted, since a long table has millions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from itertools import repeat
from operator import is_not
from typing import Any, overload

from analysis.core.origins import LazyOrigins, Origin, Traced, origins_at
from analysis.importing.sheet import Grid, address


class CellOrigins(LazyOrigins):
    """The cells of one column of a sheet."""

    def __init__(self, grid: Grid, column: int, rows: Sequence[int], notes: Mapping[int, str]) -> None:
        sheet = grid.sheet
        # The sheet itself is not held, or a study would keep every workbook that it was read from in memory.
        self._place, self.column, self._across = (sheet.file, sheet.name), column, grid.across
        self._rows, self._notes = rows, notes

    def __len__(self) -> int:
        return len(self._rows)

    def at(self, index: int) -> Origin:
        row = self._rows[index]
        cell = address(self.column, row) if self._across else address(row, self.column)
        return Origin("observed", self._notes.get(row, ""), *self._place, cell)

    def take(self, indices: Sequence[int]) -> "CellOrigins":
        taken = copy(self)
        taken._rows = list(map(self._rows.__getitem__, indices))
        return taken


class Entries(Sequence[Traced]):
    def __init__(self, values: list[Any], origins: Sequence[Origin | None]) -> None:
        self.values, self.origins = values, origins
        self._numbers: list[float | None] | None = None
        self._filled: int | None = None

    @classmethod
    def of(cls, entries: Iterable[Any]) -> "Entries":
        """From `Traced` values or bare ones."""
        if isinstance(entries, Entries):
            return entries
        pairs = [entry if isinstance(entry, Traced) else (entry, None) for entry in entries]
        return cls([value for value, _ in pairs], [origin for _, origin in pairs])

    @property
    def numbers(self) -> list[float | None]:
        if self._numbers is None:
            types = set(map(type, self.values)) - {type(None)}
            if types <= {int, float}:
                self._numbers = self.values
            elif types == {str}:
                self._numbers = [None] * len(self.values)
            else:
                self._numbers = [value if isinstance(value, int | float) else None for value in self.values]
        return self._numbers

    @property
    def filled(self) -> int:
        if self._filled is None:
            self._filled = sum(map(is_not, self.values, repeat(None)))
        return self._filled

    def take(self, indices: Sequence[int]) -> "Entries":
        return Entries(list(map(self.values.__getitem__, indices)), origins_at(self.origins, indices))

    def with_values(self, values: list[Any]) -> "Entries":
        """The same cells, read another way."""
        return Entries(values, list(self.origins) if isinstance(self.origins, list) else self.origins)

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Traced]:
        return map(Traced, self.values, self.origins)

    @overload
    def __getitem__(self, index: int) -> Traced: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Traced]: ...

    def __getitem__(self, index: int | slice) -> Traced | Sequence[Traced]:
        if isinstance(index, slice):
            return self.take(range(len(self))[index])
        return Traced(self.values[index], self.origins[index])

    def __setitem__(self, index: int, entry: Traced) -> None:
        if not isinstance(self.origins, list):
            self.origins = list(self.origins)
        self.values[index], self.origins[index] = entry
        self._numbers = self._filled = None
