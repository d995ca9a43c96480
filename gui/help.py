"""The manual, shown from the same Markdown as docs/."""

import html
import re
from functools import partial

from PySide6.QtCore import Qt, QUrl, Slot
from PySide6.QtGui import QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QSplitter, QTextBrowser, QVBoxLayout, QWidget

from analysis.catalogue import MANUAL
from analysis.core.page_search import Passage, anchor_of, passages_in, search
from analysis.core.words import counted

_BUTTONS = {
    "&Contents": "index",
    "&Tutorial": "tutorial",
    "Which &method do I need?": "methods/index",
    "Using the &window": "window",
    "&Glossary": "glossary",
}
_MOST_HITS = 60


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Fishwheel help")
        self.resize(1000, 640)
        self.page = QTextBrowser()
        self.page.document().setDocumentMargin(20)
        self.page.setAccessibleName("Page")
        self.page.sourceChanged.connect(self._go_to_fragment)
        self.search = QLineEdit(placeholderText="Search all pages", clearButtonEnabled=True)
        self.search.setAccessibleName("Search all pages")
        self.search.textChanged.connect(self._list_hits)
        self.search.returnPressed.connect(self._next_hit)
        self._passages: list[Passage] = []
        self.hits: list[Passage] = []
        self.results = QTextBrowser(openLinks=False)
        self.results.setAccessibleName("Search results")
        self.results.anchorClicked.connect(lambda link: self._open_hit(int(link.toString())))
        self.results.hide()
        self._opened = -1
        panes = QSplitter(childrenCollapsible=False)
        panes.addWidget(self.results)
        panes.addWidget(self.page)
        panes.setSizes([330, 670])
        back = QPushButton("&Back")
        back.setEnabled(False)
        back.clicked.connect(self.page.backward)
        self.page.backwardAvailable.connect(back.setEnabled)
        bar = QHBoxLayout()
        bar.addWidget(back)
        for text, name in _BUTTONS.items():
            bar.addWidget(button := QPushButton(text))
            button.clicked.connect(partial(self.show_page, name))
        bar.addWidget(self.search, 1)
        layout = QVBoxLayout(self)
        layout.addLayout(bar)
        layout.addWidget(panes, 1)
        QShortcut(QKeySequence("Esc"), self).activated.connect(self.close)
        QShortcut(QKeySequence("Ctrl+F"), self).activated.connect(self.search.setFocus)

    @property
    def shows_tutorial(self) -> bool:
        return self.isVisible() and self.page.source().path().split("/")[-2:-1] == ["tutorials"]

    def show_page(self, name: str) -> None:
        self.page.setSource(QUrl.fromLocalFile(MANUAL / f"{name}.md"))
        self.show()
        self.raise_()
        self.page.setFocus()

    @Slot(str)
    def _list_hits(self, query: str) -> None:
        self._passages = self._passages or passages_in(MANUAL)
        found = search(self._passages, query)
        self.hits, self._opened = found[:_MOST_HITS], -1
        count = f"Found in {counted(len(found), 'place')}." if found else "No page has all of those words."
        more = f" The best {_MOST_HITS} are listed." * (len(found) > _MOST_HITS)
        entries = (
            f'<p><a href="{at}">{html.escape(": ".join(dict.fromkeys((hit.title, hit.heading))))}</a><br>'
            f"{_emphasized(hit.text, query)}</p>"
            for at, hit in enumerate(self.hits)
        )
        self.results.setHtml(f"<p>{count}{more}</p>{''.join(entries)}")
        self.results.setVisible(bool(query.strip()))

    @Slot()
    def _next_hit(self) -> None:
        if self.hits:
            self._open_hit((self._opened + 1) % len(self.hits))

    def _open_hit(self, at: int) -> None:
        hit, self._opened = self.hits[at], at
        self.page.setSource(QUrl.fromLocalFile(MANUAL / f"{hit.page}.md"))
        start, words = self._go_to(anchor_of(hit.heading)), self.search.text().split()
        matches = (self.page.document().find(text, start) for text in (" ".join(words), *words))
        self.page.setTextCursor(next((own for own in matches if not own.isNull()), start))

    @Slot(QUrl)
    def _go_to_fragment(self, source: QUrl) -> None:
        """Qt gives the headings of Markdown no anchors."""
        if source.fragment():
            self._go_to(source.fragment())

    def _go_to(self, anchor: str) -> QTextCursor:
        document = self.page.document()
        blocks = map(document.findBlockByNumber, range(document.blockCount()))
        headings = (own for own in blocks if own.blockFormat().headingLevel() and anchor_of(own.text()) == anchor)
        start = QTextCursor(next(headings, document.firstBlock()))
        # Coming from the foot of the page leaves the heading at the top of the view.
        self.page.moveCursor(QTextCursor.MoveOperation.End)
        self.page.setTextCursor(start)
        return start


def _emphasized(text: str, query: str) -> str:
    parts = re.split(f"({'|'.join(map(re.escape, query.split()))})", text, flags=re.IGNORECASE)
    return "".join(f"<b>{html.escape(part)}</b>" if at % 2 else html.escape(part) for at, part in enumerate(parts))
