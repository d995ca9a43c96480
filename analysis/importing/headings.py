"""Each column's heading, put together from stacked, merged and spanning cells, and the words around a table."""

import re
from dataclasses import dataclass, replace
from itertools import groupby

from analysis.importing.age_headings import age_columns, read_age_heading
from analysis.importing.blocks import Block
from analysis.importing.sheet import Area, Sheet
from analysis.importing.values import is_wording, read_year
from analysis.importing.vocabulary import (
    DERIVED,
    KEYS,
    MEASURES,
    NOT_FISH,
    TOTAL,
    UNKNOWN,
    is_text_role,
    role_of,
    text_of,
    words_of,
)

_JUNK = re.compile(r"(V|X|Var|Column|Unnamed:? ?|\.\.\.)\d+")
_NOT_AGES = re.compile(r"\b(weeks?|periods?|hours?|districts?|areas?|strat(a|um)|reach(es)?|sections?|survey no)\b")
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
        headings.append(replace(heading, role=_role(heading)))
    if not block.paired:
        return _with_ages(headings)
    # The ages are one set, whatever years and spanning headings lie between them.
    among = range(min(block.paired) - 1, max(block.paired) + 2)
    others = [replace(h, span="") if h.column in among else h for h in headings if h.column not in block.paired]
    years = [Heading(column, "Year of return", "", "", DERIVED) for column in block.paired]
    return sorted([*_with_ages(others), *years], key=lambda heading: heading.column)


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


def _role(heading: Heading) -> str:
    lowest, own, span = role_of(heading.text), role_of(heading.own), role_of(heading.span)
    if own in KEYS:
        return own
    if NOT_FISH in (lowest, own):
        return NOT_FISH
    if lowest in (*KEYS, "se", "cv", DERIVED, "sample_size", "covariate") or (
        is_text_role(lowest) and not heading.above
    ):
        return lowest
    if lowest == TOTAL:
        return TOTAL
    if lowest in ("lower", "upper"):
        return DERIVED if re.search(r"\b(ci|interval|\d\d percent)\b", words_of(heading.whole)) else lowest
    if lowest in MEASURES and heading.above in heading.span and not (lowest == "return" and span == "recruits"):
        return "harvest" if span == "harvest" and lowest == "count" else lowest
    if lowest == "return" and "recruits" in map(role_of, (heading.span, *heading.above.split())):
        return "recruits"
    role = own if own != UNKNOWN else lowest
    if role in (UNKNOWN, "generic") and heading.text and span in (*MEASURES, "covariate", "effort", DERIVED, "generic"):
        return span
    return role


def _with_ages(headings: list[Heading]) -> list[Heading]:
    """Neighbouring headings that read as ages become a set. A repeated age starts another."""
    ages = {h.column: read_age_heading(h.text) for h in headings}
    found: dict[int, Heading] = {}

    def family(heading: Heading) -> str | None:
        age = ages[heading.column]
        return age.family if age and not _NOT_AGES.search(words_of(heading.whole)) else None

    # A spacer has no heading, and does not end a set.
    for name, neighbours in groupby(
        (heading for heading in headings if heading.text and "percent of total" not in heading.text), family
    ):
        sets: list[list[Heading]] = [[]]
        for heading in neighbours if name is not None else ():
            if ages[heading.column] in (ages[earlier.column] for earlier in sets[-1]) or _starts_a_set(
                heading, sets[-1]
            ):
                sets.append([])
            sets[-1].append(heading)
        for members in filter(None, sets):
            said = "age" if re.search(r"\bages?\b", words_of(members[0].whole)) else ""
            read = [age._replace(family=said or age.family) for h in members if (age := ages[h.column])]
            for heading, role in zip(members, age_columns(read) or (), strict=False):
                found[heading.column] = replace(heading, role=role, family=members[0].column)
    return [found.get(heading.column, heading) for heading in headings]


def _starts_a_set(heading: Heading, so_far: list[Heading]) -> bool:
    """After a spacer, a spanning heading of its own marks another set."""
    return bool(so_far and heading.span and heading.span != so_far[0].span and heading.column > so_far[-1].column + 1)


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
        values = [sheet.cells[row, column] for column in columns if (row, column) in sheet.cells]
        if any(map(is_wording, values)) and len(values) <= 4:
            lines.append(" ".join(text_of(value) for value in values if isinstance(value, str) or read_year(value)))
    return lines
