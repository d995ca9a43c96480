"""Looking up and laying out annual counts."""

from collections.abc import Iterable, Mapping
from typing import Any

from analysis.core.figure import Axis, Figure, Layer, observed_and_filled_bars, year_axis
from analysis.core.kinds import COUNTS, Column
from analysis.core.table import Cell, Table


def known_counts(counts: Table) -> dict[int, Cell]:
    """One site's counts by year, without the blanks."""
    return {row["year"]: row.cell("count") for row in counts if row["count"] is not None}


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
    filled = (bool(row.cell("count").marks) for row in counts)
    bars = observed_and_filled_bars(counts["year"], counts["count"], filled, labels)
    return Figure("By year", caption, year_axis(), Axis(f"{counts.column('count').label} (fish)"), [*bars, *more])
