"""Escapements against a goal."""

import statistics

import numpy as np

from analysis.core.figure import Axis, Figure, Layer, Line, Rule, Span, observed_and_filled_bars, year_axis
from analysis.core.table import Cell
from analysis.core.units import fish_range
from analysis.core.words import caption, period

CLASSES = ("below", "within", "above")
_WINDOW, _LEAST_IN_WINDOW = 5, 3


def rounded(bound: float | None, digits: int) -> float | None:
    return None if bound is None else float(f"{bound:.{digits}g}")


def classify(escapement: float, lower: float, upper: float | None) -> str:
    """The bounds count as within. Whole fish are compared, so the class agrees with the number printed."""
    if round(escapement) < round(lower):
        return "below"
    return "above" if upper is not None and round(escapement) > round(upper) else "within"


def moving_means(counts: dict[int, Cell]) -> dict[int, float]:
    """Of each year and the four before it, where at least three of them are known."""
    years = range(min(counts, default=0) + _WINDOW - 1, max(counts, default=0) + 1)
    windows = {last: [counts[y].value for y in range(last - _WINDOW + 1, last + 1) if y in counts] for last in years}
    return {year: statistics.fmean(own) for year, own in windows.items() if len(own) >= _LEAST_IN_WINDOW}


def status_figure(
    counts: dict[int, Cell],
    lower: float | None,
    upper: float | None,
    stock: str,
    label: str = "Escapement",
    drags: tuple[str, str] | None = None,
) -> Figure:
    layers: list[Layer] = []
    if lower is not None and upper is not None:
        layers.append(Span("y", lower, upper, "Goal", drags))
    elif lower is not None:
        layers.append(Rule("y", lower, "Goal, lower bound"))
    cells, means = counts.values(), moving_means(counts)
    layers += observed_and_filled_bars(
        counts, (c.value for c in cells), (bool(c.marks) for c in cells), (label, "Filled")
    )
    years = range(min(means, default=0), max(means, default=-1) + 1)
    layers.append(Line(years, [means.get(year, np.nan) for year in years], "5-year mean"))
    goal = "" if lower is None else f" against a goal of {fish_range(lower, upper)}"
    hint = "Drag an edge of the goal to try another." if drags and None not in (lower, upper) else ""
    return Figure(
        "Status", caption(label + goal, stock, period(counts)), year_axis(), Axis(f"{label} (fish)"), layers, hint
    )
