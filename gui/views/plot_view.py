"""A figure on screen: hover, zoom, click and drag."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal, Slot
from PySide6.QtGui import QAction, QCursor, QGuiApplication, QImage
from PySide6.QtWidgets import QToolTip, QVBoxLayout, QWidget

from analysis.core.figure import Axis, Bars, Figure, Line, Points, Span, Tone
from analysis.core.table import Cell
from analysis.core.units import show
from analysis.core.words import slug
from analysis.reporting.text import delimited
from analysis.study.report_plan import Style
from gui import dialogs
from gui.jobs import Job
from gui.theme import FOCUS_RING, colour, rich, tooltip
from gui.views.legend import Legend
from gui.views.plot_items import floats, item_for, paper, pen, pg
from gui.views.printing import print_figure

_REACH = 9  # pixels within which the pointer is on a point


class Hit(NamedTuple):
    text: str
    toggles: str = ""
    year: int = 0
    cell: Cell | None = None
    opens: str = ""


class _Axis(pg.AxisItem):
    """Ticks as the printed figure has them."""

    described = Axis("")

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        spacing = 75 if self.orientation == "bottom" else 42
        self.labels = dict(self.described.ticks(min(low, high), max(low, high), max(3, int(size / spacing))))
        return [(1, list(self.labels))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self.labels.get(value, "") for value in values]


class PlotView(QWidget):
    year_toggled = Signal(str, int)
    """The setting and the year of a clicked point."""
    cell_clicked = Signal(object)
    figure_chosen = Signal(str)
    dragged = Signal(object)
    """New values for the settings behind a dragged span."""

    def __init__(self) -> None:
        super().__init__(contextMenuPolicy=Qt.ContextMenuPolicy.ActionsContextMenu)
        self.figure: Figure | None = None
        self.print_style = Style()
        self._zoomed = False
        self.plot = pg.PlotWidget(axisItems={side: _Axis(side) for side in ("left", "bottom")}, enableMenu=False)
        self.plot.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.plot.setStyleSheet(FOCUS_RING)
        self.plot.hideButtons()
        self.plot.disableAutoRange()
        self.plot.getPlotItem().layout.setContentsMargins(10, 14, 28, 6)
        self.plot.getViewBox().sigRangeChangedManually.connect(self._mark_zoomed)
        self.plot.scene().sigMouseMoved.connect(self._hover)
        self.plot.scene().sigMouseClicked.connect(self._click)
        self.legend = Legend()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.legend)
        self._printer = Job(self)
        self._printer.finished.connect(self._printed)
        self._printer.failed.connect(self._print_failed)
        for text, slot in (
            ("&Reset the view", self.reset_view),
            ("&Copy the figure", self.copy_figure),
            ("Copy its &numbers", self.copy_numbers),
            ("&Save the figure…", self.save_figure),
        ):
            action = QAction(text, self)
            action.triggered.connect(slot)
            self.addAction(action)

    def show_figure(self, figure: Figure, keep_view: bool = False) -> None:
        self.figure = figure
        self.plot.clear()
        self.plot.setBackground(paper())
        self.plot.setAccessibleName(figure.caption)
        for side, described in (("bottom", figure.x), ("left", figure.y)):
            axis = self.plot.getAxis(side)
            axis.described = described
            axis.enableAutoSIPrefix(False)
            axis.setPen(pen(Tone.MUTED, width=1))
            axis.setTextPen(colour("ink"))
            axis.setStyle(tickLength=4, hideOverlappingLabels=False)
            axis.setLabel(rich(described.label))
        for layer in figure.drawn:
            item = item_for(layer)
            self.plot.addItem(item, ignoreBounds=True)
            if isinstance(layer, Span) and layer.drags:
                item.drags = layer.drags
                item.sigRegionChangeFinished.connect(self._span_dragged)
        self.legend.show_layers(figure.drawn)
        if not (keep_view and self._zoomed):
            self.reset_view()

    @Slot()
    def reset_view(self) -> None:
        if self.figure:
            self._zoomed = False
            self.plot.setRange(xRange=self.figure.limits("x"), yRange=self.figure.limits("y"), padding=0)
            # Sized here because the axis would learn its labels' width only by painting them clipped once.
            widest = max((text for _, text in self.figure.y.ticks(*self.figure.limits("y"), 9)), key=len, default="")
            self.plot.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance(widest + "0") + 34)

    def hit(self, position: QPointF) -> Hit | None:
        """What lies under a point of the scene: a point first, then a bar, then a line."""
        figure, box = self.figure, self.plot.getViewBox()
        if figure is None or not box.sceneBoundingRect().contains(position):
            return None
        at, (x_pixel, y_pixel) = box.mapSceneToView(position), box.viewPixelSize()
        for kind in (Points, Bars, Line):
            nearest: list[tuple[float, int, Any]] = []
            for layer in figure.drawn:
                if not isinstance(layer, kind):
                    continue
                dx, dy = floats(layer.x) - at.x(), floats(layer.y) - at.y()
                if isinstance(layer, Bars):
                    base = 0 if layer.base is None else floats(layer.base)
                    inside = (abs(dx) <= layer.width / 2) & ((dy + base) * (base - at.y()) <= 0)
                    distance = np.where(inside, 0, np.inf)
                elif isinstance(layer, Points) and layer.opens:
                    distance = np.where(abs(dy) <= 0.5, 0, np.inf)
                else:
                    distance = np.nan_to_num(np.hypot(dx / x_pixel, dy / y_pixel), nan=np.inf)
                nearest.append((distance.min(), int(distance.argmin()), layer))
            gap, index, found = min(nearest, key=lambda near: near[0], default=(np.inf, 0, None))
            if found and gap <= _REACH:
                return _describe(figure, found, index)
        return None

    @Slot()
    def copy_numbers(self) -> None:
        if figure := self.figure:
            rows = [("Series", figure.x.label, figure.y.label), *figure.numbers()]
            QGuiApplication.clipboard().setText(delimited(rows, "\t"))

    @Slot()
    def copy_figure(self) -> None:
        if self.figure:
            self._printer.start(partial(print_figure, self.figure, self.print_style, None))

    @Slot()
    def save_figure(self) -> None:
        if figure := self.figure:
            formats = "Pictures (*.png *.svg *.pdf)"
            if path := dialogs.file_to_save(self, "Save the figure", f"{slug(figure.title)}.png", formats):
                self._printer.start(partial(print_figure, figure, self.print_style, path))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.figure:
            self.show_figure(self.figure, keep_view=True)

    def position_of(self, x: float, y: float) -> QPoint:
        """Where a data point is in the plot's viewport."""
        return self.plot.mapFromScene(self.plot.getViewBox().mapViewToScene(QPointF(x, y)))

    @Slot(object)
    def _mark_zoomed(self, _axes: object) -> None:
        self._zoomed = True

    @Slot(object)
    def _hover(self, position: QPointF) -> None:
        hit = self.hit(position)
        QToolTip.showText(QCursor.pos(), tooltip(hit.text).replace("\n", "<br>") if hit else "", self.plot)
        clickable = hit and (hit.toggles or hit.cell or hit.opens)
        self.plot.setCursor(Qt.CursorShape.PointingHandCursor if clickable else Qt.CursorShape.ArrowCursor)

    @Slot(object)
    def _click(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        hit = self.hit(event.scenePos())
        if hit and hit.toggles:
            self.year_toggled.emit(hit.toggles, hit.year)
        elif hit and hit.cell:
            self.cell_clicked.emit(hit)
        elif hit and hit.opens:
            self.figure_chosen.emit(hit.opens)
        elif event.double():
            self.reset_view()

    @Slot(object)
    def _span_dragged(self, region: Any) -> None:
        # A drag cannot aim closer than about one part in a thousand of the axis.
        rounded = (float(f"{edge:.3g}") for edge in region.getRegion())
        self.dragged.emit(dict(zip(region.drags, rounded, strict=True)))

    @Slot(object)
    def _printed(self, picture: bytes | None) -> None:
        if picture:
            QGuiApplication.clipboard().setImage(QImage.fromData(picture))

    @Slot(str)
    def _print_failed(self, text: str) -> None:
        dialogs.tell(self, text)


def _describe(figure: Figure, layer: Points | Bars | Line, index: int) -> Hit:
    if isinstance(layer, Bars) and layer.cells:
        cell = layer.cells[index]
        return Hit(f"{cell.label}: {cell.text}", cell=cell)
    year = layer.years[index] if isinstance(layer, Points) and layer.years else 0
    lines = [
        " ".join(filter(None, (layer.label, str(year or "")))),
        _reading(figure.x, float(layer.x[index])),
        _reading(figure.y, float(layer.y[index])),
    ]
    text = "\n".join(filter(None, lines))
    if not isinstance(layer, Points):
        return Hit(text)
    return Hit(text, layer.toggles, year, opens=layer.opens[index] if layer.opens else "")


def _reading(axis: Axis, at: float) -> str:
    return f"{axis.label}: " * (not axis.names) + show(axis.reading(at), axis.unit)
