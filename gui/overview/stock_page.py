"""One stock: its answers, what is still to settle, its data by year, its candidate goals, and its chain."""

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from analysis.study.standing import Standing
from gui.document import Document
from gui.overview.actions import StockActions
from gui.overview.answers import Answers
from gui.overview.benchmarks import BenchmarkPicker
from gui.overview.chain_view import ChainView
from gui.overview.data_strips import DataStrips
from gui.overview.goal_picker import GoalPicker
from gui.overview.to_settle import ToSettle
from gui.theme import Label


class StockPage(QWidget):
    def __init__(self, document: Document, commands: StockActions) -> None:
        super().__init__()
        self._document = document
        self._shown: Standing | None = None
        self.answers, self.to_settle = Answers(document), ToSettle(document, commands)
        self.data, self.goals = DataStrips(document, commands), GoalPicker(document, commands)
        self.benchmarks, self.chain = BenchmarkPicker(document), ChainView(document, commands)
        self._no_stock = QWidget()
        advice = "There is no stock yet. A stock needs escapements, runs or recruits, by year."
        empty = QHBoxLayout(self._no_stock)
        empty.setContentsMargins(0, 8, 0, 8)
        empty.addWidget(Label(advice, scale=1.15, tint="quiet", wrap=True), 1)
        for text, slot in (("Import a file…", commands.import_requested), ("Add a stock…", commands.add)):
            empty.addWidget(button := QPushButton(text))
            button.clicked.connect(slot)
        middle = QHBoxLayout()
        middle.setSpacing(28)
        middle.addWidget(self.data, 6)
        middle.addWidget(self.goals, 5)
        middle.addWidget(self.benchmarks, 5)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 2, 14, 8)
        layout.setSpacing(10)
        for widget in (self._no_stock, self.answers, self.to_settle):
            layout.addWidget(widget)
        layout.addLayout(middle)
        layout.addWidget(self.chain)
        layout.addStretch(1)

    def show_stock(self, name: str | None) -> None:
        standing = None if name is None else self._document.standing(name)
        self._no_stock.setVisible(standing is None)
        for section in (self.answers, self.data):
            section.setVisible(standing is not None)
        if standing is None or standing is not self._shown:
            self._shown = standing
            self.to_settle.show_stock(self._document.study, standing)
            self.goals.show_stock(standing)
            self.benchmarks.show_stock(standing)
            if standing:
                self.data.show_stock(standing)
        if standing:
            self.answers.show_stock(standing)
        self.chain.show_stock(standing)
