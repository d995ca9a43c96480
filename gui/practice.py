"""Giving the user copies of the tutorials' practice workbooks."""

import os
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from analysis.catalogue import ROOT
from analysis.core.errors import FishwheelError
from analysis.core.files import write_bytes
from analysis.core.words import listed
from gui import dialogs, preferences

FOLDER = ROOT / "data" / "practice"


def copy_workbooks(parent: QWidget) -> None:
    """A file of the same name is left alone, since it may hold the user's own work."""
    if not (folder := dialogs.folder_to_fill(parent, "Choose a folder for the practice workbooks")):
        return
    try:
        copied, kept = _copy_to(folder)
    except FishwheelError as error:
        dialogs.tell(parent, str(error))
        return
    preferences.remember_folder(folder)  # so that Import opens there
    lines = [
        f"Copied {listed(copied)} to {folder}." * bool(copied),
        f"The folder already has {listed(kept)}, which Fishwheel did not replace." * bool(kept),
        "The steps to follow are under Help, Tutorial.",
    ]
    dialogs.ask(parent, "\n\n".join(filter(None, lines)), dialogs.Button.Ok, QMessageBox.Icon.Information)


def _copy_to(folder: Path) -> tuple[list[str], list[str]]:
    names = sorted(path.name for path in FOLDER.glob("*.xlsx"))
    kept = [name for name in names if os.path.lexists(folder / name)]
    copied = [name for name in names if name not in kept]
    for name in copied:
        write_bytes(folder / name, (FOLDER / name).read_bytes())
    return copied, kept
