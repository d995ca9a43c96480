"""A stock's answers in large type. Each opens the analysis that gave it."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from analysis.core.headlines import in_full, rounded
from analysis.core.result import Headline
from analysis.core.telling import about
from analysis.core.units import MISSING, fish, fish_range
from analysis.core.words import caption
from analysis.salmon.goals import UNKNOWN, against
from analysis.study.standing import Standing
from analysis.study.stock import Role
from gui.document import Document
from gui.theme import Label, State, tooltip

_WIDTHS = (6, 5, 5, 4)


class _Card(QPushButton):
    def __init__(self) -> None:
        super().__init__(flat=True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.headline, self.step = Headline("", ""), ""
        self._labels = Label(tint="quiet"), Label(scale=1.8, bold=True), Label(tint="quiet")
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 2, 4, 2)
        self._layout.setSpacing(0)
        for label in self._labels:
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            self._layout.addWidget(label)

    def sizeHint(self) -> QSize:
        return self._layout.sizeHint()

    def show_headline(self, headline: Headline, step: str) -> None:
        self.headline, self.step = headline, step
        texts = rounded(headline)[:3]
        self.setAccessibleName(caption(*texts))
        self.setToolTip(tooltip(in_full(headline) or headline.detail, headline.label))
        for label, text in zip(self._labels, texts, strict=True):
            label.setText(text)


class Answers(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.cards = [_Card() for _ in _WIDTHS]
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for card, width in zip(self.cards, _WIDTHS, strict=True):
            card.clicked.connect(partial(self._open, card))
            layout.addWidget(card, width)

    def show_stock(self, standing: Standing) -> None:
        first = (_rating, _mean) if standing.has_benchmarks else (_goal, _status)
        headlines = [headline(standing) for headline in (*first, _forecast, _fit)]
        roles = (*[standing.stock.framework.role] * 2, Role.FORECAST, Role.FIT)
        for card, role, headline in zip(self.cards, roles, headlines, strict=True):
            step = standing.stock.chain.get(role, "")
            state = self._document.progress_of(step) if step else None
            if state in (State.WORKING, State.STALE, State.FAILED, State.QUESTION) and headline.text == MISSING:
                headline = headline._replace(detail=state.value)
            card.show_headline(headline, step)

    def _open(self, card: _Card) -> None:
        if card.step:
            self._document.source_wanted.emit(card.step)


def _goal(own: Standing) -> Headline:
    if not own.goal:
        return Headline("Goal", MISSING, "none yet")
    if own.adopted:
        return Headline("Adopted goal", fish_range(*own.goal), f"Basis: {own.basis}", exact=True)
    return Headline("Suggested goal", fish_range(*own.goal), f"by {own.basis}, and not adopted")


def _status(own: Standing) -> Headline:
    if not own.latest:
        return Headline("Escapement", MISSING, "none known")
    label = f"{own.latest} {'index' if own.feeds.is_index else 'escapement'}"
    known = [status for status in own.statuses.values() if status != UNKNOWN]
    met = sum(status != "below" for status in known)
    goal = "the goal" if own.adopted else "the suggestion"
    status = "only a minimum" if own.status == UNKNOWN else against(own.status or "", goal)
    detail = f"{status}; met in {met} of {len(known)} years" if own.status else ""
    modeled = own.feeds.parts.fitted_whole
    return Headline(label + ", as fitted" * modeled, fish(own.escapements[own.latest]), detail, exact=not modeled)


def _rating(own: Standing) -> Headline:
    if not (own.rating and own.rating.status and own.rating.rule):
        return Headline("Rapid status", MISSING, "none yet")
    label = f"{own.rating.year} rapid status, {own.rating.confidence} confidence"
    return Headline(label, own.rating.status.title(), own.rating.rule, exact=True)


def _mean(own: Standing) -> Headline:
    if not own.rating or own.rating.generational_mean is None:
        return Headline("Generational mean", MISSING, "none known")
    latest = f"{own.latest} spawners: {fish(own.escapements[own.latest])}" if own.latest else ""
    return Headline(f"Generational mean to {own.rating.year}", about(own.rating.generational_mean), latest, exact=True)


def _forecast(own: Standing) -> Headline:
    if not own.forecast:
        return Headline("Forecast", MISSING, "none yet")
    year, median, lower, upper, of_escapement, _ = own.forecast
    limits = f"80% interval {fish_range(lower, upper)}" if lower is not None else "no interval"
    return Headline(f"{year} forecast of the {'escapement' if of_escapement else 'run'}", fish(median), limits)


def _fit(own: Standing) -> Headline:
    if own.s_msy is None:
        return Headline("S_MSY", MISSING, "the curve has none" if own.broods else "no curve yet")
    return Headline("S_MSY", fish(own.s_msy), f"broods {own.broods}" if own.broods else "")
