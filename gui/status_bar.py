"""The status bar: what is running, how far it has got, and Cancel."""

from PySide6.QtCore import QTimer, Slot
from PySide6.QtWidgets import QProgressBar, QPushButton, QStatusBar

from gui.jobs import Job
from gui.theme import Label

# Quick work finishes before the bar would appear, so edits do not make it flicker.
_QUIET_MS = 200


class StatusBar(QStatusBar):
    def __init__(self) -> None:
        super().__init__()
        self._jobs: list[Job] = []
        self._doing = Label()
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.setMaximumSize(180, 12)
        self.cancel_button = QPushButton("Cancel")
        self.cancel_button.clicked.connect(self.cancel)
        self.setMinimumHeight(self.cancel_button.sizeHint().height() + 6)
        for widget in (self._doing, self._bar, self.cancel_button):
            self.addPermanentWidget(widget)
        self._delay = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._delay.timeout.connect(self._reveal)
        self._reveal()

    @property
    def busy(self) -> bool:
        return any(job.running for job in self._jobs)

    def watch(self, job: Job) -> None:
        self._jobs.append(job)
        job.progressed.connect(self._progress)
        job.running_changed.connect(self._running_changed)

    @Slot()
    def cancel(self) -> None:
        for job in self._jobs:
            job.cancel()

    @Slot(float, str)
    def _progress(self, done: float, doing: str) -> None:
        self._bar.setValue(int(done * 1000))
        self._doing.setText(doing)

    @Slot()
    def _running_changed(self) -> None:
        if self.busy:
            self._delay.start()
        else:
            self._reveal()

    @Slot()
    def _reveal(self) -> None:
        for widget in (self._doing, self._bar, self.cancel_button):
            widget.setVisible(self.busy)
