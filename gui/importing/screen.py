"""The import screen: what it would come to at the top, the sheet on the left, and on the right what was made of it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSplitter, QTabBar, QVBoxLayout, QWidget

from analysis.core.errors import FishwheelError
from analysis.core.progress import Progress
from analysis.core.words import counted, listed
from analysis.importing.reading import Choices, Reading
from analysis.importing.sheet import Area, Sheet
from analysis.importing.workbook import read_again_with, read_range
from analysis.study.choosing.names import about
from analysis.study.imports import Draft
from gui.importing.details import Details
from gui.importing.outcome import Outcome
from gui.importing.sheet_view import SheetView
from gui.importing.table_list import TableList, sheet_name
from gui.jobs import Job, Post
from gui.opening import Offer, offer_of
from gui.theme import Label, no_mnemonic

Change = Callable[[Draft, Progress], Draft]


class ImportScreen(QWidget):
    accepted = Signal(object)
    """The Offer, as it stands."""
    cancelled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._offer: Offer | None = None
        self._sheets: list[Sheet] = []
        self._current: Reading | None = None
        self._pending: list[Change] = []
        self.job = Job(self)
        self.job.finished.connect(self._changed)
        self.job.failed.connect(self._refused)
        self.job.running_changed.connect(self._update_button)

        self._heading, self._advice = Label(scale=1.4, bold=True), Label(tint="quiet", wrap=True)
        self.import_button, cancel = QPushButton(default=True), QPushButton("Cancel")
        self.import_button.clicked.connect(self._accept)
        cancel.clicked.connect(self.cancelled)
        self.outcome = Outcome()
        self.outcome.answered.connect(self._answer)
        self.sheet_view = SheetView()
        self.sheet_view.picked.connect(self._pick)
        self.sheet_tabs = QTabBar(shape=QTabBar.Shape.RoundedSouth, expanding=False)
        self.sheet_tabs.currentChanged.connect(self._choose_sheet)
        self.found = TableList()
        self.found.chosen.connect(self._show)
        self.found.ticked.connect(self._tick)
        self.details = Details()
        self.details.chosen.connect(self._choose)
        self.details.range_typed.connect(self._type_range)
        self.details.located.connect(self.sheet_view.reveal)

        top, ticks = QHBoxLayout(), QHBoxLayout()
        for widget in (self._heading, cancel, self.import_button):
            top.addWidget(widget, int(widget is self._heading))
        ticks.addWidget(Label("Tick"))
        self.tick_buttons = {}
        for text, tick in (("&All", True), ("&None", False), ("The fe&west needed", None)):
            button = self.tick_buttons[tick] = QPushButton(text)
            button.clicked.connect(partial(self._tick_every, tick))
            ticks.addWidget(button)
        ticks.addStretch()
        listing = _stacked(self.found, spacing=3)
        listing.layout().addLayout(ticks)  # type: ignore[union-attr]
        self._right = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._right.addWidget(listing)
        self._right.addWidget(self.details)
        self._right.setStretchFactor(1, 1)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(_stacked(self.sheet_view, self.sheet_tabs, self._advice, spacing=0))
        splitter.addWidget(self._right)
        splitter.setSizes([680, 660])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 8, 10, 0)
        layout.addLayout(top)
        layout.addWidget(self.outcome)
        layout.addWidget(splitter, 1)

    @property
    def readings(self) -> list[Reading]:
        return list(self._offer.draft.readings) if self._offer else []

    @property
    def ticked(self) -> list[Reading]:
        return [reading for reading in self.readings if self._offer and reading not in self._offer.proposal.reasons]

    def offer(self, offer: Offer) -> None:
        self.job.cancel()
        draft, self._pending = offer.draft, []
        self._sheets = [sheet for sheet in draft.sheets if sheet.columns] or list(draft.sheets[:1])
        self._heading.setText(f"{'Revise the import of' if draft.revising else 'Import'} {offer.proposal.record.title}")
        self.sheet_tabs.blockSignals(True)
        while self.sheet_tabs.count():
            self.sheet_tabs.removeTab(0)
        for sheet in self._sheets:
            self.sheet_tabs.addTab(no_mnemonic(sheet_name(sheet, len(draft.files.digests) > 1)))
        self.sheet_tabs.blockSignals(False)
        self.sheet_tabs.setVisible(len(self._sheets) > 1)
        self._list(offer)
        rows = min(max(len(self.readings), 2), 8) + 3
        self._right.setSizes([rows * (self.fontMetrics().height() + 4), 400])
        main = [r for r in self.ticked if about(r).block in offer.main_blocks]
        self._show(next(iter([*offer.proposal.unanswered, *main, *self.ticked, *self.readings]), None))
        self.import_button.setFocus()

    @property
    def _sheet(self) -> Sheet:
        return self._sheets[self.sheet_tabs.currentIndex()]

    def _list(self, offer: Offer) -> None:
        self._offer = offer
        self.found.show_readings(self.readings, offer.proposal.reasons, len(offer.draft.files.digests) > 1)
        answers = offer.draft.picks.answers
        asked = [own for own in offer.proposal.record.questions if not own.tables and len(own.answers) > 1]
        wanted = [own for own in asked if own.open or own.id in answers or own.key in ("version", "stock")]
        self.outcome.show_outcome(offer.summary, wanted)
        self.details.offer_stocks(list(offer.after.stocks))

    @Slot(object)
    def _show(self, reading: Reading | None) -> None:
        self._current = reading
        if reading:
            self.found.point_to(reading)
            self.sheet_tabs.blockSignals(True)
            self.sheet_tabs.setCurrentIndex(self._sheets.index(reading.sheet))
            self.sheet_tabs.blockSignals(False)
            self.details.show_reading(reading, stocks=self._offer.stocks_of(reading) if self._offer else [])
        self.details.setVisible(reading is not None)
        self.sheet_view.show_sheet(self._sheet, [r for r in self.readings if r.sheet is self._sheet], reading)
        if reading:
            self.sheet_view.reveal(reading.area)
        self._update_button()

    @Slot()
    def _update_button(self) -> None:
        waiting = [f"{r.sheet.name} {r.area}".strip() for r in self._offer.proposal.unanswered] if self._offer else []
        revising = bool(self._offer and self._offer.draft.revising)
        self.import_button.setText("Apply" if revising else f"Import {counted(len(self.ticked), 'table')}")
        self.import_button.setEnabled((bool(self.ticked) or revising) and not waiting and not self.job.running)
        advice = "Drag over the sheet, headings included, to change a range or add a table."
        if waiting:
            advice = f"Answer the question about {listed(waiting, most=3)}, or untick it."
        self._advice.setText(advice if self.readings else "No table was found. Drag over one, headings included.")

    def _change(self, change: Change) -> None:
        """Changes made while the last is being worked out are added to it, so that none is lost."""
        if self._offer:
            self._pending.append(change)
            self.job.start(partial(_changed_offer, self._offer, list(self._pending)), "Reading")

    @Slot(object)
    def _changed(self, offer: Offer) -> None:
        new = [reading for reading in offer.draft.readings if reading not in self.readings]
        self._pending = []
        self._list(offer)
        self._show(new[0] if new else self._current if self._current in self.readings else None)

    @Slot(str)
    def _refused(self, text: str) -> None:
        self._pending = []
        if self._offer:
            self._list(self._offer)
        if self._current:
            self.details.show_reading(self._current, text)
        else:
            self._advice.setText(text)

    @Slot(object)
    def _pick(self, area: Area) -> None:
        touched = [reading for reading in self.readings if reading.sheet is self._sheet and reading.area.overlaps(area)]
        if len(area.rows) > 1 and len(area.columns) > 1:
            self._read(area, next((r for r in touched if r is self._current), next(iter(touched), None)))
        elif touched and touched[0] is not self._current:
            self._show(touched[0])

    @Slot(str)
    def _type_range(self, text: str) -> None:
        try:
            self._read(Area.parse(text), self._current)
        except FishwheelError as error:
            self._refused(str(error))

    def _read(self, area: Area, instead_of: Reading | None) -> None:
        self._change(partial(_with_range, self._sheet, area, instead_of))

    @Slot(object)
    def _choose(self, choices: Choices) -> None:
        if self._current:
            self._change(partial(_with_choices, self._current, choices))

    @Slot(object)
    def _tick(self, ticks: Mapping[Reading, bool]) -> None:
        self._change(lambda draft, _: draft.ticking(ticks))

    def _tick_every(self, tick: bool | None) -> None:
        if tick is None:
            self._change(lambda draft, _: replace(draft, picks=replace(draft.picks, ticks={})))
        else:
            self._tick(dict.fromkeys(self.readings, tick))

    @Slot(str, str)
    def _answer(self, name: str, answer: str) -> None:
        self._change(lambda draft, _: draft.answering({name: answer}))

    @Slot(int)
    def _choose_sheet(self, _index: int) -> None:
        on_sheet = [reading for reading in (*self.ticked, *self.readings) if reading.sheet is self._sheet]
        self._show(next(iter(on_sheet), None))

    @Slot()
    def _accept(self) -> None:
        self.accepted.emit(self._offer)


def _stacked(main: QWidget, *others: QWidget, spacing: int) -> QWidget:
    side = QWidget()
    column = QVBoxLayout(side)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(spacing)
    for widget in (main, *others):
        column.addWidget(widget, int(widget is main))
    return side


def _changed_offer(offer: Offer, changes: list[Change], progress: Progress, post: Post) -> Offer:
    draft = offer.draft
    for change in changes:
        draft = change(draft, progress)
    return offer_of(draft, offer.before)


def _with_range(sheet: Sheet, area: Area, instead_of: Reading | None, draft: Draft, progress: Progress) -> Draft:
    """The range is one table, and takes the place of all that it covers."""
    found = read_range(sheet, area, replace(instead_of.choices if instead_of else Choices(), whole=True), progress)
    covered = [r for r in draft.readings if r is instead_of or (r.sheet is sheet and r.area.overlaps(found[0].area))]
    return draft.replacing(covered, found).ticking(dict.fromkeys(found, True))


def _with_choices(reading: Reading, choices: Choices, draft: Draft, progress: Progress) -> Draft:
    held = [own for own in draft.readings if own.sheet is reading.sheet and own.area == reading.area]
    found = read_again_with(reading, choices, progress)
    return draft.replacing(held, found).ticking(dict.fromkeys(found, True))
