"""What can be done to a stock from the Overview."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu, QWidget

from analysis.core.errors import FishwheelError
from analysis.core.method import Goal
from analysis.core.units import fish_range
from analysis.study import goals, stock_edits
from analysis.study.import_record import Question
from analysis.study.planning.chain import completed
from analysis.study.questions import answered, needs_rereading, questions_of
from analysis.study.regions import judged_in
from analysis.study.stock import Framework, Part, Series
from analysis.study.study import Study
from gui import dialogs
from gui.document import Document
from gui.overview.goal_dialog import GoalDialog
from gui.overview.identity_dialog import IdentityDialog
from gui.overview.part_dialog import PartDialog
from gui.overview.share_dialog import ShareDialog
from gui.overview.unused_dialog import UnusedDialog
from gui.theme import no_mnemonic

_LONGEST_ENTRY = 130


class StockActions(QObject):
    stock_wanted = Signal(str)
    import_requested = Signal()
    revision_requested = Signal(str)
    """The id of an import."""
    answer_requested = Signal(str, str)
    """A question's id and an answer for which the workbook must be read again."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._window = document, parent

    def fill_menu(self, menu: QMenu, name: str | None) -> None:
        study = self._document.study
        menu.clear()
        if name is not None:
            menu.addAction("&Name, species and age at return…", partial(self.describe, name))
            parts = menu.addMenu("&Choose its")
            for part in Part:
                parts.addAction(f"{part.label}…", partial(self.choose_part, name, part))
            self._offer_answers(menu.addMenu("Change an &answer"), name)
            others = menu.addMenu("&Merge it into")
            for other in (other for other in study.stocks if other != name):
                others.addAction(no_mnemonic(study.stock_title(other)), partial(self.merge, name, other))
            others.setEnabled(not others.isEmpty())
            menu.addAction("&Delete it", partial(self.delete, name))
            menu.addSeparator()
        if len(study.stocks) > 1:
            menu.addAction("Share &productivity among stocks…", self.share)
        menu.addAction("Add a &stock…", self.add)
        menu.addAction("Add all the analyses that the data s&upport", self.complete)
        for record in study.imports.values():
            menu.addAction(no_mnemonic(f"Revise the import of {record.title}…"), partial(self.revise, record.id))

    def _offer_answers(self, menu: QMenu, name: str) -> None:
        for question in questions_of(self._document.study, name):
            if len(question.answers) > 1 and question.key != "species":
                self.list_answers(menu.addMenu(no_mnemonic(_shortened(question.text))), question)
        menu.setEnabled(not menu.isEmpty())

    def list_answers(self, menu: QMenu, question: Question) -> None:
        for key, label in question.answers.items():
            text = _shortened(label[:1].upper() + label[1:])
            action = menu.addAction(no_mnemonic(text), partial(self.answer, question, key))
            action.setData(key)
            action.setCheckable(True)
            action.setChecked(key == question.assumed)

    def answer(self, question: Question, answer: str) -> None:
        if needs_rereading(self._document.study, question, answer):
            self.answer_requested.emit(question.id, answer)
        else:
            self._edit(lambda study: answered(study, question.id, answer)[0], "answer a question")

    def adopt(self, name: str, goal: Goal | None, basis: str = "") -> None:
        label = f"adopt {fish_range(*goal)}" if goal else "withdraw the goal"
        self._edit(lambda study: goals.adopted(study, name, goal, basis), label)

    def type_goal(self, name: str) -> None:
        dialog = GoalDialog(self._document.standing(name).goal, self._window)
        dialog.chosen.connect(partial(self.adopt, name))
        dialog.open()

    def choose_part(self, name: str, part: Part) -> None:
        def apply(series: list[Series]) -> None:
            self._edit(
                lambda study: stock_edits.with_series(study, name, part, series), f"choose the {part.label.lower()}"
            )

        dialog = PartDialog(self._document.study, name, part, self._window)
        dialog.chosen.connect(apply)
        dialog.import_requested.connect(self.import_requested)
        dialog.open()

    def describe(self, name: str) -> None:
        def apply(new_name: str, facts: dict[str, Any]) -> None:
            def edit(study: Study) -> Study:
                study = stock_edits.changed(study, replace(study.stocks[name], **facts))
                return stock_edits.renamed(study, name, new_name)

            if self._edit(edit, "describe the stock"):
                self.stock_wanted.emit(new_name)

        dialog = IdentityDialog(self._document.study.stocks[name], self._window)
        dialog.chosen.connect(apply)
        dialog.open()

    def add(self) -> None:
        name = " ".join((dialogs.ask_text(self._window, "Add a stock", "Name of the stock") or "").split())
        if name and self._edit(lambda study: stock_edits.added(study, name), f"add {name}"):
            self.stock_wanted.emit(name)

    def merge(self, name: str, into: str) -> None:
        if self._edit(lambda study: stock_edits.merged(study, name, into), "merge the stocks"):
            self.stock_wanted.emit(into)

    def delete(self, name: str) -> None:
        self._edit(lambda study: stock_edits.without_stock(study, name), "delete the stock")

    def share(self) -> None:
        ShareDialog(self._document, self._window).open()

    def judge(self, names: list[str], framework: Framework) -> None:
        self._edit(lambda study: judged_in(study, names, framework), f"judge by {framework.label.lower()}")

    def complete(self) -> None:
        self._edit(completed, "add analyses")

    def revise(self, import_id: str) -> None:
        self.revision_requested.emit(import_id)

    def list_unused(self) -> None:
        dialog = UnusedDialog(self._document.study, self._window)
        dialog.revision_requested.connect(self.revision_requested)
        dialog.open()

    def _edit(self, change: Callable[[Study], Study], label: str) -> bool:
        try:
            self._document.edit(change(self._document.study), label)
        except FishwheelError as error:
            dialogs.tell(self._window, str(error))
            return False
        return True


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_ENTRY else f"{text[: _LONGEST_ENTRY - 1]}…"
