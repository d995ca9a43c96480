"""A table on screen, with its notes. It copies to Excel and, if it is an input, takes edits and pastes."""

import csv
import io
from collections.abc import Callable, Sequence

from PySide6.QtCore import QPoint, Qt, Signal, Slot
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence, QPainter, QStaticText
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from analysis.core.checks import Problem
from analysis.core.table import Cell, Table
from analysis.core.units import Unit, Value, exact
from analysis.core.words import SUBSCRIPTED
from analysis.reporting.layout import raised
from analysis.reporting.text import delimited
from gui import dialogs
from gui.theme import Label, rich
from gui.views.table_model import Index, TableModel, heading
from gui.views.trace import TraceDialog

_ROWS_MEASURED, _WIDEST = 200, 420


class _Subscripts(QStyledItemDelegate):
    """Sets S_MSY and its like properly."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if not SUBSCRIPTED.search(text := index.data() or ""):
            super().paint(painter, option, index)
            return
        self.initStyleOption(look := QStyleOptionViewItem(option), index)
        look.text = ""
        option.widget.style().drawControl(QStyle.ControlElement.CE_ItemViewItem, look, painter, option.widget)
        label, chosen = QStaticText(f"<nobr>{rich(text)}</nobr>"), option.state & QStyle.StateFlag.State_Selected
        painter.save()
        painter.setClipRect(option.rect)
        painter.setPen((option.palette.highlightedText() if chosen else option.palette.text()).color())
        painter.drawStaticText(option.rect.topLeft() + QPoint(7, 3), label)
        painter.restore()


class _Grid(QTableView):
    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter moves down, as in Excel, so that typing a column does not overwrite one cell."""
        super().closeEditor(editor, hint)
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and below.isValid():
            self.setCurrentIndex(below)


class TableView(QWidget):
    edited = Signal(object, str)
    """The new table, and a label for the undo menu."""

    def __init__(self, editable: bool = False) -> None:
        super().__init__()
        self.model = TableModel(editable)
        self.model.typed.connect(self._type)
        self.grid = _Grid(wordWrap=False, showGrid=editable)
        if not editable:
            self.grid.setItemDelegateForColumn(0, _Subscripts(self))
        self.grid.setAlternatingRowColors(True)
        self.grid.setTabKeyNavigation(False)
        self.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.grid.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.grid.setModel(self.model)
        self.grid.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.grid.horizontalHeader().setSortIndicatorClearable(True)
        self.grid.setSortingEnabled(True)
        self.grid.setStyleSheet("QHeaderView::section { padding: 3px 6px; } QTableView::item { padding: 0 4px; }")
        rows = self.grid.verticalHeader()
        rows.setVisible(editable)
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 8)
        self._notes = Label(tint="quiet", wrap=True, scale=0.92)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self._notes)

        self._action("&Copy", self.copy, "Ctrl+C")
        self._action("Copy the whole &table", self.copy_all, "Ctrl+Shift+C")
        if editable:
            self._action("&Paste", self.paste, "Ctrl+V")
            self._action("C&lear", self.clear, "Del")
            self._action("Give a &reason for this edit…", self.give_reason, "Shift+F2")
            self._action("&Add a row", self.add_row, "Ctrl++")
            self._action("&Delete these rows", self.delete_rows, "Ctrl+-")
        self._action("&Where did this come from?", self.trace, "Ctrl+T")

    @property
    def current(self) -> Cell | None:
        index = self.grid.currentIndex()
        return self.model.cell(index) if index.isValid() else None

    def show_table(self, table: Table, problems: Sequence[Problem] = (), same_table: bool = False) -> None:
        if not (same_table and len(table) == len(self.model.table)):
            self.grid.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.model.show_table(table, problems, same_table)
        self.grid.setAccessibleName(table.title)
        # Measured here: Qt's own fitting asks the model for every role of every cell.
        metrics = self.fontMetrics()
        self.grid.horizontalHeader().setStretchLastSection(False)
        for position, column in enumerate(self.model.columns):
            texts = (self.model.text(Cell(table, row, column.name)) for row in range(min(len(table), _ROWS_MEASURED)))
            widest = max(
                metrics.horizontalAdvance(text)
                for text in (*heading(column).split("\n"), max(texts, key=len, default=""))
            )
            self.grid.setColumnWidth(position, min(max(widest + 34, 64), _WIDEST))
        last = len(self.model.columns) - 1
        self.grid.horizontalHeader().setStretchLastSection(last >= 0 and self.grid.columnWidth(last) == _WIDEST)
        notes = [*table.notes, *(f"{raised(letter)} {mark}" for mark, letter in self.model.letters.items())]
        self._notes.setText("  ".join(notes))
        self._notes.setVisible(bool(notes))

    def go_to(self, row: int, name: str) -> None:
        self.grid.setCurrentIndex(self.model.index_of(row, name))
        self.grid.setFocus()

    @Slot()
    def copy(self) -> None:
        chosen = {(index.row(), index.column()): self.model.cell(index) for index in self.grid.selectedIndexes()}
        rows, columns = (sorted({key[axis] for key in chosen}) for axis in (0, 1))
        _to_clipboard([[_copied(chosen.get((row, column))) for column in columns] for row in rows])

    @Slot()
    def copy_all(self) -> None:
        model = self.model
        body = ([_copied(Cell(model.table, row, column.name)) for column in model.columns] for row in model.rows)
        _to_clipboard([[column.label for column in model.columns], *body])

    @Slot()
    def paste(self) -> None:
        pasted = list(csv.reader(io.StringIO(QGuiApplication.clipboard().text(), newline=""), "excel-tab"))
        chosen, model = self.grid.selectedIndexes(), self.model
        if not pasted or not chosen:
            return
        if len(pasted) == 1 and len(pasted[0]) == 1:
            self._fill(pasted[0][0], "paste")
            return
        top, left = min(index.row() for index in chosen), min(index.column() for index in chosen)
        if (width := max(map(len, pasted))) > len(model.columns) - left:
            dialogs.tell(self, f"The copied cells are {width} columns wide and do not fit here. Nothing was pasted.")
            return
        rows = [*model.rows[top:], *range(len(model.rows), len(model.rows) + len(pasted))]
        changes = {
            (row, column.name): text
            for row, texts in zip(rows, pasted, strict=False)
            for column, text in zip(model.columns[left:], texts or [""], strict=False)
        }
        self.edited.emit(model.table.with_values(changes), "paste")

    @Slot()
    def clear(self) -> None:
        self._fill("", "clear cells")

    @Slot()
    def give_reason(self) -> None:
        if (cell := self.current) is None:
            return
        was = cell.origin.note if cell.origin and cell.origin.how == "typed" else ""
        reason = dialogs.ask_text(self, "Reason", "Why does this cell have this value?", was)
        if reason is not None:
            self.edited.emit(cell.table.with_values({(cell.row, cell.name): cell.value}, reason), "give a reason")

    @Slot()
    def add_row(self) -> None:
        table = self.model.table
        self.edited.emit(table.with_values({(len(table), table.columns[0].name): None}), "add a row")
        self.go_to(len(table), table.columns[0].name)

    @Slot()
    def delete_rows(self) -> None:
        table = self.model.table
        if doomed := {self.model.cell(index).row for index in self.grid.selectedIndexes()}:
            self.edited.emit(table.take(row for row in range(len(table)) if row not in doomed), "delete rows")

    @Slot()
    def trace(self) -> None:
        if cell := self.current:
            TraceDialog(cell, self).show()

    @Slot(object)
    def _type(self, changes: dict[tuple[int, str], str]) -> None:
        cell = Cell(self.model.table, *next(iter(changes)))
        self.edited.emit(cell.table.with_values(changes), f"edit {cell.label}")

    def _fill(self, text: str, label: str) -> None:
        if cells := [self.model.cell(index) for index in self.grid.selectedIndexes()]:
            self.edited.emit(self.model.table.with_values({(cell.row, cell.name): text for cell in cells}), label)

    def _action(self, text: str, slot: Callable[[], None], keys: str) -> None:
        action = QAction(text, self, shortcut=QKeySequence(keys), shortcutContext=Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(slot)
        self.grid.addAction(action)


def _copied(cell: Cell | None) -> Value:
    """Full precision, so that a sum in Excel agrees with ours."""
    if cell is None or cell.value is None:
        return None
    return exact(cell.value) if cell.unit is Unit.DATE else cell.value


def _to_clipboard(rows: Sequence[Sequence[Value]]) -> None:
    if rows:
        QGuiApplication.clipboard().setText(delimited(rows, "\t"))
