"""Each kind of layer as pyqtgraph items."""

from functools import cache, singledispatch
from typing import Any

import numpy as np
import pyqtgraph as pg
import PySide6  # noqa: F401  before pyqtgraph, which would otherwise prefer another Qt binding
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor, QGuiApplication, QPainterPath, QPalette, QPen, QTransform

from analysis.core.figure import Band, Bars, ErrorBars, Line, Points, Rule, Span, Tone
from gui.theme import colour

_SYMBOLS = {"circle": "o", "square": "s", "diamond": "d", "triangle": "t1", "down": "t", "cross": "x"}
_DASHES = {
    "solid": Qt.PenStyle.SolidLine,
    "dashed": Qt.PenStyle.DashLine,
    "dotted": Qt.PenStyle.DotLine,
    "dashdot": Qt.PenStyle.DashDotLine,
}


def paper() -> QColor:
    return QGuiApplication.palette().color(QPalette.ColorRole.Base)


def pen(tone: Tone, dash: str = "solid", width: float = 1.8) -> QPen:
    scale = QGuiApplication.primaryScreen().devicePixelRatio()  # these pens are measured in the screen's own pixels
    return pg.mkPen(colour(tone.value), width=width * scale, style=_DASHES[dash])


def brush(layer: Points | Bars | Band | Span) -> QBrush:
    if isinstance(layer, Band | Span):
        return QBrush(colour(layer.tone.value if isinstance(layer, Band) else "muted", 55))
    if isinstance(layer, Points) and layer.hollow:
        return QBrush(paper())
    if isinstance(layer, Bars) and layer.hatched:
        hatching = Qt.BrushStyle.DiagCrossPattern if layer.crossed else Qt.BrushStyle.BDiagPattern
        return QBrush(colour(layer.tone.value), hatching)
    return QBrush(colour(layer.tone.value))


def symbol_of(layer: Points) -> QPainterPath:
    return _letter(layer.letter) if layer.letter else Symbols[_SYMBOLS[layer.symbol]]


@cache
def _letter(text: str) -> QPainterPath:
    """Centered in the unit square, as pyqtgraph wants a symbol."""
    path, font = QPainterPath(), QGuiApplication.font()
    font.setBold(True)
    path.addText(0, 0, font, text)
    box = path.boundingRect()
    scale = 1 / max(box.width(), 1.2 * box.height(), 1e-9)
    return QTransform().scale(scale, scale).translate(-box.center().x(), -box.center().y()).map(path)


def floats(values: Any) -> Any:
    return np.asarray(values, dtype=float)


@singledispatch
def item_for(layer: object) -> Any:
    raise NotImplementedError(type(layer))


@item_for.register
def _line(layer: Line) -> Any:
    return pg.PlotCurveItem(
        floats(layer.x), floats(layer.y), pen=pen(layer.tone, layer.dash), connect="finite", antialias=True
    )


@item_for.register
def _points(layer: Points) -> Any:
    style = {"symbol": symbol_of(layer), "size": 10, "pen": pen(layer.tone, width=1.4), "brush": brush(layer)}
    if layer.letter:
        style["pen"] = None
    item = pg.ScatterPlotItem(floats(layer.x), floats(layer.y), antialias=True, **style)
    item.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
    return item


@item_for.register
def _bars(layer: Bars) -> Any:
    base = np.zeros(len(layer.x)) if layer.base is None else floats(layer.base)
    style = {"pen": pen(layer.tone, width=1), "brush": brush(layer)}
    return pg.BarGraphItem(x=floats(layer.x), y0=base, height=floats(layer.y), width=layer.width, **style)


@item_for.register
def _band(layer: Band) -> Any:
    edges = (pg.PlotCurveItem(floats(layer.x), floats(edge)) for edge in (layer.lower, layer.upper))
    return pg.FillBetweenItem(*edges, brush=brush(layer))


@item_for.register
def _error_bars(layer: ErrorBars) -> Any:
    x, y = np.repeat(floats(layer.x), 2), np.column_stack([layer.lower, layer.upper]).ravel()
    return pg.PlotCurveItem(x, floats(y), pen=pen(layer.tone, width=2), connect="pairs")


@item_for.register
def _rule(layer: Rule) -> Any:
    line = pg.InfiniteLine(layer.at, angle=90 if layer.axis == "x" else 0, pen=pen(layer.tone, "dotted", 1.4))
    if layer.stops:
        line.setHoverPen(pen(Tone.ACCENT, width=3))
        _let_drag(line, layer.axis, layer.stops[0].at, layer.stops[-1].at)
        line.setZValue(10)
    return line


@item_for.register
def _span(layer: Span) -> Any:
    region = pg.LinearRegionItem(
        (layer.lower, layer.upper),
        orientation="vertical" if layer.axis == "x" else "horizontal",
        brush=brush(layer),
        hoverBrush=brush(layer),
        pen=pen(Tone.INK, "dashed", 1.2) if layer.drags else pen(Tone.MUTED, width=1),
        hoverPen=pen(Tone.ACCENT, width=3),
        movable=False,
    )
    for edge in region.lines if layer.drags else ():
        _let_drag(edge, layer.axis, 0, None)
    region.setZValue(10 if layer.drags or layer.axis == "y" else -10)
    return region


def _let_drag(line: Any, axis: str, least: float, most: float | None) -> None:
    line.setMovable(True)
    line.setBounds((least, most))
    line.setCursor(Qt.CursorShape.SizeHorCursor if axis == "x" else Qt.CursorShape.SizeVerCursor)
