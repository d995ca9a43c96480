"""An Excel workbook as bytes."""

import io
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter


class _InMemory(ExcelWriter):
    """openpyxl's own writer puts each sheet in the temporary folder first, and so fails badly on a full disk."""

    def write_worksheet(self, ws: Worksheet) -> None:
        writer = WorksheetWriter(ws, io.BytesIO())
        writer.write()
        vars(ws).update(_drawing=SpreadsheetDrawing(), _rels=vars(writer)["_rels"])
        vars(self)["_archive"].writestr(ws.path[1:], writer.read())
        self.manifest.append(ws)


def saved_bytes(book: Workbook) -> bytes:
    buffer = io.BytesIO()
    _InMemory(book, ZipFile(buffer, "w", ZIP_DEFLATED)).save()
    return buffer.getvalue()
