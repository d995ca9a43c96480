"""How running work reports on itself and learns that it should stop."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from analysis.core.errors import Cancelled

if TYPE_CHECKING:
    from analysis.core.result import Result

Partial = Callable[[], "Result"]
Listener = Callable[[float, str, Partial | None], None]


class Progress:
    def __init__(self, listener: Listener | None = None) -> None:
        self._listener = listener
        self._cancelled = threading.Event()

    def cancel(self) -> None:
        """Ask the work to stop. Safe from any thread."""
        self._cancelled.set()

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def update(self, fraction: float, text: str = "", partial: Partial | None = None) -> None:
        """Report the share done, raising Cancelled if asked to stop.

        `partial` builds the result so far. It is called only if someone is ready to draw it.
        """
        if self._listener and not self.cancelled:
            self._listener(fraction, text, partial)
        if self.cancelled:
            raise Cancelled

    def part(self, start: float, end: float) -> "Progress":
        """For a piece of the work that counts its own share done, from 0 to 1."""
        return Progress(lambda done, text, partial: self.update(start + done * (end - start), text, partial))
