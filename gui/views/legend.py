"""A legend under the plot, where it can never cover the data."""

from collections.abc import Iterator

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QStaticText, QTransform
from PySide6.QtWidgets import QWidget

from analysis.core.figure import Bars, ErrorBars, Figure, Layer, Line, Points, Rule, marks_on
from gui.theme import colour, rich
from gui.views.plot_items import brush, paper, pen, symbol_of

_SAMPLE, _GAP = 30, 18


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.entries: dict[str, list[Layer]] = {}

    def show_figure(self, figure: Figure) -> None:
        self.entries = figure.legend
        self.setAccessibleName(f"Legend: {'; '.join(self.entries)}")
        self._fit()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), paper())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for label, box in self._boxes():
                layers = self.entries[label]
                for layer in (*layers, *(mark for own in layers for mark in marks_on(own))):
                    _draw_sample(painter, layer, QPointF(box.left() + _SAMPLE / 2, box.center().y()))
                painter.setPen(colour("ink"))
                text = QStaticText(rich(label))
                text.setTextFormat(Qt.TextFormat.RichText)
                text.setTextWidth(10_000)
                painter.drawStaticText(box.topLeft() + QPointF(_SAMPLE + 6, 2), text)

    def _fit(self) -> None:
        self.setFixedHeight(int(max((box.bottom() for _, box in self._boxes()), default=0)) + 4)

    def _boxes(self) -> Iterator[tuple[str, QRectF]]:
        metrics = self.fontMetrics()
        rows: list[list[tuple[str, int]]] = [[]]
        for label in self.entries:
            width = _SAMPLE + 6 + metrics.horizontalAdvance(label) + _GAP
            if rows[-1] and sum(taken for _, taken in rows[-1]) + width > self.width():
                rows.append([])
            rows[-1].append((label, width))
        height = metrics.height() + 4
        for number, row in enumerate(rows):
            left = (self.width() - sum(width for _, width in row) + _GAP) / 2
            for label, width in row:
                yield label, QRectF(left, number * height, width, height)
                left += width


def _draw_sample(painter: QPainter, layer: Layer, centre: QPointF) -> None:
    if isinstance(layer, Line | Rule | ErrorBars):
        painter.setPen(pen(layer.tone, "dotted" if isinstance(layer, Rule) else getattr(layer, "dash", "solid")))
        reach = QPointF(0, 6) if isinstance(layer, ErrorBars) else QPointF(_SAMPLE / 2, 0)
        painter.drawLine(centre - reach, centre + reach)
        return
    painter.setBrush(brush(layer))
    painter.setPen(pen(layer.tone, width=1.2) if isinstance(layer, Points | Bars) else Qt.PenStyle.NoPen)
    if isinstance(layer, Points):
        if layer.letter:
            painter.setPen(Qt.PenStyle.NoPen)
        painter.drawPath(QTransform(10, 0, 0, 10, centre.x(), centre.y()).map(symbol_of(layer)))
    else:
        painter.drawRect(QRectF(centre.x() - 10, centre.y() - 7, 20, 14))
