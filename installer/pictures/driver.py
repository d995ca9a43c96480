"""Working the real window by the words on its tabs, buttons and links, as a reader of the manual does."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TypeVar
from unittest import mock

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import QAction, QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QLabel,
    QLineEdit,
    QListWidget,
    QTabBar,
    QTableView,
    QWidget,
)

from gui import dialogs
from gui.jobs import Job
from gui.main_window import MainWindow
from gui.views.message_bar import MessageBar

_Widget = TypeVar("_Widget", bound=QWidget)
_Thing = TypeVar("_Thing")
_PATIENCE_SECONDS = 600


class Driver:
    """Only the dialogs that block, such as those that ask for a file, are stood in for."""

    def __init__(self, window: MainWindow) -> None:
        self.window = window
        self.used: list[str] = []
        """The names of the controls that were worked, and what was typed or picked."""

    @property
    def front(self) -> QWidget:
        """The dialog that is open, or else the window."""
        return next((own for own in self.window.findChildren(QDialog) if own.isVisible()), self.window)

    def visible(self, kind: type[_Widget]) -> list[_Widget]:
        return [own for own in self.front.findChildren(kind) if own.isVisible()]

    def wait(self) -> None:
        """Until nothing has run for a few turns of the event loop, since one job may start another."""
        deadline, quiet = time.monotonic() + _PATIENCE_SECONDS, 0
        while quiet < 3:
            if time.monotonic() > deadline:
                raise TimeoutError("The window is still working.")
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            busy = any(job.running for job in self.window.findChildren(Job))
            quiet = 0 if busy else quiet + 1
            time.sleep(0.01 * busy)

    def menu(self, text: str) -> None:
        self._find(text, self.window.findChildren(QAction), QAction.text).trigger()
        self.wait()

    def click(self, text: str) -> None:
        self._find(
            text, [own for own in self.visible(QAbstractButton) if own.isEnabled()], QAbstractButton.text
        ).click()
        self.wait()

    def tab(self, text: str) -> None:
        tabs = [(bar, at) for bar in self.visible(QTabBar) for at in range(bar.count())]
        bar, at = self._find(text, tabs, lambda own: own[0].tabText(own[1]))
        bar.setCurrentIndex(at)
        self.wait()

    def select(self, text: str) -> None:
        """A line of a list, such as an analysis."""
        items = [own.item(at) for own in self.visible(QListWidget) for at in range(own.count())]
        item = self._find(text, items, lambda own: own.text())
        item.listWidget().setCurrentItem(item)
        self.wait()

    def choose(self, box: str, entry: str) -> None:
        chooser = self._find(box, self.visible(QComboBox), QComboBox.accessibleName)
        chooser.setCurrentIndex(at := self._find(entry, list(range(chooser.count())), chooser.itemText))
        chooser.activated.emit(at)
        self.wait()

    def enter(self, box: str, text: str) -> None:
        editor = self._find(box, self.visible(QLineEdit), QLineEdit.accessibleName)
        editor.selectAll()
        QTest.keyClicks(editor, text)
        self.used.append(text)
        QTest.keyClick(editor, Qt.Key.Key_Return)
        self.wait()

    def follow(self, text: str) -> None:
        """A link in a message."""
        links = [
            (bar, offer.label, f"{at}.{number}")
            for bar in self.visible(MessageBar)
            for at, message in enumerate(bar.messages)
            for number, offer in enumerate(bar.offers.get(message, ()))
        ]
        bar, _, link = self._find(text, links, lambda own: own[1])
        bar.anchorClicked.emit(QUrl(link))
        self.wait()

    @contextmanager
    def answering(self, answer: Path | str) -> Iterator[None]:
        """With the file, folder or reason that a dialog is about to ask for."""
        if name := answer if isinstance(answer, str) else answer.name * bool(answer.suffix):
            self.used.append(name)
        replies = dict.fromkeys(("file_to_save", "folder_to_fill", "ask_text"), answer)
        with ExitStack() as stack:
            for dialog, reply in {**replies, "files_to_open": [answer], "ask": dialogs.Button.Ok}.items():
                stack.enter_context(mock.patch.object(dialogs, dialog, return_value=reply))
            yield

    def shown(self) -> str:
        """The words and numbers in view, leaving out those drawn in a plot."""
        texts = [_plain(own.text()) for own in self.visible(QLabel)]
        texts += [own.text() for own in self.visible(QAbstractButton)]
        texts += [own.text() for own in self.visible(QLineEdit)]
        texts += [self.window.status.currentMessage()]
        texts += [own.toPlainText() for own in self.visible(MessageBar)]
        for model in (own.model() for own in self.visible(QTableView)):
            columns = range(model.columnCount())
            texts += [str(model.headerData(at, Qt.Orientation.Horizontal)) for at in columns]
            for row in range(model.rowCount()):
                texts.append(" ".join(str(model.index(row, at).data() or "") for at in columns))
        return "\n".join(filter(None, texts))

    def _find(self, wanted: str, things: list[_Thing], name_of: Callable[[_Thing], str]) -> _Thing:
        """The first of that name. A box that asks a question is known by its last sentence."""
        names = [name_of(own).replace("&", "").rpartition(". ")[2] for own in things]
        if wanted not in names:
            raise LookupError(f"The window offers no “{wanted}”, but only {names}.")
        self.used.append(wanted)
        return things[names.index(wanted)]


def _plain(text: str) -> str:
    return QTextDocumentFragment.fromHtml(text).toPlainText() if "</" in text else text
