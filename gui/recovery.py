"""Unsaved work, copied aside as it changes and offered back after a crash.

Each window holds a lock beside its copy. A copy whose lock is free was left by a program that died.
"""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal, Slot
from PySide6.QtWidgets import QWidget

from analysis.core.files import write_bytes
from analysis.core.progress import Progress
from gui import dialogs, preferences
from gui.dialogs import Button
from gui.jobs import Job, Post

if TYPE_CHECKING:
    from analysis.study.study import Study

_DELAY_MS = 3000


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, unsaved: Callable[[], "Study | None"], parent: QObject) -> None:
        super().__init__(parent)
        self.path = _folder() / f"{os.urandom(16).hex()}.fishwheel"
        self._unsaved, self._lock, self._writing = unsaved, _lock_of(self.path), threading.Lock()
        self._wanted: tuple[Path, QLockFile] | None = None
        self._job = Job(self)
        self._job.failed.connect(self.failed)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._save)

    def changed(self) -> None:
        if self._unsaved() is None:
            self._timer.stop()
            self._remove()
        elif not self._timer.isActive():
            self._timer.start()

    def offer(self, parent: QWidget) -> Path | None:
        """The copy to recover, which stays locked against other windows while it loads."""
        self._wanted = _ask(parent)
        return self._wanted[0] if self._wanted else None

    def replaces(self, recovered: Path | None) -> None:
        """Take over a recovered copy, so that it lasts until its study is saved or discarded."""
        if self._wanted and recovered:
            self._lock.unlock()
            self.path, self._lock = self._wanted
        self._wanted = None

    def stop(self) -> None:
        self._timer.stop()
        self._remove()
        self._lock.unlock()

    @Slot()
    def _save(self) -> None:
        if study := self._unsaved():
            with suppress(OSError):  # the write that follows names the cause
                self.path.parent.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            self._job.start(partial(_write, study, self.path, self._writing))

    def _remove(self) -> None:
        self._job.cancel()
        with self._writing, suppress(OSError):
            self.path.unlink()


def _ask(parent: QWidget) -> tuple[Path, QLockFile] | None:
    """Ask about each abandoned copy, newest first, until one is wanted."""
    for copy in sorted(_folder().glob("*.fishwheel"), key=_saved_at, reverse=True):
        if (lock := _lock_of(copy)).tryLock(0):
            text = (
                f"Fishwheel closed with unsaved work from {datetime.fromtimestamp(_saved_at(copy)):%d %b %Y, %H:%M}."
                "\n\nOpen it? Ignore keeps it for next time."
            )
            answer = dialogs.ask(parent, text, Button.Open | Button.Ignore | Button.Discard)
            if answer == Button.Open:
                return copy, lock
            if answer == Button.Discard:
                copy.unlink(missing_ok=True)
            lock.unlock()
    return None


def _write(study: "Study", path: Path, writing: threading.Lock, progress: Progress, post: Post) -> None:
    from analysis.study.file import study_bytes

    content = study_bytes(study)
    with writing:
        progress.update(1)  # a copy that was called off must not appear afterwards
        write_bytes(path, content)


def _folder() -> Path:
    return preferences.own_folder() / "recovery"


def _saved_at(copy: Path) -> float:
    with suppress(OSError):  # another window may just have removed its own
        return copy.stat().st_mtime
    return 0


def _lock_of(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # however old, it holds while its program runs
    return lock
