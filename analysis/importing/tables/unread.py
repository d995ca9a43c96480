"""Columns that look like fish and that nothing has explained. A table must not pass as complete while it has them."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from analysis.core.words import counted, slug
from analysis.importing.cells.vocabulary import (
    NOT_FISH,
    SPECIES_WORDS,
    UNKNOWN,
    identifies,
    method_in,
    names_a_water,
    role_of,
    words_of,
)
from analysis.importing.meaning.column_checks import added
from analysis.importing.meaning.series import Frame, Series, headings_of, is_bare, noted
from analysis.salmon.remarks import says_minimum, says_unknown

# A letter before a species marks a part of its run, as in JChin for jacks and WStlhd for wild fish.
_OF_FISH = re.compile(
    rf"\b(pass(ed)?|passage|counts?|est(imate)?|fish|salmon|adults?|up(stream)?|\w?({'|'.join(SPECIES_WORDS.values())}))\b"
)


def settle_unread_estimates(frame: Frame) -> None:
    """In an annual table: a column with an error of its own is an estimate, and one between two streams is a stream."""
    errors = {words_of(own.heading.own) for own in frame.having("se", "cv")}
    counts = [own.heading.column for own in frame.having("count") if names_a_water(own.heading.own)]
    only_counts = not frame.having("escapement", "harvest", "run", "recruits") and not frame.ages
    for series in _candidates(frame, UNKNOWN):
        words, column = words_of(series.heading.own), series.heading.column
        if only_counts and counts and min(counts) < column < max(counts) and _is_of_like_size(series, frame):
            series.role = "count"
            frame.findings.note(f"“{series.heading.own}” lies among the streams, and was read as another.")
        elif any(f"{words} {error}" in errors or f"{error} {words}" in errors for error in ("cv", "se", "sd")):
            options = {"count": "an estimate of the escapement", "harvest": "a harvest", UNKNOWN: "something else"}
            text = f"“{series.heading.own}” has its own standard error or CV, but was not recognized. What is it?"
            series.role = frame.findings.ask(f"column-{slug(series.heading.own)}", text, options, UNKNOWN)


def doubt_other_catches(frame: Frame, harvests: list[Series], unread: list[Series]) -> None:
    """Where the catch is given fishery by fishery, an unread column may be another."""
    if unread and harvests and not any(map(is_bare, harvests)):
        advice = "Mark any that is harvest, or the total will be too low."
        frame.findings.warn(f"Not recognized: {headings_of(unread)}. {advice}")


def settle_other_counts(frame: Frame, columns: list[Series]) -> list[Series]:
    """In a dated table, the columns of counts, with any others that the user says are counts too."""
    others = [own for own in _candidates(frame, UNKNOWN, "generic") if own not in columns]
    others = [own for own in others if _OF_FISH.search(words_of(own.heading.own))]
    if not others:
        return columns
    options = {"no": "no, leave them out", "apart": "yes, each on its own"}
    if len(columns) == 1:
        options["add"] = f"yes, add them to {columns[0].heading.own}"
    text = f"There also seem to be fish under {headings_of(others, most=5)}."
    answer = frame.findings.ask("other-counts", f"{text} Are they wanted?", options, "no")
    if answer == "add":
        added(frame, [*columns, *others], blank_is_none=True)
    return [*columns, *others] if answer == "apart" else columns


def settle_parts_of_species(frame: Frame, columns: list[Series]) -> list[Series]:
    """A weir's log may divide one species into several columns, such as marked and unmarked, or passed and sampled."""
    for species, pattern in SPECIES_WORDS.items():
        parts = [
            own
            for own in columns
            if re.search(rf"\b({pattern})\b", words_of(own.heading.own)) and any(own.numbers) and not own.chosen
            if not method_in(own.heading.own) and not names_a_water(own.heading.whole)
        ]
        if len(parts) < 2:
            continue
        options = {"apart": "no, keep each on its own", "add": "yes, add them together"}
        text = f"{headings_of(parts, most=5)} are all of {species}. Are they different fish of one run?"
        if frame.findings.ask(f"parts-{slug(species)}", text, options, "apart") == "add":
            whole = added(frame, parts, blank_is_none=True)
            whole.heading = replace(whole.heading, text=species, above="", span="")
            columns = [own for own in columns if own in frame.series]
    return columns


def blank_uncounted(frame: Frame, columns: list[Series]) -> None:
    """A database may hold 0 beside a remark that the fish were there and were not counted."""
    rows = _remarked(frame, lambda remark: " " in remark and says_unknown(remark))  # a lone “Unknown” may be a sex
    for series in columns:
        for at in (at for at in rows if series.values[at] == 0):
            series.entries[at] = noted(series.entries[at], None, "A remark beside it says that it was not counted.")
            frame.findings.note("A 0 beside a remark that the fish were not counted was read as unknown.")


def settle_partial_days(frame: Frame, columns: list[Series]) -> None:
    if rows := _remarked(frame, says_minimum):
        options = {"missed": "fill them as missed days", "whole": "use them as whole days"}
        text = f"A remark calls the counts of {counted(len(rows), 'day')} partial. What should be done with them?"
        if frame.findings.ask("partial-days", text, options, "whole") == "missed":
            for series, at in product(columns, rows):
                series.entries[at] = noted(series.entries[at], None, "A remark beside it calls it partial.")


def _remarked(frame: Frame, says: Callable[[str], bool]) -> list[int]:
    rows = set[int]()
    for series in frame.having(UNKNOWN, "note", "generic"):
        if remarks := {value for value in set(series.values) if isinstance(value, str) and says(value)}:
            rows.update(at for at, value in enumerate(series.values) if value in remarks)
    return sorted(rows)


def _candidates(frame: Frame, *roles: str) -> list[Series]:
    return [
        own
        for own in frame.having(*roles)
        if own.heading.text and not own.chosen and any(own.numbers) and np.nanmin(own.array) >= 0
        if not identifies(own.heading.own) and role_of(own.heading.own) != NOT_FISH
    ]


def _is_of_like_size(series: Series, frame: Frame) -> bool:
    sizes = [np.nanmax(own.array) for own in frame.having("count") if any(own.numbers)]
    named = len(words_of(series.heading.text).split()) > 1
    return named and bool(sizes) and bool(min(sizes) / 10 <= np.nanmax(series.array) <= 10 * max(sizes))
