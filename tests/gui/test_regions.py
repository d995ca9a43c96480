from PySide6.QtCore import Qt

from analysis.study.stock import Role
from gui.overview.share_dialog import ShareDialog
from tests.gui.flaws import flaws
from tests.stocks.test_regions import NAMES, region_workbook


def test_from_a_workbook_to_a_shared_fit_and_a_lettered_grid(user, tmp_path):
    user.open(region_workbook(tmp_path / "region.xlsx"))
    user.confirm_import()
    overview = user.workspace.overview
    overview.framework.activated.emit(1)
    overview.share_button.click()
    dialog = overview.findChild(ShareDialog)
    assert not flaws(dialog)
    dialog.stocks.item(3).setCheckState(Qt.CheckState.Unchecked)
    dialog.accept()
    user.wait()
    assert user.headline("hierarchical-ricker") and user.document.study.steps["hierarchical-ricker"].pooled == NAMES[:3]
    for stock in user.document.study.stocks.values():
        user.document.change_settings(stock.chain[Role.STATUS], {"generation": 4})
    user.wait()
    user.workspace.setCurrentWidget(overview)
    overview.show_all()
    overview.views.setCurrentWidget(overview.status_grid)
    grid, alder = overview.status_grid.statuses, user.document.standing(NAMES[0])
    assert grid.index(0, grid.years.index(alder.latest)).data() == alder.status[0].upper()
    assert not flaws(user.window)
    overview.open_stock(NAMES[0])
    assert overview.page.answers.cards[0].headline.text == alder.status.title()
    assert overview.page.benchmarks.isVisible() and not overview.page.goals.isVisible()
    assert not flaws(user.window)
