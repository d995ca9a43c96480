"""Columns whose numbers show that they are not what their heading suggests, or that they repeat or add to others."""

import math
import re
from dataclasses import replace
from itertools import combinations, permutations

from analysis.core.origins import Traced
from analysis.core.words import listed, slug, spans
from analysis.importing.cells.vocabulary import (
    DERIVED,
    KEYS,
    MEASURES,
    TOTAL,
    UNKNOWN,
    cell_role,
    role_of,
    text_of,
    words_of,
)
from analysis.importing.meaning.series import Frame, Series, is_bare, noted
from analysis.importing.sheet import Grid
from analysis.salmon.ages import is_age_column, total_age

_PERCENTILE = re.compile(r"(\D*?)[ _.]?(0?2\.5|0?5|10|25|50|75|90|95|97\.5)(th|%|\.)?")
_LIFE_HISTORY = re.compile(r"\b(fingerling|(sub ?)?yearling)s?\b")
_ORIGIN = re.compile(r"\b(wild|natural|enh(anced)?|hatchery)\b")
_SEX = re.compile(r"\b((fe)?males?|[fm])(?![a-z])")
_UNFINISHED = re.compile(r"incomplete|unfinished", re.IGNORECASE)


def check_columns(frame: Frame) -> None:
    _settle_percentiles(frame)
    _set_aside_proportions(frame)
    _take_the_fullest(frame)
    _drop_copies(frame)
    _drop_logarithms(frame)
    _drop_released(frame)
    _drop_parts_by_origin(frame)
    _doubt_twin_harvests(frame)
    _add_life_histories(frame)
    _add_sexes(frame)
    _blank_unfinished(frame)


def _settle_percentiles(frame: Frame) -> None:
    """`recruit25, recruit50, recruit75` are one quantity. The median is its value, and the rest are its bounds."""
    stems: dict[str, list[dict[float, Series]]] = {}
    for series in frame.series:
        if (match := _PERCENTILE.fullmatch(series.heading.text.lower())) and match[1].strip():
            sets = stems.setdefault(match[1], [{}])
            sets += [{}] * (float(match[2]) in sets[-1])  # p10 and p90 again, of another quantity
            sets[-1][float(match[2])] = series
    for stem, columns in ((stem, own) for stem, sets in stems.items() for own in sets):
        levels = sorted(columns)
        rows = ([n for n in row if n is not None] for row in zip(*(columns[at].numbers for at in levels), strict=True))
        symmetric = len(levels) > 1 and levels == sorted(100 - level for level in levels)
        if symmetric and all(row == sorted(row) for row in rows):
            for level, series in columns.items():
                is_the_estimate = level == 50 and (role_of(stem) != UNKNOWN or not frame.first("generic"))
                series.role = role_of(stem) if is_the_estimate else DERIVED


def _set_aside_proportions(frame: Frame) -> None:
    """Beside columns of fish, one that never passes 1 is a share."""
    columns = [
        series
        for series in frame.having(*MEASURES, UNKNOWN, "generic", TOTAL)
        if any(series.numbers) and not series.chosen
    ]
    largest = {series: max(filter(None, series.numbers)) for series in columns}
    if max(largest.values(), default=0) >= 100:
        for series in columns:
            if largest[series] < 1 and min(filter(None, series.numbers)) > 0 and series.filled > 2:
                series.role = DERIVED


def _take_the_fullest(frame: Frame) -> None:
    """An export's best estimate fills every row. The named columns repeat it in the years that were of their sort."""
    named = [series for series in frame.having(*MEASURES) if any(series.numbers) and not series.chosen]
    for full in frame.having("generic") if 0 < len(named) < 10 else ():
        copies = [own for own in named if own.filled < 0.8 * full.filled and _is_copy(own, full)]
        if len(copies) == len(named):
            for series in copies:
                frame.drop(series, f"where it is filled in, it is the same as {full.heading.own}")
            full.role = "count"
            return


def _drop_copies(frame: Frame) -> None:
    """The same quantity again, as it is or in thousands for a chart."""
    alike = {"return": "recruits"}
    columns = [series for series in frame.having(*MEASURES) if is_bare(series)]
    for first, second in combinations(columns, 2) if len(columns) < 40 else ():
        same_role = alike.get(first.role, first.role) == alike.get(second.role, second.role)
        if same_role and {first, second} <= set(frame.series) and _is_copy(second, first):
            first.role = second.role if first.role == "return" else first.role
            frame.drop(second, f"the same numbers as {first.heading.own}")


def _drop_logarithms(frame: Frame) -> None:
    columns = [series for series in frame.having(*MEASURES) if series.filled > 2 and not series.chosen]
    for fish, other in permutations(columns, 2) if len(columns) < 10 else ():
        pairs = [(a, b) for a, b in zip(fish.numbers, other.numbers, strict=True) if a and a > 0 and b]
        if len(pairs) > 2 and any(all(abs(log(a) - b) < 0.006 for a, b in pairs) for log in (math.log, math.log10)):
            frame.drop(other, f"it is the logarithm of {fish.heading.own}")


def _drop_released(frame: Frame) -> None:
    """Anglers' catch includes the fish that they let go. Their harvest is those that they kept."""
    by_word = {words_of(own.heading.whole): own for own in frame.having("harvest") if not own.chosen}
    for words, caught in by_word.items():
        kept = by_word.get(words.replace("catch", "harvest")) if "catch" in words else None
        if kept and all(a >= b for a, b in zip(caught.numbers, kept.numbers, strict=True) if a and b):
            frame.drop(caught, f"it includes fish that were let go, and {kept.heading.own} does not")


def _drop_parts_by_origin(frame: Frame) -> None:
    """Beside “Sport harvest”, “Sport harvest wild” is some of the same fish."""
    by_words = {words_of(own.heading.whole): own for own in frame.having("harvest")}
    for words, part in by_words.items():
        whole = by_words.get(" ".join(_ORIGIN.sub("", words).split()))
        if whole and whole is not part and not part.chosen:
            frame.drop(part, f"it is part of {whole.heading.own}")


def _doubt_twin_harvests(frame: Frame) -> None:
    """Two columns that are named alike, name no fishery and nearly agree may be two estimates of one catch."""
    columns = [own for own in frame.having("harvest") if not own.chosen]
    for first, second in combinations(columns, 2) if len(columns) < 10 else ():
        ours, theirs = (words_of(own.heading.whole).split() for own in (first, second))
        apart = set(ours) ^ set(theirs)
        named_alike = ours[:1] == theirs[:1] and all(role_of(word) != "harvest" for word in apart)
        ratios = [a / b for a, b in zip(first.numbers, second.numbers, strict=True) if a and b]
        close = sum(0.75 < ratio < 1.33 for ratio in ratios)
        if named_alike and len(ratios) >= 5 and close > 0.75 * len(ratios) and second in frame.series:
            options = {"both": "two catches, to be added", "first": f"one catch: use “{first.heading.own}”"}
            options["second"] = f"one catch: use “{second.heading.own}”"
            text = f"“{first.heading.own}” and “{second.heading.own}” nearly agree. What are they?"
            answer = frame.findings.ask(f"twins-{slug(second.heading.own)}", text, options, "first")
            if answer != "both":
                frame.drop(second if answer == "first" else first, "it is another estimate of the same catch")


def _is_copy(copy: Series, original: Series) -> bool:
    pairs = [(a, b) for a, b in zip(original.numbers, copy.numbers, strict=True) if b]
    return len(pairs) >= 3 and any(
        all(a and abs(b * scale / a - 1) < 1e-4 for a, b in pairs) for scale in (1, 1000, 1_000_000)
    )


def _add_life_histories(frame: Frame) -> None:
    """Fish that went to sea as fingerlings and as yearlings are of one brood if their total age is the same."""
    columns = [series for series in frame.ages if _LIFE_HISTORY.search(words_of(series.heading.text))]
    if len({series.heading.family for series in columns}) > 1:
        _added_at_each_age(frame, columns)
        frame.findings.note("The life histories were added together at each age.")


def _add_sexes(frame: Frame) -> None:
    """Ages that are given only for females and for males, as f4 and m4, are those of one sample."""
    sexes = {series: _SEX.search(words_of(series.heading.whole)) for series in frame.ages}
    if all(sexes.values()) and {found[0][0] for found in sexes.values() if found} == {"f", "m"}:
        for whole in _added_at_each_age(frame, frame.ages):
            whole.heading = replace(whole.heading, span="", above="")
        frame.findings.note("Females and males were added together at each age.")


def _added_at_each_age(frame: Frame, columns: list[Series]) -> list[Series]:
    """The sums make one set of ages."""
    family, sums = columns[0].heading.family, []
    for age in dict.fromkeys(series.role for series in columns):
        whole = added(frame, [series for series in columns if series.role == age], blank_is_none=True)
        whole.heading = replace(whole.heading, family=family)
        sums.append(whole)
    return sums


def added(frame: Frame, columns: list[Series], blank_is_none: bool) -> Series:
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
    whole, columns = Grid(grid.sheet, None, grid.across), _as_far_as_it_runs(frame)
    marked = [any(_UNFINISHED.fullmatch(text_of(value)) for _, value in whole.row(row, columns)) for row in frame.rows]
    years = set[int]()
    for series in totals:
        for at, entry in enumerate(series.entries):
            if marked[at] and entry.value is not None and isinstance(year.values[at], int):
                series.entries[at] = noted(entry, None, "Its brood is marked as incomplete.")
                years.add(year.values[at])
    if years:
        frame.findings.note(f"Broods {spans(years)} are marked as incomplete, so their recruits were left blank.")


def _as_far_as_it_runs(frame: Frame) -> range:
    """The table's columns, and any that go straight on beyond a range that the user has cut short."""
    block, stop = frame.block, frame.block.columns.stop
    whole = Grid(block.grid.sheet, None, block.grid.across)
    while any(whole.column(stop, block.body)) and all(
        cell_role(whole.get(row, stop)) not in KEYS for row in block.header
    ):
        stop += 1
    return range(block.columns.start, stop)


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
