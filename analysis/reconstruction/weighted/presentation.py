"""The tables, figures and headlines of a weighted least-squares fit."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from analysis.core.columns import Column
from analysis.core.figure import Axis, Bars, Figure, Layer, Line, Points, Tone, observed_and_filled_bars, year_axis
from analysis.core.origins import Traced, calculated, estimated
from analysis.core.result import Headline, Quantity, Result
from analysis.core.table import Table
from analysis.core.units import MISSING, Unit, fish, fish_range, show
from analysis.core.words import caption, period, slug, unused
from analysis.numerics.arrays import Array
from analysis.reconstruction.run_summary import (
    HARVEST_RATE,
    RUN_LIMITS,
    exploitation_figure,
    mean_of,
    run_figure,
    series_figure,
    years_with,
)
from analysis.reconstruction.weighted.bootstrap import Draws
from analysis.reconstruction.weighted.hatchery import Broods, Returns
from analysis.reconstruction.weighted.model import Model
from analysis.reconstruction.weighted.settings import TERMS
from analysis.salmon.columns import BROOD_YEAR, LIMITS, YEAR
from analysis.salmon.kinds import EXPANSIONS, MOST_CV, RELEASES, RUNS
from analysis.salmon.minima import short_like

_PARAMETERS = {"Factor": "Expansion factor", "q": "Catchability", "Scale": "Test fishery scale"}


def present(
    model: Model, best: Array, returns: Returns, draws: Draws | None, terminal: Table, wild: Table, stock: str
) -> Result:
    parameters = _parameter_table(model, best, draws, stock)
    tables = {
        "terminal": terminal,
        "runs": wild,
        "parameters": parameters,
        "terms": _term_table(model, best, stock),
        "expansions": _expansion_table(model, best),
    }
    quantities = [Quantity("objective", "Weighted sum of squares", model.squares(best).sum(), Unit.COEFFICIENT)]
    for row in parameters:
        name = unused(slug(row["parameter"].replace("–", " ")).replace("-", "_"), [q.name for q in quantities], "_")
        quantities.append(Quantity(name, _in_full(row["parameter"]), row["estimate"], Unit.COEFFICIENT))
    quantities += [
        Quantity("mean_escapement", "Mean escapement", mean_of(wild, "escapement")),
        Quantity("mean_harvest_rate", "Mean harvest rate", mean_of(wild, "exploitation"), Unit.PERCENT),
    ]
    if returns.broods:
        tables["hatchery"] = _brood_table(returns.broods, stock)
        quantities.append(Quantity("hatchery_survival", "Hatchery survival", returns.broods.survival, Unit.COEFFICIENT))
    last = [row for row in terminal if row["run"] is not None][-1]
    headlines = [
        Headline(
            f"{last['year']} run", fish(last["run"]), f"95% interval {fish_range(last['run_lower'], last['run_upper'])}"
        )
    ]
    for row in list(parameters)[: min(len(model.series.areas), 3)]:
        reach = "–".join(show(row[name], Unit.RATIO) for name in ("lower", "upper")) if row["lower"] else MISSING
        headlines.append(
            Headline(
                _in_full(row["parameter"]),
                show(row["estimate"], Unit.RATIO),
                "fixed" if row["fixed"] else f"95% interval {reach}",
            )
        )
    figures = _figures(model, best, terminal, wild, stock)
    return Result(headlines, quantities, tables, figures, [])


def run_tables(model: Model, best: Array, hatchery: Returns, draws: Draws | None, stock: str) -> tuple[Table, Table]:
    """The terminal run with its parts, and the wild run for later steps."""
    series, (by_indices, rate) = model.series, model.sources(best)
    runs, by_catch = model.runs(by_indices, rate), model.by_catch(rate)
    limits = np.percentile(draws.runs, [2.5, 97.5], axis=0) if draws else np.full((2, len(runs)), np.nan)
    terminal, wild = [], list[dict[str, Any]]()
    for at, year in enumerate(series.years):
        run, sources = runs[at], series.sources[year]
        harvest = series.catch[at] + series.other_harvest[at] - hatchery.commercial[at] - hatchery.other[at]
        left = run - model.removed[at]
        traced = partial(_traced, model, at)
        working = (
            f"By the indices {fish(by_indices[at] if model.surveyed[at] else None)}; "
            f"by catch and effort {fish(by_catch[at] if model.fished[at] else None)}."
        )
        terminal.append(
            {
                "year": year,
                "by_indices": by_indices[at],
                "by_catch": by_catch[at],
                "run": traced(run, working) if left >= 0 else None,
                **dict(zip(("run_lower", "run_upper"), limits[:, at] if left >= 0 else (None, None), strict=True)),
                "commercial": series.catch[at],
                "other": series.other_harvest[at],
                "hatchery_run": hatchery.total[at],
                "rack": hatchery.rack[at],
            }
        )
        wild.append({"year": year})
        if left >= 0 and harvest >= 0:
            wild[-1] |= {
                "escapement": traced(left, f"Run {fish(run)} less harvest and rack {fish(model.removed[at])}."),
                "harvest": calculated(harvest, "All harvest, less the hatchery fish in it.", sources),
                "run": traced(left + harvest, "Wild escapement plus wild harvest."),
                "escapement_cv": min(draws.runs[:, at].std() / left, MOST_CV) if draws and left else None,
                "exploitation": harvest / (left + harvest or np.nan),
            }
    years = period(series.years)
    columns = [
        YEAR,
        Column("by_indices", "Run from indices"),
        Column("by_catch", "Run from catch and effort"),
        RUNS["run"].titled("Terminal run: Estimate"),
        *(limit.titled(limit.label.replace("Total", "Terminal")) for limit in RUN_LIMITS),
        Column("commercial", "Commercial harvest"),
        Column("other", "Other harvest"),
    ]
    if hatchery.total.any():
        columns += [Column("hatchery_run", "Hatchery run"), Column("rack", "Hatchery rack return")]
    text = caption("Estimated terminal run with its 95% bootstrap interval", stock, years)
    wild_columns = [
        *RUNS.pick("year", "escapement", "escapement_cv", "harvest", "run"),
        HARVEST_RATE,
    ]
    return (
        Table.build(columns, terminal, title="Terminal runs", caption=text, summarised=True),
        Table.build(
            wild_columns,
            wild,
            RUNS,
            title="Wild runs",
            caption=caption("Estimated escapement, harvest and total run of wild fish", stock, years),
            summarised=True,
        ),
    )


def _traced(model: Model, at: int, value: float, working: str) -> Traced:
    sources = model.series.sources[model.series.years[at]]
    if model.surveyed[at] or model.series.tagged[at] > 0:
        return short_like(calculated(value, working, sources), sources)
    return estimated(value, "Not surveyed: the run is from catch and effort alone.", working, sources)


def parameter_names(model: Model) -> list[str]:
    return [
        *(f"Factor, {area}" for area in model.series.areas),
        *(f"q, {period(years)}" for years in model.periods),
        *(f"Scale, {gauge.site}" for gauge in model.series.gauges if gauge.harvest is not None),
    ]


def _in_full(parameter: str) -> str:
    kind, _, subject = parameter.partition(", ")
    return f"{_PARAMETERS[kind]}, {subject}"


def _parameter_table(model: Model, best: Array, draws: Draws | None, stock: str) -> Table:
    limits = np.percentile(draws.parameters, [2.5, 97.5], axis=0) if draws else np.nan
    columns = [
        Column("parameter", "Parameter", Unit.TEXT),
        *(replace(column, unit=Unit.COEFFICIENT) for column in (Column("estimate", "Estimate"), *LIMITS)),
        Column("fixed", "Fixed", Unit.TEXT),
    ]
    fixed = [None if free else "yes" for free in model.free]
    entries: list[Any] = [
        parameter_names(model),
        model.parameters(best),
        *np.where([model.free] * 2, limits, np.nan),
        fixed,
    ]
    text = caption("Estimated expansion factors and catchability (q)", stock, period(model.series.years))
    return Table.from_columns(columns, entries, title="Parameters", caption=text)


def _term_table(model: Model, best: Array, stock: str) -> Table:
    terms, squares = model.terms(best), model.squares(best)
    parts = np.split(squares, np.cumsum([len(term.years) for term in terms])[:-1])
    columns = [
        Column("term", "Term", Unit.TEXT),
        Column("years", "Years", Unit.WHOLE),
        Column("weight", "Weight per year", Unit.FACTOR),
        Column("share", "Share of the sum of squares", Unit.PERCENT),
    ]
    rows = (
        {
            "term": term.site or TERMS[term.name],
            "years": len(own),
            "weight": model.weight[term.name],
            "share": own.sum() / (squares.sum() or np.nan),
        }
        for term, own in zip(terms, parts, strict=True)
        if len(own)
    )
    text = caption("Components of the run reconstruction's weighted sum of squares", stock, period(model.series.years))
    return Table.build(columns, rows, title="Sum of squares", caption=text)


def _expansion_table(model: Model, best: Array) -> Table:
    series = model.series
    factors = model.parameters(best)[: len(series.areas)]
    shares = model.area_shares(factors)
    rows = (
        {
            "year": year,
            "site": area,
            "index": calculated(index, "The sum of its sites.", *[series.index_cells[area, year]] * 2),
            "factor": factor,
            "share": min(share, 1),
        }
        for area, indices, factor, share in zip(series.areas, series.indices, factors, shares, strict=True)
        for year, index in zip(series.years, indices, strict=True)
    )
    return Table.build(EXPANSIONS.columns, rows, EXPANSIONS)


def _brood_table(broods: Broods, stock: str) -> Table:
    rule, rows = "Not observed: projected from survival and maturity.", []
    for (year, released), returns, seen in zip(broods.released.items(), broods.fish, broods.seen, strict=True):
        row = {"brood_year": year, "released": released, "total": returns.sum(), "survival": returns.sum() / released}
        for age, number, known in zip(broods.ages, returns, seen, strict=True):
            row[f"age_{age}"] = number if known else estimated(number, rule, "", ())
        rows.append(row)
    ages = (Column(f"age_{age}", f"Age {age}") for age in broods.ages)
    columns = [
        BROOD_YEAR,
        RELEASES["released"],
        *ages,
        Column("total", "Total"),
        Column("survival", "Survival", Unit.COEFFICIENT),
    ]
    return Table.build(
        columns,
        rows,
        title="Hatchery broods",
        caption=caption("Hatchery releases and returns by age", stock, f"brood years {period(broods.released)}"),
    )


def _figures(model: Model, best: Array, terminal: Table, wild: Table, stock: str) -> dict[str, Figure]:
    years, measured = np.array(model.series.years), model.series.tagged > 0
    tagged = Points(
        years[measured], model.series.tagged[measured], "Independent estimate", Tone.ACCENT, symbol="diamond"
    )
    text = caption("Escapement and harvest of wild fish", stock, period(years_with(wild, "escapement")))
    found = {
        "run": series_figure(terminal, "run", stock, tagged),
        "wild": replace(run_figure(wild, stock), title="Wild run", caption=text),
        "exploitation": replace(exploitation_figure(wild, stock), title="Harvest rate"),
    }
    if "rack" in terminal.values:
        rack, run = terminal.numbers("rack"), terminal.numbers("hatchery_run")
        own = run > 0
        layers: list[Layer] = [
            *observed_and_filled_bars(
                years[own],
                rack[own],
                np.isnan(model.series.rack)[own],
                ("Hatchery rack return", "Projected rack return"),
            ),
            Bars(years[own], (run - rack)[own], "Harvest", Tone.ACCENT, base=rack[own]),
        ]
        found["hatchery"] = Figure(
            "Hatchery",
            caption("Hatchery run", stock, period(years[own].tolist())),
            year_axis(),
            Axis("Number of fish"),
            layers,
        )
    for term in model.terms(best):
        if term.name != "index" and len(term.years):
            name, ends = term.site or TERMS[term.name], [0, max(term.observed.max(), term.fitted.max())]
            layers = [
                Line(ends, ends, "1:1 line", dash="dotted"),
                Points(term.observed, term.fitted, "Year", years=years[term.years].tolist()),
            ]
            axes = Axis("Observed (fish)"), Axis("Fitted (fish)")
            found[unused(slug(name), found)] = Figure(
                name,
                caption(
                    f"Fitted against observed values for the {term.name.replace('-', ' ')} data",
                    term.site or stock,
                    period(years[term.years].tolist()),
                ),
                *axes,
                layers,
                group="Fit",
            )
    return found


def comparison_figure(beside: Table) -> Figure:
    ends = [0, max(*beside["earlier"], *beside["run"])]
    layers: list[Layer] = [
        Line(ends, ends, "1:1 line", dash="dotted"),
        Points(beside["earlier"], beside["run"], "Year", years=beside["year"]),
    ]
    x, y = (Axis(f"{beside.column(name).label} (fish)") for name in ("earlier", "run"))
    return Figure("Comparison", beside.caption, x, y, layers)
