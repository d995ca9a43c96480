"""Figures as data. pyqtgraph draws them on screen and matplotlib for print, so each is written once."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from enum import Enum
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.core.table import Cell
from analysis.core.ticks import day_name, ticks
from analysis.core.units import Unit

Numbers = Sequence[float] | NDArray[np.floating] | NDArray[np.integer]
Dash = Literal["solid", "dashed", "dotted", "dashdot"]
Symbol = Literal["circle", "square", "diamond", "triangle", "down", "cross"]
_MULTIPLES = {1e3: "thousands", 1e6: "millions"}


class Tone(Enum):
    """A colour's role. Each renderer has its own palette."""

    MAIN = "main"
    ACCENT = "accent"
    THIRD = "third"
    INK = "ink"
    MUTED = "muted"
    RED = "red"
    AMBER = "amber"
    GREEN = "green"
    BLUE = "blue"
    """These four are for status, and are pale enough to carry a letter."""


@dataclass(frozen=True)
class Axis:
    label: str
    unit: Unit = Unit.FISH
    from_zero: bool = True
    names: Sequence[str] = ()
    """For an axis of categories: the name at 0, 1, 2 and so on."""
    per: float = 1
    """What 1 stands for in its labels. `Figure.axis` sets it."""

    @property
    def title(self) -> str:
        if self.per == 1:
            return self.label
        if "(fish)" in self.label:
            return self.label.replace("(fish)", f"({_MULTIPLES[self.per]} of fish)")
        return (
            f"{self.label}, in {_MULTIPLES[self.per]}"
            if "(" in self.label
            else f"{self.label} ({_MULTIPLES[self.per]})"
        )

    def ticks(self, low: float, high: float, most: int) -> list[tuple[float, str]]:
        if self.names:
            shown = [(float(at), name) for at, name in enumerate(self.names) if low <= at <= high]
            return [
                (at, name if len(name) <= 36 else f"{name[:35]}…")
                for at, name in shown[:: len(shown) // (4 * most) + 1]
            ]
        return ticks(low, high, self.unit, most, self.per)

    def reading(self, at: float | None) -> float | str | None:
        """A position as its category or date, where the axis has those."""
        if at is None or not (self.names or self.unit is Unit.DATE):
            return at
        return self.names[min(max(round(at), 0), len(self.names) - 1)] if self.names else day_name(at)


@dataclass(frozen=True)
class Line:
    x: Numbers
    y: Numbers
    """NaN breaks the line."""
    label: str = ""
    tone: Tone = Tone.INK
    dash: Dash = "solid"
    named_at: int | None = None
    """The position along it at which its label is written on the plot."""


@dataclass(frozen=True)
class Points:
    x: Numbers
    y: Numbers
    label: str = ""
    tone: Tone = Tone.MAIN
    _: KW_ONLY
    hollow: bool = False
    symbol: Symbol = "circle"
    years: Sequence[int] = ()
    """Names each point on hover, and on the plot too unless the x axis is of years."""
    toggles: str = ""
    """The setting, a list of years, that a click adds the point's year to or takes it from."""
    opens: Sequence[str] = ()
    """For a ranking: the figure that a click on each point's row shows."""
    letter: str = ""
    """Drawn in place of the symbol."""


@dataclass(frozen=True)
class Bars:
    x: Numbers
    y: Numbers
    label: str = ""
    tone: Tone = Tone.MAIN
    _: KW_ONLY
    hatched: bool = False
    crossed: bool = False
    """Whether the hatching runs both ways."""
    mark: Symbol | None = None
    """Drawn on the top of each bar, to say without color what its tone says."""
    letter: str = ""
    """For the tiles of a grid: written in the middle of each, to the same end."""
    base: Numbers | None = None
    """Where each bar starts, for stacking; `y` is its own height."""
    width: float = 0.8
    cells: Sequence[Cell] = ()
    """For the tiles of a grid: the value that each stands for. A click shows how it was arrived at."""

    @property
    def tops(self) -> NDArray[np.float64]:
        return np.asarray(self.y, dtype=float) + (0 if self.base is None else np.asarray(self.base, dtype=float))


@dataclass(frozen=True)
class Band:
    x: Numbers
    lower: Numbers
    upper: Numbers
    label: str = ""
    tone: Tone = Tone.MUTED


@dataclass(frozen=True)
class ErrorBars:
    x: Numbers
    lower: Numbers
    upper: Numbers
    label: str = ""
    tone: Tone = Tone.INK


class Stop(NamedTuple):
    """A place to which a rule can be dragged, and the settings that put it there."""

    at: float
    settings: tuple[tuple[str, Any], ...]


@dataclass(frozen=True)
class Rule:
    """A dotted reference line right across the plot, at one value of `axis`."""

    axis: Literal["x", "y"]
    at: float
    label: str = ""
    tone: Tone = Tone.INK
    stops: Sequence[Stop] = ()
    """In rising order. With any, it can be dragged, and settles on the nearest."""


@dataclass(frozen=True)
class Span:
    """A grey band right across the plot, between two values of `axis`."""

    axis: Literal["x", "y"]
    lower: float
    upper: float
    label: str = ""
    drags: tuple[str, str] | None = None
    """The two settings that dragging its edges changes."""


Layer = Line | Points | Bars | Band | ErrorBars | Rule | Span


@dataclass(frozen=True)
class Figure:
    title: str
    """A word or two, for its tab."""
    caption: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    hint: str = ""
    """What a click or drag does in the window."""
    group: str = ""
    """The tab that it shares with others like it, such as one for each site."""
    reported: bool = True
    """False for one that is only for exploring in the window."""
    shows_goal: bool = False
    """Whether the stock's goal belongs on its x axis. It is added as the figure is shown, so that adopting a goal
    does not fit the curve again."""

    @property
    def drawn(self) -> list[Layer]:
        """The layers that hold anything."""
        return [layer for layer in self.layers if isinstance(layer, Rule | Span) or len(layer.x)]

    @property
    def painted(self) -> list[Layer]:
        """Those layers, over a guide line from each name of a ranking, and under the marks on bars."""
        guides: list[Layer] = []
        if self.y.names and not any(isinstance(layer, Bars) for layer in self.drawn):
            rows = np.arange(len(self.y.names))
            guides.append(Line([*self.limits("x"), np.nan] * len(rows), rows.repeat(3), "", Tone.MUTED, "dotted"))
        return [*guides, *self.drawn, *(mark for layer in self.drawn for mark in marks_on(layer))]

    @property
    def legend(self) -> dict[str, list[Layer]]:
        """By label, one layer of each kind that has it. A lone series needs no legend."""
        entries: dict[str, dict[type, Layer]] = {}
        for layer in self.drawn:
            if layer.label:
                entries.setdefault(layer.label, {}).setdefault(type(layer), layer)
        return {label: list(kinds.values()) for label, kinds in entries.items()} if len(entries) > 1 else {}

    def axis(self, which: Literal["x", "y"]) -> Axis:
        """The axis as it is labeled: in thousands or millions, if its numbers are long."""
        described, largest = self.x if which == "x" else self.y, max(map(abs, self.limits(which)))
        if described.unit not in (Unit.FISH, Unit.WHOLE, Unit.AMOUNT) or largest < 10_000:
            return described
        return replace(described, per=1e3 if largest < 2e6 else 1e6)

    def point_names(self) -> tuple[list[str], NDArray[np.float64]]:
        """The names of lines and the years of points, with their places. Names come first and then
        the latest years, since those that come first get the room."""
        named, dated = list[tuple[str, float, float]](), list[tuple[str, float, float]]()
        for layer in self.drawn:
            if isinstance(layer, Line) and layer.named_at is not None:
                named.append((layer.label, layer.x[layer.named_at], layer.y[layer.named_at]))
            elif isinstance(layer, Points) and len(layer.years) and self.x.unit is not Unit.YEAR:
                dated += zip(map(str, layer.years), layer.x, layer.y, strict=True)
        found = [*named, *sorted(dated, key=lambda own: own[0], reverse=True)]
        return [own[0] for own in found], np.array([own[1:] for own in found], dtype=float).reshape(-1, 2)

    def marker_places(self) -> NDArray[np.float64]:
        """A row of x and y for each point."""
        own = (np.array([layer.x, layer.y], dtype=float).T for layer in self.drawn if isinstance(layer, Points))
        return np.concatenate([np.empty((0, 2)), *own])

    def line_places(self) -> NDArray[np.float64]:
        """The same, at close steps along each line and rule."""
        paths = [(layer.x, layer.y) for layer in self.drawn if isinstance(layer, Line)]
        for rule in (layer for layer in self.drawn if isinstance(layer, Rule)):
            paths.append(([rule.at] * 2, self.limits("y")) if rule.axis == "x" else (self.limits("x"), [rule.at] * 2))
        steps = np.linspace(0, 1, 120)
        own = (
            [np.interp(steps, np.linspace(0, 1, len(part)), np.array(part, float)) for part in path] for path in paths
        )
        return np.concatenate([np.empty((0, 2)), *map(np.column_stack, own)])

    def limits(self, axis: Literal["x", "y"]) -> tuple[float, float]:
        """A range that shows every layer with a little room."""
        parts = [np.asarray(part, dtype=float) for layer in self.drawn for part in _extent(layer, axis)]
        values = np.concatenate([np.empty(0), *parts])
        values = values[np.isfinite(values)]
        described = self.x if axis == "x" else self.y
        if described.from_zero or not values.size:
            values = np.append(values, 0.0)
        low, high = float(values.min()), float(values.max())
        if described.unit is Unit.YEAR and high - low < 1:  # or a lone year's bar would fill the plot
            low, high = low - 1.5, high + 1.5
        room = (high - low) * (0.02 if described.unit is Unit.YEAR else 0.05) + 0.2 * bool(described.names) or max(
            abs(high) * 0.05, 1.0
        )
        return (0.0 if described.from_zero and low == 0 else low - room), high + room

    def numbers(self) -> list[tuple[str, float | None, float | None]]:
        """Every plotted value as (series, x, y)."""
        rows: list[tuple[str, float | None, float | None]] = []
        for layer in self.drawn:
            if isinstance(layer, Rule | Span):
                for at in _extent(layer, layer.axis)[0]:
                    rows.append((layer.label, at, None) if layer.axis == "x" else (layer.label, None, at))
            elif isinstance(layer, Band | ErrorBars):
                rows += _series(f"{layer.label}, lower", layer.x, layer.lower)
                rows += _series(f"{layer.label}, upper", layer.x, layer.upper)
            elif isinstance(layer, Bars) and layer.letter:
                rows += _series(layer.label, layer.x, marks_on(layer)[0].y)
            elif isinstance(layer, Bars) and layer.cells:
                rows += [
                    (f"{layer.label}: {c.label}", float(x), c.value) for x, c in zip(layer.x, layer.cells, strict=True)
                ]
            else:
                rows += _series(layer.label, layer.x, layer.y)
        return rows


def marks_on(layer: Layer) -> list[Points]:
    if isinstance(layer, Bars) and layer.letter:
        return [Points(layer.x, layer.tops - np.divide(layer.y, 2), "", Tone.INK, letter=layer.letter)]
    if isinstance(layer, Bars) and layer.mark:
        return [Points(layer.x, layer.tops, "", Tone.INK, hollow=True, symbol=layer.mark)]
    return []


def year_axis(label: str = "Year") -> Axis:
    return Axis(label, Unit.YEAR, from_zero=False)


def observed_and_filled_bars(
    years: Iterable[int], values: Iterable[float | None], filled: Iterable[bool], labels: tuple[str, str]
) -> list[Layer]:
    """Annual bars, solid where observed and hatched where filled in."""
    x, y, hatched = np.array(list(years)), np.array(list(values), dtype=float), np.array(list(filled), bool)
    known = ~np.isnan(y)
    return [
        Bars(x[known & ~hatched], y[known & ~hatched], labels[0]),
        Bars(x[known & hatched], y[known & hatched], labels[1], hatched=True),
    ]


def _series(label: str, x: Numbers, y: Numbers) -> list[tuple[str, float | None, float | None]]:
    return [(label, float(a), float(b)) for a, b in zip(x, y, strict=True) if not np.isnan(b)]


def _extent(layer: Layer, axis: str) -> list[Numbers]:
    if isinstance(layer, Rule):
        return [[layer.at]] if layer.axis == axis else []
    if isinstance(layer, Span):
        return [[layer.lower, layer.upper]] if layer.axis == axis else []
    if isinstance(layer, Bars):
        if axis == "x":
            return [np.subtract(layer.x, layer.width / 2), np.add(layer.x, layer.width / 2)]
        return [[0.0], layer.y] if layer.base is None else [layer.base, np.add(layer.y, layer.base)]
    if axis == "x":
        return [layer.x]
    return [layer.lower, layer.upper] if isinstance(layer, Band | ErrorBars) else [layer.y]
