"""A block's body as columns of values, each with its cell, and with summary rows and labels set aside."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from analysis.core.ages import is_age_column
from analysis.core.origins import Origin, Traced
from analysis.core.words import counted, listed
from analysis.importing.blocks import Block
from analysis.importing.dates import read_day
from analysis.importing.headings import Heading
from analysis.importing.reading import Findings, Skipped
from analysis.importing.sheet import Area, Fault
from analysis.importing.values import decimal_evidence, holds_number, is_number, is_wording, read_value, read_year
from analysis.importing.vocabulary import KEYS, MEASURES, UNKNOWN, YEARS, cell_role, is_text_role, text_of, words_of

_SUMMARY = re.compile(
    r"\b(totals?|subtotals?|sum|means?|averages?|avg|ave|medians?|min(imum)?|max(imum)?|sd|se|cv|rmse|std|stdev|range"
    r"|geomean|percentiles?|contrast|goals?|variance|all years|overall|continued)\b|^(n|count)$"
)
_SPAN_OF_YEARS = re.compile(r"\d{4} ?(-|–|to) ?\d{2,4}\b")


@dataclass(eq=False)
class Series:
    heading: Heading
    role: str
    entries: list[Traced]
    is_total: bool = False

    @property
    def values(self) -> list[Any]:
        return [entry.value for entry in self.entries]

    @property
    def numbers(self) -> list[float | None]:
        return [entry.value if isinstance(entry.value, int | float) else None for entry in self.entries]

    @property
    def filled(self) -> int:
        return sum(entry.value is not None for entry in self.entries)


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

    def having(self, *roles: str) -> list[Series]:
        return [series for series in self.series if series.role in roles]

    def first(self, *roles: str) -> Series | None:
        """The first column with the first of these roles that any has."""
        return next((series for role in roles for series in self.having(role)), None)

    @property
    def ages(self) -> list[Series]:
        return [series for series in self.series if is_age_column(series.role)]

    @property
    def context(self) -> str:
        return words_of(" ".join(self.titles))

    def raw(self, series: Series) -> list[Any]:
        return [self.block.grid.get(row, series.heading.column) for row in self.rows]

    def area_of(self, series: Series) -> Area:
        column, extent = series.heading.column, self.block.extent
        return self.block.grid.on_sheet(extent._replace(left=column, right=column))

    def drop(self, series: Series, reason: str) -> None:
        self.series = [other for other in self.series if other is not series]
        if series.filled:
            name = series.heading.whole or "No heading"
            self.findings.skipped.append(Skipped(self.area_of(series), f"{name}: {reason}"))

    def keep_rows(self, kept: list[int]) -> None:
        self.rows = [self.rows[index] for index in kept]
        for series in self.series:
            series.entries = [series.entries[index] for index in kept]

    def only(self, series: Iterable[Series]) -> "Frame":
        return replace(self, series=list(series))


def read_frame(
    block: Block, headings: list[Heading], findings: Findings, titles: list[str], footnotes: list[str]
) -> Frame:
    frame = Frame(block, [], [], findings, titles, footnotes)
    sections = _sort_rows(frame, headings)
    frame.decimal_comma = _decimal_comma(frame, headings)
    frame.series = [
        Series(heading, heading.role, read_column(frame, heading.column, heading.role)) for heading in headings
    ]
    keys = frame.first(*KEYS)
    if keys and len({entry.value for entry in sections}) > 1 and len(set(keys.values)) < len(frame.rows):
        # Stocks or sites stacked under one header, each introduced by its name.
        role = "site" if frame.first("stock") or keys.role not in YEARS else "stock"
        if not frame.first(role):
            frame.series.append(Series(Heading(keys.heading.column, role.title(), "", "", role), role, sections))
    return frame


def read_column(frame: Frame, column: int, role: str) -> list[Traced]:
    grid, sheet = frame.block.grid, frame.block.grid.sheet
    values = [grid.get(row, column) for row in frame.rows]
    if role == UNKNOWN:
        as_text = sum(is_wording(value) or read_day(value) is not None for value in values) > sum(
            map(holds_number, values)
        )
    else:
        as_text = is_text_role(role) or role in ("date", "month", "day")
    entries = []
    for row, value in zip(frame.rows, values, strict=True):
        if value is None and grid.merged and (as_text or role in KEYS) and (merge := grid.merge_at(row, column)):
            value = grid.get(merge.top, merge.left)
        if isinstance(value, Fault):
            value, note = None, f"The cell holds {value}."
        elif not as_text and row == frame.block.body[-1] and _is_sentence(value):
            value, note = None, "The cell holds a remark on the table."
        elif as_text:
            missing = isinstance(value, str) and len(value) > 1 and role != "note" and read_value(value).value is None
            if role in ("rating", "gear", "shift", "period") and holds_number(value):
                value = read_value(value).value or value  # so that 2 and 2.0 are one rating
            value, note = (None, f"Marked “{value}”.") if missing or value in ("-", "–", ".") else (value, "")
        else:
            year = read_year(value) if role in YEARS else None
            if is_age_column(role) and isinstance(value, str):
                value = value.removesuffix("%").rstrip()  # its neighbours may be percentages with no sign
            value, mark = year or read_value(value, frame.decimal_comma)
            note = _explained(mark, frame.footnotes) if mark else ""
        entries.append(Traced(value, Origin("observed", note, sheet.file, sheet.name, grid.address(row, column))))
    return entries


def report_gaps(frame: Frame, used: Iterable[Series]) -> None:
    """List the error cells, missing marks and colours in the columns that were read."""
    grid, faults, coloured, filled = frame.block.grid, [], [], 0
    for series in used:
        column = series.heading.column
        for row, entry in zip(frame.rows, series.entries, strict=True):
            if (raw := grid.get(row, column)) is None:
                continue
            area = grid.on_sheet(Area(row, column, row, column))
            if isinstance(raw, Fault) and raw != "#N/A":  # which is written on purpose, for a missing value
                faults.append(f"{area} ({raw})")
            if entry.value is None:
                frame.findings.skipped.append(Skipped(area, f"“{text_of(raw)}” is read as unknown"))
            elif is_number(raw) and series.role not in KEYS:
                filled += 1
                coloured += [str(area)] * ((area.top, area.left) in grid.sheet.fills)
    if faults:
        advice = " Open the workbook in Excel and save it to calculate them." * any(
            "formula" in text for text in faults
        )
        frame.findings.warn(
            f"{counted(len(faults), 'cell')} with no value, read as unknown: {listed(faults, most=5)}.{advice}"
        )
    if 0 < len(coloured) < filled / 2:
        frame.findings.note(
            f"Colour is not read. If it marks {listed(coloured, most=4)} as estimates, they count as observed."
        )


def _explained(mark: str, footnotes: list[str]) -> str:
    letter = mark.strip("()[]/")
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
    for row in (*block.body, *block.below):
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
        elif (row in block.below or key not in cells) and not (row in block.body and any(at in cells for at in names)):
            reason = "It has no year or date"
            if _adds_up(frame, cells, key):
                reason = "It is the total of the rows above"
            elif row <= block.body[-1] + 1:
                strays.append(str(grid.on_sheet(Area(row, block.columns[0], row, block.columns[-1]))))
        if reason:
            frame.findings.skipped.append(Skipped(grid.on_sheet(Area(row, min(cells), row, max(cells))), reason))
        else:
            frame.rows.append(row)
            sections.append(section)
    if strays:
        frame.findings.warn(f"{listed(strays, most=4)} hold numbers but no year or date, and were left out.")
    return sections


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


def _decimal_comma(frame: Frame, headings: list[Heading]) -> bool:
    grid = frame.block.grid
    numeric = [h for h in headings if not (is_text_role(h.role) or h.role in KEYS)]
    evidence = decimal_evidence(grid.get(row, h.column) for h in numeric for row in frame.rows)
    if evidence.points or evidence.commas:
        return evidence.commas > evidence.points
    # In a file with commas between its fields, only 1.234 is in doubt: a count of fish has no need of three decimals.
    fish = [h for h in numeric if h.role in (*MEASURES, "generic", UNKNOWN) or is_age_column(h.role)]
    unclear = decimal_evidence(grid.get(row, h.column) for h in fish for row in frame.rows).unclear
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


def noted(entry: Traced, value: float | date | str | None, note: str) -> Traced:
    """An entry with another value, and the reason added to its origin."""
    origin = entry.origin and entry.origin._replace(note=f"{entry.origin.note} {note}".strip())
    return Traced(value, origin)
