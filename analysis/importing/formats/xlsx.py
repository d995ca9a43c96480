"""Excel's XML workbooks, through openpyxl.

The sheets' XML is trimmed first, for two things that openpyxl would get wrong: it reads a formula with no stored
value as a blank, and it would take many seconds over a million empty formatted rows.
"""

import io
import re
import zipfile
from typing import Any

import openpyxl

from analysis.importing.formats.limits import require_few_cells
from analysis.importing.sheet import UNCALCULATED, Area, Fault, Sheet

_MARKER = "#UNCALCULATED"
_NO_VALUE = re.compile(
    rb"<((?:\w+:)?)c ([^<>]*)>\s*<\1f\b[^<>]*(?:/>|>[^<]*</\1f>)\s*(<\1v\s*/>|<\1v></\1v>)?\s*</\1c>"
)
_MERGE = re.compile(rb'mergeCell ref="([A-Z0-9:]+)"')
_THEME_FILL = "#e4e4e4"


def read_xlsx(content: bytes, name: str) -> list[Sheet]:
    trimmed, merges, cells = io.BytesIO(), {}, 0
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(trimmed, "w") as target:
        for member in source.namelist():
            if not member.endswith((".xml", ".rels")):
                continue
            xml = source.read(member)
            if start := re.search(rb"<((?:\w+:)?)sheetData>", xml[:1_000_000]):
                prefix = start[1]
                cells += xml.count(b"</%sc>" % prefix)
                require_few_cells(cells, name)
                end = xml.rindex(b"</%ssheetData>" % prefix)
                merges[member] = [Area.parse(area.decode()) for area in _MERGE.findall(xml, end)]
                last_cell = xml.rfind(b"</%sc>" % prefix)
                last_row = xml.index(b"row>", last_cell) + 4 if last_cell >= 0 else start.end()
                xml = _NO_VALUE.sub(_marked, xml[:last_row]) + b"</%ssheetData></%sworksheet>" % (prefix, prefix)
            target.writestr(member, xml)
    book = openpyxl.load_workbook(trimmed, read_only=True, data_only=True, keep_links=False)
    return [_sheet(source, name, merges) for source in book.worksheets]


def _marked(cell: re.Match[bytes]) -> bytes:
    prefix, attributes, empty_value = cell.groups()
    if empty_value and b't="str"' in attributes:  # calculated, and the answer is ""
        return cell[0]
    attributes = re.sub(rb'\bt="\w+"', b"", attributes)
    return b'<%sc %s t="e"><%sv>%s</%sv></%sc>' % (prefix, attributes, prefix, _MARKER.encode(), prefix, prefix)


def _sheet(source: Any, file: str, merges: dict[str, list[Area]]) -> Sheet:
    sheet = Sheet(file, source.title, merged=merges.get(source._worksheet_path, []))
    sheet.hidden = source.sheet_state != "visible"
    looks: dict[int, tuple[bool, str]] = {}
    source.reset_dimensions()  # the stated ones can be wrong
    for row in source.iter_rows():
        for cell in row:
            if (value := cell.value) is None:
                continue
            at = cell.row - 1, cell.column - 1
            sheet.put(*at, (UNCALCULATED if value == _MARKER else Fault(value)) if cell.data_type == "e" else value)
            if cell._style_id not in looks:
                looks[cell._style_id] = _look(cell)
            bold, fill = looks[cell._style_id]
            if bold:
                sheet.bold.add(at)
            if fill:
                sheet.fills[at] = fill
    return sheet


def _look(cell: Any) -> tuple[bool, str]:
    fill = ""
    if getattr(cell.fill, "patternType", None) == "solid":
        colour = cell.fill.fgColor
        white = (colour.type, colour.value, colour.tint) in (("theme", 0, 0), ("rgb", "FFFFFFFF", 0), ("indexed", 9, 0))
        fill = "" if white else f"#{colour.rgb[-6:]}" if colour.type == "rgb" else _THEME_FILL
    return bool(cell.font and cell.font.b), fill
