"""Looking up and laying out annual counts."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Bars, ErrorBars, Figure, Layer, Tone, year_axis
from analysis.core.messages import Message, warning
from analysis.core.result import Headline
from analysis.core.table import Cell, Row, Table
from analysis.core.units import MISSING, fish, fish_range
from analysis.core.words import caption, listed, period, slug, unused
from analysis.salmon.columns import LIMITS
from analysis.salmon.kinds import COUNTS
from analysis.salmon.minima import count_bars, is_minimum


def require_one_group(table: Table) -> None:
    """Sites are known by name alone, so a name used in two groups would merge two streams."""
    groups: dict[str | None, str] = {}
    for site, group in zip(table["site"], table["group"], strict=True):
        if group and groups.setdefault(site, group) != group:
            raise FishwheelError(f"{site or 'A site'} is in both {groups[site]} and {group}. Give each its own name.")


def known_counts(counts: Table) -> dict[int, Cell]:
    """One site's counts by year, without the blanks."""
    if len(set(counts["year"])) < len(counts):
        raise FishwheelError(
            f"{counts['site'][0]} is a site of {listed(counts.distinct('group'))}. Give each its own name."
        )
    return {row["year"]: row.cell("count") for row in counts if row["count"] is not None}


def years_with_counts(counts: Table) -> list[int]:
    """Those that a figure of the counts draws."""
    return [row["year"] for row in counts if row["count"] is not None and row["year"]]


def counts_table(
    site: str, rows: Iterable[Mapping[str, Any]], label: str, caption: str, *extra: Column, **details: Any
) -> Table:
    """One site's annual estimates, as later steps read them."""
    return Table.build(
        [*COUNTS.pick("year", "site"), COUNTS["count"].titled(label), COUNTS["se"], *extra],
        ({**row, "site": site} for row in rows),
        COUNTS,
        title="Annual estimates",
        caption=caption,
        summarised=True,
        **details,
    )


def counts_figure(counts: Table, caption: str, labels: tuple[str, str], *more: Layer) -> Figure:
    bars = count_bars(counts["year"], (row.cell("count") for row in counts), labels)
    return Figure("By year", caption, year_axis(), Axis(f"{counts.column('count').label} (fish)"), [*bars, *more])


def estimates_table(
    rows: Iterable[Mapping[str, Any]], label: str, caption: str, *extra: Column, **details: Any
) -> Table:
    """Annual estimates of any number of sites, with their intervals."""
    columns = [*COUNTS.pick("site", "year"), *extra, COUNTS["count"].titled(label), COUNTS["se"], *LIMITS]
    return Table.build(columns, rows, COUNTS, **{"title": "Annual estimates", "caption": caption, **details})


def site_figures(estimates: Table, phrase: str, labels: tuple[str, str] = ("Estimate", "Filled")) -> dict[str, Figure]:
    """A figure for each site: bars by year, with intervals where there are any. `phrase` opens its caption."""
    figures: dict[str, Figure] = {}
    sites = list(dict.fromkeys(estimates["site"]))
    for site in sites:
        own = estimates.where("site", site)
        more = []
        if own.has("lower"):
            bounded = own.take(row.index for row in own if row["lower"] is not None)
            more.append(ErrorBars(bounded["year"], bounded["lower"], bounded["upper"], "95% interval"))
        if own.has("count"):
            text = caption(phrase, site or "", period(years_with_counts(own)))
            figure = counts_figure(own, text, labels, *more)
            figures[unused(slug(site or "estimates"), figures)] = (
                replace(figure, title=site, group="By year") if len(sites) > 1 and site else figure
            )
    return figures


def latest_headline(estimates: Table, is_exact: Callable[[Row], bool] = lambda row: False) -> Headline:
    """The newest estimate, with its interval."""
    known = [row for row in estimates if row["count"] is not None]
    if not known:
        return Headline(estimates.column("count").label, MISSING)
    row = max(known, key=lambda row: row["year"])
    interval = f"95% interval {fish_range(row['lower'], row['upper'])}" if row["lower"] is not None else "no interval"
    interval = "a minimum" if is_minimum(row.cell("count")) else interval
    label = f"{estimates.column('count').label} in {row['year']}"
    return Headline(label, fish(row["count"]), caption(row["site"] or "", interval), is_exact(row))


def largest_fill(estimates: Table) -> list[Headline]:
    """Of the values that were given limits, if there are any."""
    row = max((row for row in estimates if row["lower"] is not None), key=lambda row: row["count"], default=None)
    if row is None:
        return []
    detail = f"{row.label}, 95% interval {fish_range(row['lower'], row['upper'])}"
    return [Headline("Largest filled value", fish(row["count"]), detail)]


def grid_figure(counts: Table, phrase: str, place: str = "") -> Figure:
    """Year by site: solid where observed, hatched where filled, and empty where neither."""
    names = list(dict.fromkeys(row["site"] or "" for row in counts))[::-1]
    layers: list[Layer] = []
    for label, filled in (("Observed", False), ("Filled", True)):
        rows = [row for row in counts if row["count"] is not None and bool(row.cell("count").marks) == filled]
        layers.append(
            Bars(
                [row["year"] for row in rows],
                [0.8] * len(rows),
                label,
                Tone.ACCENT if filled else Tone.MAIN,
                hatched=filled,
                base=[names.index(row["site"] or "") - 0.4 for row in rows],
                cells=[row.cell("count") for row in rows],
            )
        )
    return Figure(
        "Coverage",
        caption(phrase, place, period(years_with_counts(counts))),
        year_axis(),
        Axis("", from_zero=False, names=names),
        layers,
        "Click a cell to see its arithmetic.",
    )


def about_seasons(caution: Message, seasons: Iterable[tuple[str | None, int]]) -> Message:
    """A caution about these sites and years, which an analysis of others need not inherit."""
    sites, years = zip(*seasons, strict=True)
    return caution._replace(site=(sites[0] or "") if len(set(sites)) == 1 else "", years=tuple(sorted(set(years))))


def doubt_fill(fill: float, partial: float | None, label: str, **reach: Any) -> list[Message]:
    """A fill cannot be negative, and should not be below the fish that were seen."""
    if fill < 0:
        text = f"The filled value for {label} is negative ({fish(fill)}), so it stays blank."
        return [warning(text, "Choose another index to predict it from.", local=True)]
    if partial is not None and fill < partial:
        text = f"The estimate for {label} ({fish(fill)}) is below the {fish(partial)} fish seen in a partial count."
        return [warning(text, **reach)]
    return []


def doubt_share(share: float, label: str, **reach: Any) -> list[Message]:
    text = f"The filled values for {label} rest on sites that usually hold only {share:.1%} of the fish."
    return [warning(text, **reach)] * bool(share < 0.1)
