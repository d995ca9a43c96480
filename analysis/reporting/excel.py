"""The report as a workbook: true numbers with formats, one table to a sheet."""

import io
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from analysis.core.progress import Progress
from analysis.core.table import Table
from analysis.core.units import MISSING, Unit, Value
from analysis.reporting.contents import Item, Report
from analysis.reporting.layout import Entry, lay_out, printable, raised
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
_BODY, _SMALL = Font(name="Times New Roman", size=10), Font(name="Times New Roman", size=9)
_CAPTION, _BOLD = Font(name="Times New Roman", size=11), Font(name="Times New Roman", size=11, bold=True)
_LEFT, _RIGHT = Alignment(horizontal="left"), Alignment(horizontal="right")
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_THIN = Side(style="thin")
_HEADER_ROW = 2


def workbook_bytes(report: Report, progress: Progress) -> bytes:
    book = Workbook()
    contents = book.worksheets[0]
    contents.title = "Contents"
    listing = [(item.label, item.caption.partition(".–")[2]) for item in report.tables]
    _listing(contents, report.study.title, ("Sheet", "Table"), listing, (12, 110))
    for row, item in enumerate(report.tables, _HEADER_ROW + 1):
        progress.update(item.number / len(report.tables), "Excel workbook")
        contents.cell(row, 1).hyperlink = Hyperlink(f"A{row}", location=f"'{item.label}'!A1")
        _table_sheet(book.create_sheet(item.label), item)
    settings = [(s.step.full_title, *pair) for s in report.sections for pair in s.settings]
    title = f"Settings, as run by Fishwheel {VERSION}"
    _listing(book.create_sheet("Settings"), title, ("Analysis", "Setting", "Value"), settings, (42, 32, 60))
    messages = [(s.step.full_title, m.level.title(), m.text) for s in report.sections for m in s.result.messages]
    _listing(book.create_sheet("Messages"), "Messages", ("Analysis", "Level", "Message"), messages, (42, 10, 100))
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def put(sheet: Worksheet, row: int, column: int, value: Value, font: Font = _BODY) -> Cell:
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    if isinstance(value, str):
        cell.value = printable(value)
        cell.data_type = "s"  # or a name that starts with = would become a formula
    else:
        cell.value = value
    cell.font = font
    return cell


def _table_sheet(sheet: Worksheet, item: Item) -> None:
    assert isinstance(item.content, Table)
    layout = lay_out(item.content)
    rows = [*layout.rows, *layout.summary]
    widths = [
        max(9, *(len(word) + 3 for word in heading.split() or [""]), *(len(row[i].text) + 4 for row in rows))
        for i, heading in enumerate(layout.headings)
    ]
    _start(sheet, layout.headings, widths)
    for column, numeric in enumerate(layout.numeric, 1):
        sheet.cell(_HEADER_ROW, column).alignment = Alignment("right" if numeric else "left", wrap_text=True)
    rules = {len(layout.rows), len(rows)}
    for number, entries in enumerate(rows, 1):
        for column, entry in enumerate(entries, 1):
            cell = put(sheet, _HEADER_ROW + number, column, MISSING if entry.text == MISSING else entry.value)
            cell.number_format = _number_format(entry)
            cell.alignment = _RIGHT if layout.numeric[column - 1] else _LEFT
            if number in rules:
                cell.border = Border(bottom=_THIN)
    _paragraph(sheet, 1, item.caption, _CAPTION, widths)
    notes = [f"Note: {layout.note}"] if layout.note else []
    notes += [f"{raised(letter)} {text}" for letter, text in layout.footnotes]
    for row, text in enumerate(notes, _HEADER_ROW + len(rows) + 1):
        _paragraph(sheet, row, text, _SMALL, widths)


def _number_format(entry: Entry) -> str:
    """The footnote letter goes in the format, so that the cell stays a number."""
    tiny = entry.unit is Unit.COEFFICIENT and isinstance(entry.value, float) and 0 < abs(entry.value) < 0.01
    pattern = "0.000E+00" if tiny else _FORMATS.get(entry.unit, "General")
    return f'{pattern}"{raised(entry.letters)}"' if entry.letters else pattern


def _paragraph(sheet: Worksheet, row: int, text: str, font: Font, widths: Sequence[int]) -> None:
    """Text wrapped to the table's width. Excel does not fit the height of merged cells by itself."""
    put(sheet, row, 1, text, font).alignment = _WRAPPED
    spare = max(0, -(-(60 - sum(widths)) // 9))
    sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=len(widths) + spare)
    sheet.row_dimensions[row].height = ((font.size or 10) + 4) * (1 + len(text) // (sum(widths) + 9 * spare))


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
