"""The tables, figures and headlines of years filled from an index."""

from typing import Any

import numpy as np

from analysis.core.columns import Column
from analysis.core.figure import Axis, Figure, Layer, Line, Points
from analysis.core.messages import Message
from analysis.core.result import Headline, Quantity, Result
from analysis.core.table import Table
from analysis.core.units import Unit, show
from analysis.core.words import caption, counted, period, slug, unused
from analysis.expansion.estimates import counts_figure, counts_table
from analysis.expansion.infill.calibration.reading import Calibration


def present(
    site: str, rows: dict[int, dict[str, Any]], used: list[tuple[Calibration, list[int]]], messages: list[Message]
) -> Result:
    """`used` holds each index, best first, with the years that it filled."""
    summary, figures = list[dict[str, Any]](), dict[str, Figure]()
    for own, filled in used:
        fit = {"years": len(own.years), "ratio": own.fit.ratio, "loo_error": own.fit.left_out_error}
        summary.append({"index": own.name, **fit, "filled": len(filled)})
        figures[unused(f"ratio-{slug(own.name)}", figures)] = _scatter(own, site, filled)
    estimates = counts_table(
        site,
        (rows[year] for year in sorted(rows)),
        "Count",
        caption("Annual counts, with any uncounted years estimated from an index", site, period(rows)),
    )
    fills = sum(len(filled) for _, filled in used)
    headlines = [Headline("Years counted", str(len(rows) - fills)), Headline("Years filled", str(fills))]
    best = None
    if used:
        first, _ = used[0]
        best = first.fit
        headlines += [
            Headline("Ratio of count to index", show(best.ratio, Unit.RATIO), first.name),
            Headline("Leave-one-out error", show(best.left_out_error, Unit.PERCENT), counted(len(first.years), "year")),
        ]
    columns = [
        Column("index", "Index", Unit.TEXT),
        Column("years", "Years with count and index", Unit.WHOLE),
        Column("ratio", "Ratio", Unit.FACTOR),
        Column("loo_error", "Leave-one-out error", Unit.PERCENT),
        Column("filled", "Years filled", Unit.WHOLE),
    ]
    text = caption("Ratio of the count to each index", site)
    return Result(
        headlines,
        [
            Quantity("filled", "Years filled", fills, Unit.WHOLE),
            Quantity("ratio", "Ratio of the best index", best.ratio if best else None, Unit.FACTOR),
            Quantity(
                "loo_error",
                "Leave-one-out error of the best index",
                best.left_out_error if best else None,
                Unit.PERCENT,
            ),
        ],
        {
            "estimates": estimates,
            "ratios": Table.build(columns, summary, title="Ratios", caption=text),
        },
        {"estimates": counts_figure(estimates, estimates.caption, ("Counted", "Estimated")), **figures},
        messages,
    )


def _scatter(own: Calibration, site: str, filled: list[int]) -> Figure:
    reach = np.array([0, max(cell.value for cell in own.cells.values())])
    alone = np.array([own.cells[year].value for year in filled])
    layers: list[Layer] = [
        Line(reach, own.fit.ratio * reach, "Ratio of sums"),
        Points(own.fit.index, own.fit.count, "Counted", years=own.years),
        Points(alone, own.fit.ratio * alone, "Filled", hollow=True, years=filled),
    ]
    text = caption(
        f"Annual counts against the index {own.name}, with the fitted ratio", site, period([*own.years, *filled])
    )
    return Figure(own.name, text, Axis("Index (fish)"), Axis("Count (fish)"), layers, group="Ratio")
