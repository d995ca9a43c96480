"""An editable Word table with horizontal rules only.

The XML is written whole because python-docx looks every cell up again on each access, which takes seconds for a
long table.
"""

from xml.sax.saxutils import escape

from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from analysis.core.units import Unit
from analysis.core.words import SUBSCRIPTED
from analysis.reporting.layout import Entry, Layout, printable

TABLE_STYLE = "Table Text"
_TWIPS_PER_INCH = 1440
_CHARACTER, _PADDING = 100, 150  # twips, for 10 pt Times
_ROWS_ON_A_PAGE = 45


def add_table(document: Document, layout: Layout, text_width: float) -> None:
    widths = _widths(layout, int(text_width * _TWIPS_PER_INCH))
    header = [Entry(heading, Unit.TEXT) for heading in layout.headings]
    rows = [header, *layout.rows, *layout.summary]
    ruled = {0, len(layout.rows), len(rows) - 1}
    # Letters hang outside the digits, so that marked and unmarked numbers still line up.
    hangs = [max(len(row[column].letters) for row in rows) for column in range(len(widths))]
    noted = bool(layout.note or layout.footnotes)
    xml = []
    for index, row in enumerate(rows):
        keep = (len(rows) <= _ROWS_ON_A_PAGE or index < 3 or index >= len(rows) - 5) and (
            noted or index < len(rows) - 1
        )
        rules = ["top"] * (index == 0) + ["bottom"] * (index in ruled)
        cells = (_cell(*parts, rules, keep) for parts in zip(row, widths, layout.numeric, hangs, strict=True))
        repeat = "<w:tblHeader/>" if index == 0 else ""
        xml.append(f"<w:tr><w:trPr><w:cantSplit/>{repeat}</w:trPr>{''.join(cells)}</w:tr>")
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    margins = '<w:tblCellMar><w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/></w:tblCellMar>'
    properties = f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>{margins}'
    table = f"<w:tbl {nsdecls('w')}><w:tblPr>{properties}</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(xml)}</w:tbl>"
    document.element.body.insert(-1, parse_xml(table))


def _widths(layout: Layout, available: int) -> list[int]:
    rows = [*layout.rows, *layout.summary]
    needed = [
        _PADDING
        + _CHARACTER
        * max(
            *(len(word) for word in heading.split() or [""]),
            *(min(len(row[i].text) + len(row[i].letters), 45) for row in rows),
        )
        for i, heading in enumerate(layout.headings)
    ]
    scale = min(available / sum(needed), 1.5)
    return [int(width * scale) for width in needed]


def _cell(entry: Entry, width: int, numeric: bool, hang: int, rules: list[str], keep: bool) -> str:
    borders = "".join(f'<w:{side} w:val="single" w:sz="4"/>' for side in rules)
    parts = SUBSCRIPTED.split(printable(entry.text))
    runs = "".join(_run(part, "subscript" if index % 3 == 2 else "") for index, part in enumerate(parts))
    padding = "\N{FIGURE SPACE}" * (hang - len(entry.letters)) if numeric else ""
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/><w:tcBorders>{borders}</w:tcBorders>'
        f'<w:vAlign w:val="bottom"/></w:tcPr><w:p><w:pPr><w:pStyle w:val="{TABLE_STYLE.replace(" ", "")}"/>'
        f'{"<w:keepNext/>" * keep}<w:jc w:val="{"right" if numeric else "left"}"/></w:pPr>'
        f"{runs}{_run(entry.letters + padding, 'superscript')}</w:p></w:tc>"
    )


def _run(text: str, shift: str) -> str:
    style = f'<w:rPr><w:vertAlign w:val="{shift}"/></w:rPr>' if shift else ""
    return f'<w:r>{style}<w:t xml:space="preserve">{escape(text)}</w:t></w:r>' if text else ""
