"""Columns of a dated table that only repeat or rework another column of counts."""

import re
from itertools import permutations

import numpy as np

from analysis.importing.cells.vocabulary import DERIVED, words_of
from analysis.importing.meaning.series import Frame, Series, is_bare

_MOST_COMPARED = 10


def set_aside_copies(frame: Frame) -> None:
    _set_aside_workings(frame)
    columns = _drop_duplicates(frame)
    _drop_running_totals(frame, columns)
    _drop_unexpanded(frame, columns)


def _set_aside_workings(frame: Frame) -> None:
    """Beside a plain count of whole fish, a column of fractions of fish was worked out from it."""

    def fractions(series: Series) -> float:
        numbers = series.array[series.array > 0]
        return float(np.mean(numbers % 1 != 0)) if len(numbers) else 0

    if any(is_bare(own) and any(own.numbers) and not fractions(own) for own in frame.having("generic", "count")):
        for series in frame.having("count", "escapement"):
            if not series.chosen and fractions(series) > 0.5:
                series.role = DERIVED


def _drop_duplicates(frame: Frame) -> list[Series]:
    """Returns the first column of counts under each heading."""
    first: dict[str, Series] = {}
    for series in frame.having("count", "generic"):
        original = first.setdefault(series.heading.whole, series)
        if original is not series and original.values == series.values:
            frame.drop(series, "it repeats the column of the same name")
    return list(first.values())


def _drop_running_totals(frame: Frame, columns: list[Series]) -> None:
    if not 1 < len(columns) < _MOST_COMPARED:
        return
    numbers = {series: series.array for series in columns}
    for daily, running in permutations(columns, 2):
        known = ~np.isnan(numbers[running])
        sums = np.nancumsum(numbers[daily])[known]
        if daily in frame.series and np.allclose(sums, numbers[running][known]) and len(set(sums)) > 3:
            frame.drop(running, f"it is the running total of {daily.heading.own}")


def _drop_unexpanded(frame: Frame, columns: list[Series]) -> None:
    by_words = {words_of(series.heading.whole): series for series in columns}
    for words, series in by_words.items():
        expanded = by_words.get(re.sub(r"\braw\b", "expanded", words), series)
        if expanded is not series and not series.chosen:
            frame.drop(series, f"{expanded.heading.own} is the same count, expanded")
