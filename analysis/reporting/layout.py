"""A table as a reader sees it: footnote letters from its values' origins, and summary rows."""

import re
import statistics
from dataclasses import dataclass
from typing import NamedTuple

from analysis.core.columns import Column
from analysis.core.table import Cell, Table
from analysis.core.units import MISSING, Unit, Value, show

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LETTERS = "abcdefghijklmnoprstuvwxyz"  # no q, which has no superscript form
_SUPERSCRIPT = str.maketrans(_LETTERS + ",", "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ˒")


class Entry(NamedTuple):
    value: Value
    unit: Unit
    letters: str = ""

    @property
    def text(self) -> str:
        return "" if self.value is None and self.unit is Unit.TEXT else show(self.value, self.unit)


@dataclass(frozen=True)
class Layout:
    headings: list[str]
    numeric: list[bool]
    """Which columns are right-aligned."""
    rows: list[list[Entry]]
    summary: list[list[Entry]]
    note: str
    footnotes: list[tuple[str, str]]


def lay_out(table: Table) -> Layout:
    columns, letters = shown_columns(table), footnote_letters(table)

    def entry(cell: Cell) -> Entry:
        return Entry(cell.value, cell.unit, ",".join(letters[mark] for mark in cell.marks))

    rows = [[entry(row.cell(column.name)) for column in columns] for row in table]
    summary = []
    if table.summarised and len(table) > 2:
        for label, summarise in (("Average", statistics.fmean), ("Minimum", min), ("Maximum", max)):
            summary.append([Entry(label, Unit.TEXT)])
            for column in columns[1:]:
                known = [value for value in table[column.name] if value is not None]
                wanted = known and column.unit in (Unit.FISH, Unit.PERCENT, Unit.RATIO, Unit.FACTOR)
                summary[-1].append(Entry(summarise(known), column.unit) if wanted else Entry(None, Unit.TEXT))
    dash = ["A dash means not known."] if any(cell.text == MISSING for row in rows for cell in row) else []
    return Layout(
        [column.label for column in columns],
        [column.unit.numeric and column.unit is not Unit.YEAR for column in columns],
        rows,
        summary,
        " ".join([*table.notes, *dash]),
        [(letter, mark) for mark, letter in letters.items()],
    )


def shown_columns(table: Table) -> list[Column]:
    """A site or stock that never changes is already in the caption."""
    return [c for c in table.columns if not (c.name in ("site", "stock") and len(set(table[c.name])) == 1)]


def raised(letters: str) -> str:
    """Footnote letters as superscripts, where text can have no formatting."""
    return letters.translate(_SUPERSCRIPT)


def footnote_letters(table: Table) -> dict[str, str]:
    """A letter for each rule by which values were filled, in reading order: a to z, then aa, bb…"""
    origins = (origin for row in zip(*table.origins.values(), strict=True) for origin in row if origin)
    marks = dict.fromkeys(mark for origin in origins for mark in origin.marks)
    return {mark: _LETTERS[index % len(_LETTERS)] * (index // len(_LETTERS) + 1) for index, mark in enumerate(marks)}


def printable(text: str) -> str:
    """Text without the control characters that XML cannot hold."""
    return _CONTROL.sub("\ufffd", text)
