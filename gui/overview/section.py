"""A headed part of the stock's page, whose rows are built again whenever what they show has changed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QGridLayout, QPushButton, QVBoxLayout, QWidget

from gui.theme import Label, discard, follow_in_tab_order, no_mnemonic


class Section(QWidget):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.heading, self.rows = Label(title, bold=True, scale=1.1), QWidget()
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # somewhere for the focus to rest while rows are replaced
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(3)
        self._layout.addWidget(self.heading)
        self._layout.addWidget(self.rows)
        self._layout.addStretch()

    @contextmanager
    def rebuilt(self) -> Iterator[QGridLayout]:
        old, self.rows = self.rows, QWidget()
        grid = QGridLayout(self.rows)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        yield grid
        focused = QApplication.focusWidget()
        if focused and old.isAncestorOf(focused):
            self.setFocus()
        self._layout.replaceWidget(old, self.rows)
        self.rows.show()
        discard(old)
        follow_in_tab_order(self, self.rows)


def button(text: str, does: Callable[[], object] | None = None, name: str = "") -> QPushButton:
    """`name` tells a screen reader which of several like buttons this is."""
    made = QPushButton(no_mnemonic(text))
    made.setAccessibleName(f"{text.rstrip('…')}: {name}" if name else text)
    if does:
        made.clicked.connect(lambda: does())
    return made
