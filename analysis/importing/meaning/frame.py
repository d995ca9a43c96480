"""A block's body as columns of values, each with its cell, and with summary rows and labels set aside."""

import re
from collections.abc import Iterable
from itertools import takewhile
from typing import Any

from analysis.core.origins import Origin, Traced
from analysis.core.words import in_words, listed, spans
from analysis.importing.cells.dates import read_day
from analysis.importing.cells.values import (
    are_digits,
    decimal_evidence,
    holds_number,
    is_missing_name,
    is_number,
    is_wording,
    read_value,
    read_year,
    spans_two_years,
)
from analysis.importing.cells.vocabulary import (
    CLOCK,
    KEYS,
    UNKNOWN,
    YEARS,
    cell_role,
    counts_fish,
    is_text_role,
    text_of,
    words_of,
)
from analysis.importing.layout.block import Block
from analysis.importing.layout.headings import Heading
from analysis.importing.meaning.entries import CellOrigins, Entries
from analysis.importing.meaning.series import NAMES, Frame, Series
from analysis.importing.meaning.settling import Settled
from analysis.importing.reading import Findings, Skipped
from analysis.importing.sheet import Area, Fault
from analysis.salmon.ages import is_age_column

_SUMMARY = re.compile(
    r"\b(totals?|subtotals?|sum|means?|averages?|avg|ave|medians?|min(imum)?|max(imum)?|sd|se|cv|rmse|std|stdev|range"
    r"|geomean|percentiles?|contrast|goals?|variance|all years|overall|continued)\b|^(n|count)$"
)
_MOST_LISTED = 5000
_FISH = ("escapement", "count", "harvest", "run")
_SPAN_OF_YEARS = re.compile(r"\d{4} ?(-|–|to) ?\d{2,4}\b")


def read_frame(
    block: Block, columns: list[Settled], findings: Findings, titles: list[str], footnotes: list[str]
) -> Frame:
    frame, headings = Frame(block, [], [], findings, titles, footnotes), [column.heading for column in columns]
    sections = _sort_rows(frame, headings)
    frame.decimal_comma = _decimal_comma(frame, headings)
    for done, (_, heading, _, chosen) in enumerate(columns):
        findings.progress.update(done / len(columns))
        frame.series.append(Series(heading, heading.role, read_column(frame, heading.column, heading.role), chosen))
    keys = frame.first(*KEYS)
    if (
        keys
        and sections
        and len(set(map(id, sections))) > 1
        and len({entry.value for entry in sections}) > 1
        and len(set(keys.values)) < len(frame.rows)
    ):
        # Stocks or sites stacked under one header, each introduced by its name.
        role = "site" if frame.first("stock") or keys.role not in YEARS else "stock"
        if not frame.first(role):
            frame.series.append(Series(Heading(keys.heading.column, role.title(), "", "", role), role, sections))
    return frame


def read_column(frame: Frame, column: int, role: str) -> Entries:
    """Each distinct cell is read once, however many rows hold it."""
    grid, rows = frame.block.grid, frame.rows
    cells = grid.column(column, rows)
    if role == UNKNOWN:
        sample = cells[:: len(cells) // 2000 + 1]
        as_text = sum(is_wording(cell) or read_day(cell) is not None for cell in sample) > sum(
            map(holds_number, sample)
        )
    else:
        as_text = is_text_role(role) or role in ("date", "month", "day", CLOCK)
    if grid.merged and (as_text or role in KEYS):
        merges = ((at, grid.merge_at(rows[at], column)) for at, cell in enumerate(cells) if cell is None)
        for at, merge in merges:
            cells[at] = grid.get(merge.top, merge.left) if merge else None
    if not as_text and role not in YEARS and are_digits(cells):
        return Entries(list(map(float, cells)), CellOrigins(grid, column, rows, {}))
    if not {bool, Fault}.isdisjoint(map(type, cells)):  # as keys, these would pass for 1 and for plain text
        cells = [str(cell) if type(cell) is bool else (cell,) if isinstance(cell, Fault) else cell for cell in cells]
    read = {cell: _read_cell(frame, cell, role, as_text) for cell in set(cells)}
    if cells and not as_text and _is_sentence(cells[-1]) and rows[-1] == frame.block.body[-1]:
        read[cells[-1]] = None, "The cell holds a remark on the table."
    values = list(map({cell: value for cell, (value, _) in read.items()}.__getitem__, cells))
    marked = {cell: note for cell, (_, note) in read.items() if note}
    notes = {row: marked[cell] for row, cell in zip(rows, cells, strict=True) if cell in marked} if marked else {}
    return Entries(values, CellOrigins(grid, column, rows, notes))


def _read_cell(frame: Frame, cell: Any, role: str, as_text: bool) -> tuple[Any, str]:
    """Its value, and a note on how it was written."""
    if isinstance(cell, tuple):
        return None, f"The cell holds {cell[0]}."
    if as_text:
        if role in ("rating", "gear", "shift", "period") and holds_number(cell):
            return read_value(cell).value or cell, ""  # so that 2 and 2.0 are one rating
        is_name = role in NAMES
        missing = (
            is_missing_name(cell)
            if is_name
            else isinstance(cell, str) and len(cell) > 1 and role != "note" and read_value(cell).value is None
        )
        return (None, f"Marked “{cell}”.") if missing or cell in ("-", "–", ".") else (cell, "")
    if role == "harvest" and isinstance(cell, str) and cell.strip(" .").lower() in ("closed", "closure", "no fishery"):
        frame.findings.note(f"A catch marked “{cell}” was read as 0.")
        return 0.0, f"Marked “{cell}”."
    year = read_year(cell) if role in YEARS else None
    if isinstance(cell, str) and is_age_column(role):
        cell = cell.removesuffix("%").rstrip()  # its neighbours may be percentages with no sign
    value, mark = year or read_value(cell, frame.decimal_comma)
    if year and spans_two_years(cell):
        frame.findings.note("A season that spans two years was given the year in which it began.")
    return value, _explained(mark, frame.footnotes) if mark else ""


def report_gaps(frame: Frame, used: Iterable[Series]) -> None:
    """List the error cells, missing marks and colours in the columns that were read."""
    grid, faults, coloured, filled = frame.block.grid, [], [], 0
    fills, skipped, faulty_rows, faulty_roles = grid.sheet.fills, frame.findings.skipped, set[int](), set[str]()
    for series in used:
        column = series.heading.column
        for row, raw, value in (
            zip(frame.rows, frame.raw(series), series.values, strict=True)
            if fills or series.filled < frame.length
            else ()
        ):
            if raw is None:
                continue
            if value is None and len(skipped) < _MOST_LISTED:
                skipped.append(
                    Skipped(grid.on_sheet(Area(row, column, row, column)), f"“{text_of(raw)}” is read as unknown")
                )
            if isinstance(raw, Fault) and raw != "#N/A":  # which is written on purpose, for a missing value
                faults.append(f"{grid.address(row, column)} ({raw})")
                faulty_rows.add(row)
                faulty_roles.add(series.role)
            elif fills and is_number(raw) and series.role not in KEYS:
                filled += 1
                coloured += [grid.address(row, column)] * (grid.position(row, column) in fills)
    if faults:
        advice = " Open the workbook in Excel and save it to calculate them." * any(
            "formula" in text for text in faults
        )
        year = frame.first(*YEARS)
        dated = zip(frame.rows, year.values if year else (), strict=False)
        years = spans(own for row, own in dated if row in faulty_rows and isinstance(own, int))
        what = (
            "returns by age" if any(map(is_age_column, faulty_roles)) and faulty_roles.isdisjoint(_FISH) else "values"
        )
        text = f"Some {what}{years and f' for {years}'} could not be calculated in the source data"
        frame.findings.warn(f"{text}, and were treated as missing: {listed(faults, most=5)}.{advice}")
    if 0 < len(coloured) < filled / 2:
        frame.findings.note(
            f"Cell color is not read. If it marks {listed(coloured, most=4)} as estimates, they count as observed."
        )


def _explained(mark: str, footnotes: list[str]) -> str:
    letter = mark.strip("()[]/")
    if not letter:
        return "It is in brackets, as a preliminary year is."
    text = next((line for line in footnotes if re.match(rf"[(\[]?{re.escape(letter)}[)\]/.:]?\s", line)), "")
    return f"Footnote {text}" if text else f"Marked “{mark}”."


def _sort_rows(frame: Frame, headings: list[Heading]) -> list[Traced]:
    """Choose the rows that are data. Returns the label that each lies under."""
    block, grid = frame.block, frame.block.grid
    key = block.anchor.column if block.anchor else block.columns[0]
    keyed = set(block.anchor.rows if block.anchor else ())
    names = [
        h.column for h in headings if h.column != key and (is_text_role(h.role) or h.role in KEYS) and h.role != "note"
    ]
    sections, section, strays = [], Traced(None, None), []
    unusual = _unusual_rows(block, keyed, names)
    done = block.body[0]
    for row in sorted(unusual):
        usual = range(done, min(row, block.body.stop))
        frame.rows += usual
        sections += [section] * len(usual)
        done = row + 1
        cells = dict(grid.row(row, block.columns))
        if not cells:
            continue
        labels = [
            text_of(cells[at]) for at in (key, *names) if is_wording(cells.get(at)) and not (at == key and row in keyed)
        ]
        if row not in keyed and block.anchor:
            labels = labels or [text_of(value) for value in cells.values() if is_wording(value)][:1]
        summary = next((text for text in labels if _is_summary(text, whole=row in keyed or not block.anchor)), "")
        numbers = any(holds_number(value) for at, value in cells.items() if at != key)
        reason = ""
        if summary:
            reason = f"{summary}: a summary"
            if row not in keyed and re.fullmatch(r"(grand |season |annual )?(totals?|sum)", words_of(summary)):
                frame.totals.append(row)
        elif row == block.body[-1] and not numbers and any(map(_is_sentence, cells.values())) and not names:
            reason = "It has no numbers, and holds the title of what lies below"
        elif row in keyed or not block.anchor:
            pass
        elif not numbers or cell_role(cells.get(key)) in KEYS:
            reason = f"{labels[0] if labels else 'This row'}: a label"
            if len(cells) == 1 and labels:
                section = Traced(
                    labels[0], Origin("observed", "", grid.sheet.file, grid.sheet.name, grid.address(row, min(cells)))
                )
        elif block.anchor.role == "date" and is_wording(cells.get(key)) and _is_subtotal(frame, cells, row, keyed):
            reason = f"{labels[0]}: the total of the days above"
        elif (row in block.below or key not in cells) and not (row in block.body and any(at in cells for at in names)):
            reason = "It has no year or date"
            if _adds_up(frame, cells, key):
                reason = "It is the total of the rows above"
            elif row <= block.body[-1] + 1 and any(
                read_value(own).value for own in filter(holds_number, cells.values())
            ):
                strays.append(str(grid.on_sheet(Area(row, block.columns[0], row, block.columns[-1]))))
        if reason:
            frame.findings.skipped.append(Skipped(grid.on_sheet(Area(row, min(cells), row, max(cells))), reason))
        else:
            frame.rows.append(row)
            sections.append(section)
    if strays:
        text = f"{in_words(len(strays)).capitalize()} of the records in the source data had"
        frame.findings.warn(f"{text} no year or date, and could not be used: {listed(strays, most=4)}.")
    return sections


def _is_subtotal(frame: Frame, cells: dict[int, Any], row: int, keyed: set[int]) -> bool:
    """Whether each of its numbers is the sum of the run of dated rows just above it."""
    days = list(takewhile(keyed.__contains__, range(row - 1, -1, -1)))
    numbers = {at: read_value(value).value for at, value in cells.items() if holds_number(value)}
    above = {at: [read_value(value).value for value in frame.block.grid.column(at, days)] for at in numbers}
    sums = {at: sum(own for own in values if isinstance(own, float)) for at, values in above.items()}
    return len(days) > 1 and sums == numbers


def _unusual_rows(block: Block, keyed: set[int], names: list[int]) -> set[int]:
    """Those that may not be data. In a long table they are few, and the rest need no further look."""
    rows = {*(set(block.body) - keyed), *block.below, block.body[-1]}
    for column in names:
        cells = block.grid.column(column, block.body)
        if labels := {cell for cell in set(cells) if is_wording(cell) and _is_summary(text_of(cell), whole=True)}:
            rows.update(row for row, cell in zip(block.body, cells, strict=True) if cell in labels)
    return rows


def _is_sentence(value: Any) -> bool:
    return is_wording(value) and len(value.split()) > 8


def _is_summary(text: str, whole: bool) -> bool:
    """Beside a year, only a bare “Total” or “Average” is a summary: “Total Creek” could be a site."""
    words = words_of(text)
    if whole:
        return bool(re.fullmatch(r"(grand |sub ?)?totals?|average|mean|median|sum", words))
    return bool(_SUMMARY.search(words) or _SPAN_OF_YEARS.search(text))


def _adds_up(frame: Frame, cells: dict[int, Any], key: int) -> bool:
    def number(value: Any) -> float:
        read = read_value(value).value
        return read if isinstance(read, float) else 0

    sums = (
        (number(value), sum(number(frame.block.grid.get(row, at)) for row in frame.rows))
        for at, value in cells.items()
        if at != key
    )
    return all(abs(given - total) <= 0.001 * total + 1 for given, total in sums)


def _has_marks(cells: list[Any]) -> bool:
    """Whether any number might be written with a point or a comma. Only text can be."""
    if set(map(type, cells)) == {str}:
        together = "".join(cells)
        return "." in together or "," in together
    return True


def _decimal_comma(frame: Frame, headings: list[Heading]) -> bool:
    grid = frame.block.grid
    numeric = [h for h in headings if not (is_text_role(h.role) or h.role in KEYS)]
    numeric = [h for h in numeric if _has_marks(grid.column(h.column, frame.rows))]
    evidence = decimal_evidence(cell for h in numeric for cell in set(grid.column(h.column, frame.rows)))
    if evidence.points or evidence.commas:
        return evidence.commas > evidence.points
    # In a file with commas between its fields, only 1.234 is in doubt: a count of fish has no need of three decimals.
    fish = [h for h in numeric if counts_fish(h.role) or h.role in ("generic", UNKNOWN) or is_age_column(h.role)]
    unclear = decimal_evidence(cell for h in fish for cell in dict.fromkeys(grid.column(h.column, frame.rows))).unclear
    sample = unclear.get(".") or (unclear.get(",") if grid.sheet.semicolons else None)
    if not sample:
        return False
    number = float(re.sub(r"[^\d]", "", sample))
    small, large = f"it is {number / 1000:g}", f"it is {number:.0f}"
    options = {"point": small, "comma": large} if "." in sample else {"point": large, "comma": small}
    return (
        frame.findings.ask("decimal", f"Is the decimal mark a point or a comma, as in “{sample}”?", options, None)
        == "comma"
    )
