"""Age classes. A table holds one column per class: `age_4` (total), `age_1.3` (European), `age_3-4` (pooled),
or `age_1sw` and `age_msw` (one winter at sea, and several)."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from analysis.core.columns import Column, Family
from analysis.core.table import Table

_COLUMN = re.compile(r"age_(?:(\d{1,2})(?:([.-])(\d{1,2}))?|[1-5m]sw)")


def is_age_column(name: str) -> bool:
    return _COLUMN.fullmatch(name) is not None


def age_label(column: str) -> str:
    return column.removeprefix("age_").replace("-", "–").upper()


def total_age(column: str) -> int | None:
    """Years from the parents' spawning to the return; None for a pooled class or a sea age, which span broods."""
    match = _COLUMN.fullmatch(column)
    if match is None or match[1] is None or match[2] == "-":
        return None
    # European notation counts winters in fresh water and at sea, and leaves out the one in the gravel.
    return int(match[1]) + int(match[3]) + 1 if match[2] else int(match[1])


def in_age_order(names: Iterable[str]) -> list[str]:
    """The age columns among these names, youngest first."""
    return sorted(
        filter(is_age_column, names), key=lambda name: (total_age(name) or int(name[4].replace("m", "9")), name)
    )


def ages_in(table: Table) -> list[str]:
    """The names of its age columns."""
    return [column.name for column in table.columns if is_age_column(column.name)]


def by_age(pattern: Column) -> Family:
    """For a kind of table that has a column like `pattern` for each age."""

    @cache
    def column(name: str) -> Column | None:
        return replace(pattern, name=name, label=f"Age {age_label(name)}") if is_age_column(name) else None

    return Family(column, in_age_order)
