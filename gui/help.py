"""The manual, shown from the same Markdown as docs/."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QTextBrowser, QWidget

from analysis.catalogue import ROOT

# A wheel or an installer carries the pages under resources.
_FOLDER = ROOT / "resources" / "help" if (ROOT / "resources" / "help").is_dir() else ROOT / "docs"


class HelpWindow(QTextBrowser):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowFlag(Qt.WindowType.Window)
        self.setWindowTitle("Fishwheel help")
        self.document().setDocumentMargin(20)
        self.resize(860, 620)
        QShortcut(QKeySequence("Esc"), self).activated.connect(self.close)

    def show_page(self, name: str) -> None:
        self.setSource(QUrl.fromLocalFile(_FOLDER / f"{name}.md"))
        self.show()
        self.raise_()
