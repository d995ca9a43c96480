"""A blank workbook with a sheet for each kind of table."""

import io
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Font

from analysis.core.files import write_bytes
from analysis.core.kinds import KINDS


def save_template(path: Path) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    for kind in KINDS.values():
        if kind.columns:
            sheet = book.create_sheet(kind.title)
            ages = kind.pick(*(f"age_{age}" for age in range(3, 8))) if kind.by_age else []
            for number, column in enumerate([*kind.columns, *ages], 1):
                cell = sheet.cell(1, number, column.label)
                cell.font = Font(bold=True)
    buffer = io.BytesIO()
    book.save(buffer)
    write_bytes(path, buffer.getvalue())
