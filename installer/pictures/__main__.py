"""`python -m installer.pictures` takes every picture in docs/images again, and removes those that no page uses."""

import os
import re
import sys
import tempfile
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QFont

from analysis.catalogue import ROOT
from gui.application import create_application
from gui.main_window import MainWindow
from gui.theme import use_scheme
from installer.pictures.camera import Camera
from installer.pictures.driver import Driver
from installer.pictures.examples import take_example_pictures
from installer.pictures.tutorials import TUTORIALS

_IMAGES = ROOT / "docs" / "images"


def _linked() -> set[Path]:
    pages = (ROOT / "README.md", *(ROOT / "docs").rglob("*.md"))
    return {
        (page.parent / link).resolve()
        for page in pages
        for link in re.findall(r"\]\(([^)]+\.png)\)", page.read_text(encoding="utf-8"))
    }


def _take_all(scratch: Path) -> set[Path]:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"  # so that no screen's size, scaling or pointer shows
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(scratch))
    create_application().setFont(QFont(["Liberation Sans", "Arial"], 9))
    user = Driver(MainWindow())
    use_scheme(Qt.ColorScheme.Light)
    user.window.show()
    camera = Camera(user, _IMAGES)
    for name, walk in TUTORIALS.items():
        (folder := scratch / name).mkdir()
        for shot in filter(None, walk(user, folder)):
            camera.take(shot._replace(name=f"tutorials/{shot.name}"))
        user.window.put_study_away()
    take_example_pictures(user, camera)
    user.window.close()
    return camera.taken


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        taken = _take_all(Path(scratch))
    linked = _linked()
    for path in sorted(set(_IMAGES.rglob("*.png")) - linked):
        path.unlink()
        print(f"No page uses {path.relative_to(ROOT)}, so it was removed.")
    if lacking := sorted(path.name for path in linked - taken):
        sys.exit(f"These are in the manual, but nothing here takes them: {', '.join(lacking)}.")


if __name__ == "__main__":
    main()
