"""A table as a Qt model: formatted, sortable, and marked where a value was filled, typed or is wrong."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QFont

from analysis.core.checks import Problem
from analysis.core.columns import Column
from analysis.core.table import Cell, Table, sort_key
from analysis.core.units import Unit, exact
from analysis.reporting.layout import footnote_letters, raised, shown_columns
from gui.theme import State, colour, icon, tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_TOP = QModelIndex()


class TableModel(QAbstractTableModel):
    typed = Signal(object)
    """{(row, column name): text}, in the table's own row numbers."""

    def __init__(self, editable: bool) -> None:
        super().__init__()
        self.editable = editable
        self.table = Table.build((), ())
        self.columns: Sequence[Column] = ()
        self.rows: list[int] = []
        """The table's row number at each position on screen."""
        self.letters: dict[str, str] = {}
        self._problems: dict[tuple[int | None, str | None], str] = {}

    def show_table(self, table: Table, problems: Sequence[Problem], same_table: bool) -> None:
        """With `same_table`, an edit leaves the rows in place and the selection alone."""
        columns = table.columns if self.editable else shown_columns(table)
        in_place = same_table and len(table) == len(self.table) and list(columns) == list(self.columns)
        if not in_place:
            self.beginResetModel()
            self.rows = list(range(len(table)))
        self.table, self.columns, self.letters = table, columns, footnote_letters(table)
        self._problems = {(problem.row, problem.column): problem.text for problem in problems}
        if not in_place:
            self.endResetModel()
        elif len(table):
            self.dataChanged.emit(self.index(0, 0), self.index(len(table) - 1, len(columns) - 1))

    def cell(self, index: Index) -> Cell:
        return Cell(self.table, self.rows[index.row()], self.columns[index.column()].name)

    def index_of(self, row: int, name: str) -> QModelIndex:
        return self.index(self.rows.index(row), [column.name for column in self.columns].index(name))

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable if self.editable else super().flags(index)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self.rows[section] + 1 if role == Role.DisplayRole else None
        column = self.columns[section]
        if role == Role.TextAlignmentRole:
            return _alignment(column.unit)
        return {Role.DisplayRole: heading(column), Role.ToolTipRole: tooltip(column.help)}.get(Role(role))

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        handler = _ROLES.get(role)
        return handler(self, self.cell(index)) if handler else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        cell = self.cell(index)
        if value != exact(cell.value):
            self.typed.emit({(cell.row, cell.name): value})
        return True

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self.rows = list(range(len(self.table)))
        if 0 <= column < len(self.columns):
            values = self.table[self.columns[column].name]
            self.rows.sort(key=lambda row: sort_key(values[row]), reverse=order == Qt.SortOrder.DescendingOrder)
            self.rows.sort(key=lambda row: values[row] is None)
        self.endResetModel()

    def text(self, cell: Cell) -> str:
        if self.editable and cell.value is None:
            return ""
        return cell.text + raised(",".join(self.letters[mark] for mark in cell.marks))

    def _problem(self, cell: Cell) -> str:
        return self._problems.get((cell.row, cell.name), "")

    def _font(self, cell: Cell) -> QFont | None:
        typed = self.editable and cell.origin is not None and cell.origin.how == "typed"
        if not (typed or cell.marks):
            return None
        font = QFont()
        font.setBold(typed)
        font.setItalic(bool(cell.marks))
        return font


def heading(column: Column) -> str:
    """“Goal: Lower” on two lines, as the report has it."""
    return column.label.replace(": ", "\n", 1)


def _alignment(unit: Unit) -> Qt.AlignmentFlag:
    right = unit.numeric and unit is not Unit.YEAR
    return Qt.AlignmentFlag.AlignVCenter | (Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft)


_ROLES: dict[int, Any] = {
    Role.DisplayRole: TableModel.text,
    Role.EditRole: lambda model, cell: exact(cell.value),
    Role.TextAlignmentRole: lambda model, cell: _alignment(cell.unit),
    Role.FontRole: TableModel._font,
    Role.DecorationRole: lambda model, cell: icon(State.FAILED) if model._problem(cell) else None,
    Role.BackgroundRole: lambda model, cell: colour("error", 45) if model._problem(cell) else None,
    Role.ToolTipRole: lambda model, cell: tooltip(
        model._problem(cell) or (cell.origin.describe() if cell.origin else cell.text * (len(cell.text) > 50))
    ),
}
