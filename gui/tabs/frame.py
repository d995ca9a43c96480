"""What every tab shares: a side panel, a main area, and redrawing only while in view."""

from PySide6.QtCore import Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from gui.document import Document
from gui.theme import State

_SIDE_WIDTH = 320


class Tab(QSplitter):
    title = ""

    def __init__(self, document: Document) -> None:
        super().__init__(childrenCollapsible=False)
        self.document = document
        side, main = QWidget(minimumWidth=_SIDE_WIDTH), QWidget()
        self.side, self.main = QVBoxLayout(side), QVBoxLayout(main)
        self.side.setContentsMargins(8, 8, 4, 0)
        self.main.setContentsMargins(0, 4, 0, 0)
        self.addWidget(side)
        self.addWidget(main)
        self.setStretchFactor(1, 1)
        self.setSizes([_SIDE_WIDTH, 1000])
        document.results_changed.connect(self.refresh)

    @property
    def state(self) -> State | None:
        """For the mark on the tab's label."""
        raise NotImplementedError

    @property
    def help_page(self) -> str:
        return "window"

    def redraw(self) -> None:
        raise NotImplementedError

    @Slot()
    def refresh(self) -> None:
        if self.isVisible():
            self.redraw()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.redraw()
