import shutil

import pytest
from PySide6.QtGui import QGuiApplication

import analysis
from gui import dialogs
from tests.commands.test_safe_files import anvik
from tests.helpers import write_workbook


def test_an_edited_report_is_replaced_only_after_a_yes(user, tmp_path):
    user.open(anvik(tmp_path / "anvik.xlsx"))
    user.confirm_import()
    (tmp_path / "report.docx").write_bytes(b"mine")
    for answer in (dialogs.Button.Cancel, dialogs.Button.Yes):
        user.answer = answer
        user.workspace.report_tab.export_to(tmp_path)
        user.wait()
        assert "report.docx was edited" in user.told.pop()
        assert ((tmp_path / "report.docx").read_bytes() == b"mine") == (answer is dialogs.Button.Cancel)


def test_reload_asks_which_of_two_workbooks_that_differ(user, tmp_path):
    analysis.save_study(analysis.load_study(anvik(tmp_path / "2025/anvik.xlsx")), tmp_path / "2025/anvik.fishwheel")
    shutil.copytree(tmp_path / "2025", tmp_path / "2026")
    fresh = anvik(tmp_path / "2026/anvik.xlsx", seed=2)
    user.open(tmp_path / "2026/anvik.fishwheel")
    user.window.files.reload()
    user.wait()
    assert user.told == ["These copies of anvik.xlsx differ. Which is to be read?"]
    assert user.document.study.datasets["anvik"].table.values == analysis.read_tables(fresh)[0].values


@pytest.mark.parametrize("name", ["=1+1", "'=1+1", "-Upper"])
def test_text_that_looks_like_a_formula_is_pasted_as_it_was_copied(user, tmp_path, name):
    rows = [
        [year, site, 37 * year % 900 + len(site)]
        for year in range(1990, 1996)
        for site in ("Alder Creek", "Birch Creek")
    ]
    user.open(write_workbook(tmp_path / "a.xlsx", Counts=[["Year", "Stream", "Escapement"], *rows]))
    user.confirm_import()
    study = user.document.study
    user.document.edit(study.with_table("counts", study.datasets["counts"].table.with_values({(0, "site"): name})), "")
    user.cell("counts", 0, "site")
    user.press("Ctrl+C")
    assert QGuiApplication.clipboard().text().strip() == f"'{name}"
    user.press("Ctrl+V")
    assert user.document.study.datasets["counts"].table["site"][0] == name


def test_two_workbooks_on_the_shortcut_are_imported_and_a_command_is_explained(user, qtbot, tmp_path):
    user.window.after_first_paint("self-test")
    user.window.update()
    qtbot.waitUntil(lambda: bool(user.told))
    assert "for the command line" in user.told[0]
    user.window.after_first_paint(*(str(anvik(tmp_path / f"{seed}.xlsx", seed)) for seed in (1, 2)))
    user.window.update()
    qtbot.waitUntil(lambda: bool(user.window.import_screen and user.window.import_screen.isVisible()), timeout=20_000)
