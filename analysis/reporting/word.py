"""The report as a Word document: each analysis with its settings, messages, tables and figures."""

import io
from collections.abc import Mapping

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor
from docx.text.paragraph import Paragraph

from analysis.core.progress import Progress
from analysis.core.table import Table
from analysis.core.words import SUBSCRIPTED
from analysis.reporting.contents import Item, Report, Section
from analysis.reporting.layout import lay_out, printable
from analysis.reporting.word_table import TABLE_STYLE, add_table
from analysis.version import VERSION

TEXT_WIDTH = 6.5
# Name: (points, bold, space before, space after)
_STYLES = {
    "Normal": (12, False, 0, 6),
    "Title": (18, True, 0, 12),
    "Heading 1": (14, True, 18, 6),
    "Heading 2": (12, True, 12, 6),
    "Caption": (11, False, 12, 4),
    "List Bullet": (11, False, 0, 2),
    TABLE_STYLE: (10, False, 0, 0),
    "Table Note": (9, False, 2, 0),
}


def document_bytes(report: Report, pictures: Mapping[str, bytes], progress: Progress) -> bytes:
    """`pictures` holds each figure's PNG by item name."""
    document = new_document(report.study.title)
    add_paragraph(document, report.study.title, "Title")
    add_paragraph(document, f"Prepared with Fishwheel {VERSION}.")
    for text in filter(str.strip, report.study.notes.splitlines()):
        add_paragraph(document, text)
    stage = None
    for index, section in enumerate(report.sections):
        if section.step.method.stage is not stage:
            stage = section.step.method.stage
            add_paragraph(document, stage.value, "Heading 1")
        _introduce(document, section)
        for item in section.tables:
            progress.update(index / len(report.sections), "Word document")
            _table(document, item)
        for item in section.figures:
            picture = document.add_paragraph()
            picture.paragraph_format.keep_with_next = True
            picture.paragraph_format.space_before, picture.paragraph_format.space_after = Pt(12), Pt(0)
            picture.add_run().add_picture(io.BytesIO(pictures[item.name]), width=Inches(TEXT_WIDTH))
            add_paragraph(document, item.caption, "Caption").paragraph_format.space_before = Pt(2)
    buffer = io.BytesIO()
    document.save(buffer)
    return buffer.getvalue()


def _introduce(document: Document, section: Section) -> None:
    method, result = section.step.method, section.result
    add_paragraph(document, section.step.full_title, "Heading 2")
    source = f" The method follows {method.citation}." if method.citation else ""
    settings = "; ".join(f"{label}: {value}" for label, value in section.settings)
    add_paragraph(document, f"{method.summary}{source} Settings. {settings}.")
    for headline in result.headlines:
        detail = f" ({headline.detail})" if headline.detail else ""
        add_paragraph(document, f"{headline.label}: {headline.text}{detail}.", "List Bullet")
    for message in result.messages:
        lead = {"error": "This analysis failed. ", "warning": "Caution. ", "note": ""}[message.level]
        add_paragraph(document, lead + message.text, "List Bullet")


def _table(document: Document, item: Item) -> None:
    assert isinstance(item.content, Table)
    layout = lay_out(item.content)
    add_paragraph(document, item.caption, "Caption").paragraph_format.keep_with_next = True
    add_table(document, layout, TEXT_WIDTH)
    if layout.note:
        paragraph = document.add_paragraph(style="Table Note")
        paragraph.add_run("Note: ").italic = True
        _write(paragraph, layout.note)
    for letter, text in layout.footnotes:
        paragraph = document.add_paragraph(style="Table Note")
        paragraph.add_run(letter).font.superscript = True
        _write(paragraph, f" {text}")


def add_paragraph(document: Document, text: str, style: str = "Normal") -> Paragraph:
    paragraph = document.add_paragraph(style=style)
    _write(paragraph, text)
    return paragraph


def _write(paragraph: Paragraph, text: str) -> None:
    for index, part in enumerate(SUBSCRIPTED.split(printable(text))):
        if part:
            paragraph.add_run(part).font.subscript = index % 3 == 2 or None


def new_document(title: str) -> Document:
    document = docx.Document()
    properties = document.core_properties
    properties.title, properties.author, properties.comments = printable(title)[:255], "", ""
    page = document.sections[0]
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Inches(1)
    for name, (size, bold, before, after) in _STYLES.items():
        styles = document.styles
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        # The template's theme fonts and rules would win over the font named here.
        for inherited in style.element.xpath(".//w:rFonts | .//w:pBdr | .//w:contextualSpacing"):
            inherited.getparent().remove(inherited)
        style.font.name, style.font.size, style.font.bold = "Times New Roman", Pt(size), bold
        style.font.color.rgb = RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
    document.styles["Caption"].paragraph_format.first_line_indent = Inches(0.2)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
    return document
