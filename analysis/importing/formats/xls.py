"""Excel 97-2003 workbooks, through xlrd, which unlike calamine keeps error cells apart from blanks."""

import io
from typing import Any

import xlrd
from xlrd.biffh import XLRDError

from analysis.core.errors import FishwheelError
from analysis.core.progress import Progress
from analysis.importing.limits import require_few_cells
from analysis.importing.sheet import Area, Fault, Sheet


def read_xls(content: bytes, name: str, progress: Progress) -> list[Sheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
    except XLRDError as error:
        if "encrypted" in str(error):
            raise FishwheelError(f"{name} is protected by a password. Save a copy without one.") from error
        raise
    sheets, cells = [], 0
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        merged = [Area(top, left, bottom - 1, right - 1) for top, bottom, left, right in source.merged_cells]
        sheet = Sheet(name, source.name, merged=merged, hidden=bool(source.visibility))
        for row in range(source.nrows):
            progress.update(index / book.nsheets, sheet.name)
            for column, cell in enumerate(source.row(row)):
                if cell.ctype not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    cells += 1
                    sheet.put(row, column, _value(cell, book.datemode))
                    if book.font_list[book.xf_list[cell.xf_index or 0].font_index].weight > 400:
                        sheet.bold.add((row, column))
            require_few_cells(cells, name)
        book.unload_sheet(index)
        sheets.append(sheet)
    return sheets


def _value(cell: Any, date_mode: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Fault(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
        moment = xlrd.xldate_as_datetime(cell.value, date_mode)
        return moment.time() if cell.value < 1 else moment
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
