"""Saving the study, and making sure that closing it loses no work."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication

from analysis.core.errors import FishwheelError
from analysis.core.files import digest
from analysis.core.words import slug
from gui import dialogs, preferences
from gui.dialogs import Button

if TYPE_CHECKING:
    from gui.main_window import MainWindow

SUFFIX = ".fishwheel"
STUDIES = f"Fishwheel studies (*{SUFFIX})"


class Saving:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self.on_disk = ""
        """The digest of the study's file when it was last read or written."""

    def save(self) -> bool:
        path = self._window.built_workspace().document.path
        return self.save_to(path) if path else self.save_as()

    def save_as(self) -> bool:
        document = self._window.built_workspace().document
        name = document.path.name if document.path else slug(document.study.title) + SUFFIX
        path = dialogs.file_to_save(self._window, "Save the study", name, STUDIES)
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        from analysis.study.file import save_study  # not before the first paint

        finish_typing()
        window = self._window
        document = window.built_workspace().document
        if path == document.path and digest(path) not in ("", self.on_disk):
            if (other := self._instead_of(path)) is None:
                return False
            path = other
        try:
            save_study(document.study, path)
        except FishwheelError as error:
            buttons = Button.Yes | Button.Retry | Button.Cancel
            answer = dialogs.ask(window, f"{error}\n\nSave it somewhere else?", buttons)
            return self.save_as() if answer == Button.Yes else answer == Button.Retry and self.save_to(path)
        document.path, self.on_disk = path, digest(path)
        window.undo_stack.setClean()
        preferences.remember_study(path)
        window.retitle()
        window.status.showMessage(f"Saved {path.name}", 5000)
        return True

    def may_discard(self) -> bool:
        """Whether the open study can be closed, once the user has had the chance to save it."""
        finish_typing()
        if not self._window.isWindowModified():
            return True
        buttons = Button.Save | Button.Discard | Button.Cancel
        answer = dialogs.ask(self._window, "Save your changes to this study?", buttons)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def _instead_of(self, path: Path) -> Path | None:
        text = f"{path.name} has been changed, in another window or by someone else, since you opened it."
        answer = dialogs.ask(self._window, f"{text}\n\nSave yours under another name?", Button.Yes | Button.Cancel)
        if answer != Button.Yes:
            return None
        return dialogs.file_to_save(self._window, "Save the study", f"{path.stem} 2{SUFFIX}", STUDIES)


def finish_typing() -> None:
    """Commit the cell or setting being edited, which a shortcut or a menu would leave pending."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()
        focused.setFocus()
