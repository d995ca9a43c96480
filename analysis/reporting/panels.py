"""The same figure for several stocks as the panels of one, and the same small table as the blocks of one."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from analysis.core.columns import Column
from analysis.core.figure import Bars, Figure
from analysis.core.table import Table
from analysis.core.units import Unit
from analysis.core.words import caption, listed

_RANGE = re.compile(r"(,| of|, with the range of) [\d,–]+( or more| shaded)?$")
_MOST_ROWS = 12
_MOST_PANELS, _ACROSS, _PANEL_HEIGHT = 6, 2, 2.3


@dataclass(frozen=True)
class Panels:
    title: str
    caption: str
    figures: Sequence[tuple[str, Figure]]
    """Each with its stock."""

    @property
    def across(self) -> int:
        """Three fill a page one above another, where two abreast would leave a corner and half the page empty."""
        return 1 if len(self.figures) == _MOST_PANELS / _ACROSS else _ACROSS

    @property
    def rows(self) -> int:
        return -(-len(self.figures) // self.across)

    @property
    def height(self) -> float:
        """In inches, with room for a legend of three rows."""
        return self.rows * _PANEL_HEIGHT + 0.7


def in_sets(stocks: Sequence[str]) -> list[Sequence[str]]:
    """Each about as full as the others."""
    sets = -(-len(stocks) // _MOST_PANELS)
    size = min(_ACROSS * -(-len(stocks) // (_ACROSS * sets)), _MOST_PANELS)
    return [stocks[start : start + size] for start in range(0, len(stocks), size)]


def as_panels(figures: Sequence[tuple[str, Figure]]) -> Panels:
    stocks, own = zip(*figures, strict=True)
    return Panels(own[0].title, _shared_caption(stocks, own), [(stock, _general(own)) for stock, own in figures])


def _general(figure: Figure) -> Figure:
    """One legend serves all panels, so it cannot give one stock's numbers."""
    layers = (replace(own, label=_RANGE.sub("", own.label)) for own in figure.layers)
    # Marks would bury bars that are so narrow.
    return replace(figure, layers=[replace(own, mark=None) if isinstance(own, Bars) else own for own in layers])


def _shared_caption(stocks: Sequence[str], figures: Sequence[Figure]) -> str:
    """What is true of every panel: the captions without the stock and its years, or else the quantity."""
    openings = [own.caption.partition(f", {stock}")[0] for stock, own in zip(stocks, figures, strict=True)]
    general = [_RANGE.sub("", own) for own in openings]
    quantities = (axis.label.partition(" (")[0] for axis in (figures[0].y, figures[0].x))
    opening = general[0] if len(set(general)) == 1 else " by ".join(quantities).capitalize()
    notes = {own.caption.rstrip(".").partition(". ")[2] for own in figures}
    periods = _by_period(zip(stocks, (own.caption for own in figures), strict=True))
    sentences = (
        [caption(opening, listed(stocks), *periods)] if len(periods) == 1 else [caption(opening, listed(stocks))]
    )
    sentences += [f"The panels show {_each_period(periods)}"] * (len(periods) > 1)
    return ". ".join(filter(None, [*sentences, notes.pop() if len(notes) == 1 else ""]))


def _by_period(captions: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    periods: dict[str, list[str]] = {}
    for stock, text in captions:
        periods.setdefault(_when(text, stock), []).append(stock)
    return periods


def _each_period(periods: dict[str, list[str]]) -> str:
    return "; ".join(f"{years} for {listed(stocks, most=999)}" for years, stocks in periods.items() if years)


def _when(text: str, stock: str) -> str:
    """The years that follow the stock in a caption."""
    return text.partition(f", {stock}")[2].partition(". ")[0].strip(", .")


def as_blocks(tables: Sequence[tuple[str, Table]]) -> Table | None:
    """None unless they are small, and alike in their columns and captions."""
    first = tables[0][1]
    openings = {table.caption.partition(f", {stock}")[0] for stock, table in tables}
    if len(openings) > 1 or any(len(own) > _MOST_ROWS or own.columns != first.columns for _, own in tables):
        return None
    rows = [{"of_stock": None if row.index else stock, **row.cells()} for stock, table in tables for row in table]
    when = _each_period(_by_period((stock, table.caption) for stock, table in tables))
    notes = [f"Based on {when}."] * bool(when) + [note for _, table in tables for note in table.notes]
    return Table.build(
        [Column("of_stock", "Stock", Unit.TEXT), *first.columns],
        rows,
        title=first.title,
        caption=f"{openings.pop()}, by stock",
        notes=tuple(dict.fromkeys(notes)),
        row_units=tuple(unit for _, table in tables for unit in table.row_units),
    )
