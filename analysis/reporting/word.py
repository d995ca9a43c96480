"""The report as a Word document: methods, then results with their tables and figures, then references."""

from collections.abc import Mapping
from itertools import groupby

from docx.shared import Pt
from docx.text.paragraph import Paragraph

from analysis.core.progress import Progress
from analysis.core.table import Table
from analysis.core.words import listed
from analysis.reporting.contents import Item, Report, Section
from analysis.reporting.layout import lay_out
from analysis.reporting.methods_text import OPENING, describe_step, references
from analysis.reporting.word_page import Page, add_field, write
from analysis.reporting.word_table import add_table, fit


def document_bytes(report: Report, pictures: Mapping[str, bytes], progress: Progress) -> bytes:
    """`pictures` holds each figure's PNG by item name."""
    study = report.study
    page = Page(study.title, study.plan)
    page.turn(False)
    page.paragraph(study.title, "Title")
    for text in filter(str.strip, study.notes.splitlines()):
        page.paragraph(text.removeprefix("• "), "List Bullet" if text.startswith("• ") else "Normal")
    page.paragraph("Methods", "Heading 1")
    page.paragraph(OPENING)
    for step, _ in report.analyses:
        paragraph = page.paragraph()
        write(paragraph, step.full_title + ("" if step.full_title.endswith(("?", ".")) else "."))
        for run in paragraph.runs:
            run.italic = True
        write(paragraph, f" {describe_step(study, step)}")

    part, introduced, groups = "", set(), _grouped(report)
    for done, (section, items) in enumerate(groups):
        progress.update(done / len(groups), "Word document")
        if section not in introduced:
            page.turn(False)
            if section.part != part:
                page.paragraph(part := section.part, "Heading 1")
            _introduce(page, section, [item for item in report.items if item.section is section and not item.printed])
            introduced.add(section)
        for item in (item for item in items if item.printed):
            if isinstance(item.content, Table):
                _table(page, item, item.content)
            else:
                page.turn(False)
                page.picture(pictures[item.name], study.plan.style.figure_width, item.text)
                _caption(page, item).paragraph_format.space_before = Pt(2)
    if cited := references(report):
        page.turn(False)
        page.paragraph("References", "Heading 1")
        for text in cited:
            page.paragraph(text, "Reference")
    return page.to_bytes()


def _grouped(report: Report) -> list[tuple[Section, list[Item]]]:
    """The items by section. An analysis that failed has none, but still gets its place and its reason."""
    groups = [(section, list(items)) for section, items in groupby(report.items, lambda item: item.section)]
    for at, section in enumerate(report.sections):
        if any(message.level == "error" for message in section.result.messages):
            later = (index for index, (other, _) in enumerate(groups) if other in report.sections[at:])
            groups.insert(next(later, len(groups)), (section, []))
    return groups


def _introduce(page: Page, section: Section, unprinted: list[Item]) -> None:
    page.paragraph(section.title, "Heading 2")
    answers = [f"{h.label}: {h.text}" + f" ({h.detail})" * bool(h.detail) + "." for h in section.result.headlines]
    answers += [f"The workbook also has {listed(f'{i.label} ({i.content.title})' for i in unprinted)}."] * bool(
        unprinted
    )
    if answers:
        page.paragraph(" ".join(answers))
    for message in section.result.messages:
        lead = {"error": "This analysis failed. ", "warning": "Caution. ", "note": ""}[message.level]
        page.paragraph(lead + message.text, "List Bullet")


def _caption(page: Page, item: Item) -> Paragraph:
    paragraph = page.paragraph(f"{item.noun} ", "Caption")
    add_field(paragraph, f"SEQ {item.noun}", item.number)
    write(paragraph, f".–{item.text}")
    return paragraph


def _table(page: Page, item: Item, table: Table) -> None:
    landscape, parts = fit(lay_out(table), page)
    page.turn(landscape)
    for number, part in enumerate(parts, 1):
        caption = (
            _caption(page, item)
            if number == 1
            else page.paragraph(f"{item.label}.–Part {number} of {len(parts)}.", "Caption")
        )
        caption.paragraph_format.keep_with_next = True
        add_table(page, part, number == len(parts))
