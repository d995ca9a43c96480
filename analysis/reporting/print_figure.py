"""Figures for print: serif, black on white, readable in greyscale. Drawn by matplotlib, never through pyplot."""

import io
import re
import textwrap
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox, BboxTransform, TransformedBbox
from PIL import Image

from analysis.core.figure import Axis, Bars, Figure, Layer, Line
from analysis.core.label_places import place_labels
from analysis.core.words import SUBSCRIPTED, listed
from analysis.reporting.fonts import SANS, SERIF
from analysis.reporting.layout import printable
from analysis.reporting.panels import Panels
from analysis.reporting.print_layers import COLOUR, GREY, Palette, artist_of, swatches
from analysis.study.report_plan import Style

DPI, FORMATS = 300, ("png", "svg", "pdf")
_USUAL = Style()
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "hatch.linewidth": 0.5,
    "svg.hashsalt": "fishwheel",
}
_SANS = re.compile("arial|calibri|aptos|helvetica|verdana|segoe|tahoma|sans", re.IGNORECASE)
_TICK, _LINE, _SWATCH, _KEY_ROW = 0.045, 0.16, 0.24, 0.19  # inches
_NAME_SIZE = 0.65  # of the figure's type
# matplotlib's style is global, so one figure is drawn at a time.
_drawing = threading.Lock()


@contextmanager
def styled(style: Style) -> Iterator[None]:
    sans = bool(_SANS.search(style.font))
    font: dict[Any, Any] = {"font.family": list(SANS if sans else SERIF), "font.size": 8.5 if sans else 10}
    with _drawing, matplotlib.rc_context(_STYLE | font), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `missing_letters` says it in the user's words
        yield


def render(figure: Figure | Panels, formats: Iterable[str], style: Style = _USUAL) -> dict[str, bytes]:
    """The figure as a file in each format."""
    files = {}
    with styled(style):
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


def height_of(figure: object, style: Style) -> float:
    if isinstance(figure, Panels):
        return figure.height
    assert isinstance(figure, Figure)
    return max(style.figure_height, min(0.15 * len(figure.y.names) + 1, 8))


def described(figure: object) -> str:
    """For a reader who cannot see it."""
    if isinstance(figure, Panels):
        return f"A panel for each of {listed(stock for stock, _ in figure.figures)}. {described(figure.figures[0][1])}"
    assert isinstance(figure, Figure)
    series = f", showing {listed(figure.legend, most=12)}" if figure.legend else ""
    return f"A chart of {figure.y.label or 'several items'} against {figure.x.label or 'several items'}{series}."


def draw(figure: Figure | Panels, style: Style = _USUAL) -> Canvas:
    """Placed here from measured text, since matplotlib's own axes and legend take most of the drawing time."""
    width, height = style.figure_width, height_of(figure, style)
    canvas, palette = Canvas((width, height), DPI), COLOUR if style.colour else GREY
    panels = figure.figures if isinstance(figure, Panels) else [("", figure)]
    legend = {label: layers for _, own in panels for label, layers in own.legend.items()}
    bottom = 0.08 + _legend(canvas, legend, palette)
    across, rows = (figure.across, figure.rows) if isinstance(figure, Panels) else (1, 1)
    wide, tall = (width - 0.15) / across, (height - bottom - 0.05) / rows
    for at, (title, own) in enumerate(panels):
        box = Bbox.from_bounds(wide * (at % across), height - 0.05 - tall * (at // across + 1), wide, tall)
        _plot(canvas, own, title, box, palette)
    edge = 0.012
    x, y = [edge, width - edge, width - edge, edge, edge], [edge, edge, height - edge, height - edge, edge]
    canvas.add_artist(Line2D(x, y, color="black", linewidth=0.6, transform=canvas.dpi_scale_trans))
    return canvas


def _plot(canvas: Canvas, figure: Figure, title: str, box: Bbox, palette: Palette) -> None:
    """With its axes and their labels, all inside the box."""
    bottom, height = box.y0, box.height + 0.4
    (x_low, x_high), (y_low, y_high) = figure.limits("x"), figure.limits("y")
    x_axis, y_axis = figure.axis("x"), figure.axis("y")
    y_ticks = [(at, printable(text)) for at, text in y_axis.ticks(y_low, y_high, int(height * 2.4))]
    left = box.x0 + 0.2 + 0.24 * bool(figure.y.label) + max((_inches(text) for _, text in y_ticks), default=0)
    right, top = box.x1 - 0.2, box.y1 - (0.28 if title else 0.1)
    x_ticks = _x_ticks(x_axis, x_low, x_high, right - left)
    base = (
        bottom
        + 0.22 * bool(figure.x.label)
        + 0.08
        + _LINE * max((text.count("\n") + 1 for _, text in x_ticks), default=1)
    )
    limits, frame = Bbox.from_extents(x_low, y_low, x_high, y_high), Bbox.from_extents(left, base, right, top)
    has_bars = any(isinstance(layer, Bars) for layer in figure.drawn)
    for layer in figure.painted:
        artist = _place(canvas, layer, palette, limits, frame)
        artist.set_clip_box(TransformedBbox(frame, canvas.dpi_scale_trans))
        if has_bars and isinstance(layer, Line):  # or it would vanish against the dark ones
            artist.set_path_effects([withStroke(linewidth=2.1, foreground="white")])
    if not title:  # a panel has no room for them
        _name_points(canvas, figure, limits, frame)

    put = partial(canvas.text, transform=canvas.dpi_scale_trans)
    strokes = [[(left, top), (left, base), (right, base)]]
    if title:
        put((left + right) / 2, top + 0.04, printable(title), ha="center", va="bottom", weight="bold")
    for at, text in x_ticks:
        x = left + (at - x_low) / (x_high - x_low) * (right - left)
        strokes.append([(x, base), (x, base - _TICK)])
        put(x, base - 0.08, text, ha="center", va="top", linespacing=1.1)
    for at, text in y_ticks:
        y = base + (at - y_low) / (y_high - y_low) * (top - base)
        strokes.append([(left, y), (left - _TICK, y)])
        put(left - 0.08, y, text, ha="right", va="center_baseline")
    _subscript(put((left + right) / 2, bottom, printable(x_axis.title), ha="center", va="bottom"))
    _subscript(put(box.x0 + 0.1, (base + top) / 2, printable(y_axis.title), ha="left", va="center", rotation=90))
    x_ends, y_ends = np.concatenate([[*stroke, (np.nan, np.nan)] for stroke in strokes]).T
    canvas.add_artist(Line2D(x_ends, y_ends, color="black", linewidth=0.6, transform=canvas.dpi_scale_trans))


def _place(canvas: Canvas, layer: Layer, palette: Palette, limits: Bbox, frame: Bbox) -> Artist:
    """Draw the layer so that `limits`, in its own units, fill `frame`, in inches."""
    artist = artist_of(layer, palette, limits)
    artist.set_transform(BboxTransform(limits, frame) + canvas.dpi_scale_trans)
    return canvas.add_artist(artist)


def _name_points(canvas: Canvas, figure: Figure, limits: Bbox, frame: Bbox) -> None:
    names, anchors = figure.point_names()
    if not names:
        return
    names, size = [printable(name) for name in names], _NAME_SIZE * FontProperties().get_size()
    sizes = np.array([(_NAME_SIZE * _inches(name) + 0.02, size / 72) for name in names])
    inches = BboxTransform(limits, Bbox.from_bounds(0, 0, *frame.size)).transform
    markers, lines = inches(figure.marker_places()), inches(figure.line_places())
    for index, (x, y) in place_labels(
        inches(anchors), sizes, markers, lines, 0.04, (frame.width, frame.height), only_clear=True
    ).items():
        style: dict[str, Any] = {"size": size, "ha": "center", "va": "center_baseline", "color": "0.2"}
        canvas.text(frame.x0 + x, frame.y0 + y, names[index], transform=canvas.dpi_scale_trans, **style)


def _legend(canvas: Canvas, legend: dict[str, list[Layer]], palette: Palette) -> float:
    """In as few rows as fit. Returns its height."""
    entries = {printable(label): layers for label, layers in legend.items()}
    if not entries:
        return 0
    width, gap = canvas.get_figwidth(), 0.18
    texts = {label: textwrap.shorten(label, int((width - 0.7) / 0.07), placeholder="…") for label in entries}
    needs = {label: _SWATCH + 0.08 + _inches(text) + gap for label, text in texts.items()}
    labels = list(entries)
    for rows in range(1, len(labels) + 1):
        across = -(-len(labels) // rows)
        columns = [max(needs[label] for label in labels[at::across]) for at in range(across)]
        if sum(columns) - gap <= width - 0.2:
            break
    for at, label in enumerate(labels):
        x = (width - sum(columns) + gap) / 2 + sum(columns[: at % across])
        y = 0.08 + _KEY_ROW * (rows - at // across - 0.5)
        for swatch in swatches(entries[label]):
            _place(canvas, swatch, palette, Bbox.unit(), Bbox.from_bounds(x, y - 0.05, _SWATCH, 0.1))
        _key_text(canvas, x + _SWATCH + 0.08, y - 0.04, texts[label])
    return 0.08 + _KEY_ROW * rows


def _key_text(canvas: Canvas, x: float, y: float, text: str) -> None:
    """A subscript that ends it is set by hand, which spares most reports the start-up of matplotlib's mathematics."""
    put = partial(canvas.text, va="baseline", transform=canvas.dpi_scale_trans)
    found = SUBSCRIPTED.search(text)
    if found and found.end() == len(text):
        put(x, y, before := text[: found.end(1)])
        put(x + _inches(before) + 0.005, y - 0.025, found[2], size=0.7 * FontProperties().get_size())
    else:
        _subscript(put(x, y, text))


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
    return ticks[:: min(2 + len(ticks) // 8, max(len(ticks) - 1, 1))]
