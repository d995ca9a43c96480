"""A figure on screen: hover, zoom, click and drag."""

import textwrap
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt, Signal, Slot
from PySide6.QtGui import QAction, QContextMenuEvent, QCursor, QGuiApplication, QImage, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMenu, QToolTip, QVBoxLayout, QWidget

from analysis.core.figure import Axis, Figure, Rule, Span, Tone
from analysis.core.units import Unit
from analysis.core.words import slug
from analysis.reporting.fonts import missing_letters
from analysis.reporting.text import delimited
from analysis.study.report_plan import Style
from gui import dialogs
from gui.jobs import Job
from gui.theme import FOCUS_RING, colour, rich, tooltip
from gui.views.legend import Legend
from gui.views.plot_hits import Hit, hit_after, hit_at
from gui.views.plot_items import item_for, paper, pen, pg
from gui.views.point_names import PointNames
from gui.views.printing import print_figure

_LETTER = 8.5  # pixels, with a little to spare
_STEPS = {Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1, Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1}


class _Axis(pg.AxisItem):
    """Ticks as the printed figure has them."""

    described = Axis("")

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=4, hideOverlappingLabels=False)

    def describe(self, described: Axis) -> None:
        if described != self.described:
            self.described = described
            self.setLabel(rich(described.title))
            self.resizeEvent()  # which centers the title and paints the labels afresh

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        spacing = 65 if self.orientation == "bottom" else 34
        self.labels = dict(self.described.ticks(min(low, high), max(low, high), max(3, int(size / spacing))))
        if self.described.names and self.orientation == "bottom" and self.labels:
            letters = max(int(size / len(self.labels) / _LETTER), 1)
            self.labels = {at: textwrap.fill(name, letters, break_long_words=False) for at, name in self.labels.items()}
        return [(1, list(self.labels))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self.labels.get(value, "") for value in values]


class PlotView(QWidget):
    year_toggled = Signal(str, int)
    """The setting and the year of a clicked point."""
    cell_clicked = Signal(object)
    picked = Signal(object)
    """The value that was clicked or reached by the arrow keys, or None."""
    figure_chosen = Signal(str)
    dragged = Signal(object)
    """New values for the settings behind a dragged span or rule."""

    def __init__(self) -> None:
        super().__init__()
        self.figure: Figure | None = None
        self.print_style = Style()
        self._zoomed = False
        self._picked: Hit | None = None
        self._items: list[Any] = []
        self.plot = pg.PlotWidget(axisItems={side: _Axis(side) for side in ("left", "bottom")}, enableMenu=False)
        self.plot.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.plot.setStyleSheet(FOCUS_RING)
        self.plot.hideButtons()
        self.plot.disableAutoRange()
        self.plot.getPlotItem().layout.setContentsMargins(10, 14, 28, 6)
        self.plot.getViewBox().sigRangeChangedManually.connect(self._mark_zoomed)
        self.plot.scene().sigMouseMoved.connect(self._hover)
        self.plot.scene().sigMouseClicked.connect(self._click)
        # Or Qt would paint the plot again whenever a tab's mark changes, several times for each edit.
        self.plot.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.plot.installEventFilter(self)
        self.names, self.legend = PointNames(self.plot.getViewBox()), Legend()
        self._ring = pg.ScatterPlotItem(size=16, brush=None, antialias=True)
        self._ring.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._ring.setZValue(1e6)
        self.plot.getViewBox().addItem(self._ring, ignoreBounds=True)
        self._apply_theme()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.legend)
        self._printer = Job(self)
        self._printer.finished.connect(self._printed)
        self._printer.failed.connect(self._print_failed)
        for text, slot, keys in (
            ("&Reset the view", self.reset_view, "Home"),
            ("&Copy the figure", self.copy_figure, "Ctrl+C"),
            ("Copy its &numbers", self.copy_numbers, "Ctrl+Shift+C"),
            ("&Save the figure…", self.save_figure, ""),
        ):
            action = QAction(
                text, self, shortcut=QKeySequence(keys), shortcutContext=Qt.ShortcutContext.WidgetWithChildrenShortcut
            )
            action.triggered.connect(slot)
            self.addAction(action)

    def show_figure(self, figure: Figure, keep_view: bool = False) -> None:
        self.figure = figure
        self.plot.setAccessibleName(figure.caption)
        self.pick(None)
        box = self.plot.getViewBox()
        for item in self._items:
            box.removeItem(item)
        self.plot.getAxis("bottom").describe(figure.axis("x"))
        self.plot.getAxis("left").describe(figure.axis("y"))
        box.setLimits(minXRange=2 if figure.x.unit is Unit.YEAR else None)  # so that two years are always labeled
        if not (keep_view and self._zoomed):
            self.reset_view()
        layers = figure.painted
        self._items = [item_for(layer) for layer in layers]
        for layer, item in zip(layers, self._items, strict=True):
            box.addItem(item, ignoreBounds=True)
            if isinstance(layer, Span) and layer.drags:
                item.drags = layer.drags
                item.sigRegionChangeFinished.connect(self._span_dragged)
            elif isinstance(layer, Rule) and layer.stops:
                item.rule = layer
                item.sigPositionChangeFinished.connect(self._rule_dragged)
        self.names.show_figure(figure)
        self.legend.show_figure(figure)

    @Slot()
    def reset_view(self) -> None:
        if self.figure:
            self._zoomed = False
            heights, left = self.figure.limits("y"), self.plot.getAxis("left")
            self.plot.setRange(xRange=self.figure.limits("x"), yRange=heights, padding=0)
            # Sized here because the axis would learn its labels' width only by painting them clipped once.
            labels = [text for most in (4, 16) for _, text in left.described.ticks(*heights, most)]
            width = max((self.fontMetrics().horizontalAdvance(f"{text}0") for text in labels), default=0) + 34
            self.plot.getAxis("bottom").setHeight(self._room_below(self.figure.x))
            if width != left.fixedWidth:
                left.setWidth(width)

    def hit(self, position: QPointF) -> Hit | None:
        """What lies under a point of the scene."""
        box = self.plot.getViewBox()
        if self.figure is None or not box.sceneBoundingRect().contains(position):
            return None
        at = box.mapSceneToView(position)
        return hit_at(self.figure, at.x(), at.y(), box.viewPixelSize())

    def pick(self, hit: Hit | None) -> None:
        """Ring the value that the keyboard and the menu act on."""
        if hit or self._picked:
            self._picked = hit
            self._ring.setData(pos=[hit.place] if hit else [], pen=pen(Tone.INK))
            self.plot.setAccessibleDescription(hit.text if hit else "")
            self.picked.emit(hit)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrow keys go from value to value, and Enter does what a click does."""
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self.figure):
            return False
        if step := _STEPS.get(Qt.Key(event.key())):
            self.pick(hit_after(self.figure, self._picked, step))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self._picked:
            self._act_on(self._picked)
        else:
            return False
        return True

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self.pick(self.hit(self.plot.mapToScene(self.plot.viewport().mapFrom(self, event.pos()))))
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self.actions())
        menu.popup(event.globalPos())

    @Slot()
    def copy_numbers(self) -> None:
        if figure := self.figure:
            rows = [("Series", figure.x.label, figure.y.label), *figure.numbers()]
            QGuiApplication.clipboard().setText(delimited(rows, "\t"))

    @Slot()
    def copy_figure(self) -> None:
        if self.figure:
            self._print(self.figure, None)

    @Slot()
    def save_figure(self) -> None:
        if figure := self.figure:
            formats = "Pictures (*.png *.svg *.pdf)"
            if path := dialogs.file_to_save(self, "Save the figure", f"{slug(figure.title)}.png", formats):
                self._print(figure, path)

    def _print(self, figure: Figure, path: Path | None) -> None:
        for message in missing_letters([figure]):
            dialogs.tell(self, message.text)
        self._printer.start(partial(print_figure, figure, self.print_style, path))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._apply_theme()
            if self.figure:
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
        if hit and (hit.toggles or not event.double()):
            self._act_on(hit)
        elif event.double():
            self.reset_view()
        else:
            self.pick(None)

    def _act_on(self, hit: Hit) -> None:
        if hit.toggles:
            self.year_toggled.emit(hit.toggles, hit.year)
        elif hit.opens:
            self.figure_chosen.emit(hit.opens)
        else:
            self.pick(hit)
            if hit.cell:
                self.cell_clicked.emit(hit)

    def _room_below(self, axis: Axis) -> int:
        """For the title, and for names that may wrap."""
        lines = min(max((len(name.split()) for name in axis.names), default=1), 3)
        return (lines + 1) * self.fontMetrics().height() + 12

    def _apply_theme(self) -> None:
        self.plot.setBackground(paper())
        for side in ("left", "bottom"):
            self.plot.getAxis(side).setPen(pen(Tone.MUTED, width=1))
            self.plot.getAxis(side).setTextPen(colour("ink"))

    @Slot(object)
    def _span_dragged(self, region: Any) -> None:
        # A drag cannot aim closer than about one part in a thousand of the axis.
        rounded = (float(f"{edge:.3g}") for edge in region.getRegion())
        self.dragged.emit(dict(zip(region.drags, rounded, strict=True)))

    @Slot(object)
    def _rule_dragged(self, line: Any) -> None:
        stop = min(line.rule.stops, key=lambda own: abs(own.at - line.value()))
        line.setValue(stop.at)
        if stop.at != line.rule.at:
            self.dragged.emit(dict(stop.settings))

    @Slot(object)
    def _printed(self, picture: bytes | None) -> None:
        if picture:
            QGuiApplication.clipboard().setImage(QImage.fromData(picture))

    @Slot(str)
    def _print_failed(self, text: str) -> None:
        dialogs.tell(self, text)
