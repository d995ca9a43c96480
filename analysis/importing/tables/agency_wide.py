"""The input of ADF&G's Kuskokwim run reconstruction: one row a year, with a prefix on each column."""

import re

from analysis.core.table import Table
from analysis.importing.cells.vocabulary import UNKNOWN
from analysis.importing.meaning.frame import read_column
from analysis.importing.meaning.series import Frame, Series
from analysis.importing.tables.assembly import repeated, stacked, tabled
from analysis.salmon.kinds import CATCH_EFFORT, COUNTS, HARVEST, RUN_ESTIMATES, RUN_TIMING

_COLUMN = re.compile(r"(h|w|a|rpw|chw|cew|cfw)[._](\w[\w.]*)", re.IGNORECASE)
_ROLES = {
    "h": "harvest",
    "w": "count",
    "a": "count",
    "rpw": "proportion",
    "chw": "harvest",
    "cew": "effort",
    "cfw": "gear",
}
_FISHERIES = {"com": "Commercial", "sub": "Subsistence", "sports": "Sport", "sport": "Sport", "test": "Test fishery"}


def agency_wide_tables(frame: Frame) -> list[Table]:
    """Nothing unless the frame has this layout."""
    prefixed: dict[str, dict[str, Series]] = {}
    for series in frame.series:
        if match := _COLUMN.fullmatch(series.heading.text):
            prefixed.setdefault(match[1].lower(), {})[match[2]] = series
    year = frame.first("year")
    if not year or "h" not in prefixed or not prefixed.keys() & {"w", "a"} or frame.ages:
        return []
    if len(set(year.values)) < frame.length or not prefixed["h"].keys().isdisjoint(prefixed.get("w", ())):
        return []  # h_spawn and w_spawn are hatchery and wild
    for series in frame.series:
        series.role = series.role if series is year else UNKNOWN
    for prefix, columns in prefixed.items():
        for name, series in list(columns.items()):
            # H.Sub.l is a part of H.Sub, and adding it would count those fish twice.
            if prefix == "h" and name.rpartition(".")[0] in columns:
                frame.drop(columns.pop(name), f"a part of H.{name.rpartition('.')[0]}")
            else:
                series.role = _ROLES[prefix]
                series.entries = read_column(frame, series.heading.column, series.role)

    counts = [
        {"year": year, "site": repeated(frame, series.heading.text), "method": repeated(frame, method), "count": series}
        for prefix, method in (("w", "weir"), ("a", "aerial"))
        for series in prefixed.get(prefix, {}).values()
    ]
    harvest = [
        {"year": year, "fishery": repeated(frame, _FISHERIES.get(name.lower(), name)), "harvest": series}
        for name, series in prefixed["h"].items()
    ]
    tables = [_known(stacked(COUNTS, counts), "count"), stacked(HARVEST, harvest)]
    by_heading = {re.sub(r"[._]", "", series.heading.text.lower()): series for series in frame.series}
    if run := by_heading.get("inriver"):
        se = by_heading.get("inriversd")
        run.role = "run"
        if se:
            se.role = "se"
        tables.append(_known(tabled(RUN_ESTIMATES, {"year": year, "run": run, "se": se}), "run"))
    if timing := [
        {"year": year, "week": repeated(frame, w), "proportion": s} for w, s in prefixed.get("rpw", {}).items()
    ]:
        tables.append(_known(stacked(RUN_TIMING, timing), "proportion"))
    weekly = [
        {"year": year, "week": repeated(frame, week), "catch": catch}
        | {name: prefixed.get(prefix, {}).get(week) for name, prefix in (("effort", "cew"), ("gear", "cfw"))}
        for week, catch in prefixed.get("chw", {}).items()
    ]
    return [*tables, _known(stacked(CATCH_EFFORT, weekly), "catch")] if weekly else tables


def _known(table: Table, column: str) -> Table:
    return table.take(index for index, value in enumerate(table[column]) if value is not None).in_key_order()
