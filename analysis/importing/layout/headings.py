"""Each column's heading, put together from stacked, merged and spanning cells, and the words around a table."""

import re
from dataclasses import dataclass

from analysis.importing.cells.values import is_wording, read_year
from analysis.importing.cells.vocabulary import (
    KEYS,
    UNKNOWN,
    role_of,
    text_of,
    words_of,
)
from analysis.importing.layout.block import Block
from analysis.importing.sheet import Area, Sheet

_JUNK = re.compile(r"(V|X|Var|Column|Unnamed:? ?|\.\.\.)\d+")
_AGE_OVER = re.compile(r"(age[- ]?)?\d(\.\d)?", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[].{0,25}[)\]]|[^(]{1,25}\)|fish|%|#|no\.|thousands|millions|1,?000s|days|kg|m|mm", re.IGNORECASE
)
_LINES_AROUND = 6


@dataclass(frozen=True)
class Heading:
    column: int
    text: str
    """The lowest cell."""
    above: str
    """The cells stacked straight above it."""
    span: str
    """What it shares with its neighbours."""
    role: str = UNKNOWN
    family: int = 0
    """The same for the age columns of one set."""

    @property
    def own(self) -> str:
        return f"{self.above} {self.text}".strip()

    @property
    def whole(self) -> str:
        return self.own if self.span in self.above else f"{self.span} {self.own}".strip()


def read_headings(block: Block) -> list[Heading]:
    grid, headings = block.grid, []
    spans = [_spans(block, row) for row in block.header[:-1]]
    for column in block.columns:
        cells = [text_of(grid.get(row, column)) for row in block.header]
        stacked = [text for text in cells[:-1] if text and not _JUNK.fullmatch(text)]
        text = cells[-1] if cells else ""
        if stacked and (not text or _UNIT.fullmatch(text)):
            text, stacked = stacked[-1], [*stacked[:-1], *filter(None, [text])]
        elif cells and not text and (merge := grid.merge_at(block.header[-1], column)):
            text = text_of(grid.get(merge.top, merge.left))
        span = " ".join(row[column] for row in spans if row.get(column, text) != text)
        heading = Heading(column, text, " ".join(stacked), span)
        if words_of(text) in ("n", "no", "number", "percent") and (age := _AGE_OVER.fullmatch(span or heading.above)):
            # An age over a count and its percentage: the count is the age's column.
            heading = Heading(column, age[0] if words_of(text) != "percent" else f"{age[0]} percent of total", "", "")
        headings.append(heading)
    return headings


def _spans(block: Block, row: int) -> dict[int, str]:
    """The text that covers each column: by a merge or, in a row with none, up to the next text or spacer."""
    grid, covered = block.grid, dict[int, str]()
    cells = [
        (at, text_of(value)) for at, value in grid.row(row, block.columns) if is_wording(value) or read_year(value)
    ]
    merges = {at: merge for at, _ in cells if (merge := grid.merge_at(row, at)) and merge.right > merge.left}
    for (start, text), (stop, _) in zip(cells, [*cells[1:], (block.columns.stop, "")], strict=False):
        if _JUNK.fullmatch(text) or role_of(text) in KEYS:
            continue
        if merges:
            stop = merges[start].right + 1 if start in merges else start
        else:
            headed = (at for at in range(start + 1, stop) if grid.get(block.header[-1], at) is None)
            stop = next(headed, stop)
        if stop - start > 1:
            covered |= dict.fromkeys(range(start, stop), text)
    return covered


def titles_of(sheet: Sheet, area: Area, others: list[Area]) -> list[str]:
    """The text above a table, nearest last. The sheet's own title counts for every table on it."""
    rows = range(area.top - 1, max(area.top - _LINES_AROUND, 0) - 1, -1)
    near = _lines(sheet, rows, range(max(area.left - 1, 0), area.right + 1), others)[::-1]
    top = _lines(sheet, range(min(3, area.top)), range(2), [])[:1] if not any(a.holds(0, 0) for a in others) else []
    return list(dict.fromkeys([*top, *near]))


def footnotes_of(sheet: Sheet, area: Area, others: list[Area]) -> list[str]:
    rows = range(area.bottom + 1, area.bottom + 1 + 2 * _LINES_AROUND)
    # The lines just above the next table are its title.
    return _lines(sheet, rows, area.columns, [other._replace(top=other.top - 1) for other in others])


def _lines(sheet: Sheet, rows: range, columns: range, others: list[Area]) -> list[str]:
    lines = []
    for row in rows:
        if any(other.overlaps(Area(row, columns[0], row, columns[-1])) for other in others):
            break
        values = [value for column in columns if (value := sheet.get(row, column)) is not None]
        if any(map(is_wording, values)) and len(values) <= 4:
            lines.append(" ".join(text_of(value) for value in values if isinstance(value, str) or read_year(value)))
    return lines
