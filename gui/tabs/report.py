"""The Report tab: every table and figure as it will be exported."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QUrl, Slot
from PySide6.QtGui import QDesktopServices, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QStackedWidget, QWidget

from analysis.core.progress import Progress
from analysis.core.result import Message, note, warning
from analysis.core.table import Table
from analysis.core.words import counted, listed
from analysis.reporting.contents import Item, assemble
from analysis.study.runner import Outcome
from analysis.study.study import Study
from gui import dialogs
from gui.dialogs import Button
from gui.document import Document
from gui.jobs import Job, Post
from gui.tabs.frame import Tab
from gui.theme import Label, State, worst
from gui.views.item_list import Entry, ItemList
from gui.views.message_bar import MessageBar
from gui.views.plot_view import print_figure
from gui.views.table_view import TableView


class _Picture(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.pixmap = QPixmap()

    @Slot(object)
    def show_png(self, picture: bytes) -> None:
        self.pixmap.loadFromData(picture)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.pixmap.isNull():
            ratio = self.devicePixelRatioF()
            mode = Qt.TransformationMode.SmoothTransformation
            fitted = self.pixmap.scaled(self.size() * ratio, Qt.AspectRatioMode.KeepAspectRatio, mode)
            fitted.setDevicePixelRatio(ratio)
            with QPainter(self) as painter:
                painter.drawPixmap(0, 0, fitted)


class ReportTab(Tab):
    title = "Report"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._items: dict[str, Item] = {}
        self._previewed: object = None
        self._folder = Path()
        self._exported: Study | None = None
        self.export_job, self._preview_job = Job(self), Job(self)
        self.export_job.finished.connect(self._export_finished)
        self.export_job.failed.connect(self._export_failed)
        self.export_job.running_changed.connect(self.refresh)
        self.items = ItemList("Tables and figures")
        self.items.chosen.connect(self.refresh)
        self.side.addWidget(self.items)

        self._summary, self._caption = Label(scale=1.4, bold=True), Label(wrap=True)
        self.export_button, self._open_button = (QPushButton("Export the report…"), QPushButton("Open the folder"))
        self.export_button.clicked.connect(self.choose_folder)
        self._open_button.clicked.connect(self._open_folder)
        self.messages, self.table, self.picture = MessageBar(), TableView(), _Picture()
        self._preview_job.finished.connect(self.picture.show_png)
        self._preview = QStackedWidget()
        self._preview.addWidget(self.table)
        self._preview.addWidget(self.picture)
        top = QHBoxLayout()
        top.addWidget(self._summary, 1)
        top.addWidget(self._open_button)
        top.addWidget(self.export_button)
        self.main.setContentsMargins(10, 8, 10, 0)
        self.main.addLayout(top)
        for widget in (self.messages, self._caption, self._preview):
            self.main.addWidget(widget, int(widget is self._preview))

    @property
    def state(self) -> State | None:
        states = [self.document.state(key) for key in self.document.study.steps]
        return worst([State.CURRENT if state is State.CAUTION else state for state in states])

    @property
    def help_page(self) -> str:
        return "report"

    def redraw(self) -> None:
        document, entries = self.document, []
        ready = document.up_to_date and bool(document.study.steps)
        self._items = {}
        for section in assemble(document.study, document.outcomes).sections if ready else ():
            for item in (*section.tables, *section.figures):
                self._items[item.label] = item
                stock = f"{section.step.stock}: " * bool(section.step.stock)
                entries.append(Entry(item.label, f"{item.label}  {stock}{item.content.title}", tip=item.caption))
        self.items.show_entries(entries)
        tables = sum(isinstance(item.content, Table) for item in self._items.values())
        contents = f"{counted(tables, 'table')} and {counted(len(entries) - tables, 'figure')}"
        self._summary.setText(contents if ready else "Nothing to export yet")
        self.export_button.setEnabled(ready and not self.export_job.running)
        self._open_button.setVisible(self._exported is document.study)
        self.messages.show_messages(self._messages())
        self._show(self._items.get(self.items.key))

    @Slot()
    def choose_folder(self) -> None:
        if not self.export_button.isEnabled():
            return
        if folder := dialogs.folder_to_fill(self, "Choose a folder for the report"):
            question = f"{folder.name} already holds a report. Replace it?"
            taken = any((folder / name).exists() for name in ("report.docx", "report.xlsx", "study.fishwheel"))
            if not taken or dialogs.ask(self, question, Button.Yes | Button.Cancel) == Button.Yes:
                self.export_to(folder)

    def export_to(self, folder: Path) -> None:
        self._folder, self._exported = folder, None
        self.export_job.start(partial(_export, self.document.study, dict(self.document.outcomes), folder), "Exporting")

    def _messages(self) -> list[Message]:
        document = self.document
        if not document.study.steps:
            return [note("Import a workbook on the Data tab, or add an analysis on the tabs between.")]
        if not document.up_to_date:
            waiting = "The analyses are still running." if document.job.running else "Press F5 to update the results."
            return [warning(f"Results that are out of date cannot be exported. {waiting}")]
        done = f"Exported to {self._folder}."
        offer = "The export is a Word document, an Excel workbook, each figure as PNG and SVG, and the study."
        messages = [note(done if self._exported is document.study else offer)]
        if failed := [step.full_title for key, step in document.study.steps.items() if document.outcomes[key].error]:
            messages.append(warning(f"The report will say that these failed: {listed(failed)}."))
        return messages

    def _show(self, item: Item | None) -> None:
        self._caption.setText(item.caption if item else "")
        content = item.content if item else None
        if content is self._previewed and item:
            return
        self._previewed = content
        self._preview_job.cancel()
        self.picture.pixmap = QPixmap()
        self.picture.update()
        self._preview.setCurrentWidget(self.table if isinstance(content, Table) else self.picture)
        if isinstance(content, Table):
            self.table.show_table(content)
        elif content:
            self._preview_job.start(partial(print_figure, content, None))

    @Slot(object)
    def _export_finished(self, study: Study) -> None:
        self._exported = study
        self.refresh()

    @Slot(str)
    def _export_failed(self, text: str) -> None:
        if dialogs.ask(self, text, Button.Retry | Button.Cancel) == Button.Retry and self.document.up_to_date:
            self.export_to(self._folder)

    @Slot()
    def _open_folder(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self._folder))


def _export(study: Study, outcomes: dict[str, Outcome], folder: Path, progress: Progress, post: Post) -> Study:
    from analysis.reporting.export import export_report  # matplotlib is slow to load

    export_report(study, outcomes, folder, progress)
    return study
