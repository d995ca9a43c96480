"""A tab of analyses: the list and settings on the left, the result on the right. The four stages share it."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QScrollArea

from analysis.core.errors import FishwheelError
from analysis.core.method import Method, Stage
from analysis.core.words import listed, unused
from analysis.study import stock_edits
from analysis.study.counterparts import across_stocks
from analysis.study.guidance.recommending import Addition
from analysis.study.links import Link
from analysis.study.planning.adding import Undecided, add_step, missing_inputs, role_for
from analysis.study.regions import made_to_stand
from analysis.study.registry import METHODS
from analysis.study.stock import Role
from analysis.study.study import Step
from gui import dialogs
from gui.document import Document
from gui.overview.share_dialog import ShareDialog
from gui.picker.dialog import MethodPicker
from gui.tabs.frame import Tab
from gui.theme import Label, State, discard, follow_in_tab_order, worst
from gui.views.comparison_dialog import ComparisonDialog
from gui.views.item_list import Entry, ItemList
from gui.views.settings_form import SettingsForm

if TYPE_CHECKING:
    from gui.views.comparison_view import ComparisonView
    from gui.views.result_view import ResultView

_MOST_ROWS = 7
_STANDS_AS = {
    Role.BROODS: "the stock's brood table",
    Role.FIT: "the fit that stands",
    Role.RANGE: "the suggested goal",
    Role.GOAL: "the stock's goal",
    Role.STATUS: "the stock's status",
    Role.FORECAST: "the forecast that stands",
}


class AnalysisTab(Tab):
    def __init__(self, document: Document, stage: Stage) -> None:
        super().__init__(document)
        self.title, self._stage, self._stock = stage.value, stage, ""
        self._compared: list[str] = []
        self.steps = ItemList("Analyses")
        self.steps.chosen.connect(self.refresh)
        self.step_menu = QMenu(self)
        self.step_menu.aboutToShow.connect(self._list_step_actions)
        self.add_button, self._step_button = QPushButton("Add a&nalysis…"), QPushButton("This analysis")
        self.add_button.clicked.connect(self.pick)
        self._step_button.setMenu(self.step_menu)
        buttons = QHBoxLayout()
        buttons.addWidget(self.add_button)
        buttons.addWidget(self._step_button)
        self.form: SettingsForm | None = None
        self._form_area = QScrollArea(widgetResizable=True)
        self._form_area.setFrameShape(QScrollArea.Shape.NoFrame)
        self._form_area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._form_area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.side.addWidget(self.steps)
        self.side.addLayout(buttons)
        self.side.addWidget(self._form_area, 1)

        self.views: list[ResultView] = []
        """The chosen step's view, once it has been needed."""
        self.comparison: ComparisonView | None = None
        self._views = QHBoxLayout()
        self.advice = Label(wrap=True, scale=1.15, tint="quiet")
        self.advice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.main.addLayout(self._views)
        self.main.addWidget(self.advice)

    @property
    def state(self) -> State | None:
        return worst([self.document.state(step.id) for step in self._steps()])

    @property
    def help_page(self) -> str:
        return f"methods/{self._step.method.name}" if self.steps.key else "window"

    @property
    def _step(self) -> Step:
        return self.document.study.steps[self.steps.key]

    def forget(self) -> None:
        """Another study is opening, and may use the same ids."""
        self._compared = []
        for view in self.views:
            view.forget()
        self._show_form("")
        self.steps.show_entries([])

    def show_stock(self, stock: str) -> None:
        """Change stock, staying on the analysis of the same name or else the same method."""
        was = self.document.study.steps.get(self.steps.key)
        self._stock, compared = stock, self._compared
        self._list_steps()
        if was and (alike := [step for step in self._steps() if step.method is was.method]):
            self.steps.choose(min(alike, key=lambda step: (step.id not in compared, step.title != was.title)).id)
        self._compared = compared
        self.refresh()

    def redraw(self) -> None:
        self._list_steps()
        key = self.steps.key
        self.document.watched = key
        self._step_button.setEnabled(bool(key))
        self._show_form(key)
        remaining = [own for own in self._compared if own in self.document.study.steps]
        self._compared = remaining if key in remaining and len(remaining) > 1 else []
        self._show_result("" if self._compared else key)
        self._show_comparison()
        self.advice.setVisible(not key)
        if not key:
            self.advice.setText(self._what_next())

    def go_to_setting(self, name: str) -> None:
        if self.form:
            self.form.go_to(name)
            self._form_area.ensureWidgetVisible(self.form.editors[name])

    @Slot()
    def pick(self) -> None:
        picker = MethodPicker(self.document, self._stock, self._stage, self)
        picker.chosen.connect(self._add_picked)
        picker.open()

    @Slot(object, object)
    def _add_picked(self, method: Method[Any], addition: Addition | None) -> None:
        if addition is None:
            self.add(method)
            return
        study, key = addition(self.document.study)
        self.document.edit(study, f"add {method.title}")
        self.document.source_wanted.emit(key)

    def add(self, method: Method[Any], links: dict[str, tuple[Link, ...]] | None = None) -> None:
        """For the stock in view. Where several tables would do for an input, the user is asked which."""
        document, stock = self.document, self._stock
        if method.pools and len(document.study.stocks) > 1:
            ShareDialog(document, self).open()
            return
        try:
            study, step = add_step(document.study, method, stock, links=links)
        except Undecided as doubt:
            titles = [option.title for option in doubt.options]
            text = f"Which table is the {doubt.need.label.lower()}?"
            if (chosen := dialogs.choose(self, method.title, text, titles)) is not None:
                self.add(method, {**(links or {}), doubt.need.name: (doubt.options[chosen].link,)})
            return
        except FishwheelError as error:
            dialogs.tell(self, str(error))
            return
        lacks_goal = stock in study.stocks and document.up_to_date and not document.standing(stock).goal
        if lacks_goal and role_for(method) is Role.RANGE and Role.GOAL in study.stocks[stock].chain:
            study = stock_edits.standing(study, step.id)
        document.edit(study, f"add {step.title}")
        document.source_wanted.emit(step.id)

    @Slot()
    def add_for_all(self) -> None:
        study, lacking = stock_edits.added_for_all(self.document.study, self._step)
        self.document.edit(study, f"add {self._step.title} for all stocks")
        if lacking:
            dialogs.tell(self, f"It was not added for {listed(lacking)}, for want of data.")

    @Slot()
    def make_it_stand(self) -> None:
        self.document.edit(made_to_stand(self.document.study, self._step), f"let {self._step.title} stand")

    @Slot()
    def choose_stocks(self) -> None:
        ShareDialog(self.document, self, self._step.id).open()

    @Slot()
    def duplicate(self) -> None:
        study, original = self.document.study, self._step
        titles = [step.title for step in self._steps()]
        copy = replace(original, id=study.new_id(original.id), title=unused(original.title, titles, " "))
        self.document.edit(study.with_step(copy), f"duplicate {original.title}")
        compared = [*(self._compared or [original.id]), copy.id]
        self.steps.choose(copy.id)
        self.compare(compared)

    @Slot(object)
    def compare(self, step_ids: list[str]) -> None:
        """One of them is put in view, so that its settings can be changed meanwhile."""
        if step_ids and self.steps.key not in step_ids:
            self.document.source_wanted.emit(step_ids[0])
        self._compared = step_ids
        self.refresh()

    @Slot()
    def stop_comparing(self) -> None:
        self.compare([])

    @Slot()
    def compare_stocks(self) -> None:
        self.compare([step.id for step in across_stocks(self.document.study, self._step)])

    @Slot()
    def choose_compared(self) -> None:
        steps = [step for step in self.document.study.steps.values() if step.method.stage is self._stage]
        steps.sort(key=lambda step: (step.stock != self._stock, step.method is not self._step.method))
        dialog = ComparisonDialog(steps, self._compared or [self.steps.key], self)
        dialog.chosen.connect(self.compare)
        dialog.open()

    @Slot()
    def rename(self) -> None:
        if title := dialogs.ask_text(self, "Rename", "Name of this analysis", self._step.title):
            self.document.edit(self.document.study.with_step(replace(self._step, title=title)), "rename")

    @Slot()
    def delete(self) -> None:
        self.document.edit_and_replan(self.document.study.without(self.steps.key), f"delete {self._step.title}")

    def _show_result(self, key: str) -> None:
        if key and not self.views:
            from gui.views.result_view import ResultView  # with pyqtgraph, which the Overview need not wait for

            self.views.append(ResultView(self.document))
            self._views.addWidget(self.views[0], 1)
        for view in self.views:
            view.setVisible(bool(key))
            if key:
                view.show_step(key)

    def _show_comparison(self) -> None:
        if self._compared and not self.comparison:
            from gui.views.comparison_view import ComparisonView

            self.comparison = ComparisonView(self.document)
            self.comparison.choice_wanted.connect(self.choose_compared)
            self.comparison.closed.connect(self.stop_comparing)
            self._views.addWidget(self.comparison, 1)
        if self.comparison:
            self.comparison.setVisible(bool(self._compared))
            if self._compared:
                self.comparison.show_steps(self._compared)
            else:
                self.comparison.forget()

    def _steps(self) -> list[Step]:
        steps = self.document.study.steps.values()
        ours = (step for step in steps if step.is_of(self._stock) or not step.is_of(step.stock))
        return [step for step in ours if step.method.stage is self._stage]

    def _methods(self) -> list[Method[Any]]:
        return [method for method in METHODS.values() if method.stage is self._stage]

    def _list_steps(self) -> None:
        steps, stock = self._steps(), self.document.study.stocks.get(self._stock)
        roles = [role_for(step.method) for step in steps]
        standing = {key for role, key in stock.chain.items() if roles.count(role) > 1} if stock else set()
        self.steps.show_entries(
            [
                Entry(step.id, step.title + " (in use)" * (step.id in standing), self.document.state(step.id))
                for step in steps
            ]
        )
        rows = min(max(self.steps.count(), 3), _MOST_ROWS)
        self.steps.setFixedHeight(rows * self.steps.row_height + 2 * self.steps.frameWidth() + 2)

    def _show_form(self, key: str) -> None:
        if key and self.form and self.form.step_id == key and self.form.method is self._step.method:
            self.form.refresh()
            return
        old, self.form = self.form, None
        if old:
            self._form_area.takeWidget()
            old.setParent(self._form_area)
            discard(old)
        if key:
            self.form = SettingsForm(self.document, key, unfolded=bool(old and old.fold.isChecked()))
            self._form_area.setWidget(self.form)
            follow_in_tab_order(self._step_button, self.form)

    def _what_next(self) -> str:
        study = self.document.study
        if any(not missing_inputs(study, method, self._stock) for method in self._methods()):
            return "Nothing here yet.\n\nChoose Add analysis to see what your data support."
        return "Nothing here yet, and these methods need other data.\n\nChoose Add analysis to see what each needs."

    @Slot()
    def _list_step_actions(self) -> None:
        menu, step = self.step_menu, self._step
        menu.clear()
        stock = self.document.study.stocks.get(step.stock) if step.method.per_stock else None
        if stock and (role := role_for(step.method)):
            action = menu.addAction(f"&Make it {_STANDS_AS[role]}", self.make_it_stand)
            action.setEnabled(stock.chain.get(role) != step.id)
        if stock and len(self.document.study.stocks) > 1:
            menu.addAction("Add it for &all stocks", self.add_for_all)
        if step.pooled:
            menu.addAction("Choose its st&ocks…", self.choose_stocks)
        menu.addSeparator()
        menu.addAction("&Duplicate and compare", self.duplicate)
        menu.addAction("&Compare with…", self.choose_compared)
        if len(across_stocks(self.document.study, step)) > 1:
            menu.addAction("Compare across stoc&ks", self.compare_stocks)
        menu.addAction("&Stop comparing", self.stop_comparing).setEnabled(bool(self._compared))
        menu.addSeparator()
        menu.addAction("&Rename…", self.rename)
        menu.addAction("De&lete", self.delete)
