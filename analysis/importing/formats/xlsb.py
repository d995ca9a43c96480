"""Excel's binary workbooks, through calamine.

Calamine reads an error cell as a blank and sets aside memory for a sheet's whole rectangle, so the records
(specified in [MS-XLSB]) are scanned first for errors, merged cells and size.
"""

import io
import struct
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

import xlrd

from analysis.core.errors import FishwheelError
from analysis.core.progress import Progress
from analysis.importing.limits import MOST_CELLS, require_few_cells
from analysis.importing.sheet import Area, Fault, Sheet

_ROW, _ERRORS, _VALUES, _SHEET, _MERGE = 0, (3, 11), range(2, 12), 156, 176


def read_xlsb(content: bytes, name: str, progress: Progress) -> list[Sheet]:
    sheets, cells = [], 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for title, member in _worksheets(archive):
            sheet = Sheet(name, title)
            cells += _scan(archive.read(member), sheet, cells)
            sheets.append(sheet)
    from python_calamine import CalamineWorkbook  # needs a recent system DLL, which only this format should wait on

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for sheet in sheets:
        source = book.get_sheet_by_name(sheet.name)
        top, left = source.start or (0, 0)
        for row, values in enumerate(source.to_python(skip_empty_area=True), top):
            progress.update(0, sheet.name)
            for column, value in enumerate(values, left):
                sheet.put(row, column, value)
    return sheets


def _worksheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:
            end = 12 + 2 * struct.unpack_from("<I", body, 8)[0]
            target = targets[body[12:end].decode("utf-16-le")]
            if "worksheets/" in target:
                yield body[end + 4 :].decode("utf-16-le"), "xl/" + target.removeprefix("/xl/")


def _scan(data: bytes, sheet: Sheet, cells_so_far: int) -> int:
    cells = row = last_row = last_column = 0
    for kind, body in _records(data):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind in _VALUES:
            (column,) = struct.unpack_from("<I", body)
            cells, last_row, last_column = cells + 1, row, max(last_column, column)
            require_few_cells(cells_so_far + cells, sheet.file)
            if kind in _ERRORS:
                sheet.put(row, column, Fault(xlrd.error_text_from_code.get(body[8], "#ERROR")))
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            sheet.merged.append(Area(top, left, bottom, right))
    if (last_row + 1) * (last_column + 1) > 2 * MOST_CELLS:
        corner = Area(last_row, last_column, last_row, last_column)
        raise FishwheelError(f"{sheet.file}, sheet {sheet.name} has values as far out as {corner}. Save it as .xlsx.")
    return cells


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's type and body. Type and length are written seven bits to a byte."""
    at = 0
    while at < len(data):
        numbers = []
        for _ in range(2):
            number = shift = 0
            while data[at] & 0x80:
                number, shift, at = number | (data[at] & 0x7F) << shift, shift + 7, at + 1
            numbers.append(number | data[at] << shift)
            at += 1
        yield numbers[0], data[at : at + numbers[1]]
        at += numbers[1]
