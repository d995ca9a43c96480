import errno
import io
import itertools
import json
import re
import zipfile
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import docx
import openpyxl
import pytest
from PIL import Image
from pytest import approx

from analysis.core.columns import Column
from analysis.core.errors import Cancelled, FishwheelError
from analysis.core.progress import Progress
from analysis.core.table import Table
from analysis.core.units import Unit
from analysis.reporting.contents import assemble
from analysis.reporting.export import export_report
from analysis.reporting.layout import lay_out
from analysis.reporting.text import table_html, tables_csv
from analysis.reporting.word_page import Page
from analysis.reporting.word_table import fit
from analysis.study.planning.adding import add_step
from analysis.study.registry import METHODS
from analysis.study.report_plan import Plan, Style
from analysis.study.runner import run_study
from analysis.study.study import Dataset, Study
from tests.helpers import table, texts_of


@pytest.fixture(scope="module")
def exported(moses, tmp_path_factory):
    study = replace(moses, steps={key: step for key, step in moses.steps.items() if not step.stock})
    study = replace(study, plan=replace(study.plan, all_shown=True))
    folder, outcomes = tmp_path_factory.mktemp("report"), run_study(study)
    export_report(study, outcomes, folder, Progress())
    return folder, assemble(study, outcomes)


def test_excel_holds_every_table_and_figure_as_true_numbers(exported):
    folder, report = exported
    book = openpyxl.load_workbook(folder / "report.xlsx")
    sheets = {caption: book[name] for name, caption in book["Contents"].iter_rows(min_row=3, values_only=True)}
    for item in report.tables:
        sheet, layout = sheets[item.caption], lay_out(item.content)
        assert sheet.title.startswith(f"T{item.number} ")
        assert (sheet["A1"].value, sheet.freeze_panes, sheet["A3"].font.name) == (item.caption, "A3", "Times New Roman")
        for cells, entries in zip(sheet.iter_rows(min_row=3), layout.rows, strict=False):
            for cell, entry in zip(cells, entries, strict=False):
                if isinstance(entry.value, int | float):
                    assert cell.value == approx(entry.value)
    for item in report.figures:
        rows = sheets[item.caption].iter_rows(min_row=3, min_col=2, values_only=True)
        theirs = {round(value, 6) for row in rows for value in row if isinstance(value, int | float)}
        assert theirs >= {round(y, 6) for _, x, y in item.content.numbers() if None not in (x, y)}
    infill = next(item for item in report.tables if item.section.key == "infill")
    filled = sheets[infill.caption]
    assert (filled["A3"].value, filled["B3"].value, filled["B3"].number_format) == (1965, approx(26_353.6), '#,##0"ᵃ"')


def test_the_files_have_sound_defaults(exported):
    with zipfile.ZipFile(exported[0] / "report.xlsx") as book:
        assert re.search(r'<cellStyleXfs[^>]*><xf [^>]*fontId="0"', book.read("xl/styles.xml").decode())
    document = docx.Document(exported[0] / "report.docx")
    assert document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']/@w:val") == ["15"]
    assert abs(document.core_properties.created - datetime.now(UTC)) < timedelta(hours=1)


def test_word_holds_every_value_caption_and_footnote(exported):
    folder, report = exported
    document, texts = docx.Document(folder / "report.docx"), texts_of(folder / "report.docx")
    assert len(document.inline_shapes) == len(report.figures)
    printed = {tuple(cell.text.strip() for cell in row.cells) for table in document.tables for row in table.rows}
    for layout in (lay_out(item.content) for item in report.tables):
        assert printed >= {tuple(own.text + own.letters for own in row) for row in (*layout.rows, *layout.summary)}
    assert ("1965", "26,354a") in {row[:2] for row in printed}
    assert "a Not surveyed: filled by regression on Kwiniuk." in texts
    assert all(item.caption.replace("'", "’") in texts for item in report.items)
    assert any("following Clark (2001)" in text and "1 Jul to 31 Jul" in text for text in texts)
    assert any(text.startswith("Clark, J. H. 2001.") for text in texts)


def test_the_text_cites_each_caption_by_a_field_that_word_keeps_up_to_date(exported):
    folder, report = exported
    body = docx.Document(folder / "report.docx").element.body
    marks = body.xpath("//w:bookmarkStart/@w:name")
    fields = [code.split() for code in body.xpath("//w:instrText/text()")]
    cited, listed = ({code[1] for code in fields if code[0] == name} for name in ("REF", "PAGEREF"))
    assert cited == {f"_Ref{item.noun}{item.number}" for item in report.items if item.section.step}
    assert listed == set(marks) - {"_TocAbstract"}  # which comes before the contents


def test_readers_get_each_finding_but_not_the_advice_to_the_analyst(exported):
    words = " ".join(texts_of(exported[0] / "report.docx"))
    assert "The commercial catch is unknown in 1965–1967" in words
    assert "Enter 0" not in words


def test_a_column_shown_as_given_lines_up_and_a_summary_repeats_its_rows():
    columns = [Column("year", "Year", Unit.YEAR), Column("given", "Given", Unit.AMOUNT)]
    columns += [Column(name, name, Unit.PERCENT) for name in "abc"]
    rows = [[2001, 2002, 2003], [9, 0.4, 27.6], [0.3334, 0.1, 0.2], [0.3333, 0.1, 0.2], [0.3333, 0.8, 0.6]]
    layout = lay_out(Table.from_columns(columns, rows, summarised=True))
    assert [row[1].text for row in layout.rows] == ["9.0", "0.4", "27.6"]
    assert layout.summary[2][2].text == layout.rows[0][2].text == "33.4%"


def test_every_figure_is_in_three_formats_at_the_stated_size(exported):
    folder, report = exported
    names = {f"{item.name}.{suffix}" for item in report.figures for suffix in ("png", "svg", "pdf")}
    assert {path.name for path in (folder / "figures").iterdir()} == names
    with Image.open(folder / "figures" / f"{report.figures[0].name}.png") as image:
        assert (image.size, image.mode, round(image.info["dpi"][0])) == ((1950, 1110), "L", 300)


def small_study(names=("A", "B"), **plan):
    counts, harvest = (
        table("counts", year=2000, site=names, count=10),
        table("harvest", year=[2000], fishery="=A1", harvest=1),
    )
    study = Study(
        "=2+2", datasets={"c": Dataset("c", counts), "h": Dataset("h", harvest)}, plan=Plan(all_shown=True, **plan)
    )
    return add_step(study, METHODS["catch-allocation"])[0]


def export(study, folder):
    return export_report(study, run_study(study), folder, Progress())


def test_users_text_stays_text(tmp_path):
    names = ["=1+1", "<b>x</b>", "$\\a$ S_MSY", "../x\x07"]
    study = small_study(names)
    assert {path.resolve().parent for path in export(study, tmp_path)} == {tmp_path, tmp_path / "figures"}
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "report.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value in ("=1+1", "=2+2")} == {"s"}
    assert any("<b>x</b>" in text for text in texts_of(tmp_path / "report.docx"))
    assert "2000,'=1+1,10" in tables_csv([study.datasets["c"].table])
    assert "&lt;b&gt;x" in table_html(study.datasets["c"].table, "")


def test_the_plan_chooses_orders_and_captions_and_a_template_keeps_its_own(tmp_path):
    template, content = docx.Document(), io.BytesIO()
    template.add_paragraph("Our cover page")
    template.styles["Caption"].font.name = "Garamond"
    template.save(content)
    export(study := small_study(), tmp_path)
    first, second, *others = (item.name for item in assemble(study, run_study(study)).figures)
    choices = {"order": (second, first), "hidden": frozenset(others), "captions": {second: "Ours."}}
    export(small_study(**choices, template=content.getvalue(), style=Style(colour=True)), tmp_path)
    texts = texts_of(tmp_path / "report.docx")
    assert (texts[0], [text[:14] for text in texts if text.startswith("Figure ")]) == (
        "Our cover page",
        ["Figure 1.–Ours", "Figure 2.–Esca"],
    )
    assert docx.Document(tmp_path / "report.docx").styles["Caption"].font.name == "Garamond"
    assert {path.stem for path in (tmp_path / "figures").iterdir()} == {first, second}
    with pytest.raises(FishwheelError, match="not a Word document"):
        export(small_study(template=b"PK junk"), tmp_path)


@pytest.mark.parametrize(
    ("operation", "code", "words"),
    [("replace", errno.EACCES, "open in another"), ("open", errno.ENOSPC, "disk is full")],
)
@pytest.mark.parametrize("fails_at", [1, 4, 12])
def test_a_failed_export_leaves_the_earlier_one_whole(tmp_path, monkeypatch, operation, code, words, fails_at):
    def state():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    export(small_study(["A"]), tmp_path)
    before, real, calls = state(), getattr(Path, operation), itertools.count(1)

    def failing(path, *arguments, **options):
        if (operation == "replace" or path.suffix == ".part") and next(calls) == min(
            fails_at, 99 if operation == "replace" else 9
        ):
            raise OSError(code, "")
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, operation, failing)
    with pytest.raises(FishwheelError, match=words):
        export(small_study(["B"]), tmp_path)
    assert state() == before


def test_shares_are_rounded_to_add_to_100():
    thirds = Table.from_columns([Column("share", "Share", Unit.PERCENT)], [[1 / 3] * 3])
    assert [row[0].text for row in lay_out(thirds).rows] == ["33.4%", "33.3%", "33.3%"]
    with_totals = Table.from_columns(thirds.columns, [[1 / 3, 1 / 3, 1 / 3, 1.0] * 2])
    assert [row[0].text for row in lay_out(with_totals).rows] == ["33.4%", "33.3%", "33.3%", "100.0%"] * 2


def test_a_wide_table_goes_sideways_and_a_wider_one_into_parts():
    def fitted(columns):
        wide = Table.from_columns([Column(f"c{n}", "Fish") for n in range(columns)], [[1e6, 2e6]] * columns)
        parts = fit(lay_out(wide), Page("", Plan()))
        return parts[0].landscape, [len(part.layout.headings) for part in parts]

    assert (fitted(6), fitted(13)) == ((False, [6]), (True, [13]))
    assert sum(columns - 1 for columns in fitted(30)[1]) == 29


def test_a_stale_outcome_is_never_exported(moses):
    with pytest.raises(ValueError, match="stale"):
        assemble(moses.with_settings("infill", {"intercept": False}), run_study(moses))


def test_a_failed_step_is_reported_as_failed(moses, tmp_path):
    study = replace(moses, steps={"visibility": moses.steps["visibility"]}, stocks={}).with_settings(
        "visibility", {"site": "Nile"}
    )
    export_report(study, run_study(study), tmp_path, Progress())
    result = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))["steps"]["visibility"]
    assert (result["values"], result["messages"][0]["level"]) == ({}, "error")
    assert any("could not be completed. There is no site “Nile”" in text for text in texts_of(tmp_path / "report.docx"))


def test_a_cancelled_export_writes_nothing(moses, tmp_path):
    progress = Progress(lambda done, *_: done > 0.02 and progress.cancel())
    with pytest.raises(Cancelled):
        export_report(moses, run_study(moses), tmp_path, progress)
    assert not list(tmp_path.iterdir())
