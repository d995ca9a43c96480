"""A table as a Qt model: formatted, sortable, and marked where a value was filled, typed, changed or is wrong."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from analysis.core.checks import Problem
from analysis.core.columns import Column
from analysis.core.table import Cell, Table, sort_key
from analysis.core.units import Unit, Value, exact
from analysis.reporting.layout import footnote_letters, raised
from analysis.study.entry.layouts import Layout, WideLayout
from gui.theme import State, colour, icon, small_caps, tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
Changed = Mapping[tuple[int, str], str]
"""What to say of each cell that an update changed, by its row and column in the table."""
_TOP = QModelIndex()


class TableModel(QAbstractTableModel):
    """One that can be edited ends with a blank row, and typing there adds to the table."""

    typed = Signal(object, str)
    """A cell's index, and its new text."""

    def __init__(self, editable: bool) -> None:
        super().__init__()
        self.editable = editable
        self.sheet = Layout(Table.build((), ()))
        self.rows: list[int] = []
        """The layout's row number at each position on screen."""
        self.letters: dict[str, str] = {}
        self._problems: dict[tuple[int | None, str | None], str] = {}
        self._changes: Changed = {}

    @property
    def table(self) -> Table:
        return self.sheet.table

    @property
    def columns(self) -> Sequence[Column]:
        return self.sheet.columns

    def continues_as(self, sheet: Layout) -> bool:
        """Whether the rows on screen can stay where they are, with any new ones beneath them."""
        had = len(self.sheet)
        if sheet.columns != self.columns or len(sheet) < had or not self.columns:
            return False
        return len(sheet) == had or self.rows == sheet.order[:had] or sheet.values(0)[:had] == self.sheet.values(0)

    def show_sheet(self, sheet: Layout, problems: Sequence[Problem], changes: Changed, in_place: bool) -> None:
        """`in_place` leaves the order of the rows and the selection alone."""
        added = range(len(self.rows), len(sheet))
        if not in_place:
            self.beginResetModel()
        elif added:  # the blank row becomes the first of them, and so keeps the cursor
            self.beginInsertRows(_TOP, added[0] + self.editable, added[-1] + self.editable)
        self.rows = [*self.rows, *added] if in_place else sheet.order
        self.sheet, self.letters, self._changes = sheet, footnote_letters(sheet.table), changes
        self._problems = {(problem.row, problem.column): problem.text for problem in problems}
        if not in_place:
            self.endResetModel()
            return
        if added:
            self.endInsertRows()
        if self.rowCount():
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)

    def sheet_row(self, row: int) -> int:
        """For a row on screen, or one below the last."""
        return self.rows[row] if row < len(self.rows) else row

    def cell(self, index: Index) -> Cell | None:
        """None where the table has no row."""
        return self.sheet.cell(self.sheet_row(index.row()), index.column()) if index.isValid() else None

    def value(self, index: Index) -> Value:
        return cell.value if (cell := self.cell(index)) else None

    def index_of(self, row: int, name: str) -> QModelIndex:
        if (position := self.sheet.position(row, name)) is None:
            return QModelIndex()
        return self.index(self.rows.index(position[0]) if position[0] < len(self.rows) else position[0], position[1])

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.rows) + self.editable

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable if self.editable else super().flags(index)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self._row_heading(section) if role == Role.DisplayRole else None
        column = self.columns[section]
        if role == Role.TextAlignmentRole:
            return _alignment(column.unit)
        if role == Role.ToolTipRole:
            return tooltip(column.help, column.label)
        return heading(column) if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        handler = _ROLES.get(role)
        if handler and (cell := self.cell(index)):
            return handler(self, cell)
        return "" if role == Role.EditRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != exact(self.value(index)):
            self.typed.emit(index, value)
        return True

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self.rows = self.sheet.order
        if 0 <= column < len(self.columns):
            values = self.sheet.values(column)
            self.rows.sort(key=lambda row: sort_key(values[row]), reverse=order == Qt.SortOrder.DescendingOrder)
            self.rows.sort(key=lambda row: values[row] is None)
        self.endResetModel()

    def text(self, cell: Cell) -> str:
        if self.editable and cell.value is None:
            return ""
        return cell.text + raised(",".join(self.letters[mark] for mark in cell.marks))

    def story(self, cell: Cell) -> str:
        """What it was before an update, and where it came from."""
        return " ".join(filter(None, (self._change(cell), cell.origin and cell.origin.describe())))

    def _row_heading(self, row: int) -> str:
        """A wide table's years stay in sight when it is scrolled sideways."""
        if row >= len(self.rows):
            return "New"
        return exact(self.value(self.index(row, 0))) if isinstance(self.sheet, WideLayout) else str(self.rows[row] + 1)

    def _problem(self, cell: Cell) -> str:
        return self._problems.get((cell.row, cell.name), "")

    def _change(self, cell: Cell) -> str:
        return self._changes.get((cell.row, cell.name), "")

    def _background(self, cell: Cell) -> QColor | None:
        return colour("error", 45) if self._problem(cell) else colour("caution", 60) if self._change(cell) else None

    def _font(self, cell: Cell) -> QFont | None:
        typed = self.editable and cell.origin is not None and cell.origin.how == "typed"
        if not (typed or cell.marks or self._change(cell)):
            return None
        font = QFont()
        font.setBold(typed)
        font.setItalic(bool(cell.marks))
        font.setUnderline(bool(self._change(cell)))
        return font


def heading(column: Column) -> str:
    """“Goal: Lower” on two lines, as the report has it."""
    return small_caps(column.label.replace(": ", "\n", 1))


def _alignment(unit: Unit) -> Qt.AlignmentFlag:
    right = unit.numeric and unit is not Unit.YEAR
    return Qt.AlignmentFlag.AlignVCenter | (Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft)


_ROLES: dict[int, Any] = {
    Role.DisplayRole: TableModel.text,
    Role.EditRole: lambda model, cell: exact(cell.value),
    Role.TextAlignmentRole: lambda model, cell: _alignment(cell.unit),
    Role.FontRole: TableModel._font,
    Role.DecorationRole: lambda model, cell: icon(State.FAILED) if model._problem(cell) else None,
    Role.BackgroundRole: TableModel._background,
    Role.ToolTipRole: lambda model, cell: tooltip(
        model._problem(cell) or model.story(cell) or cell.text * (len(cell.text) > 50)
    ),
}
