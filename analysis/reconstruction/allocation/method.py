"""Escapement and total run of stocks that share fisheries, as an analysis."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.messages import Message, note, warning
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, require_known
from analysis.core.result import Result
from analysis.core.settings import setting
from analysis.core.table import Cell, Table
from analysis.core.words import in_a_sentence, listed, spans
from analysis.numerics.arrays import Array
from analysis.reconstruction.allocation.model import Catch, part_of, share_out
from analysis.reconstruction.allocation.presentation import Sources, present, stock_rows
from analysis.reconstruction.allocation.telling import tell
from analysis.salmon.kinds import COUNTS, HARVEST, RUNS
from analysis.uncertainty.chain import Chain, Factors, run_factors


@dataclass(frozen=True)
class AllocationSettings:
    above_count: tuple[tuple[str, float], ...] = setting(
        (),
        "Harvest above the counting site",
        fields.Rows({"Fishery": fields.Name("harvest", "fishery"), "Share": fields.SHARE}),
        "The share of each fishery taken after the fish were counted. It lowers escapement and not the run.",
        blank="none",
    )
    river_shares: tuple[tuple[str, float], ...] = setting(
        (),
        "Stock shares of upriver harvest",
        fields.Rows({"Stock": fields.Name("counts", "site"), "Share": fields.SHARE}),
        "Fixed shares, adding to 100%, of a mixed-stock harvest taken above the counting site.",
        blank="in proportion to the runs",
    )
    fishery_shares: tuple[tuple[str, float], ...] = setting(
        (),
        "Share of harvest from these stocks",
        fields.Rows({"Fishery": fields.Name("harvest", "fishery"), "Share": fields.SHARE}),
        "For a fishery that also takes other stocks: the share of its harvest that is from the stocks analyzed.",
        blank="the whole harvest",
        advanced=True,
    )
    closed: tuple[tuple[str, tuple[int, ...]], ...] = setting(
        (),
        "Years with no fishery",
        fields.Rows({"Fishery": fields.Name("harvest", "fishery"), "Years": fields.Wholes()}),
        "In these years a fishery with no reported catch took no fish. In any other year its catch is unknown.",
        blank="none",
        advanced=True,
    )


def allocate(tables: Tables, settings: AllocationSettings, context: Context) -> Result:
    counts, harvest = tables["counts"], tables["harvest"]
    stocks = list(dict.fromkeys(counts["site"]))
    _check_names(stocks, harvest, settings)
    inriver = {(row["site"], row["year"]): row.cell("count") for row in counts}
    reported = {(row["fishery"], row["stock"], row["year"]): row.cell("harvest") for row in harvest}
    fisheries = list(dict.fromkeys(key[:2] for key in reported))
    above, ours, closed = dict(settings.above_count), dict(settings.fishery_shares), dict(settings.closed)

    years, catches = counts.years, {}
    for fishery, stock in fisheries:
        taken = _series(reported, (fishery, stock), years)
        shut = [year in closed.get(fishery, ()) for year in years]
        taken[np.isnan(taken) & shut] = 0
        catches[fishery, stock] = Catch(part_of(taken, ours.get(fishery, 1)), above.get(fishery, 0), stock)
    runs = {stock: _series(inriver, (stock,), years) for stock in stocks}
    allocations = share_out(runs, list(catches.values()), dict(settings.river_shares))

    sources = []
    for year in years:
        cells = [(catch, reported[*key, year]) for key, catch in catches.items() if (*key, year) in reported]
        sources.append(Sources(year, {stock: inriver.get((stock, year)) for stock in stocks}, cells))
    rows = [row for stock in stocks for row in stock_rows(stock, allocations[stock], sources)]
    rows.sort(key=lambda row: row["year"])

    messages = _gaps(years, stocks, inriver, fisheries, reported, closed)
    for row in rows:
        if row["escapement"].value < 0:
            text = f"The harvest above the counting site exceeds the inriver run of {row['stock'] or 'the stock'} in"
            messages.append(warning(f"{text} {row['year']}, so that year's escapement and run are left blank."))
            row |= dict.fromkeys(("escapement", "harvest", "run", "exploitation"))
    if len(fisheries) > 1:
        names = (f"{ours[name]:.0%} of {name}" if name in ours else name or "other" for name, _ in fisheries)
        messages.append(note(f"The harvest is the sum of {listed(dict.fromkeys(names), most=20)}."))
    if not above:
        messages.append(note("All harvest is taken to be below the counting site, so escapement equals the count."))
    return present(rows, messages)


def _series(cells: dict[Any, Cell], key: tuple[str | None, ...], years: list[int]) -> Array:
    return np.array([_number(cells.get((*key, year))) for year in years])


def _number(cell: Cell | None) -> float:
    return math.nan if cell is None or cell.value is None else float(cell.value)


def _check_names(stocks: list[Any], harvest: Table, settings: AllocationSettings) -> None:
    named = [stock for stock in stocks if stock]

    if named and None in stocks:
        raise FishwheelError("Some annual counts name no site. Give every count a site.")
    require_known(harvest.distinct("stock"), named, "The harvest table")
    for rows, label in (
        (settings.above_count, "“Harvest above the counting site”"),
        (settings.fishery_shares, "“Share of harvest from these stocks”"),
        (settings.closed, "“Years with no fishery”"),
    ):
        require_known((name for name, _ in rows), harvest.distinct("fishery"), label)
    if shares := dict(settings.river_shares):
        require_known(shares, named, "“Stock shares of upriver harvest”")
        if len(shares) < len(stocks) or abs(sum(shares.values()) - 1) > 0.001:
            raise FishwheelError(
                f"“Stock shares of upriver harvest” must give {listed(named)} shares that add to 100%."
            )


def _gaps(
    years: list[int],
    stocks: list[Any],
    inriver: dict[Any, Cell],
    fisheries: list[Any],
    reported: dict[Any, Cell],
    closed: dict[str, tuple[int, ...]],
) -> list[Message]:
    messages = []
    # Blank rows before the first count or after the last are no gap.
    known = [year for (_, year), cell in inriver.items() if cell.value is not None]
    years = [year for year in years if min(known, default=year) <= year <= max(known, default=year)]
    for stock in stocks:
        if unknown := [year for year in years if math.isnan(_number(inriver.get((stock, year))))]:
            also = ", and a mixed catch cannot be split" if len(stocks) > 1 else ""
            messages.append(warning(f"{stock or 'The stock'} has no count in {spans(unknown)}{also}."))
    for fishery, stock in fisheries:
        fished = (year for year in years if year not in closed.get(fishery, ()))
        if unknown := [year for year in fished if math.isnan(_number(reported.get((fishery, stock, year))))]:
            name = " ".join(filter(None, (stock, fishery, "catch")))
            text = f"The {in_a_sentence(name)} is unknown in {spans(unknown)}, and so are those years' total runs."
            messages.append(warning(text, "Enter 0 if there was none, or give the fishery's years."))
    return messages


def redraw(chain: Chain, recipe: Recipe, table: Table) -> Factors:
    counts, harvest = chain.input(recipe, "counts"), chain.input(recipe, "harvest")
    above, fixed = dict(recipe.settings.above_count), dict(recipe.settings.river_shares)
    ours = dict(recipe.settings.fishery_shares)
    found: Factors = {}
    for year in table.years:
        inriver = {
            row["site"]: row["count"] * chain.at(counts, row.cell("count"))
            for row in recipe.read["counts"].where("year", year)
            if row["count"] is not None
        }
        if not inriver:
            continue
        catches = []
        for row in recipe.read["harvest"].where("year", year):
            if row["harvest"]:
                taken = row["harvest"] * ours.get(row["fishery"], 1) * chain.at(harvest, row.cell("harvest"))
                catches.append(Catch(taken, above.get(row["fishery"], 0), row["stock"]))
        allocations = share_out(inriver, catches, fixed, share_of_nothing=0.0)
        for row in table.where("year", year):
            if own := allocations.get(row["stock"]):
                found |= run_factors(row, own.escapement, own.harvest)
    return found


METHOD = Method(
    "catch-allocation",
    "Escapement and total run",
    "Each stock's escapement, total run and harvest rate, with mixed-stock harvests apportioned among stocks.",
    Stage.RECONSTRUCTION,
    allocate,
    AllocationSettings,
    (Input("counts", "Inriver runs", (COUNTS,), many=True), Input("harvest", "Harvest", (HARVEST,), many=True)),
    {"runs": RUNS},
    question="What were each stock's escapement and total run?",
    topic="Escapement and total run",
    tell=tell,
    error_rule=redraw,
)
