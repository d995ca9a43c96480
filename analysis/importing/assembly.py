"""Putting a frame's columns into tables of declared kinds."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from analysis.core.ages import in_age_order
from analysis.core.columns import Column, Kind
from analysis.core.kinds import PLAIN
from analysis.core.origins import Traced
from analysis.core.table import Table
from analysis.core.units import Unit
from analysis.core.words import slug, unused
from analysis.importing.frame import Frame, Series
from analysis.importing.sheet import column_letter
from analysis.importing.vocabulary import DERIVED, KEYS, MEASURES, TOTAL, UNKNOWN, YEARS, role_of, text_of, words_of

Entries = Sequence[Any]
NAMES = ("stock", "site", "fishery", "group", "method", "source", "gear", "species")


def tabled(kind: Kind, columns: Mapping[str, Series | Entries | None]) -> Table:
    """A table of the columns that are present, in the kind's own order."""
    present = {
        name: found.entries if isinstance(found, Series) else found
        for name, found in columns.items()
        if found is not None
    }
    declared = [column.name for column in kind.columns if column.name in present]
    last = [name for name in declared if name in ("recruits", "note")] if kind.by_age else []
    names = [*(name for name in declared if name not in last), *in_age_order(present), *last]
    return Table.from_columns(kind.pick(*names), [present[name] for name in names], kind)


def stacked(kind: Kind, parts: Sequence[Mapping[str, Series | Entries | None]]) -> Table:
    """One table from several sets of columns, such as one for each site."""
    return Table.stack([tabled(kind, part) for part in parts])


def repeated(frame: Frame, value: Any) -> list[Any] | None:
    return [value] * len(frame.series[0].entries) if value else None


def label_of(series: Series, among: Sequence[Series]) -> str:
    """A column's heading as the name of a site or fishery, as short as keeps it apart from the others."""

    def forms(one: Series) -> list[str]:
        heading = one.heading
        return [_without_unit(text) for text in (heading.text, heading.own, heading.whole)]

    bare = words_of(series.heading.text) in ("harvest", "catch", "count", "counts", "total", "escapement", "index")
    for level, name in enumerate(forms(series)):
        alone = sum(forms(other)[level] == name for other in among) <= 1
        if name and alone and not (bare and level == 0 and series.heading.above):
            return name
    return f"{forms(series)[-1]} ({column_letter(series.heading.column)})".strip()


def is_bare(series: Series) -> bool:
    """Whether a heading only says what was measured, and not where or by whom."""
    words = words_of(_without_unit(series.heading.own)).removeprefix("total ").removeprefix("annual ").split()
    return all(role_of(word) in (*MEASURES, "generic") for word in words) and not re.search(
        r"weir|tower|sonar|aerial|air|foot|ground|fence|comm|sport|subs|recre|troll|seine|gill|personal|peak|redd",
        " ".join(words),
    )


def _without_unit(text: str) -> str:
    return re.sub(
        r"\s*\((in )?(thousands|millions|fish|numbers?|1?,?000s?)[^)]*\)|\s+[a-h]$|[ᵃ-ᶿ*†]+$", "", text
    ).strip()


def joined(*columns: Series | Entries | None) -> list[Any] | None:
    """Names made of several parts, such as a stream and a species."""
    present = [found.entries if isinstance(found, Series) else found for found in columns if found is not None]
    if len(present) <= 1:
        return list(present[0]) if present else None
    texts = (
        [text_of(part.value if isinstance(part, Traced) else part) for part in row]
        for row in zip(*present, strict=True)
    )
    return [", ".join(filter(None, row)) for row in texts]


def names_in(frame: Frame, *roles: str) -> list[Any] | None:
    """The rows' site or stock, with the species added if there is more than one."""
    species = frame.first("species")
    several = species if species and len(set(species.values) - {None}) > 1 else None
    return joined(frame.first(*roles), several)


def plain_table(series: Sequence[Series]) -> Table:
    columns: list[Column] = []
    for one in series:
        label = one.heading.whole or ("Year" if one.role in YEARS else f"Column {column_letter(one.heading.column)}")
        key = one.role if one.role in YEARS else slug(label).replace("-", "_")
        present = [value for value in one.values if value is not None]
        numeric = all(isinstance(value, int | float) for value in present)
        unit = Unit.TEXT if not numeric else Unit.YEAR if one.role in YEARS else Unit.AMOUNT
        if present and all(hasattr(value, "year") for value in present):
            unit = Unit.DATE
        columns.append(Column(unused(key, [column.name for column in columns], "_"), label, unit, signed=True))
    return Table.from_columns(columns, [one.entries for one in series], PLAIN)


def leftovers(frame: Frame, tables: list[Table]) -> list[Table]:
    """Whatever columns no table took, kept beside their years so that nothing is lost."""
    origins = (origin for table in tables for column in table.origins.values() for origin in column)
    taken = {origin.cell for origin in origins if origin}
    others = []
    for series in list(frame.series):
        cells = [entry.origin.cell for entry in series.entries if entry.origin and entry.value is not None]
        if cells and taken.isdisjoint(cells) and series.role not in (*KEYS, "age", "freshwater_age", "ocean_age"):
            if series.role in (DERIVED, TOTAL, "month", "day", "week", "species"):
                frame.drop(series, "worked out from other columns" if series.role in (DERIVED, TOTAL) else "not needed")
            else:
                series.role = UNKNOWN
                others.append(series)
    keys = [frame.first("date") or frame.first(*KEYS), frame.first("stock", "site")]
    return [plain_table([*filter(None, keys), *others])] if others else []
