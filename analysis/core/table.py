"""An immutable tidy table whose values know their origins."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import NoneType
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.core.columns import PLAIN, Column, Kind
from analysis.core.messages import Message
from analysis.core.origins import ChainedOrigins, Origin, Traced, origins_at
from analysis.core.units import FRACTIONAL, NO_YEAR, Unit, Value, coerce, show

if TYPE_CHECKING:
    import pandas as pd

_serials = itertools.count()


@dataclass(frozen=True)
class Table:
    """Values are held by column, with None for a blank. Every change returns a new table, so a worker thread
    and the undo stack can both keep the old one."""

    kind: Kind
    columns: tuple[Column, ...]
    values: Mapping[str, tuple[Value, ...]]
    origins: Mapping[str, Sequence[Origin | None]] = field(compare=False, repr=False)
    title: str = ""
    """A short name, for a list."""
    caption: str = ""
    notes: tuple[str, ...] = ()
    summarised: bool = False
    """Whether a report ends the table with its average, minimum and maximum."""
    row_units: tuple[Unit, ...] = ()
    """For a table of mixed quantities: the unit of each row's numbers."""
    cautions: tuple[Message, ...] = field(default=(), compare=False, repr=False)
    """The doubts about its values, which whatever reads them inherits."""
    made_from: tuple["Table", ...] = field(default=(), compare=False, repr=False)
    """For a result, the tables that its analysis read."""
    recipe: Any = field(default=None, compare=False, repr=False)
    output: str = field(default="", compare=False, repr=False)
    """For a result, the `Recipe` that makes it again, and its name among that recipe's tables. A recipe holds tables
    in its turn, so its type cannot be named here."""
    whole: "Table | None" = field(default=None, compare=False, repr=False)
    narrowing: Any = field(default=None, compare=False, repr=False)
    """For one stock's part of a table: that table, and the `Narrowing` that cut the part from it."""
    serial: int = field(default_factory=lambda: next(_serials), init=False, compare=False, repr=False)
    """Differs between any two tables, and so tells a study that an input changed."""

    @classmethod
    def build(
        cls, columns: Iterable[Column], rows: Iterable[Mapping[str, Any]], kind: Kind = PLAIN, **details: Any
    ) -> "Table":
        """A table from rows whose entries are bare values, `Traced` values, or cells of other tables."""
        columns, rows = tuple(columns), list(rows)
        values, origins = {}, {}
        for column in columns:
            name, traced = column.name, (Cell, Traced)
            entries: list[Any] = [row.get(name) for row in rows]
            values[name] = _coerced([own.value if type(own) in traced else own for own in entries], column.unit)
            origins[name] = tuple([own.origin if type(own) in traced else None for own in entries])
        return cls(kind, columns, values, origins, **details)

    @classmethod
    def from_columns(
        cls, columns: Sequence[Column], entries: Sequence[Iterable[Any]], kind: Kind = PLAIN, **details: Any
    ) -> "Table":
        """A table from one sequence of entries for each column."""
        names = [column.name for column in columns]
        rows = (dict(zip(names, row, strict=True)) for row in zip(*entries, strict=True))
        return cls.build(columns, rows, kind, **details)

    @classmethod
    def of_traced(
        cls, columns: Sequence[Column], traced: Sequence[tuple[Sequence[Any], Sequence[Origin | None]]], kind: Kind
    ) -> "Table":
        """For long columns, each given as its values and their origins."""
        pairs = list(zip(columns, traced, strict=True))
        values = {column.name: _coerced(own, column.unit) for column, (own, _) in pairs}
        return cls(kind, tuple(columns), values, {column.name: origins for column, (_, origins) in pairs})

    @classmethod
    def of_values(cls, kind: Kind, values: Mapping[str, Sequence[Value]]) -> "Table":
        """For thousands of rows that are already of the right types and have no origins."""
        columns = tuple(column for column in kind.columns if column.name in values)
        held = {column.name: tuple(values[column.name]) for column in columns}
        return cls(kind, columns, held, {name: (None,) * len(own) for name, own in held.items()})

    @classmethod
    def stack(cls, tables: Sequence["Table"]) -> "Table":
        """The rows of several tables of one kind, one under another, in the columns that the kind declares."""
        if len(tables) == 1:
            return tables[0]
        kind, present = tables[0].kind, {name for table in tables for name in table.values}
        members = kind.family.in_order(present) if kind.family else []
        columns = kind.pick(*(column.name for column in kind.columns if column.name in present), *members)
        values, origins = {}, dict[str, Sequence[Origin | None]]()
        for name in (column.name for column in columns):
            values[name] = tuple(itertools.chain.from_iterable(table[name] for table in tables))
            origins[name] = ChainedOrigins([table.origins.get(name) or (None,) * len(table) for table in tables])
        cautions = tuple(sorted((own for table in tables for own in table.cautions), key=lambda own: own.statement))
        return cls(kind, tuple(columns), values, origins, cautions=cautions, made_from=tuple(tables))

    def __len__(self) -> int:
        return len(self.values[self.columns[0].name]) if self.columns else 0

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, index) for index in range(len(self)))

    def __getitem__(self, name: str) -> tuple[Any, ...]:
        """A column's values. One that the kind allows and this table lacks is all blank."""
        if name not in self.values and self.kind.declares(name):
            return (None,) * len(self)
        return self.values[name]

    def column(self, name: str) -> Column:
        return next((column for column in self.columns if column.name == name), None) or self.kind[name]

    def has(self, name: str) -> bool:
        return any(value is not None for value in self.values.get(name, ()))

    def numbers(self, name: str) -> NDArray[np.float64]:
        """A column as floats, with NaN for a blank."""
        return np.array(self[name], dtype=float)

    def distinct(self, name: str) -> list[Any]:
        return sorted(set(self.values.get(name, ())) - {None}, key=sort_key)

    @property
    def years(self) -> list[int]:
        """The years the table has rows for, whatever column holds them."""
        for name in ("year", "brood_year"):
            if name in self.values:
                return [year for year in self.distinct(name) if isinstance(year, int)]
        return sorted({day.year for day in self.distinct("date") if hasattr(day, "year")} - {NO_YEAR})

    def take(self, indices: Iterable[int]) -> "Table":
        chosen = list(indices)
        return replace(
            self,
            values={name: tuple(map(column.__getitem__, chosen)) for name, column in self.values.items()},
            origins={name: origins_at(column, chosen) for name, column in self.origins.items()},
        )

    def where(self, name: str, value: Value) -> "Table":
        return self.take(index for index, entry in enumerate(self[name]) if entry == value)

    def in_key_order(self, *names: str) -> "Table":
        keys = [self.values[name] for name in names or self.kind.key or self.values if name in self.values]
        places = list(map(_sortable, keys))
        return self.take(np.lexsort(places[::-1]).tolist() if places else range(len(self)))

    def with_values(self, changes: Mapping[tuple[int, str], Any], reason: str = "") -> "Table":
        """The table after typing into cells, given as {(row, column): value}. Rows past the end are added."""
        length = max([len(self), *(row + 1 for row, _ in changes)])
        padding = [None] * (length - len(self))
        values = {name: [*column, *padding] for name, column in self.values.items()}
        origins = {name: [*column, *padding] for name, column in self.origins.items()}
        for (row, name), value in changes.items():
            values[name][row] = coerce(value, self.column(name).unit)
            was = origins[name][row] or Origin("typed")
            origins[name][row] = Origin("typed", reason, was.file, was.sheet, was.cell)
        return replace(
            self,
            values={name: tuple(column) for name, column in values.items()},
            origins={name: tuple(column) for name, column in origins.items()},
        )

    def with_column(self, column: Column) -> "Table":
        blank = (None,) * len(self)
        return replace(
            self,
            columns=(*self.columns, column),
            values={**self.values, column.name: blank},
            origins={**self.origins, column.name: blank},
        )

    def records(self) -> list[dict[str, Value]]:
        return [dict(zip(self.values, row, strict=True)) for row in zip(*self.values.values(), strict=True)]

    def to_frame(self) -> "pd.DataFrame":
        """The values as a pandas frame, with a missing value for each blank."""
        import pandas as pd  # a third of a second that the window's own work does not need

        return pd.DataFrame({name: list(column) for name, column in self.values.items()})


class Row:
    __slots__ = ("index", "table")

    def __init__(self, table: Table, index: int) -> None:
        self.table = table
        self.index = index

    def __getitem__(self, name: str) -> Any:
        return (self.table.values.get(name) or self.table[name])[self.index]

    def cell(self, name: str) -> "Cell":
        return Cell(self.table, self.index, name)

    def cells(self) -> dict[str, "Cell"]:
        return {name: Cell(self.table, self.index, name) for name in self.table.values}

    @property
    def label(self) -> str:
        """What sets the row apart, such as `Tubutulik 11 Jul 1984`."""
        keys = [self.cell(name) for name in self.table.kind.key or ("year", "brood_year")]
        label = " ".join(cell.text for cell in keys if cell.name in self.table.values and cell.value is not None)
        first = self.table.columns[0]
        return label or (first.unit is Unit.TEXT and self[first.name]) or ""


class Cell(NamedTuple):
    table: Table
    row: int
    name: str

    @property
    def value(self) -> Any:
        table, row, name = self
        return (table.values.get(name) or table[name])[row]

    @property
    def origin(self) -> Origin | None:
        origins = self.table.origins.get(self.name)
        return origins[self.row] if origins else None

    @property
    def parents(self) -> tuple["Cell", ...]:
        """The cells that it was worked out from."""
        return self.origin.parents if self.origin else ()

    @property
    def marks(self) -> tuple[str, ...]:
        """A blank has none, whatever it was to be worked out from."""
        return origin.marks if (origin := self.origin) and self.value is not None else ()

    @property
    def unit(self) -> Unit:
        unit = self.table.column(self.name).unit
        return self.table.row_units[self.row] if self.table.row_units and unit.numeric else unit

    @property
    def text(self) -> str:
        return "" if self.value is None and self.unit is Unit.TEXT else show(self.value, self.unit)

    @property
    def label(self) -> str:
        return ", ".join(filter(None, (self.table.column(self.name).label, Row(self.table, self.row).label)))

    @property
    def place(self) -> str:
        """Where to find the value, for a message: its workbook cell, or else its table and row."""
        origin = self.origin
        if origin and origin.how == "observed":
            return origin.place
        return f"{self.table.title or self.table.kind.title}, row {self.row + 1}"


def _coerced(values: Sequence[Any], unit: Unit) -> tuple[Value, ...]:
    """Each distinct value is worked out once. True would pass for 1 among them, so a column with one is not."""
    types = set(map(type, values))
    if types <= {float, NoneType} and unit in FRACTIONAL and math.isfinite(sum(filter(None, values))):
        return tuple(values)
    if types <= {int, NoneType} and unit in (Unit.YEAR, Unit.WHOLE):
        return tuple(values)
    if not types.isdisjoint((bool, np.bool_, np.ndarray)):
        return tuple(coerce(value, unit) for value in values)
    return tuple(map({value: coerce(value, unit) for value in set(values)}.__getitem__, values))


def _sortable(values: tuple[Value, ...]) -> Sequence[Any]:
    """Numbers sort as they are. Other long columns hold few distinct values, so the rows go by the ranks of those."""
    if set(map(type, values)) == {float}:
        return values
    ranks = {value: at for at, value in enumerate(sorted(set(values), key=sort_key))}
    return list(map(ranks.__getitem__, values))


def sort_key(value: Value) -> tuple[str, Any]:
    """A sort key that tolerates blanks and stray text."""
    if value is None:
        return "", ""
    return ("number" if isinstance(value, int | float) else type(value).__name__), value
