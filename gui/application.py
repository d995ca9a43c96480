"""Starting the application."""

import sys

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from analysis.catalogue import ROOT
from gui import faults, preferences
from gui.main_window import MainWindow
from gui.theme import restyle


def create_application() -> QApplication:
    application = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(application, QApplication)
    application.setStyle("Fusion")  # Windows 10's own style has no dark theme
    restyle()
    application.setApplicationName("Fishwheel")
    application.setWindowIcon(QIcon(str(ROOT / "resources" / "icon.svg")))
    application.styleHints().colorSchemeChanged.connect(lambda: QTimer.singleShot(0, restyle))
    # Each call from Qt into Python waits this long for a busy worker, and one repaint makes hundreds.
    sys.setswitchinterval(0.0002)
    return application


def open_window(*sources: str) -> int:
    application = create_application()
    faults.catch_all()
    window = MainWindow()
    # On a small screen, the title bar would push a window of the usual size off the bottom.
    if window.screen().availableSize().height() < 820 and not preferences.store().contains("geometry"):
        window.setWindowState(Qt.WindowState.WindowMaximized)
    window.show()
    window.after_first_paint(*sources)
    return application.exec()
