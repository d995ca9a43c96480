"""An unexpected error: logged, shown plainly, and the study left open."""

import logging
import platform
import sys
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QMessageBox

from analysis.version import VERSION
from gui import preferences

_log = logging.getLogger(__name__)
_shown: list[QMessageBox] = []


def log_path() -> Path:
    return preferences.own_folder() / "fishwheel.log"


def catch_all() -> None:
    with suppress(OSError):  # having nowhere to log must not stop the program
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=1_000_000, backupCount=1, encoding="utf-8", delay=True)
        handler.setFormatter(logging.Formatter(f"%(asctime)s Fishwheel {VERSION} %(levelname)s %(message)s"))
        logging.getLogger().addHandler(handler)
    sys.excepthook = _report


def _report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    _log.error("Unexpected error", exc_info=(kind, error, trace))
    if _shown:  # a fault in drawing would otherwise raise a dialog at every repaint
        return
    details = f"Fishwheel {VERSION} on {platform.platform()}\n{''.join(traceback.format_exception(error))}"
    text = (
        "Fishwheel met a fault of its own, and the last action may not have finished. Your study is still open: "
        f"save it under a new name to be safe.\n\nThe details are in {log_path()}."
    )
    box = QMessageBox(
        QMessageBox.Icon.Critical, "Fishwheel", text, QMessageBox.StandardButton.Close, QApplication.activeWindow()
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDetailedText(details)
    copy = box.addButton("Copy the details", QMessageBox.ButtonRole.ActionRole)
    copy.clicked.connect(lambda: QGuiApplication.clipboard().setText(details))
    box.finished.connect(lambda: _shown.pop().deleteLater())
    _shown.append(box)
    box.show()
