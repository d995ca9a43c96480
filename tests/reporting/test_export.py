import json
from dataclasses import replace

import docx
import openpyxl
import pytest
from pytest import approx

from analysis.core.errors import Cancelled
from analysis.core.progress import Progress
from analysis.reporting.contents import assemble
from analysis.reporting.export import export_report
from analysis.reporting.layout import lay_out
from analysis.reporting.text import tables_csv
from analysis.study.registry import METHODS
from analysis.study.runner import run_study
from analysis.study.study import Dataset, Study
from analysis.study.wiring import add_step
from tests.helpers import table


@pytest.fixture(scope="module")
def exported(moses, tmp_path_factory):
    study = replace(moses, steps={key: step for key, step in moses.steps.items() if not step.stock})
    folder, outcomes = tmp_path_factory.mktemp("report"), run_study(study)
    export_report(study, outcomes, folder, Progress())
    return folder, assemble(study, outcomes)


def test_excel_holds_every_table_as_true_numbers(exported):
    folder, report = exported
    book = openpyxl.load_workbook(folder / "report.xlsx")
    for item in report.tables:
        sheet, layout = book[item.label], lay_out(item.content)
        assert sheet["A1"].value == item.caption
        for cells, entries in zip(sheet.iter_rows(min_row=3), layout.rows, strict=False):
            for cell, entry in zip(cells, entries, strict=False):
                if isinstance(entry.value, int | float):
                    assert cell.value == approx(entry.value)
    filled = book["Table 6"]
    assert (filled["A3"].value, filled["B3"].value, filled["B3"].number_format) == (1965, approx(26_353.6), '#,##0"ᵃ"')


def test_word_holds_every_table_and_figure_with_footnotes(exported):
    folder, report = exported
    document = docx.Document(folder / "report.docx")
    assert (len(document.tables), len(document.inline_shapes)) == (len(report.tables), len(report.figures))
    assert [cell.text.strip() for cell in document.tables[5].rows[1].cells] == ["1965", "26,354a", "17,171"]
    texts = [paragraph.text for paragraph in document.paragraphs]
    assert "a Not surveyed: filled by regression on Kwiniuk." in texts
    assert all(item.caption in texts for item in (*report.tables, *report.figures))


def test_every_figure_is_a_png_and_an_svg(exported):
    folder, report = exported
    names = {f"{item.name}.{suffix}" for item in report.figures for suffix in ("png", "svg")}
    assert {path.name for path in (folder / "figures").iterdir()} == names


def test_users_text_stays_text(tmp_path):
    names = ["=1+1", "<b>x</b>", "$\\a$", "../x\x07"]
    counts = table("counts", year=2000, site=names, count=10)
    harvest = table("harvest", year=[2000], fishery="=A1", harvest=1)
    study = Study("=2+2", datasets={"c": Dataset("c", counts), "h": Dataset("h", harvest)})
    study, _ = add_step(study, METHODS["catch-allocation"])
    written = export_report(study, run_study(study), tmp_path / "out", Progress())
    assert {path.resolve().parent for path in written} == {tmp_path / "out", tmp_path / "out" / "figures"}
    book = openpyxl.load_workbook(tmp_path / "out" / "report.xlsx")
    assert (book["Contents"]["A1"].value, book["Contents"]["A1"].data_type) == ("=2+2", "s")
    assert any("<b>x</b>" in paragraph.text for paragraph in docx.Document(tmp_path / "out" / "report.docx").paragraphs)
    assert "2000,'=1+1,10" in tables_csv([counts])


def test_a_stale_outcome_is_never_exported(moses):
    with pytest.raises(ValueError, match="stale"):
        assemble(moses.with_settings("infill", {"intercept": False}), run_study(moses))


def test_a_failed_step_is_reported_as_failed(moses, tmp_path):
    study = replace(moses, steps={"visibility": moses.steps["visibility"]}).with_settings(
        "visibility", {"site": "Nile"}
    )
    export_report(study, run_study(study), tmp_path, Progress())
    result = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))["steps"]["visibility"]
    assert (result["values"], result["messages"][0]["level"]) == ({}, "error")
    assert any("This analysis failed" in p.text for p in docx.Document(tmp_path / "report.docx").paragraphs)


def test_a_cancelled_export_writes_nothing(moses, tmp_path):
    progress = Progress(lambda done, *_: done > 0.02 and progress.cancel())
    with pytest.raises(Cancelled):
        export_report(moses, run_study(moses), tmp_path, progress)
    assert not list(tmp_path.iterdir())
