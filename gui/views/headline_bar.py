"""The answer, in large type. Each number leads to where it came from."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtGui import (
    QAction,
    QFont,
    QFontMetrics,
    QGuiApplication,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QVBoxLayout, QWidget

from analysis.core.headlines import in_full, rounded
from analysis.core.result import Headline
from gui.theme import Label, colour, tooltip
from gui.views.trace import TRACE

_SCALES, _LEAST_COLUMNS, _GAP, _MARGIN = (1.8, 1.5, 1.25), 3, 8, 4


class _Card(QWidget):
    trace_wanted = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, contextMenuPolicy=Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.headline = Headline("", "")
        self.name, self.detail = Label(tint="quiet", wrap=True), Label(tint="quiet", wrap=True)
        self.number = Label(bold=True, wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(_MARGIN, 1, _MARGIN, 1)
        layout.setSpacing(0)
        for label in (self.name, self.number, self.detail):
            layout.addWidget(label)
        layout.addStretch(1)
        for text, slot, keys in ((TRACE, self.trace, "Ctrl+T; Return; Enter; Space"), ("&Copy", self.copy, "Ctrl+C")):
            action = QAction(text, self, shortcutContext=Qt.ShortcutContext.WidgetShortcut)
            action.setShortcuts(QKeySequence.listFromString(keys))
            action.triggered.connect(slot)
            self.addAction(action)

    def show_headline(self, headline: Headline) -> None:
        self.headline, shown = headline, rounded(headline)
        self.name.setText(shown.label)
        self.number.setText(shown.text)
        self.detail.setText(shown.detail)
        self.setAccessibleName(f"{shown.label}: {shown.text}")
        self.setAccessibleDescription(shown.detail)
        self.setToolTip(
            tooltip(f"{in_full(headline)}Click to see where this came from.", f"{headline.label} {headline.text}")
        )

    @Slot()
    def trace(self) -> None:
        self.trace_wanted.emit(self.headline)

    @Slot()
    def copy(self) -> None:
        QGuiApplication.clipboard().setText(self.headline.text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.rect().contains(event.position().toPoint()):
            self.trace()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.hasFocus():
            with QPainter(self) as painter:
                painter.setPen(colour("main"))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))


class HeadlineBar(QWidget):
    trace_wanted = Signal(object)
    """The headline that was clicked."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.headlines: Sequence[Headline] = ()
        self.cards: list[_Card] = []
        self._arranged = (0, 0, 0.0)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(_GAP)
        self._add_cards(4)  # made now, so that they take their place in the order of the Tab key

    def show_headlines(self, headlines: Sequence[Headline]) -> None:
        self.headlines = headlines
        self.setVisible(bool(headlines))
        self._add_cards(len(headlines))
        for card, headline in zip(self.cards, headlines, strict=False):
            card.show_headline(headline)
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _add_cards(self, wanted: int) -> None:
        while len(self.cards) < wanted:
            card = _Card(self)
            card.trace_wanted.connect(self.trace_wanted)
            if self.cards:
                self.setTabOrder(self.cards[-1], card)
            self.cards.append(card)

    def _arrange(self) -> None:
        """A number is never cut short: the type gets smaller, and then the headlines take more rows."""
        count = len(self.headlines)
        shapes = ((-(-count // rows), scale) for rows in range(1, count + 1) for scale in _SCALES)
        columns, scale = next((shape for shape in shapes if self._fits(*shape)), (1, _SCALES[-1]))
        if count < _LEAST_COLUMNS and self._fits(_LEAST_COLUMNS, scale):
            columns = _LEAST_COLUMNS
        if (count, columns, scale) == self._arranged:
            return
        self._arranged = count, columns, scale
        for index, card in enumerate(self.cards):
            self._grid.removeWidget(card)
            self._grid.setColumnStretch(index, int(index < columns))
            card.number.setFont(self._font(scale))
            card.setVisible(index < count)
            if index < count:
                self._grid.addWidget(card, *divmod(index, columns))

    def _fits(self, columns: int, scale: float) -> bool:
        metrics = QFontMetrics(self._font(scale))
        widest = max(
            (metrics.horizontalAdvance(word) for own in self.headlines for word in own.text.split()), default=0
        )
        return columns * (widest + 2 * _MARGIN + 2 * _GAP) <= self.width()

    def _font(self, scale: float) -> QFont:
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(True)
        return font
