"""Every stock's status in every year. Each is a letter as well as a color."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal, Slot
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QHeaderView, QTableView, QVBoxLayout, QWidget

from analysis.core.units import fish
from analysis.reporting.text import delimited
from analysis.salmon.zones import LOOKS
from analysis.study.standing import Standing
from gui.document import Document
from gui.theme import Label, colour, tooltip
from gui.views.table_model import Index, Role

_TOP = QModelIndex()


class _Model(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.stocks: list[Standing] = []
        self.years = range(0)

    def show_stocks(self, stocks: list[Standing]) -> None:
        rated = [year for own in stocks for year, status in own.statuses.items() if status in LOOKS]
        years = range(min(rated, default=0), max(rated, default=-1) + 1)
        if years == self.years and [own.title for own in stocks] == [own.title for own in self.stocks]:
            self.stocks = stocks
            self.dataChanged.emit(self.index(0, 0), self.index(len(stocks) - 1, len(years) - 1))
        else:
            self.beginResetModel()
            self.stocks, self.years = stocks, years
            self.endResetModel()

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.stocks)

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.years)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        return str(self.years[section]) if orientation == Qt.Orientation.Horizontal else self.stocks[section].title

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        own, year = self.stocks[index.row()], self.years[index.column()]
        letter, name, tone = LOOKS.get(own.statuses.get(year) or "", ("", "No status", None))
        if role in (Role.ToolTipRole, Role.AccessibleTextRole):
            spawners = f" {fish(own.escapements[year])} spawners." if year in own.escapements else ""
            rule = f" ({why.lower()})" if (why := own.rules.get(year)) else ""
            text = f"{own.title}, {year}: {name}{rule}.{spawners}"
            return tooltip(text) if role == Role.ToolTipRole else text
        return {
            Role.DisplayRole: letter,
            Role.BackgroundRole: tone and colour(tone.value),
            Role.TextAlignmentRole: Qt.AlignmentFlag.AlignCenter,
        }.get(Role(role))


class _Grid(QTableView):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        model = self.model()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.clicked.emit(self.currentIndex())
        elif event.matches(QKeySequence.StandardKey.Copy) and isinstance(model, _Model):
            rows = ([own.title, *(own.statuses.get(year) or "" for year in model.years)] for own in model.stocks)
            QGuiApplication.clipboard().setText(delimited([["Stock", *map(str, model.years)], *rows], "\t"))
        else:
            super().keyPressEvent(event)


class StatusGrid(QWidget):
    chosen = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.statuses = document, _Model()
        self.key, self.grid = Label(tint="quiet", wrap=True), _Grid()
        self.grid.setModel(self.statuses)
        self.grid.setAccessibleName("Status by stock and year")
        self.grid.setTabKeyNavigation(False)
        self.grid.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.grid.clicked.connect(self._choose)
        sizes = self.fontMetrics().horizontalAdvance("2000") + 12, self.fontMetrics().height() + 8
        for header, size in zip((self.grid.horizontalHeader(), self.grid.verticalHeader()), sizes, strict=True):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setDefaultSectionSize(size)
        self.grid.horizontalScrollBar().rangeChanged.connect(self._show_latest)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        self.key.setContentsMargins(14, 0, 14, 0)
        layout.addWidget(self.key)
        layout.addWidget(self.grid, 1)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        stocks = [self._document.standing(name) for name in self._document.study.stocks]
        self.statuses.show_stocks(stocks)
        seen = {status for own in stocks for status in own.statuses.values()}
        letters = [f"{letter}: {name.lower()}." for status, (letter, name, _) in LOOKS.items() if status in seen]
        suggested = any(own.goal and not own.adopted for own in stocks)
        key = [*letters, "Blank: no status.", *["Where no goal is adopted, the suggested one is used."] * suggested]
        self.key.setText("   ".join(key) if letters else "No stock has a status yet.")

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    @Slot(int, int)
    def _show_latest(self, least: int, most: int) -> None:
        self.grid.horizontalScrollBar().setValue(most)

    @Slot(QModelIndex)
    def _choose(self, index: QModelIndex) -> None:
        if index.isValid():
            self.chosen.emit(self.statuses.stocks[index.row()].stock.name)
