"""Every candidate for a stock's goal, drawn on one scale, each with a button that adopts it."""

from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QWidget

from analysis.core.method import Goal
from analysis.core.ticks import ticks
from analysis.core.units import Unit, fish_range
from analysis.study.goals import Candidate, candidates
from analysis.study.standing import Standing
from analysis.study.stock import Role
from gui.document import Document
from gui.overview.actions import StockActions
from gui.overview.section import Section, button
from gui.theme import Label, colour, tooltip


class _Range(QWidget):
    """One candidate's bar, over the band of the adopted goal. With no candidate, it is the scale."""

    def __init__(self, candidate: Candidate | None, adopted: Goal | None, most: float) -> None:
        super().__init__(minimumWidth=120)
        self._candidate, self._adopted, self._most = candidate, adopted, most
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def sizeHint(self) -> QSize:
        return QSize(160, self.fontMetrics().height() + 4)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._candidate is None:
                self._paint_scale(painter)
                return
            if self._adopted:
                painter.fillRect(self._bar(self._adopted, self.height()), colour("muted", 55))
            goal, point = self._candidate.goal, self._candidate.point
            painter.fillRect(self._bar(goal, 8), colour("third" if goal == self._adopted else "main"))
            if point:
                painter.setPen(QPen(colour("ink"), 1.2))
                painter.setBrush(self.palette().base())
                painter.drawEllipse(QPointF(self._x(point), self.height() / 2), 3.5, 3.5)

    def _paint_scale(self, painter: QPainter) -> None:
        painter.setPen(colour("quiet"))
        painter.drawLine(0, 0, self.width(), 0)
        written = -1.0
        for at, text in ticks(0, self._most, Unit.FISH, max(self.width() // 55, 5)):
            x, half = self._x(at), self.fontMetrics().horizontalAdvance(text) / 2
            painter.drawLine(QPointF(x, 0), QPointF(x, 3))
            left = min(max(x - half, 0), self.width() - 2 * half)
            if written < left:
                written = left + 2 * half + 6
                painter.drawText(QPointF(left, self.fontMetrics().ascent() + 3), text)

    def _x(self, fish: float) -> float:
        return self.width() * fish / self._most

    def _bar(self, goal: Goal, height: float) -> QRectF:
        left, right = self._x(goal.lower), self._x(goal.upper or self._most)
        return QRectF(left, (self.height() - height) / 2, max(right - left, 2), height)


class GoalPicker(Section):
    def __init__(self, document: Document, commands: StockActions) -> None:
        super().__init__("Candidate goals")
        self._document, self._commands = document, commands
        self.adopters: dict[Goal, QPushButton] = {}

    def show_stock(self, standing: Standing | None) -> None:
        self.setVisible(bool(standing and Role.GOAL in standing.stock.chain))
        if not standing:
            return
        name, adopted = standing.stock.name, standing.goal if standing.adopted else None
        results = {key: outcome.result for key, outcome in self._document.current.items()}
        found = candidates(standing.study, results, name)
        most = 1.08 * max((own.goal.upper or 1.5 * own.goal.lower for own in found), default=1) or 1
        self.adopters = {}
        with self.rebuilt() as grid:
            grid.setVerticalSpacing(0)
            grid.setColumnStretch(0, 5)
            grid.setColumnStretch(2, 4)
            for row, own in enumerate(found):
                basis = Label(own.basis, wrap=True)
                basis.setToolTip(tooltip(own.basis))
                adopt = button("Adopt", partial(self._commands.adopt, name, own.goal, own.basis), own.basis)
                if own.goal == adopted:
                    adopt.setText("Adopted")
                    adopt.setEnabled(False)
                self.adopters.setdefault(own.goal, adopt)
                grid.addWidget(basis, row, 0)
                grid.addWidget(
                    Label(fish_range(*own.goal), bold=own.goal == adopted), row, 1, Qt.AlignmentFlag.AlignRight
                )
                grid.addWidget(_Range(own, adopted, most), row, 2)
                grid.addWidget(adopt, row, 3)
            if found:
                grid.addWidget(_Range(None, None, most), len(found), 2)
            others = QHBoxLayout()
            others.addWidget(button("Type a goal…", partial(self._commands.type_goal, name)))
            if adopted:
                others.addWidget(button("Withdraw", partial(self._commands.adopt, name, None), "the adopted goal"))
            others.addStretch()
            grid.addLayout(others, len(found), 0, 1, 2)
