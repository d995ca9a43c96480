"""A step's settings, built from the method's declarations. There is no Run button: an entry is an edit."""

from dataclasses import replace
from datetime import date
from functools import partial
from itertools import chain
from typing import Any

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QCheckBox, QFormLayout, QToolButton, QVBoxLayout, QWidget

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.study.entry.next_day import day_setting
from analysis.study.runner import table_if_any
from analysis.study.stock_edits import counterparts, is_shareable
from analysis.study.study import Step
from gui.document import Document
from gui.theme import Label, tooltip
from gui.views.daily_routine import DailyRoutine
from gui.views.editors import Editor, FlagEditor, TextEditor, editor_for

_FOR_ALL = (
    "While this is ticked, a setting that you change is changed for every stock, unless it is in fish or is a name."
)
_SEED = fields.Number(0, 2**32, whole=True)


class SettingsForm(QWidget):
    def __init__(self, document: Document, step_id: str, unfolded: bool) -> None:
        super().__init__()
        self._document, self.step_id = document, step_id
        self.method = self._step.method
        self.editors: dict[str, Editor] = {}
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

        self.fold = QToolButton(autoRaise=True)
        self.fold.setText("More settings")
        self.fold.setCheckable(True)
        self.fold.setChecked(unfolded)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.toggled.connect(self._unfold)
        self.for_all = QCheckBox()
        self.for_all.setToolTip(tooltip(_FOR_ALL))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 4, 0)
        for widget in (Label(self.method.summary, wrap=True, tint="quiet"), self.for_all, few, self.fold, self._more):
            layout.addWidget(widget)
        self.routine = DailyRoutine(document, step_id) if day_setting(self._step) else None
        if self.routine:
            layout.insertWidget(1, self.routine)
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
        if self.routine:
            self.routine.refresh()
        others = len(counterparts(study, step))
        self.for_all.setText(f"Change {f'all {others + 1}' if others > 1 else 'both'} stocks together")
        self.for_all.setVisible(others > 0)

    def go_to(self, name: str) -> None:
        self.fold.setChecked(self.fold.isChecked() or self.method.described[name].advanced)
        editor = self.editors[name]
        first = editor.nextInFocusChain() if editor.focusPolicy() == Qt.FocusPolicy.NoFocus else editor
        (first or editor).setFocus(Qt.FocusReason.TabFocusReason)

    def _add_row(self, form: QFormLayout, name: str, text: str, help_text: str, editor: Editor) -> None:
        label = Label(text, wrap=True)
        for widget in (label, editor):
            widget.setToolTip(tooltip(help_text, text))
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

    def _names(self, field: fields.Name | fields.Offered | fields.Day) -> list[str]:
        document, inputs = self._document, self._step.inputs
        links = chain(*inputs.values()) if isinstance(field, fields.Offered) else inputs.get(field.input, ())
        found = (table_if_any(document.study, document.outcomes, link) for link in links)
        tables = [table for table in found if table is not None]
        if isinstance(field, fields.Day):
            rows = (row for table in tables for row in zip(table["date"], table["count"], strict=True))
            return sorted({day.isoformat() for day, count in rows if isinstance(day, date) and count is not None})
        if isinstance(field, fields.Name):
            return sorted({name for table in tables for name in table.distinct(field.column)})
        outcome = document.outcomes.get(self.step_id)
        return field.offer(tables, outcome.result.tables if outcome else {})

    def _enter(self, name: str, raw: Any) -> None:
        if self.step_id not in self._document.study.steps:
            return
        try:
            for_all = self.for_all.isChecked() and is_shareable(self._step, name)
            self._document.change_settings(self.step_id, {name: raw}, for_all)
        except FishwheelError as error:
            self._refuse(name, f"Not applied. {error}")
        else:
            alone = self.for_all.isChecked() and not for_all
            self._refuse(name, "Changed for this stock only, since each has its own." * alone)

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


def _form(section: QWidget) -> QFormLayout:
    form = QFormLayout(section)
    form.setContentsMargins(0, 0, 0, 0)
    form.setVerticalSpacing(5)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return form
