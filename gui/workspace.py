"""The six tabs and the stock chooser."""

import gc
from functools import cache, partial
from pathlib import Path

from PySide6.QtCore import QSize, Signal, Slot
from PySide6.QtGui import QAction, QKeySequence, QUndoStack
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QTabBar, QTabWidget, QWidget

from analysis.core.method import Stage
from analysis.core.result import Message, note
from analysis.core.words import listed
from analysis.study.study import Study
from gui.document import Document
from gui.status_bar import StatusBar
from gui.tabs.analysis import AnalysisTab
from gui.tabs.data import DataTab
from gui.tabs.frame import Tab
from gui.tabs.report import ReportTab
from gui.theme import Label, icon


class _TallTabBar(QTabBar):
    def tabSizeHint(self, index: int) -> QSize:
        return super().tabSizeHint(index) + QSize(8, 8)


class Workspace(QTabWidget):
    import_requested = Signal()

    def __init__(self, undo_stack: QUndoStack, status: StatusBar) -> None:
        super().__init__(documentMode=True)
        _collect_garbage_on_gui_thread()
        self.setTabBar(_TallTabBar(expanding=False, documentMode=True))
        self.document = Document(undo_stack, self)
        self.data_tab = DataTab(self.document)
        self.data_tab.import_requested.connect(self.import_requested)
        self.analysis_tabs = {stage: AnalysisTab(self.document, stage) for stage in Stage}
        self.report_tab = ReportTab(self.document)
        for job in (self.document.job, self.report_tab.export_job):
            status.watch(job)
        self._tabs: list[Tab] = [self.data_tab, *self.analysis_tabs.values(), self.report_tab]
        self.tab_actions = []
        for index, tab in enumerate(self._tabs):
            self.addTab(tab, tab.title)
            action = QAction(tab.title, self, shortcut=QKeySequence(f"Ctrl+{index + 1}"))
            action.triggered.connect(partial(self.setCurrentIndex, index))
            self.tab_actions.append(action)

        self.stock_chooser = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.stock_chooser.setAccessibleName("Stock")
        self.stock_chooser.currentTextChanged.connect(self._choose_stock)
        self._corner = QWidget()
        layout = QHBoxLayout(self._corner)
        layout.setContentsMargins(0, 2, 8, 2)
        layout.addWidget(Label("Stock"))
        layout.addWidget(self.stock_chooser)
        self.setCornerWidget(self._corner)
        self.setTabOrder(self.tabBar(), self.stock_chooser)
        for analysis_tab in self.analysis_tabs.values():
            analysis_tab.stock_wanted.connect(self.stock_chooser.setCurrentText)
        self.document.study_changed.connect(self._list_stocks)
        self.document.results_changed.connect(self._mark_tabs)

    @property
    def help_page(self) -> str:
        return self._tabs[self.currentIndex()].help_page

    def open(self, study: Study, path: Path | None) -> None:
        self.setCurrentWidget(self.data_tab)
        for tab in self.analysis_tabs.values():
            tab.forget()
        self.document.open(study, path)
        self.data_tab.start()

    def take(self, study: Study, label: str, messages: list[Message]) -> None:
        """An import or a reload, with what there is to say of it."""
        added = [key for key in study.datasets if key not in self.document.study.datasets]
        self.document.edit(study, label)
        self.setCurrentWidget(self.data_tab)
        if idle := [study.datasets[key].table.title for key in added if not study.downstream(key)]:
            advice = "Choose Add analysis on the tabs to the right."
            messages = [*messages, note(f"No analysis was set up for {listed(idle, most=4)}.", advice)]
        self.data_tab.announce(messages, next(iter(added), ""))

    def export(self) -> None:
        self.setCurrentWidget(self.report_tab)
        self.report_tab.choose_folder()

    @Slot()
    def _list_stocks(self) -> None:
        stocks, chooser = self.document.study.stocks, self.stock_chooser
        if stocks != [chooser.itemText(index) for index in range(chooser.count())]:
            chosen = chooser.currentText()
            chooser.blockSignals(True)
            chooser.clear()
            chooser.addItems(stocks)
            chooser.setCurrentText(chosen)
            chooser.blockSignals(False)
            self._choose_stock(chooser.currentText())
        self._corner.setVisible(len(stocks) > 1)

    @Slot(str)
    def _choose_stock(self, stock: str) -> None:
        for tab in self.analysis_tabs.values():
            tab.show_stock(stock)
        self._mark_tabs()

    @Slot()
    def _mark_tabs(self) -> None:
        for index, tab in enumerate(self._tabs):
            state = tab.state
            if self.tabToolTip(index) != (state.value if state else ""):
                self.setTabIcon(index, icon(state))
                self.setTabToolTip(index, state.value if state else "")


@cache
def _collect_garbage_on_gui_thread() -> object:
    """A collection on a worker could destroy a Qt object there and crash."""
    from pyqtgraph.util.garbage_collector import GarbageCollector

    gc.freeze()  # the libraries' own objects never die, and scanning them would stall the window
    return GarbageCollector(interval=0.25)
