"""A table that takes typing, pasting and filling."""

import csv
import io
from collections.abc import Mapping

from PySide6.QtCore import QModelIndex, Signal, Slot
from PySide6.QtGui import QGuiApplication

from analysis.core.table import Cell
from analysis.core.units import exact
from analysis.core.words import as_typed
from analysis.study.entry.layouts import Position
from gui import dialogs
from gui.views.table_view import TableView


class TableEditor(TableView):
    edited = Signal(object, str)
    """The new table, and a label for the undo menu."""

    def __init__(self) -> None:
        super().__init__(editable=True)
        self.model.typed.connect(self._type)
        self.grid.fill_wanted.connect(self._fill)
        self._action("C&ut", self.cut, "Ctrl+X")
        self._action("&Paste", self.paste, "Ctrl+V")
        self._action("C&lear", self.clear, "Del")
        self._action("&Fill down", self.fill_down, "Ctrl+D")
        self._action("Fill ri&ght", self.fill_right, "Ctrl+R")
        self._action("Give a &reason for this edit…", self.give_reason, "Shift+F2")
        self._action("&Add a row", self.add_row, "Ctrl++")
        self._action("&Delete these rows", self.delete_rows, "Ctrl+-")

    @property
    def series_cell(self) -> Cell | None:
        """The current cell. Where the cursor has none, its column still says which series is meant."""
        column = max(self.grid.currentIndex().column(), 0)
        return self.current or next(filter(None, (self.model.sheet.cell(row, column) for row in self.model.rows)), None)

    @Slot()
    def cut(self) -> None:
        self.copy()
        self._fill("", "cut")

    @Slot()
    def paste(self) -> None:
        copied = csv.reader(io.StringIO(QGuiApplication.clipboard().text(), newline=""), "excel-tab")
        pasted = [list(map(as_typed, line)) for line in copied]
        if not pasted or not (chosen := self._chosen):
            return
        if len(pasted) == 1 and len(pasted[0]) == 1:
            self._fill(pasted[0][0], "paste")
            return
        top, left = (min(position[axis] for position in chosen) for axis in (0, 1))
        headings = [column.label.lower() for column in self.model.columns[left:]]
        if (width := max(map(len, pasted))) > len(headings):
            dialogs.tell(self, f"The copied cells are {width} columns wide and do not fit here. Nothing was pasted.")
            return
        if [text.strip().lower() for text in pasted[0]] == headings[:width]:
            del pasted[0]
        texts = {
            (row, column): text
            for row, line in enumerate(pasted, top)
            for column, text in enumerate(line or [""], left)
        }
        self._enter(texts, "paste")

    @Slot()
    def clear(self) -> None:
        self._fill("", "clear cells")

    @Slot()
    def fill_down(self) -> None:
        self._repeat(0, "fill down")

    @Slot()
    def fill_right(self) -> None:
        self._repeat(1, "fill right")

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
        self.grid.go(len(self.model.rows), 0)
        self.grid.setFocus()

    @Slot()
    def delete_rows(self) -> None:
        if doomed := {self.model.rows[row] for row, _ in self._chosen if row < len(self.model.rows)}:
            self.edited.emit(self.model.sheet.without(doomed), "delete rows")

    @property
    def _chosen(self) -> list[Position]:
        return [(index.row(), index.column()) for index in self.grid.selectedIndexes()]

    @Slot(object, str)
    def _type(self, index: QModelIndex, text: str) -> None:
        cell = self.model.cell(index)
        label = cell.label if cell else self.model.columns[index.column()].label
        self._enter({(index.row(), index.column()): text}, f"edit {label}")

    def _fill(self, text: str, label: str = "fill cells") -> None:
        self._enter(dict.fromkeys(self._chosen, text), label)

    def _repeat(self, axis: int, label: str) -> None:
        """The selection's first row or column is copied through it. If it has only one, the one before is."""
        chosen = self._chosen
        lines = {position[axis] for position in chosen}
        if not lines or (first := min(lines) - (len(lines) == 1)) < 0:
            return
        sources = {(row, column): (row, first) if axis else (first, column) for row, column in chosen}
        self._enter({to: exact(self.model.value(self.model.index(*own))) for to, own in sources.items()}, label)

    def _enter(self, texts: Mapping[Position, str], label: str) -> None:
        """Positions are those on screen."""
        model = self.model
        table = model.sheet.typed({(model.sheet_row(row), column): text for (row, column), text in texts.items()})
        if table is not model.table:
            self.edited.emit(table, label)
