"""Escapements against a goal."""

import statistics

import numpy as np

from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import (
    Axis,
    Band,
    Figure,
    Layer,
    Line,
    Points,
    Rule,
    Span,
    Tone,
    observed_and_filled_bars,
    year_axis,
)
from analysis.core.table import Cell, Table
from analysis.core.units import Unit, fish_range
from analysis.core.words import caption, period
from analysis.salmon.columns import ESCAPEMENT, LOWER, UPPER, YEAR

CLASSES = ("below", "within", "above")
_WINDOW, _LEAST_IN_WINDOW = 5, 3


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


def against_history(counts: dict[int, Cell], goals: Table, stock: str) -> tuple[Table, Figure]:
    """Each year against the goal then in force. A goal with no lower bound marks a spell without one."""
    for goal in goals:
        if None not in (goal["lower"], goal["upper"]) and goal["lower"] > goal["upper"]:
            raise FishwheelError(f"{goal.cell('lower').place}: the lower bound is above the upper.")
    rows = []
    for year in range(min(counts), max(counts) + 1):
        rows.append({"year": year, "escapement": counts.get(year)})
        if (held := [goal for goal in goals if (goal["year"] or 0) <= year]) and held[-1]["lower"] is not None:
            bounds = {name: held[-1][name] for name in ("lower", "upper")}
            rows[-1] |= {**bounds, "status": classify(counts[year].value, **bounds) if year in counts else None}  # type: ignore[dict-item]
    text = caption("Escapement against the goal in force each year", stock, period(counts))
    columns = [YEAR, ESCAPEMENT, LOWER, UPPER, Column("status", "Status", Unit.TEXT)]
    table = Table.build(columns, rows, title="Goals in force", caption=text)
    edges = (table.numbers("year")[:, np.newaxis] + [-0.5, 0.5]).ravel()
    lower, upper = (np.repeat(table.numbers(name), 2) for name in ("lower", "upper"))
    cells = counts.values()
    layers = observed_and_filled_bars(
        counts, (c.value for c in cells), (bool(c.marks) for c in cells), ("Escapement", "Filled")
    )
    layers += [Line(edges, lower, "Lower bound"), Line(edges, upper, "Upper bound", dash="dashed")]
    return table, Figure("Goals in force", text, year_axis(), Axis("Escapement (fish)"), layers)


def kobe_figure(counts: dict[int, Cell], rates: dict[int, float], s_msy: float, u_msy: float, stock: str) -> Figure:
    years = [year for year in counts if year in rates]
    x, y = [counts[year].value / s_msy for year in years], [rates[year] / u_msy for year in years]
    top = 1.1 * max([1.3, *y])
    layers: list[Layer] = [
        Band([0, 1], [1, 1], [top, top], "Too few, and fished too hard", Tone.ACCENT),
        Rule("x", 1),
        Rule("y", 1),
        Line(x[-10:], y[-10:], "Last ten years", Tone.MUTED),
        Points(x[:-1], y[:-1], "Year", years=years[:-1]),
        Points(x[-1:], y[-1:], period(years[-1:]), Tone.INK, symbol="diamond", years=years[-1:]),
    ]
    text = caption("Kobe plot of harvest rate and escapement against their MSY levels", stock, period(years))
    return Figure(
        "Kobe", text, Axis("Escapement / S_MSY", Unit.RATIO), Axis("Harvest rate / U_MSY", Unit.RATIO), layers
    )
