"""The tutorials' steps. Each walk yields once for each numbered step of its page, with the picture to take, if any."""

from collections.abc import Callable, Iterator
from pathlib import Path

from installer.pictures.camera import ROOMY, Shot
from installer.pictures.driver import Driver

Steps = Iterator[Shot | None]


def _copy_workbooks(user: Driver, folder: Path) -> None:
    with user.answering(folder):
        user.menu("Copy the practice workbooks…")


def _choose_workbook(user: Driver, path: Path) -> None:
    with user.answering(path):
        user.menu("Import a workbook…")


def _save(user: Driver, path: Path) -> None:
    with user.answering(path):
        user.menu("Save")


def goal(user: Driver, folder: Path) -> Steps:
    _copy_workbooks(user, folder)
    yield None
    _choose_workbook(user, folder / "Lantern River.xlsx")
    yield Shot("goal-import", height=520)
    user.click("Import 2 tables")
    yield Shot("goal-overview", ROOMY, 500)
    user.tab("Run Reconstruction")
    yield None
    user.select("Brood table")
    yield None
    user.tab("Tables")
    yield Shot("goal-broods")
    with user.answering("Only two years lack samples"):
        user.follow("Accept…")
    yield None
    user.tab("Stock-Recruit")
    yield Shot("goal-curve", height=660)
    user.enter("Leave out broods", "2018")
    yield None
    user.menu("Undo change “Leave out broods”")
    yield None
    with user.answering("Leaving it out hardly moves the goal"):
        user.follow("Accept…")
    yield None
    user.click("Adopt 18,000–36,000")
    user.select("Goal and status")
    yield Shot("goal-status")
    _save(user, folder / "lantern-river.fishwheel")
    yield None
    user.tab("Report")
    yield None
    user.click("Export the report…")
    with user.answering(folder):
        user.click("OK")
    yield None


def surveys(user: Driver, folder: Path) -> Steps:
    _copy_workbooks(user, folder)
    yield None
    _choose_workbook(user, folder / "Thimble Creek.xlsx")
    user.choose("Which are the stocks?", "Thimble Creek")
    yield Shot("surveys-import", height=560)
    user.click("Import 1 table")
    yield None
    user.tab("Survey Expansion")
    yield None
    user.click("Add analysis…")
    user.enter("Find a method", "area under")
    yield None
    user.enter("Stream life (days)", "10")
    yield None
    user.enter("Observer efficiency", "80%")
    yield Shot("surveys-curve")
    user.follow("Use it for Thimble Creek")
    yield None
    user.tab("Tables")
    yield None
    user.click("Add analysis…")
    yield Shot("surveys-recommended", height=520)
    user.click("Add")
    yield Shot("surveys-filled")
    user.tab("Tables")
    yield None
    user.tab("Stock-Recruit")
    user.enter("Mean harvest rate", "20%")
    yield None
    user.tab("Overview")
    yield Shot("surveys-overview", ROOMY, 570)
    _save(user, folder / "thimble-creek.fishwheel")
    yield None


def forecast(user: Driver, folder: Path) -> Steps:
    _copy_workbooks(user, folder)
    yield None
    _choose_workbook(user, folder / "Quill River runs.xlsx")
    user.click("Import 2 tables")
    yield None
    user.tab("Forecast")
    yield Shot("forecast-run", height=660)
    user.tab("Tables")
    yield None
    user.tab("Models")
    yield Shot("forecast-models", height=700)
    _choose_workbook(user, folder / "Quill River weir.xlsx")
    user.click("Import 1 table")
    yield Shot("forecast-cautions", ROOMY, 550)
    with user.answering("The season is under way"):
        for _ in range(3):
            user.click("Accept…")
    yield None
    user.tab("Forecast")
    user.click("Add analysis…")
    user.click("Add")
    yield Shot("forecast-in-season")
    user.enter("The day's count", "2600")
    yield None
    user.tab("Past seasons")
    yield Shot("forecast-past-seasons")
    user.choose("Season", "2023")
    yield None
    user.choose("Season", "2024")
    with user.answering(folder / "Quill River update 2024-07-05.docx"):
        user.click("Export the one-page update…")
    yield None
    _save(user, folder / "quill-river.fishwheel")
    yield None


TUTORIALS: dict[str, Callable[[Driver, Path], Steps]] = {"goal": goal, "surveys": surveys, "forecast": forecast}
"""By the name of the page in docs/tutorials. Each takes an empty folder, which stands for the reader's."""
