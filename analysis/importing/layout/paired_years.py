"""Brood tables that write the year of return before each age's fish: `Year | 1990 | age 3 | 1991 | age 4`."""

from collections import Counter

from analysis.importing.cells.age_headings import read_age_heading
from analysis.importing.cells.values import read_year
from analysis.importing.cells.vocabulary import text_of
from analysis.importing.layout.anchors import Anchor
from analysis.importing.sheet import Grid

_HEADER_ROWS = 3


def paired_years(grid: Grid, anchor: Anchor, rivals: dict[int, Anchor]) -> dict[int, int]:
    """The columns of return years to the right of a table's own years, each with how many years later it is."""
    found: dict[int, int] = {}
    for column in sorted(at for at, rival in rivals.items() if at > anchor.column and rival.role != "date"):
        lag = _lag(grid, anchor, rivals[column])
        heads = (grid.get(anchor.rows[0] - up, column + 1) for up in range(1, _HEADER_ROWS + 1))
        follows = lag == max(found.values()) + 1 if found else 0 < lag < 10
        if follows and any(read_age_heading(text_of(head)) for head in heads):
            found[column] = lag
        elif found:
            break
    return found if len(found) > 1 else {}


def _lag(grid: Grid, anchor: Anchor, rival: Anchor) -> int:
    """0 unless nearly every row has the same one."""
    pairs = ((read_year(grid.get(row, anchor.column)), read_year(grid.get(row, rival.column))) for row in anchor.rows)
    lags = Counter(second[0] - first[0] for first, second in pairs if first and second)
    return next((lag for lag, rows in lags.most_common(1) if rows >= max(3, 0.9 * lags.total())), 0)
