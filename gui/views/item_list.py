"""The list down the left of a tab."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt, Signal, Slot
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from gui.theme import State, icon, tooltip


class Entry(NamedTuple):
    key: str
    text: str
    state: State | None = None
    tip: str = ""
    ticked: bool | None = None
    """None for no tick box."""


class _AlwaysActive(QStyledItemDelegate):
    """Windows all but hides the chosen row of a list that lacks the focus, and this one says what is on screen."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> None:
        super().initStyleOption(option, index)
        option.state |= QStyle.StateFlag.State_Active
        option.palette.setCurrentColorGroup(QPalette.ColorGroup.Active)


class ItemList(QListWidget):
    chosen = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_AlwaysActive(self))
        self.setIconSize(QSize(16, 16))
        self.entries: list[Entry] = []
        self.row_height = self.fontMetrics().height() + 10
        self.currentRowChanged.connect(self._row_changed)

    @property
    def key(self) -> str:
        return self.entries[self.currentRow()].key if self.currentRow() >= 0 else ""

    def show_entries(self, entries: Sequence[Entry]) -> None:
        """The choice stays on the same entry, or else at the same position."""
        if list(entries) == self.entries:
            return
        keys, chosen, position = [entry.key for entry in entries], self.key, max(self.currentRow(), 0)
        self.blockSignals(True)
        if keys != [entry.key for entry in self.entries]:
            self.clear()
            for _ in entries:
                QListWidgetItem(self).setSizeHint(QSize(0, self.row_height))
            self.setCurrentRow(keys.index(chosen) if chosen in keys else min(position, len(keys) - 1))
        for row, entry in enumerate(entries):
            item = self.item(row)
            item.setText(entry.text)
            item.setIcon(icon(entry.state))
            if entry.ticked is not None:
                item.setCheckState(Qt.CheckState.Checked if entry.ticked else Qt.CheckState.Unchecked)
            item.setToolTip(tooltip(entry.tip or (entry.state.value if entry.state else "")))
        self.entries = list(entries)
        self.blockSignals(False)

    def choose(self, key: str) -> None:
        self.setCurrentRow([entry.key for entry in self.entries].index(key))

    @Slot(int)
    def _row_changed(self, _row: int) -> None:
        self.chosen.emit()
