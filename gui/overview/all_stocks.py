"""A row for each stock, with a small plot of its escapements against its goal, and a total."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QRectF, Qt, Signal, Slot
from PySide6.QtGui import QFont, QFontMetrics, QGuiApplication, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from analysis.core.telling import about
from analysis.core.units import fish, fish_range, three_digits
from analysis.core.words import counted, listed
from analysis.reporting.text import delimited
from analysis.study.standing import Standing, totals
from analysis.study.stock import Framework
from gui.document import Document
from gui.theme import colour, icon, tooltip
from gui.views.table_model import Index, Role

_TOP = QModelIndex()
# Each heading with a text as wide as its column must be. The first and last take what is left.
_COLUMNS = {
    "Stock": "",
    "Brood years": "1955–2020",
    "Sᴍsʏ": "10,000,000",
    "Goal": "10,000,000–20,000,000",
    "Basis": "Suggested by Ricker",
    "Escapement": "2020: 10,000,000",
    "Status": "(2020)",
    "Forecast": "2020: 10,000,000",
    "To settle": "2 questions",
    "Escapements and goal": "",
}
_NUMBERS, _PLOT = (2, 3, 5, 7), len(_COLUMNS) - 1


class _Model(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.names: list[str] = []
        self._total: list[str] | None = None

    def refresh(self) -> None:
        self._total = None
        if self.names == list(self._document.study.stocks):
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.names), _PLOT))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, _PLOT)
        else:
            self.beginResetModel()
            self.names = list(self._document.study.stocks)
            self.endResetModel()

    def standing(self, row: int) -> Standing | None:
        known = row < len(self.names) and self.names[row] in self._document.study.stocks
        return self._document.standing(self.names[row]) if known else None

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.names) + 1

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return self.headings[section] if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal else None

    @property
    def headings(self) -> list[str]:
        """In the words of the stocks' frameworks."""
        used = {stock.framework for stock in self._document.study.stocks.values()}
        goal = "Goal" if used <= {Framework.GOAL} else "Benchmarks" if len(used) == 1 else "Goal or benchmarks"
        plot = f"Escapements and {goal.lower()}" if len(used) < 2 else "Escapements"
        return [{"Goal": goal, "Escapements and goal": plot}.get(name, name) for name in _COLUMNS]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        column, is_total = index.column(), index.row() == len(self.names)
        if role in (Role.DisplayRole, Role.ToolTipRole):
            own = self.standing(index.row())
            text = self._cell(own, column) if own else self._totals()[column] if is_total else ""
            return text if role == Role.DisplayRole else tooltip(text)
        if role == Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if column in _NUMBERS else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignVCenter
        if role == Role.DecorationRole and column == 0 and (own := self.standing(index.row())):
            return icon(self._document.stock_state(own.stock.name))
        if role == Role.FontRole and is_total:
            font = QFont()
            font.setBold(True)
            return font
        return None

    def _cell(self, own: Standing, column: int) -> str:
        forecast = own.forecast
        match list(_COLUMNS)[column]:
            case "Stock":
                return own.title
            case "Brood years":
                return own.broods
            case "Sᴍsʏ" if own.s_msy is not None:
                return fish(three_digits(own.s_msy))
            case "Goal" if own.goal:
                return fish_range(*own.goal)
            case "Basis" if own.goal:
                return f"Adopted: {own.basis}" if own.adopted else f"Suggested by {own.basis}"
            case "Goal" if own.rating and own.rating.lower is not None:
                shown = fish if own.benchmarks_given else about
                return f"{shown(own.rating.lower)} and {shown(own.rating.upper)}"
            case "Basis" if own.rating:
                return "The curve" if "S_gen" in (own.rating.basis or "") else own.rating.basis or "The trends"
            case "Status" if own.rating and own.rating.status and own.rating.year != own.latest:
                return f"{own.rating.status} ({own.rating.year})"
            case "Escapement" if own.latest:
                mean = own.rating and own.rating.year == own.latest and own.rating.generational_mean
                return f"{own.latest}: {fish(own.escapements[own.latest])}" + (
                    f"\u2028mean {about(mean)}" if mean else ""
                )
            case "Status":
                return own.status or ""
            case "Forecast" if forecast:
                return f"{forecast.year}: {fish(three_digits(forecast.median))}{' esc.' * forecast.of_escapement}"
            case "To settle":
                return self._to_settle(own)
        return ""

    def _to_settle(self, own: Standing) -> str:
        if questions := self._document.questions(own.stock.name):
            return counted(len(questions), "question")
        return counted(len(own.doubts), "caution") if own.doubts else "lacks data" * bool(own.needs)

    def _totals(self) -> list[str]:
        if self._total is None:
            stocks = [own for row in range(len(self.names)) if (own := self.standing(row))]
            sums = totals(stocks)
            value = {name: total for name, (total, _) in sums.items()}
            labels = {"s_msy": "Sᴍsʏ", "lower": "goal", "escapement": "escapement", "forecast": "forecast"}
            partial = [label for key, label in labels.items() if 0 < sums.get(key, (0, 0))[1] < len(stocks)]
            self._total = [""] * len(_COLUMNS)
            self._total[0] = "Total"
            self._total[2] = fish(three_digits(value["s_msy"])) if "s_msy" in value else ""
            self._total[3] = fish_range(value["lower"], value.get("upper")) if "lower" in value else ""
            self._total[5] = f"{value['year']}: {fish(value['escapement'])}" if "year" in value else ""
            if "forecast" in value:
                self._total[7] = f"{value['forecast_year']}: {fish(three_digits(value['forecast']))}"
            limits = [three_digits(value[name]) for name in ("forecast_lower", "forecast_upper") if name in value]
            remarks = [f"80%: {fish_range(*limits)}"] if limits else []
            self._total[_PLOT] = ". ".join(remarks + [f"Some lack {listed(partial, 'or')}"] * bool(partial))
        return self._total


class _SmallPlot(QStyledItemDelegate):
    """Escapements by year over the goal's band. A year that is below the goal, or red, is in another colour."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        model = index.model()
        own = model.standing(index.row()) if isinstance(model, _Model) else None
        if not own or not own.escapements:
            return
        area, counts = QRectF(option.rect).adjusted(4, 3, -4, -3), own.escapements
        lower, upper = own.goal or (own.rating[:2] if own.rating else (None, None))
        bounds = (lower or 0, upper or lower or 0)
        scale = area.height() / (max(*counts.values(), *bounds) or 1)
        first, width = min(counts), area.width() / (max(counts) - min(counts) + 1)
        if lower is not None:
            band = QRectF(
                area.left(), area.bottom() - bounds[1] * scale, area.width(), max((bounds[1] - bounds[0]) * scale, 1)
            )
            painter.fillRect(band, colour("muted", 80))
        for year, count in counts.items():
            bar = QRectF(
                area.left() + (year - first) * width, area.bottom() - count * scale, max(width * 0.7, 1), count * scale
            )
            painter.fillRect(bar, colour("accent" if own.statuses.get(year) in ("below", "red") else "main"))


class AllStocks(QTableView):
    chosen = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(showGrid=False, wordWrap=True)
        self.setAlternatingRowColors(True)
        self.stocks = _Model(document)
        self.setAccessibleName("All stocks")
        self.setModel(self.stocks)
        self.setItemDelegateForColumn(_PLOT, _SmallPlot(self))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setStyleSheet("QTableView::item { padding: 0 5px; }")
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 12)
        bold = QFont(self.font())
        bold.setBold(True)
        for column, (heading, widest) in enumerate(_COLUMNS.items()):
            metrics = QFontMetrics(bold) if column in _NUMBERS else self.fontMetrics()
            self.setColumnWidth(column, max(map(metrics.horizontalAdvance, (heading, widest))) + 20)
            if not widest:
                self.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        self.clicked.connect(self._choose)

    def refresh(self) -> None:
        self.stocks.refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose(self.currentIndex())
        elif event.matches(QKeySequence.StandardKey.Copy):
            QGuiApplication.clipboard().setText(delimited([self.stocks.headings[:_PLOT], *self.texts()], "\t"))
        else:
            super().keyPressEvent(event)

    def texts(self) -> list[list[str]]:
        model = self.stocks
        return [[model.index(row, column).data() for column in range(_PLOT)] for row in range(model.rowCount())]

    @Slot(QModelIndex)
    def _choose(self, index: QModelIndex) -> None:
        if 0 <= index.row() < len(self.stocks.names):
            self.chosen.emit(self.stocks.names[index.row()])
