"""Tables about the study as a whole: its stocks side by side, its data, and the edits made to them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analysis.core.columns import PLAIN, Column
from analysis.core.origins import Origin
from analysis.core.result import Result
from analysis.core.table import Table
from analysis.core.units import Unit, three_digits
from analysis.core.words import caption, listed, period, stopped
from analysis.salmon.columns import YEAR
from analysis.salmon.kinds import CATCH_EFFORT, COUNTS, COVARIATES, HARVEST, RUN_TIMING
from analysis.salmon.zones import status_grids
from analysis.study.planning.adding import role_for
from analysis.study.runner import Outcome
from analysis.study.standing import Standing, totals
from analysis.study.stock import Role
from analysis.study.study import Study

# For a long table that reports print with years down the side: the column to spread across, and its values.
_ACROSS = {
    COUNTS: ("site", "count"),
    HARVEST: ("fishery", "harvest"),
    COVARIATES: ("name", "value"),
    RUN_TIMING: ("week", "proportion"),
}
_LEAST_IN_GRID, _ENDS = 3, ("lower", "upper")
_CORRECTIONS = {
    True: "S_MSY has the lognormal correction.",
    False: "S_MSY does not have the lognormal correction.",
    None: "Each stock's own table says whether its S_MSY has the lognormal correction.",
}


def stock_summary(study: Study, outcomes: Mapping[str, Outcome]) -> Result:
    """Each stock by the fit, goal and forecast that stand. One stock needs no such table."""
    stocks = [Standing(study, outcomes, name) for name in study.stocks]
    if len(stocks) < 2:
        return Result()
    with_goals = [own for own in stocks if not own.has_benchmarks]
    tables = {"stocks": _goals(with_goals), "benchmarks": _ratings(stocks), "forecasts": _forecasts(stocks)}
    statuses = {own.title: own.statuses for own in stocks if own.statuses}
    goals = {frozenset([True]): "the goal", frozenset([False]): "the suggested goal"}
    goal = goals.get(frozenset(own.adopted for own in stocks if own.goal), "the adopted or suggested goal")
    return Result(tables=tables, figures=status_grids(statuses, goal) if len(statuses) >= _LEAST_IN_GRID else {})


def _ratings(stocks: list[Standing]) -> Table:
    rows = []
    for own, rating in ((own, own.rating) for own in stocks if own.rating):
        bounds = {} if own.benchmarks_given else {end: three_digits(getattr(rating, end)) for end in _ENDS}
        mean, status = three_digits(rating.generational_mean), rating.status and rating.status.title()
        rows.append({"stock": own.title, **rating._asdict(), **bounds, "generational_mean": mean, "status": status})
    columns = [
        _text("stock", "Stock"),
        *(Column(end, f"Benchmark: {end.title()}") for end in _ENDS),
        YEAR.titled("Latest rapid status: Year"),
        Column("generational_mean", "Latest rapid status: Generational mean"),
        _text("status", "Latest rapid status: Status"),
        _text("confidence", "Latest rapid status: Confidence"),
    ]
    bases: dict[str, list[str]] = {}
    for row in rows:
        bases.setdefault(row["basis"] or "None, so the status rests on the trends", []).append(row["stock"])
    named = (basis + f" ({listed(names, most=999)})" * (len(bases) > 1) for basis, names in bases.items())
    notes = [f"Basis of the benchmarks: {'; '.join(named)}."]
    if doubted := [own.title for own in stocks if own.rating and own.doubts]:
        notes.append(f"The text explains why some results are uncertain for {listed(doubted, most=999)}.")
    text = "Benchmarks and the latest rapid status under the Wild Salmon Policy"
    return Table.build(columns, rows, title="Benchmarks of all stocks", caption=text, notes=tuple(notes))


def _goals(stocks: list[Standing]) -> Table:
    rows = [_goal_row(own) for own in stocks if own.goal or own.s_msy or own.latest]
    sums = {name: value for name, (value, count) in totals(stocks).items() if count == len(rows)}
    if rows and "escapement" in sums:
        rows.append({"stock": "Total", "year": sums["year"], "escapement": sums["escapement"]})
    columns = [
        _text("stock", "Stock"),
        Column("s_msy", "S_MSY"),
        _text("basis", "Escapement goal: Type"),
        *(Column(end, f"Escapement goal: {end.title()}") for end in ("lower", "upper")),
        YEAR.titled("Latest escapement: Year"),
        Column("escapement", "Latest escapement: Fish"),
        _text("status", "Latest escapement: Status"),
    ]
    corrected = {own.corrected for own in stocks if own.s_msy}
    notes = [_CORRECTIONS[corrected.pop() if len(corrected) == 1 else None]] if corrected else []
    if doubted := [own.title for own in stocks if own.doubts]:
        notes.append(f"The text explains why some results are uncertain for {listed(doubted, most=999)}.")
    text = "Escapement goals and the status of the latest escapements"
    return Table.build(columns, rows, title="Goals of all stocks", caption=text, notes=tuple(notes))


def _goal_row(own: Standing) -> dict[str, Any]:
    row: dict[str, Any] = {
        "stock": own.title,
        "s_msy": three_digits(own.s_msy),
        "status": (own.status or "").capitalize() or None,
    }
    if own.goal:
        row |= {"basis": "Adopted" if own.adopted else "Suggested", **own.goal._asdict()}
    return row | (
        {"year": own.latest, "escapement": own.latest_cell or own.escapements[own.latest]} if own.latest else {}
    )


def _forecasts(stocks: list[Standing]) -> Table:
    forecasts = {own.title: own.forecast for own in stocks if own.forecast}
    rows: list[dict[str, Any]] = [
        {
            "stock": title,
            "year": own.year,
            **{end: three_digits(getattr(own, end)) for end in ("median", "lower", "upper")},
        }
        for title, own in forecasts.items()
    ]
    sums, notes = totals(stocks), []
    if len(rows) > 1 and "forecast" in sums and sums["forecast"][1] == len(rows):
        rows.append({"stock": "Total", "year": sums["forecast_year"][0], "median": three_digits(sums["forecast"][0])})
        rows[-1] |= {
            end: three_digits(sums[f"forecast_{end}"][0]) for end in ("lower", "upper") if f"forecast_{end}" in sums
        }
        shared = " Its interval allows for the past correlation of the stocks' errors." * ("lower" in rows[-1])
        notes.append(f"The total is the sum of the medians before rounding.{shared}")
    if counted := [title for title, own in forecasts.items() if own.of_escapement]:
        notes.append(f"The forecast is of the escapement, and not the run, for {listed(counted, most=999)}.")
    columns = [_text("stock", "Stock"), YEAR, Column("median", "Forecast")]
    columns += [Column(end, f"80% interval: {end.title()}") for end in ("lower", "upper")]
    text = caption("Median run forecasts with their intervals", period(own.year for own in forecasts.values()))
    return Table.build(
        columns, rows * (len(rows) > 1), title="Forecasts of all stocks", caption=text, notes=tuple(notes)
    )


def fits_side_by_side(study: Study, outcomes: Mapping[str, Outcome]) -> Result:
    """Every curve, for a study that has more of them than it has stocks with one."""
    fits = [step for step in study.steps.values() if role_for(step.method) is Role.FIT and not outcomes[step.id].error]
    standing = {stock.chain.get(Role.FIT) for stock in study.stocks.values()}
    rows = [
        {
            "stock": study.stock_title(step.stock),
            "fit": step.title,
            "stands": "yes" if step.id in standing else "no",
            **{
                name: three_digits(outcomes[step.id].result.values.get(name))
                for name in ("s_msy", "s_msy_lower", "s_msy_upper")
            },
        }
        for step in fits
    ]
    columns = [
        _text("stock", "Stock"),
        _text("fit", "Fit"),
        _text("stands", "Basis of the report"),
        Column("s_msy", "S_MSY: Estimate"),
    ]
    columns += [Column(f"s_msy_{end}", f"S_MSY: {end.title()} limit") for end in ("lower", "upper")]
    text = "Spawners that give the maximum sustained yield, by every curve that was fitted"
    rivals = any(step.id not in standing for step in fits)
    return Result(tables={"fits": Table.build(columns, rows * rivals, title="All fits", caption=text)})


def _text(name: str, label: str) -> Column:
    return Column(name, label, Unit.TEXT)


def data_tables(study: Study) -> Result:
    used = {source for step in study.steps.values() for source in step.sources}
    datasets = [data for key, data in study.datasets.items() if key in used]
    typed = [
        {"table": data.table.title, "value": cell.label, "typed": cell.text, "reason": cell.origin.note or "None given"}
        for data in datasets
        for name, origins in data.table.origins.items()
        for row in data.table.take(at for at, origin in enumerate(origins) if origin and origin.how == "typed")
        if (cell := row.cell(name)).origin
    ]
    columns = [Column(name, name.title(), Unit.TEXT) for name in ("table", "value", "typed", "reason")]
    edits = Table.build(
        columns, typed, title="Typed values", caption="Values typed in place of, or beside, the workbook's"
    )
    return Result(tables={"edits": edits, **{f"table-{data.id}": _as_printed(data.table) for data in datasets}})


def _as_printed(table: Table) -> Table:
    text, table = caption(f"{table.kind.title} in the table “{table.title}”", period(table.years)), _footnoted(table)
    if table.kind is CATCH_EFFORT and not table.has("week") and table.has("effort"):
        rate = Column("rate", "Catch per unit effort", Unit.RATIO)
        rows = (
            {**r.cells(), "rate": r["catch"] / r["effort"] if _numbers(r["catch"], r["effort"]) else None}
            for r in table
        )
        table = Table.build([*table.columns, rate], rows, title=table.title, notes=table.notes)
    elif table.kind in _ACROSS and not table.has("se"):
        across, value = _ACROSS[table.kind]
        order = list(dict.fromkeys(table[across]))
        in_first_year = set(table.where("year", min(table.years, default=0))[across])
        if len(in_first_year) < len(order):  # then their order is chance
            order.sort(key=lambda name: (name is None, name))
        names = {name: f"column_{at}" for at, name in enumerate(order)}
        cells = {(row["year"], names[row[across]]): row.cell(value) for row in table}
        if any(names) and len(cells) == len(table):
            prefix = "Week: " * (across == "week")
            wholes = (row for row in table if across == "site" and str(row["site"]).lower() == "all" and row["group"])
            titles = {row["site"]: f"{row['group']}, whole" for row in wholes}
            columns = [
                replace(table.column(value), name=key, label=f"{prefix}{titles.get(name) or name or 'Other'}")
                for name, key in names.items()
            ]
            wide = ({"year": year, **{key: cells.get((year, key)) for key in names.values()}} for year in table.years)
            table = Table.build([YEAR, *columns], wide, PLAIN, title=table.title, notes=table.notes)
    kept = [column for column in table.columns if column.name != "note" and table.has(column.name)]
    return replace(table, columns=tuple(kept or table.columns), caption=text, title=table.title or table.kind.title)


def _footnoted(table: Table) -> Table:
    """With each row's note as a footnote on its first number."""
    numeric = (column.name for column in table.columns if column.unit.numeric and column.name not in table.kind.key)
    if not table.has("note") or not (name := next(numeric, "")):
        return table
    origins = [
        (origin or Origin("typed"))._replace(marks=(stopped(note),)) if note else origin
        for origin, note in zip(table.origins[name], table["note"], strict=True)
    ]
    return replace(table, origins={**table.origins, name: origins})


def _numbers(catch: object, effort: object) -> bool:
    return isinstance(catch, float) and isinstance(effort, float) and effort > 0
