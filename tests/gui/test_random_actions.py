"""A seeded biologist who does not wait for anything. pytest-qt fails the test on any exception in a slot."""

import random
from functools import reduce

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QLineEdit, QTabBar

from analysis import load_study, save_study
from analysis.core.method import Goal
from analysis.study.planning.adding import missing_inputs
from analysis.study.registry import METHODS
from analysis.study.runner import run_study
from analysis.study.series_options import options_for_part
from analysis.study.stock import Part
from analysis.study.stock_edits import renamed, with_series
from analysis.study.study import Study
from gui import dialogs

TEXTS = ["", "0", "1", "3", "1984", "1990", "12000", "0.5", "-4", "many", "=1+1", "1e9", "<b>x</b>", "Kwiniuk"]
QUICK = ["ricker", "brood-table", "goal-status", "percentile-goal", "yield-table", "chain-uncertainty", "sensitivity"]


class Actions:
    def __init__(self, user, rng, path):
        self.user, self.rng, self.path = user, rng, path

    def _tab(self):
        return self.user.go(self.rng.choice(list(self.user.document.study.steps)))

    def _cell(self):
        key, data = self.rng.choice(list(self.user.document.study.datasets.items()))
        return self.user.cell(key, self.rng.randrange(len(data.table)), self.rng.choice(list(data.table.values)))

    def change_tab(self):
        self.user.workspace.setCurrentIndex(self.rng.randrange(self.user.workspace.count()))

    def turn_page(self):
        pages = self._tab().views[0].findChild(QTabBar)
        pages.setCurrentIndex(self.rng.randrange(pages.count() or 1))

    def type_a_setting(self):
        if boxes := [box for box in self._tab().form.findChildren(QLineEdit) if box.isVisible()]:
            self.user.type(self.rng.choice(TEXTS), box := self.rng.choice(boxes), enter=False)
            self.user.qtbot.keyClick(box, Qt.Key.Key_Return)

    def tick(self):
        if boxes := self._tab().form.findChildren(QCheckBox):
            self.rng.choice(boxes).click()

    def paste_in_a_cell(self):
        QApplication.clipboard().setText(self.rng.choice(TEXTS))
        self._cell().table.paste()
        if self.rng.random() < 0.7:  # or nearly every step would soon be waiting on a bad cell
            self.undo()

    def delete_a_row(self):
        self._cell().table.delete_rows()

    def add_or_delete(self):
        study, method, tab = self.user.document.study, METHODS[self.rng.choice(QUICK)], self._tab()
        if len(study.steps) > 13:
            tab.delete()
        elif self.rng.random() < 0.3:
            tab.duplicate()
        elif not missing_inputs(study, method, self.user.workspace.stock_chooser.currentData()):
            self.user.workspace.analysis_tabs[method.stage].add(method)

    def change_a_stock(self):
        study, commands = self.user.document.study, self.user.workspace.overview.commands
        name, other = (self.rng.choice(list(study.stocks)) for _ in range(2))
        part = self.rng.choice([Part.ESCAPEMENT, Part.HARVEST, Part.AGES, Part.RUNS])
        options = [option.series for option in options_for_part(study, name, part)]
        chosen = self.rng.sample(options, min(self.rng.randrange(3 if part.many else 2), len(options)))
        self.user.workspace.setCurrentIndex(0)
        self.rng.choice(
            [
                lambda: self.user.document.edit(with_series(study, name, part, chosen), "choose"),
                lambda: self.user.document.edit(renamed(study, name, f"{name}{len(study.stocks)}x"), "rename"),
                lambda: commands.adopt(name, Goal(9000.0, 15000.0)),
                lambda: commands.merge(name, other) if name != other else commands.complete(),
                lambda: self.user.workspace.overview.open_stock(name),
            ]
        )()

    def undo(self):
        self.user.window.undo_stack.undo()

    def redo(self):
        self.user.window.undo_stack.redo()

    def cancel(self):
        self.user.window.status.cancel()

    def save(self):
        assert self.user.window.files.saving.save_to(self.path)

    def pause(self):
        self.user.qtbot.wait(30)


def test_a_thousand_random_actions(user, moses, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(dialogs, "ask_text", lambda *_: None)
    upstream = ("visibility", "expansion", "infill", "subsistence", "runs")
    kept = {key: s for key, s in moses.steps.items() if key in upstream or key.endswith(("broods", "ricker", "-goal"))}
    path, rng = tmp_path / "a.fishwheel", random.Random(1)
    save_study(reduce(Study.without, set(moses.steps) - set(kept), moses), path)
    user.open(path)
    actions, names = Actions(user, rng, path), [name for name in vars(Actions) if not name.startswith("_")]
    working = 0
    for _ in range(20):
        user.window.undo_stack.setIndex(0)  # or the damage would pile up until no step had a result to compare
        for _ in range(50):
            getattr(actions, rng.choice([*names, "undo"]))()
            QApplication.processEvents()
            assert [w for w in QApplication.topLevelWidgets() if w.isVisible()] == [user.window]
        actions.save()
        user.document.resume()
        user.wait()
        shown = {key: outcome.result.to_json() for key, outcome in user.document.outcomes.items()}
        assert shown == {key: outcome.result.to_json() for key, outcome in run_study(load_study(path)).items()}
        working += sum(not outcome.error for outcome in user.document.outcomes.values())
    assert working > 100
    assert not [record for record in caplog.records if record.exc_info]
