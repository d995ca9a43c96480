"""The report as a workbook: true numbers with formats, one table to a sheet."""

import re
from collections import Counter
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from analysis.core.figure import Figure
from analysis.core.progress import Progress
from analysis.core.table import Table
from analysis.core.units import MISSING, Unit, Value
from analysis.core.words import SUBSCRIPTED, unused
from analysis.core.workbooks import saved_bytes
from analysis.reporting.contents import Item, Report
from analysis.reporting.layout import Entry, lay_out, printable, raised
from analysis.reporting.naming import title_of
from analysis.reporting.panels import Panels
from analysis.study.cautions import with_cautions
from analysis.version import VERSION

_FORMATS = {
    Unit.DATE: "d mmm yyyy",
    Unit.YEAR: "0",
    Unit.WHOLE: "#,##0",
    Unit.FISH: "#,##0",
    Unit.PERCENT: "0.0%",
    Unit.RATIO: "#,##0.00",
    Unit.FACTOR: "#,##0.000",
    Unit.COEFFICIENT: "0.0000",
    Unit.P_VALUE: "0.0000",
}
_PAPERS = {"letter": 1, "a4": 9}
_SMALL, _CAPTION, _BOLD = -1, 1, 2
_LEFT, _RIGHT = Alignment(horizontal="left"), Alignment(horizontal="right")
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_THIN = Side(style="thin")
_HEADER_ROW = 2


def workbook_bytes(report: Report, every_table: bool, progress: Progress) -> bytes:
    book = Workbook()
    # The first font is every cell's own until it is given another, and setting one cell by cell is slow.
    style = report.study.plan.style
    font = Font(name=printable(style.font), size=style.size - 2)
    book._fonts = IndexedList([font])  # type: ignore[attr-defined]
    book._named_styles["Normal"].font = font  # type: ignore[attr-defined]
    contents = book.worksheets[0]
    contents.title = "Contents"
    items = _by_sheet(report, every_table)
    _listing(
        contents,
        title_of(report.study),
        ("Sheet", "Holds"),
        [(name, own.caption) for name, own in items.items()],
        (34, 110),
    )
    for row, (name, item) in enumerate(items.items(), _HEADER_ROW + 1):
        progress.update((row - _HEADER_ROW) / len(items), "Excel workbook")
        contents.cell(row, 1).hyperlink = Hyperlink(f"A{row}", location=f"'{name}'!A1")
        (_table_sheet if isinstance(item.content, Table) else _figure_sheet)(book.create_sheet(name), item)
    settings = [(step.full_title, *pair) for step, _ in report.analyses for pair in step.shown_settings.items()]
    title = f"Settings, as run by Fishwheel {VERSION}"
    _listing(book.create_sheet("Settings"), title, ("Analysis", "Setting", "Value"), settings, (42, 32, 60))
    told = with_cautions(report.study, report.outcomes)
    messages = [
        (step.full_title, "Accepted" if own.accepted else own.level.title(), own.with_reason)
        for step, _ in report.analyses
        for own in told[step.id].result.messages
        if own.is_open or not own.source
    ]
    _listing(book.create_sheet("Messages"), "Messages", ("Analysis", "Level", "Message"), messages, (42, 10, 100))
    for sheet in book.worksheets:
        sheet.page_setup.paperSize = _PAPERS[report.study.plan.style.paper]
    return saved_bytes(book)


def _by_sheet(report: Report, every_table: bool) -> dict[str, Item]:
    """The document's items, and then the figures that were set in its panels, and any other tables."""
    panels = {name: item for item in report.figures for name in item.covers}
    others = [item for item in report.kept if item.name in panels or (every_table and item.noun == "Table")]
    others = [item for item in others if not item.position]
    sheets, taken = {}, {"contents", "settings", "messages"}
    for item in (*(item for item in report.items if not isinstance(item.content, Panels)), *others):
        numbered = panels.get(item.name, item)
        words = (numbered.noun[0] + numbered.number) * bool(numbered.position), item.section.stock, item.content.title
        name = _sheet_name(*words) or item.noun
        if not numbered.position and item.section.step:  # many analyses have a table of the same title
            name = _sheet_name(item.section.stock[:7], item.section.step.title[:11], item.content.title)
        taken.add(key := unused(name.lower(), taken, " "))
        sheets[name + key[len(name.lower()) :]] = item
    return sheets


def _sheet_name(*words: str) -> str:
    return " ".join(re.sub(r"[][:*?/\\'_]", " ", printable(" ".join(words))).split())[:28].strip()


def put(sheet: Worksheet, row: int, column: int, value: Value, larger: int = 0) -> Cell:
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    if isinstance(value, str):
        parts = SUBSCRIPTED.split(printable(value))
        low = InlineFont(vertAlign="subscript", rFont=cell.font.name, sz=cell.font.size)
        rich = (TextBlock(low, part) if at % 3 == 2 else part for at, part in enumerate(parts) if part)
        cell.value = CellRichText(*rich) if len(parts) > 1 else parts[0]
        cell.data_type = "s"  # or a name that starts with = would become a formula
    else:
        cell.value = value
    if larger:
        cell.font = Font(name=cell.font.name, size=cell.font.size + larger, bold=larger == _BOLD)
    return cell


def _table_sheet(sheet: Worksheet, item: Item) -> None:
    assert isinstance(item.content, Table)
    layout = lay_out(item.content)
    rows = [*layout.rows, *layout.summary]
    widths = [
        max(9, *(len(word) + 3 for word in heading.split() or [""]), *(len(row[i].text) + 4 for row in rows))
        for i, heading in enumerate(layout.headings)
    ]
    _start(sheet, [heading.replace(": ", ", ", 1) for heading in layout.headings], widths)
    for column, numeric in enumerate(layout.numeric, 1):
        sheet.cell(_HEADER_ROW, column).alignment = Alignment("right" if numeric else "left", wrap_text=True)
    rules = {len(layout.rows), len(rows)}
    for number, entries in enumerate(rows, 1):
        for column, entry in enumerate(entries, 1):
            cell = put(sheet, _HEADER_ROW + number, column, MISSING if entry.text == MISSING else entry.value)
            cell.number_format = _number_format(entry)
            if layout.numeric[column - 1] == isinstance(cell.value, str):  # Excel would put it on the other side
                cell.alignment = _RIGHT if layout.numeric[column - 1] else _LEFT
            if number in rules:
                cell.border = Border(bottom=_THIN)
    _paragraph(sheet, 1, item.caption, _CAPTION, widths)
    notes = [f"Note: {layout.note}"] if layout.note else []
    notes += [f"{raised(letter)} {text}" for letter, text in layout.footnotes]
    for row, text in enumerate(notes, _HEADER_ROW + len(rows) + 1):
        _paragraph(sheet, row, text, _SMALL, widths)


def _figure_sheet(sheet: Worksheet, item: Item) -> None:
    """A column for each series. A ranking has its names down the side."""
    figure = item.content
    assert isinstance(figure, Figure)
    down, across = (figure.y, figure.x) if figure.y.names else (figure.x, figure.y)
    series: dict[str, dict[tuple[float | None, int], float | None]] = {}
    seen = Counter[tuple[str, float | None]]()
    for name, x, y in figure.numbers():
        at, value = (y, x) if figure.y.names else (x, y)
        if at is None or value is None:  # a reference line or band, which has one number
            at, value = None, value if at is None else at
        series.setdefault(name or across.label, {})[at, seen[name, at]] = value
        seen[name, at] += 1
    rows = sorted(
        {key for own in series.values() for key in own}, key=lambda key: (key[0] is not None, key[0] or 0, key[1])
    )
    widths = [24, *[16] * len(series)]
    _start(sheet, [down.label or "Name", *series], widths)
    _paragraph(sheet, 1, f"{item.caption} The values are of {across.label or 'each series'}.", _CAPTION, widths)
    for row, key in enumerate(rows, _HEADER_ROW + 1):
        put(sheet, row, 1, "Reference" if key[0] is None else down.reading(key[0])).number_format = _FORMATS.get(
            down.unit, "General"
        )
        for column, own in enumerate(series.values(), 2):
            if own.get(key) is not None:
                put(sheet, row, column, across.reading(own[key])).number_format = _FORMATS.get(across.unit, "General")
    for heading in sheet[_HEADER_ROW]:
        heading.alignment = Alignment("right", wrap_text=True)


def _number_format(entry: Entry) -> str:
    """The footnote letter goes in the format, so that the cell stays a number."""
    tiny = entry.unit is Unit.COEFFICIENT and isinstance(entry.value, float) and 0 < abs(entry.value) < 0.01
    pattern = "0.000E+00" if tiny else _FORMATS.get(entry.unit, "General")
    return f'{pattern}"{raised(entry.letters)}"' if entry.letters else pattern


def _paragraph(sheet: Worksheet, row: int, text: str, larger: int, widths: Sequence[int]) -> None:
    """Text wrapped to the table's width. Excel does not fit the height of merged cells by itself."""
    cell = put(sheet, row, 1, text, larger)
    cell.alignment = _WRAPPED
    spare = max(0, -(-(60 - sum(widths)) // 9))
    sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=len(widths) + spare)
    sheet.row_dimensions[row].height = (cell.font.size + 4) * (1 + len(text) // (sum(widths) + 9 * spare))


def _listing(
    sheet: Worksheet, title: str, headings: Sequence[str], rows: Sequence[Sequence[str]], widths: Sequence[int]
) -> None:
    _start(sheet, headings, widths)
    put(sheet, 1, 1, title, _BOLD)
    for row, texts in enumerate(rows, _HEADER_ROW + 1):
        for column, text in enumerate(texts, 1):
            put(sheet, row, column, text).alignment = _WRAPPED


def _start(sheet: Worksheet, headings: Sequence[str], widths: Sequence[int]) -> None:
    for column, (heading, width) in enumerate(zip(headings, widths, strict=True), 1):
        put(sheet, _HEADER_ROW, column, heading).border = Border(top=_THIN, bottom=_THIN)
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.freeze_panes = f"A{_HEADER_ROW + 1}"
    sheet.sheet_view.showGridLines = False
    sheet.print_title_rows = f"{_HEADER_ROW}:{_HEADER_ROW}"
    sheet.page_setup.orientation = "landscape" if sum(widths) > 100 else "portrait"
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.fitToPage = True
