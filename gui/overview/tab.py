"""The Overview tab: one stock's page, or a row for each of them."""

from PySide6.QtCore import Signal, Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from analysis.core.words import caption, counted
from analysis.study.regions import LEAST_STOCKS
from analysis.study.stock import Framework, common_name
from gui.document import Document
from gui.overview.actions import StockActions
from gui.overview.all_stocks import AllStocks
from gui.overview.status_grid import StatusGrid
from gui.overview.stock_page import StockPage
from gui.theme import Label, State


class OverviewTab(QWidget):
    title = "Overview"
    help_page = "stocks"
    stock_wanted = Signal(str)
    new_table_requested = Signal()
    update_requested = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.stock, self._showing_all = document, "", False
        self.commands = StockActions(document, self)
        self.commands.stock_wanted.connect(self.open_stock)
        self.heading, self._place = Label(scale=1.5, bold=True), Label(tint="quiet")
        self.all_button, self.stock_button = QPushButton("&All stocks"), QPushButton("This stock")
        self.all_button.clicked.connect(self.show_all)
        self.table_button, self.update_button = QPushButton("New table…"), QPushButton("Yearly update…")
        self.table_button.clicked.connect(self.new_table_requested)
        self.update_button.clicked.connect(self.update_requested)
        self.stock_menu = QMenu(self)
        self.stock_menu.aboutToShow.connect(self._list_actions)
        self.stock_button.setMenu(self.stock_menu)
        self.page, self.all_stocks = StockPage(document, self.commands), AllStocks(document)
        self.all_stocks.chosen.connect(self.open_stock)
        self.status_grid, self.views = StatusGrid(document), QTabWidget(documentMode=True)
        self.status_grid.chosen.connect(self.open_stock)
        self.views.addTab(self.all_stocks, "Latest")
        self.views.addTab(self.status_grid, "Status by year")
        self.views.tabBar().setAccessibleName("View of all stocks")
        self.share_button, self.framework = QPushButton("Share productivity…"), QComboBox()
        self.share_button.clicked.connect(self.commands.share)
        self.framework.setAccessibleName("What escapements are judged against")
        self.framework.setPlaceholderText("Judged in both ways")
        self.framework.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.framework.addItems(["Judged by a goal", "Judged by benchmarks"])
        self.framework.setToolTip("An escapement goal, or the benchmarks of Canada's Wild Salmon Policy.")
        self.framework.activated.connect(self._judge)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setAccessibleName("This stock")
        self._scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        self._scroll.setWidget(self.page)
        self._pages = QStackedWidget()
        self._pages.addWidget(self._scroll)
        self._pages.addWidget(self.views)
        top = QHBoxLayout()
        top.setContentsMargins(14, 0, 14, 0)
        for widget in (
            self.heading,
            self._place,
            self.framework,
            self.share_button,
            self.table_button,
            self.update_button,
            self.all_button,
            self.stock_button,
        ):
            top.addWidget(widget, int(widget is self._place))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 8, 0, 0)
        layout.addLayout(top)
        layout.addWidget(self._pages, 1)
        document.results_changed.connect(self.refresh)

    @property
    def state(self) -> State | None:
        """Of the stock in view. That of every other is marked in the list of stocks."""
        document = self.document
        if self.stock not in document.study.stocks:
            return None
        return document.stock_state(self.stock)

    def start(self) -> None:
        self._showing_all = len(self.document.study.stocks) > 1
        self._scroll.verticalScrollBar().setValue(0)
        self.refresh()

    def show_stock(self, stock: str) -> None:
        self.stock = stock
        self.refresh()

    @Slot(str)
    def open_stock(self, stock: str) -> None:
        self._showing_all = False
        self.stock_wanted.emit(stock)
        self._scroll.verticalScrollBar().setValue(0)
        self.refresh()

    @Slot()
    def show_all(self) -> None:
        self._showing_all = True
        self.refresh()
        (self.status_grid.grid if self.views.currentIndex() else self.all_stocks).setFocus()

    @Slot()
    def refresh(self) -> None:
        if self.isVisible():
            self._redraw()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._redraw()

    def _redraw(self) -> None:
        study = self.document.study
        stock = study.stocks.get(self.stock)
        showing_all = self._showing_all and len(study.stocks) > 1
        self._pages.setCurrentWidget(self.views if showing_all else self._scroll)
        self.all_button.setVisible(len(study.stocks) > 1 and not showing_all)
        self.update_button.setVisible(bool(study.steps))
        self.stock_button.setText("Stocks" if showing_all or not stock else "This stock")
        self.share_button.setVisible(showing_all and len(study.stocks) >= LEAST_STOCKS)
        used = {study.stocks[name].framework for name in self._in_view}
        self.framework.setVisible(bool(used))
        self.framework.setCurrentIndex(list(Framework).index(used.pop()) if len(used) == 1 else -1)
        if showing_all:
            self.heading.setText("All stocks")
            self._place.setText(f"{counted(len(study.stocks), 'stock')}. Click one to open it.")
            self.all_stocks.refresh()
            self.status_grid.refresh()
        else:
            self.heading.setText(study.stock_title(self.stock if stock else ""))
            self._place.setText(caption(common_name(stock.species), stock.place) if stock else "")
            self.page.show_stock(self.stock if stock else None)

    @property
    def _in_view(self) -> list[str]:
        stocks = list(self.document.study.stocks)
        return stocks if self._pages.currentWidget() is self.views else [own for own in stocks if own == self.stock]

    @Slot(int)
    def _judge(self, index: int) -> None:
        self.commands.judge(self._in_view, list(Framework)[index])

    @Slot()
    def _list_actions(self) -> None:
        in_view = self._pages.currentWidget() is self._scroll and self.stock in self.document.study.stocks
        self.commands.fill_menu(self.stock_menu, self.stock if in_view else None)
