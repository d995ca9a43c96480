"""A sheet as it looks in Excel, with the tables that were found highlighted."""

from collections.abc import Sequence
from datetime import date, time
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFont, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHeaderView, QTableView

from analysis.core.units import Unit, show
from analysis.importing.cells.values import holds_number, is_number
from analysis.importing.reading import Reading
from analysis.importing.sheet import Area, Fault, Sheet, column_letter
from gui.theme import colour, tooltip
from gui.views.table_model import Index, Role

_TOP = QModelIndex()
_MOST_MERGES = 500


class _SheetModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet("", "")
        self.current: Reading | None = None
        self._size = (0, 0)

    def show_sheet(self, sheet: Sheet) -> None:
        self.beginResetModel()
        self.sheet = sheet
        self._size = (max(sheet.extent.bottom, 40) + 3, max(sheet.extent.right, 12) + 2)
        self.endResetModel()

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else self._size[0]

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else self._size[1]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return section + 1 if orientation == Qt.Orientation.Vertical else column_letter(section)
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        at = index.row(), index.column()
        value = self.sheet.get(*at)
        if value is None:
            return None
        if role == Role.DisplayRole:
            return _text(value)
        if role == Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if holds_number(value) else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignVCenter
        if role == Role.BackgroundRole and at in self.sheet.fills:
            fill = QColor(self.sheet.fills[at])
            fill.setAlpha(70)
            return fill
        if role == Role.FontRole:
            font = QFont()
            font.setBold(at in self.sheet.bold)
            font.setStrikeOut(bool(self._skipped(*at)))
            return font
        if role == Role.ForegroundRole and (isinstance(value, Fault) or self._skipped(*at)):
            return colour("error" if isinstance(value, Fault) else "muted")
        return tooltip(self._skipped(*at) or _text(value)) if role == Role.ToolTipRole else None

    def _skipped(self, row: int, column: int) -> str:
        skipped = self.current.skipped[:2000] if self.current else ()
        return next((reason for area, reason in skipped if area.holds(row, column)), "")


class SheetView(QTableView):
    picked = Signal(object)
    """An Area: one cell that was clicked, or a range that was dragged."""

    def __init__(self) -> None:
        super().__init__(wordWrap=False)
        self.setAccessibleName("Sheet")
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self._model = _SheetModel()
        self._readings: Sequence[Reading] = ()
        self.setModel(self._model)
        self.horizontalHeader().setDefaultSectionSize(78)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)

    def show_sheet(self, sheet: Sheet, readings: Sequence[Reading], current: Reading | None) -> None:
        if sheet is not self._model.sheet:
            self._model.show_sheet(sheet)
            self._span_cells(sheet)
        self._readings, self._model.current = readings, current
        self.clearSelection()
        self.viewport().update()

    def reveal(self, area: Area) -> None:
        corner = self._model.index(max(area.top - 2, 0), area.left)
        if not self.viewport().rect().contains(self.visualRect(self._model.index(area.top, area.left))):
            self.scrollTo(corner, QTableView.ScrollHint.PositionAtTop)
            self.horizontalScrollBar().setValue(max(area.left - 1, 0))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._pick()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._pick()
        else:
            super().keyPressEvent(event)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            for reading in self._readings:
                chosen = reading is self._model.current
                style = Qt.PenStyle.SolidLine if chosen else Qt.PenStyle.DashLine
                painter.setPen(QPen(colour("main" if chosen else "muted"), 2, style))
                painter.setBrush(colour("main" if chosen else "muted", 28))
                painter.drawRect(self._rectangle(reading.area))

    def _rectangle(self, area: Area) -> QRect:
        left, top = self.columnViewportPosition(area.left), self.rowViewportPosition(area.top)
        right = self.columnViewportPosition(area.right) + self.columnWidth(area.right)
        bottom = self.rowViewportPosition(area.bottom) + self.rowHeight(area.bottom)
        # Clipped, or a dashed line a million pixels long would be worked out on every paint.
        return QRect(left + 1, top + 1, right - left - 2, bottom - top - 2) & self.viewport().rect().adjusted(
            -5, -5, 5, 5
        )

    def _span_cells(self, sheet: Sheet) -> None:
        """Merged cells, and long text running on over empty neighbours as it does in Excel."""
        self.clearSpans()
        spans = sheet.merged[:_MOST_MERGES]
        long_texts = (
            at
            for at, value in sheet.filled(sheet.extent._replace(bottom=_MOST_MERGES))
            if isinstance(value, str) and len(value) > 14
        )
        for (row, column), _ in zip(long_texts, range(_MOST_MERGES), strict=False):
            wanted = range(column + 1, column + min(len(sheet.get(row, column)) // 11, 12) + 1)
            end = next((at for at in wanted if sheet.get(row, at) is not None), wanted.stop) - 1
            area = Area(row, column, row, min(end, self._model.columnCount() - 1))
            if area.right > column and not any(area.overlaps(other) for other in sheet.merged[:_MOST_MERGES]):
                spans.append(area)
        for area in spans:
            if len(area.rows) * len(area.columns) > 1:
                self.setSpan(area.top, area.left, len(area.rows), len(area.columns))

    def _pick(self) -> None:
        for chosen in self.selectionModel().selection():  # type: ignore[attr-defined]
            self.picked.emit(Area(chosen.top(), chosen.left(), chosen.bottom(), chosen.right()))
            break


def _text(value: Any) -> str:
    if isinstance(value, date | time):
        return f"{value:%H:%M}" if isinstance(value, time) else show(value, Unit.DATE)
    return (f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}") if is_number(value) else str(value)
