"""What feeds what, from a stock's tables to its answers. Every box opens its table or analysis."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QPushButton, QWidget

from analysis.study.standing import Standing
from analysis.study.stock import Part, Role
from analysis.study.study import Study
from gui.document import Document
from gui.overview.actions import StockActions
from gui.overview.section import Section
from gui.theme import colour, icon, no_mnemonic, tooltip

_GAP, _WIDEST, _ROW_GAP = 26, 250, 6
_MOST_WIDE_COLUMNS = 6


class _Box(NamedTuple):
    key: str
    """A table's or step's id, or the name of a part that is lacking."""
    title: str
    column: int
    feeders: tuple[str, ...]
    lacking: Part | None = None


class _Canvas(QWidget):
    def __init__(self, boxes: list[_Box]) -> None:
        super().__init__()
        self._boxes = boxes
        self.buttons = {box.key: QPushButton(self) for box in boxes}
        columns = [box.column for box in boxes]
        self._lines = 1 if max(columns, default=0) < _MOST_WIDE_COLUMNS else 2
        self._row_height = self._lines * self.fontMetrics().height() + 12
        self._rows = max(map(columns.count, columns), default=0)
        self.setFixedHeight(self._rows * (self._row_height + _ROW_GAP))
        self.setMinimumWidth((max(columns, default=0) + 1) * (70 + _GAP))

    def resizeEvent(self, event: QResizeEvent) -> None:
        columns = max((box.column for box in self._boxes), default=0) + 1
        width = min((self.width() + _GAP) // columns - _GAP, _WIDEST)
        for column in range(columns):
            stacked = [box for box in self._boxes if box.column == column]
            for row, box in enumerate(stacked):
                own = self.buttons[box.key]
                top = row * (self._row_height + _ROW_GAP)
                own.setGeometry(column * (width + _GAP), top, width, self._row_height)
                own.setText(no_mnemonic(self._fitted(box.title, width - 30)))

    def _fitted(self, title: str, width: int) -> str:
        metrics, words = self.fontMetrics(), title.split()
        fitting = [n for n in range(1, len(words) + 1) if metrics.horizontalAdvance(" ".join(words[:n])) <= width]
        cut = max(fitting, default=1) if self._lines > 1 else len(words)
        lines = (" ".join(part) for part in (words[:cut], words[cut:]) if part)
        return "\n".join(metrics.elidedText(line, Qt.TextElideMode.ElideMiddle, width) for line in lines)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(colour("muted"), 1.3))
            for box in self._boxes:
                for feeder in box.feeders:
                    painter.drawPath(_wire(self.buttons[feeder].geometry(), self.buttons[box.key].geometry()))


def _wire(start: QRect, end: QRect) -> QPainterPath:
    """One that skips a column runs in the space under its row, clear of the boxes between."""
    here, there = QPointF(start.right(), start.center().y() + 1), QPointF(end.left(), end.center().y() + 1)
    path, half = QPainterPath(here), _GAP / 2
    if there.x() - here.x() > 2 * _GAP:
        lane = start.bottom() + 1 + _ROW_GAP / 2
        path.cubicTo(here.x() + half, here.y(), here.x() + half, lane, here.x() + _GAP, lane)
        path.lineTo(there.x() - _GAP, lane)
    here = path.currentPosition()
    path.cubicTo(here.x() + half, here.y(), there.x() - half, there.y(), there.x(), there.y())
    return path


class ChainView(Section):
    def __init__(self, document: Document, commands: StockActions) -> None:
        super().__init__("Chain")
        self._document, self._commands = document, commands
        self._shown: tuple[str | None, list[_Box]] = (None, [])
        self.boxes: dict[str, QPushButton] = {}

    def show_stock(self, standing: Standing | None) -> None:
        study, name = self._document.study, standing.stock.name if standing else None
        boxes = _boxes(study, standing)
        self.setVisible(bool(boxes))
        if (name, boxes) != self._shown:
            self._shown = name, boxes
            with self.rebuilt() as grid:
                grid.addWidget(canvas := _Canvas(boxes))
                self.boxes = canvas.buttons
                for box in boxes:
                    self._connect(box, name)
        for key, own in self.boxes.items():
            if key in study.steps:
                own.setIcon(icon(self._document.state(key)))

    def _connect(self, box: _Box, stock: str | None) -> None:
        own = self.boxes[box.key]
        own.setAccessibleName(box.title)
        own.setToolTip(tooltip(box.title))
        does = partial(self._document.source_wanted.emit, box.key)
        if box.lacking and stock is not None:
            does = partial(self._commands.choose_part, stock, box.lacking)
            own.setStyleSheet("QPushButton { border: 1px dashed palette(mid); background: transparent; }")
        elif box.key in self._document.study.datasets:
            own.setStyleSheet("QPushButton { border: 1px solid palette(mid); background: palette(base); }")
        own.clicked.connect(lambda: does())


def _boxes(study: Study, standing: Standing | None) -> list[_Box]:
    """The analyses that stand, and all that feeds them. Each box is as far right as what it feeds allows."""
    name = standing.stock.name if standing else ""
    shown = study.upstream(standing.stock.chain.values() if standing else study.steps, name)
    steps = [step for step in study.order() if step.id in shown] if shown else []
    columns = {key: 0 for key in study.datasets if key in shown}
    for step in steps:
        columns[step.id] = 1 + max((columns[source] for source in step.sources_for(name)), default=0)
    for key in [*(step.id for step in reversed(steps)), *(key for key in columns if key in study.datasets)]:
        if fed := [columns[step.id] for step in steps if key in step.sources]:
            columns[key] = min(fed) - 1
    boxes = [
        _Box(step.id, _title(step.id, study, standing), columns[step.id], tuple(dict.fromkeys(step.sources_for(name))))
        for step in steps
    ]
    boxes += [
        _Box(key, _table_title(key, study, standing), columns[key], ()) for key in columns if key in study.datasets
    ]
    needs = (
        [part for part in standing.needs if isinstance(part, Part) and not standing.stock.link(part)]
        if standing
        else []
    )
    needs = [part for part in needs if part is not Part.RUNS or Part.HARVEST not in needs]
    return boxes + [_Box(f"_{part}", f"Supply {part.label.lower()}", 0, (), part) for part in needs]


def _title(key: str, study: Study, standing: Standing | None) -> str:
    title = study.steps[key].title
    is_fit = standing and standing.stock.chain.get(Role.FIT) == key
    return f"{title} {standing.broods}".strip() if standing and is_fit and not any(map(str.isdigit, title)) else title


def _table_title(key: str, study: Study, standing: Standing | None) -> str:
    """A sheet that is named only for its river needs its part beside it."""
    title = study.title_of(key)
    part = next((own.part for own in standing.stock.series if own.link.source == key), None) if standing else None
    return f"{part.label}: {title}" if part and standing and title == standing.title else title
