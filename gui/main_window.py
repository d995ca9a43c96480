"""The window's frame: menus, files, and the switch from start page to study.

Nothing heavy is imported until after the first paint, which is why some imports here are local.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer, Slot
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QKeySequence,
    QPaintEvent,
    QShortcut,
    QUndoStack,
)
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QMessageBox, QStackedWidget, QWidget

from analysis.core.errors import FishwheelError
from analysis.core.files import digest
from analysis.core.words import listed, slug
from analysis.version import VERSION
from gui import dialogs, opening, preferences, recovery
from gui.dialogs import Button
from gui.help import HelpWindow
from gui.jobs import Job
from gui.start_page import StartPage
from gui.status_bar import StatusBar
from gui.theme import use_scheme

if TYPE_CHECKING:
    from analysis.study.study import Study
    from gui.importing.screen import ImportScreen
    from gui.workspace import Workspace

_SUFFIX = ".fishwheel"
_STUDIES = f"Fishwheel studies (*{_SUFFIX})"
_WORKBOOKS = "Workbooks and text (*.xlsx *.xlsm *.xls *.xlsb *.ods *.csv *.tsv *.txt);;All files (*)"


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.indexChanged.connect(self._retitle)
        self.undo_stack.cleanChanged.connect(self._retitle)
        self.workspace: Workspace | None = None
        self.import_screen: ImportScreen | None = None
        self.has_study = False
        self._on_disk = ""
        self._waiting: str | None = None
        self.autosave = recovery.Autosave(self._unsaved_study, self)
        self.autosave.failed.connect(self._autosave_failed)
        self._help: HelpWindow | None = None
        self.status = StatusBar()
        self.setStatusBar(self.status)
        self._loader = Job(self)
        self._loader.finished.connect(self._loaded)
        self._loader.failed.connect(self._refused)
        self.status.watch(self._loader)
        self._study_actions = QActionGroup(self, exclusionPolicy=QActionGroup.ExclusionPolicy.None_)
        self.start_page = StartPage(self._build_menus())
        self.start_page.chosen.connect(self.open_source)
        QShortcut(QKeySequence(QKeySequence.StandardKey.Paste), self.start_page, self._paste_table)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self.setCentralWidget(self._pages)
        self.resize(self.screen().availableSize().boundedTo(QSize(1366, 768)))
        if isinstance(geometry := preferences.store().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self._retitle()

    def after_first_paint(self, source: str) -> None:
        """Offer what a crash left; else open `source`, or load the methods while the start page is being read."""
        self._waiting = source

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._waiting is not None:
            QTimer.singleShot(50, self, partial(self._begin, self._waiting))
            self._waiting = None

    @Slot(str)
    def open_source(self, source: str) -> None:
        """Open a study or an example in place of the current study, or offer a workbook for import."""
        path = Path(source)
        if path.suffix.lower() != _SUFFIX and (path.suffix or path.is_file() or (path.is_absolute() and path.is_dir())):
            self.import_files([path])
        elif self._may_discard():
            self._loader.start(partial(opening.open_saved, source), f"Opening {path.name}")

    def import_files(self, paths: list[Path]) -> None:
        _finish_typing()
        names = listed((path.name for path in paths), most=3)
        self._loader.start(partial(opening.look_in, paths, self._study), f"Reading {names}")

    @Slot()
    def save(self) -> bool:
        path = self._workspace().document.path
        return self.save_to(path) if path else self.save_as()

    @Slot()
    def save_as(self) -> bool:
        document = self._workspace().document
        name = document.path.name if document.path else slug(document.study.title) + _SUFFIX
        path = dialogs.file_to_save(self, "Save the study", name, _STUDIES)
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        from analysis.study.file import save_study

        _finish_typing()
        document = self._workspace().document
        if path == document.path and digest(path) not in ("", self._on_disk):
            text = f"{path.name} has been changed, in another window or by someone else, since you opened it."
            answer = dialogs.ask(self, f"{text}\n\nSave yours under another name?", Button.Yes | Button.Cancel)
            other = answer == Button.Yes and dialogs.file_to_save(
                self, "Save the study", f"{path.stem} 2{_SUFFIX}", _STUDIES
            )
            if not other:
                return False
            path = other
        try:
            save_study(document.study, path)
        except FishwheelError as error:
            answer = dialogs.ask(self, f"{error}\n\nSave it somewhere else?", Button.Yes | Button.Retry | Button.Cancel)
            return self.save_as() if answer == Button.Yes else answer == Button.Retry and self.save_to(path)
        document.path, self._on_disk = path, digest(path)
        self.undo_stack.setClean()
        preferences.remember_study(path)
        self._retitle()
        self.status.showMessage(f"Saved {path.name}", 5000)
        return True

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_discard():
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
        studies = [path for path in paths if path.suffix.lower() == _SUFFIX]
        # A question asked during the drop would freeze the program that the file came from.
        QTimer.singleShot(
            0, self, partial(self.open_source, str(studies[0])) if studies else partial(self.import_files, paths)
        )

    def _build_menus(self) -> list[QAction]:
        keys = QKeySequence.StandardKey
        file, edit, view, help_menu = (self.menuBar().addMenu(name) for name in ("&File", "&Edit", "&View", "&Help"))
        beginnings = [
            self._action(
                file, "&Import a workbook…", self._choose_workbook, "Ctrl+I", "The Excel or CSV files you already keep"
            ),
            self._action(file, "&Open a study…", self._choose_study, keys.Open, "Carry on with saved work"),
            self._action(
                file, "Save a &blank workbook…", self._save_template, "", "A sheet for each kind of data, ready to fill"
            ),
        ]
        self._action(file, "Import &pasted cells", self._paste_table, "Ctrl+Shift+V")
        self._action(file, "&New study", self._new_study, keys.New)
        file.addSeparator()
        for text, slot, shortcut in (
            ("&Reload from workbook", self._reload, "Ctrl+R"),
            ("&Save", self.save, "Ctrl+S"),
            ("Save &as…", self.save_as, "Ctrl+Shift+S"),
            ("&Export the report…", self._export, "Ctrl+E"),
            ("&Close the study", self._close_study, "Ctrl+W"),
        ):
            self._study_actions.addAction(self._action(file, text, slot, shortcut))
        file.addSeparator()
        self._action(file, "E&xit", self.close, "Ctrl+Q")

        undo, redo = (self.undo_stack.createUndoAction(self, "&Undo"), self.undo_stack.createRedoAction(self, "&Redo"))
        undo.setShortcut("Ctrl+Z")
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        edit.addActions([undo, redo])
        edit.addSeparator()
        self._study_actions.addAction(self._action(edit, "Bring results up to &date", self._resume, "F5"))

        self._view_menu = view
        themes, group = view.addMenu("&Theme"), QActionGroup(self)
        for text, scheme in (
            ("&System", Qt.ColorScheme.Unknown),
            ("&Light", Qt.ColorScheme.Light),
            ("&Dark", Qt.ColorScheme.Dark),
        ):
            action = group.addAction(self._action(themes, text, partial(_use_scheme, scheme)))
            action.setCheckable(True)
            if scheme.name == preferences.store().value("theme", Qt.ColorScheme.Unknown.name):
                action.trigger()
        self._action(help_menu, "&Help on this page", self._show_help, "F1")
        self._action(help_menu, "&Tutorial", partial(self._show_page, "tutorial"))
        self._action(help_menu, "&Contents", partial(self._show_page, "index"))
        self._action(help_menu, "&About Fishwheel", self._about)
        return beginnings

    def _action(
        self, menu: QMenu, text: str, slot: Callable[[], Any], keys: str | QKeySequence.StandardKey = "", tip: str = ""
    ) -> QAction:
        action = QAction(text, self, shortcut=QKeySequence(keys), statusTip=tip)
        action.triggered.connect(slot)
        menu.addAction(action)
        return action

    @property
    def _study(self) -> "Study | None":
        return self.workspace.document.study if self.workspace and self.has_study else None

    @property
    def _study_folder(self) -> Path | None:
        path = self._workspace().document.path
        return path.parent if path else None

    def _workspace(self) -> "Workspace":
        if self.workspace is None:
            from gui.workspace import Workspace

            self.workspace = Workspace(self.undo_stack, self.status)
            self.workspace.import_requested.connect(self._choose_workbook)
            self.workspace.revision_requested.connect(self._revise)
            self.workspace.overview.commands.answer_requested.connect(self._answer)
            self.workspace.data_tab.reload_requested.connect(self._reload)
            self._pages.addWidget(self.workspace)
            self._view_menu.addSeparator()
            for action in self.workspace.tab_actions:
                self._view_menu.addAction(self._study_actions.addAction(action))
        return self.workspace

    def _import_screen(self) -> "ImportScreen":
        if self.import_screen is None:
            from gui.importing.screen import ImportScreen

            self._workspace()  # which also moves garbage collection to this thread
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

    def _begin(self, source: str) -> None:
        if copy := self.autosave.offer(self):
            self._loader.start(partial(opening.recover, copy), "Recovering")
        elif source:
            self.open_source(source)
        elif not self._loader.running:
            Job(self).start(opening.preload)

    @Slot(object)
    def _loaded(self, loaded: opening.Opened | opening.Offer | opening.Changed) -> None:
        if isinstance(loaded, opening.Offer):
            self._import_screen().offer(loaded)
            self._turn_to(self._import_screen())
            return
        workspace = self._workspace()
        if isinstance(loaded, opening.Opened):
            workspace.open(loaded.study, loaded.path)
            self.has_study, self._on_disk = True, loaded.on_disk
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

    @Slot(object)
    def _take_offer(self, offer: opening.Offer) -> None:
        if offer.before:
            self._loaded(opening.Changed(offer.before, offer.after, "import", offer.messages))
        else:
            self._loaded(opening.Opened(offer.after, None, unsaved=True))

    @Slot(str)
    def _revise(self, import_id: str) -> None:
        study = self._workspace().document.study
        self._loader.start(partial(opening.reopen, study, import_id, self._study_folder), "Reading")

    @Slot(str, str)
    def _answer(self, name: str, text: str) -> None:
        study = self._workspace().document.study
        self._loader.start(partial(opening.answer, study, name, text, self._study_folder), "Reading")

    @Slot()
    def _leave_import(self) -> None:
        self._turn_to(self._workspace() if self.has_study else self.start_page)

    def _turn_to(self, page: QWidget) -> None:
        self._pages.setCurrentWidget(page)
        self._retitle()

    @Slot()
    def _paste_table(self) -> None:
        if text := QGuiApplication.clipboard().text():
            self._loader.start(partial(opening.look_in, text, self._study), "Reading the pasted cells")
        else:
            dialogs.tell(self, "Copy a table in Excel first, headings included.")

    @Slot()
    def _reload(self) -> None:
        """Read again the workbook of the table in view, or else the study's first."""
        from analysis.study.reload import find_workbook

        _finish_typing()
        workspace = self._workspace()
        document, old = workspace.document, workspace.data_tab.workbook
        if not old:
            dialogs.tell(self, "No table of this study came from a file.")
            return
        path = find_workbook(old, self._study_folder)
        path = path or dialogs.file_to_open(self, f"Find {PureWindowsPath(old).name}", _WORKBOOKS)
        if path:
            self._loader.start(partial(opening.reload, document.study, old, path), f"Reading {path.name}")

    @Slot(str)
    def _refused(self, text: str) -> None:
        dialogs.tell(self, text)

    @Slot()
    def _retitle(self) -> None:
        self._study_actions.setEnabled(self._pages.currentWidget() is self.workspace)
        name = "Fishwheel"
        if self.workspace and self.has_study:
            document = self.workspace.document
            name = f"{document.path.stem if document.path else document.study.title} – Fishwheel"
        self.setWindowTitle(name.replace("[*]", "[*][*]").replace(" – Fishwheel", "[*] – Fishwheel"))
        self.setWindowModified(self.has_study and not self.undo_stack.isClean())
        self.autosave.changed()

    def _may_discard(self) -> bool:
        _finish_typing()
        if not self.isWindowModified():
            return True
        answer = dialogs.ask(self, "Save your changes to this study?", Button.Save | Button.Discard | Button.Cancel)
        return self.save() if answer == Button.Save else answer == Button.Discard

    @Slot()
    def _new_study(self) -> None:
        if self._may_discard():
            self._loader.start(opening.begin_empty, "Starting")

    @Slot()
    def _choose_workbook(self) -> None:
        if paths := dialogs.files_to_open(self, "Import one workbook or several", _WORKBOOKS):
            self.import_files(paths)

    @Slot()
    def _choose_study(self) -> None:
        if path := dialogs.file_to_open(self, "Open a study", _STUDIES):
            self.open_source(str(path))

    @Slot()
    def _save_template(self) -> None:
        from analysis.importing.template import save_template

        if path := dialogs.file_to_save(self, "Save a blank workbook", "salmon-data.xlsx", "Excel workbooks (*.xlsx)"):
            try:
                save_template(path)
            except FishwheelError as error:
                dialogs.tell(self, str(error))
            else:
                self.status.showMessage(f"Saved {path.name}. Fill in the sheets you need, then import it.", 10_000)

    @Slot()
    def _export(self) -> None:
        _finish_typing()
        self._workspace().export()

    @Slot()
    def _resume(self) -> None:
        self._workspace().document.resume()

    @Slot()
    def _close_study(self) -> None:
        if self._may_discard():
            self.status.cancel()
            self.undo_stack.clear()
            self.start_page.refresh()
            self.has_study = False
            self._turn_to(self.start_page)

    @Slot()
    def _show_help(self) -> None:
        page = self._pages.currentWidget()
        self._show_page("tutorial" if page is self.start_page else getattr(page, "help_page", "importing"))

    def _show_page(self, name: str) -> None:
        self._help = self._help or HelpWindow(self)
        self._help.show_page(name)

    @Slot()
    def _about(self) -> None:
        text = f"Fishwheel {VERSION}\n\nEscapement, run reconstruction, goals and forecasts for salmon.\nMIT licence."
        dialogs.ask(self, text, Button.Ok, QMessageBox.Icon.Information)


def _finish_typing() -> None:
    """Commit the cell or setting being edited, which a shortcut or a menu would leave pending."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()
        focused.setFocus()


def _use_scheme(scheme: Qt.ColorScheme) -> None:
    preferences.store().setValue("theme", scheme.name)
    use_scheme(scheme)
