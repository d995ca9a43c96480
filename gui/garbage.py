"""Collecting garbage on the GUI thread only. A collection on a worker could destroy a Qt object there and crash."""

import gc
from functools import cache

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication

_INTERVAL_MS = 250
_SCANS_BETWEEN_FULL, _MOST_SCANS = 120, 480


@cache
def collect_on_this_thread() -> QTimer:
    gc.freeze()  # the libraries' own objects never die, and scanning them would stall the window
    gc.disable()
    timer = QTimer(interval=_INTERVAL_MS)
    timer.timeout.connect(_collect)
    timer.start()
    return timer


def _collect() -> None:
    """New objects are scanned as they come, since a backlog stalls the window. A full collection takes a tenth of a
    second or more, so it waits as long as it can for the user to turn to another program."""
    new, _, scans = gc.get_count()
    in_use = QGuiApplication.applicationState() == Qt.ApplicationState.ApplicationActive
    if scans > (_MOST_SCANS if in_use else _SCANS_BETWEEN_FULL):
        gc.collect()
    elif new > gc.get_threshold()[0]:
        gc.collect(1)
