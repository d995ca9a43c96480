"""One date for each row, from whichever of dates, day numbers, months and years a table gives."""

import re
from collections import Counter
from datetime import date
from itertools import pairwise
from typing import Any

from analysis.core.origins import Traced
from analysis.core.units import NO_YEAR
from analysis.core.words import listed
from analysis.importing.cells.dates import Day, read_day, read_month, read_numbered_day
from analysis.importing.cells.values import read_value, read_year
from analysis.importing.cells.vocabulary import text_of
from analysis.importing.meaning.date_checks import turned_back
from analysis.importing.meaning.entries import Entries
from analysis.importing.meaning.series import Frame, Series, noted


def date_source(frame: Frame) -> Series | None:
    return frame.first("date", "day_of_year") or (frame.first("day") if frame.first("month") else None)


def read_days(frame: Frame, source: Series) -> list[Day | None]:
    if source.role == "day" and (months := frame.first("month")):
        parts = zip(map(read_month, months.values), (read_value(value).value for value in source.values), strict=True)
        return [Day(None, month, int(day)) if month and isinstance(day, float) else None for month, day in parts]
    read = {value: read_day(value) or read_numbered_day(value) for value in dict.fromkeys(source.values)}
    if _day_first(frame, list(read), list(read.values())):
        read = {value: day and day.swapped for value, day in read.items()}
    read = dict(zip(read, turned_back(frame, list(read), list(read.values())), strict=True))
    return list(map(read.__getitem__, source.values))


def read_dates(frame: Frame, source: Series) -> Entries:
    days, column = read_days(frame, source), frame.first("year")
    if not column and (plain := _plain_dates(set(days))):
        return source.entries.with_values(list(map(plain.__getitem__, days)))
    years = [year if isinstance(year, int) else None for year in column.values] if column else [None] * len(days)
    rows = list(zip(source.values, days, years, strict=True))
    distinct = Counter(rows)
    paired = Counter[bool]()
    for (_, day, year), count in distinct.items():
        paired[bool(day and day.year != year)] += count * bool(day and day.year and year)
    # Typing “1-Jun” into Excel gives it the year it was typed in.
    if dummy := paired[True] > paired[False]:
        frame.findings.note("The dates' own years disagree with the Year column, which was used instead.")
    dummy = dummy or {day.year for _, day, _ in distinct if day and day.year} in ({1900}, {1904})
    needs_year = any(day and not year and (dummy or not day.year) for _, day, year in distinct)
    fallback = year_of_table(frame, "dates") if needs_year and not any(years) else None
    found, odd, lumped = {}, set(), set()
    for row in distinct:
        raw, day, year = row
        use = day and ((None if dummy else day.year) or year or fallback)
        found[row] = dated(Traced(raw, None), day, use).value
        if day and year and use and use != year and not (use == year + 1 and day.month <= 4):
            odd.add(row)
        if day and day.offset and isinstance(raw, str) and not raw[0].isdigit():
            lumped.add(row)
    entries = source.entries.with_values(list(map(found.__getitem__, rows)))
    for at in (at for at, row in enumerate(rows) if row in lumped) if lumped else ():
        entries[at] = dated(source.entries[at], days[at], getattr(found[rows[at]], "year", None))
    if odd:
        cells = listed((o.cell for at, row in enumerate(rows) if row in odd and (o := entries[at].origin)), most=5)
        frame.findings.warn(f"The date in {cells} is not in the year beside it. The date was used.")
    return entries


def _plain_dates(days: set[Day | None]) -> dict[Day | None, date | None]:
    """Each as a date, if every one is a whole and real date. A long table's usually are, and need no more thought."""
    found = {
        day: day.in_year(day.year) if day and day.year and day.year > 1904 and not day.offset else None for day in days
    }
    return found if all(found.values()) else {}


def dated(entry: Traced, day: Day | None, year: int | None) -> Traced:
    """The entry as a date, or as its text if it cannot be one."""
    found = day.in_year(year) if day and year else None
    if found is None:
        return entry._replace(value=text_of(entry.value) or None)
    if day and day.offset and isinstance(entry.value, str) and not entry.value[0].isdigit():
        return noted(entry, found, f"The sheet has “{entry.value}”, so this stands for more than one day.")
    return entry._replace(value=found)


def year_of_table(frame: Frame, what: str) -> int:
    named = {
        int(year)
        for year in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", " ".join([frame.block.grid.sheet.file, *frame.titles]))
    }
    if len(named) == 1 and min(named) <= date.today().year:
        frame.findings.note(f"The {what} have no year, so {min(named)} was taken from the title or file name.")
        return named.pop()
    year = read_year(frame.findings.ask("year", f"The {what} have no year. Which year are they from?", {}, ""))
    return year[0] if year else NO_YEAR


def _day_first(frame: Frame, cells: list[Any], days: list[Day | None]) -> bool:
    unclear = [(day, raw) for day, raw in zip(days, cells, strict=True) if day and day.either_way]
    if all(day.day == day.month for day, _ in unclear):
        return False
    day_first, month_first = sum(day.month > 12 for day, _ in unclear), sum(day.day > 12 for day, _ in unclear)
    if day_first or month_first:
        return day_first > month_first
    if unclear[0][0].either_way == ".":
        return True
    # Read the wrong way round, a run of days becomes a run of months.
    for swap in (False, True):
        order = [(day.swapped if swap else day).in_year(day.year or 2000) for day, _ in unclear]
        steps = [(b - a).days for a, b in pairwise(order) if a and b]
        if len(steps) >= 4 and steps.count(1) > 0.7 * len(steps):
            return swap
    day, raw = next((day, raw) for day, raw in unclear if day.day != day.month)
    options = {
        key: f"{one.day} {date(2000, max(one.month, 1), 1):%B}"
        for key, one in (("month-first", day), ("day-first", day.swapped))
    }
    return frame.findings.ask("dates", f"Which day is “{raw}”?", options, None) == "day-first"
