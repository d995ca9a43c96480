"""What is still to settle about a stock: questions, failures, what it lacks, and cautions."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QMenu, QPushButton

from analysis.study.import_record import Question
from analysis.study.questions import open_questions
from analysis.study.standing import Caution, Standing
from analysis.study.stock import Part
from analysis.study.study import Study
from gui import dialogs
from gui.overview.actions import StockActions
from gui.overview.section import Section, button
from gui.theme import Label, State, icon

_STATES = {"error": State.FAILED, "warning": State.CAUTION, "note": State.NOTE}
_MOST_ROWS = 5


class ToSettle(Section):
    def __init__(self, commands: StockActions) -> None:
        super().__init__("To settle")
        self._commands, self._unfolded = commands, False
        self._last: tuple[Study, Standing | None] | None = None
        self.texts: list[str] = []
        self.choices: dict[str, QPushButton] = {}
        """By question, the button that offers its answers."""
        self.confirmations: dict[str, QPushButton] = {}

    def show_stock(self, study: Study, standing: Standing | None) -> None:
        self._last, self.texts, self.choices, self.confirmations = (study, standing), [], {}, {}
        questions = standing.questions if standing else open_questions(study)
        cautions = sorted(standing.cautions if standing else [], key=lambda own: list(_STATES).index(own.message.level))
        needs = standing.needs if standing else {}
        room = len(cautions) if self._unfolded else max(_MOST_ROWS - len(questions) - len(needs), 1)
        room += len(cautions) == room + 1
        with self.rebuilt() as grid:
            grid.setColumnStretch(1, 1)
            for question in questions:
                self._ask(grid, question, standing)
            for key, text in needs.items():
                self._row(grid, State.NOTE, text, self._remedy(key, standing))
            for caution in cautions[:room]:
                self._row(grid, _STATES[caution.message.level], caution.message.text, self._shower(caution))
            if len(cautions) > room:
                more = button(f"Show {len(cautions) - room} more", self._unfold)
                more.setFlat(True)
                grid.addWidget(more, grid.rowCount(), 1, Qt.AlignmentFlag.AlignLeft)
        self.setVisible(bool(self.texts))

    def _row(self, grid: QGridLayout, state: State, text: str, *buttons: QPushButton | None) -> None:
        row, mark, size = len(self.texts), QLabel(), self.fontMetrics().height()
        self.texts.append(text)
        mark.setPixmap(icon(state).pixmap(QSize(size, size), self.devicePixelRatioF()))
        mark.setAccessibleName(state.value)
        grid.addWidget(mark, row, 0)
        grid.addWidget(Label(text, wrap=True, tint="quiet" * (state is State.NOTE)), row, 1)
        for column, own in enumerate(buttons, 4 - len(buttons)):
            if own:
                grid.addWidget(own, row, column)

    def _ask(self, grid: QGridLayout, question: Question, standing: Standing | None) -> None:
        answer, confirm = partial(self._commands.answer, question), None
        if question.assumed:
            confirm = self.confirmations[question.id] = button(
                "Confirm", partial(answer, question.assumed), question.text
            )
        choose = self.choices[question.id] = button("Change" if question.assumed else "Answer", name=question.text)
        menu = QMenu(choose)
        self._commands.list_answers(menu, question)
        if not question.answers:
            menu.addAction("Type it…", partial(self._type, question, answer))
        if question.part and standing:
            menu.addSeparator()
            menu.addAction(
                "Choose by hand…", partial(self._commands.choose_part, standing.stock.name, Part(question.part))
            )
        choose.setMenu(menu)
        self._row(grid, State.QUESTION, question.caution, confirm, choose)

    def _type(self, question: Question, answer: Callable[[str], None]) -> None:
        if text := dialogs.ask_text(self, "Answer", question.text):
            answer(text)

    def _remedy(self, key: object, standing: Standing | None) -> QPushButton | None:
        if not standing:
            return None
        if isinstance(key, Part):
            return button("Supply…", partial(self._commands.choose_part, standing.stock.name, key), key.label)
        return button("Add", self._commands.complete, "the analyses that the data support")

    def _shower(self, caution: Caution) -> QPushButton | None:
        show = partial(self._commands.source_wanted.emit, caution.source)
        return button("Show", show, caution.message.finding) if caution.source else None

    def _unfold(self) -> None:
        self._unfolded = True
        if self._last:
            self.show_stock(*self._last)
