"""The window: its title, and the switch between the start page, the import screen and the study.

Nothing heavy is imported until after the first paint, which is why some imports here are local.
"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSize, QTimer, Slot
from PySide6.QtGui import (
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QKeySequence,
    QPaintEvent,
    QShortcut,
    QUndoStack,
)
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from analysis.catalogue import COMMANDS
from gui import dialogs, opening, preferences, recovery
from gui.file_actions import FileActions
from gui.jobs import Job
from gui.menus import Menus
from gui.start_page import StartPage
from gui.status_bar import StatusBar

if TYPE_CHECKING:
    from analysis.study.study import Study
    from gui.importing.screen import ImportScreen
    from gui.workspace import Workspace


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.indexChanged.connect(self.retitle)
        self.undo_stack.cleanChanged.connect(self.retitle)
        self.workspace: Workspace | None = None
        self.import_screen: ImportScreen | None = None
        self.has_study = False
        self._waiting: tuple[str, ...] | None = None
        self.autosave = recovery.Autosave(self._unsaved_study, self)
        self.autosave.failed.connect(self._autosave_failed)
        self.status = StatusBar()
        self.setStatusBar(self.status)
        self.loader = Job(self)
        self.loader.finished.connect(self._loaded)
        self.loader.failed.connect(self._refused)
        self.status.watch(self.loader)
        self.files = FileActions(self)
        self.menus = Menus(self, self.files)
        self.start_page = StartPage(self.menus.beginnings)
        self.start_page.chosen.connect(self.files.open_source)
        QShortcut(QKeySequence(QKeySequence.StandardKey.Paste), self.start_page, self.files.import_pasted)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self.setCentralWidget(self._pages)
        self.resize(self.screen().availableSize().boundedTo(QSize(1366, 768)))
        if isinstance(geometry := preferences.store().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self.retitle()

    def after_first_paint(self, *sources: str) -> None:
        """Offer what a crash left; else open `sources`, or load the methods while the start page is being read."""
        self._waiting = sources

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._waiting is not None:
            QTimer.singleShot(50, self, partial(self._begin, self._waiting))
            self._waiting = None

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.saving.may_discard():
            event.ignore()
            return
        self.status.cancel()
        self.autosave.stop()
        preferences.store().setValue("geometry", self.saveGeometry())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # A question asked during the drop would freeze the program that the file came from.
        QTimer.singleShot(0, self, partial(self.files.open_dropped, paths))

    @property
    def study(self) -> "Study | None":
        return self.workspace.document.study if self.workspace and self.has_study else None

    @property
    def help_page(self) -> str:
        page = self._pages.currentWidget()
        return "tutorial" if page is self.start_page else getattr(page, "help_page", "importing")

    def put_study_away(self) -> None:
        self.status.cancel()
        self.undo_stack.clear()
        self.start_page.refresh()
        self.has_study = False
        self._turn_to(self.start_page)

    def show_study(self) -> "Workspace":
        self._turn_to(workspace := self.built_workspace())
        return workspace

    def built_workspace(self) -> "Workspace":
        """The study's tabs, which are made only when they are first needed."""
        if self.workspace is None:
            from gui.workspace import Workspace

            self.workspace = Workspace(self.undo_stack, self.status)
            self.workspace.import_requested.connect(self.files.choose_workbooks)
            self.workspace.revision_requested.connect(self.files.revise)
            self.workspace.overview.commands.answer_requested.connect(self.files.answer)
            self.workspace.data_tab.reload_requested.connect(self.files.reload)
            self.workspace.overview.update_requested.connect(self.files.yearly_update)
            self._pages.addWidget(self.workspace)
            self.menus.add_tabs(self.workspace.tab_actions)
        return self.workspace

    def _import_screen(self) -> "ImportScreen":
        if self.import_screen is None:
            from gui.importing.screen import ImportScreen

            self.built_workspace()  # which also moves garbage collection to this thread
            self.import_screen = ImportScreen()
            self.import_screen.accepted.connect(self._take_offer)
            self.import_screen.cancelled.connect(self._leave_import)
            self.status.watch(self.import_screen.job)
            self._pages.addWidget(self.import_screen)
        return self.import_screen

    def _unsaved_study(self) -> "Study | None":
        return self.workspace.document.study if self.workspace and self.isWindowModified() else None

    @Slot(str)
    def _autosave_failed(self, text: str) -> None:
        self.status.showMessage(f"Autosave failed, so save your work. {text}", 30_000)

    def _begin(self, sources: tuple[str, ...]) -> None:
        if copy := self.autosave.offer(self):
            self.loader.start(partial(opening.recover, copy), "Recovering")
        elif sources and (sources[0] in COMMANDS or sources[0].startswith("-")):
            dialogs.tell(self, f"“{sources[0]}” is for the command line, which is the program fishwheel.exe.")
        elif len(sources) > 1:
            self.files.open_dropped(list(map(Path, sources)))
        elif sources:
            self.files.open_source(sources[0])
        elif not self.loader.running:
            Job(self).start(opening.preload)

    @Slot(object)
    def _loaded(self, loaded: opening.Opened | opening.Offer | opening.Changed) -> None:
        if isinstance(loaded, opening.Offer):
            self._import_screen().offer(loaded)
            self._turn_to(self._import_screen())
            return
        workspace = self.built_workspace()
        if isinstance(loaded, opening.Opened):
            workspace.open(loaded.study, loaded.path)
            self.has_study, self.files.saving.on_disk = True, loaded.on_disk
            self.autosave.replaces(loaded.recovered)
            if loaded.path:
                preferences.remember_study(loaded.path)
            if loaded.unsaved:
                self.undo_stack.resetClean()
        elif loaded.before is workspace.document.study:
            workspace.take(loaded.study, loaded.label, loaded.messages)
        else:
            dialogs.tell(self, "The study was edited while the workbook was being read. Please try again.")
        self._turn_to(workspace)
        if isinstance(loaded, opening.Opened) and loaded.wants_table:
            workspace.new_table()

    @Slot(object)
    def _take_offer(self, offer: opening.Offer) -> None:
        if offer.before:
            self._loaded(opening.Changed(offer.before, offer.after, "import", offer.messages))
        else:
            self._loaded(opening.Opened(offer.after, None, unsaved=True))

    @Slot()
    def _leave_import(self) -> None:
        self._turn_to(self.built_workspace() if self.has_study else self.start_page)

    def _turn_to(self, page: QWidget) -> None:
        self._pages.setCurrentWidget(page)
        self.retitle()

    @Slot(str)
    def _refused(self, text: str) -> None:
        dialogs.tell(self, text)

    @Slot()
    def retitle(self) -> None:
        self.menus.of_study.setEnabled(self._pages.currentWidget() is self.workspace)
        name = "Fishwheel"
        if self.workspace and self.has_study:
            document = self.workspace.document
            name = f"{document.path.stem if document.path else document.study.title} – Fishwheel"
        self.setWindowTitle(name.replace("[*]", "[*][*]").replace(" – Fishwheel", "[*] – Fishwheel"))
        self.setWindowModified(self.has_study and not self.undo_stack.isClean())
        self.autosave.changed()
