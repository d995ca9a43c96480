"""What is remembered from one start to the next: window size, folders and recent studies."""

from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

_MOST_RECENT = 6


def store() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Fishwheel", "Fishwheel")


def own_folder() -> Path:
    """Where the log and the autosaves are kept."""
    return Path(store().fileName()).parent


def last_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(str(store().value("folder", documents)))


def remember_folder(folder: Path) -> None:
    store().setValue("folder", str(folder.absolute()))


def recent_studies() -> list[Path]:
    return [Path(line) for line in str(store().value("recent", "")).splitlines()]


def remember_study(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_studies()])
    store().setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))
    remember_folder(path.parent)
