"""Collecting garbage on the GUI thread only. A collection on a worker could destroy a Qt object there and crash."""

import gc
from functools import cache

from PySide6.QtCore import QTimer

_INTERVAL_MS = 250


@cache
def collect_on_this_thread() -> QTimer:
    gc.freeze()  # the libraries' own objects never die, and scanning them would stall the window
    gc.disable()
    timer = QTimer(interval=_INTERVAL_MS)
    timer.timeout.connect(_collect)
    timer.start()
    return timer


def _collect() -> None:
    """Each generation when Python itself would have, youngest first."""
    for generation, (count, threshold) in enumerate(zip(gc.get_count(), gc.get_threshold(), strict=True)):
        if count <= threshold:
            break
        gc.collect(generation)
