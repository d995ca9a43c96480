"""The answer, in large type."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from analysis.core.result import Headline
from gui.theme import Label

_MOST = 4


class HeadlineBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.headlines: Sequence[Headline] = ()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(0)
        self._grid.setHorizontalSpacing(16)
        self._columns = [
            (Label(tint="quiet"), Label(scale=1.8, bold=True, wrap=True), Label(tint="quiet", wrap=True))
            for _ in range(_MOST)
        ]
        for column, labels in enumerate(self._columns):
            for row, label in enumerate(labels):
                label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
                label.setAlignment(Qt.AlignmentFlag.AlignTop)
                self._grid.addWidget(label, row, column)

    def show_headlines(self, headlines: Sequence[Headline]) -> None:
        self.headlines = headlines[:_MOST]
        self.setVisible(bool(headlines))
        for column, labels in enumerate(self._columns):
            self._grid.setColumnStretch(column, int(column < max(len(headlines), 3)))
            texts = headlines[column] if column < len(headlines) else ("", "", "")
            for label, text in zip(labels, texts, strict=True):
                label.setText(text)
                label.setVisible(column < max(len(headlines), 3))
