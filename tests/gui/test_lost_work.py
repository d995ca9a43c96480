import logging
import sys
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QMessageBox

from analysis import load_study, save_study
from analysis.study.study import Study
from gui import faults, recovery
from gui.dialogs import Button
from gui.main_window import MainWindow
from tests.helpers import example


@pytest.fixture(autouse=True)
def _quick_autosave(monkeypatch):
    monkeypatch.setattr(recovery, "_DELAY_MS", 10)


@pytest.fixture
def edited(_quick_autosave, user, tmp_path):
    save_study(Study("Old"), tmp_path / "a.fishwheel")
    user.open(tmp_path / "a.fishwheel")
    user.document.edit(replace(user.document.study, title="Mine"), "rename")
    user.qtbot.waitUntil(user.window.autosave.path.exists)
    return user


def next_start(user, answer):
    user.answer, window = answer, MainWindow()
    user.qtbot.addWidget(window)
    window.show()
    window.after_first_paint()
    window.update()
    user.qtbot.wait(150)
    user.qtbot.waitUntil(lambda: not window.status.busy)
    return window


def test_work_left_by_a_crash_is_offered_until_it_is_dealt_with(edited):
    content, left = edited.window.autosave.path.read_bytes(), edited.window.autosave.path.with_stem("crashed")
    left.write_bytes(content)
    assert not next_start(edited, Button.Ignore).has_study
    window = next_start(edited, Button.Open)
    assert (window.workspace.document.study.title, window.isWindowModified()) == ("Mine", True)
    assert left.exists()
    edited.answer = Button.Discard
    window.close()
    assert not left.exists()


def test_the_copy_of_a_running_window_is_not_offered(edited):
    assert not next_start(edited, Button.Open).has_study
    assert not edited.told


def test_saving_removes_the_copy(edited, tmp_path):
    edited.press("Ctrl+S")
    assert load_study(tmp_path / "a.fishwheel").title == "Mine"
    assert not edited.window.autosave.path.exists()


def test_a_study_changed_on_disk_is_not_overwritten(edited, tmp_path):
    save_study(Study("Theirs"), tmp_path / "a.fishwheel")
    edited.answer = Button.Cancel
    edited.press("Ctrl+S")
    assert "has been changed" in edited.told[0]
    assert edited.window.isWindowModified()
    edited.answer = Button.Yes
    edited.press("Ctrl+S", tmp_path / "b.fishwheel")
    assert [load_study(tmp_path / f"{name}.fishwheel").title for name in "ab"] == ["Theirs", "Mine"]


@pytest.mark.qt_no_exception_capture
def test_a_fault_is_shown_once_and_logged_and_the_study_stays(edited, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(logging.getLogger(), "handlers", [])
    faults.catch_all()
    for _ in range(2):
        QTimer.singleShot(0, lambda: {}["<b>key</b>"])
    edited.qtbot.wait(50)
    (box,) = (w for w in QApplication.topLevelWidgets() if isinstance(w, QMessageBox) and w.isVisible())
    next(button for button in box.buttons() if button.text() == "Copy the details").click()
    assert "KeyError: '<b>key</b>'" in QGuiApplication.clipboard().text()
    assert faults.log_path().read_text(encoding="utf-8").count("KeyError") == 2
    assert edited.document.study.title == "Mine"
    logging.getLogger().handlers[0].close()


def test_closing_during_a_job_stops_it(user, tmp_path):
    save_study(example("kotzebue")[0], tmp_path / "a.fishwheel")
    user.window.files.open_source(str(tmp_path / "a.fishwheel"))
    user.qtbot.waitUntil(lambda: bool(user.workspace and user.document.job.running), timeout=60_000)
    assert user.window.close()
    user.qtbot.waitUntil(lambda: not any(t.name == "fishwheel-job" for t in threading.enumerate()), timeout=60_000)
    assert not user.document.up_to_date
