"""Sheets that are one list, as a database exports it: a row of headings, and then a record on every row.

Such a sheet may have empty columns, several columns of years or dates, and a million cells. The general search would
cut it up, and slowly, so it is recognised first.
"""

from collections import Counter
from itertools import compress, takewhile
from typing import Any

from analysis.importing.cells.dates import read_day
from analysis.importing.cells.values import holds_number, is_wording, read_year
from analysis.importing.cells.vocabulary import KEYS, YEARS, cell_role, name_likeness, text_of
from analysis.importing.layout.anchors import Anchor
from analysis.importing.layout.block import Block
from analysis.importing.sheet import Area, Grid, Sheet

_LINES_BEFORE, _WIDE, _LONG, _SAMPLE, _TAIL = 30, 12, 400, 300, 30
_LEAST_YEARS_ACROSS, _LEAST_DESCRIBING = 8, 3


def list_block(sheet: Sheet, within: Area | None) -> Block | None:
    grid, area = Grid(sheet, within), _used(sheet, within)
    rows = area.rows[:_LINES_BEFORE]
    top = next((row for row in rows if sum(1 for _ in grid.row(row, area.columns)) > 0.9 * len(area.columns)), None)
    if top is None or top == area.bottom or sheet.merged or not _only_titles(grid, range(area.top, top), area.columns):
        return None
    headings = dict(grid.row(top, area.columns))
    if wide := _years_across(sheet, within, area._replace(top=top), headings):
        return wide
    texts = [text_of(value).lower() for value in headings.values()]
    is_header = all(map(is_wording, headings.values())) and len(set(texts)) > 0.9 * len(texts)
    keys = Counter(text for text in texts if cell_role(text) in KEYS)
    body = range(top + 1, area.bottom + 1)
    if not is_header or max(keys.values(), default=1) > 1 or (len(area.columns) < _WIDE and len(body) < _LONG):
        return None
    if any(cell_role(value) in KEYS for row in body[:2] for _, value in grid.row(row, area.columns)):
        return None  # the header goes on
    anchor = _anchor(grid, {column: headings.get(column) for column in area.columns}, body)
    if not _is_unbroken(grid, area.columns, body, anchor):
        return None
    if anchor is None:
        return Block(grid, area.columns, (top,), body)
    below = tuple(row for row in body[anchor.rows[-1] - top :] if any(grid.row(row, area.columns)))
    return Block(grid, area.columns, (top,), range(top + 1, anchor.rows[-1] + 1), anchor, below)


def _used(sheet: Sheet, within: Area | None) -> Area:
    extent, area = sheet.extent, within or sheet.extent
    left = min((at for at in sheet.columns if at >= area.left), default=area.left)
    return Area(area.top, left, min(area.bottom, extent.bottom), min(area.right, extent.right))


def _only_titles(grid: Grid, rows: range, columns: range) -> bool:
    """A row of spanning headings above would belong to the header."""
    return all([column for column, _ in grid.row(row, columns)] in ([], [columns[0]]) for row in rows)


def _anchor(grid: Grid, headings: dict[int, Any], body: range) -> Anchor | None:
    """The column of years or dates that most rows have. One that is headed as such comes first, and then the first."""
    sample, found = body[:: len(body) // _SAMPLE + 1], []
    for column, heading in headings.items():
        role, values = cell_role(heading), [value for value in grid.column(column, sample) if value is not None]
        if role in ("date", "day_of_year") and not any(map(read_day, values)):
            return None  # numbered days, which the general search knows how to read
        for family, read in (("date", read_day), ("year", read_year)):
            known = sum(read(value) is not None for value in values)
            if known > 0.8 * len(values) > 0 and (family == "date" or role in YEARS):
                found.append((role in KEYS, round(known / len(sample), 1), -column, role if role in YEARS else family))
    if not found:
        return None
    headed, _, place, role = max(found)
    values, read = grid.column(-place, body), read_day if role == "date" else read_year
    keyed = {value for value in set(values) if read(value)}
    return Anchor(-place, tuple(compress(body, map(keyed.__contains__, values))), role, headed)


def _is_unbroken(grid: Grid, columns: range, body: range, anchor: Anchor | None) -> bool:
    """Whether no other table lies under it, with a header of its own."""
    if anchor is None:
        return len(columns) >= _WIDE and all(any(grid.row(row, columns)) for row in body[:_SAMPLE])
    unkeyed = sorted(set(body) - set(anchor.rows))
    if sum(row > anchor.rows[-1] for row in unkeyed if any(grid.row(row, columns))) > _TAIL:
        return False
    inside = [row for row in unkeyed if row < anchor.rows[-1]]
    header = [grid.get(body[0] - 1, column) for column in columns]
    for row in unkeyed[:_SAMPLE]:
        cells = [grid.get(row, column) for column in columns]
        if row in inside and (cell_role(grid.get(row, anchor.column)) in KEYS or cells == header):
            return False
    return sum(not any(grid.row(row, columns)) for row in inside[:_SAMPLE]) < 2


def _years_across(sheet: Sheet, within: Area | None, area: Area, headings: dict[int, Any]) -> Block | None:
    """A row for each stream, with columns that describe it and then a column for each year."""
    years = [column for column, value in headings.items() if read_year(value)]
    run = list(takewhile(lambda column: column in years, range(years[0], area.right + 1))) if years else []
    describing = [column for column, value in headings.items() if run and column < run[0] and is_wording(value)]
    if len(run) < _LEAST_YEARS_ACROSS or len(describing) < _LEAST_DESCRIBING:
        return None
    if any(cell_role(headings[column]) in ("date", "day_of_year", "day") for column in describing):
        return None  # a row for each day
    grid, rows = Grid(sheet, within), area.rows[1:]
    if not all(any(grid.row(row, area.columns)) for row in rows):
        return None
    names = _naming_columns({at: (text_of(headings[at]), grid.column(at, rows)) for at in describing})
    across, role = Grid(sheet, within, across=True), "year"
    anchor = Anchor(area.top, tuple(run), role, False)
    aside = tuple(column for column in headings if column not in (*run, *names))
    return Block(across, area.rows, tuple(names), range(run[0], run[-1] + 1), anchor, aside=aside) if names else None


def _naming_columns(columns: dict[int, tuple[str, list[Any]]]) -> list[int]:
    """The species, if there are several, and the likeliest name that then tells the rows apart."""
    texts = {at: own for at, own in columns.items() if not any(map(holds_number, own[1])) and None not in own[1]}
    species = [
        at for at, (heading, values) in texts.items() if cell_role(heading) == "species" and len(set(values)) > 1
    ]
    kinds = texts[species[0]][1] if species else None

    def fitness(at: int) -> tuple[bool, float]:
        heading, values = texts[at]
        return len(set(zip(values, kinds or values, strict=True))) == len(values), name_likeness(heading, values)

    best = max((at for at in texts if at not in species), key=fitness, default=None)
    return [] if best is None else [*species[:1], best]
