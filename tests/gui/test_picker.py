"""Adding an analysis by its question, and messages that lead to what they speak of."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QApplication

from analysis.catalogue import examples
from analysis.core.messages import warning
from analysis.core.method import Stage
from analysis.study.registry import METHODS
from gui.overview.share_dialog import ShareDialog
from gui.picker.dialog import MethodPicker
from gui.theme import State
from gui.views.message_bar import MessageBar
from tests.helpers import write_workbook
from tests.study.test_guidance import ALDER, GAPS, SITES, YEARS


def picker_on(user, stage):
    tab = user.workspace.analysis_tabs[stage]
    user.workspace.setCurrentWidget(tab)
    tab.add_button.click()
    return [own for own in tab.findChildren(MethodPicker) if own.isVisible()][-1]


def imported(user, path, **sheets):
    user.open(write_workbook(path, **sheets))
    user.confirm_import()


def weirs(user, tmp_path):
    rows = map(list, zip(YEARS, *SITES.values(), strict=True))
    imported(user, tmp_path / "weirs.xlsx", Escapement=[["Year", *(f"{name} River" for name in SITES)], *rows])
    user.workspace.choose_stock("Alder River")


def follow(user, step, label):
    bar = user.go(step).findChild(MessageBar)
    labels = {
        own.label: f"{at}.{n}" for at, m in enumerate(bar.messages) for n, own in enumerate(bar.offers.get(m, ()))
    }
    bar.anchorClicked.emit(QUrl(labels[label]))
    user.wait()


def test_every_method_can_be_added(user):
    added = set()
    for name in examples():
        user.open(name)
        for method in {step.method for step in user.document.study.steps.values()} - added:
            before, picker = len(user.document.study.steps), picker_on(user, method.stage)
            picker.job.cancel()
            picker.choose(method.name)
            picker.add_button.click()
            if method.pools:
                dialog = user.window.findChild(ShareDialog)
                dialog.stands.setChecked(False)
                dialog.accept()
            user.window.status.cancel()
            form = user.workspace.currentWidget().form
            assert (len(user.document.study.steps), form.method) == (before + 1, method)
            assert set(form.editors) == set(method.described)
            added.add(method)
    assert added == set(METHODS.values())


def test_enter_adds_the_recommended_fill_and_the_stock_takes_it(user, tmp_path):
    weirs(user, tmp_path)
    picker = picker_on(user, Stage.EXPANSION)
    user.qtbot.waitUntil(lambda: not picker.job.running, timeout=60_000)
    assert "from Birch River" in picker.page.reason.text()
    user.qtbot.keyClick(picker.search, Qt.Key.Key_Return)
    user.wait()
    assert set(GAPS) <= set(user.document.standing("Alder River").escapements)


def test_typing_finds_a_method_and_its_lack_leads_to_what_supplies_it(user, tmp_path):
    imported(user, tmp_path / "Alder.xlsx", Runs=ALDER.runs(), Ages=ALDER.age_shares())
    picker = picker_on(user, Stage.FORECAST)
    user.qtbot.keyClicks(picker.search, "profiles")
    assert (picker.method.name, picker.add_button.isEnabled()) == ("goal-profiles", False)
    picker.page.buttons["First add Bayesian curve"].click()
    user.qtbot.keyClick(picker.search, Qt.Key.Key_Up)
    user.qtbot.keyClick(picker.search, Qt.Key.Key_Up)
    assert picker.method.name == "brood-table"
    picker.choose("bayesian-ricker")
    picker.add_button.click()
    assert user.workspace.currentWidget().form.method.name == "bayesian-ricker"


def test_an_analysis_that_awaits_a_choice_offers_it_and_then_offers_itself_to_the_stock(user, tmp_path):
    weirs(user, tmp_path)
    tab = user.workspace.analysis_tabs[Stage.EXPANSION]
    tab.add(METHODS["regression-infill"])
    user.wait()
    step = tab.steps.key
    for label in ("Alder River", "Birch River"):
        assert user.document.state(step) is State.QUESTION
        follow(user, step, label)
    assert 1995 not in user.document.standing("Alder River").escapements
    follow(user, step, "Use it for Alder River")
    assert 1995 in user.document.standing("Alder River").escapements


def test_a_message_leads_to_its_setting_or_its_cell(user, tmp_path):
    ages = ALDER.age_shares()
    ages[5][2] += 0.3
    imported(user, tmp_path / "Alder.xlsx", Runs=ALDER.runs(), Ages=ages)
    follow(user, "forecast", "Go to the cell")
    assert user.workspace.data_tab.table.current.origin.cell == "C6"
    tab = user.workspace.analysis_tabs[Stage.STOCK_RECRUIT]
    tab.add(METHODS["state-space"])
    user.wait()
    follow(user, tab.steps.key, "Go to the setting")
    assert QApplication.focusWidget() is tab.form.editors["escapement_cv"]


def test_like_messages_take_one_line_until_they_are_asked_for(qtbot):
    bar = MessageBar()
    qtbot.addWidget(bar)
    gaps = [
        warning(f"The {name} catch is unknown in {1990 + at}.") for at, name in enumerate(("Sport", "Tarn", "Gulf"))
    ]
    bar.show_messages([*gaps, warning("Only 7 broods.")])
    assert [word in bar.toPlainText() for word in ("Sport", "2 more like this", "Gulf", "7 broods")] == [1, 1, 0, 1]
    bar.anchorClicked.emit(QUrl("unfold"))
    assert "Gulf" in bar.toPlainText()
