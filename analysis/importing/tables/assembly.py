"""Putting a frame's columns into tables of declared kinds."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from string import ascii_uppercase, digits
from typing import Any

from analysis.core.columns import PLAIN, Column, Kind
from analysis.core.origins import ChainedOrigins, Origin
from analysis.core.table import Table
from analysis.core.units import Unit
from analysis.core.words import listed, slug, unused
from analysis.importing.cells.vocabulary import CLOCK, DERIVED, KEYS, TOTAL, UNKNOWN, YEARS, text_of, words_of
from analysis.importing.meaning.entries import CellOrigins, Entries
from analysis.importing.meaning.series import Frame, Series, without_unit
from analysis.importing.sheet import Grid, column_letter

Filling = Series | Sequence[Any] | None
_READ_INTO_NAMES = ("species", "age", "freshwater_age", "ocean_age")


def tabled(kind: Kind, columns: Mapping[str, Filling]) -> Table:
    """A table of the columns that are present, in the kind's own order."""
    present = {name: _entries(found) for name, found in columns.items() if found is not None}
    declared = [column.name for column in kind.columns if column.name in present]
    last = [name for name in declared if name in ("recruits", "note")] if kind.family else []
    members = kind.family.in_order(present) if kind.family else []
    names = [*(name for name in declared if name not in last), *members, *last]
    return Table.of_traced(kind.pick(*names), [_traced(present[name]) for name in names], kind)


def _entries(found: Series | Sequence[Any]) -> Entries:
    return found.entries if isinstance(found, Series) else Entries.of(found)


def _traced(entries: Entries) -> tuple[list[Any], Sequence[Origin | None]]:
    return entries.values, tuple(entries.origins) if isinstance(entries.origins, list) else entries.origins


def stacked(kind: Kind, parts: Sequence[Mapping[str, Filling]]) -> Table:
    """One table from several sets of columns, such as one for each site."""
    return Table.stack([tabled(kind, part) for part in parts])


def repeated(frame: Frame, value: Any) -> Entries | None:
    return Entries([value] * frame.length, (None,) * frame.length) if value else None


def labels_of(columns: Sequence[Series]) -> list[str]:
    """Each column's heading as the name of a site or fishery, as short as keeps it apart from the others."""
    forms = [[without_unit(text) for text in (h.text, h.own, h.whole)] for h in (own.heading for own in columns)]
    uses = Counter(pair for names in forms for pair in enumerate(names))
    labels = []
    for series, names in zip(columns, forms, strict=True):
        bare = words_of(series.heading.text) in ("harvest", "catch", "count", "counts", "total", "escapement", "index")
        apart = (
            name
            for level, name in enumerate(names)
            if name and uses[level, name] == 1 and not (bare and level == 0 and series.heading.above)
        )
        labels.append(next(apart, f"{names[-1]} ({column_letter(series.heading.column)})".strip()))
    return labels


def joined(*columns: Filling) -> Entries | None:
    """Names made of several parts, such as a stream and a species. They keep the origins of the first."""
    present = [_entries(found) for found in columns if found is not None]
    if len(present) <= 1:
        return next(iter(present), None)
    rows = list(zip(*(entries.values for entries in present), strict=True))
    names = {row: ", ".join(filter(None, map(text_of, row))) for row in set(rows)}
    return present[0].with_values(list(map(names.__getitem__, rows)))


def names_in(frame: Frame, *roles: str) -> Entries | None:
    """The rows' site or stock, with the species added if there is more than one."""
    species = frame.first("species")
    several = species if species and len(set(species.values) - {None}) > 1 else None
    return joined(frame.first(*roles), several)


def plain_table(series: Sequence[Series]) -> Table:
    columns, names = list[Column](), set[str]()
    for one in series:
        label = one.heading.whole or ("Year" if one.role in YEARS else f"Column {column_letter(one.heading.column)}")
        key = one.role if one.role in YEARS else slug(label).replace("-", "_")
        present = set(map(type, one.values)) - {type(None)}
        numeric = all(issubclass(own, int | float) for own in present)
        unit = Unit.TEXT if not numeric else Unit.YEAR if one.role in YEARS else Unit.AMOUNT
        if present and all(hasattr(own, "year") for own in present):
            unit = Unit.DATE
        columns.append(Column(unused(key, names, "_"), label, unit, signed=True))
        names.add(columns[-1].name)
    return Table.of_traced(columns, [_traced(one.entries) for one in series], PLAIN)


def leftovers(frame: Frame, tables: list[Table]) -> list[Table]:
    """Whatever columns no table took, kept beside their years so that nothing is lost."""
    taken, others = Taken(frame.block.grid, (column for table in tables for column in table.origins.values())), []
    for series in list(frame.series):
        if series.filled and series.role not in (*KEYS, *_READ_INTO_NAMES) and not taken.has(series):
            if series.role in (DERIVED, TOTAL, "month", "day", "week", CLOCK):
                frame.drop(series, "worked out from other columns" if series.role in (DERIVED, TOTAL) else "not needed")
            else:
                series.role = UNKNOWN
                others.append(series)
    if numbers := [f"“{own.heading.whole}”" for own in others if own.heading.text and any(own.numbers)]:
        frame.findings.note(f"Kept as plain columns, which no analysis uses: {listed(numbers)}.")
    keys = [frame.first("date") or frame.first(*KEYS), frame.first("stock", "site")]
    return [plain_table([*filter(None, keys), *others])] if others else []


class Taken:
    """The cells that some table has taken. A whole column that was taken as it stands is not gone through."""

    def __init__(self, grid: Grid, columns: Iterable[Sequence[Origin | None]]) -> None:
        self._grid, self._whole, self._cells = grid, set[int](), set[str]()
        for origins in columns:
            self._add(origins)
        self._lines = {self._line(cell) for cell in self._cells}

    def has(self, series: Series) -> bool:
        entries = series.entries
        if series.heading.column in self._whole and (
            isinstance(entries.origins, CellOrigins) or series.role != UNKNOWN
        ):
            return True
        if isinstance(entries.origins, CellOrigins) and self._line(entries.origins.at(0).cell) not in self._lines:
            return False
        cells = [entry.origin.cell for entry in entries if entry.origin and entry.value is not None]
        return not cells or not self._cells.isdisjoint(cells)

    def _add(self, origins: Sequence[Origin | None]) -> None:
        if isinstance(origins, CellOrigins):
            self._whole.add(origins.column)
        elif isinstance(origins, ChainedOrigins):
            for part in origins.parts:
                self._add(part)
        else:
            self._cells.update(origin.cell for origin in origins if origin)

    def _line(self, cell: str) -> str:
        return cell.lstrip(ascii_uppercase) if self._grid.across else cell.rstrip(digits)
