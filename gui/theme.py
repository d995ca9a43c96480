"""Colours and status marks, for light and dark. Every mark differs in shape as well as in colour."""

import html
from enum import Enum
from functools import cache
from itertools import pairwise

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette, QPen, QPixmap, QTransform
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from analysis.core.messages import Message
from analysis.core.words import SUBSCRIPTED
from analysis.glossary import meanings_in

_SMALL_CAPS = str.maketrans("myaeqgn", "ᴍʏᴀᴇǫɢɴ")


class State(Enum):
    """In order of how much each needs attention."""

    CURRENT = "Up to date"
    NOTE = "Note"
    CAUTION = "Up to date, with a warning"
    QUESTION = "A question to answer"
    FAILED = "Needs attention"
    STALE = "Out of date"
    WORKING = "Working"


# (light, dark). The first three follow Okabe and Ito's colour-blind-safe set.
_COLOURS = {
    "main": ("#0072b2", "#56b4e9"),
    "accent": ("#d55e00", "#f0a04b"),
    "third": ("#009e73", "#3fc9a2"),
    "ink": ("#1c2329", "#e8ecef"),
    "muted": ("#7b858e", "#929ca5"),
    "red": ("#ee7d73", "#a8392f"),
    "amber": ("#fbd56b", "#8a6a12"),
    "green": ("#8fd0a4", "#25704a"),
    "blue": ("#a6cdec", "#2b5f8a"),
    "quiet": ("#555f68", "#aab3bb"),
    "caution": ("#b87400", "#f0b34b"),
    "error": ("#b3261e", "#ff8a80"),
}
FOCUS_RING = (
    "QGraphicsView { border: 1px solid palette(base); } QGraphicsView:focus { border-color: palette(highlight); }"
)
# Qt derives outlines by darkening the window's colour, which hides them in a dark one.
_DARK_EDGES = (
    "QCheckBox::indicator:unchecked, QListView::indicator:unchecked, QTreeView::indicator:unchecked"
    " { border: 1px solid #7b858e; background: palette(base); width: 11px; height: 11px; }"
    "QLineEdit { border: 1px solid #566069; border-radius: 2px; padding: 2px; background: palette(base); }"
    "QLineEdit:focus { border-color: #56b4e9; }"
    "QMenu { border: 1px solid #7b858e; }"
)


def is_dark() -> bool:
    return QGuiApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128


def use_scheme(scheme: Qt.ColorScheme) -> None:
    """Switch between light and dark. Where the platform has no themes of its own, a palette stands in."""
    QGuiApplication.styleHints().setColorScheme(scheme)
    palette = QPalette()
    if scheme is Qt.ColorScheme.Dark and QGuiApplication.styleHints().colorScheme() is not scheme:
        palette = QPalette(QColor("#3a3f44"), QColor("#2b2f33"))
        role = QPalette.ColorRole
        shades = {role.Base: "#1f2326", role.AlternateBase: "#272b2f", role.Highlight: "#2a6ea3", role.Link: "#56b4e9"}
        for name, shade in {**shades, role.PlaceholderText: "#929ca5", role.HighlightedText: "white"}.items():
            palette.setColor(name, QColor(shade))
    QApplication.setPalette(palette)
    restyle()


def restyle() -> None:
    """A widget with a style sheet keeps its old colours until the sheet is set again."""
    edges = _DARK_EDGES * is_dark()
    if isinstance(application := QApplication.instance(), QApplication) and application.styleSheet() != edges:
        application.setStyleSheet(edges)
    for widget in QApplication.allWidgets():
        if widget.styleSheet():
            widget.setStyleSheet(widget.styleSheet())


def colour(name: str, alpha: int = 255) -> QColor:
    chosen = QColor(_COLOURS[name][is_dark()])
    chosen.setAlpha(alpha)
    return chosen


def worst(states: list[State]) -> State | None:
    return max(states, key=list(State).index, default=None)


def state_of(message: Message) -> State:
    states = {"error": State.FAILED, "warning": State.CAUTION, "note": State.NOTE}
    return State.QUESTION if message.awaits else State.CURRENT if message.accepted else states[message.level]


def icon(state: State | None) -> QIcon:
    return _icon(state, is_dark()) if state else QIcon()


@cache
def _icon(state: State, dark: bool) -> QIcon:
    icon = QIcon(_mark(state, dark, False))
    icon.addPixmap(_mark(state, dark, True), QIcon.Mode.Selected)
    return icon


def _mark(state: State, dark: bool, selected: bool) -> QPixmap:
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        names = {State.CURRENT: "third", State.CAUTION: "caution", State.FAILED: "error"}
        names |= {State.QUESTION: "main", State.WORKING: "main"}
        ink, paper = colour(names.get(state, "muted")), QColor("#1c2329" if dark else "white")
        if selected:  # a disc of the list's own colour keeps the mark clear of any highlight
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(paper)
            painter.drawEllipse(QRectF(0, 0, 64, 64))
            painter.setTransform(QTransform(0.8, 0, 0, 0.8, 6.4, 6.4))
            painter.setBrush(Qt.BrushStyle.NoBrush)

        def stroke(pen: QColor, *points: tuple[int, int]) -> None:
            painter.setPen(QPen(pen, 8, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
            painter.drawPolyline([QPointF(*point) for point in points])

        painter.setPen(QPen(ink, 7, j=Qt.PenJoinStyle.RoundJoin))
        circle = QRectF(9, 9, 46, 46)
        if state in (State.CAUTION, State.FAILED, State.NOTE, State.QUESTION):
            painter.setBrush(ink)
        if state is State.CURRENT:
            stroke(ink, (12, 34), (26, 48), (52, 17))
        elif state is State.CAUTION:
            painter.drawPolygon([QPointF(32, 8), QPointF(58, 55), QPointF(6, 55)])
            stroke(paper, (32, 24), (32, 37))
            stroke(paper, (32, 48), (32, 49))
        elif state is State.WORKING:
            painter.drawArc(circle, 90 * 16, -270 * 16)
        else:
            painter.drawEllipse(circle)
        if state is State.FAILED:
            stroke(paper, (23, 23), (41, 41))
            stroke(paper, (41, 23), (23, 41))
        elif state is State.QUESTION:
            stroke(paper, (23, 24), (28, 18), (37, 18), (41, 25), (32, 33), (32, 36))
            stroke(paper, (32, 47), (32, 48))
        elif state is State.NOTE:
            stroke(paper, (32, 31), (32, 45))
            stroke(paper, (32, 18), (32, 19))
    return pixmap


class Label(QLabel):
    """A label that shows its text as typed, but for subscripts, with a colour that follows the theme."""

    def __init__(
        self, text: str = "", *, scale: float = 1, bold: bool = False, tint: str = "", wrap: bool = False
    ) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
        self._tint = tint
        self.setText(text)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(bold)
        self.setFont(font)
        self._apply_tint()

    def setText(self, text: str) -> None:
        subscripted = bool(SUBSCRIPTED.search(text))
        self.setTextFormat(Qt.TextFormat.RichText if subscripted else Qt.TextFormat.PlainText)
        super().setText(rich(text).replace("\n", "<br>") if subscripted else text)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._apply_tint()

    def _apply_tint(self) -> None:
        groups, role = (QPalette.ColorGroup.Active, QPalette.ColorGroup.Inactive), QPalette.ColorRole.WindowText
        if self._tint and self.palette().color(groups[0], role) != colour(self._tint):
            palette = QPalette()
            for group in groups:
                palette.setColor(group, role, colour(self._tint))
            self.setPalette(palette)


def tooltip(text: str, label: str = "") -> str:
    """Tooltips are read as HTML, which is also what makes them wrap. The glossary's terms in `label` are explained."""
    lines = [*text.splitlines(), *meanings_in(label)]
    return f"<qt>{'<br>'.join(map(rich, lines))}</qt>" if lines else ""


def rich(text: str) -> str:
    """Text as HTML that shows it as typed, except for the subscripts of reference points."""
    return SUBSCRIPTED.sub(r"\1<sub>\2</sub>", html.escape(text))


def small_caps(text: str) -> str:
    """S_MSY and its like, where text can have no subscript."""
    return SUBSCRIPTED.sub(lambda found: found[1] + found[2].lower().translate(_SMALL_CAPS), text)


def no_mnemonic(text: str) -> str:
    """For menus, buttons and tabs, where a lone & would vanish."""
    return text.replace("&", "&&")


def discard(widget: QWidget) -> None:
    widget.hide()
    widget.deleteLater()


def follow_in_tab_order(before: QWidget, added: QWidget) -> None:
    """Qt puts the parts of a widget that is added late at the end of the window's order."""
    parts, widget = [], before.nextInFocusChain()
    while widget is not None and widget is not before:
        if added.isAncestorOf(widget) and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
            parts.append(widget)
        widget = widget.nextInFocusChain()
    for earlier, later in pairwise([before, *parts]):
        QWidget.setTabOrder(earlier, later)
