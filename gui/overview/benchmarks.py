"""For a stock that is judged by benchmarks: what they are, and the other ways to set them."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout

from analysis.core.telling import about
from analysis.core.units import fish
from analysis.study.standing import Standing
from analysis.study.stock import Role
from gui.document import Document
from gui.overview.section import Section, button
from gui.theme import Label


class BenchmarkPicker(Section):
    def __init__(self, document: Document) -> None:
        super().__init__("Benchmarks")
        self._document = document

    def show_stock(self, standing: Standing | None) -> None:
        key = standing.stock.chain.get(Role.STATUS) if standing else None
        self.setVisible(bool(key))
        if not (standing and key):
            return
        rating = standing.rating
        with self.rebuilt() as grid:
            grid.setColumnStretch(1, 1)
            if rating and rating.lower is not None:
                shown = fish if standing.benchmarks_given else about
                rows = {"Lower": shown(rating.lower), "Upper": shown(rating.upper), "Basis": rating.basis or ""}
                for row, (name, text) in enumerate(rows.items()):
                    grid.addWidget(Label(name, tint="quiet"), row, 0)
                    grid.addWidget(Label(text, wrap=True, bold=name != "Basis"), row, 1)
            elif rating:
                grid.addWidget(Label("There are none, so the status rests on the trends.", wrap=True), 0, 0, 1, 2)
            choices = QHBoxLayout()
            if Role.FIT in standing.stock.chain:
                choices.addWidget(button("Use the curve", partial(self._take, key, "curve"), "for the benchmarks"))
            choices.addWidget(button("Use percentiles", partial(self._take, key, "percentiles"), "for the benchmarks"))
            choices.addWidget(button("Type them…", partial(self._document.setting_wanted.emit, key, "lower")))
            choices.addStretch()
            grid.addLayout(choices, 3, 0, 1, 2)

    def _take(self, step_id: str, source: str) -> None:
        changes = {"benchmarks": source, "lower": None, "upper": None}
        self._document.edit(self._document.study.with_settings(step_id, changes), "choose the benchmarks")
