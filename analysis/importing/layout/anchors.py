"""Runs of years or dates down a column. Nearly every table that biologists keep hangs on one."""

import re
import statistics
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from analysis.core.progress import Progress
from analysis.importing.cells.age_headings import age_columns, read_age_heading
from analysis.importing.cells.dates import read_day, read_numbered_day
from analysis.importing.cells.values import holds_number, is_wording, read_year
from analysis.importing.cells.vocabulary import DERIVED, KEYS, UNKNOWN, YEARS, cell_role, text_of
from analysis.importing.sheet import Grid

_SPAN = re.compile(r"\d{4}[-–/]\d")
_STATISTIC = re.compile(r"(sd|std|lower|upper|[lu]cl)\b", re.IGNORECASE)
_MOST_BLANK_ROWS = 3
_NEARBY = 12  # columns either side that are taken to belong to the same table, until its edges are known


class Anchor(NamedTuple):
    column: int
    rows: tuple[int, ...]
    role: str
    """year, brood_year, date or day_of_year."""
    headed: bool

    def beside(self, other: "Anchor") -> bool:
        return self.rows[0] <= other.rows[-1] and other.rows[0] <= self.rows[-1]


def find_anchors(grid: Grid, progress: Progress) -> list[Anchor]:
    """From left to right, and then from the top."""
    found = [anchor for column in grid.by_column for anchor in _in_column(grid, column, progress)]
    return [anchor for anchor in found if not any(_is_inside(grid, anchor, other) for other in found)]


def is_header(grid: Grid, row: int, columns: range, key_column: int) -> bool:
    """Whether a row names the columns, with words, ages, years or dates."""
    if cell_role(grid.get(row, key_column)) in (*KEYS, "day"):
        return True
    if grid.get(row, key_column) in ("NA", "N/A", "null", "NULL"):
        return False  # a record whose year is missing
    others = [value for column, value in grid.row(row, columns) if column != key_column]
    if not others or any(
        cell_role(value) in ("se", "cv", DERIVED) or _STATISTIC.match(text_of(value))
        for value in others[:1]
        if len(others) > 2 and all(map(holds_number, others[1:]))
    ):
        return False  # a row of standard errors such as 1.2, 2.1, 1.4 is not a row of ages
    if all(
        isinstance(value, str) and len(value) == 1 and value.isalpha() for value in (grid.get(row, key_column), *others)
    ):
        return True  # single letters, which elsewhere are footnote marks
    words = sum(is_wording(value) or read_day(value) is not None or _is_clock(value) for value in others)
    if words and words >= 0.6 * (words + sum(map(holds_number, others))):
        return True
    numbers = [value for value in others if holds_number(value)]
    years = [year[0] for value in numbers if (year := read_year(value))]
    if len(years) >= max(2, 0.8 * len(numbers)) and _in_sequence(list(dict.fromkeys(years))):
        return True
    ages = [read_age_heading(text_of(value)) for value in numbers]
    return len(ages) > 2 and all(ages) and age_columns([age for age in dict.fromkeys(ages) if age]) is not None


def _is_clock(value: Any) -> bool:
    return hasattr(value, "hour") and not hasattr(value, "year")


def _in_column(grid: Grid, column: int, progress: Progress) -> Iterator[Anchor]:
    heading, rows, family = UNKNOWN, list[int](), ""
    run_heading, strays = heading, 0
    for seen, row in enumerate(grid.by_column[column]):
        if not seen % 5000:
            progress.update(0)
        value = grid.cells[row, column]
        numbered = heading in ("date", "day_of_year") and read_numbered_day(value)
        found = "date" if numbered or read_day(value) else "year" if read_year(value) else ""
        if found == "year" and rows and _SPAN.match(str(value)) and not _SPAN.match(str(grid.cells[rows[-1], column])):
            found = ""  # under single years, 1990-1991 labels an average and not a winter season
        strays = 0 if found else strays + holds_number(value)
        # Two ordinary numbers running show that this is a column of counts, a few of which look like years.
        counts = strays == 2 and run_heading not in KEYS
        if rows and (counts or (found and (found != family or _parted(grid, column, rows[-1], row)))):
            yield from _checked(grid, column, rows, family, run_heading)
            rows = []
        if found:
            run_heading = run_heading if rows else heading
            family = found
            rows.append(row)
        elif isinstance(value, str) and not holds_number(value):
            role = cell_role(value)
            if role == "year" and cell_role(grid.get(row - 1, column)) == "brood_year":
                role = "brood_year"
            # A label or a missing mark under the heading does not take its place.
            if role in KEYS or role == "day" or heading not in KEYS or (rows and is_wording(value) and role != UNKNOWN):
                heading = role
    yield from _checked(grid, column, rows, family, run_heading)


def _parted(grid: Grid, column: int, above: int, below: int) -> bool:
    """Whether a wide gap or a new header lies between two rows."""
    blank = 0
    for row in range(above + 1, below):
        near = range(column, column + _NEARBY)
        filled = [at for at, _ in grid.row(row, range(column - 1, column + 4))]
        blank = 0 if filled else blank + 1
        # Only the cells that touch the column count: another table may start beside this one.
        edge = next(
            (at for at in near[1:] if not any(grid.get(r, at) is not None for r in (row, above, below))), near.stop
        )
        if blank > _MOST_BLANK_ROWS or (filled and _starts_a_table(grid, row, range(column, edge), below)):
            return True
    return False


def _starts_a_table(grid: Grid, row: int, columns: range, next_row: int) -> bool:
    if not is_header(grid, row, columns, columns[0]):
        return False
    # Words under words, or a lone remark such as “weir washed out”, are still part of the body.
    over_numbers = sum(not is_wording(grid.get(next_row, at)) for at, _ in grid.row(row, columns[1:]))
    return cell_role(grid.get(row, columns[0])) in KEYS or over_numbers >= min(2, len(columns) - 1) > 0


def _checked(grid: Grid, column: int, rows: list[int], family: str, heading: str) -> Iterator[Anchor]:
    if not rows:
        return
    if family == "date":
        headed = heading in ("date", "day_of_year", "day")
        side_by_side = len(rows) == len({grid.cells[row, column] for row in rows}) > (rows[-1] - rows[0]) / 2
        if (headed or len(rows) >= 3) and (side_by_side or not grid.across):
            yield Anchor(column, tuple(rows), heading if heading == "day_of_year" else "date", headed)
    elif heading in YEARS:
        yield Anchor(column, tuple(rows), heading, True)
    else:
        # With no heading to go by, counts of about 2,000 fish must not pass for years.
        years = list(dict.fromkeys(year[0] for row in rows if (year := read_year(grid.cells[row, column]))))
        if len(years) >= 3 and _in_sequence(years):
            yield Anchor(column, tuple(rows), "year", False)


def _in_sequence(years: list[int]) -> bool:
    steps = [later - earlier for earlier, later in pairwise(years)]
    if not steps:
        return False
    close = sum(abs(step) <= 2 for step in steps) >= 0.75 * len(steps)
    ordered = len(steps) >= 3 and (min(steps) > 0 or max(steps) < 0) and statistics.median(map(abs, steps)) <= 5
    dense = len(years) >= 8 and max(years) - min(years) < 2 * len(years)
    return close or ordered or dense


def _is_inside(grid: Grid, anchor: Anchor, other: Anchor) -> bool:
    """A few dates or years in a column of a longer table do not make a table of their own."""
    if 3 * len(anchor.rows) > len(other.rows) or not anchor.beside(other) or anchor.role == other.role == "brood_year":
        return False
    low, high = sorted((anchor.column, other.column))
    joined = all(grid.get(anchor.rows[0], column) is not None for column in range(low, high))
    return joined and len(anchor.rows) <= 2 and (anchor.role != other.role or not anchor.headed)
