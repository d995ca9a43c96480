"""Gaps in a harvest series, filled from chosen years (Clark 2001, step 5) or from neighbouring ones."""

import statistics
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.columns import Column
from analysis.core.errors import FishwheelError
from analysis.core.figure import Axis, Figure, observed_and_filled_bars, year_axis
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, choose, require_known
from analysis.core.origins import Traced, estimated
from analysis.core.result import Headline, Quantity, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Cell, Row, Table
from analysis.core.units import Unit
from analysis.core.words import caption, counted, period, slug, spans, unused
from analysis.salmon.citations import CLARK_2001, EGGERS_CLARK_2006
from analysis.salmon.columns import YEAR
from analysis.salmon.kinds import HARVEST
from analysis.uncertainty.chain import Chain, Factors, place, reported_cv
from analysis.uncertainty.errors import Loadings

Series = tuple[str | None, str | None]
"""A fishery and the stock it takes, if only one."""


@dataclass(frozen=True)
class HarvestInfillSettings:
    fishery: str = setting(
        "", "Fishery", fields.Name("harvest", "fishery"), "The fishery whose gaps are filled.", blank="all"
    )
    basis: tuple[tuple[tuple[int, ...], tuple[int, ...]], ...] = setting(
        (),
        "Fill from chosen years",
        fields.Rows({"Gap": fields.Wholes(), "Mean of": fields.Wholes()}),
        "Each gap takes the mean of the years beside it in this list. A reported catch is never replaced.",
        blank="none",
    )
    other_gaps: str = setting(
        "neighbours",
        "Other gaps",
        fields.Choice({"neighbours": "Mean of neighbouring years", "leave": "Leave blank"}),
        "A one-year gap takes its two neighbours, a longer one two on each side, and an end the two nearest.",
    )
    under_reported: tuple[tuple[str, tuple[int, ...]], ...] = setting(
        (),
        "Under-reported years",
        fields.Rows({"Fishery": fields.Name("harvest", "fishery"), "Years": fields.Wholes()}),
        "Their catches are first scaled up, by the mean of the fishery's other years over the mean of these.",
        blank="none",
    )
    correction: float | None = setting(
        None,
        "Scale them by",
        fields.Number(1, 1000),
        "A factor to use instead.",
        blank="the ratio of means",
        advanced=True,
    )


def fill(tables: Tables, settings: HarvestInfillSettings, context: Context) -> Result:
    harvest, corrections = _corrected(tables["harvest"], settings)
    chosen = choose(harvest, "fishery", settings.fishery, "fishery")[1] if settings.fishery else harvest
    basis = _basis_by_year(settings)
    rows: dict[tuple[Series, int], dict[str, Any]] = {
        ((row["fishery"], row["stock"]), row["year"]): row.cells() for row in harvest
    }
    messages, fills = (
        [
            note(f"{name} was scaled up {factor:.4g} times in its under-reported years.")
            for name, factor in corrections.items()
        ],
        0,
    )
    automatic = []
    for series in dict.fromkeys((row["fishery"], row["stock"]) for row in chosen):
        own = {year: row["harvest"] for (owner, year), row in rows.items() if owner == series}
        known = {year: cell for year, cell in own.items() if cell.value is not None}
        gaps = sorted({*range(min(own), max(own) + 1), *basis} - set(known))
        filled = []
        for year in gaps:
            years = basis.get(year) or (neighbours(year, list(known)) if settings.other_gaps != "leave" else [])
            if years:
                entry = _mean_of(list(years), known, year, _name(series), year in basis)
                keys = {
                    "year": year,
                    "fishery": series[0],
                    "stock": series[1],
                    "group": rows[series, min(own)].get("group"),
                }
                spread = [cell.value for cell in known.values()]
                # What a mean of k other years misses by, if years vary independently.
                se = statistics.stdev(spread) * (1 + 1 / len(years)) ** 0.5 if len(spread) > 2 else None
                rows[series, year] = {**keys, "harvest": entry, "se": se}
                filled.append(year)
        fills += len(filled)
        if unchosen := [year for year in filled if year not in basis]:
            automatic.append(f"{_name(series)} in {spans(unchosen)}")
        if left := set(gaps) - set(filled):
            messages.append(warning(f"{_name(series)} is still blank in {spans(left)}."))
        if kept := set(basis) & set(known):
            messages.append(note(f"{_name(series)} was reported in {spans(kept)}, so it was kept."))

    if automatic:
        text = f"Unknown, and filled from neighbouring years: {'; '.join(automatic[:2])}"
        more = f"; and {len(automatic) - 2} more" * (len(automatic) > 2)
        messages.append(warning(f"{text}{more}.", "Where there was no fishery, enter 0 instead."))
    columns = [column for column in HARVEST.columns if column.name in ("se", *harvest.values)]
    complete = Table.build(columns, rows.values(), HARVEST).in_key_order()
    by_year = _by_year(complete)
    blanks = complete["harvest"].count(None)
    return Result(
        headlines=[
            Headline("Filled", counted(fills, "value"), settings.fishery or "all fisheries"),
            Headline("Still blank", counted(blanks, "value"), "in all fisheries"),
        ],
        quantities=[
            Quantity("filled", "Values filled", fills, Unit.WHOLE),
            Quantity("correction", "Under-reporting factor", next(iter(corrections.values()), None), Unit.FACTOR),
            Quantity("blank", "Values still blank", blanks, Unit.WHOLE),
        ],
        tables={"harvest": complete, "by_year": by_year},
        figures=_figures(by_year, {_name((row["fishery"], row["stock"])) for row in chosen}),
        messages=messages,
    )


def _corrected(harvest: Table, settings: HarvestInfillSettings) -> tuple[Table, dict[str, float]]:
    require_known(dict(settings.under_reported), harvest.distinct("fishery"), "“Under-reported years”")
    rows: list[dict[str, Any]] = [row.cells() for row in harvest]
    factors = {}
    for fishery, stock in dict.fromkeys(zip(harvest["fishery"], harvest["stock"], strict=True)):
        years = dict(settings.under_reported).get(fishery, ())
        reported = [r for r in harvest if (r["fishery"], r["stock"]) == (fishery, stock) and r["harvest"] is not None]
        if not any(row["year"] in years for row in reported):
            continue
        low, rest = ([row for row in reported if (row["year"] in years) == within] for within in (True, False))
        if not settings.correction and not (rest and any(row["harvest"] for row in low)):
            raise FishwheelError(f"Correcting {fishery} needs catches both in {spans(years)} and in other years.")
        means = (statistics.fmean(row["harvest"] for row in part) for part in (rest, low))
        factor = factors[_name((fishery, stock))] = settings.correction or next(means) / next(means)
        if factor < 1:
            raise FishwheelError(f"{fishery} is not lower in {spans(years)} than in its other years. Check the years.")
        for row in low:
            cell, rule = (
                row.cell("harvest"),
                f"{_name((fishery, None))} was under-reported, and was multiplied by {factor:.4g}.",
            )
            rows[row.index] |= {
                "harvest": estimated(cell.value * factor, rule, f"{cell.text} × {factor:.4f}.", [cell]),
                "se": None,
            }
    return (Table.build(harvest.columns, rows, HARVEST) if factors else harvest), factors


def neighbours(year: int, known: list[int]) -> list[int]:
    """The reported years that stand in for a gap (Eggers and Clark 2006)."""
    before, after = [y for y in known if y < year], [y for y in known if y > year]
    if year - 1 in before and year + 1 in after:
        return [year - 1, year + 1]
    return before[-2:] + after[:2]


def _basis_by_year(settings: HarvestInfillSettings) -> dict[int, tuple[int, ...]]:
    basis: dict[int, tuple[int, ...]] = {}
    for gap, years in settings.basis:
        if twice := set(gap) & set(basis):
            raise FishwheelError(f"“Fill from chosen years” lists {spans(twice)} as a gap twice.")
        basis |= dict.fromkeys(gap, years)
    return basis


def _mean_of(years: list[int], known: dict[int, Cell], gap: int, name: str, chosen: bool) -> Traced:
    if missing := set(years) - set(known):
        raise FishwheelError(f"{name} of {gap} cannot be filled from {spans(missing)}: no catch is reported then.")
    cells = [known[year] for year in years]
    working = f"The mean of {spans(years)}: ({' + '.join(cell.text for cell in cells)}) ÷ {len(cells)}."
    basis = spans(years) if chosen else "the nearest reported years"
    rule = f"{name if chosen else 'Harvest'} not reported: the mean of {basis} was used."
    return estimated(statistics.fmean(cell.value for cell in cells), rule, working, cells)


def _name(series: Series) -> str:
    fishery, stock = series
    name = f"{fishery[0].upper()}{fishery[1:]} harvest" if fishery else "Harvest"
    return f"{name} of {stock}" if stock else name


def _by_year(harvest: Table) -> Table:
    columns: dict[Series, Column] = {}
    rows: dict[int, dict[str, Any]] = {year: {"year": year} for year in harvest.years}
    for row in harvest:
        series = row["fishery"], row["stock"]
        if series not in columns:
            name = unused(slug(_name(series)).replace("-", "_"), [c.name for c in columns.values()], "_")
            columns[series] = Column(name, _name(series))
        rows[row["year"]][columns[series].name] = row.cell("harvest")
    return Table.build(
        [YEAR, *columns.values()],
        rows.values(),
        title="Harvest by year",
        caption=caption("Reported and filled harvest by fishery", period(rows)),
        summarised=True,
    )


def _figures(by_year: Table, names: set[str]) -> dict[str, Figure]:
    figures = {}
    for column in by_year.columns:
        if column.label in names and not np.isnan(by_year.numbers(column.name)).all():
            filled = (bool(row.cell(column.name).marks) for row in by_year)
            figures[column.name] = Figure(
                column.label,
                caption(column.label, period(by_year.years)),
                year_axis(),
                Axis("Harvest (fish)"),
                observed_and_filled_bars(by_year["year"], by_year[column.name], filled, ("Reported", "Filled")),
                group="By fishery" * (len(names) > 3),
            )
    return figures


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    """Gaps that are filled from the same years share the error in their mean."""
    found, errors = chain.input(recipe, "harvest"), chain.errors
    reported = {place(row, "harvest"): row["harvest"] for row in recipe.read["harvest"] if row["harvest"] is not None}
    for row in (row for row in table if row["harvest"] != reported.get(place(row, "harvest"), row["harvest"])):
        scaled = errors.factor(errors.source("Under-reporting factor", ""), row["fishery"], None)
        found[place(row, "harvest")] = chain.at(found, row.cell("harvest")) * scaled
    source = errors.source("Filled harvest", "Scatter of the reported years", fill=True)
    loadings: Loadings = {}
    for row in (row for row in table if row["harvest"] and place(row, "harvest") not in reported):
        basis, at = row.cell("harvest").parents, place(row, "harvest")
        found[at] = chain.mean_factor(found, basis)
        if (cv := reported_cv(row, "harvest")) is None:
            found[at] = found[at] * errors.factor(source, at, None)
        else:
            each = cv / (1 + 1 / len(basis)) ** 0.5
            loadings[at] = {at: each, **{place(Row(c.table, c.row), c.name): each / len(basis) for c in basis}}
    return chain.with_errors(found, source, loadings)


METHOD = Method(
    "harvest-infill",
    "Fill harvest gaps",
    "Unreported catches filled with the mean of chosen or neighbouring years.",
    Stage.RECONSTRUCTION,
    fill,
    HarvestInfillSettings,
    (Input("harvest", "Harvest", (HARVEST,), many=True),),
    {"harvest": HARVEST},
    question="What was caught in the years with no report?",
    account="Unreported catches were filled with the mean of other years in the same fishery.",
    citations=(CLARK_2001, EGGERS_CLARK_2006),
    error_rule=redraw,
)
