"""Each tutorial is walked in the real window, and must say what was done there and what was shown."""

import re

import pytest
from openpyxl import load_workbook
from PySide6.QtGui import QImageReader

from gui import practice
from gui.help import HelpWindow
from installer.pictures.driver import Driver
from installer.pictures.tutorials import TUTORIALS
from tests.helpers import ROOT

DOCS = ROOT / "docs"
STEP = re.compile(r"^(\d+)\. (.*?)(?=^\d+\. |^#|\Z)", re.DOTALL | re.MULTILINE)
NUMBER = re.compile(r"\d+(?:[,.]\d+)*%?")
# These boxes have no label, so the tutorials say where they are.
UNLABELED = {"The day's count", "Season"}
WRITTEN = {
    "goal": ["lantern-river.fishwheel", "*/report.docx", "*/report.xlsx", "*/figures/*.png"],
    "surveys": ["thimble-creek.fishwheel"],
    "forecast": ["quill-river.fishwheel", "*.docx"],
}


def is_shown(words, shown):
    """Whole, so that 3,400 is not found in 13,400."""
    return re.search(rf"(?<![\d,.]){re.escape(words)}(?![,.]?\d)", shown)


@pytest.mark.parametrize("name", TUTORIALS)
def test_a_tutorial_names_what_to_click_and_gives_the_numbers_that_the_window_shows(user, tmp_path, name):
    (folder := tmp_path / "practice").mkdir()
    driver, seen = Driver(user.window), set()
    steps = STEP.findall((DOCS / "tutorials" / f"{name}.md").read_text(encoding="utf-8"))
    assert [int(number) for number, _ in steps] == list(range(1, len(steps) + 1))
    for (number, text), shot in zip(steps, TUTORIALS[name](driver, folder), strict=True):
        assert re.findall(r"images/tutorials/(.*)\.png", text) == ([shot.name] if shot else [])
        text, shown = " ".join(text.split()), driver.shown()
        unnamed = [own for own in set(driver.used) - UNLABELED if f"*{own}*" not in text and f"`{own}`" not in text]
        assert not unnamed, f"step {number}"
        assert not [own for own in re.findall(r"\*\*(.+?)\*\*", text) if not is_shown(own, shown)], f"step {number}"
        # A number that is not in bold may hark back to an earlier step.
        seen.update(NUMBER.findall(" ".join([shown, *driver.used])))
        assert not set(NUMBER.findall(text)) - seen, f"step {number}"
        driver.used.clear()
    assert all(any(folder.glob(pattern)) for pattern in WRITTEN[name])


def test_the_practice_workbooks_are_copied_from_the_start_page_and_replace_nothing(user, tmp_path):
    user.path = tmp_path
    (mine := tmp_path / "Lantern River.xlsx").write_bytes(b"my own work")
    Driver(user.window).click("Copy the practice workbooks…")
    assert mine.read_bytes() == b"my own work"
    assert "already has Lantern River.xlsx" in user.told[-1]
    copies = [path for path in tmp_path.glob("*.xlsx") if path != mine]
    assert len(copies) == len(list(practice.FOLDER.glob("*.xlsx"))) - 1 > 0
    assert all("simulated" in load_workbook(path)["About"]["A1"].value for path in copies)


def test_a_folder_that_cannot_take_the_practice_workbooks_is_reported(user, tmp_path):
    (tmp_path / "a file").touch()
    user.path = tmp_path / "a file" / "practice"
    Driver(user.window).menu("Copy the practice workbooks…")
    assert [text.split()[:2] for text in user.told] == [["Cannot", "write"]]


def test_the_pictures_fit_the_help_window_and_are_small_enough_to_ship(user):
    window = HelpWindow(user.window)
    window.show_page("tutorials/goal")
    Driver(user.window).wait()
    room = window.page.viewport().width() - 2 * window.page.document().documentMargin()
    pictures = list((DOCS / "images").rglob("*.png"))
    assert max(QImageReader(str(path)).size().width() for path in pictures) <= room
    assert sum(path.stat().st_size for path in pictures) < 4e6
