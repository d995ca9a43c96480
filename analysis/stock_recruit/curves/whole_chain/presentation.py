"""The tables and figures of whole-chain uncertainty."""

import statistics
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from analysis.core.columns import Column
from analysis.core.figure import Axis, Bars, ErrorBars, Figure, Layer, Line, Points, Rule, Span, Tone, year_axis
from analysis.core.result import Headline, Quantity, Result
from analysis.core.table import Table
from analysis.core.units import Unit, fish, fish_range, three_digits
from analysis.core.words import caption, period, spans
from analysis.numerics.arrays import Array
from analysis.salmon.columns import ESCAPEMENT, RUN, YEAR
from analysis.salmon.results import FORECAST_LEVEL
from analysis.stock_recruit.curves.ricker.model import Limits
from analysis.stock_recruit.curves.ricker.presentation import (
    NOT_DETERMINED,
    interval_label,
    interval_text,
    undetermined,
)
from analysis.stock_recruit.curves.whole_chain.model import limits_of_truth
from analysis.uncertainty.broods import Broods
from analysis.uncertainty.errors import Source

EXACT = "Treated as exact"
NATURE = "Natural variation"


class Interval(NamedTuple):
    quantity: str
    usual: float | None
    usual_lower: float | None
    usual_upper: float | None
    estimate: float | None
    lower: float | None
    upper: float | None

    @property
    def limits(self) -> Limits:
        return Limits(self.lower, self.upper)

    @property
    def usual_limits(self) -> Limits:
        return Limits(self.usual_lower, self.usual_upper)


def _remark(limits: Mapping[str, Limits]) -> str | None:
    return "; ".join(f"{name}: {undetermined(own)}" for name, own in limits.items() if None in own) or None


def _with_remarks(columns: list[Column], rows: list[dict[str, Any]]) -> list[Column]:
    return [*columns, Column("remark", "Remark", Unit.TEXT)] if any(row["remark"] for row in rows) else columns


def _intervals_table(intervals: list[Interval], level: float, subject: str, correction: str) -> Table:
    rows = [
        {
            **own._asdict(),
            "remark": _remark({"Known errors included": own.limits, "Data treated as exact": own.usual_limits}),
        }
        for own in intervals
    ]
    columns = [
        Column("quantity", "Quantity", Unit.TEXT),
        Column("usual", "Estimate"),
        Column("lower", "Known errors included: Lower"),
        Column("upper", "Known errors included: Upper"),
        Column("usual_lower", "Data treated as exact: Lower"),
        Column("usual_upper", "Data treated as exact: Upper"),
        Column("estimate", "Corrected for bias"),
    ]
    return Table.build(
        _with_remarks(columns, rows),
        rows,
        title="Intervals",
        caption=caption(
            f"S_MSY and the suggested goal from the Ricker curve, with {level:.0%} intervals that include and "
            "exclude errors in the data",
            subject,
        ),
        notes=(
            "The corrected value allows for the bias that the errors cause, but is seldom closer to the true value.",
            correction,
        ),
    )


def _summary_table(intervals: Table, correlated: bool) -> Table:
    """Those of the curve, for a report: rounded, and with a note in place of the remarks."""
    columns = [column for column in intervals.columns if column.name not in ("estimate", "remark")]
    rows = [
        {own.name: three_digits(row[own.name]) for own in columns[1:]} | {"quantity": row["quantity"]}
        for row in intervals
        if not row["quantity"].startswith("Forecast")
    ]
    notes = ("A dash marks a limit that the data cannot determine.",) * any(None in row.values() for row in rows)
    notes += ("Both intervals allow for correlation between successive broods.",) * correlated
    notes += ("The limits are simulated, so a small difference between the two intervals may be noise.",)
    return Table.build(columns, rows, title="Summary", caption=intervals.caption, notes=(*notes, intervals.notes[-1]))


def forecast_interval(forecast: Mapping[str, Any], broods: Broods) -> list[Interval]:
    """Past misses already show the errors that differ between years. One that all years share is added here."""
    point, lower, upper = (forecast[name] for name in ("forecast", "lower", "upper"))
    if not (broods.runs and point and lower and upper):
        return []
    factors = np.array([broods.annual(row["year"], "run") for row in broods.runs if row["run"]])
    logs = np.log(factors[:, (factors > 0).all(axis=0)])
    if min(logs.shape) < 2:
        return []
    covariance = np.cov(logs)
    shared = max(float(covariance[np.triu_indices(len(logs), 1)].mean()), 0)
    reach = np.hypot(np.log([point / lower, upper / point]), ndtri((1 + FORECAST_LEVEL) / 2) * shared**0.5)
    label = f"Forecast for {forecast['year']}, {FORECAST_LEVEL:.0%} interval"
    return [Interval(label, point, lower, upper, point, point / np.exp(reach[0]), point * np.exp(reach[1]))]


def annual_table(broods: Broods, measured: Broods, level: float, stock: str) -> Table | None:
    """`measured` is redrawn without the errors of fills."""
    if broods.runs is None:
        return None
    columns, rows = [YEAR], []
    for column in (ESCAPEMENT, RUN):
        columns += [column.titled(f"{column.label}: Estimate")]
        columns += [Column(f"{column.name}_{end}", f"{column.label}: {end.title()}") for end in Limits._fields]
    for row in broods.runs:
        entry, limits = {"year": row["year"]}, {}
        for column in (ESCAPEMENT, RUN):
            name = column.name
            entry[name] = row.cell(name)
            if row[name] is not None:
                factors = broods.annual(row["year"], name), measured.annual(row["year"], name)
                limits[column.label] = limits_of_truth(row[name], *factors, level)
                entry[f"{name}_lower"], entry[f"{name}_upper"] = limits[column.label]
        rows.append({**entry, "remark": _remark(limits)})
    text = caption(
        f"Escapement and total run with {level:.0%} intervals that include errors in the data",
        stock,
        period(broods.runs.years),
    )
    return Table.build(_with_remarks(columns, rows), rows, title="By year", caption=text)


def _annual_figures(annual: Table, level: float) -> dict[str, Figure]:
    figures = {}
    for column in (ESCAPEMENT, RUN):
        known = annual.take(row.index for row in annual if row[column.name] is not None)
        lower, upper = (known.numbers(f"{column.name}_{end}") for end in Limits._fields)
        # A bar stops at the estimate on a side that has no limit.
        starts, ends = (np.where(np.isnan(own), known.numbers(column.name), own) for own in (lower, upper))
        layers: list[Layer] = [
            ErrorBars(known["year"], starts, ends, f"{level:.0%} interval"),
            Points(known["year"], known[column.name], column.label),
        ]
        text = annual.caption.replace("Escapement and total run", column.label, 1)
        for end, own in zip(Limits._fields, (lower, upper), strict=True):
            if years := np.array(known["year"])[np.isnan(own)].tolist():
                text += f". The {end} limit is {NOT_DETERMINED} in {spans(years)}"
        figures[column.name] = Figure(column.label, text, year_axis(), Axis(f"{column.label} (fish)"), layers)
    return figures


def _draws_figure(draws: Array, usual: Array, s_msy: Interval, level: float, subject: str) -> Figure:
    point = s_msy.usual or 1
    edges = np.linspace(0, min(1.3 * max(s_msy.upper or 4 * point, s_msy.usual_upper or 0, point), 6 * point), 61)
    ours, theirs = (np.histogram(own[np.isfinite(own)], edges)[0] / len(own) for own in (draws, usual))
    layers: list[Layer] = [
        Bars((edges[:-1] + edges[1:]) / 2, ours, "Known errors included", width=edges[1]),
        Line(np.repeat(edges, 2)[1:-1], np.repeat(theirs, 2), "Data treated as exact"),
    ]
    upper = s_msy.upper or np.inf
    label = interval_label(s_msy.limits, level) + ", continuing beyond the axis" * bool(edges[-1] < upper < np.inf)
    layers = [Span("x", s_msy.lower or 0, min(upper, edges[-1]), label), *layers, Rule("x", point, "S_MSY")]
    text = caption("Replicates of S_MSY from the Ricker curve with and without the errors in the data", subject)
    return Figure("Replicates", text, Axis("S_MSY (fish)"), Axis("Share of replicates", Unit.PERCENT), layers)


def sources_table(sources: list[Source], shares: Mapping[str, float], subject: str) -> Table:
    def basis(source: Source) -> str:
        exact = len(source.cvs) - len(source.known)
        if source.typed:
            return "An assumed CV" if "each" in source.typed else f"{source.basis}, and an assumed CV"
        if source.cvs and not source.known:
            return EXACT
        return source.basis + f"; {exact} treated as exact" * bool(exact)

    return Table.build(
        [
            Column("source", "Source", Unit.TEXT),
            Column("basis", "Basis of the error estimate", Unit.TEXT),
            Column("cv", "Median CV", Unit.PERCENT),
            Column("share", "Share of uncertainty", Unit.PERCENT),
        ],
        (
            {
                "source": source.name,
                "basis": basis(source),
                "cv": statistics.median(source.known) if source.known else None,
                "share": shares.get(source.name),
            }
            for source in sorted(sources, key=lambda source: -shares.get(source.name, -1))
        ),
        title="Sources",
        caption=caption("Sources of uncertainty in S_MSY from the Ricker curve", subject),
        notes=("Each source was simulated separately. The CV of ages is that of the most common age.",),
    )


def sources_figure(shares: Mapping[str, float], text: str) -> Figure:
    names = sorted(shares, key=shares.__getitem__)
    values = [shares[name] for name in names]
    layers: list[Layer] = [stems([0] * len(names), values), Points(values, range(len(names)))]
    return Figure(
        "Sources", text, Axis("Share of uncertainty", Unit.PERCENT), Axis("", from_zero=False, names=names), layers
    )


def stems(starts: list[float], ends: list[float]) -> Line:
    """A level line in each row of a chart of categories."""
    x = np.column_stack([starts, ends, np.full(len(ends), np.nan)]).ravel()
    return Line(x, np.where(np.isnan(x), np.nan, np.repeat(np.arange(len(ends)), 3)), tone=Tone.MAIN)


def present(
    rows: list[Interval],
    draws: Array,
    usual_draws: Array,
    failed: int,
    annual: Table | None,
    level: float,
    subject: str,
    said: str,
    correlated: bool,
) -> Result:
    """The first of `rows` is S_MSY, and `said` is the sentence on the lognormal correction."""
    s_msy, intervals = rows[0], _intervals_table(rows, level, subject, said)
    return Result(
        [
            Headline("S_MSY", fish(s_msy.usual), f"whole-chain {interval_text(s_msy.limits, level)}"),
            Headline(
                "Interval with data treated as exact",
                fish_range(*s_msy.usual_limits) if any(s_msy.usual_limits) else NOT_DETERMINED.capitalize(),
                interval_label(s_msy.usual_limits, level),
            ),
        ],
        [
            Quantity("s_msy", "S_MSY, corrected for bias", s_msy.estimate),
            Quantity("s_msy_lower", "Whole-chain lower limit", s_msy.lower),
            Quantity("s_msy_upper", "Whole-chain upper limit", s_msy.upper),
            Quantity("s_msy_usual", "S_MSY", s_msy.usual),
            Quantity("s_msy_usual_lower", "Lower limit, data treated as exact", s_msy.usual_lower),
            Quantity("s_msy_usual_upper", "Upper limit, data treated as exact", s_msy.usual_upper),
            Quantity("replicates", "Replicates", len(draws), Unit.WHOLE),
            Quantity("failed_replicates", "Replicates with no S_MSY", failed, Unit.WHOLE),
        ],
        {
            "intervals": intervals,
            "summary": _summary_table(intervals, correlated),
            **({"annual": annual} if annual else {}),
        },
        {
            "s_msy": _draws_figure(draws, usual_draws, s_msy, level, f"{subject}. {said}"),
            **(_annual_figures(annual, level) if annual else {}),
        },
    )
