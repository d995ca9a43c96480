"""Escapement and total run of stocks that share fisheries (Clark 2001, steps 5 and 6).

    escapement = inriver run − catch above the count
    total run  = inriver run + catch below the count

A mixed catch below the count is split in proportion to the inriver runs. One above it is split the same way,
or by fixed shares. Anything that needs an unknown number stays unknown.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core import fields
from analysis.core.errors import FishwheelError
from analysis.core.method import Context, Input, Method, Recipe, Stage, Tables, require_known
from analysis.core.origins import calculated
from analysis.core.result import Message, Result, note, warning
from analysis.core.settings import setting
from analysis.core.table import Cell, Table
from analysis.core.units import fish
from analysis.core.words import listed, spans
from analysis.reconstruction.run_summary import RUN_COLUMNS, summarise_runs
from analysis.salmon.citations import CLARK_2001
from analysis.salmon.kinds import COUNTS, HARVEST, MOST_CV, RUNS
from analysis.uncertainty.chain import Chain, Factors, run_factors


@dataclass(frozen=True)
class AllocationSettings:
    above_count: tuple[tuple[str, float], ...] = setting(
        (),
        "Caught above the count",
        fields.Rows({"Fishery": fields.Name("harvest", "fishery"), "Share": fields.SHARE}),
        "The share of each fishery taken after the fish were counted. It lowers escapement and not the run.",
        blank="none",
    )
    river_shares: tuple[tuple[str, float], ...] = setting(
        (),
        "Split that catch",
        fields.Rows({"Stock": fields.Name("counts", "site"), "Share": fields.SHARE}),
        "Fixed shares, adding to 100%, of a mixed catch taken above the count.",
        blank="in proportion to the runs",
    )
    fishery_shares: tuple[tuple[str, float], ...] = setting(
        (),
        "Only part of a catch",
        fields.Rows({"Fishery": fields.Name("harvest", "fishery"), "Share": fields.SHARE}),
        "For a fishery that also takes other stocks: the share of its catch that is of these.",
        blank="all of each",
        advanced=True,
    )
    closed: tuple[tuple[str, tuple[int, ...]], ...] = setting(
        (),
        "Years with no fishery",
        fields.Rows({"Fishery": fields.Name("harvest", "fishery"), "Years": fields.Wholes()}),
        "In these years a fishery with no reported catch took no fish. In any other its catch is unknown.",
        blank="none",
        advanced=True,
    )


@dataclass(frozen=True)
class _Catch:
    """One fishery's catch in one year."""

    fish: float
    """NaN if unknown."""
    above: float
    stock: str | None
    cells: tuple[Cell, ...]


def allocate(tables: Tables, settings: AllocationSettings, context: Context) -> Result:
    counts, harvest = tables["counts"], tables["harvest"]
    stocks = list(dict.fromkeys(counts["site"]))
    _check_names(stocks, harvest, settings)
    inriver = {(row["site"], row["year"]): row.cell("count") for row in counts}
    reported = {(row["fishery"], row["stock"], row["year"]): row.cell("harvest") for row in harvest}
    fisheries = list(dict.fromkeys(key[:2] for key in reported))
    above, ours, closed = dict(settings.above_count), dict(settings.fishery_shares), dict(settings.closed)

    rows = []
    for year in counts.years:
        catches = []
        for fishery, stock in fisheries:
            cell = reported.get((fishery, stock, year))
            none = math.isnan(_number(cell)) and year in closed.get(fishery, ())
            taken = 0 if none else _product(_number(cell), ours.get(fishery, 1))
            catches.append(_Catch(taken, above.get(fishery, 0), stock, (cell,) if cell else ()))
        runs = {stock: inriver.get((stock, year)) for stock in stocks}
        rows += [_one_stock(stock, year, runs, catches, dict(settings.river_shares)) for stock in stocks]

    messages = _gaps(counts.years, stocks, inriver, fisheries, reported, closed)
    for row in rows:
        if row["escapement"].value < 0:
            text = f"The catch above the count exceeds the inriver run of {row['stock'] or 'the stock'} in"
            messages.append(warning(f"{text} {row['year']}, so that year's escapement and run are left blank."))
            row |= dict.fromkeys(("escapement", "harvest", "run", "exploitation"))
    if len(fisheries) > 1:
        names = (f"{ours[name]:.0%} of {name}" if name in ours else name or "other" for name, _ in fisheries)
        messages.append(note(f"The harvest is the sum of {listed(dict.fromkeys(names), most=20)}."))
    if not above:
        messages.append(note("All harvest is taken to be below the count, so escapement equals the count."))
    return summarise_runs(Table.build([*RUN_COLUMNS, RUNS["escapement_cv"]], rows, RUNS).in_key_order(), messages)


def _one_stock(
    stock: str | None, year: int, runs: dict[Any, Cell | None], catches: list[_Catch], fixed: dict[str, float]
) -> dict[str, Any]:
    own, together = runs[stock], sum(_number(cell) for cell in runs.values())
    count = _number(own)
    share = 1.0 if len(runs) == 1 else count / together if together else math.nan
    taken = [catch for catch in catches if catch.stock in (None, stock)]
    above = sum(_product(c.fish, c.above, 1 if c.stock else fixed.get(stock or "", share)) for c in taken)
    below = sum(_product(c.fish, 1 - c.above, 1 if c.stock else share) for c in taken)
    counted = [own] if own else []
    caught = [cell for catch in taken for cell in catch.cells]
    upstream = [cell for catch in taken if catch.above for cell in catch.cells]
    every_run = [cell for cell in runs.values() if cell]
    run, split = count + below, f" The stock is {share:.1%} of the inriver runs." if len(runs) > 1 else ""

    se = own.table["se"][own.row] if own else None

    def text(number: float) -> str:
        return "unknown" if math.isnan(number) else fish(number)

    return {
        "year": year,
        "stock": stock,
        "inriver_run": own,
        "share": share,
        "catch_above": calculated(above, "Its part of the catch above the count.", upstream, upstream),
        "catch_below": calculated(below, f"Its part of the catch below the count.{split}", caught + every_run, caught),
        "escapement": calculated(
            count - above, f"{text(count)} in the river − {text(above)} caught above.", counted + upstream, counted
        ),
        "harvest": calculated(above + below, f"{text(above)} + {text(below)}.{split}", caught + every_run, caught),
        "run": calculated(
            run, f"{text(count)} in the river + {text(below)} caught below.{split}", every_run + caught, counted
        ),
        "exploitation": (above + below) / run if run else None,
        "escapement_cv": min(se / (count - above), MOST_CV) if se is not None and count > above else None,
    }


def _number(cell: Cell | None) -> float:
    return math.nan if cell is None or cell.value is None else float(cell.value)


def _product(*factors: float) -> float:
    """None of an unknown catch is still no fish, and so is an unknown share of no catch."""
    return 0.0 if 0 in factors else math.prod(factors)


def _check_names(stocks: list[Any], harvest: Table, settings: AllocationSettings) -> None:
    named = [stock for stock in stocks if stock]

    if named and None in stocks:
        raise FishwheelError("Some annual counts name no site. Give every count a site.")
    require_known(harvest.distinct("stock"), named, "The harvest table")
    for rows, label in (
        (settings.above_count, "“Caught above the count”"),
        (settings.fishery_shares, "“Only part of a catch”"),
        (settings.closed, "“Years with no fishery”"),
    ):
        require_known((name for name, _ in rows), harvest.distinct("fishery"), label)
    if shares := dict(settings.river_shares):
        require_known(shares, named, "“Split that catch”")
        if len(shares) < len(stocks) or abs(sum(shares.values()) - 1) > 0.001:
            raise FishwheelError(f"“Split that catch” must give {listed(named)} shares that add to 100%.")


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
            text = f"The {name} is unknown in {spans(unknown)}, and so is what depends on it."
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
        catches = [row for row in recipe.read["harvest"].where("year", year) if row["harvest"]]
        for row in (row for row in table.where("year", year) if row["stock"] in inriver):
            stock, together = row["stock"], sum(inriver.values())
            share = 1 if len(inriver) == 1 else inriver[stock] / np.where(together > 0, together, np.inf)
            upstream, downstream = 0 * chain.errors.ones(), 0 * chain.errors.ones()
            for catch in (catch for catch in catches if catch["stock"] in (None, stock)):
                fish = catch["harvest"] * ours.get(catch["fishery"], 1) * chain.at(harvest, catch.cell("harvest"))
                part = above.get(catch["fishery"], 0)
                if part:
                    upstream += fish * part * (1 if catch["stock"] else fixed.get(stock, share))
                if part < 1:
                    downstream += fish * (1 - part) * (1 if catch["stock"] else share)
            found |= run_factors(row, inriver[stock] - upstream, upstream + downstream)
    return found


METHOD = Method(
    "catch-allocation",
    "Escapement and total run",
    "Each stock's escapement, total run and exploitation rate, with mixed catches shared among stocks.",
    Stage.RECONSTRUCTION,
    allocate,
    AllocationSettings,
    (Input("counts", "Inriver runs", (COUNTS,), many=True), Input("harvest", "Harvest", (HARVEST,), many=True)),
    {"runs": RUNS},
    question="What were each stock's escapement and total run?",
    account="Escapement was the inriver run less the catch above the counting site. The total run was the inriver run "
    "plus the catch below it. A mixed catch was shared in proportion to the inriver runs, unless shares are "
    "given below.",
    citations=(CLARK_2001,),
    error_rule=redraw,
)
