"""The tables, figures and headlines of a rapid status."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from analysis.core.columns import Column
from analysis.core.figure import Axis, Bars, Figure, Layer, Line, Points, Rule, Symbol, Tone, year_axis
from analysis.core.origins import calculated
from analysis.core.result import Headline, Quantity, Result
from analysis.core.table import Table
from analysis.core.telling import about, chance
from analysis.core.units import MISSING, Unit, fish
from analysis.core.words import caption, period, slug, unused
from analysis.salmon.columns import YEAR
from analysis.salmon.minima import count_bars
from analysis.salmon.zones import ZONES, status_grids
from analysis.stock_recruit.curves.benchmarks import zone_chances
from analysis.stock_recruit.status.rapid.assessment import Assessment
from analysis.stock_recruit.status.rapid.model import LONG_TREND_BENCHMARKS, SHORT_TREND_BENCHMARKS, zone_of

_MARKS: dict[str, tuple[Tone, Symbol]] = {
    "red": (Tone.RED, "down"),
    "amber": (Tone.AMBER, "diamond"),
    "green": (Tone.GREEN, "triangle"),
}
_STOCK, _MEAN = Column("stock", "Stock", Unit.TEXT), Column("generational_mean", "Generational mean")
_VERDICT = [Column(name, name.title(), Unit.TEXT) for name in ("status", "confidence")]
_RULE = Column("rule", "Rule that decided", Unit.TEXT)
_BOUNDS = [Column(end, f"Benchmark: {end.title()}") for end in ("lower", "upper")]
_BASIS = Column("basis", "Benchmark: Basis", Unit.TEXT)
_GENERATION = Column("generation", "Generation (years)", Unit.WHOLE)
_TRENDS = (
    "The long-term trend is the generational mean as a percentage of the average of all years so far. The short-term "
    "trend is the change over three generations, and the chance is that of a fall of over 25%."
)


def of_one(own: Assessment) -> Result:
    latest, found, verdict = own.latest, own.benchmarks, own.verdicts.get(own.latest or 0)
    mean = own.at(own.means, latest)
    quantities = [
        Quantity("year", "Latest year with a status", latest, Unit.YEAR),
        Quantity("generation", "Generation length", own.generation, Unit.WHOLE),
        Quantity("generational_mean", "Generational mean", mean),
        Quantity("lower", "Lower benchmark", found and found.lower),
        Quantity("upper", "Upper benchmark", found and found.upper),
        Quantity("long_term_trend", "Long-term trend", own.at(own.long_trend, latest), Unit.PERCENT),
        Quantity("short_term_trend", "Short-term trend", own.at(own.short_trend[0], latest), Unit.PERCENT),
        Quantity("chance_of_decline", "Chance of a fall of over 25%", own.at(own.short_trend[1], latest), Unit.PERCENT),
    ]
    if found and found.source == "curve":
        quantities.append(Quantity("upper_share", "Upper benchmark as a share of S_MSY", found.share, Unit.PERCENT))
    detail = f"{verdict.confidence} confidence: {verdict.rule[0].lower()}{verdict.rule[1:]}" if verdict else ""
    headlines = [Headline(f"{latest or 'Rapid'} status", verdict.status.title() if verdict else MISSING, detail)]
    if latest and mean is not None:
        headlines.append(Headline("Generational mean", fish(mean), period(own.generation_to(latest))))
    if found:
        given = found.source in ("typed", "table")
        headlines.append(Headline("Benchmarks", f"{fish(found.lower)} and {fish(found.upper)}", found.basis, given))
    if found and found.draws and mean is not None:
        chances = zone_chances(found.draws, mean, found.share)
        quantities += [Quantity(f"chance_{z}", f"Chance of the {z} zone", chances[z], Unit.PERCENT) for z in ZONES]
        headlines.append(Headline("Chance that the mean is under S_gen", chance(chances["red"])))
    figures = {"status": status_figure(own), **_trend_figures(own)}
    return Result(headlines, quantities, _tables([own], own.name), figures)


def of_several(stocks: Sequence[Assessment]) -> Result:
    statuses = {own.name: {year: verdict.status for year, verdict in own.verdicts.items()} for own in stocks}
    latest = [own.verdicts[own.latest].status for own in stocks if own.latest]
    figures = status_grids(statuses)
    for own in stocks:
        figures[unused(slug(own.name), figures)] = replace(status_figure(own), title=own.name, group="Stocks")
    return Result(
        [Headline(f"{zone.title()} stocks", str(latest.count(zone)), "in their latest year") for zone in ZONES],
        [Quantity(zone, f"{zone.title()} stocks", latest.count(zone), Unit.WHOLE) for zone in ZONES],
        _tables(stocks, ""),
        figures,
    )


def _tables(stocks: Sequence[Assessment], name: str) -> dict[str, Table]:
    rows = [row for own in stocks for row in _rows(own)]
    keys, years = [*[_STOCK] * (len(stocks) > 1), YEAR], period(row["year"] for row in rows)
    trends = [
        Column("long_term_trend", "Long-term trend: Percent", Unit.PERCENT),
        Column("long_term_zone", "Long-term trend: Zone", Unit.TEXT),
        Column("short_term_trend", "Short-term trend: Change", Unit.PERCENT, signed=True),
        Column("chance_of_decline", "Short-term trend: Chance", Unit.PERCENT),
        Column("short_term_zone", "Short-term trend: Zone", Unit.TEXT),
    ]
    return {
        "status": Table.build(
            [*keys, Column("spawners", "Spawners"), _MEAN, *_VERDICT, _RULE],
            rows,
            title="Status by year",
            caption=caption("Rapid status under the Wild Salmon Policy, with the rule that decided it", name, years),
        ),
        "trends": Table.build(
            [*keys, *trends], rows, title="Trends", caption=caption("Trends in spawners", name, years), notes=(_TRENDS,)
        ),
        "latest": Table.build(
            [*keys, _GENERATION, _MEAN, *_BOUNDS, _BASIS, *_VERDICT, _RULE],
            map(_latest_row, stocks),
            title="Latest status" * (len(stocks) > 1),
            caption="Benchmarks and the latest rapid status of each stock",
        ),
    }


def _rows(own: Assessment) -> list[dict[str, Any]]:
    rows = []
    for year, mean, long, change, falling in zip(own.years, own.means, own.long_trend, *own.short_trend, strict=True):
        cells = [own.cells[y] for y in own.generation_to(year) if y in own.cells]
        how = f"The geometric mean of the spawners of {period(own.generation_to(year))}."
        rows.append(
            {
                "stock": own.name,
                "year": year,
                "spawners": own.cells.get(year),
                "generational_mean": None if np.isnan(mean) else calculated(mean, how, cells),
                "long_term_trend": long,
                "long_term_zone": zone_of(long, LONG_TREND_BENCHMARKS),
                "short_term_trend": change,
                "chance_of_decline": falling,
                "short_term_zone": zone_of(change, SHORT_TREND_BENCHMARKS),
                **(own.verdicts[year]._asdict() if year in own.verdicts else {}),
            }
        )
    return rows


def _latest_row(own: Assessment) -> dict[str, Any]:
    row = {"stock": own.name, "year": own.latest, "generation": own.generation}
    verdict = own.verdicts[own.latest]._asdict() if own.latest else {}
    benchmarks = own.benchmarks._asdict() if own.benchmarks else {}
    return {**row, "generational_mean": own.at(own.means, own.latest), **benchmarks, **verdict}


def status_figure(own: Assessment) -> Figure:
    bars = count_bars(own.cells, own.cells.values(), ("Spawners", "Spawners, estimated"))
    layers: list[Layer] = [replace(bar, tone=Tone.MUTED) for bar in bars if isinstance(bar, Bars)]
    ends = [own.years[0] - 0.5, own.years[-1] + 0.5]
    if own.benchmarks:
        layers.append(Line(ends, [own.benchmarks.lower] * 2, "Lower benchmark", Tone.ACCENT, "dashed"))
        layers.append(Line(ends, [own.benchmarks.upper] * 2, "Upper benchmark", Tone.THIRD, "dashdot"))
    layers.append(Line(own.years, own.means, "Generational mean"))
    for zone, (tone, symbol) in _MARKS.items():
        years = [year for year, verdict in own.verdicts.items() if verdict.status == zone]
        # A year that was rated by its trends alone may have no mean of its own.
        heights = [own.at(own.means, year) or 0 for year in years]
        layers.append(Points(years, heights, f"{zone.title()} status", tone, symbol=symbol, years=years))
    text = caption("Spawners with their generational mean and rapid status", own.name, period(own.cells))
    if own.benchmarks:
        shown = fish if own.benchmarks.source in ("typed", "table") else about
        text += f". The benchmarks are {shown(own.benchmarks.lower)} and {shown(own.benchmarks.upper)}"
    return Figure("Status", text, year_axis(), Axis("Spawners (fish)"), layers)


def _trend_figures(own: Assessment) -> dict[str, Figure]:
    figures = {}
    for name, metric, benchmarks, words in (
        ("Long-term trend", own.long_trend, LONG_TREND_BENCHMARKS, "Generational mean as a share of the average"),
        ("Short-term trend", own.short_trend[0], SHORT_TREND_BENCHMARKS, "Change over three generations"),
    ):
        if years := [year for year, value in zip(own.years, metric, strict=True) if not np.isnan(value)]:
            layers: list[Layer] = [
                Rule("y", benchmarks[0], "Lower benchmark", Tone.ACCENT),
                Rule("y", benchmarks[1], "Upper benchmark", Tone.THIRD),
                Line(own.years, metric, name, Tone.MAIN),
                Points(years, metric[~np.isnan(metric)], name, years=years),
            ]
            text = caption(f"{name} in spawners", own.name, period(years))
            figures[slug(name)] = Figure(name, text, year_axis(), Axis(words, Unit.PERCENT), layers)
    return figures
