"""Tables about the study as a whole: its stocks side by side, its data, and the edits made to them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analysis.core.columns import YEAR, Column
from analysis.core.kinds import CATCH_EFFORT, COUNTS, COVARIATES, HARVEST, PLAIN, RUN_TIMING
from analysis.core.result import Result
from analysis.core.table import Table
from analysis.core.units import Unit
from analysis.core.words import caption, listed, period
from analysis.reporting.update import three_digits
from analysis.study.runner import Outcome
from analysis.study.study import Step, Study

# For a long table that reports print with years down the side: the column to spread across, and its values.
_ACROSS = {
    COUNTS: ("site", "count"),
    HARVEST: ("fishery", "harvest"),
    COVARIATES: ("name", "value"),
    RUN_TIMING: ("week", "proportion"),
}


def stock_summary(study: Study, outcomes: Mapping[str, Outcome]) -> Result:
    """From each stock's first goal and forecast, or else the first range that was computed for it."""
    rows: dict[str, dict[str, Any]] = {}
    behind: dict[str, Step] = {}
    for name in ("goal-status", "forecast"):
        for step in reversed([step for step in study.steps.values() if step.method.name == name and step.stock]):
            result, row = outcomes[step.id].result, rows.setdefault(step.stock, {"stock": step.stock})
            if name == "forecast" and result.values:
                row |= {f"run_{key}": three_digits(result.values[key]) for key in ("forecast", "lower", "upper")}
                row["run_year"] = result.values["year"]
            elif "status" in result.tables:
                behind[step.stock] = step
                *_, last = result.tables["status"]
                row |= {**last.cells(), "lower": result.values["lower"], "upper": result.values["upper"]}
                row["basis"], row["s_msy"] = (result.tables["goal"][key][0] for key in ("rule", "point"))
                row["s_msy"] = three_digits(row["s_msy"])
    for step in (step for step in study.steps.values() if step.stock and "lower" not in rows.get(step.stock, {})):
        if (goal := outcomes[step.id].result.tables.get("goal")) and goal.has("lower"):
            behind[step.stock] = step
            bounds = {name: goal[name][0] for name in ("lower", "upper")}
            found = {"stock": step.stock, "basis": goal["rule"][0], "s_msy": three_digits(goal["point"][0]), **bounds}
            rows.setdefault(step.stock, {}).update(found)
    warned = (step for step in behind.values() if any(m.level == "warning" for m in outcomes[step.id].result.messages))
    doubted = {step.stock for step in warned}
    columns = [
        Column("stock", "Stock", Unit.TEXT),
        Column("s_msy", "S_MSY"),
        Column("basis", "Goal: Basis", Unit.TEXT),
        *(Column(end, f"Goal: {end.title()}") for end in ("lower", "upper")),
        YEAR.titled("Latest: Year"),
        Column("escapement", "Latest: Escapement"),
        Column("status", "Latest: Status", Unit.TEXT),
        Column("run_year", "Forecast: Year", Unit.YEAR),
        *(
            Column(f"run_{key}", f"Forecast: {label}")
            for key, label in (("forecast", "Median"), ("lower", "Lower"), ("upper", "Upper"))
        ),
    ]
    notes: tuple[str, ...] = (
        "Forecast limits are 80%. Each stock's own tables say whether its S_MSY has the lognormal correction.",
    )
    if doubted:
        notes = (
            *notes,
            f"Read the cautions in the text about the goals of {listed(sorted(doubted), most=999)}.",
        )
    ordered = [rows[stock] for stock in study.stocks if stock in rows]
    table = Table.build(
        columns,
        ordered * (len(rows) > 1),
        title="All stocks",
        caption="Goals, status and forecasts of all stocks",
        notes=notes,
    )
    return Result(tables={"stocks": table})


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
    text = caption(f"{table.title or table.kind.title}, as imported", period(table.years))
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


def _numbers(catch: object, effort: object) -> bool:
    return isinstance(catch, float) and isinstance(effort, float) and effort > 0
