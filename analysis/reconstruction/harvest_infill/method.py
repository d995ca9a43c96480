"""Filling the gaps in a harvest series, as an analysis."""

from dataclasses import dataclass
from typing import Any

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.messages import note, warning
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, choose, require_known
from analysis.core.result import Result
from analysis.core.settings import setting
from analysis.core.table import Cell, Row, Table
from analysis.core.words import in_a_sentence, in_words, period, spans
from analysis.reconstruction.harvest_infill.model import fill_gap, neighbours, split_cv, under_reporting_factor
from analysis.reconstruction.harvest_infill.presentation import (
    Series,
    present,
    series_name,
    traced_correction,
    traced_fill,
)
from analysis.reconstruction.harvest_infill.telling import tell
from analysis.salmon.kinds import HARVEST
from analysis.uncertainty.chain import Chain, Factors, place, reported_cv
from analysis.uncertainty.errors import Loadings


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
        fields.Choice({"neighbours": "Mean of neighboring years", "leave": "Leave blank"}),
        "A one-year gap uses the year on each side, a longer gap two on each side, and an end the nearest two.",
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
        "Under-reporting factor",
        fields.Number(1, 1000),
        "Multiplies the under-reported catches, in place of the ratio of means.",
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
    messages = [
        note(f"{name} was multiplied by {factor:.4g} in its under-reported years.")
        for name, factor in corrections.items()
    ]
    fills, automatic = 0, {}
    chosen_series = list(dict.fromkeys(zip(chosen["fishery"], chosen["stock"], strict=True)))
    for series in chosen_series:
        own = {year: row["harvest"] for (owner, year), row in rows.items() if owner == series}
        known = {year: cell for year, cell in own.items() if cell.value is not None}
        gaps = sorted({*range(min(own), max(own) + 1), *basis} - set(known))
        keys = {"fishery": series[0], "stock": series[1], "group": rows[series, min(own)].get("group")}
        filled = []
        for year in gaps:
            years = basis.get(year) or (neighbours(year, list(known)) if settings.other_gaps != "leave" else [])
            if years:
                rows[series, year] = keys | _filled(year, list(years), known, series_name(series), year in basis)
                filled.append(year)
        fills += len(filled)
        if unchosen := [year for year in filled if year not in basis]:
            automatic[series] = unchosen
        if left := set(gaps) - set(filled):
            messages.append(warning(f"{series_name(series)} is still blank in {spans(left)}.", local=True))
        if beyond := set(harvest.years) - {*own, *gaps}:
            messages.append(
                note(
                    f"{series_name(series)} has no rows for {spans(beyond)}, which stay unknown.",
                    "Add blank rows to fill them, or enter 0.",
                )
            )
        if kept := set(basis) & set(known):
            messages.append(note(f"{series_name(series)} was reported in {spans(kept)}, so it was kept."))

    if automatic:
        guessed = set[int]().union(*automatic.values())
        which = "; ".join(f"{in_a_sentence(series_name(own))} in {spans(years)}" for own, years in automatic.items())
        if len(automatic) > 2:
            which = f"{in_words(len(automatic))} fisheries, in some years of {period(guessed)}"
        text = f"Unknown harvests ({which}) were estimated from neighboring years."
        messages.append(warning(text, "Where there was no fishery, enter 0 instead.", years=tuple(sorted(guessed))))
    columns = [column for column in HARVEST.columns if column.name in ("se", *harvest.values)]
    complete = Table.build(columns, rows.values(), HARVEST).in_key_order()
    return present(complete, chosen_series, settings.fishery, fills, corrections, messages)


def _filled(gap: int, years: list[int], known: dict[int, Cell], name: str, chosen: bool) -> dict[str, Any]:
    if missing := set(years) - set(known):
        raise FishwheelError(f"{name} of {gap} cannot be filled from {spans(missing)}: no catch is reported then.")
    fish, se = fill_gap([known[year].value for year in years], [cell.value for cell in known.values()])
    return {"year": gap, "harvest": traced_fill(fish, [(year, known[year]) for year in years], name, chosen), "se": se}


def _corrected(harvest: Table, settings: HarvestInfillSettings) -> tuple[Table, dict[str, float]]:
    require_known(dict(settings.under_reported), harvest.distinct("fishery"), "“Under-reported years”")
    rows: list[dict[str, Any]] = [row.cells() for row in harvest]
    factors = {}
    for fishery, stock in dict.fromkeys(zip(harvest["fishery"], harvest["stock"], strict=True)):
        years = dict(settings.under_reported).get(fishery, ())
        reported = [r for r in harvest if (r["fishery"], r["stock"]) == (fishery, stock) and r["harvest"] is not None]
        low = [row for row in reported if row["year"] in years]
        if not low:
            continue
        under, rest = [row["harvest"] for row in low], [row["harvest"] for row in reported if row["year"] not in years]
        if not settings.correction and not (rest and any(under)):
            raise FishwheelError(f"Correcting {fishery} needs catches both in {spans(years)} and in other years.")
        factor = factors[series_name((fishery, stock))] = settings.correction or under_reporting_factor(under, rest)
        if factor < 1:
            raise FishwheelError(f"{fishery} is not lower in {spans(years)} than in its other years. Check the years.")
        for row in low:
            scaled = traced_correction(row["harvest"] * factor, row.cell("harvest"), factor, fishery)
            rows[row.index] |= {"harvest": scaled, "se": None}
    return (Table.build(harvest.columns, rows, HARVEST) if factors else harvest), factors


def _basis_by_year(settings: HarvestInfillSettings) -> dict[int, tuple[int, ...]]:
    basis: dict[int, tuple[int, ...]] = {}
    for gap, years in settings.basis:
        if twice := set(gap) & set(basis):
            raise FishwheelError(f"“Fill from chosen years” lists {spans(twice)} as a gap twice.")
        basis |= dict.fromkeys(gap, years)
    return basis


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
            own, from_each = split_cv(cv, len(basis))
            loadings[at] = {at: own, **{place(Row(c.table, c.row), c.name): from_each for c in basis}}
    return chain.with_errors(found, source, loadings)


METHOD = Method(
    "harvest-infill",
    "Fill harvest gaps",
    "Unreported catches filled with the mean of chosen or neighboring years.",
    Stage.RECONSTRUCTION,
    fill,
    HarvestInfillSettings,
    (Input("harvest", "Harvest", (HARVEST,), many=True),),
    {"harvest": HARVEST},
    question="What was caught in the years with no report?",
    topic="Unreported harvest",
    tell=tell,
    error_rule=redraw,
)
