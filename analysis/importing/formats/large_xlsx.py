"""Workbooks of hundreds of thousands of cells, through calamine, which is many times faster than openpyxl.

It gives no colours or number formats, which a database's export does not rely on. It reads an error cell, and a
formula that was never calculated, as a blank.
"""

import io
import re
import zipfile
from typing import Any

from analysis.core.progress import Progress
from analysis.importing.limits import require_room
from analysis.importing.sheet import Area, Sheet, cleaned

_DIMENSION, _BYTES_AT_ONCE = re.compile(rb'dimension ref="([A-Z0-9:]+)"'), 4_000_000
_CAUTION = "This workbook is very large, so any cell that holds an error or an uncalculated formula was read as blank."


def read_large_xlsx(content: bytes, name: str, progress: Progress) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum  # needs a recent system DLL

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    doubtful = _has_errors_or_formulas(content, name)
    for entry in book.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet:
            sheet = Sheet(name, entry.name, hidden=entry.visible != SheetVisibleEnum.Visible)
            sheet.cautions += [_CAUTION] * doubtful
            _fill(sheet, book.get_sheet_by_name(entry.name), progress)
            sheets.append(sheet)
    return sheets


def _fill(sheet: Sheet, source: Any, progress: Progress) -> None:
    if not source.start:
        return
    sheet.merged = [Area(*first, *last) for first, last in source.merged_cell_ranges or ()]
    left, texts = source.start[1], dict[str, Any]()
    columns: list[list[Any]] = [[] for _ in range(source.width)]
    for row, values in enumerate(source.iter_rows()):
        if not row % 2000:
            progress.update(row / (source.end[0] + 1), sheet.name)
        for column, value in zip(columns, values, strict=False):
            if type(value) is str:  # held once, however often it is repeated
                value = texts[value] if value in texts else texts.setdefault(value, cleaned(value))
            column.append(value)
    for at, values in enumerate(columns, left):
        while values and values[-1] is None:
            values.pop()
        if values:
            sheet.columns[at] = values


def _has_errors_or_formulas(content: bytes, name: str) -> bool:
    """It also refuses a sheet with a far corner, for whose whole rectangle calamine would set memory aside."""
    found = False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in (own for own in archive.namelist() if "worksheets/" in own and own.endswith(".xml")):
            with archive.open(member) as file:
                piece = file.read(_BYTES_AT_ONCE)
                if stated := _DIMENSION.search(piece):
                    area = Area.parse(stated[1].decode())
                    require_room(len(area.rows) * len(area.columns), name, "", str(area).rpartition(":")[2])
                while piece and not found:
                    found = b't="e"' in piece or b"</f></c>" in piece or b"</f><v/>" in piece or b"</f><v></v>" in piece
                    piece = file.read(_BYTES_AT_ONCE)
    return found
