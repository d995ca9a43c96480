"""The figure of escapements against a goal."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from analysis.core.figure import Axis, Bars, Figure, Layer, Line, Rule, Span, Symbol, Tone, year_axis
from analysis.core.table import Cell
from analysis.core.units import fish_range
from analysis.core.words import caption, period
from analysis.salmon.minima import count_bars, is_minimum
from analysis.stock_recruit.phrases import about_range
from analysis.stock_recruit.status.classes import status_of
from analysis.stock_recruit.status.moving_mean import moving_means

_LOOKS: dict[str, tuple[Tone, Symbol | None]] = {
    "below": (Tone.ACCENT, "down"),
    "within": (Tone.MAIN, None),
    "above": (Tone.THIRD, "triangle"),
}


def status_bars(counts: Mapping[int, Cell], status: Mapping[int, str | None]) -> list[Layer]:
    """A bar's tone and the mark on it give its status, and its hatching says whether it was counted in full."""
    layers: list[Layer] = []
    for name in (*_LOOKS, None):
        years = [year for year in counts if (status.get(year) if status.get(year) in _LOOKS else None) == name]
        tone, mark = _LOOKS[name] if name else (Tone.MUTED, None)
        label = f"{name.title()} goal" if name else "No status"
        for bars in count_bars(years, [counts[year] for year in years], (label, f"{label}, estimated")):
            assert isinstance(bars, Bars)
            layers.append(
                replace(bars, label=f"{label}, minimum" if bars.crossed else bars.label, tone=tone, mark=mark)
            )
    return layers


def status_figure(
    counts: dict[int, Cell],
    lower: float | None,
    upper: float | None,
    stock: str,
    standing: str,
    label: str = "Escapement",
    drags: tuple[str, str] | None = None,
) -> Figure:
    """`standing` is “adopted” or “suggested”."""
    layers: list[Layer] = []
    name = f"{standing.title()} goal"
    if lower is not None and upper is not None:
        layers.append(Span("y", lower, upper, name, drags))
    means = moving_means({year: cell.value for year, cell in counts.items() if not is_minimum(cell)})
    if lower is None:
        bars = count_bars(counts, counts.values(), (f"{label}, with no goal", "Estimated"))
        layers += [replace(own, tone=Tone.MUTED) if isinstance(own, Bars) else own for own in bars]
    else:
        layers += status_bars(counts, {year: status_of(cell, lower, upper) for year, cell in counts.items()})
        # Drawn over the bars, which hide the band.
        layers += [Rule("y", bound, name) for bound in (lower, upper) if bound is not None]
    years = range(min(means, default=0), max(means, default=-1) + 1)
    layers.append(Line(years, [means.get(year, np.nan) for year in years], "5-year mean"))
    bounds = fish_range(lower, upper) if standing == "adopted" else about_range(lower, upper)
    goal = "" if lower is None else f" against the {standing} goal of {bounds}"
    hint = "Drag an edge of the goal to try another." if drags and None not in (lower, upper) else ""
    return Figure(
        "Status", caption(label + goal, stock, period(counts)), year_axis(), Axis(f"{label} (fish)"), layers, hint
    )
