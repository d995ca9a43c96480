"""The window's frame: menus, files, and the switch from start page to study.

Nothing heavy is imported until after the first paint, which is why some imports here are local.
"""

import importlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer, Slot
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QKeySequence,
    QUndoStack,
)
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QMessageBox, QStackedWidget

from analysis.core.errors import FishwheelError
from analysis.core.progress import Progress
from analysis.core.words import counted, slug
from analysis.version import VERSION
from gui import dialogs, preferences
from gui.dialogs import Button
from gui.help import HelpWindow
from gui.jobs import Job, Post
from gui.start_page import StartPage
from gui.status_bar import StatusBar
from gui.theme import use_scheme

if TYPE_CHECKING:
    from gui.workspace import Workspace

_SUFFIX = ".fishwheel"
_STUDIES = f"Fishwheel studies (*{_SUFFIX})"
_WORKBOOKS = "Workbooks and text (*.xlsx *.csv);;All files (*)"


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.indexChanged.connect(self._retitle)
        self.undo_stack.cleanChanged.connect(self._retitle)
        self.workspace: Workspace | None = None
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
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self.setCentralWidget(self._pages)
        self.resize(self.screen().availableSize().boundedTo(QSize(1366, 768)))
        if isinstance(geometry := preferences.store().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self._retitle()

    @property
    def has_study(self) -> bool:
        return self._pages.currentWidget() is not self.start_page

    def after_first_paint(self, source: str) -> None:
        """Open `source`, or load the methods while the start page is being read."""
        QTimer.singleShot(50, self, partial(self.open_source, source) if source else self._warm_up)

    @Slot(str)
    def open_source(self, source: str) -> None:
        """Open a study, a workbook or an example in place of the current study."""
        if self._may_discard():
            self._loader.start(partial(_load, source), f"Opening {Path(source).name}")

    def import_file(self, path: Path) -> None:
        """Add a workbook's tables to the open study, or begin a study with them."""
        if self.has_study:
            self._loader.start(partial(_find, path), f"Reading {path.name}")
        else:
            self.open_source(str(path))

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
        try:
            save_study(document.study, path)
        except FishwheelError as error:
            answer = dialogs.ask(self, f"{error}\n\nSave it somewhere else?", Button.Yes | Button.Retry | Button.Cancel)
            return self.save_as() if answer == Button.Yes else answer == Button.Retry and self.save_to(path)
        document.path = path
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
        preferences.store().setValue("geometry", self.saveGeometry())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        # A question asked during the drop would freeze the program that the file came from.
        opening = (
            partial(self.open_source, str(path)) if path.suffix.lower() == _SUFFIX else partial(self.import_file, path)
        )
        QTimer.singleShot(0, self, opening)

    def _build_menus(self) -> list[QAction]:
        keys = QKeySequence.StandardKey
        file, edit, view, help_menu = (self.menuBar().addMenu(name) for name in ("&File", "&Edit", "&View", "&Help"))
        beginnings = [
            self._action(
                file, "&Import a workbook…", self._choose_workbook, "Ctrl+I", "The Excel or CSV file you already keep"
            ),
            self._action(file, "&Open a study…", self._choose_study, keys.Open, "Carry on with saved work"),
            self._action(
                file, "Save a &blank workbook…", self._save_template, "", "A sheet for each kind of data, ready to fill"
            ),
        ]
        file.addSeparator()
        for text, slot, shortcut in (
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
        self._action(help_menu, "&About Fishwheel", self._about)
        return beginnings

    def _action(
        self, menu: QMenu, text: str, slot: Callable[[], Any], keys: str | QKeySequence.StandardKey = "", tip: str = ""
    ) -> QAction:
        action = QAction(text, self, shortcut=QKeySequence(keys), statusTip=tip)
        action.triggered.connect(slot)
        menu.addAction(action)
        return action

    def _workspace(self) -> "Workspace":
        if self.workspace is None:
            from gui.workspace import Workspace

            self.workspace = Workspace(self.undo_stack, self.status)
            self.workspace.import_requested.connect(self._choose_workbook)
            self._pages.addWidget(self.workspace)
            self._view_menu.addSeparator()
            for action in self.workspace.tab_actions:
                self._view_menu.addAction(self._study_actions.addAction(action))
        return self.workspace

    def _warm_up(self) -> None:
        if not self._loader.running:
            Job(self).start(_preload)

    @Slot(object)
    def _loaded(self, loaded: Any) -> None:
        workspace = self._workspace()
        if isinstance(loaded, list):
            workspace.add_tables(loaded)
            return
        study, path = loaded
        saved = path.suffix.lower() == _SUFFIX
        workspace.open(study, path if saved else None)
        self._pages.setCurrentWidget(workspace)
        if saved:
            preferences.remember_study(path)
        elif path.is_file():
            self.undo_stack.resetClean()
            found = f"{counted(len(study.datasets), 'table')} and set up {len(study.steps)} of the analyses"
            self.status.showMessage(f"Imported {found}.", 10_000)
        self._retitle()

    @Slot(str)
    def _refused(self, text: str) -> None:
        dialogs.tell(self, text)

    @Slot()
    def _retitle(self) -> None:
        self._study_actions.setEnabled(self.has_study)
        name = "Fishwheel"
        if self.workspace and self.has_study:
            document = self.workspace.document
            name = f"{document.path.stem if document.path else document.study.title} – Fishwheel"
        self.setWindowTitle(name.replace("[*]", "[*][*]").replace(" – Fishwheel", "[*] – Fishwheel"))
        self.setWindowModified(self.has_study and not self.undo_stack.isClean())

    def _may_discard(self) -> bool:
        _finish_typing()
        if not self.isWindowModified():
            return True
        answer = dialogs.ask(self, "Save your changes to this study?", Button.Save | Button.Discard | Button.Cancel)
        return self.save() if answer == Button.Save else answer == Button.Discard

    @Slot()
    def _choose_workbook(self) -> None:
        if path := dialogs.file_to_open(self, "Import a workbook", _WORKBOOKS):
            self.import_file(path)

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
            self._pages.setCurrentWidget(self.start_page)
            self._retitle()

    @Slot()
    def _show_help(self) -> None:
        self._help = self._help or HelpWindow(self)
        self._help.show_page(self._workspace().help_page if self.has_study else "window")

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


def _preload(progress: Progress, post: Post) -> None:
    importlib.import_module("analysis.examples")


def _load(source: str, progress: Progress, post: Post) -> Any:
    from analysis.examples import load_study

    return load_study(source), Path(source)


def _find(path: Path, progress: Progress, post: Post) -> Any:
    from analysis.importing.tables import find_tables

    return find_tables(path)
