"""The import screen: the sheet on the left, and on the right what was made of it."""

from functools import partial

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QSplitter,
    QTabBar,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from analysis.core.checks import find_problems
from analysis.core.errors import FishwheelError
from analysis.core.kinds import PLAIN
from analysis.core.progress import Progress
from analysis.core.words import counted, listed, period
from analysis.importing.reading import Choices, Reading
from analysis.importing.sheet import Area, Sheet
from analysis.importing.workbook import read_again_with, read_range, worth_using
from gui.importing.details import Details
from gui.importing.sheet_view import SheetView
from gui.jobs import Job, Post
from gui.opening import Offer
from gui.theme import Label, State, icon, no_mnemonic, tooltip


class ImportScreen(QWidget):
    accepted = Signal(object)
    """An Offer of the tables that were ticked."""
    cancelled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._offer = Offer(None, [], [])
        self.readings: list[Reading] = []
        self._ticked: set[Reading] = set()
        self._current: Reading | None = None
        self._replacing: list[Reading] = []
        self.job = Job(self)
        self.job.finished.connect(self._reread)
        self.job.failed.connect(self._refused)
        self.job.running_changed.connect(self._update_button)

        self._heading, self._advice = Label(scale=1.4, bold=True), Label(tint="quiet", wrap=True)
        self.import_button, cancel = QPushButton(default=True), QPushButton("Cancel")
        self.import_button.clicked.connect(self._accept)
        cancel.clicked.connect(self.cancelled)
        self.sheet_view = SheetView()
        self.sheet_view.picked.connect(self._pick)
        self.sheet_tabs = QTabBar(shape=QTabBar.Shape.RoundedSouth, expanding=False)
        self.sheet_tabs.currentChanged.connect(self._choose_sheet)
        self.found = QTreeWidget()
        self.found.setHeaderLabels(["Table", "Read as", "Years"])
        self.found.setRootIsDecorated(False)
        self.found.setColumnWidth(0, 250)
        self.found.setColumnWidth(1, 200)
        self.found.currentItemChanged.connect(self._choose_row)
        self.found.itemChanged.connect(self._tick)
        self.details = Details()
        self.details.chosen.connect(self._choose)
        self.details.range_typed.connect(self._type_range)
        self.details.located.connect(self.sheet_view.reveal)

        top = QHBoxLayout()
        top.addWidget(self._heading, 1)
        top.addWidget(cancel)
        top.addWidget(self.import_button)
        splitter = QSplitter(childrenCollapsible=False)
        for widgets, spacing in (((self.sheet_view, self.sheet_tabs), 0), ((self.found, self.details), 6)):
            side = QWidget()
            column = QVBoxLayout(side)
            column.setContentsMargins(0, 0, 0, 0)
            column.setSpacing(spacing)
            for widget in widgets:
                column.addWidget(widget, int(widget in (self.sheet_view, self.details)))
            splitter.addWidget(side)
        splitter.setSizes([760, 580])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 8, 10, 0)
        layout.addLayout(top)
        layout.addWidget(self._advice)
        layout.addWidget(splitter, 1)

    def offer(self, offer: Offer) -> None:
        self.job.cancel()
        self._offer = offer._replace(sheets=[sheet for sheet in offer.sheets if sheet.cells] or offer.sheets[:1])
        self.readings, self._ticked = list(offer.readings), set(worth_using(offer.readings))
        self._heading.setText(f"Import {offer.sheets[0].file}")
        self.sheet_tabs.blockSignals(True)
        while self.sheet_tabs.count():
            self.sheet_tabs.removeTab(0)
        for sheet in self._offer.sheets:
            self.sheet_tabs.addTab(no_mnemonic(sheet.name))
        self.sheet_tabs.blockSignals(False)
        self.sheet_tabs.setVisible(len(self._offer.sheets) > 1)
        ticked = [reading for reading in self.readings if reading in self._ticked]
        self._list(next((reading for reading in ticked if reading.unanswered), next(iter(ticked), None)))

    @property
    def _sheet(self) -> Sheet:
        return self._offer.sheets[self.sheet_tabs.currentIndex()]

    def _list(self, current: Reading | None) -> None:
        self.found.blockSignals(True)
        self.found.clear()
        for reading in self.readings:
            kinds = [table.kind.title for table in reading.tables if table.kind is not PLAIN] or [PLAIN.title]
            texts = [f"{reading.sheet.name} {reading.area}".strip(), ", ".join(kinds), period(reading.years)]
            item = QTreeWidgetItem(self.found, texts)
            item.setCheckState(0, Qt.CheckState.Checked if reading in self._ticked else Qt.CheckState.Unchecked)
            item.setIcon(1, icon(_state(reading)))
            for column, text in enumerate(texts):
                item.setToolTip(column, tooltip(text))
        rows = min(max(len(self.readings), 2), 7)
        self.found.setFixedHeight(
            self.found.header().sizeHint().height() + rows * max(self.found.sizeHintForRow(0), 18) + 6
        )
        self.found.blockSignals(False)
        self._show(current)

    def _show(self, reading: Reading | None) -> None:
        self._current = reading
        for widget in (self.found, self.sheet_tabs):
            widget.blockSignals(True)
        if reading and (item := self.found.topLevelItem(self.readings.index(reading))):
            self.found.setCurrentItem(item)
            self.sheet_tabs.setCurrentIndex(self._offer.sheets.index(reading.sheet))
            self.details.show_reading(reading)
        for widget in (self.found, self.sheet_tabs):
            widget.blockSignals(False)
        self.details.setEnabled(reading is not None)
        self.sheet_view.show_sheet(self._sheet, [r for r in self.readings if r.sheet is self._sheet], reading)
        if reading:
            self.sheet_view.reveal(reading.area)
        self._update_button()

    @Slot()
    def _update_button(self) -> None:
        waiting = [f"{r.sheet.name} {r.area}".strip() for r in self.readings if r in self._ticked and r.unanswered]
        self.import_button.setText(f"Import {counted(len(self._ticked), 'table')}")
        self.import_button.setEnabled(bool(self._ticked) and not waiting and not self.job.running)
        advice = "Check what was understood. Drag over the sheet, headings included, to change a range or add a table."
        if waiting:
            advice = f"Answer the question about {listed(waiting, most=3)}, or untick it."
        self._advice.setText(advice if self.readings else "No table was found. Drag over one, headings included.")

    @Slot(object)
    def _pick(self, area: Area) -> None:
        touched = [reading for reading in self.readings if reading.sheet is self._sheet and reading.area.overlaps(area)]
        if len(area.rows) > 1 and len(area.columns) > 1:
            self._read(area, [r for r in touched if r is self._current] or touched[:1])
        elif touched and touched[0] is not self._current:
            self._show(touched[0])

    @Slot(str)
    def _type_range(self, text: str) -> None:
        try:
            self._read(Area.parse(text), list(filter(None, [self._current])))
        except FishwheelError as error:
            self._refused(str(error))

    def _read(self, area: Area, replacing: list[Reading]) -> None:
        self._replacing = replacing
        choices = replacing[0].choices if replacing else Choices()
        self.job.start(partial(_read_range, self._sheet, area, choices), "Reading")

    @Slot(object)
    def _choose(self, choices: Choices) -> None:
        if self._current:
            self._replacing = [self._current]
            self.job.start(partial(_read_again, self._current, choices), "Reading")

    @Slot(object)
    def _reread(self, readings: list[Reading]) -> None:
        at = self.readings.index(self._replacing[0]) if self._replacing else len(self.readings)
        self.readings[at : at + len(self._replacing)] = readings
        self._ticked = self._ticked - set(self._replacing) | set(readings)
        self._list(readings[0])

    @Slot(str)
    def _refused(self, text: str) -> None:
        if self._current:
            self.details.show_reading(self._current, text)
        else:
            self._advice.setText(text)

    @Slot(int)
    def _choose_sheet(self, _index: int) -> None:
        self._show(next((reading for reading in self.readings if reading.sheet is self._sheet), None))

    @Slot(QTreeWidgetItem)
    def _choose_row(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self._show(self.readings[self.found.indexOfTopLevelItem(item)])

    @Slot(QTreeWidgetItem)
    def _tick(self, item: QTreeWidgetItem) -> None:
        reading = self.readings[self.found.indexOfTopLevelItem(item)]
        self._ticked = (
            self._ticked | {reading} if item.checkState(0) == Qt.CheckState.Checked else self._ticked - {reading}
        )
        self._update_button()

    @Slot()
    def _accept(self) -> None:
        self.accepted.emit(self._offer._replace(readings=[r for r in self.readings if r in self._ticked]))


def _state(reading: Reading) -> State:
    if reading.unanswered or any(map(find_problems, reading.tables)):
        return State.FAILED
    if any(message.level == "warning" for message in reading.messages):
        return State.CAUTION
    return State.NOTE if reading.repeats or reading.tables[0].kind is PLAIN else State.CURRENT


def _read_range(sheet: Sheet, area: Area, choices: Choices, progress: Progress, post: Post) -> list[Reading]:
    return read_range(sheet, area, choices)


def _read_again(reading: Reading, choices: Choices, progress: Progress, post: Post) -> list[Reading]:
    return read_again_with(reading, choices)
