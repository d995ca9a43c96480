"""An aggregate goal shared among rivers, in the units of their indices (Eggers and Clark 2006, steps 11 and 12).

river's goal = aggregate goal × area's share of spawners / area's expansion factor × river's share of the area's index
"""

import statistics
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.method import Context, Input, Method, Stage, Tables, require_known
from analysis.core.origins import calculated
from analysis.core.result import Headline, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Cell, Table
from analysis.core.units import Unit, fish_range
from analysis.core.words import caption, listed, period, slug, unused
from analysis.salmon.citations import EGGERS_CLARK_2006
from analysis.salmon.columns import LOWER, UPPER, YEAR
from analysis.salmon.goals import rounded
from analysis.salmon.kinds import COUNTS, EXPANSIONS, GOAL_RANGES
from analysis.stock_recruit.status.classes import CLASSES, classify, moving_means, status_figure

_AREA, _ALL = fields.Name("expansions", "site"), "All indices"
_MOST_OF_AN_AREA = 0.85
_BOUNDS = ("point", "lower", "upper")


@dataclass(frozen=True)
class RiverGoalSettings:
    rivers: tuple[tuple[str, str], ...] = setting(
        (),
        "Rivers within an area",
        fields.Rows({"River": fields.Name("counts", "site"), "Area": _AREA}),
        "Together they make up the area's index, and share its goal.",
        blank="a goal for each area",
    )
    adopted: tuple[tuple[str, float, float], ...] = setting(
        (),
        "Adopted goals",
        fields.Rows({"River": fields.Text(), "Lower": fields.FISH, "Upper": fields.FISH}),
        "Status is judged against these.",
        blank="computed, rounded",
    )
    shares: tuple[tuple[str, float], ...] = setting(
        (),
        "Shares",
        fields.Rows({"Area or river": fields.Text(), "Share": fields.SHARE}),
        "An area's share of all spawners, or a river's share of its area's index.",
        blank="the mean of yearly shares",
        advanced=True,
    )
    digits: int = setting(
        2, "Significant digits", fields.Number(1, 6, whole=True), "For a goal that is not adopted.", advanced=True
    )


@dataclass(frozen=True)
class _River:
    name: str
    area: str
    share: float | None
    """Of its area's index."""
    per_spawner: float
    counts: dict[int, Cell]


def apportion(tables: Tables, settings: RiverGoalSettings, context: Context) -> Result:
    goal = next(iter(tables["goal"]))
    if goal["lower"] is None or len(tables["goal"].distinct("stock")) > 1:
        raise FishwheelError("There is no one aggregate goal to share out.")
    rivers, unbalanced = _rivers(tables, settings)
    adopted = {name: bounds for name, *bounds in settings.adopted}
    require_known(adopted, [river.name for river in rivers], "“Adopted goals”")
    goals, statuses, by_year = (list[dict[str, Any]]() for _ in range(3))
    figures: dict[str, Any] = {}
    for river in rivers:
        own: dict[str, Any] = {
            name: calculated(
                goal[name] * river.per_spawner,
                f"{goal.cell(name).text} spawners × {river.per_spawner:.5f} index fish for each.",
                [goal.cell(name)],
            )
            for name in _BOUNDS
            if goal[name] is not None
        }
        goals.append({"river": river.name, "area": river.area, "share": river.share, **own})
        lower, upper = adopted.get(river.name) or (
            rounded(own[n].value, settings.digits) if n in own else None for n in _BOUNDS[1:]
        )
        assert lower is not None
        if upper is not None and lower > upper:
            raise FishwheelError(f"The lower bound for {river.name} is above its upper bound.")
        status, means = (
            {y: classify(cell.value, lower, upper) for y, cell in river.counts.items()},
            moving_means(river.counts),
        )
        tally = {name: list(status.values()).count(name) for name in CLASSES}
        statuses.append({"river": river.name, "lower": lower, "upper": upper, "years": len(status), **tally})
        by_year += [
            {"river": river.name, "year": y, "index": cell, "mean": means.get(y), "status": status[y]}
            for y, cell in river.counts.items()
        ]
        figure = status_figure(river.counts, lower, upper, river.name, "Index")
        figures[unused(slug(river.name), figures)] = replace(figure, title=river.name)
    name, years = Column("river", "River", Unit.TEXT), period(row["year"] for row in by_year)
    shown = {
        "goals": Table.build(
            [
                name,
                Column("area", "Area", Unit.TEXT),
                Column("share", "Share of area", Unit.PERCENT),
                *GOAL_RANGES.pick(*_BOUNDS),
            ],
            goals,
            title="Goals",
            caption=f"An aggregate goal of {fish_range(goal['lower'], goal['upper'])} spawners, in index units",
        ),
        "status": Table.build(
            [name, LOWER, UPPER, *(Column(n, n.title(), Unit.WHOLE) for n in ("years", *CLASSES))],
            statuses,
            title="Status",
            caption=caption("Years below, within and above each goal", years),
        ),
        "by_year": Table.build(
            [name, YEAR, EXPANSIONS["index"], Column("mean", "5-year mean"), Column("status", "Status", Unit.TEXT)],
            by_year,
            title="Status by year",
            caption=caption("Each river's index against its goal", years),
        ),
    }
    headlines = [
        Headline(
            row["river"], fish_range(row["lower"], row["upper"]), f"below in {row['below']} of {row['years']} years"
        )
        for row in statuses[:4]
    ]
    messages = [warning(f"The shares of {listed(unbalanced)} do not add to 100%.")] * bool(unbalanced)
    messages.append(
        note("These goals are in index units, and hold only while survey methods and shares stay the same.")
    )
    count = sum(river.name != _ALL for river in rivers)
    return Result(headlines, [Quantity("rivers", "Rivers", count, Unit.WHOLE)], shown, figures, messages)


def _rivers(tables: Tables, settings: RiverGoalSettings) -> tuple[list[_River], list[str]]:
    expansions, counts, typed = tables["expansions"], tables.get("counts"), dict(settings.shares)
    areas, parts = expansions.distinct("site"), dict(settings.rivers)
    require_known(parts.values(), areas, "“Rivers within an area”")
    require_known(parts, counts.distinct("site") if counts else [], "“Rivers within an area”")
    require_known(typed, [*areas, *parts], "“Shares”")
    rivers, unbalanced, indices, area_shares, computed = [], [], [], [], 0.0
    for area in areas:
        own = expansions.where("site", area)
        indices.append(index := _known(own, "index"))
        factors, shares = own.distinct("factor"), own.distinct("share")
        if len(factors) != 1 or len(shares) != 1 or not factors[0]:
            raise FishwheelError(f"{area} needs one expansion factor above zero, and one share.")
        area_shares.append(share := typed.get(area, shares[0]))
        computed += shares[0]
        members = {r: _known(counts.where("site", r), "count") for r in parts if counts and parts[r] == area}
        within = _mean_shares(members, index) | {river: typed[river] for river in members if river in typed}
        unbalanced += [area] * (bool(members) and abs(sum(within.values()) - 1) > 0.01)
        rivers += [_River(r, area, within[r], share / factors[0] * within[r], cells) for r, cells in members.items()]
        rivers += [_River(area, area, None, share / factors[0], index)] * (not members)
    if abs(computed - 1) < 0.01 and len(rivers) > 1:  # the areas are parts of a whole, and not each an index of all
        unbalanced += ["the areas"] * (abs(sum(area_shares) - 1) > 0.01)
        years = sorted(set.intersection(*map(set, indices)))
        rows = (
            {
                "year": y,
                "count": calculated(
                    sum(i[y].value for i in indices), "The sum of the areas.", *[[i[y] for i in indices]] * 2
                ),
            }
            for y in years
        )
        summed = _known(Table.build(COUNTS.pick("year", "count"), rows, COUNTS), "count")
        rivers.append(_River(_ALL, "", None, sum(river.per_spawner for river in rivers), summed))
    return rivers, unbalanced


def _known(table: Table, column: str) -> dict[int, Cell]:
    if len(table.years) < len(table):
        raise FishwheelError(f"{table['site'][0]} has two counts in a year. Give each series its own name.")
    return {row["year"]: row.cell(column) for row in table if row[column] is not None}


def _mean_shares(rivers: dict[str, dict[int, Cell]], index: dict[int, Cell]) -> dict[str, float]:
    """Each river's mean share in the years when it was counted, rescaled to add to 1."""
    yearly = defaultdict[str, list[float]](list)
    for river, cells in rivers.items():
        yearly[river] += [cell.value / index[y].value for y, cell in cells.items() if y in index and index[y].value]
        if not any(yearly[river]):
            raise FishwheelError(f"{river} has no fish counted in a year when its area has an index.")
    means = {river: statistics.fmean(shares) for river, shares in yearly.items()}
    # Means over different years rarely add to 1 exactly, but a large shortfall is a river that was not listed.
    whole = sum(means.values()) if sum(means.values()) > _MOST_OF_AN_AREA else 1
    return {river: mean / whole for river, mean in means.items()}


METHOD = Method(
    "river-goals",
    "Goals by river",
    "The aggregate goal in the units of each river's index, and each river's status.",
    Stage.STOCK_RECRUIT,
    apportion,
    RiverGoalSettings,
    (
        Input("expansions", "Expanded indices", (EXPANSIONS,)),
        Input("goal", "Aggregate goal", (GOAL_RANGES,)),
        Input("counts", "River counts", (COUNTS,), optional=True, many=True),
    ),
    question="What is each river's part of the goal?",
    account="The aggregate goal was divided among rivers by their shares of the spawners, and converted to the units "
    "of each river’s index.",
    citations=(EGGERS_CLARK_2006,),
)
