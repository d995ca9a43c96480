"""Where a value came from: a workbook cell, the keyboard, or arithmetic on other values."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, NamedTuple

from analysis.core.units import Value

if TYPE_CHECKING:
    from analysis.core.table import Cell


class Origin(NamedTuple):
    how: Literal["observed", "typed", "calculated", "estimated"]
    note: str = ""
    """The reason for an edit, or the arithmetic of a result."""
    file: str = ""
    sheet: str = ""
    cell: str = ""
    marks: tuple[str, ...] = ()
    """The rules by which the value, or one it mainly rests on, was filled in. Each becomes a footnote."""
    parents: tuple["Cell", ...] = ()

    @property
    def place(self) -> str:
        sheet = f"sheet {self.sheet}" if self.sheet else ""
        return ", ".join(part for part in (self.file, sheet, self.cell and f"cell {self.cell}") if part)

    def describe(self) -> str:
        if self.how == "observed":
            return " ".join(filter(None, (f"Read from {self.place}.", self.note)))
        if self.how == "typed":
            was = f", in place of {self.place}" if self.cell else ""
            return f"Typed in{was}." + (f" Reason: {self.note}" if self.note else "")
        return " ".join(filter(None, (self.note, *self.marks)))


class Traced(NamedTuple):
    """A new value with its origin, ready to go in a table."""

    value: Value
    origin: Origin | None


def calculated(value: Value, working: str, parents: Iterable["Cell"], rests_on: Iterable["Cell"] = ()) -> Traced:
    """A value that follows from its parents. It carries on the footnotes of those it `rests_on`."""
    marks = tuple(dict.fromkeys(mark for cell in rests_on for mark in cell.marks))
    return Traced(value, Origin("calculated", working, marks=marks, parents=tuple(parents)))


def estimated(value: Value, rule: str, working: str, parents: Iterable["Cell"]) -> Traced:
    """A value that stands in for a missing observation. `rule` is its footnote."""
    return Traced(value, Origin("estimated", working, marks=(rule,), parents=tuple(parents)))
