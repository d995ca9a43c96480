"""A file as grids of cell values, whatever its format."""

import csv
import io
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import openpyxl

from analysis.core.errors import FishwheelError
from analysis.core.files import read_bytes

_MOST_BYTES = 50_000_000


@dataclass(frozen=True)
class Sheet:
    file: str
    name: str
    rows: list[list[Any]]


def read_sheets(path: Path) -> list[Sheet]:
    content = read_bytes(path, _MOST_BYTES)
    try:
        if path.suffix.lower() == ".csv":
            return [Sheet(path.name, "", list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))))]
        book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    except (zipfile.BadZipFile, KeyError, ValueError, csv.Error) as error:
        raise FishwheelError(f"{path.name} is not an .xlsx workbook or a UTF-8 CSV file.") from error
    return [Sheet(path.name, sheet.title, [list(row) for row in sheet.values]) for sheet in book.worksheets]
