"""The window's menus."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from analysis.version import VERSION
from gui import dialogs, practice, preferences
from gui.dialogs import Button
from gui.file_actions import FileActions
from gui.help import HelpWindow
from gui.theme import use_scheme

if TYPE_CHECKING:
    from gui.main_window import MainWindow

_THEMES = {"&System": Qt.ColorScheme.Unknown, "&Light": Qt.ColorScheme.Light, "&Dark": Qt.ColorScheme.Dark}


class Menus:
    def __init__(self, window: "MainWindow", files: FileActions) -> None:
        self._window = window
        self.help_window: HelpWindow | None = None
        self.of_study = QActionGroup(window, exclusionPolicy=QActionGroup.ExclusionPolicy.None_)
        """The actions that need a study in view."""
        file, edit, self._view, help_menu = map(window.menuBar().addMenu, ("&File", "&Edit", "&View", "&Help"))
        self.beginnings = self._add_beginnings(file, files)
        """Those that the start page offers too."""
        self._add_file_actions(file, files)
        self._add_edits(edit)
        self._add_themes(self._view.addMenu("&Theme"))
        self._action(help_menu, "&Help on this page", self._help_on_page, "F1")
        self._action(help_menu, "&Tutorial", partial(self._show_page, "tutorial"))
        copy, tip = partial(practice.copy_workbooks, window), "Simulated data for the tutorials, which F1 opens"
        self.beginnings.append(self._action(help_menu, "Copy the &practice workbooks…", copy, tip=tip))
        self._action(help_menu, "&Which method do I need?", partial(self._show_page, "methods/index"))
        self._action(help_menu, "&Contents", partial(self._show_page, "index"))
        self._action(help_menu, "&About Fishwheel", self._about)

    def add_tabs(self, actions: Sequence[QAction]) -> None:
        self._view.addSeparator()
        for action in actions:
            self._view.addAction(self.of_study.addAction(action))

    def _add_beginnings(self, menu: QMenu, files: FileActions) -> list[QAction]:
        entries: list[tuple[str, Callable[[], Any], str | QKeySequence.StandardKey, str]] = [
            ("&Import a workbook…", files.choose_workbooks, "Ctrl+I", "The Excel or CSV files you already keep"),
            ("New &table…", files.new_table, "Ctrl+Shift+N", "Type counts, broods or a mark-recapture"),
            ("Import &pasted cells", files.import_pasted, "Ctrl+Shift+V", "Copy a table in Excel, then click here"),
            ("&New study", files.new_study, QKeySequence.StandardKey.New, "Begin with an empty study"),
            ("&Open a study…", files.choose_study, QKeySequence.StandardKey.Open, "Carry on with saved work"),
            ("Save a &blank workbook…", files.save_template, "", "A sheet for each kind of data, ready to fill"),
        ]
        return [self._action(menu, *entry) for entry in entries]

    def _add_file_actions(self, menu: QMenu, files: FileActions) -> None:
        menu.addSeparator()
        for text, slot, shortcut in (
            ("&Yearly update…", files.yearly_update, ""),
            ("&Reload from workbook", files.reload, "Ctrl+Shift+R"),
            ("&Save", files.saving.save, "Ctrl+S"),
            ("Save &as…", files.saving.save_as, "Ctrl+Shift+S"),
            ("&Export the report…", files.export, "Ctrl+E"),
            ("&Close the study", files.close_study, "Ctrl+W"),
        ):
            self.of_study.addAction(self._action(menu, text, slot, shortcut))
        menu.addSeparator()
        self._action(menu, "E&xit", self._window.close, "Ctrl+Q")

    def _add_edits(self, menu: QMenu) -> None:
        window = self._window
        undo = window.undo_stack.createUndoAction(window, "&Undo")
        redo = window.undo_stack.createRedoAction(window, "&Redo")
        undo.setShortcut("Ctrl+Z")
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addActions([undo, redo])
        menu.addSeparator()
        resume = self._action(
            menu, "Bring results up to &date", lambda: window.built_workspace().document.resume(), "F5"
        )
        self.of_study.addAction(resume)

    def _add_themes(self, menu: QMenu) -> None:
        group = QActionGroup(self._window)
        for text, scheme in _THEMES.items():
            action = group.addAction(self._action(menu, text, partial(_use_scheme, scheme)))
            action.setCheckable(True)
            if scheme.name == preferences.store().value("theme", Qt.ColorScheme.Unknown.name):
                action.trigger()

    def _action(
        self, menu: QMenu, text: str, slot: Callable[[], Any], keys: str | QKeySequence.StandardKey = "", tip: str = ""
    ) -> QAction:
        action = QAction(text, self._window, shortcut=QKeySequence(keys), statusTip=tip)
        action.triggered.connect(slot)
        menu.addAction(action)
        return action

    def _help_on_page(self) -> None:
        """Someone who is following a tutorial wants it back, and not another page."""
        if self.help_window and self.help_window.shows_tutorial:
            self.help_window.raise_()
            self.help_window.activateWindow()
        else:
            self._show_page(self._window.help_page)

    def _show_page(self, name: str) -> None:
        self.help_window = self.help_window or HelpWindow(self._window)
        self.help_window.show_page(name)

    def _about(self) -> None:
        text = f"Fishwheel {VERSION}\n\nEscapement, run reconstruction, goals and forecasts for salmon.\nMIT license."
        dialogs.ask(self._window, text, Button.Ok, QMessageBox.Icon.Information)


def _use_scheme(scheme: Qt.ColorScheme) -> None:
    preferences.store().setValue("theme", scheme.name)
    use_scheme(scheme)
