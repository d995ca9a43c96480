"""Tables with a row for each day: surveys, daily counts, and counts of periods within a day."""

import re
import statistics
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby, pairwise

from analysis.core.columns import Kind
from analysis.core.kinds import DAILY_COUNTS, PERIOD_COUNTS, SURVEYS
from analysis.core.origins import Traced
from analysis.core.table import Table
from analysis.importing.assembly import is_bare, joined, label_of, names_in, repeated, stacked
from analysis.importing.frame import Frame, Series, noted, read_column
from analysis.importing.row_dates import dated, read_dates, read_days
from analysis.importing.tidying import apply_units
from analysis.importing.values import read_year
from analysis.importing.vocabulary import TOTAL, UNKNOWN, counts_passage, method_in, names_a_place, words_of

_PERIOD = re.compile(
    r"(?:period|hour|hr|h|p)?[ _.]?(\d{1,2})(?::?00(?::00)?)?(?: ?[-–] ?\d{1,2}(?::?\d\d)?)?", re.IGNORECASE
)
_SURVEY_WORDS = re.compile(r"\b(surveys?|live|peak|redds?|spawners)\b")
_CARRIED = ("group", "rating", "reference_to_date", "lookalikes", "exclude", "note")


def dated_tables(frame: Frame, source: Series, forced: Kind | None) -> list[Table]:
    for series in frame.series:  # years over pairs of daily and cumulative counts
        year = series.heading.span or series.heading.above
        if read_year(year) and series.role in ("count", "generic"):
            series.heading = replace(series.heading, text=year, above="", span="")
    if seasons := [series for series in frame.series if read_year(series.heading.text)]:
        return _years_across(frame, source, seasons, forced)
    source.entries, source.role = read_dates(frame, source), "date"
    periods = [(s, int(match[1])) for s in frame.series if (match := _PERIOD.fullmatch(s.heading.text))]
    if len(periods) >= 3 or (frame.first("period") and frame.first("count", "generic")):
        return [_periods(frame, source, periods)]

    unnamed = [series for series in frame.having(UNKNOWN) if any(series.numbers)]
    columns = frame.having("count", "escapement") or frame.having("generic")
    context = method_in(frame.context) or re.search(r"count|survey|passage|escapement", frame.context)
    if not columns and len(frame.having(TOTAL)) == 1 and not unnamed:
        columns = frame.having(TOTAL)
    columns += [s for s in unnamed if names_a_place(s.heading.text) or (not columns and (context or forced))]
    if preferred := [s for s in (*columns, *unnamed) if re.search(r"\b(net|live)\b", words_of(s.heading.own))]:
        # Net passage already holds the fish that went up, and redds are not fish.
        columns = [
            s
            for s in dict.fromkeys([*preferred, *columns])
            if s in preferred or not re.search("redd|(up|down)(stream|$)", words_of(s.heading.own))
        ]
    if not columns:
        return []
    for series in columns:
        series.role = "count"
    frame.keep_rows([i for i, day in enumerate(source.values) if day or any(s.values[i] is not None for s in columns)])
    apply_units(frame, columns, doubt=False)
    kinds = {
        kind: list(found)
        for kind, found in groupby(
            sorted(columns, key=lambda s: _kind(frame, s, source.values, forced).name),
            lambda s: _kind(frame, s, source.values, forced),
        )
    }
    return [_counts(frame, source, kind, found) for kind, found in reversed(kinds.items())]


def _kind(frame: Frame, series: Series, days: list[object], forced: Kind | None) -> Kind:
    if forced in (SURVEYS, DAILY_COUNTS):
        return forced
    if frame.first("rating", "reference_to_date"):
        return SURVEYS
    methods = frame.first("method")
    for words in (series.heading.whole, str(methods.values[0]) if methods else "", frame.context):
        if counts_passage(words):
            return DAILY_COUNTS
        if method_in(words) or _SURVEY_WORDS.search(words_of(words)):
            return SURVEYS
    counted = sorted(
        {day for day, n in zip(days, series.numbers, strict=True) if isinstance(day, date) and n is not None}
    )
    gaps = [(later - earlier).days for earlier, later in pairwise(counted)]
    return DAILY_COUNTS if gaps and statistics.median(gaps) == 1 else SURVEYS


def _counts(frame: Frame, dates: Series, kind: Kind, columns: list[Series]) -> Table:
    sites, parts = names_in(frame, "site", "stock"), []
    for series in columns:
        label = (
            ""
            if len(columns) == 1 and (is_bare(series) or not names_a_place(series.heading.text))
            else label_of(series, columns)
        )
        # Several columns are ways of counting one stream if they say so, and otherwise each is a site.
        is_method = kind is SURVEYS and bool(method_in(series.heading.own)) and not names_a_place(series.heading.text)
        methods = [method_in(other.heading.own) for other in columns]
        method = method_in(series.heading.own) if len(set(methods)) == len(methods) else label
        part = {"site": sites if is_method else joined(sites, repeated(frame, label)), "date": dates, "count": series}
        if kind is SURVEYS:
            part["method"] = repeated(frame, method) if is_method else frame.first("method")
            part |= {name: frame.first(name) for name in _CARRIED}
            dead = [s for s in frame.having("dead") if method_in(s.heading.own) == method_in(series.heading.own)]
            part["dead"] = dead[0] if dead and (len(columns) == 1 or is_method) else None
        else:
            days = sorted({day for day in dates.values if isinstance(day, date)})
            if len(days) > 3 and statistics.median((b - a).days for a, b in pairwise(days)) == 7:
                frame.findings.warn(
                    "The counts are a week apart. If each is a week's total, do not fill the days between."
                )
            part["se"] = frame.first("se") if len(columns) == 1 else None
            _undo_cumulative(frame, [series], dates.values, sites)
        parts.append(part)
    table = stacked(kind, parts)
    if kind is DAILY_COUNTS:
        return _trimmed(table)
    return table if len(columns) == 1 else table.take(i for i, count in enumerate(table["count"]) if count is not None)


def _years_across(frame: Frame, source: Series, seasons: list[Series], forced: Kind | None) -> list[Table]:
    days, parts = read_days(frame, source), []
    for series in seasons:
        series.role, series.entries = "count", read_column(frame, series.heading.column, "count")
    numbers = [number for series in seasons for number in series.numbers if number]
    if not numbers or (max(numbers) <= 1.001 and any(number < 1 for number in numbers)):
        frame.findings.note("These are proportions, not counts.")
        return []
    apply_units(frame, seasons, doubt=False)
    months = [day.month for day in days if day]
    for series in seasons:
        year = (read_year(series.heading.text) or (0, ""))[0]
        # A season that runs on past December belongs to the year in which it began.
        years = [year + bool(day and months[0] >= 7 and day.month <= months[0] - 6) for day in days]
        dates = [dated(*row) for row in zip(source.entries, days, years, strict=True)]
        site = series.heading.span if len({s.heading.span for s in seasons}) > 1 else ""
        parts.append({"site": joined(names_in(frame, "site"), repeated(frame, site)), "date": dates, "count": series})
    kind = _kind(frame, seasons[0], [entry.value for entry in dates], forced)
    if kind is DAILY_COUNTS:
        _undo_cumulative(frame, seasons, [entry.value for entry in dates], names_in(frame, "site"))
    table = stacked(kind, parts)
    lumped = [
        e.value
        for e, day in zip(source.entries, days, strict=True)
        if day and day.offset and isinstance(e.value, str) and not e.value[0].isdigit()
    ]
    for label in lumped:
        frame.findings.note(f"“{label}” was put on the day next to that date.")
    return [
        _trimmed(table)
        if kind is DAILY_COUNTS
        else table.take(i for i, n in enumerate(table["count"]) if n is not None)
    ]


def _seasons(days: list[object], sites: list[object] | None) -> Iterator[list[int]]:
    """The rows of each site's each year, in date order."""
    names = [site.value if isinstance(site, Traced) else site for site in sites or [None] * len(days)]
    rows = sorted((str(names[index]), day, index) for index, day in enumerate(days) if isinstance(day, date))
    for _, season in groupby(rows, lambda row: (row[0], row[1].year)):
        yield [index for _, _, index in season]


def _undo_cumulative(frame: Frame, columns: list[Series], days: list[object], sites: list[object] | None) -> None:
    runs = [
        (s, [i for i in season if s.entries[i].value is not None]) for s in columns for season in _seasons(days, sites)
    ]
    numbers = {id(series): series.numbers for series in columns}
    steps = [(numbers[id(s)][b] or 0) - (numbers[id(s)][a] or 0) for s, rows in runs for a, b in pairwise(rows)]
    if sum(step > 0 for step in steps) < 10 or sum(step < 0 for step in steps) > 0.01 * len(steps):
        return
    options = {"cumulative": "running totals, to be turned into daily counts", "daily": "daily counts"}
    if frame.findings.ask("counts", "The counts never fall. What are they?", options, "cumulative") == "cumulative":
        for series, rows in runs:
            for before, row in pairwise(rows):
                now, then = numbers[id(series)][row], numbers[id(series)][before]
                if now is not None and then is not None:
                    series.entries[row] = noted(series.entries[row], now - then, "Less the running total before it.")


def _trimmed(table: Table) -> Table:
    """Without the blank days before and after each season. Those within it are missed days, and stay."""
    kept = {index for index, day in enumerate(table["date"]) if not isinstance(day, date)}
    counts = table["count"]
    for season in _seasons(list(table["date"]), list(table["site"])):
        counted = [position for position, index in enumerate(season) if counts[index] is not None]
        kept.update(season[counted[0] : counted[-1] + 1] if counted else ())
    return table.take(sorted(kept))


def _periods(frame: Frame, dates: Series, periods: list[tuple[Series, int]]) -> Table:
    keys = {"site": names_in(frame, "site", "stock"), "date": dates, "shift": frame.first("shift")}
    if len(periods) < 3:
        return stacked(
            PERIOD_COUNTS, [{**keys, "period": frame.first("period"), "count": frame.first("count", "generic")}]
        )
    parts = []
    for series, number in periods:
        series.role = "count"
        counts = replace(series, entries=read_column(frame, series.heading.column, "count"))
        parts.append({**keys, "period": [str(number)] * len(frame.rows), "count": counts})
    return stacked(PERIOD_COUNTS, parts).in_key_order()
