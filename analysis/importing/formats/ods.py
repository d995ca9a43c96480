"""OpenDocument spreadsheets, read from their XML because calamine drops error cells and merged headings."""

import io
import re
import zipfile
from datetime import datetime, time
from typing import Any
from xml.etree import ElementTree

from analysis.core.progress import Progress
from analysis.importing.limits import require_few_cells
from analysis.importing.sheet import UNCALCULATED, Area, Fault, Sheet

_TABLE, _OFFICE, _TEXT = (f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("table", "office", "text"))
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def read_ods(content: bytes, name: str, progress: Progress) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        xml = archive.read("content.xml")
    require_few_cells(xml.count(b"</table:table-cell>"), name)
    sheets: list[Sheet] = []
    row = cells = 0
    for event, element in ElementTree.iterparse(io.BytesIO(xml), ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            sheets.append(Sheet(name, element.get(f"{_TABLE}name", "")))
            row = 0
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            progress.update(0, sheets[-1].name)
            rows, column = range(row, row + _number(element, "rows-repeated")), 0
            for cell in element:
                columns = range(column, column + _number(cell, "columns-repeated"))
                if (value := _value(cell)) is not None:
                    cells += len(rows) * len(columns)
                    require_few_cells(cells, name)
                    for at in ((r, c) for r in rows for c in columns):
                        sheets[-1].put(*at, value)
                    height, width = _number(cell, "rows-spanned"), _number(cell, "columns-spanned")
                    if height * width > 1:
                        sheets[-1].merged.append(Area(row, column, row + height - 1, column + width - 1))
                column = columns.stop
            row = rows.stop
            element.clear()
    return sheets


def _number(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _value(cell: ElementTree.Element) -> Any:
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "percentage", "currency"):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "date":
        return datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
    if kind == "time" and (clock := re.match(r"PT(\d+)H(\d+)M", cell.attrib[f"{_OFFICE}time-value"])):
        return time(int(clock[1]) % 24, int(clock[2]))
    lines = cell.findall(f"{_TEXT}p")
    for space in (space for line in lines for space in line.iter(f"{_TEXT}s")):
        space.text = " "
    text = "\n".join("".join(line.itertext()) for line in lines)
    if cell.get(_CALC_TYPE) == "error":
        return Fault(text)
    return UNCALCULATED if cell.get(f"{_TABLE}formula") and not (kind or lines) else text or None
