"""Columns whose numbers show that they are not what their heading suggests, or that they repeat or add to others."""

import re
from dataclasses import replace
from itertools import combinations, groupby

from analysis.core.ages import is_age_column, total_age
from analysis.core.origins import Traced
from analysis.core.words import listed, spans
from analysis.importing.assembly import is_bare
from analysis.importing.frame import Frame, Series, noted
from analysis.importing.vocabulary import DERIVED, MEASURES, TOTAL, UNKNOWN, role_of, text_of, words_of

_PERCENTILE = re.compile(r"(\D*?)[ _.]?(0?2\.5|0?5|10|25|50|75|90|95|97\.5)(th|%)?")
_SEA_AGE = re.compile(r"\b(\d|m|multi) ?(sw|sea winter)\b|\bgrilse\b")
_LIFE_HISTORY = re.compile(r"\b(fingerling|(sub ?)?yearling)s?\b")
_UNFINISHED = re.compile(r"incomplete|unfinished", re.IGNORECASE)


def check_columns(frame: Frame) -> None:
    _settle_percentiles(frame)
    _set_aside_proportions(frame)
    _drop_copies(frame)
    _add_sea_ages(frame)
    _add_life_histories(frame)
    _blank_unfinished(frame)


def _settle_percentiles(frame: Frame) -> None:
    """`recruit25, recruit50, recruit75` are one quantity. The median is its value, and the rest are its bounds."""
    stems: dict[str, dict[float, Series]] = {}
    for series in frame.series:
        if (match := _PERCENTILE.fullmatch(series.heading.text.lower())) and match[1].strip():
            stems.setdefault(match[1], {})[float(match[2])] = series
    for stem, columns in stems.items():
        levels = sorted(columns)
        rows = ([n for n in row if n is not None] for row in zip(*(columns[at].numbers for at in levels), strict=True))
        symmetric = len(levels) > 1 and levels == sorted(100 - level for level in levels)
        if symmetric and all(row == sorted(row) for row in rows):
            for level, series in columns.items():
                series.role = role_of(stem) if level == 50 else DERIVED


def _set_aside_proportions(frame: Frame) -> None:
    """Beside columns of fish, one that never passes 1 is a share."""
    columns = [series for series in frame.having(*MEASURES, UNKNOWN, "generic", TOTAL) if any(series.numbers)]
    largest = {series: max(filter(None, series.numbers)) for series in columns}
    if max(largest.values(), default=0) >= 100:
        for series in columns:
            if largest[series] < 1 and min(filter(None, series.numbers)) > 0 and series.filled > 2:
                series.role = DERIVED


def _drop_copies(frame: Frame) -> None:
    """The same quantity again, as it is or in thousands for a chart."""
    alike = {"return": "recruits"}
    columns = [series for series in frame.having(*MEASURES) if is_bare(series)]
    for first, second in combinations(columns, 2):
        same_role = alike.get(first.role, first.role) == alike.get(second.role, second.role)
        if same_role and {first, second} <= set(frame.series) and _is_copy(second, first):
            first.role = second.role if first.role == "return" else first.role
            frame.drop(second, f"the same numbers as {first.heading.own}")


def _is_copy(copy: Series, original: Series) -> bool:
    pairs = [(a, b) for a, b in zip(original.numbers, copy.numbers, strict=True) if b]
    return len(pairs) >= 3 and any(
        all(a and abs(b * scale / a - 1) < 1e-4 for a, b in pairs) for scale in (1, 1000, 1_000_000)
    )


def _add_sea_ages(frame: Frame) -> None:
    """Atlantic salmon of one sea winter and of several make up one run, or one escapement."""

    def quantity(series: Series) -> str:
        return role_of(_SEA_AGE.sub("", words_of(series.heading.whole)))

    by_age = [series for series in frame.series if _SEA_AGE.search(words_of(series.heading.own)) and series.filled]
    for role, found in groupby(sorted(by_age, key=quantity), quantity):
        if role in MEASURES and len(columns := list(found)) > 1:
            whole = _added(frame, columns, blank_is_none=False)
            whole.role = "run" if role == "return" else role
            frame.findings.note(f"{listed(own.heading.own for own in columns)} were added to give the {whole.role}.")


def _add_life_histories(frame: Frame) -> None:
    """Fish that went to sea as fingerlings and as yearlings are of one brood if their total age is the same."""
    columns = [series for series in frame.ages if _LIFE_HISTORY.search(words_of(series.heading.text))]
    if len({series.heading.family for series in columns}) > 1:
        family = columns[0].heading.family
        for age in dict.fromkeys(series.role for series in columns):
            whole = _added(frame, [series for series in columns if series.role == age], blank_is_none=True)
            whole.heading = replace(whole.heading, family=family)
        frame.findings.note("The life histories were added together at each age.")


def _added(frame: Frame, columns: list[Series], blank_is_none: bool) -> Series:
    """The first column becomes the sum of them all."""
    first, *others = columns
    sums: list[Traced] = []
    for entries in zip(*(series.entries for series in columns), strict=True):
        known = [entry for entry in entries if isinstance(entry.value, float)]
        if text := next((entry for entry in entries if isinstance(entry.value, str)), None):
            sums.append(text)  # for the checks to name
        elif known and (blank_is_none or len(known) == len(entries)):
            cells = listed(entry.origin.cell for entry in known[1:] if entry.origin)
            total = sum(entry.value for entry in known if isinstance(entry.value, float))
            sums.append(noted(known[0], total, f"Added to it: {cells}." * bool(cells)))
        else:
            sums.append(entries[0]._replace(value=None))
    first.entries = sums
    frame.series = [series for series in frame.series if series not in others]
    return first


def _blank_unfinished(frame: Frame) -> None:
    """A row that is marked “Incomplete” has only the first ages of its brood."""
    year, grid = frame.first("brood_year", "year"), frame.block.grid
    totals = frame.having("recruits", "return")
    if not (year and totals and frame.first("escapement")):
        return
    marked = [
        any(_UNFINISHED.fullmatch(text_of(value)) for _, value in grid.row(row, frame.block.columns))
        for row in frame.rows
    ]
    years = set[int]()
    for series in totals:
        for at, entry in enumerate(series.entries):
            if marked[at] and entry.value is not None and isinstance(year.values[at], int):
                series.entries[at] = noted(entry, None, "Its brood is marked as incomplete.")
                years.add(year.values[at])
    if years:
        frame.findings.note(f"Broods {spans(years)} are marked as incomplete, so their recruits were left blank.")


def settle_paired_years(frame: Frame) -> bool:
    """Whether the years written before each age show that a row is one brood. The row then takes its brood year."""
    year, paired = frame.first("year", "brood_year"), frame.block.paired
    ages = {series.heading.column: total_age(series.role) for series in frame.series if is_age_column(series.role)}
    offsets = {lag - (ages.get(column + 1) or 0) for column, lag in paired.items() if column + 1 in ages}
    if not year or len(offsets) != 1:
        return False
    if offset := offsets.pop():
        why = f"The year of return less {-offset}."
        year.entries = [noted(e, e.value + offset, why) if isinstance(e.value, int) else e for e in year.entries]
        year.role = "brood_year"
    return True
