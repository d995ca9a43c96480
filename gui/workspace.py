"""The tabs and the stock chooser."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Signal, Slot
from PySide6.QtGui import QAction, QKeySequence, QUndoStack
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QTabBar, QTabWidget, QWidget

from analysis.core.messages import Message, note
from analysis.core.method import Stage
from analysis.core.words import listed
from analysis.study.study import Study
from gui.caution_actions import Offer
from gui.data.new_table_dialog import NewTableDialog
from gui.data.tab import DataTab
from gui.document import Document
from gui.garbage import collect_on_this_thread
from gui.overview.tab import OverviewTab
from gui.report.tab import ReportTab
from gui.status_bar import StatusBar
from gui.tabs.analysis import AnalysisTab
from gui.tabs.frame import Tab
from gui.theme import Label, icon


class _TallTabBar(QTabBar):
    def tabSizeHint(self, index: int) -> QSize:
        return super().tabSizeHint(index) + QSize(8, 8)


class _StockChooser(QComboBox):
    """Each stock's mark is worked out only when the list opens, since there may be a hundred."""

    def __init__(self, document: Document) -> None:
        super().__init__(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents, maxVisibleItems=25)
        self._document = document
        self.setAccessibleName("Stock")

    def showPopup(self) -> None:
        for index in range(self.count()):
            self.setItemIcon(index, icon(self._document.stock_state(self.itemData(index))))
        super().showPopup()

    def hidePopup(self) -> None:
        super().hidePopup()
        for index in range(self.count()):
            self.setItemIcon(index, icon(None))


class Workspace(QTabWidget):
    import_requested = Signal()
    revision_requested = Signal(str)

    def __init__(self, undo_stack: QUndoStack, status: StatusBar) -> None:
        super().__init__(documentMode=True)
        collect_on_this_thread()
        self.setTabBar(_TallTabBar(expanding=False, documentMode=True))
        self.document = Document(undo_stack, self)
        self.overview = OverviewTab(self.document)
        self.overview.stock_wanted.connect(self.choose_stock)
        self.document.source_wanted.connect(self.show_source)
        self.document.setting_wanted.connect(self.show_setting)
        self.document.part_wanted.connect(self.overview.commands.choose_part)
        self.document.table_wanted.connect(self.new_table)
        self.document.cell_wanted.connect(self.show_cell)
        self.document.import_wanted.connect(self.import_requested)
        self.overview.commands.import_requested.connect(self.import_requested)
        self.overview.commands.revision_requested.connect(self.revision_requested)
        self.data_tab = DataTab(self.document)
        self.data_tab.revision_requested.connect(self.revision_requested)
        self.data_tab.import_requested.connect(self.import_requested)
        self.data_tab.new_table_requested.connect(self.new_table)
        self.overview.new_table_requested.connect(self.new_table)
        self.analysis_tabs = {stage: AnalysisTab(self.document, stage) for stage in Stage}
        self.report_tab = ReportTab(self.document)
        for job in (self.document.job, self.report_tab.export_job):
            status.watch(job)
        self._tabs: list[Tab | OverviewTab] = [
            self.overview,
            self.data_tab,
            *self.analysis_tabs.values(),
            self.report_tab,
        ]
        self.tab_actions = []
        for index, tab in enumerate(self._tabs):
            self.addTab(tab, tab.title)
            action = QAction(tab.title, self, shortcut=QKeySequence(f"Ctrl+{index + 1}"))
            action.triggered.connect(partial(self.setCurrentIndex, index))
            self.tab_actions.append(action)

        self.stock_chooser = _StockChooser(self.document)
        self.stock_chooser.currentIndexChanged.connect(self._show_stock)
        self.stock_chooser.activated.connect(self._open_stock)
        self._corner = QWidget()
        layout = QHBoxLayout(self._corner)
        layout.setContentsMargins(0, 2, 8, 2)
        layout.addWidget(Label("Stock"))
        layout.addWidget(self.stock_chooser)
        self.setCornerWidget(self._corner)
        self.setTabOrder(self.tabBar(), self.stock_chooser)
        self.document.study_changed.connect(self._list_stocks)
        self.document.results_changed.connect(self._mark_tabs)

    @property
    def help_page(self) -> str:
        return self._tabs[self.currentIndex()].help_page

    def open(self, study: Study, path: Path | None) -> None:
        for tab in self.analysis_tabs.values():
            tab.forget()
        self.document.open(study, path)
        self.stock_chooser.setCurrentIndex(0)
        self.data_tab.start()
        self.overview.start()
        self.setCurrentWidget(self.overview)

    def take(self, study: Study, label: str, messages: list[Message]) -> None:
        """An import, an answer or a reload, with what there is to say of the tables that changed."""
        before = self.document.study
        self.document.edit(study, label)
        grown = [name for name, stock in study.stocks.items() if before.stocks.get(name) != stock]
        if grown and self.stock_chooser.currentData() not in grown:
            self.choose_stock(grown[0])
        if set(study.stocks) - set(before.stocks):
            self.overview.start()
        added = [key for key in study.datasets if key not in before.datasets]
        used = {source for stock in study.stocks.values() for source in stock.sources}
        idle = [key for key in added if key not in used and not study.downstream(key)]
        if idle and idle == added:
            titles = listed((study.title_of(key) for key in idle), most=4)
            messages = [*messages, note(f"No stock uses {titles} yet.", "Give it to one on the Overview.")]
        offers = {}
        if study.baselines is not before.baselines:
            kept = note(f"The earlier results are kept as “{study.plan.baseline}”.")
            messages, offers = [kept, *messages], {kept: [Offer("See the results before and after", self.show_update)]}
        self.setCurrentWidget(self.data_tab if messages else self.overview)
        self.data_tab.announce(before, messages, offers)

    def new_table(self, kind_name: str = "") -> None:
        """Ask for a table to type into, beginning with this kind if one is named."""
        dialog = NewTableDialog(self.document, self.stock_chooser.currentData() or "", kind_name, self)
        dialog.added.connect(self._begin_typing)
        dialog.open()

    def show_update(self) -> None:
        """Turn to the report's comparison with the baseline."""
        self.setCurrentWidget(self.report_tab)
        self.report_tab.show_update()

    @Slot(str)
    def choose_stock(self, name: str) -> None:
        self.stock_chooser.setCurrentIndex(max(self.stock_chooser.findData(name), 0))

    @Slot(str)
    def show_source(self, source: str) -> None:
        """Turn to a table or an analysis, or else to the Overview."""
        study = self.document.study
        if source in study.datasets:
            self.setCurrentWidget(self.data_tab)
            self.data_tab.go_to(source)
        elif step := study.steps.get(source):
            if step.is_of(step.stock):
                self.choose_stock(step.stock)
            tab = self.analysis_tabs[step.method.stage]
            self.setCurrentWidget(tab)
            tab.steps.choose(source)
        else:
            self.setCurrentWidget(self.overview)
            self._open_stock()

    @Slot(str, int, str)
    def show_cell(self, dataset_id: str, row: int, column: str) -> None:
        self.setCurrentWidget(self.data_tab)
        self.data_tab.go_to(dataset_id, row, column)

    @Slot(str, str)
    def show_setting(self, step_id: str, name: str) -> None:
        self.show_source(step_id)
        self.analysis_tabs[self.document.study.steps[step_id].method.stage].go_to_setting(name)

    def export(self) -> None:
        self.setCurrentWidget(self.report_tab)
        self.report_tab.choose_folder()

    @Slot(str)
    def _begin_typing(self, source: str) -> None:
        data = self.document.study.datasets.get(source)
        if data and data.stock:
            self.choose_stock(data.stock)
        self.show_source(source)
        if data:
            self.data_tab.table.grid.go(0, int(len(data.table) > 0))
            self.data_tab.table.grid.setFocus()

    @Slot()
    def _list_stocks(self) -> None:
        study, chooser = self.document.study, self.stock_chooser
        stocks = [(study.stock_title(name), name) for name in study.stocks]
        if stocks != [(chooser.itemText(index), chooser.itemData(index)) for index in range(chooser.count())]:
            chosen, position = chooser.currentData(), chooser.currentIndex()
            chooser.blockSignals(True)
            chooser.clear()
            for title, name in stocks:
                chooser.addItem(title, name)
            kept = chooser.findData(chosen) if chosen in study.stocks else min(position, len(stocks) - 1)
            chooser.setCurrentIndex(max(kept, 0))
            chooser.blockSignals(False)
            self._show_stock()
        self._corner.setVisible(len(stocks) > 1)

    @Slot()
    def _show_stock(self) -> None:
        stock = self.stock_chooser.currentData() or ""
        self.overview.show_stock(stock)
        self.data_tab.show_stock(stock)
        for tab in self.analysis_tabs.values():
            tab.show_stock(stock)
        self._mark_tabs()

    @Slot()
    def _open_stock(self) -> None:
        self.overview.open_stock(self.stock_chooser.currentData() or "")

    @Slot()
    def _mark_tabs(self) -> None:
        for index, tab in enumerate(self._tabs):
            state = tab.state
            if self.tabToolTip(index) != (state.value if state else ""):
                self.tabBar().setTabIcon(index, icon(state))  # the widget's own would paint the whole window again
                self.setTabToolTip(index, state.value if state else "")
