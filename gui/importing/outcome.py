"""What the import would come to, and the choices among its tables."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QSizePolicy, QVBoxLayout, QWidget

from analysis.study.import_record import Question
from gui.theme import Label, discard

_MOST_QUESTIONS = 4


class Outcome(QFrame):
    answered = Signal(str, str)

    def __init__(self) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.stocks, self.details = Label(bold=True, wrap=True), Label(wrap=True)
        self.answers: dict[str, QComboBox] = {}
        self._questions = QWidget()
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(8, 5, 8, 5)
        self._layout.setSpacing(2)
        for widget in (self.stocks, self.details, self._questions):
            self._layout.addWidget(widget)

    def show_outcome(self, lines: Sequence[str], questions: Sequence[Question]) -> None:
        """The open questions come first. Any that there is no room for can be answered on the Overview."""
        self.stocks.setText(lines[0])
        self.details.setText(" ".join(lines[1:]))
        old, self._questions, self.answers = self._questions, QWidget(), {}
        grid = QGridLayout(self._questions)
        grid.setContentsMargins(0, 2, 0, 0)
        grid.setVerticalSpacing(2)
        for row, question in enumerate(questions[:_MOST_QUESTIONS]):
            box = self.answers[question.id] = QComboBox(maxVisibleItems=25)
            box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            box.setAccessibleName(question.text)
            for key, label in {question.assumed: question.assumed, **question.answers}.items():
                box.addItem(label + " (assumed)" * (question.open and key == question.assumed), key)
            box.activated.connect(partial(self._answer, question.id))
            grid.addWidget(Label(question.text, wrap=True, tint="caution" * question.open), row, 0)
            grid.addWidget(box, row, 1)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 1)
        self._layout.replaceWidget(old, self._questions)
        self._questions.setVisible(bool(questions))
        discard(old)

    def _answer(self, name: str, index: int) -> None:
        self.answered.emit(name, self.answers[name].itemData(index))
