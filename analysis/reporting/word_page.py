"""A Word document's page, styles and paragraphs, from the report's style or the agency's template."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from itertools import count

import docx
from docx.document import Document
from docx.enum.section import WD_ORIENT, WD_SECTION
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.shape import CT_Inline
from docx.shared import Inches, Pt, RGBColor
from docx.text.paragraph import Paragraph

from analysis.core.errors import FishwheelError
from analysis.core.words import SUBSCRIPTED
from analysis.reporting.layout import printable
from analysis.study.report_plan import MOST_TEMPLATE_BYTES, PAPERS, Plan

_SPECIES = re.compile(r"\b((?:Oncorhynchus|Salmo|Salvelinus) [a-z]+)")
_APOSTROPHE = re.compile(r"(?<=\w)'")
_WITHIN_A_RANGE, _ONE_LINE = re.compile(r"(?<=\d–)(?=\d)"), 85
# Name: (points beyond the body's, bold, space before, space after)
_STYLES = {
    "Normal": (0, False, 0, 6),
    "Title": (6, True, 0, 10),
    "Subtitle": (0, False, 0, 0),
    "Opening": (0, False, 12, 6),
    "Lead": (0, False, 0, 4),
    "Prompt": (0, False, 0, 6),
    "Caution": (0, False, 0, 6),
    "Equation": (0, False, 2, 8),
    "Contents Heading": (0, True, 10, 3),
    "Contents Entry": (-2, False, 0, 1),
    "Heading 1": (2, True, 18, 6),
    "Heading 2": (0, True, 12, 6),
    "Heading 3": (0, False, 8, 3),
    "Caption": (-1, False, 12, 4),
    "List Bullet": (0, False, 0, 3),
    "Reference": (-1, False, 0, 4),
    "Table Text": (-2, False, 0, 0),
    "Table Note": (-3, False, 2, 0),
}


def open_template(content: bytes) -> Document:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 10 * MOST_TEMPLATE_BYTES:
                raise ValueError
        document = docx.Document(io.BytesIO(content))
        if not document.sections:
            raise ValueError
    except (zipfile.BadZipFile, LookupError, ValueError, SyntaxError) as error:
        raise FishwheelError("The template is not a Word document. Open it in Word and save it as .docx.") from error
    return document


class Page:
    """A template keeps its own content, paper and styles. Only the styles that it lacks are added."""

    letter_width = 1.0
    """Relative to Times."""

    def __init__(self, title: str, plan: Plan) -> None:
        document = self.document = open_template(plan.template) if plan.template else docx.Document()
        properties, section = document.core_properties, document.sections[-1]
        self.style, properties.title = plan.style, printable(title)[:255]
        properties.created = properties.modified = datetime.now(UTC).replace(microsecond=0)
        if not plan.template or section.page_width is None or section.left_margin is None:
            section.page_width, section.page_height = map(Inches, PAPERS[plan.style.paper])
            section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Inches(1)
        if not plan.template:
            properties.author = properties.last_modified_by = printable(plan.front.authors)[:255]
            properties.comments = ""
            for mode in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
                mode.set(qn("w:val"), "15")
            footer = section.footer.paragraphs[0]
            footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
            add_field(footer, "PAGE", "1")
        for name in _STYLES:
            if not plan.template or name not in document.styles:
                self._define(name, plan)
        self.style_ids = {name: document.styles[name].style_id for name in _STYLES}
        self.table_points = size.pt if (size := document.styles["Table Text"].font.size) else 10
        if not (document.styles["Table Text"].font.name or "").startswith("Times"):
            self.letter_width = 1.13
        short, long = sorted(side.inches for side in (section.page_width, section.page_height) if side)
        margins = sum(side.inches for side in (section.left_margin, section.right_margin) if side)
        self.widths, self._paper = (short - margins, long - margins), (Inches(short), Inches(long))
        ends = sum(abs(side.inches) for side in (section.top_margin, section.bottom_margin) if side)
        self.heights = (long - ends, short - ends)
        self._ids = count(100_000)  # clear of a template's own
        self.landscape = section.orientation == WD_ORIENT.LANDSCAPE

    def _define(self, name: str, plan: Plan) -> None:
        styles, (larger, bold, before, after) = self.document.styles, _STYLES[name]
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        # Word's own theme fonts and rules would win over the font named here.
        for inherited in style.element.xpath(".//w:rFonts | .//w:pBdr | .//w:contextualSpacing | ./w:rPr/w:spacing"):
            inherited.getparent().remove(inherited)
        style.font.name, style.font.size = printable(plan.style.font), Pt(plan.style.size + larger)
        style.font.bold, style.font.color.rgb = bold, RGBColor(0, 0, 0)
        style.font.italic, spacing = name in ("Heading 3", "Prompt"), style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
        spacing.keep_with_next, spacing.keep_together = bold or name in ("Heading 3", "Lead"), name == "Caption"
        spacing.widow_control = True
        if name == "Caution":
            spacing.left_indent = Inches(0.25)
        if name == "Contents Entry":
            spacing.left_indent, spacing.first_line_indent = Inches(0.3), Inches(-0.3)
            spacing.tab_stops.add_tab_stop(Inches(0.3))
            spacing.tab_stops.add_tab_stop(
                Inches(PAPERS[plan.style.paper][0] - 2), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS
            )
        if name in ("Caption", "Reference"):
            spacing.left_indent = Inches(0.25 * (name == "Reference"))
            spacing.first_line_indent = Inches(0.2 if name == "Caption" else -0.25)

    def turn(self, landscape: bool) -> None:
        """To a page that lies this way."""
        if landscape != self.landscape:
            section, self.landscape = self.document.add_section(WD_SECTION.NEW_PAGE), landscape
            section.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
            section.page_width, section.page_height = self._paper[:: -1 if landscape else 1]

    def caption_height(self, text: str) -> float:
        """In inches, with the space around it."""
        points = self.table_points + 1
        lines = 1 + int((len(text) + 4) * 0.44 * points * self.letter_width / (72 * self.widths[0]))
        return (16 + 1.16 * points * lines) / 72

    def update_fields_on_opening(self) -> None:
        """Only the word processor can know the page numbers."""
        settings = self.document.settings.element
        if not settings.xpath("w:updateFields"):
            later = settings.xpath("w:hdrShapeDefaults | w:footnotePr | w:endnotePr | w:compat | w:rsids")
            settings.insert(
                settings.index(later[0]) if later else len(settings),
                OxmlElement("w:updateFields", {qn("w:val"): "true"}),
            )

    @contextmanager
    def bookmark(self, paragraph: Paragraph, name: str) -> Iterator[None]:
        number = {qn("w:id"): str(next(self._ids))}
        paragraph._p.append(OxmlElement("w:bookmarkStart", {**number, qn("w:name"): name}))
        yield
        paragraph._p.append(OxmlElement("w:bookmarkEnd", number))

    def paragraph(self, text: str = "", style: str = "Normal") -> Paragraph:
        paragraph = self.document.add_paragraph()
        paragraph._p.style = self.style_ids[style]  # by name, python-docx would search every style each time
        write(paragraph, text)
        return paragraph

    def picture(self, png: bytes, description: str, scale: float) -> None:
        paragraph = self.paragraph()
        spacing = paragraph.paragraph_format
        spacing.keep_with_next, spacing.space_before, spacing.space_after = True, Pt(12), Pt(0)
        # Built here because python-docx would search the whole document for each picture's id.
        relation, image = self.document.part.get_or_add_image(io.BytesIO(png))
        size = image.scaled_dimensions(Inches(scale * min(self.style.figure_width, self.widths[0])))
        shape = CT_Inline.new_pic_inline(next(self._ids), relation, image.filename, *size)
        shape.attrib.update(dict.fromkeys(("distL", "distR"), "0"))
        shape.docPr.set("descr", printable(description))
        paragraph.add_run()._r.add_drawing(shape)

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        self.document.save(buffer)
        return buffer.getvalue()


def write(paragraph: Paragraph, text: str) -> None:
    for number, piece in enumerate(_SPECIES.split(_APOSTROPHE.sub("’", printable(text)))):
        for index, part in enumerate(SUBSCRIPTED.split(piece)):
            if part:
                run = paragraph.add_run(part)
                if index % 3 == 2:
                    run.font.subscript = True
                if number % 2:
                    run.italic = True


def write_caption(paragraph: Paragraph, text: str) -> None:
    """One that may wrap has word joiners to keep its ranges whole. They are tiny, in case the font lacks them."""
    for at, part in enumerate(_WITHIN_A_RANGE.split(text) if len(text) > _ONE_LINE else [text]):
        if at:
            paragraph.add_run("\N{WORD JOINER}").font.size = Pt(1)
        write(paragraph, part)


def add_field(paragraph: Paragraph, code: str, shown: str) -> None:
    """A number that Word keeps up to date."""
    for part in ("begin", code, "separate", shown, "end"):
        run = paragraph.add_run(shown if part is shown else None)
        if part is code:
            run._r.append(instruction := OxmlElement("w:instrText"))
            instruction.text = code
        elif part is not shown:
            run._r.append(OxmlElement("w:fldChar", {qn("w:fldCharType"): part}))
