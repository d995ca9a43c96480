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
from analysis.core.units import Unit, fish, fish_range
from analysis.core.words import caption, period
from analysis.numerics.arrays import Array
from analysis.numerics.resampling import percentile_limits
from analysis.salmon.columns import ESCAPEMENT, RUN, YEAR
from analysis.salmon.results import FORECAST_LEVEL
from analysis.uncertainty.broods import Broods
from analysis.uncertainty.errors import Source


class Interval(NamedTuple):
    quantity: str
    usual: float | None
    usual_lower: float | None
    usual_upper: float | None
    estimate: float | None
    lower: float | None
    upper: float | None


def _intervals_table(rows: list[Interval], level: float, subject: str, correction: str) -> Table:
    labels = [f"{group}: {part}" for group in ("Exact data", "Whole chain") for part in ("Estimate", "Lower", "Upper")]
    return Table.build(
        [Column("quantity", "Quantity", Unit.TEXT), *map(Column, Interval._fields[1:], labels)],
        (row._asdict() for row in rows),
        title="Intervals",
        caption=caption(
            f"Estimates and {level:.0%} intervals, with the data taken as exact and with their errors redrawn", subject
        ),
        notes=("Whole-chain estimates are corrected for the bias that the errors cause.", correction),
    )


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


def annual_table(broods: Broods, level: float, stock: str) -> Table | None:
    if broods.runs is None:
        return None
    rows, columns = [{"year": row["year"]} for row in broods.runs], [YEAR]
    for column in (ESCAPEMENT, RUN):
        name = column.name
        columns += [column.titled(f"{column.label}: Estimate")]
        columns += [Column(f"{name}_{end}", f"{column.label}: {end.title()}") for end in ("lower", "upper")]
        for entry, row in zip(rows, broods.runs, strict=True):
            entry[name] = row.cell(name)
            if row[name] is not None:
                drawn = row[name] * broods.annual(row["year"], name)
                entry[f"{name}_lower"], entry[f"{name}_upper"] = percentile_limits(drawn, level)
    text = caption(f"Escapement and total run with {level:.0%} whole-chain limits", stock, period(broods.runs.years))
    return Table.build(columns, rows, title="By year", caption=text)


def _annual_figures(annual: Table, level: float) -> dict[str, Figure]:
    figures = {}
    for column in (ESCAPEMENT, RUN):
        known = annual.take(row.index for row in annual if row[column.name] is not None)
        limits = known[f"{column.name}_lower"], known[f"{column.name}_upper"]
        layers: list[Layer] = [
            ErrorBars(known["year"], *limits, f"{level:.0%} interval"),
            Points(known["year"], known[column.name], column.label),
        ]
        text = annual.caption.replace("Escapement and total run", column.label, 1)
        figures[column.name] = Figure(column.label, text, year_axis(), Axis(f"{column.label} (fish)"), layers)
    return figures


def _draws_figure(draws: Array, usual: Array, s_msy: Interval, level: float, subject: str) -> Figure:
    point = s_msy.usual or 1
    edges = np.linspace(0, min(1.3 * max(s_msy.upper or 4 * point, s_msy.usual_upper or 0, point), 6 * point), 61)
    ours, theirs = (np.histogram(own[np.isfinite(own)], edges)[0] / len(own) for own in (draws, usual))
    layers: list[Layer] = [
        Bars((edges[:-1] + edges[1:]) / 2, ours, "Whole chain", width=edges[1]),
        Line(np.repeat(edges, 2)[1:-1], np.repeat(theirs, 2), "Exact data", Tone.ACCENT),
    ]
    if s_msy.lower is not None:
        upper = np.inf if s_msy.upper is None else s_msy.upper
        label = f"{level:.0%} interval" + ", which runs on" * bool(upper > edges[-1])
        layers.insert(0, Span("x", s_msy.lower, min(upper, edges[-1]), label))
    if s_msy.estimate and s_msy.estimate < edges[-1]:
        layers.append(Rule("x", s_msy.estimate, "Corrected S_MSY"))
    text = caption("Replicates of S_MSY with and without the errors in the data", subject)
    return Figure("Replicates", text, Axis("S_MSY (fish)"), Axis("Share of replicates", Unit.PERCENT), layers)


def sources_table(sources: list[Source], shares: Mapping[str, float], subject: str) -> Table:
    def basis(source: Source) -> str:
        exact = len(source.cvs) - len(source.known)
        if source.typed:
            return "A typed CV" if "each" in source.typed else f"{source.basis}, and a typed CV"
        if source.cvs and not source.known:
            return "Treated as exact"
        return source.basis + f"; {exact} treated as exact" * bool(exact)

    return Table.build(
        [
            Column("source", "Source", Unit.TEXT),
            Column("basis", "Size of its error from", Unit.TEXT),
            Column("cv", "Median CV", Unit.PERCENT),
            Column("share", "Share", Unit.PERCENT),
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
        caption=caption("Each source's share of the uncertainty in S_MSY", subject),
        notes=("Each source is redrawn alone. The CV of ages is that of the commonest age.",),
    )


def sources_figure(shares: Mapping[str, float], text: str) -> Figure:
    names = sorted(shares, key=shares.__getitem__)
    values = [shares[name] for name in names]
    layers: list[Layer] = [stems([0] * len(names), values), Points(values, range(len(names)))]
    return Figure("Sources", text, Axis("Share", Unit.PERCENT), Axis("", from_zero=False, names=names), layers)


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
) -> Result:
    """The first of `rows` is S_MSY, and `said` is the sentence on the lognormal correction."""
    s_msy = rows[0]
    return Result(
        [
            Headline(
                "S_MSY, corrected", fish(s_msy.estimate), f"{level:.0%} interval {fish_range(s_msy.lower, s_msy.upper)}"
            ),
            Headline(
                "With exact data", fish(s_msy.usual), f"interval {fish_range(s_msy.usual_lower, s_msy.usual_upper)}"
            ),
        ],
        [
            Quantity("s_msy", "S_MSY, corrected for error", s_msy.estimate),
            Quantity("s_msy_lower", "Its lower limit", s_msy.lower),
            Quantity("s_msy_upper", "Its upper limit", s_msy.upper),
            Quantity("s_msy_usual", "S_MSY with exact data", s_msy.usual),
            Quantity("s_msy_usual_lower", "Its lower limit", s_msy.usual_lower),
            Quantity("s_msy_usual_upper", "Its upper limit", s_msy.usual_upper),
            Quantity("replicates", "Replicates", len(draws), Unit.WHOLE),
            Quantity("failed_replicates", "Replicates with no S_MSY", failed, Unit.WHOLE),
        ],
        {
            "intervals": _intervals_table(rows, level, subject, said),
            **({"annual": annual} if annual else {}),
        },
        {
            "s_msy": _draws_figure(draws, usual_draws, s_msy, level, f"{subject}. {said}"),
            **(_annual_figures(annual, level) if annual else {}),
        },
    )
