"""Each column's role, as the best supported of its candidates.

A heading's words put roles forward. The column's values and its neighbours then add to each one's support or take from
it. A whole heading that names a role starts with more than one word of a longer one, and takes more to overturn.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from analysis.importing.cells.dates import read_day
from analysis.importing.cells.values import (
    EARLIEST_YEAR,
    LATEST_YEAR,
    holds_number,
    is_wording,
    read_value,
    read_year,
    spans_two_years,
)
from analysis.importing.cells.vocabulary import (
    CLOCK,
    DERIVED,
    KEYS,
    MEASURES,
    NOT_FISH,
    UNKNOWN,
    UNUSED,
    UNUSED_YEAR,
    YEARS,
    ends_with_a_water,
    identifies,
    is_text_role,
    is_whole_heading,
    method_in,
    role_of,
    roles_in,
    scale_in,
    text_of,
    words_of,
)
from analysis.importing.layout.block import Block
from analysis.importing.layout.headings import Heading
from analysis.numerics.arrays import Array
from analysis.salmon.ages import is_age_column
from analysis.salmon.remarks import says_minimum

_BY_DEFAULT, _BY_A_WORD, _BY_THE_WHOLE, _DECISIVE = 1.0, 2.0, 3.0, 9.0
CLOSE = 0.25
_SAMPLE, _MOST_IN_SUMS = 500, 14
_COMPASS = {"n", "s", "e", "w", "ne", "nw", "se", "sw", "north", "south", "east", "west"}
_ERROR_WORDS = re.compile(
    r"\b(se|sd|cv|std?|err(or)?|dev(iation)?|standard|coefficient|variation|of|for|the|percent)\b"
)


class Column:
    """One column, with a sample of its values and the support for each role that it might have."""

    def __init__(self, heading: Heading, sample: list[Any]) -> None:
        self.heading, self.sample, self.words = heading, sample, words_of(heading.own)
        self.values = [value for value in sample if value is not None]
        self.support: dict[str, float] = defaultdict(float, {UNKNOWN: _BY_DEFAULT})
        self.reasons: dict[str, str] = {}

    def add(self, role: str, weight: float, why: str = "") -> None:
        self.support[role] += weight
        if why and weight > 0:
            self.reasons[role] = why

    @property
    def ranked(self) -> list[str]:
        return sorted(self.support, key=lambda role: -self.support[role])

    @property
    def role(self) -> str:
        return self.ranked[0]

    @cached_property
    def numbers(self) -> Array:
        """NaN for anything that is not a number, and for the negative codes that stand for a missing one."""
        read = (read_value(value).value for value in self.sample)
        return np.array([n if isinstance(n, float) and n > -9 else np.nan for n in read])

    @cached_property
    def known(self) -> Array:
        return self.numbers[~np.isnan(self.numbers)]

    @property
    def is_numeric(self) -> bool:
        return len(self.known) > 0 and 2 * len(self.known) >= sum(map(is_wording, self.values))

    @property
    def looks_like_fish(self) -> bool:
        varied = len(set(self.known)) > max(2, len(self.known) / 3)
        return varied and bool(self.known.min() >= 0 and np.median(self.known) >= 20) and not identifies(self.words)


def _sampled_rows(block: Block) -> Sequence[int]:
    rows = block.anchor.rows if block.anchor else block.body
    return rows[:: len(rows) // _SAMPLE + 1]


def weigh(block: Block, headings: list[Heading]) -> list[Column]:
    sample = _sampled_rows(block)
    columns = [Column(heading, block.grid.column(heading.column, sample)) for heading in headings]
    for column in columns:
        _by_heading(column)
        _by_values(column, block)
    _by_single_years(columns)
    _by_remarks(columns)
    _by_symbols(columns)
    _by_means(columns)
    _by_names_beside(columns)
    _by_size_of_errors(columns)
    _by_size_of_rates(columns)
    _by_sums(columns)
    _by_what_rows_need(columns)
    return columns


def _by_heading(column: Column) -> None:
    heading, role = column.heading, column.heading.role
    if role in (NOT_FISH, UNUSED_YEAR):
        column.add(UNKNOWN, _DECISIVE, "Its heading says that it is not a number of fish.")
    elif role != UNKNOWN:
        whole = is_age_column(role) or is_whole_heading(heading.text) or role != role_of(heading.own)
        column.add(role, _BY_THE_WHOLE if whole else _BY_A_WORD, "Its heading.")
        if role == "harvest" and not whole and "escapement" in roles_in(heading.text):
            column.add("escapement", _BY_A_WORD - CLOSE / 2, "Its heading.")
        if role == "escapement" and re.search(r"\b(ind(ex|ices)|surveys?)\b", column.words):
            column.add("count", _BY_THE_WHOLE + 1, "Its heading calls it an index or a survey.")
        if role in (*MEASURES, "generic") and not whole and identifies(column.words):
            column.add(UNKNOWN, _BY_A_WORD, "Its heading calls it a code or a position.")


def _by_values(column: Column, block: Block) -> None:
    role, anchor, values = column.role, block.anchor, column.values
    if anchor and column.heading.column == anchor.column:
        fits = role in KEYS and (role == "date") == (anchor.role == "date")
        column.add(role if fits else anchor.role, _DECISIVE, "Its values.")
    elif role in YEARS and values and not any(map(read_year, values)) and all(map(is_wording, values)):
        column.add(UNKNOWN, _DECISIVE, "Its values are words.")
    elif anchor and role == anchor.role and role in YEARS:
        column.add(UNUSED, _DECISIVE, "The table has its years already.")
    elif not values or role == UNUSED:
        return
    elif sum(read_day(value) is not None for value in values) > len(values) / 2:
        column.add("date" if role in ("date", "day") else UNKNOWN, _DECISIVE, "Its values are dates.")
    elif role in ("source", "species") and all(map(holds_number, values)):
        column.add(UNKNOWN, _DECISIVE, "Its values are numbers, and not names.")
    elif found := _role_of_words(column):
        column.add(found, _DECISIVE, "Its values are words.")
    elif role in (UNKNOWN, "generic") and anchor and _follows_the_years(column, block):
        column.add(UNUSED, _DECISIVE, "Its values are years.")
    elif role in (*MEASURES, "generic") and len(column.known) >= 8 and np.ptp(column.known) == 0 < column.known[0]:
        column.add(UNKNOWN, 1.5, "It has the same number in every row.")


def _follows_the_years(column: Column, block: Block) -> bool:
    """Whether every value is a year within a salmon's life of its row's year."""
    if not block.anchor or block.anchor.role not in YEARS or len(column.known) < 5:
        return False
    if not EARLIEST_YEAR <= column.known.min() <= column.known.max() <= LATEST_YEAR:
        return False
    years = map(read_year, block.grid.column(block.anchor.column, _sampled_rows(block)))
    return all(abs(own - year[0]) <= 9 for own, year in zip(column.numbers, years, strict=True) if year and own == own)


def _role_of_words(column: Column) -> str:
    """One word in a column of counts is a mistake to report, but a column of nothing else is a column of names."""
    role, words = column.role, [text_of(value) for value in column.values if is_wording(value)]
    if is_text_role(role) or role in (*KEYS, "month", CLOCK) or len(words) < 2 or any(map(holds_number, column.values)):
        return ""
    if all(map(method_in, set(words))):
        return "method"
    if re.search(r"\b(stock|population) name\b", column.words):
        return "stock"
    if (
        role in ("run", "return")
        and is_whole_heading(column.heading.text)
        and not any(re.search(r"\d", word) for word in words)
    ):
        return "stock"
    return "note" if re.search(r"\b(basis|notes?|comments?)\b", column.words) else UNKNOWN


def _by_single_years(columns: list[Column]) -> None:
    """Beside seasons such as 1990-91, a column of years says which year the author gives each to."""
    seasons = next((own for own in columns if own.role == "year" and all(map(spans_two_years, own.values))), None)
    if seasons is None or not seasons.values:
        return
    for column in columns:
        if column.heading.role == "year" and len(column.known) == len(seasons.values) and column is not seasons:
            column.add("year", 2 * _DECISIVE, "It gives each season one year.")
            seasons.add(UNUSED, 2 * _DECISIVE, "The years beside it say which year each season counts as.")
            return


def _by_remarks(columns: list[Column]) -> None:
    """A column that says which counts are minimums must reach the analyses, and only a note does."""
    for column in () if any(own.role == "note" for own in columns) else columns:
        remarks = {value for value in column.values if isinstance(value, str)}
        if not column.is_numeric and column.role in (UNKNOWN, "method", "generic") and any(map(says_minimum, remarks)):
            column.add("note", 2 * _DECISIVE, "It says which counts are minimums.")
            return


def _by_symbols(columns: list[Column]) -> None:
    """Letters that mean something only in each other's company."""
    by_text = {column.words: column for column in columns}
    for symbols in (
        {"l": "stream_life", "v": "observer_efficiency"},
        {"m": "marked", "c": "examined", "r": "recaptured"},
    ):
        for letter, role in symbols.items() if set(symbols) <= set(by_text) else ():
            by_text[letter].add(role, _DECISIVE, f"The usual symbols are {', '.join(symbols).upper()}.")
    if "harvested" in by_text and all(column.role != "tag" for column in columns):
        by_text["harvested"].add("harvest", _DECISIVE, "It is not a record of one tagged fish.")
    if all(column.role not in (*MEASURES, "forecast") for column in columns):
        for words in {"predicted run", "predicted return"} & set(by_text):
            by_text[words].add("forecast", _DECISIVE, "The table has no other number of fish.")
    if {"predicted", "actual"} <= set(by_text) and by_text["actual"].looks_like_fish:
        by_text["predicted"].add("forecast", _DECISIVE, "It lies beside the actual run.")
    if {"number", "fish", "numbers"} & set(by_text) and "landings" in by_text:
        by_text["landings"].add(UNKNOWN, _DECISIVE, "Beside a number of fish, landings are deliveries.")


def _by_means(columns: list[Column]) -> None:
    """Beside “Abundance SD”, “Abundance mean” is the estimate itself. Beside a bare SD, so is a bare mean."""
    headings = {column.words for column in columns}
    has_fish = any(column.role in (*MEASURES, "generic") and column.is_numeric for column in columns)
    for column in columns:
        stem, _, last = column.words.rpartition(" ")
        has_error = not headings.isdisjoint(f"{stem} {error}".strip() for error in ("sd", "se", "cv"))
        is_best = last == "mean" or (last == "median" and f"{stem} mean".strip() not in headings)
        if is_best and has_error and stem not in headings - {""} and (role_of(stem) != UNKNOWN or not has_fish):
            role = role_of(stem) if role_of(stem) != UNKNOWN else "generic"
            column.add(role, _DECISIVE, "It is the estimate that the error beside it belongs to.")


def _by_names_beside(columns: list[Column]) -> None:
    """Among other streams, SE Fork and Dead Horse Creek are streams. Among NE and NW, so is SE."""
    numeric = [column for column in columns if column.is_numeric and column.role not in KEYS]
    waters = [column for column in numeric if ends_with_a_water(column.heading.text)]
    headings = {column.words for column in numeric}
    if any(column.role in (UNKNOWN, "generic", "count") for column in waters):
        for column in waters:
            of_another = (
                column.role in ("se", "cv") and " ".join(_ERROR_WORDS.sub("", column.words).split()) in headings
            )
            if not of_another and not column.heading.above and not column.heading.span and column.role != "count":
                column.add(UNKNOWN, 1.5, "It is named like the streams beside it.")
    points = [column for column in numeric if column.words in _COMPASS]
    for column in points if {"ne", "nw"} & {own.words for own in points} else ():
        column.add(UNKNOWN, _BY_THE_WHOLE, "It is a point of the compass, like those beside it.")


def _by_size_of_errors(columns: list[Column]) -> None:
    """An error names its quantity or nothing, and is smaller than that quantity."""
    for at, column in enumerate(columns):
        if column.role != "se" or not len(column.known):
            continue
        rest = set(_ERROR_WORDS.sub("", column.words).split())
        before = [own for own in columns[:at] if own.is_numeric and own.role not in (*KEYS, "se", "cv")]
        named = role_of(" ".join(rest)) != UNKNOWN or any(rest & set(own.words.split()) for own in before)
        if rest and not named and len(max(rest, key=len)) > 1:
            small = bool(before) and np.median(column.known) < 0.5 * np.median(before[-1].known)
            column.add(UNKNOWN, 0.9 if small else 2.5, "The rest of its heading names no column beside it.")


def _by_size_of_rates(columns: list[Column]) -> None:
    """Fractions that never pass 100, beside fish in their thousands, are more likely a rate than a few fish."""
    fish = [own for own in columns if own.role in MEASURES and len(own.known) >= 5]
    if not any(np.median(own.known) >= 1000 for own in fish):
        return
    for column in fish:
        fractional = np.mean(column.known % 1 > 0) > 0.9
        if fractional and column.known.max() <= 100 and scale_in(column.heading.whole) == 1:
            column.add(DERIVED, _BY_A_WORD + CLOSE / 2, "Its values look like percentages.")


def _by_sums(columns: list[Column]) -> None:
    """A column that is exactly escapement plus harvest is no further fishery, whatever it is called."""
    parts = [
        own for own in columns if own.role in ("escapement", "count", "harvest", UNKNOWN, "generic") and own.is_numeric
    ]
    wholes = [own for own in columns if own.role in (*MEASURES, UNKNOWN, "generic") and len(own.known) >= 4]
    if len(parts) > _MOST_IN_SUMS or not any(own.role in ("escapement", "count") for own in parts):
        return
    for column in wholes:
        terms = next(_sums_giving(column, [own for own in parts if own is not column]), ())
        spawners = [own for own in terms if own.role in ("escapement", "count")]
        if len(spawners) == 1 and column.role in ("run", "return"):
            _set_aside_rivals(terms, parts)
        at_a_weir = column.role == "count" and method_in(column.words)  # which is only the run that got that far
        if len(spawners) != 1 or column.role in ("run", "recruits") or at_a_weir:
            continue
        caught = [own for own in terms if own is not spawners[0]]
        is_harvest = any(own.role == "harvest" for own in caught) or column.role == "return"
        if is_harvest:
            whole = all(own in terms or own is column or own.role != "harvest" for own in parts)
            why = f"It is the sum of {' and '.join(own.heading.own for own in terms)}."
            has_run = any(own.role == "run" for own in columns)
            column.add("run" if whole and not has_run else DERIVED, _DECISIVE, why)
            for own in caught if whole else ():
                own.add("harvest", _BY_THE_WHOLE, "With the escapement, it adds up to the run.")


def _set_aside_rivals(terms: tuple[Column, ...], parts: list[Column]) -> None:
    """If the run is esc_est plus harv_est, then harv_creel is another estimate of that harvest, and no more fish."""
    for term in terms:
        stem, _, rest = term.words.partition(" ")
        if role_of(stem) == term.role and rest and not term.heading.span:
            for own in parts:
                if own not in terms and own.role == term.role and own.words.partition(" ")[0] == stem:
                    own.add(
                        DERIVED, _DECISIVE, f"It is another estimate of {term.heading.own}, which adds up to the run."
                    )


def _sums_giving(whole: Column, parts: list[Column]) -> Iterator[tuple[Column, ...]]:
    known = ~np.isnan(whole.numbers)
    values = {own: np.nan_to_num(own.numbers[known]) for own in parts}
    smaller = [own for own in parts if values[own].any() and np.all(values[own] <= whole.known + 1)]
    for size in sorted({2, 3, len(smaller)}):
        for terms in combinations(smaller, size) if size >= 2 else ():
            if np.all(np.abs(sum(values[own] for own in terms) - whole.known) <= 1e-4 * whole.known + size / 2):
                yield terms


def _by_what_rows_need(columns: list[Column]) -> None:
    """Where a year has several rows and no column is the date, a column of dates is what tells them apart."""
    year = next((column for column in columns if column.role in YEARS), None)
    if year is None or len(set(year.values)) == len(year.values) or any(own.role == "date" for own in columns):
        return
    for column in columns:
        dates = [value for value in column.values if read_day(value)]
        if column.role == UNKNOWN and len(dates) > 0.9 * len(column.sample) and len(set(dates)) > len(set(year.values)):
            names = [own.sample for own in columns if own.role in ("site", "stock", "species")]
            if len(set(zip(year.sample, *names, strict=True))) < len(year.sample):
                column.add("date", 2 * _DECISIVE, "Its dates tell the rows of one year apart.")
                return
