"""The line over a result that names the data it read, and changes them on a click."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt, Slot
from PySide6.QtGui import QActionGroup, QResizeEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolButton

from analysis.core.errors import FishwheelError
from analysis.core.method import Input
from analysis.study.links import Link
from analysis.study.planning.adding import options_for
from analysis.study.planning.chain import rewired
from analysis.study.providers import Provider, data_read
from analysis.study.study import Step
from gui import dialogs
from gui.document import Document
from gui.theme import no_mnemonic, tooltip


class DataLine(QToolButton):
    def __init__(self, document: Document) -> None:
        super().__init__(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._document, self._step_id, self.full_text = document, "", ""
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.inputs = QMenu(self)
        self.inputs.aboutToShow.connect(self._list_inputs)
        self.setMenu(self.inputs)

    def show_step(self, step: Step) -> None:
        self._step_id = step.id
        self.full_text = f"Data: {data_read(self._document.study, step.links) or 'none chosen'}"
        self.setAccessibleName(self.full_text)
        self.setToolTip(tooltip(f"{self.full_text}. Click to change."))
        self.updateGeometry()
        self._elide()

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance(self.full_text) + 26, super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return QSize(80, super().sizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._elide()

    def _elide(self) -> None:
        self.setText(
            no_mnemonic(self.fontMetrics().elidedText(self.full_text, Qt.TextElideMode.ElideRight, self.width() - 22))
        )

    @property
    def _step(self) -> Step:
        return self._document.study.steps[self._step_id]

    @property
    def _has_stock(self) -> bool:
        study, step = self._document.study, self._step
        in_chain = any(step.id in stock.chain.values() for stock in study.stocks.values())
        return in_chain or (step.method.per_stock and step.stock in study.stocks)

    @Slot()
    def _list_inputs(self) -> None:
        self.inputs.clear()
        for need in self._step.method.inputs:
            self._list_sources(self.inputs.addMenu(no_mnemonic(need.label)), need)

    def _list_sources(self, menu: QMenu, need: Input) -> None:
        step, group = self._step, QActionGroup(menu)
        group.setExclusive(not need.many)
        held = step.inputs.get(need.name, ())
        if need.name in step.own and self._has_stock:
            menu.addAction("Follow the stock again", partial(self._link, need, None))
            menu.addSeparator()
        for provider in options_for(self._document.study, step, need):
            choices = self._choices(provider, need)
            target = menu.addMenu(no_mnemonic(provider.title)) if len(choices) > 1 else menu
            for text, link in choices.items():
                same = [own for own in held if own.whole == link.whole]
                same = [own for own in same if len(choices) == 1 or (own.narrowing.stock or step.stock) == text]
                others = tuple(own for own in held if own not in same)
                links = (others if same else (*held, link)) if need.many else tuple(same) or (link,)
                action = group.addAction(target.addAction(no_mnemonic(text), partial(self._link, need, links)))
                action.setCheckable(True)
                action.setChecked(bool(same))
        if need.optional and held:
            menu.addAction("None", partial(self._link, need, ()))
        if menu.isEmpty():
            menu.addAction(f"Needs {need.needs}").setEnabled(False)

    def _choices(self, provider: Provider, need: Input) -> dict[str, Link]:
        """A method that takes one stock is offered each stock or site of a table that has several."""
        if not self._step.method.per_stock or need.shared or not provider.subjects:
            return {provider.title: provider.link}
        if len(provider.subjects) == 1:
            return {provider.title: provider.link.narrowed(stock=provider.subjects[0])}
        return {name: provider.link.narrowed(stock=name) for name in provider.subjects}

    def _link(self, need: Input, links: tuple[Link, ...] | None) -> None:
        step = self._step
        if links is None:
            changed = replace(step, inputs={**step.inputs, need.name: ()}, own=step.own - {need.name})
        else:
            changed = replace(step, inputs={**step.inputs, need.name: links}, own=step.own | {need.name})
        try:
            study = self._document.study.with_step(changed)
            for stock in study.stocks.values():
                if step.is_of(stock.name) or step.id in stock.chain.values():
                    study = rewired(study, stock.name)
        except FishwheelError as error:
            dialogs.tell(self, str(error))
        else:
            self._document.edit(study, f"change the {need.label.lower()}")
