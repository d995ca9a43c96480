"""A block's columns once their values have been read, which each later stage takes and hands on."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import groupby
from typing import Any

import numpy as np

from analysis.core.origins import Traced
from analysis.core.words import counted, listed
from analysis.importing.cells.vocabulary import MEASURES, UNKNOWN, role_of, words_of
from analysis.importing.layout.block import Block
from analysis.importing.layout.headings import Heading
from analysis.importing.meaning.entries import Entries
from analysis.importing.reading import Findings, Skipped
from analysis.importing.sheet import Area
from analysis.numerics.arrays import Array
from analysis.salmon.ages import is_age_column

NAMES = ("stock", "site", "fishery", "group", "method", "source", "gear", "species")


class Series:
    """One column."""

    def __init__(self, heading: Heading, role: str, entries: Iterable[Any], chosen: bool = False) -> None:
        self.heading, self.role, self.is_total = heading, role, False
        self.chosen = chosen
        """Whether the user gave it its role, which nothing may then change."""
        self.entries = entries

    def copy(self, *, heading: Heading | None = None, role: str = "", entries: Iterable[Any] | None = None) -> "Series":
        own = self.entries.take(range(len(self.entries))) if entries is None else entries
        return Series(heading or self.heading, role or self.role, own, self.chosen)

    @property
    def entries(self) -> Entries:
        return self._entries

    @entries.setter
    def entries(self, entries: Iterable[Any]) -> None:
        self._entries = Entries.of(entries)

    @property
    def values(self) -> list[Any]:
        return self.entries.values

    @property
    def numbers(self) -> list[float | None]:
        return self.entries.numbers

    @property
    def array(self) -> Array:
        """Its numbers, with NaN for anything else."""
        return np.array(self.numbers, dtype=float)

    @property
    def filled(self) -> int:
        return self.entries.filled


@dataclass
class Frame:
    block: Block
    rows: list[int]
    series: list[Series]
    findings: Findings
    titles: list[str]
    """The text above the table, after the name of its sheet or file."""
    footnotes: list[str]
    totals: list[int] = field(default_factory=list)
    """Rows that claim to add up the others."""
    decimal_comma: bool = False
    by_age_rows: bool = False
    """Whether the sheet had a row for each age, which were turned into columns."""
    adds_rows: bool = False
    """Whether the user has said that rows with the same key are parts, to be added."""

    def having(self, *roles: str) -> list[Series]:
        return [series for series in self.series if series.role in roles]

    def first(self, *roles: str) -> Series | None:
        """The first column with the first of these roles that any has."""
        return next((series for role in roles for series in self.series if series.role == role), None)

    @property
    def ages(self) -> list[Series]:
        return [series for series in self.series if is_age_column(series.role)]

    @property
    def unread(self) -> list[Series]:
        """The columns of numbers that have no role."""
        return [series for series in self.having(UNKNOWN) if any(series.numbers)]

    @property
    def context(self) -> str:
        return words_of(" ".join(self.titles))

    @property
    def length(self) -> int:
        return len(self.series[0].entries) if self.series else 0

    def raw(self, series: Series) -> list[Any]:
        return self.block.grid.column(series.heading.column, self.rows)

    def area_of(self, series: Series) -> Area:
        column, extent = series.heading.column, self.block.extent
        return self.block.grid.on_sheet(extent._replace(left=column, right=column))

    def drop(self, series: Series, reason: str) -> None:
        self.series = [other for other in self.series if other is not series]
        if series.filled:
            name = series.heading.whole or "No heading"
            self.findings.skipped.append(Skipped(self.area_of(series), f"{name}: {reason}"))

    def keep_rows(self, kept: Sequence[int]) -> None:
        if len(kept) != self.length:
            self.rows = list(map(self.rows.__getitem__, kept)) if self.rows else []
            for series in self.series:
                series.entries = series.entries.take(kept)

    def leave_out(self, keep: Sequence[bool], reason: str) -> None:
        """Rows that are not wanted, each run of them listed with the reason."""
        gone = [row for row, kept in zip(self.rows, keep, strict=False) if not kept]
        for _, run in groupby(enumerate(gone), lambda pair: pair[1] - pair[0]):
            rows = [row for _, row in run]
            area = self.block.grid.on_sheet(self.block.extent._replace(top=rows[0], bottom=rows[-1]))
            self.findings.skipped.append(Skipped(area, reason))
        if not all(keep):
            self.findings.note(f"{counted(len(keep) - sum(keep), 'row')} left out: {reason}.")
        self.keep_rows([at for at, kept in enumerate(keep) if kept])

    def only(self, series: Iterable[Series]) -> "Frame":
        return replace(self, series=list(series))


def noted(entry: Traced, value: float | date | str | None, note: str) -> Traced:
    """An entry with another value, and the reason added to its origin."""
    origin = entry.origin and entry.origin._replace(note=f"{entry.origin.note} {note}".strip())
    return Traced(value, origin)


def headings_of(columns: Iterable[Series], most: int = 8) -> str:
    return listed((f"“{series.heading.own}”" for series in columns), most=most)


def is_bare(series: Series) -> bool:
    """Whether a heading only says what was measured, and not where or by whom."""
    words = words_of(without_unit(series.heading.own)).removeprefix("total ").removeprefix("annual ").split()
    return all(map(_says_only_what, words))


def _says_only_what(word: str) -> bool:
    role = "generic" if word in ("n", "size", "obs") else role_of(word)
    if role == "harvest":
        return bool(re.fullmatch(r"harvest(s|ed)?|harv|hvst|catch(es)?|landings|killed|h", word))
    return role in (*MEASURES, "generic") and not re.search(
        r"weir|tower|sonar|aerial|air|foot|ground|fence|peak|redd", word
    )


def without_unit(text: str) -> str:
    return re.sub(
        r"\s*\((in )?(thousands|millions|fish|numbers?|1?,?000s?)[^)]*\)|\s+[a-h]$|[ᵃ-ᶿ*†]+$", "", text
    ).strip()
