"""Saving what the window shows, at a width that the help window can show whole."""

from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageQt
from PySide6.QtWidgets import QWidget

from installer.pictures.driver import Driver

WIDTH = 920
"""The help window does not shrink a picture, and this is the room that it has for one."""
ROOMY = 1180
"""For a page that would cut its words short at WIDTH. Its picture is shrunk."""
_COLOURS = 128


class Shot(NamedTuple):
    name: str
    width: int = WIDTH
    height: int = 620


class Camera:
    def __init__(self, driver: Driver, folder: Path) -> None:
        self._driver, self._folder = driver, folder
        self.taken: set[Path] = set()

    def take(self, shot: Shot, part: QWidget | None = None) -> None:
        """Of the dialog or window in front. With `part`, of that alone, and then the width is the part's."""
        front = self._driver.front
        part = part or front
        front.resize(shot.width + front.width() - part.width(), shot.height)
        self._driver.window.status.clearMessage()  # whether one still shows is a matter of timing
        self._driver.wait()
        picture = ImageQt.fromqpixmap(part.grab()).convert("RGB")
        picture.thumbnail((WIDTH, picture.height), Image.Resampling.LANCZOS)
        path = self._folder / f"{shot.name}.png"
        path.parent.mkdir(parents=True, exist_ok=True)
        # Unlike the default, this way of choosing colors keeps those of small marks, such as a caution's triangle.
        picture.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(
            path, optimize=True
        )
        self.taken.add(path)
