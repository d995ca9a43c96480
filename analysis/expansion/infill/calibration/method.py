"""Years with no count, filled from an index of the same fish by the ratio of sums (Cochran 1977, chapter 6).

    count = R × index + e,   Var(e) = σ² × index,   R = Σ count / Σ index over the years that have both

A fill at index x has the variance σ² (x + x² / Σ index).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Figure, Layer, Line, Points
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, choose
from analysis.core.origins import estimated
from analysis.core.result import Headline, Message, Quantity, Result, warning
from analysis.core.settings import setting
from analysis.core.table import Cell, Table
from analysis.core.units import Unit, show
from analysis.core.words import caption, counted, listed, period, slug, spans, unused
from analysis.expansion.estimates import counts_figure, counts_table, known_counts
from analysis.numerics.arrays import Array
from analysis.salmon.citations import COCHRAN_1977
from analysis.salmon.kinds import COUNTS
from analysis.uncertainty.chain import Chain, Factors, place
from analysis.uncertainty.errors import Loadings

LEAST_PAIRS = 4
_POOR_ERROR = 0.5


@dataclass(frozen=True)
class CalibrationSettings:
    site: str = setting(
        "", "Count", fields.Name("counts", "site"), "The weir, tower or sonar.", blank="all, longest first"
    )
    index: str = setting(
        "", "Index", fields.Name("indices", "site"), "The survey that fills the other years.", blank="all, best first"
    )


@dataclass(frozen=True)
class Ratio:
    """One index against the counts, over the years that have both."""

    name: str
    cells: dict[int, Cell]
    years: list[int]
    index: Array
    count: Array

    @property
    def ratio(self) -> float:
        return float(self.count.sum() / self.index.sum())

    @property
    def variance(self) -> float:
        return float(((self.count - self.ratio * self.index) ** 2 / self.index).sum() / (len(self.years) - 1))

    @property
    def left_out_error(self) -> float:
        """The mean percent error in predicting each counted year from the others."""
        predicted = self.index * (self.count.sum() - self.count) / (self.index.sum() - self.index)
        return float(np.mean(np.abs(predicted / self.count - 1)))

    def se(self, index: float) -> float:
        return float(np.sqrt(self.variance * (index + index**2 / self.index.sum())))


def joined_counts(counts: Table) -> dict[int, Cell]:
    """Several ways of counting one river as one series. A year that has two takes the longer series' count."""
    series = [known_counts(counts.where("site", site)) for site in dict.fromkeys(counts["site"])]
    return {year: cell for own in sorted(series, key=len) for year, cell in own.items()}


def calibrations(tables: Tables, settings: CalibrationSettings) -> tuple[Table, list[Ratio], list[Message]]:
    """The counts, and each index that can be scaled to them, best first."""
    counts, indices = tables["counts"], tables.get("indices")
    if settings.index:
        indices = choose(indices or counts, "site", settings.index, "index")[1]
        if "indices" not in tables:
            counts = counts.take(row.index for row in counts if row["site"] != settings.index)
    if settings.site:
        counts = choose(counts, "site", settings.site, "count")[1]
    known, ratios, messages = joined_counts(counts), [], []
    if not known:
        raise FishwheelError(f"{counts.title or 'The table'} has no counts.")
    for name in dict.fromkeys(indices["site"]) if indices else ():
        assert indices
        cells = known_counts(indices.where("site", name))
        # A value that was itself filled would only confirm the rule that made it.
        counted_in = {year for year, cell in known.items() if cell.value and not cell.marks}
        years = sorted(year for year, cell in cells.items() if cell.value and year in counted_in)
        if len(years) < LEAST_PAIRS:
            text = f"{name or 'The index'} shares {counted(len(years), 'year')} with the counts, and was not used."
            messages.append(warning(text, f"A ratio needs {LEAST_PAIRS}."))
            continue
        if unseen := [year for year, cell in cells.items() if not cell.value and year in counted_in]:
            text = f"{name or 'The index'} saw no fish in {spans(unseen)}, although some were counted."
            messages.append(warning(f"{text} Those years are left out of its ratio, which may make it too low."))
        pairs = np.array([(cells[year].value, known[year].value) for year in years])
        ratios.append(Ratio(name or "Index", cells, years, *pairs.T))
    return counts, sorted(ratios, key=lambda ratio: ratio.left_out_error), messages


def calibrate(tables: Tables, settings: CalibrationSettings, context: Context) -> Result:
    counts, ratios, messages = calibrations(tables, settings)
    sites = counts.distinct("site")
    site = context.stock or (sites[0] if len(sites) == 1 else "Escapement")
    rows: dict[int, dict[str, Any]] = {
        year: {"year": year, "count": cell, "se": cell.table["se"][cell.row]}
        for year, cell in joined_counts(counts).items()
    }
    if twice := [year for year in rows if sum(n is not None for n in counts.where("year", year)["count"]) > 1]:
        text = f"{listed(sites)} overlap in {spans(twice)}, where the longer series was used. They were not added."
        messages.append(warning(text))
    summary, figures = list[dict[str, Any]](), dict[str, Figure]()
    for own in ratios:
        filled = sorted(set(own.cells) - set(rows))
        rule, working = f"Not counted: {own.name} × {own.ratio:.3f}.", f"The ratio of sums over {spans(own.years)}."
        for year in filled:
            index = own.cells[year]
            fill = estimated(own.ratio * index.value, rule, working, [index])
            rows[year] = {"year": year, "count": fill, "se": own.se(index.value)}
        if filled and own.left_out_error > _POOR_ERROR:
            text = f"Left out in turn, counted years are missed by {own.left_out_error:.0%} on average."
            messages.append(warning(f"{text} Expect as much of {spans(filled)}, filled from {own.name}."))
        if zeros := [year for year in filled if not own.cells[year].value]:
            messages.append(warning(f"{own.name} saw no fish in {spans(zeros)}, so the fill is 0 with no error."))
        fit = {"years": len(own.years), "ratio": own.ratio, "loo_error": own.left_out_error}
        summary.append({"index": own.name, **fit, "filled": len(filled)})
        figures[unused(f"ratio-{slug(own.name)}", figures)] = _scatter(own, site, filled)
    estimates = counts_table(
        site, (rows[year] for year in sorted(rows)), "Count", caption("Counted and filled years", site, period(rows))
    )
    fills, best = sum(row["filled"] for row in summary), next(iter(ratios), None)
    headlines = [Headline("Counted", counted(len(rows) - fills, "year")), Headline("Filled", counted(fills, "year"))]
    if best:
        headlines += [
            Headline("Fish for each one in the index", show(best.ratio, Unit.RATIO), best.name),
            Headline("Leave-one-out error", show(best.left_out_error, Unit.PERCENT), counted(len(best.years), "year")),
        ]
    columns = [
        Column("index", "Index", Unit.TEXT),
        Column("years", "Years with both", Unit.WHOLE),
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
            Quantity("loo_error", "Its leave-one-out error", best.left_out_error if best else None, Unit.PERCENT),
        ],
        {
            "estimates": estimates,
            "ratios": Table.build(columns, summary, title="Ratios", caption=text),
        },
        {"estimates": counts_figure(estimates, estimates.caption, ("Counted", "Filled")), **figures},
        messages,
    )


def _scatter(own: Ratio, site: str, filled: list[int]) -> Figure:
    reach = np.array([0, max(cell.value for cell in own.cells.values())])
    alone = np.array([own.cells[year].value for year in filled])
    layers: list[Layer] = [
        Line(reach, own.ratio * reach, "Ratio of sums"),
        Points(own.index, own.count, "Counted", years=own.years),
        Points(alone, own.ratio * alone, "Filled", hollow=True, years=filled),
    ]
    text = caption(f"The count against the index {own.name}", site, period(own.years))
    return Figure(own.name, text, Axis("Index (fish)"), Axis("Count (fish)"), layers, group="Ratio")


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """The ratio's scatter already holds the error of the index, so only the counts behind it are redrawn."""
    found, (counts, ratios, _) = chain.input(recipe, "counts"), calibrations(recipe.read, recipe.settings)
    known, rows = joined_counts(counts), {row["year"]: row for row in table if row["count"]}
    passed = {place(rows.pop(year), "count"): chain.at(found, cell) for year, cell in known.items() if year in rows}
    for own in ratios:
        scale, sd = chain.mean_factor(found, [known[year] for year in own.years]), own.variance**0.5 / own.ratio
        loadings: Loadings = {
            place(rows.pop(year), "count"): {year: sd / cell.value**0.5, "ratio": sd / own.index.sum() ** 0.5}
            for year, cell in own.cells.items()
            if year in rows
        }
        source = chain.errors.source(f"Years filled from {own.name}", "The ratio's prediction error", fill=True)
        factors = chain.errors.loaded(source, loadings, len(own.years) - 1)
        passed |= {at: scale * factor for at, factor in factors.items()}
    return passed


METHOD = Method(
    "index-calibration",
    "Fill years from an index",
    "One series from a river's counts, with the uncounted years scaled up from its aerial or foot surveys.",
    Stage.EXPANSION,
    calibrate,
    CalibrationSettings,
    (
        Input("counts", "Counts", (COUNTS,), many=True),
        Input("indices", "Indices", (COUNTS,), optional=True, many=True, automatic=False),
    ),
    {"estimates": COUNTS},
    subject="site",
    question="What was the escapement in years with an index and no count?",
    account="The counts of the river were joined into one series. Where an index was given, each uncounted year was "
    "its index multiplied by the ratio of the summed counts to the summed index in the years that had both.",
    citations=(COCHRAN_1977,),
    error_rule=redraw,
)
