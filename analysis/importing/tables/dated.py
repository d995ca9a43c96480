"""Tables with a row for each day: surveys, daily counts, and counts of periods within a day."""

import re
import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

import numpy as np

from analysis.core.columns import Kind
from analysis.core.table import Table
from analysis.importing.cells.dates import read_clock
from analysis.importing.cells.values import read_year
from analysis.importing.cells.vocabulary import (
    CLOCK,
    NOT_FISH,
    TOTAL,
    UNKNOWN,
    counts_passage,
    direction_of,
    identifies,
    method_in,
    names_a_place,
    names_a_species,
    role_of,
    words_of,
)
from analysis.importing.meaning.date_checks import settle_stray_years
from analysis.importing.meaning.entries import Entries
from analysis.importing.meaning.frame import read_column
from analysis.importing.meaning.keys import distinct_rows
from analysis.importing.meaning.repeats import combine, settle_repeats
from analysis.importing.meaning.row_dates import dated, read_dates, read_days
from analysis.importing.meaning.series import Frame, Series, is_bare, noted
from analysis.importing.meaning.tidying import apply_units
from analysis.importing.tables.assembly import Filling, joined, labels_of, names_in, repeated, stacked
from analysis.importing.tables.by_year import catch_reports, catches_beside_counts, yearly_figure
from analysis.importing.tables.copies import set_aside_copies
from analysis.importing.tables.unread import (
    blank_uncounted,
    settle_other_counts,
    settle_partial_days,
    settle_parts_of_species,
)
from analysis.salmon.kinds import DAILY_COUNTS, HARVEST, PERIOD_COUNTS, SURVEYS

_PERIOD = re.compile(
    r"(?:period|hour|hr|h|p)?[ _.]?(\d{1,2})(?::?00(?::00)?)?(?: ?[-–] ?\d{1,2}(?::?\d\d)?)?", re.IGNORECASE
)
_SURVEY_WORDS = re.compile(r"\b(surveys?|peak|redds?|spawners)\b")
_REACH = re.compile(r"\b(reach|section|segment|rm|rkm|river (mile|km))\b")
_FIRST_ROWS = 2000
_CARRIED = ("group", "rating", "reference_to_date", "lookalikes", "exclude", "note")


def dated_tables(frame: Frame, source: Series, forced: Kind | None) -> list[Table]:
    for series in frame.series:  # years over pairs of daily and cumulative counts
        year = series.heading.span or series.heading.above
        if read_year(year) and series.role in ("count", "generic"):
            series.heading = replace(series.heading, text=year, above="", span="")
    if seasons := [series for series in frame.series if read_year(series.heading.text)]:
        return _years_across(frame, source, seasons, forced)
    clocks = {value: read_clock(value) for value in set(source.values)}
    times = source.entries.with_values(list(map(clocks.__getitem__, source.values)))
    source.entries, source.role = read_dates(frame, source), "date"
    settle_stray_years(frame, source)
    if catches := catch_reports(frame, source, forced is HARVEST):
        return [catches]
    for series in frame.having("period"):
        if series.filled < 0.9 * frame.length and not series.chosen:  # a log of when fish passed, where that is known
            series.role = CLOCK
    names = frame.having("site", "stock", "species")
    _net_passage(frame, [source, *names])
    if (
        len(set(clocks.values())) > 2
        and frame.length == len(times)
        and not frame.first("period")
        and distinct_rows([source, *names]) < frame.length / 2
    ):
        frame.series.append(source.copy(role="period", entries=times))  # a count every hour, under a time stamp
    periods = [(s, int(match[1])) for s in frame.series if (match := _PERIOD.fullmatch(s.heading.text))]
    if len(periods) >= 3 or (frame.first("period") and frame.first("count", "generic")):
        return [_periods(frame, source, periods)]

    annual = yearly_figure(frame, source)
    set_aside_copies(frame)
    unnamed = [own for own in frame.unread if not identifies(own.heading.own) and role_of(own.heading.own) != NOT_FISH]
    plain = [own for own in frame.having("generic") if words_of(own.heading.whole) == "count" and any(own.numbers)]
    columns = frame.having("count", "escapement")
    if plain and not frame.first("count") and not any(own.chosen for own in columns):
        columns = plain
    columns = columns or frame.having("generic")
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
    catches = catches_beside_counts(frame, source)
    columns = settle_parts_of_species(frame, settle_other_counts(frame, columns))
    blank_uncounted(frame, columns)
    for series in columns:
        series.role = "count"
    if None in source.values:
        counted_rows = zip(source.values, *(series.values for series in columns), strict=True)
        frame.keep_rows([at for at, row in enumerate(counted_rows) if any(value is not None for value in row)])
    apply_units(frame, columns, doubt=False)
    kinds: dict[Kind, list[Series]] = {SURVEYS: [], DAILY_COUNTS: []}
    counted = {series: _days_counted(series, source.values) for series in columns}
    any_counted = set[date]().union(*counted.values())
    for series in columns:
        # A species that is seldom seen is still counted every day that another is.
        days = any_counted if names_a_species(series.heading.text) else counted[series]
        kinds[_kind(frame, series, days, forced)].append(series)
    if kinds[DAILY_COUNTS]:
        settle_partial_days(frame, kinds[DAILY_COUNTS])
    methods = frame.having("method")[:1]
    _one_row_a_day(frame, [source, *names, *methods], columns, bool(kinds[SURVEYS]))
    if not kinds[SURVEYS] and methods and distinct_rows([source, *names]) < frame.length:
        _name_by_method(frame, methods[0])
    return [
        *(_counts(frame, source, kind, found) for kind, found in kinds.items() if found),
        *filter(None, [annual, catches]),
    ]


def _net_passage(frame: Frame, key: list[Series]) -> None:
    """A log of fish going up and down becomes each day's net passage."""
    if (count := frame.first("count", "generic")) is None:
        return
    numbers = list(count.numbers)
    for series in frame.having(UNKNOWN):
        ways = {value: direction_of(value) for value in set(series.values) if value}
        if {1, -1} <= set(ways.values()):
            for at, way in enumerate(series.values):
                if ways.get(way) == -1 and (fish := numbers[at]) and fish > 0:
                    count.entries[at] = noted(count.entries[at], -fish, "These fish went downstream.")
            if unsure := sum(ways.get(way) is None for way in series.values):
                frame.findings.warn(f"{unsure:,} rows give no direction of travel, and were counted as going up.")
            frame.findings.note("Downstream counts were subtracted from upstream counts to give each day's passage.")
            for own in (series, *frame.having("period", CLOCK)):
                frame.drop(own, "it was used to give each day's net passage")
            combine(frame, key, [count], "add")
            return


def _one_row_a_day(frame: Frame, key: list[Series], columns: list[Series], surveys: bool) -> None:
    """Counts at different times of one day add up to its passage. Two surveys of one day saw the same fish, unless
    they were of different reaches."""
    clocks = frame.having(CLOCK)
    if not surveys and clocks and distinct_rows(key) < distinct_rows([*key, *clocks]) == frame.length:
        frame.findings.note("Counts at different times of one day were added together.")
        combine(frame, key, columns, "add")
    else:
        reaches = [own for own in frame.series if _REACH.search(words_of(own.heading.own)) and own not in key]
        by_reach = distinct_rows([*key, *reaches]) == frame.length
        settle_repeats(
            frame, key, [*columns, *frame.having("dead")], "add" if by_reach or not surveys else "peak", "day"
        )


def _name_by_method(frame: Frame, method: Series) -> None:
    """A weir and a sonar that count on the same days are two series."""
    if site := frame.first("site", "stock"):
        site.entries = joined(site, method) or site.entries
    else:
        method.role = "site"


def _days_counted(series: Series, days: Sequence[object]) -> set[date]:
    return {day for day, n in zip(days, series.numbers, strict=True) if isinstance(day, date) and n is not None}


def _kind(frame: Frame, series: Series, counted: set[date], forced: Kind | None) -> Kind:
    if forced in (SURVEYS, DAILY_COUNTS):
        return forced
    if frame.first("rating", "reference_to_date"):
        return SURVEYS
    if "live" in words_of(series.heading.whole).split() and not counts_passage(series.heading.whole):
        return SURVEYS
    methods = frame.first("method")
    for words in (series.heading.whole, str(methods.values[0]) if methods else "", frame.context):
        if counts_passage(words):
            return DAILY_COUNTS
        if method_in(words) or _SURVEY_WORDS.search(words_of(words)):
            return SURVEYS
    gaps = [(later - earlier).days for earlier, later in pairwise(sorted(counted))]
    return DAILY_COUNTS if gaps and statistics.median(gaps) == 1 else SURVEYS


def _counts(frame: Frame, dates: Series, kind: Kind, columns: list[Series]) -> Table:
    sites, parts = names_in(frame, "site", "stock"), []
    methods = [method_in(other.heading.own) for other in columns]
    for series, name in zip(columns, labels_of(columns), strict=True):
        label = "" if len(columns) == 1 and (is_bare(series) or not names_a_place(series.heading.text)) else name
        # Several columns are ways of counting one stream if they say so, and otherwise each is a site.
        is_method = kind is SURVEYS and bool(method_in(series.heading.own)) and not names_a_place(series.heading.text)
        method = method_in(series.heading.own) if len(set(methods)) == len(methods) else label
        part: dict[str, Filling] = {
            "site": sites if is_method else joined(sites, repeated(frame, label)),
            "date": dates,
            "count": series,
        }
        if kind is SURVEYS:
            part["method"] = repeated(frame, method) if is_method else frame.first("method")
            part |= {name: frame.first(name) for name in _CARRIED}
            dead = [s for s in frame.having("dead") if method_in(s.heading.own) == method_in(series.heading.own)]
            part["dead"] = dead[0] if dead and (len(columns) == 1 or is_method) else None
        else:
            days = sorted(day for day in set(dates.values) if isinstance(day, date))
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
    kind = _kind(frame, seasons[0], _days_counted(seasons[0], [entry.value for entry in dates]), forced)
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


def _seasons(days: Sequence[object], sites: Sequence[object] | None) -> list[list[int]]:
    """The rows of each site's each year, in date order."""
    years: dict[object, int] = {day: day.year for day in set(days) if isinstance(day, date)}
    seasons: dict[tuple[object, int | None], list[int]] = defaultdict(list)
    for index, key in enumerate(zip(sites or [None] * len(days), map(years.get, days), strict=True)):
        seasons[key].append(index)
    return [sorted(rows, key=days.__getitem__) for (_, year), rows in seasons.items() if year]  # type: ignore[arg-type]


def _undo_cumulative(frame: Frame, columns: list[Series], days: list[object], sites: Entries | None) -> None:
    if _plainly_fall(columns, days, sites.values if sites else [None] * len(days)):
        return
    numbers = {id(series): list(series.numbers) for series in columns}
    seasons = _seasons(days, sites and sites.values)
    runs = [
        (s, [i for i in season if own[i] is not None])
        for s in columns
        for own in [numbers[id(s)]]
        for season in seasons
    ]
    arrays = {id(series): series.array for series in columns}
    steps = np.concatenate([[], *(np.diff(arrays[id(series)][rows]) for series, rows in runs)])
    if np.sum(steps > 0) < 10 or np.sum(steps < 0) > 0.01 * len(steps):
        return
    options = {"cumulative": "running totals, to be turned into daily counts", "daily": "daily counts"}
    if frame.findings.ask("counts", "The counts never fall. What are they?", options, "cumulative") == "cumulative":
        for series, rows in runs:
            for before, row in pairwise(rows):
                now, then = numbers[id(series)][row], numbers[id(series)][before]
                if now is not None and then is not None:
                    series.entries[row] = noted(series.entries[row], now - then, "Less the running total before it.")


def _plainly_fall(columns: list[Series], days: list[object], sites: list[object]) -> bool:
    """Whether the first rows already show too many falls from one day to the next for these to be running totals."""
    first = list(zip(days[:_FIRST_ROWS], sites, strict=False))
    next_day = [
        isinstance(a, date) and isinstance(b, date) and (b - a).days == 1 and here == there
        for (a, here), (b, there) in pairwise(first)
    ]
    falls = sum(np.sum((np.diff(series.array[:_FIRST_ROWS]) < 0) & next_day) for series in columns if next_day)
    return bool(falls > 0.1 * len(first) * len(columns))


def _trimmed(table: Table) -> Table:
    """Without the blank days before and after each season. Those within it are missed days, and stay."""
    if None not in table["count"]:
        return table
    kept = {index for index, day in enumerate(table["date"]) if not isinstance(day, date)}
    counts = table["count"]
    for season in _seasons(list(table["date"]), list(table["site"])):
        counted = [position for position, index in enumerate(season) if counts[index] is not None]
        kept.update(season[counted[0] : counted[-1] + 1] if counted else ())
    return table.take(sorted(kept))


def _periods(frame: Frame, dates: Series, periods: list[tuple[Series, int]]) -> Table:
    keys: dict[str, Filling] = {"site": names_in(frame, "site", "stock"), "date": dates, "shift": frame.first("shift")}
    keys["minutes"] = frame.first("minutes")
    if len(periods) < 3:
        return stacked(
            PERIOD_COUNTS, [{**keys, "period": frame.first("period"), "count": frame.first("count", "generic")}]
        )
    parts = []
    for series, number in periods:
        series.role = "count"
        counts = series.copy(entries=read_column(frame, series.heading.column, "count"))
        parts.append({**keys, "period": [str(number)] * len(frame.rows), "count": counts})
    return stacked(PERIOD_COUNTS, parts).in_key_order()
