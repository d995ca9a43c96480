from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QApplication, QWidget

from analysis import load_study
from gui.help import HelpWindow
from gui.views.grid import Grid


def tab_to(user, wanted):
    """Press Tab, or F6 in a table, until the focus is on a widget that is wanted."""
    for _ in range(80):
        focused = QApplication.focusWidget() or user.window
        user.qtbot.keyClick(focused, Qt.Key.Key_F6 if isinstance(focused, Grid) else Qt.Key.Key_Tab)
        if wanted(QApplication.focusWidget()):
            return QApplication.focusWidget()
    raise AssertionError(f"The focus is stuck at {QApplication.focusWidget()}")


def test_from_the_start_page_to_a_saved_goal_by_keys_alone(user, tmp_path):
    user.qtbot.keyClick(tab_to(user, lambda w: w.property("source") == "moses-point"), Qt.Key.Key_Space)
    user.wait()
    for number in range(1, 8):
        user.press(f"Ctrl+{number}")
        for _ in range(2):
            tab_to(user, lambda w: w is user.workspace.tabBar())
    user.press("Ctrl+5")
    user.type("1982", tab_to(user, lambda w: "First brood year" in (w.accessibleName(), w.parent().accessibleName())))
    user.press("Ctrl+S", tmp_path / "a.fishwheel")
    assert load_study(tmp_path / "a.fishwheel").steps["kwiniuk-ricker"].settings.first_brood == 1982


def test_a_link_to_a_heading_scrolls_the_help_to_it(qtbot):
    qtbot.addWidget(parent := QWidget())
    (window := HelpWindow(parent)).show_page("index")
    window.page.setSource(QUrl("glossary.md#statistics"))
    assert window.page.textCursor().block().text() == "Statistics" and window.page.verticalScrollBar().value() > 500


def test_the_glossary_explains_a_headline(user):
    user.open("moses-point")
    assert "gives the maximum sustained yield" in user.go("kwiniuk-ricker").views[0].headlines.cards[0].toolTip()
