"""A document's blocks as a Word file."""

from collections.abc import Callable, Sequence

from docx.shared import Pt
from docx.text.paragraph import Paragraph

from analysis.core.progress import Progress
from analysis.core.telling import Equation
from analysis.reporting.blocks import NEW_PAGE, Block, Contents, Exhibits, Listing, Symbol, Text
from analysis.reporting.contents import Item
from analysis.reporting.layout import lay_out
from analysis.reporting.pagination import HEADING_HEIGHT, Placed, paginate
from analysis.reporting.print_figure import described
from analysis.reporting.word_math import equation_xml, symbol_xml
from analysis.reporting.word_page import Page, add_field, write, write_caption
from analysis.reporting.word_table import add_table, fit
from analysis.study.report_plan import Plan

PictureOf = Callable[[Item], bytes]


def document_bytes(title: str, blocks: Sequence[Block], plan: Plan, picture_of: PictureOf, progress: Progress) -> bytes:
    """`picture_of` gives a figure's PNG. It is first called after all the text has been set."""
    page = Page(title, plan)
    page.turn(False)
    for at, block in enumerate(blocks):
        progress.update(at / len(blocks), "Word document")
        match block:
            case Text():
                paragraph = _text(page, block)
                if any(_belong_together(block, own) for own in blocks[at + 1 : at + 2]):
                    paragraph.paragraph_format.keep_with_next = True
            case Equation():
                paragraph = page.paragraph(style="Equation")
                paragraph._p.append(equation_xml(block.latex))
                paragraph.paragraph_format.keep_with_next = block.latex.endswith(",")  # its sentence goes on
            case Contents():
                _contents(page, block)
            case Listing():
                add_table(page, fit(lay_out(block.table), page)[0], block.table.title)
            case Exhibits():
                before = blocks[at - 1] if at else None
                starts_a_page = isinstance(before, Text) and before.style == NEW_PAGE
                for placed in paginate(block.items, page, HEADING_HEIGHT if starts_a_page else None):
                    _exhibit(page, placed, picture_of)
    return page.to_bytes()


def _belong_together(text: Text, following: Block) -> bool:
    """An equation stays with its sentence, and the last reference or two do not get a page to themselves."""
    references = isinstance(following, Text) and text.style == following.style == "Reference"
    return references or isinstance(following, Equation)


def _text(page: Page, block: Text) -> Paragraph:
    turning = page.landscape
    page.turn(False)
    paragraph = page.paragraph(style="Heading 1" if block.style == NEW_PAGE else block.style)
    if block.style == NEW_PAGE and not turning:
        paragraph.paragraph_format.page_break_before = True
    if block.style in (NEW_PAGE, "Heading 1"):
        with page.bookmark(paragraph, _bookmark(block)):
            write(paragraph, block.plain)
        return paragraph
    for piece in block.pieces:
        if isinstance(piece, Item):
            _cite(paragraph, piece)
        elif isinstance(piece, Symbol):
            paragraph._p.append(symbol_xml(piece.latex))
        else:
            write(paragraph, piece)
    return paragraph


def _bookmark(target: Item | Text) -> str:
    if isinstance(target, Item):
        return f"_Ref{target.noun}{target.number}"
    return "_Toc" + "".join(filter(str.isalpha, target.plain))[:30]


def _cite(paragraph: Paragraph, item: Item) -> None:
    """In a field that follows the caption if an editor renumbers it."""
    write(paragraph, f"{item.noun}\N{NO-BREAK SPACE}")
    if item.printed:
        add_field(paragraph, f"REF {_bookmark(item)} \\h", item.number)
    else:
        write(paragraph, f"{item.number} of the workbook")


def _contents(page: Page, contents: Contents) -> None:
    for title, entries in contents.lists.items():
        page.paragraph(title, "Contents Heading")
        for entry, words in entries:
            write_caption(
                paragraph := page.paragraph(style="Contents Entry"), f"{words}\N{NO-BREAK SPACE}\N{NO-BREAK SPACE}\t"
            )
            add_field(paragraph, f"PAGEREF {_bookmark(entry)} \\h", "–")
    page.update_fields_on_opening()


def _exhibit(page: Page, placed: Placed, picture_of: PictureOf) -> None:
    item = placed.item
    page.turn(bool(placed.table and placed.table.landscape))
    if placed.table is None:
        page.picture(picture_of(item), described(item.content), placed.scale)
        _caption(page, item).paragraph_format.space_before = Pt(2)
    else:
        caption = page.paragraph(placed.caption, "Caption") if placed.caption else _caption(page, item)
        caption.paragraph_format.keep_with_next = True
        add_table(page, placed.table, item.text)


def _caption(page: Page, item: Item) -> Paragraph:
    if not item.position:
        return page.paragraph(item.text, "Caption")
    paragraph = page.paragraph(f"{item.noun} ", "Caption")
    with page.bookmark(paragraph, _bookmark(item)):
        write(paragraph, item.series)
        add_field(paragraph, f"SEQ {item.noun}{item.series}", str(item.position))
    write_caption(paragraph, f".–{item.text}")
    return paragraph
