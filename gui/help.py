"""The manual, shown from the same Markdown as docs/."""

from functools import partial

from PySide6.QtCore import Qt, QUrl, Slot
from PySide6.QtGui import QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QTextBrowser, QVBoxLayout, QWidget

from analysis.catalogue import ROOT

# A wheel or an installer carries the pages under resources.
_FOLDER = ROOT / "resources" / "help" if (ROOT / "resources" / "help").is_dir() else ROOT / "docs"


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Fishwheel help")
        self.resize(860, 620)
        self.page = QTextBrowser()
        self.page.document().setDocumentMargin(20)
        self.search = QLineEdit(placeholderText="Find on this page")
        self.search.returnPressed.connect(self._find)
        back = QPushButton("&Back")
        back.setEnabled(False)
        back.clicked.connect(self.page.backward)
        self.page.backwardAvailable.connect(back.setEnabled)
        bar = QHBoxLayout()
        bar.addWidget(back)
        for text, name in (("&Contents", "index"), ("&Tutorial", "tutorial"), ("Using the &window", "window")):
            bar.addWidget(button := QPushButton(text))
            button.clicked.connect(partial(self.show_page, name))
        bar.addWidget(self.search, 1)
        layout = QVBoxLayout(self)
        layout.addLayout(bar)
        layout.addWidget(self.page)
        QShortcut(QKeySequence("Esc"), self).activated.connect(self.close)
        QShortcut(QKeySequence("Ctrl+F"), self).activated.connect(self.search.setFocus)

    def show_page(self, name: str) -> None:
        self.page.setSource(QUrl.fromLocalFile(_FOLDER / f"{name}.md"))
        self.show()
        self.raise_()
        self.page.setFocus()

    @Slot()
    def _find(self) -> None:
        if not self.page.find(self.search.text()):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(self.search.text())
