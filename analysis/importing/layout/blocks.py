"""Finding the rectangles of a sheet that are tables."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

from analysis.core.progress import Progress
from analysis.importing.cells.dates import read_day
from analysis.importing.cells.values import holds_number, is_wording, read_year
from analysis.importing.cells.vocabulary import KEYS, UNKNOWN, cell_role, text_of, words_of
from analysis.importing.layout.anchors import Anchor, find_anchors, is_header
from analysis.importing.layout.block import Block
from analysis.importing.layout.lists import list_block
from analysis.importing.layout.paired_years import paired_years
from analysis.importing.sheet import Area, Grid, Position, Sheet

_MOST_HEADER_ROWS = 5
_LONGEST_HEADING = 45


def find_blocks(sheet: Sheet, within: Area | None = None, progress: Progress | None = None) -> list[Block]:
    """The tables of a sheet, or of a range on it, in reading order."""
    if whole := list_block(sheet, within):
        return [whole]
    blocks: list[Block] = []
    down, progress = Grid(sheet, within), progress or Progress()
    _add_anchored(down, blocks, progress)
    loose = _unclaimed(down, blocks)
    if _may_run_across(down, loose):
        _add_anchored(Grid(sheet, within, across=True), blocks, progress)
        loose = _unclaimed(down, blocks)
    if within and not blocks and loose:
        blocks += filter(None, [_unanchored(down, _bounds(loose), sure=True)])
    else:
        areas = [area for area in _islands(loose) if not any(area.overlaps(block.claimed) for block in blocks)]
        areas = _across_blank_rows(down, areas, loose)
        alone = not blocks and len(areas) == 1
        blocks += filter(None, (_unanchored(down, area, sure=alone) for area in areas))
    return sorted(blocks, key=lambda block: (block.area.top // 4, block.area.left, block.area.top))


def whole_range(sheet: Sheet, within: Area) -> list[Block]:
    """One table right across a range, whatever gaps and other columns of years it holds."""
    blocks = find_blocks(sheet, within)
    if not blocks:
        return []
    first = min(blocks, key=lambda block: (block.anchor is None, block.extent.left, block.extent.top))
    grid, extent = first.grid, first.grid.on_sheet(within)
    last = max(block.body[-1] for block in blocks if block.grid is grid)
    anchor = first.anchor
    if anchor and last > first.body[-1]:
        keyed = (
            own
            for own in find_anchors(grid, Progress())
            if own.column == anchor.column and own.rows[0] > first.body[-1]
        )
        anchor = anchor._replace(rows=(*anchor.rows, *(row for own in keyed for row in own.rows)))
    below = tuple(row for row in first.below if row > last)
    return [replace(first, columns=extent.columns, body=range(first.body[0], last + 1), anchor=anchor, below=below)]


def _add_anchored(grid: Grid, blocks: list[Block], progress: Progress) -> None:
    anchors = find_anchors(grid, progress)
    for anchor in anchors:
        progress.update(0.5)
        taken = [grid.on_sheet(block.claimed) for block in blocks]
        if any(area.holds(anchor.rows[len(anchor.rows) // 2], anchor.column) for area in taken):
            continue
        if block := _around(grid, anchor, anchors, taken):
            if blocks and _continues(blocks[-1], block):
                first = blocks.pop()
                whole = anchor._replace(rows=(*(first.anchor or anchor).rows, *anchor.rows))
                block = replace(first, body=range(first.body[0], block.body.stop), anchor=whole, below=block.below)
            blocks.append(block)


def _around(grid: Grid, anchor: Anchor, anchors: list[Anchor], taken: list[Area]) -> Block | None:
    rivals = {other.column: other for other in anchors if other is not anchor and other.beside(anchor)}
    paired = paired_years(grid, anchor, rivals)
    rivals = {column: other for column, other in rivals.items() if column not in paired}
    left, right = (_edge(grid, anchor, rivals, taken, step) for step in (-1, 1))
    if paired:  # a further column of years starts another set of pairs
        right = min([right, *(column - 1 for column in rivals if column > max(paired))])
    columns = range(left, right + 1)
    if len(columns) < 2:
        return None
    # Where the year is written once for each group of rows, the dates beside it reach further.
    inner = [
        other for column, other in rivals.items() if column in columns and other.role != anchor.role and other.headed
    ]
    first, last = anchor.rows[0], max(other.rows[-1] for other in (anchor, *inner) if other.rows[0] >= anchor.rows[0])
    header, first = _header(grid, columns, anchor.column, first, taken)
    dates = sum(read_day(value) is not None for row in header[-1:] for _, value in grid.row(row, columns))
    if anchor.role != "date" and dates > len(columns) / 2:
        return None  # days across and years down: the dates are the better anchor
    numbers = (holds_number(v) for row in anchor.rows for at, v in grid.row(row, columns) if at != anchor.column)
    if not any(numbers) and not (header and anchor.headed):
        return None
    below = list(_rows_below(grid, columns, anchor.column, last))
    keyed = set(anchor.rows)
    grouped = any(row not in keyed and _unkeyed(grid, row, columns, anchor.column) for row in range(first, last))
    while grouped and below and below[0] == last + 1 and _unkeyed(grid, below[0], columns, anchor.column):
        last = below.pop(0)
    return Block(
        grid,
        columns,
        header,
        range(first, last + 1),
        anchor,
        tuple(below),
        {c: paired[c] for c in paired if c in columns},
    )


def _unkeyed(grid: Grid, row: int, columns: range, key: int) -> bool:
    values = [value for _, value in grid.row(row, columns)]
    return grid.get(row, key) is None and any(map(is_wording, values)) and any(map(holds_number, values))


def _edge(grid: Grid, anchor: Anchor, rivals: dict[int, Anchor], taken: list[Area], step: int) -> int:
    """The table's last column in one direction. It crosses spacer columns, and stops at another table."""
    first, last = anchor.rows[0], anchor.rows[-1]

    def has_cells(column: int, top: int, bottom: int) -> bool:
        rows = grid.by_column.get(column, [])
        at = bisect_left(rows, top)
        return at < len(rows) and rows[at] <= bottom

    beside = range(anchor.column + 1, anchor.column + 4)
    above = next((row for row in range(first - 1, first - 6, -1) if any(grid.row(row, beside))), first - 1)
    roles, edge, column, gap = {anchor.role}, anchor.column, anchor.column + step, 0
    while column >= 0 and gap <= (1 if grid.across else 2):
        headed, filled = has_cells(column, above - (not gap), first - 1), has_cells(column, first, last)
        if any(area.overlaps(Area(first, column, last, column)) for area in taken):
            break
        if step < 0 and grid.across and not (headed and filled):
            break  # what lies over a row of years is a title or a spanning heading
        if rival := rivals.get(column):
            # A second key is another table's, unless it adds to ours as a date does to a year.
            own_date = rival.role == "date" and anchor.role != "date"  # such as the day a weir went in
            if gap or (
                rival.role in roles
                and not own_date
                and (rival.role != "date" or not rival.headed)
                and not _in_step(grid, anchor, rival)
                and not _ends_a_period(grid.get(above, max(column, anchor.column)))
            ):
                break
            roles.add(rival.role)
        elif gap and filled and (not headed or (step > 0 and _leads_to_key(grid, column, first, rivals))):
            break
        if (headed and filled) or (not gap and (filled or (headed and not grid.across))):
            edge, gap = column, 0
        elif not headed:
            gap += 1
        column += step
    return edge


def _ends_a_period(heading: object) -> bool:
    return isinstance(heading, str) and words_of(heading).partition(" ")[0] in ("last", "end", "final", "to", "through")


def _in_step(grid: Grid, anchor: Anchor, rival: Anchor) -> bool:
    """Whether a second column of years is the first plus a fixed lag, as a year of ocean entry is."""
    pairs = ((read_year(grid.get(row, anchor.column)), read_year(grid.get(row, rival.column))) for row in anchor.rows)
    lags = {second[0] - first[0] for first, second in pairs if first and second}
    return abs(rival.column - anchor.column) <= 2 and len(lags) == 1 and 0 < abs(min(lags)) <= 7


def _leads_to_key(grid: Grid, column: int, row: int, rivals: dict[int, Anchor]) -> bool:
    while is_wording(grid.get(row, column)) and column not in rivals:
        column += 1
    return column in rivals


def _header(grid: Grid, columns: range, key: int, first: int, taken: list[Area]) -> tuple[tuple[int, ...], int]:
    """The header's rows, and the body's first row, which may lie above the first year."""

    def free(row: int) -> bool:
        return row >= 0 and not any(area.holds(row, key) for area in taken)

    top = first
    for row in filter(free, range(first - 1, first - 7, -1)):
        if is_header(grid, row, columns, key):
            break
        if any(grid.row(row, columns)):
            top = row
    else:
        return (), first
    rows = [row]
    while len(rows) < _MOST_HEADER_ROWS and free(rows[0] - 1) and _is_upper_header(grid, rows[0] - 1, columns, key):
        rows.insert(0, rows[0] - 1)
    return tuple(rows), top


def _is_upper_header(grid: Grid, row: int, columns: range, key: int) -> bool:
    cells = list(grid.row(row, columns))
    words = [(column, value) for column, value in cells if isinstance(value, str) and not holds_number(value)]
    if not words and len(cells) > 1 and all(read_year(value) for _, value in cells):
        return True
    if not words or not (len(words) >= len(cells) / 2 or is_header(grid, row, columns, key)):
        return False
    column, text = words[0]
    if column in (columns[0], key) and cell_role(text) not in KEYS:
        # A title or a line such as “Species: chum” starts at the table's left edge.
        return len(words) > 2 and len(text) < _LONGEST_HEADING
    merge = grid.merge_at(row, column)
    return len(words) > 1 or len(text) < _LONGEST_HEADING or bool(merge and merge.left > columns[0])


def _rows_below(grid: Grid, columns: range, key: int, last: int) -> Iterator[int]:
    row, blank = last + 1, 0
    while blank <= 1 and not is_header(grid, row, columns, key):
        values = [value for column, value in grid.row(row, columns) if column != key]
        if any(map(holds_number, values)):
            blank = 0
            yield row
        elif values or grid.get(row, key) is not None:
            return
        else:
            blank += 1
        row += 1


def _continues(first: Block, second: Block) -> bool:
    """Whether a table goes on under a repeated header, as after a page break."""

    def headings(block: Block) -> list[str]:
        return [text_of(block.grid.get(row, column)) for row in block.header[-1:] for column in block.columns]

    if not (first.anchor and second.anchor and first.grid is second.grid and first.columns == second.columns):
        return False
    ends = [first.grid.get(row, first.anchor.column) for row in (first.anchor.rows[-1], second.anchor.rows[0])]
    before, after = (read_year(value) for value in ends)
    follows = before is not None and after is not None and 0 < after[0] - before[0] <= 2
    return follows and second.body[0] - first.body[-1] <= 12 and headings(second) in ([], headings(first))


def _unclaimed(grid: Grid, blocks: list[Block]) -> set[Position]:
    loose = set(grid.cells)
    for area in (block.claimed for block in blocks):
        loose.difference_update(
            (row, column)
            for row in area.rows
            for column in grid.by_row.get(row, ())
            if area.left <= column <= area.right
        )
    return loose


def _may_run_across(grid: Grid, loose: set[Position]) -> bool:
    rows = sorted(
        row for row, column in loose if read_year(grid.cells[row, column]) or read_day(grid.cells[row, column])
    )
    return len(set(rows)) < len(rows)


def _islands(loose: set[Position]) -> Iterator[Area]:
    """Groups of cells that touch."""
    left = set(loose)
    for start in sorted(loose):
        if start in left:
            left.remove(start)
            island = [start]
            for row, column in island:
                touching = left.intersection((row + r, column + c) for r in (-1, 0, 1) for c in (-1, 0, 1))
                left -= touching
                island += touching
            area = _bounds(set(island))
            if len(area.columns) > 1:
                yield area


def _across_blank_rows(grid: Grid, islands: list[Area], loose: set[Position]) -> list[Area]:
    """Each island, with the rows of numbers that go on below it after a blank row and under no heading of their own."""
    areas: list[Area] = []
    for area in islands:
        if any(area.overlaps(earlier) for earlier in areas):
            continue
        last, row, with_margins = area.bottom, area.bottom + 1, range(max(area.left - 1, 0), area.right + 2)
        while row <= last + 2:
            if cells := list(grid.row(row, with_margins)):
                within = all(column in area.columns and (row, column) in loose for column, _ in cells)
                numbers = sum(holds_number(value) for _, value in cells)
                is_record = numbers and (len(cells) > len(area.columns) / 2 or cells[0][0] == area.left)
                if not (within and (is_record or row == last + 1)):
                    break
                last = row
            row += 1
        if last > area.top:
            areas.append(Area(area.top, area.left, last, area.right))
    return areas


def _bounds(cells: set[Position]) -> Area:
    rows, columns = zip(*cells, strict=True)
    return Area(min(rows), min(columns), max(rows), max(columns))


def _unanchored(grid: Grid, area: Area, sure: bool) -> Block | None:
    """A table with no run of years or dates. Unless it is `sure` to be one, it needs a header over numbers."""

    def values(row: int) -> list[object]:
        return [value for _, value in grid.row(row, area.columns)]

    filled = [row for row in area.rows if values(row)]
    first = next((row for row in filled if any(map(holds_number, values(row)))), None)
    above = [row for row in filled if row < first] if first is not None else filled[:1]
    # A title is one cell, and headings fill most of the width.
    wide = [row for row in above if len(values(row)) >= max(min(2, len(area.columns)), len(area.columns) / 2)]
    ruled = [row for row in wide if not any(letter.isalnum() for value in values(row) for letter in str(value))]
    header = [row for row in wide if row not in ruled][-1:]
    if header and header[0] < area.bottom:
        known = sum(cell_role(value) != UNKNOWN for value in values(header[0]))
        if sure or (first is not None and (known >= 2 or area.bottom - header[0] >= 3)):
            return Block(grid, area.columns, (header[0],), range(max([*header, *ruled]) + 1, area.bottom + 1))
    elif sure and first is not None:
        return Block(grid, area.columns, (), range(first, area.bottom + 1))
    return None
