"""Choosing the series that play one part of a stock."""

from dataclasses import replace

from PySide6.QtCore import QModelIndex, Qt, Signal, Slot
from PySide6.QtWidgets import QDialogButtonBox, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.words import period
from analysis.study.series_options import Option, options_for_part
from analysis.study.stock import Part, Series
from analysis.study.study import Study
from gui.overview.dialog import CheckedDialog, read_number
from gui.theme import Label, tooltip

_ADVICE = {
    Part.ESCAPEMENT: "Tick each series that counts this stock. Several are joined end to end, and are never added up. "
    "An index, such as an aerial count, sees only some of the fish.",
    Part.HARVEST: "Tick this stock's fisheries. A fishery took no fish before its first year or after its last.",
}
_DETAILS = {
    Part.ESCAPEMENT: {"Index": "It sees only some of the fish, and is used to fill years with no count."},
    Part.HARVEST: {
        "Share": "How much of the catch is of this stock.",
        "First year": "Leave blank if the fishery has always existed.",
        "Last year": "Leave blank if it still does.",
        "Above the count": "The fish were counted before they were caught, so they come off the escapement.",
        "Mixed": "Divide the catch among the stocks that tick this, by the size of their runs.",
    },
}
_FIRST_DETAIL = 2


class PartDialog(CheckedDialog):
    chosen = Signal(object)
    """The list of series."""
    import_requested = Signal()

    def __init__(self, study: Study, name: str, part: Part, parent: QWidget) -> None:
        super().__init__(f"{part.label} of {study.stock_title(name)}", parent)
        self._part, self.options = part, options_for_part(study, name, part)
        details = _DETAILS.get(part, {})
        self.table = QTableWidget(len(self.options), _FIRST_DETAIL + len(details))
        self.table.setAccessibleName(part.label)
        self.table.setTabKeyNavigation(False)
        self.table.verticalHeader().hide()
        for column, (heading, tip) in enumerate({"Series": "", "Years": "", **details}.items()):
            self.table.setHorizontalHeaderItem(column, item := QTableWidgetItem(heading))
            item.setToolTip(tooltip(tip))
        for row, option in enumerate(self.options):
            for column, item in enumerate(self._items(option)):
                self.table.setItem(row, column, item)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.itemChanged.connect(self._keep_one)
        advice = _ADVICE.get(part, "Tick each that applies." if part.many else "Tick the one to use.")
        self.body.addWidget(Label(advice if self.options else "No table in the study can play this part.", wrap=True))
        self.body.addWidget(self.table, 1)
        importing = self.buttons.addButton("Import a file…", QDialogButtonBox.ButtonRole.ResetRole)
        importing.clicked.connect(self.reject)
        importing.clicked.connect(self.import_requested)
        self.resize(900 if part is Part.HARVEST else 680, 460)
        self.table.setCurrentCell(0, 0)
        self.table.setFocus()

    def deliver(self) -> None:
        self.table.setCurrentIndex(QModelIndex())  # which commits a cell that is still being typed in
        self.chosen.emit([self._series(row) for row in range(len(self.options)) if self._ticked(row, 0)])

    def _items(self, option: Option) -> list[QTableWidgetItem]:
        series, cut = option.series, option.series.link.narrowing
        items = [_tick(option.chosen, option.label), _fixed(period(option.years))]
        if self._part is Part.ESCAPEMENT:
            items.append(_tick(series.index))
        elif self._part is Part.HARVEST:
            items += map(QTableWidgetItem, (f"{100 * series.share:g}%", str(cut.first or ""), str(cut.last or "")))
            items += [_tick(series.above_count), _tick(cut.mixed)]
        return items

    def _series(self, row: int) -> Series:
        series, label = self.options[row].series, self.options[row].label
        if self._part is Part.ESCAPEMENT:
            return replace(series, index=self._ticked(row, _FIRST_DETAIL))
        if self._part is not Part.HARVEST:
            return series
        share = read_number(fields.SHARE, self._text(row, 2), f"The share of {label}")
        first, last = (read_number(fields.YEAR, self._text(row, column), f"A year of {label}") for column in (3, 4))
        if first and last and first > last:
            raise FishwheelError(f"The first year of {label} is after its last.")
        mixed = self._ticked(row, 6) and not series.link.narrowing.stock
        link = series.link.narrowed(first=first and int(first), last=last and int(last), mixed=mixed)
        return Series(self._part, link, share=1 if share is None else share, above_count=self._ticked(row, 5))

    def _text(self, row: int, column: int) -> str:
        item = self.table.item(row, column)
        return item.text() if item else ""

    def _ticked(self, row: int, column: int) -> bool:
        item = self.table.item(row, column)
        return item is not None and item.checkState() == Qt.CheckState.Checked

    @Slot(QTableWidgetItem)
    def _keep_one(self, changed: QTableWidgetItem) -> None:
        if not self._part.many and changed.checkState() == Qt.CheckState.Checked:
            for row in range(len(self.options)):
                if row != changed.row() and (item := self.table.item(row, 0)):
                    item.setCheckState(Qt.CheckState.Unchecked)


def _fixed(text: str) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
    item.setToolTip(tooltip(text))
    return item


def _tick(ticked: bool, text: str = "") -> QTableWidgetItem:
    item = _fixed(text)
    item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
    return item
