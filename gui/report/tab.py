"""The Report tab: the document as it will be exported, and the choices that shape it."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QUrl, Slot
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QTabWidget

from analysis.core.errors import WouldReplace
from analysis.core.files import is_file
from analysis.core.messages import Message, note, warning
from analysis.core.progress import Progress
from analysis.core.table import Table
from analysis.core.words import counted, listed, slug
from analysis.reporting.contents import Report, assemble
from analysis.reporting.fonts import missing_letters
from analysis.reporting.sections import UPDATE
from analysis.study.report_plan import DOCUMENTS, Front
from analysis.study.runner import Outcome
from analysis.study.study import Study
from gui import dialogs
from gui.dialogs import Button
from gui.document import Document
from gui.jobs import Job, Post
from gui.report.item_page import ItemPage
from gui.report.item_view import ItemView
from gui.report.options import StyleForm, UpdateForm
from gui.report.pages import PageView
from gui.report.text_form import FrontDialog, TextForm
from gui.saving import finish_typing
from gui.tabs.frame import Tab
from gui.theme import Label, State, worst
from gui.views.message_bar import MessageBar


class ReportTab(Tab):
    title = "Report"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._report: Report | None = None
        self._folder = Path()
        self._exported: Study | None = None
        self.export_job = Job(self)
        self.export_job.finished.connect(self._export_finished)
        self.export_job.failed.connect(self._export_failed)
        self.export_job.running_changed.connect(self.refresh)
        self.item_page, self.text_form = ItemPage(document), TextForm(document)
        self.style_form, self.update_form = StyleForm(document), UpdateForm(document)
        self.item_page.list.chosen.connect(self._go_to_item)
        self.forms = QTabWidget()
        self.forms.addTab(self.item_page, "Items")
        self.forms.addTab(self.text_form, "Text")
        self.forms.addTab(self.style_form, "Style")
        self.forms.addTab(self.update_form, "Yearly update")
        self.side.addWidget(self.forms)
        self.setSizes([430, 900])  # an item's name is long

        self.chooser, self._summary = QComboBox(), Label(tint="quiet")
        self.chooser.setAccessibleName("Document")
        for name, text in DOCUMENTS.items():
            self.chooser.addItem(text, name)
        self.chooser.activated.connect(self._choose_document)
        self._open_button, self.export_button = QPushButton("Open the folder"), QPushButton("Export the report…")
        self.export_button.clicked.connect(self.choose_folder)
        self._open_button.clicked.connect(self._open_folder)
        self.messages, self.pages, self.item_view = MessageBar(), PageView(), ItemView(document)
        self.previews = QTabWidget()
        self.previews.addTab(self.pages, "Pages")
        self.previews.addTab(self.item_view, "Chosen table or figure")
        self.previews.currentChanged.connect(self.refresh)
        top = QHBoxLayout()
        for part in (self.chooser, self._summary, self._open_button, self.export_button):
            top.addWidget(part, int(part is self._summary))
        self.main.setContentsMargins(10, 8, 10, 0)
        self.main.addLayout(top)
        self.main.addWidget(self.messages)
        self.main.addWidget(self.previews, 1)

    @property
    def state(self) -> State | None:
        document = self.document
        state = worst([document.progress_of(key) for key in document.study.steps])
        return (
            State.QUESTION if state is State.CURRENT and any(map(document.questions, document.study.stocks)) else state
        )

    @property
    def help_page(self) -> str:
        return "report"

    def redraw(self) -> None:
        document = self.document
        ready = document.up_to_date and bool(document.study.steps)
        if not ready or not self._report or document.study is not self._report.study:
            self._report = assemble(document.study, dict(document.outcomes)) if ready else None
        report = self._report
        self.item_page.show_items(report.offered if report else [])
        for form in (self.text_form, self.style_form, self.update_form):
            form.refresh()
        self.chooser.setCurrentIndex(self.chooser.findData(document.study.plan.document))
        contents = report and f"{counted(len(report.tables), 'table')} and {counted(len(report.figures), 'figure')}"
        self._summary.setText(contents or "Nothing to export yet")
        self.export_button.setEnabled(ready and not self.export_job.running)
        self._open_button.setVisible(self._exported is document.study)
        self.messages.show_messages(self._messages())
        self.pages.show_report(report)
        if self.previews.currentWidget() is self.item_view:
            self.item_view.show_item(self.item_page.chosen)

    @Slot()
    def choose_folder(self) -> None:
        finish_typing()
        if not self.export_button.isEnabled():
            return
        if not self.document.study.plan.front_asked:
            dialog = FrontDialog(self.document.study, self)
            dialog.chosen.connect(self._keep_front)
            dialog.accepted.connect(self.choose_folder, Qt.ConnectionType.QueuedConnection)
            dialog.open()
        elif folder := dialogs.folder_to_fill(self, "Choose a folder for the report"):
            if any(folder.glob("*")) and not is_file(folder / "report.docx"):  # so as not to litter the user's own
                folder /= f"{slug(self.document.study.title)}-report"
            question = f"{folder.name} already holds a report. Replace it?"
            taken = any(is_file(folder / name) for name in ("report.docx", "report.xlsx", "study.fishwheel"))
            if not taken or dialogs.ask(self, question, Button.Yes | Button.Cancel) == Button.Yes:
                self.export_to(folder)

    def show_update(self) -> None:
        self.previews.setCurrentWidget(self.item_view)
        for key in [entry.key for entry in self.item_page.list.entries if entry.key.startswith(UPDATE)][:2]:
            self.item_page.list.choose(key)

    def export_to(self, folder: Path, overwrite: bool = False) -> None:
        self._folder, self._exported = folder, None
        self.export_job.start(
            partial(_export, self.document.study, dict(self.document.outcomes), folder, overwrite), "Exporting"
        )

    def _messages(self) -> list[Message]:
        document = self.document
        if not document.study.steps:
            return [note("Import a workbook on the Data tab, or add an analysis on the tabs between.")]
        if not document.up_to_date:
            waiting = "The analyses are still running." if document.job.running else "Press F5 to update the results."
            return [warning(f"Results that are out of date cannot be exported. {waiting}")]
        done = f"Exported to {self._folder}."
        offer = "The export is a Word document, an Excel workbook, each figure as PNG, SVG and PDF, and the study."
        messages = [note(done if self._exported is document.study else offer)]
        if failed := [step.full_title for key, step in document.study.steps.items() if document.outcomes[key].error]:
            messages.append(warning(f"The report will say that these failed: {listed(failed)}."))
        items = self._report.items if self._report else []
        messages += missing_letters(own.content for own in items if not isinstance(own.content, Table))
        if document.study.plan.document == "announcement" and self._report and not self._report.forecasts:
            messages.append(warning("There is no forecast to announce, so the report is given in its place."))
        return messages

    @Slot()
    def _go_to_item(self) -> None:
        if not self.pages.go_to(self.item_page.list.key) and self.pages.leaves:
            self.previews.setCurrentWidget(self.item_view)
        self.refresh()

    @Slot()
    def _choose_document(self) -> None:
        self.previews.setCurrentWidget(self.pages)
        self.document.change_plan("choose the document", document=self.chooser.currentData())

    @Slot(object)
    def _keep_front(self, front: Front) -> None:
        self.document.change_plan("edit the report's title block", front=front, front_asked=True)

    @Slot(object)
    def _export_finished(self, outcome: Study | WouldReplace) -> None:
        if isinstance(outcome, Study):
            self._exported = outcome
            self.refresh()
        elif (
            dialogs.ask(self, f"{outcome}\n\nExport anyway, and lose those changes?", Button.Yes | Button.Cancel)
            == Button.Yes
            and self.document.up_to_date
        ):
            self.export_to(self._folder, overwrite=True)

    @Slot(str)
    def _export_failed(self, text: str) -> None:
        if dialogs.ask(self, text, Button.Retry | Button.Cancel) == Button.Retry and self.document.up_to_date:
            self.export_to(self._folder)

    @Slot()
    def _open_folder(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self._folder))


def _export(
    study: Study, outcomes: dict[str, Outcome], folder: Path, overwrite: bool, progress: Progress, post: Post
) -> Study | WouldReplace:
    from analysis.reporting.export import export_report  # matplotlib is slow to load

    try:
        export_report(study, outcomes, folder, progress, every_core=True, overwrite=overwrite)
    except WouldReplace as refusal:
        return refusal
    return study
