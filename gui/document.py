"""The open study: its undo history, its outcomes, and the job that keeps them up to date."""

import threading
import time
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal, Slot
from PySide6.QtGui import QUndoCommand, QUndoStack

from analysis.core.progress import Partial, Progress
from analysis.core.result import Result
from analysis.study.runner import Outcome, fingerprints, run_steps
from analysis.study.study import Step, Study
from gui.jobs import Job, Post
from gui.theme import State

# Old outcomes kept so that undo is instant.
_SPARE_OUTCOMES = 100
_SECONDS_BETWEEN_PARTIALS = 0.08


class Document(QObject):
    study_changed = Signal()
    results_changed = Signal()

    def __init__(self, undo_stack: QUndoStack, parent: QObject) -> None:
        super().__init__(parent)
        self.undo_stack = undo_stack
        self.study = Study()
        self.path: Path | None = None
        self.watched = ""
        """The step in view, which runs first."""
        self.outcomes: dict[str, Outcome] = {}
        """Each step's latest outcome, which may be stale."""
        self._partials: dict[str, Result] = {}
        self._drawn = threading.Event()
        self._known: dict[str, Outcome] = {}
        self._prints: dict[str, str] = {}
        self.job = Job(self)
        self.job.posted.connect(self._receive)
        self.job.running_changed.connect(self._job_changed)

    def open(self, study: Study, path: Path | None) -> None:
        self.job.cancel()
        self.undo_stack.clear()
        self.path, self.outcomes, self._known = path, {}, {}
        self.show(study)

    def edit(self, study: Study, label: str) -> None:
        """Change the study, as one step that can be undone."""
        self.undo_stack.push(_Edit(self, study, label))

    def change_settings(self, step_id: str, changes: Mapping[str, Any]) -> None:
        step = self.study.steps[step_id]
        changed = step.with_settings(changes)
        if changed.settings != step.settings:
            label = step.method.described[next(iter(changes))].label
            self.edit(self.study.with_step(changed), f"change “{label}”")

    def change_plan(self, label: str, **changes: Any) -> None:
        if (plan := replace(self.study.plan, **changes)) != self.study.plan:
            self.edit(replace(self.study, plan=plan), label)

    def show(self, study: Study) -> None:
        before, self.study, self._prints = self._prints, study, fingerprints(study)
        kept = {key: self._known.get(found) or self.outcomes.get(key) for key, found in self._prints.items()}
        self.outcomes = {key: outcome for key, outcome in kept.items() if outcome}
        if not (self.job.running and before == self._prints):
            self.resume()
        self.study_changed.emit()
        self.results_changed.emit()

    @Slot()
    def resume(self) -> None:
        """Run whatever is stale."""
        self._partials = {}
        if self.up_to_date:
            self.job.cancel()
        else:
            self.job.start(partial(_update, self.study, dict(self._known), self.watched, self._drawn), "Updating")

    @property
    def up_to_date(self) -> bool:
        return all(map(self.is_current, self._prints))

    def is_current(self, step_id: str) -> bool:
        return step_id in self.outcomes and self.outcomes[step_id].fingerprint == self._prints[step_id]

    def state(self, step_id: str) -> State:
        if not self.is_current(step_id):
            return State.WORKING if self.job.running else State.STALE
        levels = {message.level for message in self.outcomes[step_id].result.messages}
        return State.FAILED if "error" in levels else State.CAUTION if "warning" in levels else State.CURRENT

    def result(self, step_id: str) -> Result | None:
        """The newest there is to show: partial, current or stale."""
        outcome = self.outcomes.get(step_id)
        return self._partials.get(step_id) or (outcome.result if outcome else None)

    def is_partial(self, step_id: str) -> bool:
        return step_id in self._partials

    @Slot(object)
    def _receive(self, events: list[tuple[str, Outcome | Result]]) -> None:
        for step_id, payload in events:
            if isinstance(payload, Result):
                self._partials[step_id] = payload
            else:
                self._partials.pop(step_id, None)
                self.outcomes[step_id] = self._known[payload.fingerprint] = payload
        current = set(self._prints.values())
        for old in [key for key in self._known if key not in current][:-_SPARE_OUTCOMES]:
            del self._known[old]
        self.results_changed.emit()
        QTimer.singleShot(0, self._drawn.set)

    @Slot()
    def _job_changed(self) -> None:
        if not self.job.running:
            self._partials = {}
            self.results_changed.emit()


class _Edit(QUndoCommand):
    """Studies are immutable, so every edit is undone by putting the earlier one back."""

    def __init__(self, document: Document, study: Study, label: str) -> None:
        super().__init__(label.replace("&", "&&"))
        self._document, self._before, self._after = document, document.study, study

    def redo(self) -> None:
        self._document.show(self._after)

    def undo(self) -> None:
        self._document.show(self._before)


def _update(
    study: Study, known: dict[str, Outcome], first: str, drawn: threading.Event, progress: Progress, post: Post
) -> None:
    stale = sum(found not in known for found in fingerprints(study).values())
    started: list[Step] = []
    last_drawn, last_partial = 0.0, None

    def starting(step: Step) -> None:
        nonlocal last_drawn
        started.append(step)
        last_drawn = time.monotonic()

    def listen(done: float, doing: str, so_far: Partial | None) -> None:
        nonlocal last_drawn, last_partial
        step = started[-1]
        progress.update((len(started) - 1 + done) / stale, " – ".join(filter(None, (step.full_title, doing))))
        if so_far and time.monotonic() - last_drawn > _SECONDS_BETWEEN_PARTIALS:
            if (result := so_far()) is not last_partial:
                drawn.clear()
                post((step.id, last_partial := result))
                drawn.wait(0.15)  # drawing is several times slower while it shares Python's lock with this thread
            last_drawn = time.monotonic()

    for step, outcome in run_steps(study, known, Progress(listen), [first], starting):
        post((step.id, outcome))
