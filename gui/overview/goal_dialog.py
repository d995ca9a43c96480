"""Typing a goal."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.method import Goal
from analysis.core.units import fish
from gui.overview.dialog import CheckedDialog, read_number


class GoalDialog(CheckedDialog):
    chosen = Signal(object, str)
    """The goal and its basis."""

    def __init__(self, present: Goal | None, parent: QWidget) -> None:
        super().__init__("Adopt a goal", parent)
        self.lower_bound = QLineEdit(fish(present.lower) if present else "")
        self.upper_bound = QLineEdit(fish(present.upper) if present and present.upper else "", placeholderText="none")
        self.basis = QLineEdit(placeholderText="such as the board's decision of 2019")
        self.basis.setMinimumWidth(300)
        form = QFormLayout()
        for text, box in (
            ("&Lower bound", self.lower_bound),
            ("&Upper bound", self.upper_bound),
            ("&Basis", self.basis),
        ):
            form.addRow(text, box)
        self.body.addLayout(form)
        self.lower_bound.setFocus()
        self.lower_bound.selectAll()

    def deliver(self) -> None:
        lower = read_number(fields.FISH, self.lower_bound.text(), "The lower bound")
        upper = read_number(fields.FISH, self.upper_bound.text(), "The upper bound")
        if lower is None:
            raise FishwheelError("A goal needs a lower bound.")
        if upper is not None and upper < lower:
            raise FishwheelError("The upper bound is below the lower.")
        self.chosen.emit(Goal(lower, upper), self.basis.text().strip())
