"""The tables and headlines of goals by river."""

from typing import Any

from analysis.core.columns import Column
from analysis.core.result import Headline
from analysis.core.table import Table
from analysis.core.units import Unit, fish_range
from analysis.core.words import caption, listed, period
from analysis.salmon.columns import LOWER, UPPER, YEAR
from analysis.salmon.goals import is_suggested
from analysis.salmon.kinds import EXPANSIONS, GOAL_RANGES
from analysis.stock_recruit.phrases import about_range
from analysis.stock_recruit.status.classes import CLASSES

BOUNDS = ("point", "lower", "upper")
ALL_INDICES = "All indices"
_MOST_HEADLINES = 8
_Rows = list[dict[str, Any]]


def aggregate_goal(goal: Table) -> str:
    lower, upper = goal["lower"][0], goal["upper"][0]
    if is_suggested(goal):
        return f"the suggested aggregate goal of {about_range(lower, upper)}"
    return f"the adopted aggregate goal of {fish_range(lower, upper)}"


def river_tables(goals: _Rows, statuses: _Rows, by_year: _Rows, aggregate: str) -> dict[str, Table]:
    name, years = Column("river", "River", Unit.TEXT), period(row["year"] for row in by_year)
    return {
        "goals": Table.build(
            [
                name,
                Column("area", "Area", Unit.TEXT),
                Column("share", "Share of area", Unit.PERCENT),
                *GOAL_RANGES.pick(*BOUNDS),
            ],
            goals,
            title="Goals",
            caption=f"Index goals by river, apportioned from {aggregate} spawners",
        ),
        "status": Table.build(
            [
                name,
                Column("standing", "Goal", Unit.TEXT),
                LOWER,
                UPPER,
                *(Column(n, n.title(), Unit.WHOLE) for n in ("years", *CLASSES)),
            ],
            statuses,
            title="Status",
            caption=caption(
                "Number of years in which each river's escapement index was below, within and above its goal", years
            ),
            notes=("Years with an estimated index are included.",),
        ),
        "by_year": Table.build(
            [name, YEAR, EXPANSIONS["index"], Column("mean", "5-year mean"), Column("status", "Status", Unit.TEXT)],
            by_year,
            title="Status by year",
            caption=caption("Escapement index and status against the goal, by river", years),
        ),
    }


def headlines(statuses: _Rows) -> list[Headline]:
    """One for each river, unless there are too many to read at a glance."""
    shown = statuses if len(statuses) <= _MOST_HEADLINES else statuses[: _MOST_HEADLINES - 1]
    lines = [
        Headline(
            row["river"],
            fish_range(row["lower"].value, row["upper"].value),
            f"{row['standing']}; not met in {row['below']} of {row['years']} years",
            exact=True,
        )
        for row in shown
    ]
    if rest := [row["river"] for row in statuses[len(shown) :]]:
        lines.append(Headline("Other goals", f"{len(rest)} more", listed(rest, most=4)))
    return lines
