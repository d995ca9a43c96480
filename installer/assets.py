"""What the Windows build makes from the source: the icon, the version resource and the licences."""

import re
import shutil
import sys
from importlib import metadata
from pathlib import Path
from typing import Any

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from analysis.catalogue import ROOT
from analysis.version import VERSION

_LICENCE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)


def write_icon(path: Path) -> Path:
    image = QImage(256, 256, QImage.Format.Format_RGBA8888)
    image.fill(0)
    painter = QPainter(image)
    QSvgRenderer(str(ROOT / "resources" / "icon.svg")).render(painter)
    painter.end()
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.frombytes("RGBA", (256, 256), bytes(image.constBits())).save(path)
    return path


def version_resource(program: str) -> Any:
    from PyInstaller.utils.win32 import versioninfo as info  # only loads on Windows

    numbers = (*map(int, VERSION.split(".")), 0, 0)[:4]
    strings = {
        "FileDescription": "Fishwheel",
        "ProductName": "Fishwheel",
        "FileVersion": VERSION,
        "ProductVersion": VERSION,
        "OriginalFilename": f"{program}.exe",
        "LegalCopyright": "MIT license",
    }
    english = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in strings.items()])
    return info.VSVersionInfo(
        info.FixedFileInfo(numbers, numbers),
        [info.StringFileInfo([english]), info.VarFileInfo([info.VarStruct("Translation", [0x409, 1200])])],
    )


def write_licences(folder: Path) -> None:
    shutil.copytree(ROOT / "installer" / "licences", folder)
    shutil.copy(ROOT / "LICENSE", folder / "Fishwheel.txt")
    shutil.copy(ROOT / "requirements.txt", folder / "versions.txt")
    shutil.copy(Path(sys.base_prefix) / "LICENSE.txt", folder / "Python.txt")
    for line in (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines():
        name = line.partition("==")[0]
        files = [file for file in metadata.files(name) or () if ".dist-info" in file.parts[0]]
        # A library that ships no licence file names its licence in its metadata.
        texts = [f for f in files if _LICENCE.search(str(f))] or [f for f in files if f.name == "METADATA"]
        (folder / name).mkdir()
        for number, file in enumerate(texts, 1):
            shutil.copy(file.locate(), folder / name / f"{number}-{file.stem}.txt")
