"""A figure's layers as matplotlib artists, in the data's own units, and each one's swatch for the legend."""

from dataclasses import replace
from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgb
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D, Bbox

from analysis.core.figure import Band, Bars, ErrorBars, Layer, Line, Points, Rule, Span, Tone, marks_on

_COLOURS = {Tone.MAIN: "#0072b2", Tone.ACCENT: "#d55e00", Tone.THIRD: "#009e73", Tone.INK: "0"}
_STATUS_COLOURS = {Tone.RED: "#ee7d73", Tone.AMBER: "#fbd56b", Tone.GREEN: "#8fd0a4", Tone.BLUE: "#a6cdec"}
_STATUS_GREYS = {Tone.RED: "0.58", Tone.AMBER: "0.8", Tone.GREEN: "1", Tone.BLUE: "0.9"}
_STATUS_INKS = {Tone.RED: "0", Tone.AMBER: "0.45", Tone.GREEN: "0.2", Tone.BLUE: "0.3"}
_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle": "^", "down": "v", "cross": "X"}


class Palette(NamedTuple):
    ink: dict[Tone, str]
    fill: dict[Tone, str]


GREY = Palette(
    {Tone.MAIN: "0.1", Tone.ACCENT: "0.5", Tone.THIRD: "0.3", Tone.INK: "0", Tone.MUTED: "0.6"} | _STATUS_INKS,
    {Tone.MAIN: "0.52", Tone.ACCENT: "0.78", Tone.THIRD: "0.25", Tone.INK: "0", Tone.MUTED: "0.87"} | _STATUS_GREYS,
)
COLOUR = Palette(GREY.ink | _COLOURS | _STATUS_COLOURS, GREY.fill | _COLOURS | _STATUS_COLOURS)


def swatches(layers: list[Layer]) -> list[Layer]:
    """Layers of the same look that fill the unit square."""
    marks = (mark for layer in layers for mark in marks_on(layer))
    return [_swatch(layer) for layer in (*layers, *marks)]


def _swatch(layer: Layer) -> Layer:
    match layer:
        case Line():
            return replace(layer, x=[0, 1], y=[0.5, 0.5])
        case Points():
            return replace(layer, x=[0.5], y=[0.5])
        case Bars():
            return replace(layer, x=[0.5], y=[1], base=None, width=1)
        case Band():
            return replace(layer, x=[0, 1], lower=[0, 0], upper=[1, 1])
        case ErrorBars():
            return replace(layer, x=[0.5], lower=[-0.1], upper=[1.1])
        case Rule():
            return replace(layer, axis="y", at=0.5)
        case Span():
            return replace(layer, lower=0, upper=1)


@singledispatch
def artist_of(layer: object, palette: Palette, limits: Bbox) -> Artist:
    raise NotImplementedError(type(layer))


@artist_of.register
def _line(layer: Line, palette: Palette, limits: Bbox) -> Artist:
    x, y = np.asarray(layer.x), np.asarray(layer.y, dtype=float)
    return Line2D(x, y, color=palette.ink[layer.tone], linestyle=layer.dash, linewidth=1.1)


@artist_of.register
def _points(layer: Points, palette: Palette, limits: Bbox) -> Artist:
    colour = palette.ink[layer.tone]
    style: dict[str, Any] = {"marker": _MARKERS[layer.symbol], "markersize": 4.5, "markeredgewidth": 0.8}
    if layer.letter:
        style = {"marker": _letter(layer.letter), "markersize": 5, "markeredgewidth": 0.1}
    face = "white" if layer.hollow else colour
    return Line2D(layer.x, layer.y, linestyle="", color=colour, markerfacecolor=face, zorder=3, **style)


def _letter(text: str) -> Path:
    """Centered, as a marker must be."""
    outline = TextPath((0, 0), text, prop=FontProperties("DejaVu Sans"))
    box = outline.get_extents()
    return outline.transformed(Affine2D().translate(-(box.x0 + box.x1) / 2, -(box.y0 + box.y1) / 2))


@artist_of.register
def _bars(layer: Bars, palette: Palette, limits: Bbox) -> Artist:
    """One path for all the bars, since hatching is redrawn for each path."""
    x, half = np.asarray(layer.x), layer.width / 2
    base = np.zeros(len(x)) if layer.base is None else np.asarray(layer.base)
    top = layer.tops
    corners = np.array([(x - half, base), (x + half, base), (x + half, top), (x - half, top)]).transpose(2, 0, 1)
    face: Any = "1" if layer.tone is Tone.MUTED else palette.fill[layer.tone]  # its grey is too like the lightest
    hatch = None
    if layer.hatched:
        face, hatch = 0.75 + np.array(to_rgb(face)) / 4, "xxxxx" if layer.crossed else "//////"
    path = Path.make_compound_path_from_polys(corners[np.isfinite(corners).all(axis=(1, 2))])
    return PathPatch(path, facecolor=face, edgecolor="black", linewidth=0.4, hatch=hatch, zorder=1.5)


@artist_of.register
def _band(layer: Band, palette: Palette, limits: Bbox) -> Artist:
    rows = np.column_stack([layer.x, layer.lower, layer.upper]).astype(float)
    known = np.isfinite(rows).all(axis=1)
    runs = (run[np.isfinite(run).all(axis=1)] for run in np.split(rows, np.flatnonzero(~known)))
    outlines = (np.concatenate([run[:, :2], run[::-1, ::2], run[:1, :2]]) for run in runs if len(run))
    path, muted = Path.make_compound_path(*(Path(line, closed=True) for line in outlines)), layer.tone is Tone.MUTED
    colour = palette.fill[Tone.MUTED if muted else Tone.MAIN]
    return PathPatch(path, color=colour, alpha=1 if muted else 0.45, linewidth=0, zorder=0.5)


@artist_of.register
def _error_bars(layer: ErrorBars, palette: Palette, limits: Bbox) -> Artist:
    x = np.repeat(np.asarray(layer.x, dtype=float), 3)
    y = np.column_stack([layer.lower, layer.upper, np.full(len(layer.x), np.nan)]).ravel()
    return Line2D(x, y, color=palette.ink[layer.tone], linewidth=0.8, marker="_", markersize=4)


@artist_of.register
def _rule(layer: Rule, palette: Palette, limits: Bbox) -> Artist:
    x, y = ([layer.at] * 2, limits.intervaly) if layer.axis == "x" else (limits.intervalx, [layer.at] * 2)
    return Line2D(x, y, color=palette.ink[layer.tone], linestyle="dotted", linewidth=1)


@artist_of.register
def _span(layer: Span, palette: Palette, limits: Bbox) -> Artist:
    ends = (layer.lower, layer.upper)
    (left, right), (low, high) = (ends, limits.intervaly) if layer.axis == "x" else (limits.intervalx, ends)
    return Rectangle((left, low), right - left, high - low, color=palette.fill[Tone.MUTED], linewidth=0, zorder=0)
