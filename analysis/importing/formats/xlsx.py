"""Excel's XML workbooks, through openpyxl, or through calamine if they are very large.

The sheets' XML is trimmed first, for two things that openpyxl would get wrong: it reads a formula with no stored
value as a blank, and it would take many seconds over a million empty formatted rows.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape

from analysis.core.progress import Progress
from analysis.importing.formats.large_xlsx import read_large_xlsx
from analysis.importing.limits import require_few_cells
from analysis.importing.sheet import UNCALCULATED, Area, Fault, Sheet

_MARKER = "#UNCALCULATED"
_NO_VALUE = re.compile(
    rb"<((?:\w+:)?)c ([^<>]*)>\s*<\1f\b[^<>]*(?:/>|>[^<]*</\1f>)\s*(<\1v\s*/>|<\1v></\1v>)?\s*</\1c>"
)
_MERGE = re.compile(rb'mergeCell ref="([A-Z0-9:]+)"')
_SHEET_DATA = re.compile(rb"<((?:\w+:)?)sheetData>")
_THEME_FILL = "#e4e4e4"
# Strict Open XML is the same format under other names.
_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
    b' conformance="strict"': b"",
}
_DIVIDED = re.compile(r"[0#],+(?![,0#?])")
_MANY_CELLS, _BYTES_AT_ONCE = 400_000, 4_000_000


def read_xlsx(content: bytes, name: str, progress: Progress) -> list[Sheet]:
    trimmed, merges = io.BytesIO(), {}
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(trimmed, "w") as target:
        members = [member for member in source.namelist() if member.endswith((".xml", ".rels"))]
        cells = 0
        for found in (count for member in members for count in _cell_counts(source, member)):
            require_few_cells(cells := cells + found, name)
            progress.update(0)
        if cells > _MANY_CELLS:
            return read_large_xlsx(content, name, progress)
        for member in members:
            xml = source.read(member)
            for strict, usual in _STRICT.items() if b"purl.oclc.org" in xml[:5000] else ():
                xml = xml.replace(strict, usual)
            if start := _SHEET_DATA.search(xml[:1_000_000]):
                prefix = start[1]
                end = xml.rindex(b"</%ssheetData>" % prefix)
                merges[member] = [Area.parse(area.decode()) for area in _MERGE.findall(xml, end)]
                last_cell = xml.rfind(b"</%sc>" % prefix)
                last_row = xml.index(b"row>", last_cell) + 4 if last_cell >= 0 else start.end()
                xml = _NO_VALUE.sub(_marked, xml[:last_row]) + b"</%ssheetData></%sworksheet>" % (prefix, prefix)
            target.writestr(member, xml)
    book = openpyxl.load_workbook(trimmed, read_only=True, data_only=True, keep_links=False)
    share = 1 / (len(book.worksheets) or 1)
    return [
        _sheet(own, name, merges, progress.part(at * share, (at + 1) * share)) for at, own in enumerate(book.worksheets)
    ]


def _cell_counts(archive: zipfile.ZipFile, member: str) -> Iterator[int]:
    """A piece at a time, so that a workbook which is too large is refused before all of it is unpacked."""
    with archive.open(member) as file:
        start = _SHEET_DATA.search(piece := file.read(_BYTES_AT_ONCE))
        while start and piece:
            yield piece.count(b"</%sc>" % start[1])
            piece = file.read(_BYTES_AT_ONCE)


def _marked(cell: re.Match[bytes]) -> bytes:
    prefix, attributes, empty_value = cell.groups()
    if empty_value and b't="str"' in attributes:  # calculated, and the answer is ""
        return cell[0]
    attributes = re.sub(rb'\bt="\w+"', b"", attributes)
    return b'<%sc %s t="e"><%sv>%s</%sv></%sc>' % (prefix, attributes, prefix, _MARKER.encode(), prefix, prefix)


def _sheet(source: Any, file: str, merges: dict[str, list[Area]], progress: Progress) -> Sheet:
    sheet = Sheet(file, source.title, merged=merges.get(source._worksheet_path, []))
    sheet.hidden = source.sheet_state != "visible"
    looks: dict[int, tuple[bool, str, bool]] = {}
    stated_rows = source.max_row or 1
    source.reset_dimensions()  # the stated ones can be wrong
    for number, row in enumerate(source.iter_rows()):
        if not number % 200:
            progress.update(min(number / stated_rows, 1), sheet.name)
        for cell in row:
            if (value := cell.value) is None:
                continue
            at = cell.row - 1, cell.column - 1
            if isinstance(value, str) and "_x" in value:
                value = unescape(value)
            sheet.put(*at, (UNCALCULATED if value == _MARKER else Fault(value)) if cell.data_type == "e" else value)
            if cell._style_id not in looks:
                looks[cell._style_id] = _look(cell)
            bold, fill, divided = looks[cell._style_id]
            if divided:
                sheet.shown_divided.add(at)
            if bold:
                sheet.bold.add(at)
            if fill:
                sheet.fills[at] = fill
    return sheet


def _look(cell: Any) -> tuple[bool, str, bool]:
    fill = ""
    if getattr(cell.fill, "patternType", None) == "solid":
        colour = cell.fill.fgColor
        white = (colour.type, colour.value, colour.tint) in (("theme", 0, 0), ("rgb", "FFFFFFFF", 0), ("indexed", 9, 0))
        fill = "" if white else f"#{colour.rgb[-6:]}" if colour.type == "rgb" else _THEME_FILL
    return (
        bool(cell.font and cell.font.b),
        fill,
        bool(_DIVIDED.search(re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""))),
    )
