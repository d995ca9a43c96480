"""A step's settings and inputs, built from the method's declarations. There is no Run button: an entry is an edit."""

from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QFormLayout, QMenu, QPushButton, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.method import Input
from analysis.core.words import listed
from analysis.study.runner import linked_table
from analysis.study.study import Link, Step
from analysis.study.wiring import candidates, providers
from gui.document import Document
from gui.theme import Label, no_mnemonic, tooltip
from gui.views.editors import Editor, FlagEditor, TextEditor, editor_for

_SEED = fields.Number(0, 2**32, whole=True)


class SettingsForm(QWidget):
    def __init__(self, document: Document, step_id: str, unfolded: bool) -> None:
        super().__init__()
        self._document, self.step_id = document, step_id
        self.method = self._step.method
        self.editors: dict[str, Editor] = {}
        self._inputs: dict[str, QPushButton] = {}
        self.refusals: dict[str, Label] = {}
        few, self._more = QWidget(), QWidget()
        forms = [_form(few), _form(self._more)]
        for name, setting in self.method.described.items():
            editor = self.editors[name] = editor_for(setting)
            editor.entered.connect(partial(self._enter, name))
            self._add_row(forms[setting.advanced], name, setting.label, setting.help, editor)
        self._seed = TextEditor(_SEED, "")
        if self.method.random:
            self._seed.entered.connect(self._enter_seed)
            self._add_row(forms[1], "seed", "Random seed", "The same seed gives the same draws.", self._seed)
        for need in self.method.inputs:
            button = self._inputs[need.name] = QPushButton()
            button.setAccessibleName(need.label)
            button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            menu = QMenu(button)
            menu.aboutToShow.connect(partial(self._list_sources, need, menu))
            button.setMenu(menu)
            forms[1].addRow(Label(f"{need.label} from"))
            forms[1].addRow(button)

        self.fold = QToolButton(autoRaise=True)
        self.fold.setText("More settings")
        self.fold.setCheckable(True)
        self.fold.setChecked(unfolded)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.toggled.connect(self._unfold)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 4, 0)
        for widget in (Label(self.method.summary, wrap=True, tint="quiet"), few, self.fold, self._more):
            layout.addWidget(widget)
        layout.addStretch()
        self._unfold(unfolded)
        self.refresh()

    @property
    def _step(self) -> Step:
        return self._document.study.steps[self.step_id]

    def refresh(self) -> None:
        step, study = self._step, self._document.study
        for name, editor in self.editors.items():
            editor.show_value(getattr(step.settings, name), self._names)
            editor.setEnabled(self.method.described[name].applies(step.settings))
        self._seed.show_value(step.seed, self._names)
        for name, button in self._inputs.items():
            titles = listed(study.title_of(link.source) for link in step.inputs.get(name, ())) or "Nothing"
            button.setText(no_mnemonic(self.fontMetrics().elidedText(titles, Qt.TextElideMode.ElideRight, 240)))
            button.setToolTip(tooltip(titles))

    def _add_row(self, form: QFormLayout, name: str, text: str, help_text: str, editor: Editor) -> None:
        label = Label(text, wrap=isinstance(editor, TextEditor | FlagEditor))
        for widget in (label, editor):
            widget.setToolTip(tooltip(help_text))
        editor.setAccessibleName(text)
        if isinstance(editor, TextEditor):
            label.setFixedWidth(148)
            form.addRow(label, editor)
        else:
            if not isinstance(editor, FlagEditor):
                form.addRow(label)
            form.addRow(editor)
        refusal = self.refusals[name] = Label(wrap=True, tint="error")
        form.addRow(refusal)
        form.setRowVisible(refusal, False)

    def _names(self, field: fields.Name | fields.Offered) -> list[str]:
        document, inputs = self._document, self._step.inputs
        links = inputs.get(field.input, ()) if isinstance(field, fields.Name) else chain(*inputs.values())
        found = (linked_table(document.study, document.outcomes, link) for link in links)
        tables = [table for table in found if table is not None]
        if isinstance(field, fields.Name):
            return sorted({name for table in tables for name in table.distinct(field.column)})
        outcome = document.outcomes.get(self.step_id)
        return field.offer(tables, outcome.result.tables if outcome else {})

    def _enter(self, name: str, raw: Any) -> None:
        if self.step_id not in self._document.study.steps:
            return
        try:
            self._document.change_settings(self.step_id, {name: raw})
        except FishwheelError as error:
            self._refuse(name, f"Not applied. {error}")
        else:
            self._refuse(name, "")

    @Slot(object)
    def _enter_seed(self, raw: str) -> None:
        try:
            step = replace(self._step, seed=int(_SEED.read(raw)))
        except ValueError:
            self._refuse("seed", f"Not applied. The seed must be {_SEED.accepts}.")
        else:
            self._refuse("seed", "")
            self._document.edit(self._document.study.with_step(step), "change the seed")

    def _refuse(self, name: str, text: str) -> None:
        label = self.refusals[name]
        label.setText(text)
        section = label.parentWidget()
        form = section.layout() if section else None
        assert isinstance(form, QFormLayout)
        form.setRowVisible(label, bool(text))

    @Slot(bool)
    def _unfold(self, unfolded: bool) -> None:
        self._more.setVisible(unfolded)
        self.fold.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)

    def _list_sources(self, need: Input, menu: QMenu) -> None:
        study, step = self._document.study, self._step
        loops = {step.id, *study.downstream(step.id)}
        menu.clear()
        for provider in candidates(providers(study), need, step.stock):
            if provider.link.source not in loops:
                action = menu.addAction(no_mnemonic(provider.title), partial(self._link, need, provider.link))
                action.setCheckable(True)
                action.setChecked(provider.link in step.inputs.get(need.name, ()))
        if menu.isEmpty():
            menu.addAction(f"Needs {need.needs}").setEnabled(False)

    def _link(self, need: Input, link: Link) -> None:
        step = self._step
        links = step.inputs.get(need.name, ())
        if link in links:
            links = tuple(other for other in links if other != link) if need.many or need.optional else links
        else:
            links = (*links, link) if need.many else (link,)
        changed = replace(step, inputs={**step.inputs, need.name: links})
        self._document.edit(self._document.study.with_step(changed), f"change the {need.label.lower()}")


def _form(section: QWidget) -> QFormLayout:
    form = QFormLayout(section)
    form.setContentsMargins(0, 0, 0, 0)
    form.setVerticalSpacing(5)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return form
