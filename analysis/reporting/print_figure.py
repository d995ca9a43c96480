"""Figures for print: serif, black on white, readable in greyscale. Drawn by matplotlib, never through pyplot."""

import io
import re
import textwrap
import threading
import warnings
from collections.abc import Iterable
from functools import partial, singledispatch
from itertools import pairwise
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from PIL import Image

from analysis.core.figure import Axis, Band, Bars, ErrorBars, Figure, Line, Points, Rule, Span, Tone
from analysis.core.words import SUBSCRIPTED
from analysis.reporting.layout import printable
from analysis.study.plan import Style

DPI, FORMATS = 300, ("png", "svg", "pdf")
_USUAL = Style()
_STYLE: dict[Any, Any] = {
    # Both ship with matplotlib, so a figure looks the same on every machine. STIX is a Times design.
    "font.serif": ["STIXGeneral", "DejaVu Serif"],
    "font.sans-serif": ["DejaVu Sans"],
    "text.parse_math": False,
    "hatch.linewidth": 0.5,
    "svg.hashsalt": "fishwheel",
}
_SANS = re.compile("arial|calibri|aptos|helvetica|verdana|segoe|tahoma|sans", re.IGNORECASE)
_COLOURS = {Tone.MAIN: "#0072b2", Tone.ACCENT: "#d55e00", Tone.THIRD: "#009e73", Tone.INK: "0"}
_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle": "^", "cross": "X"}
_TICK, _LINE = 0.045, 0.16  # inches
# matplotlib's style is global, so one figure is drawn at a time.
_drawing = threading.Lock()


class _Palette(NamedTuple):
    ink: dict[Tone, str]
    fill: dict[Tone, str]


_GREY = _Palette(
    {Tone.MAIN: "0.1", Tone.ACCENT: "0.5", Tone.THIRD: "0.3", Tone.INK: "0", Tone.MUTED: "0.6"},
    {Tone.MAIN: "0.3", Tone.ACCENT: "0.72", Tone.THIRD: "0.5", Tone.INK: "0", Tone.MUTED: "0.87"},
)
_COLOUR = _Palette(_GREY.ink | _COLOURS, _GREY.fill | _COLOURS)


def render(figure: Figure, formats: Iterable[str], style: Style = _USUAL) -> dict[str, bytes]:
    """The figure as a file in each format."""
    files, sans = {}, bool(_SANS.search(style.font))
    font: dict[Any, Any] = {"font.family": "sans-serif" if sans else "serif", "font.size": 8.5 if sans else 10}
    with _drawing, matplotlib.rc_context(_STYLE | font), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = draw(figure, style)
        for name in formats:
            buffer = io.BytesIO()
            if name == "png":  # a quarter of the bytes for grey, and light compression, are several times quicker
                (raster := FigureCanvasAgg(canvas)).draw()
                pixels = np.asarray(raster.buffer_rgba())
                image = Image.fromarray(pixels[..., :3] if style.colour else pixels[..., 0])
                image.save(buffer, "png", dpi=(DPI, DPI), compress_level=1)
            else:
                canvas.savefig(buffer, format=name)
            files[name] = buffer.getvalue()
    return files


def _inches(text: str) -> float:
    return float(text_to_path.get_text_width_height_descent(text, FontProperties(), False)[0]) / 72


def draw(figure: Figure, style: Style = _USUAL) -> Canvas:
    """Ticks and labels are placed here from measured text, since matplotlib's own take most of the drawing time."""
    width, height = style.figure_width, max(style.figure_height, min(_LINE * len(figure.y.names) + 1.1, 8))
    canvas = Canvas((width, height), DPI)
    axes, palette = canvas.add_axes((0, 0, 1, 1)), _COLOUR if style.colour else _GREY
    axes.set_axis_off()
    drawn = [(printable(layer.label), _draw(layer, axes, palette)) for layer in figure.drawn]
    legend, bottom = {label: artist for label, artist in drawn if label}, 0.08
    if len(legend) > 1:
        columns = max(1, min(len(legend), int((width - 0.2) / (0.62 + max(map(_inches, legend))))))
        bottom += 0.08 + 0.19 * -(-len(legend) // columns)
        key = canvas.legend(
            legend.values(),
            list(legend),
            loc="lower center",
            ncols=columns,
            frameon=False,
            fontsize="small" if width < 5 else None,
        )
        for entry in key.get_texts():
            _subscript(entry)
    (x_low, x_high), (y_low, y_high) = figure.limits("x"), figure.limits("y")
    y_ticks = [(at, printable(text)) for at, text in figure.y.ticks(y_low, y_high, int(height * 2.4))]
    left = 0.2 + 0.24 * bool(figure.y.label) + max((_inches(text) for _, text in y_ticks), default=0)
    right, top = width - 0.35, height - 0.15
    x_ticks = _x_ticks(figure.x, x_low, x_high, right - left)
    base = (
        bottom
        + 0.22 * bool(figure.x.label)
        + 0.08
        + _LINE * max((text.count("\n") + 1 for _, text in x_ticks), default=1)
    )
    axes.set(xlim=(x_low, x_high), ylim=(y_low, y_high))
    axes.set_position((left / width, base / height, (right - left) / width, (top - base) / height))

    put = partial(canvas.text, transform=canvas.dpi_scale_trans)
    edge = 0.012
    strokes = [
        [(left, top), (left, base), (right, base)],
        [(edge, edge), (width - edge, edge), (width - edge, height - edge), (edge, height - edge), (edge, edge)],
    ]
    for at, text in x_ticks:
        x = left + (at - x_low) / (x_high - x_low) * (right - left)
        strokes.append([(x, base), (x, base - _TICK)])
        put(x, base - 0.08, text, ha="center", va="top")
    for at, text in y_ticks:
        y = base + (at - y_low) / (y_high - y_low) * (top - base)
        strokes.append([(left, y), (left - _TICK, y)])
        put(left - 0.08, y, text, ha="right", va="center_baseline")
    _subscript(put((left + right) / 2, bottom, printable(figure.x.label), ha="center", va="bottom"))
    _subscript(put(0.1, (base + top) / 2, printable(figure.y.label), ha="left", va="center", rotation=90))
    canvas.add_artist(LineCollection(strokes, colors="black", linewidths=0.6, transform=canvas.dpi_scale_trans))
    return canvas


def _subscript(label: Text) -> None:
    """Set S_MSY and its like properly, unless the text holds a sign that would be read as markup."""
    text = label.get_text()
    if SUBSCRIPTED.search(text) and not {"$", "\\"} & set(text):
        label.set(text=SUBSCRIPTED.sub(r"\1$_\\mathregular{\2}$", text), parse_math=True)


def _x_ticks(axis: Axis, low: float, high: float, room: float) -> list[tuple[float, str]]:
    """As many as fit side by side. Names wrap before any is dropped."""
    for most in (10, 8, 6, 4, 3):
        ticks = axis.ticks(low, high, most)
        gap = room * min((b - a for (a, _), (b, _) in pairwise(ticks)), default=high - low) / (high - low)
        wrap = max(int(gap / 0.075), 1) if axis.names else 99
        ticks = [(at, textwrap.fill(printable(text), wrap, break_long_words=False)) for at, text in ticks]
        if all(_inches(line) + 0.06 < gap for _, text in ticks for line in text.splitlines()):
            return ticks
    return ticks[:: 2 + len(ticks) // 8]


@singledispatch
def _draw(layer: object, axes: Axes, palette: _Palette) -> Artist:
    raise NotImplementedError(type(layer))


@_draw.register
def _line(layer: Line, axes: Axes, palette: _Palette) -> Artist:
    x, y = np.asarray(layer.x), np.asarray(layer.y, dtype=float)
    return axes.plot(x, y, color=palette.ink[layer.tone], linestyle=layer.dash, linewidth=1.1)[0]


@_draw.register
def _points(layer: Points, axes: Axes, palette: _Palette) -> Artist:
    colour = palette.ink[layer.tone]
    style: dict[str, Any] = {"marker": _MARKERS[layer.symbol], "markersize": 4.5, "markeredgewidth": 0.8}
    face = "white" if layer.hollow else colour
    return axes.plot(layer.x, layer.y, linestyle="", color=colour, markerfacecolor=face, zorder=3, **style)[0]


@_draw.register
def _bars(layer: Bars, axes: Axes, palette: _Palette) -> Artist:
    x, half = np.asarray(layer.x), layer.width / 2
    base = np.zeros(len(x)) if layer.base is None else np.asarray(layer.base)
    top = base + np.asarray(layer.y)
    corners = np.array([(x - half, base), (x + half, base), (x + half, top), (x - half, top)]).transpose(2, 0, 1)
    face, hatch = ("white", "//////") if layer.hatched else (palette.fill[layer.tone], None)
    bars = PolyCollection(list(corners), facecolor=face, edgecolor="black", linewidth=0.4, hatch=hatch, zorder=1.5)
    return axes.add_collection(bars)


@_draw.register
def _band(layer: Band, axes: Axes, palette: _Palette) -> Artist:
    return axes.fill_between(
        layer.x,
        layer.lower,
        layer.upper,
        color=palette.fill[Tone.MUTED if layer.tone is Tone.MUTED else Tone.ACCENT],
        alpha=1 if layer.tone is Tone.MUTED else 0.55,
        linewidth=0,
        zorder=0,
    )


@_draw.register
def _error_bars(layer: ErrorBars, axes: Axes, palette: _Palette) -> Artist:
    x = np.repeat(np.asarray(layer.x, dtype=float), 3)
    y = np.column_stack([layer.lower, layer.upper, np.full(len(layer.x), np.nan)]).ravel()
    return axes.plot(x, y, color=palette.ink[layer.tone], linewidth=0.8, marker="_", markersize=4)[0]


@_draw.register
def _rule(layer: Rule, axes: Axes, palette: _Palette) -> Artist:
    line = axes.axvline if layer.axis == "x" else axes.axhline
    return line(layer.at, color=palette.ink[layer.tone], linestyle="dotted", linewidth=1)


@_draw.register
def _span(layer: Span, axes: Axes, palette: _Palette) -> Artist:
    span = axes.axvspan if layer.axis == "x" else axes.axhspan
    return span(layer.lower, layer.upper, color=palette.fill[Tone.MUTED], linewidth=0, zorder=0)
