"""Choosing the stocks of a hierarchical fit."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QListWidget, QListWidgetItem, QWidget

from analysis.core.words import caption, listed
from analysis.study.planning.pools import poolable
from analysis.study.regions import shared
from analysis.study.stock import common_name
from gui.document import Document
from gui.overview.dialog import CheckedDialog
from gui.overview.section import button
from gui.theme import Label

_NAME = Qt.ItemDataRole.UserRole


class ShareDialog(CheckedDialog):
    """With the id of a fit, it changes that fit's stocks."""

    def __init__(self, document: Document, parent: QWidget, step_id: str = "") -> None:
        super().__init__("Share productivity among stocks", parent)
        self._document, self._step_id, study = document, step_id, document.study
        self.stocks, self.mixed = QListWidget(), Label(wrap=True, tint="caution")
        self.stocks.setAccessibleName("Stocks to fit together")
        self.stocks.setMinimumSize(460, 300)
        for name in poolable(study):
            item = QListWidgetItem(caption(name, common_name(study.stocks[name].species)), self.stocks)
            item.setData(_NAME, name)
            ticked = not step_id or name in study.steps[step_id].pooled
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        self.stocks.itemChanged.connect(self._check_species)
        self.stands = QCheckBox("&Make it the fit that stands for each of them")
        self.stands.setChecked(True)
        text = (
            "Tick the stocks to fit together in a hierarchical Ricker model. They should be of one species, life "
            "history and region. A table of capacities is used if the study has one."
        )
        ticks = QHBoxLayout()
        ticks.addWidget(button("Tick all", lambda: self._tick_all(Qt.CheckState.Checked)))
        ticks.addWidget(button("Untick all", lambda: self._tick_all(Qt.CheckState.Unchecked)))
        ticks.addStretch()
        self.body.addWidget(Label(text, wrap=True))
        self.body.addWidget(self.stocks, 1)
        self.body.addLayout(ticks)
        self.body.addWidget(self.mixed)
        self.body.addWidget(self.stands)
        self._check_species()

    @property
    def ticked(self) -> list[str]:
        return [item.data(_NAME) for item in self._items if item.checkState() is Qt.CheckState.Checked]

    def deliver(self) -> None:
        study, step = shared(self._document.study, self.ticked, self.stands.isChecked(), self._step_id)
        self._document.edit(study, "share productivity")
        self._document.source_wanted.emit(step.id)

    @property
    def _items(self) -> list[QListWidgetItem]:
        return [self.stocks.item(row) for row in range(self.stocks.count())]

    def _tick_all(self, state: Qt.CheckState) -> None:
        for item in self._items:
            item.setCheckState(state)

    @Slot()
    def _check_species(self) -> None:
        species = sorted({self._document.study.stocks[name].species for name in self.ticked} - {""})
        self.mixed.setText(f"These are of different species: {listed(species)}.")
        self.mixed.setVisible(len(species) > 1)
