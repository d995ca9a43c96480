"""Figures for print: serif, black on white, readable in greyscale. Drawn by matplotlib, never through pyplot."""

import io
import threading
import warnings
from collections.abc import Iterable
from functools import singledispatch
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Rectangle

from analysis.core.figure import Band, Bars, ErrorBars, Figure, Line, Points, Rule, Span, Tone
from analysis.reporting.layout import printable

SIZE, DPI = (6.5, 3.9), 300
_STYLE: dict[Any, Any] = {
    "font.family": "serif",
    # STIX ships with matplotlib and is a Times design, so a figure looks the same on every machine.
    "font.serif": ["STIXGeneral", "DejaVu Serif"],
    "font.size": 10,
    "text.parse_math": False,
    "axes.linewidth": 0.6,
    "hatch.linewidth": 0.5,
    "svg.hashsalt": "fishwheel",
}
_INK = {Tone.MAIN: "0.1", Tone.ACCENT: "0.45", Tone.THIRD: "0.3", Tone.INK: "0", Tone.MUTED: "0.55"}
_FILL = {Tone.MAIN: "0.3", Tone.ACCENT: "0.72", Tone.THIRD: "0.5", Tone.INK: "0", Tone.MUTED: "0.87"}
_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle": "^", "cross": "X"}
# matplotlib's style is global, so one figure is drawn at a time.
_drawing = threading.Lock()


def render(figure: Figure, formats: Iterable[str]) -> dict[str, bytes]:
    """The figure as a file in each format: png, svg or pdf."""
    files = {}
    with _drawing, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = draw(figure)
        for name in formats:
            buffer = io.BytesIO()
            canvas.savefig(buffer, format=name, dpi=DPI)
            files[name] = buffer.getvalue()
    return files


def draw(figure: Figure) -> Canvas:
    canvas = Canvas(SIZE)
    canvas.add_artist(Rectangle((0.002, 0.003), 0.996, 0.994, fill=False, linewidth=0.5))
    axes = canvas.add_subplot()
    legend = {}
    for layer in figure.drawn:
        artist = _draw(layer, axes)
        if layer.label:
            legend[printable(layer.label)] = artist
    x_ticks, y_ticks = (figure.x.ticks(*figure.limits("x"), 10), figure.y.ticks(*figure.limits("y"), 9))
    axes.set_xticks([at for at, _ in x_ticks], [printable(text) for _, text in x_ticks])
    axes.set_yticks([at for at, _ in y_ticks], [printable(text) for _, text in y_ticks])
    axes.set(xlim=figure.limits("x"), ylim=figure.limits("y"))
    axes.set(xlabel=printable(figure.x.label), ylabel=printable(figure.y.label))
    axes.spines[["top", "right"]].set_visible(False)

    # Margins from the text's length: a layout engine would draw everything a second time to measure it.
    width, height = SIZE
    legend_rows = 0
    if len(legend) > 1:
        columns = max(1, min(len(legend), int(width / (0.55 + 0.065 * max(map(len, legend))))))
        legend_rows = -(-len(legend) // columns)
        canvas.legend(legend.values(), list(legend), loc="lower center", ncols=columns, frameon=False, fontsize=9)
    left = 0.45 + 0.068 * max((len(text) for _, text in y_ticks), default=0)
    bottom = 0.55 + 0.19 * legend_rows + 0.08 * bool(legend_rows)
    canvas.subplots_adjust(left / width, bottom / height, 1 - 0.35 / width, 1 - 0.15 / height)
    return canvas


@singledispatch
def _draw(layer: object, axes: Axes) -> Artist:
    raise NotImplementedError(type(layer))


@_draw.register
def _line(layer: Line, axes: Axes) -> Artist:
    x, y = np.asarray(layer.x), np.asarray(layer.y, dtype=float)
    return axes.plot(x, y, color=_INK[layer.tone], linestyle=layer.dash, linewidth=1.1)[0]


@_draw.register
def _points(layer: Points, axes: Axes) -> Artist:
    colour = _INK[layer.tone]
    style: dict[str, Any] = {"marker": _MARKERS[layer.symbol], "markersize": 4.5, "markeredgewidth": 0.8}
    face = "white" if layer.hollow else colour
    return axes.plot(layer.x, layer.y, linestyle="", color=colour, markerfacecolor=face, zorder=3, **style)[0]


@_draw.register
def _bars(layer: Bars, axes: Axes) -> Artist:
    x, half = np.asarray(layer.x), layer.width / 2
    base = np.zeros(len(x)) if layer.base is None else np.asarray(layer.base)
    top = base + np.asarray(layer.y)
    corners = np.array([(x - half, base), (x + half, base), (x + half, top), (x - half, top)]).transpose(2, 0, 1)
    face, hatch = ("white", "//////") if layer.hatched else (_FILL[layer.tone], None)
    bars = PolyCollection(list(corners), facecolor=face, edgecolor="black", linewidth=0.4, hatch=hatch, zorder=1.5)
    return axes.add_collection(bars)


@_draw.register
def _band(layer: Band, axes: Axes) -> Artist:
    return axes.fill_between(
        layer.x,
        layer.lower,
        layer.upper,
        color=_FILL[Tone.MUTED if layer.tone is Tone.MUTED else Tone.ACCENT],
        alpha=1 if layer.tone is Tone.MUTED else 0.5,
        linewidth=0,
        zorder=0,
    )


@_draw.register
def _error_bars(layer: ErrorBars, axes: Axes) -> Artist:
    x = np.repeat(np.asarray(layer.x, dtype=float), 3)
    y = np.column_stack([layer.lower, layer.upper, np.full(len(layer.x), np.nan)]).ravel()
    return axes.plot(x, y, color=_INK[layer.tone], linewidth=0.8, marker="_", markersize=4)[0]


@_draw.register
def _rule(layer: Rule, axes: Axes) -> Artist:
    line = axes.axvline if layer.axis == "x" else axes.axhline
    return line(layer.at, color=_INK[layer.tone], linestyle="dotted", linewidth=1)


@_draw.register
def _span(layer: Span, axes: Axes) -> Artist:
    span = axes.axvspan if layer.axis == "x" else axes.axhspan
    return span(layer.lower, layer.upper, color=_FILL[Tone.MUTED], linewidth=0, zorder=0)
