"""The three zones of status under Canada's Wild Salmon Policy, and the grid that shows any status by stock and year."""

from collections.abc import Mapping

import numpy as np

from analysis.core.figure import Axis, Bars, Figure, Layer, Tone, year_axis
from analysis.core.units import Unit
from analysis.core.words import caption, period

ZONES = ("red", "amber", "green")
TYPED, LISTED = "Typed", "The table of units"
"""The bases of benchmarks that were given, and so are shown to the fish."""
LOOKS = {
    "red": ("R", "Red", Tone.RED),
    "amber": ("A", "Amber", Tone.AMBER),
    "green": ("G", "Green", Tone.GREEN),
    "below": ("B", "Below the goal", Tone.RED),
    "within": ("W", "Within the goal", Tone.GREEN),
    "above": ("O", "Over the goal", Tone.BLUE),
}
"""Each status with its letter, its name in a legend and its tone."""
_GRID_YEARS, _GRID_STOCKS, _TILE = 30, 24, 0.9


def status_grids(statuses: Mapping[str, Mapping[int, str | None]], goal: str = "the goal") -> dict[str, Figure]:
    """The latest years of each stock that has any status, in as many figures as keep the letters legible."""
    known = {name: {y: own for y, own in years.items() if own in LOOKS} for name, years in statuses.items()}
    last = max((year for years in known.values() for year in years), default=0)
    shown = {
        name: {y: own for y, own in years.items() if own and y > last - _GRID_YEARS} for name, years in known.items()
    }
    names = [name for name in shown if shown[name]]
    sets = np.array_split(np.arange(len(names)), -(-len(names) // _GRID_STOCKS)) if names else []
    return {
        f"grid-{at}" if at > 1 else "grid": _grid({names[row]: shown[names[row]] for row in rows}, at, len(sets), goal)
        for at, rows in enumerate(sets, 1)
    }


def _grid(statuses: Mapping[str, Mapping[int, str]], number: int, of: int, goal: str) -> Figure:
    names, layers = list(statuses)[::-1], list[Layer]()
    for status, (letter, label, tone) in LOOKS.items():
        tiles = [(y, row) for row, name in enumerate(names) for y, own in statuses[name].items() if own == status]
        if status == "above" and all("amber" not in own.values() for own in statuses.values()):
            letter, label = "A", "Above the goal"  # which is Amber's letter where there are benchmarks
        years, rows = np.array(tiles).reshape(-1, 2).T
        heights = np.full(len(tiles), _TILE)
        layers.append(
            Bars(
                years, heights, label.replace("the goal", goal), tone, base=rows - _TILE / 2, width=_TILE, letter=letter
            )
        )
    part = f"part {number} of {of}" * (of > 1)
    shown = {own for years in statuses.values() for own in years.values()}
    subject = f"Escapement relative to {goal}" if shown <= {"below", "within", "above"} else "Status"
    blanks = len({frozenset(years) for years in statuses.values()}) > 1
    text = caption(f"{subject}, by stock and year", part, period(year for years in statuses.values() for year in years))
    return Figure(
        f"Status grid {number}" if of > 1 else "Status grid",
        text + ". A blank is a year with no status" * blanks,
        year_axis(),
        Axis("Stock", Unit.TEXT, from_zero=False, names=names),
        layers,
    )
